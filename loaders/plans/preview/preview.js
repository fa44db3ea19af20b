const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("data").textContent);
const svg = byId("plan");
const partitions = new Map(plan.partitions.map((each) => [each.id, each]));

const WALL_REACH = 0.6; // Metres from a click within which a wall counts as clicked.
const GOLDEN_ANGLE = 137.5; // Successive hues stay far apart.

let level;
let view;
let linkStart = null;
let shownPart = 0;

// The drawing is in metres, with y downwards. Corrections are in the venue's coordinates.

const [xScale, yScale] = plan.metresPerUnit;
const toDrawing = ([x, y]) => [(x - plan.origin[0]) * xScale, (plan.origin[1] - y) * yScale];
const toVenue = ([x, y]) =>
  [x / xScale + plan.origin[0], plan.origin[1] - y / yScale].map((figure) =>
    Number(figure.toFixed(plan.decimals)),
  );

for (const partition of plan.partitions) {
  partition.rings = partition.rings.map((ring) => ring.map(toDrawing));
  partition.levels = new Set([partition.level]);
}
for (const door of plan.doors) {
  for (const side of door.sides) partitions.get(side)?.levels.add(door.level);
}
const isOnLevel = (feature) => feature.level === level;
const nameOf = (id) => (id === null ? "the outside" : (partitions.get(id).name ?? id));

// Lines for the mapping file.

function toml(value) {
  if (Array.isArray(value)) return `[${value.map(toml).join(", ")}]`;
  if (typeof value === "object") return `{ ${pairs(value).join(", ")} }`;
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

const pairs = (values) => Object.entries(values).map(([key, each]) => `${key} = ${toml(each)}`);

function write(kind, values) {
  const text = byId("mapping");
  const lines = `${[`[[${kind}]]`, ...pairs(values)].join("\n")}\n\n`;
  if (!text.value.includes(lines)) text.value += lines;
  text.scrollTop = text.scrollHeight;
}

// What can be done with the thing that was clicked.

function button(text, onClick) {
  const element = document.createElement("button");
  element.textContent = text;
  element.addEventListener("click", onClick);
  return element;
}

function offer(title, about, choices) {
  byId("chosen").textContent = title;
  byId("about").textContent = about;
  byId("choices").replaceChildren(...choices.map(([text, act]) => button(text, act)));
}

function chooseGap({ sides, at }) {
  offer("Gap", `A door between ${sides.map(nameOf).join(" and ")} has been written below.`, []);
  write("add_door", { between: sides, at, level });
}

function chooseDoor({ id, name, sides, at, oneway, inferred }) {
  const place = { id, at, level };
  const isExit = sides.includes(null);
  const [from, to] = sides.map(nameOf);
  const way = oneway ? `One-way from ${from} to ${to}.` : `Between ${from} and ${to}.`;
  offer(name ?? id, inferred ? `${way} The source does not have it.` : way, [
    [isExit ? "This is no exit" : "Remove this door", () => write("remove_door", place)],
    ...sides.map((side) => [
      `One-way from ${nameOf(side)}`,
      () => write("door", { ...place, from: side ?? "outside" }),
    ]),
    ["Staff only", () => write("door", { ...place, staffOnly: true })],
    ["It has steps", () => write("door", { ...place, stepFree: false })],
  ]);
}

function chooseSkipped({ id, reason, at }) {
  offer(id, `Skipped: ${reason}.`, doorChoices(toDrawing(at)));
}

function chooseFloor(partition, point) {
  if (!partition) return offer("No floor here", "", doorChoices(point));
  const place = { id: partition.id, at: toVenue(point), level };
  if (linkStart) return finishLink(place);
  const change = (values) => () => write("partition", { ...place, ...values });
  const size = plan.partSizes[partition.part];
  const part = partition.part ? `cut off, in a part of ${size}` : "in the largest part";
  const directions = partition.category === "escalator" ? ["up", "down"] : [];
  offer(nameOf(partition.id), `${partition.category}, id ${partition.id}, ${part}.`, [
    ...doorChoices(point),
    ["Link to another place…", () => startLink(place)],
    ...directions.map((direction) => [`It runs ${direction}`, change({ direction })]),
    ["This is a queue", change({ crowd: "queue" })],
    ["A corridor", change({ category: "corridor" })],
    ["Stairs", change({ category: "stairs" })],
    ["A lift", change({ category: "elevator" })],
    partition.staffOnly
      ? ["Open to all", change({ staffOnly: false })]
      : ["Staff only", change({ staffOnly: true })],
    ["Remove it", () => write("remove_partition", place)],
  ]);
}

function doorChoices(point) {
  const walls = plan.partitions
    .filter(isOnLevel)
    .map(({ id, rings }) => ({ id, ...nearestOnRings(rings, point) }))
    .filter(({ distance }) => distance <= WALL_REACH)
    .sort((one, other) => one.distance - other.distance);
  if (walls.length === 0) return [];
  const door = { at: toVenue(walls[0].point), level };
  if (walls.length === 1) {
    return [["Add an exit here", () => write("add_door", { ...door, exit: true })]];
  }
  const between = [walls[0].id, walls[1].id];
  const text = `Add a door between ${between.map(nameOf).join(" and ")}`;
  return [[text, () => write("add_door", { between, ...door })]];
}

function nearestOnRings(rings, [x, y]) {
  let best = { distance: Infinity };
  for (const ring of rings) {
    for (let corner = 1; corner < ring.length; corner++) {
      const [[x0, y0], [x1, y1]] = [ring[corner - 1], ring[corner]];
      const [dx, dy] = [x1 - x0, y1 - y0];
      const along = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1);
      const share = Math.max(0, Math.min(1, along));
      const point = [x0 + share * dx, y0 + share * dy];
      const distance = Math.hypot(point[0] - x, point[1] - y);
      if (distance < best.distance) best = { distance, point };
    }
  }
  return best;
}

function startLink(place) {
  linkStart = place;
  offer(`Link from ${nameOf(place.id)}`, "Now click the other end, on any level.", []);
}

function finishLink(to) {
  const from = linkStart;
  linkStart = null;
  const categories =
    from.level === to.level ? ["corridor"] : ["stairs", "elevator", "escalator", "ramp"];
  offer(
    `Link from ${nameOf(from.id)} to ${nameOf(to.id)}`,
    "What joins them? An escalator runs from the first to the second.",
    categories.map((category) => [
      category,
      () =>
        write("link", { from, to, category, ...(category === "escalator" && { oneway: true }) }),
    ]),
  );
}

// The drawing.

const choosers = new WeakMap();

function shape(path, className, title, choose) {
  const element = document.createElementNS(svg.namespaceURI, "path");
  const tooltip = document.createElementNS(svg.namespaceURI, "title");
  tooltip.textContent = title;
  element.append(tooltip);
  element.setAttribute("d", path);
  element.setAttribute("class", className);
  choosers.set(element, choose);
  return element;
}

function drawPartition(partition) {
  const path = partition.rings.map((ring) => `M${ring.join("L")}Z`).join("");
  const className = `partition main-part${partition.staffOnly ? " staff" : ""}`;
  const title = `${nameOf(partition.id)} (${partition.category})`;
  const element = shape(path, className, title, (point) => chooseFloor(partition, point));
  if (partition.part) element.style.color = `hsl(${163 + partition.part * GOLDEN_ANGLE} 70% 74%)`;
  return element;
}

function drawMarks(features, kindOf, choose) {
  return features.filter(isOnLevel).map((feature) => {
    const [path, kind] = [`M${toDrawing(feature.at)}h0`, kindOf(feature)];
    return shape(path, `mark ${kind}`, feature.name ?? feature.id ?? kind, () => choose(feature));
  });
}

function kindOfDoor({ sides, inferred }) {
  if (sides.includes(null)) return "exit";
  return inferred ? "inferred" : "door";
}

function boundsOf(shown) {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of shown.flatMap((partition) => partition.rings[0])) {
    for (const axis of [0, 1]) {
      bounds[axis] = Math.min(bounds[axis], point[axis]);
      bounds[axis + 2] = Math.max(bounds[axis + 2], point[axis]);
    }
  }
  return bounds;
}

function sizeOf(partition) {
  const [left, top, right, bottom] = boundsOf([partition]);
  return (right - left) * (bottom - top);
}

function showLevel(wanted) {
  level = wanted;
  const shown = plan.partitions.filter((partition) => partition.levels.has(level));
  const sizes = new Map(shown.map((partition) => [partition, sizeOf(partition)]));
  // What comes up from another level goes underneath, and so does a hall under its kiosks.
  shown.sort((a, b) => isOnLevel(a) - isOnLevel(b) || sizes.get(b) - sizes.get(a));
  svg.replaceChildren(
    ...shown.map(drawPartition),
    ...drawMarks(plan.doors, kindOfDoor, chooseDoor),
    ...drawMarks(plan.skipped, () => "skipped", chooseSkipped),
    ...drawMarks(plan.gaps, () => "gap", chooseGap),
  );
  for (const [index, tab] of [...byId("levels").children].entries()) {
    tab.setAttribute("aria-pressed", plan.levels[index].level === level);
  }
}

function look(next) {
  view = next;
  svg.setAttribute("viewBox", view.join(" "));
}

function frame(shown, margin) {
  const [left, top, right, bottom] = boundsOf(shown);
  look([left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin]);
}

function showNextPart() {
  shownPart = (shownPart % (plan.partSizes.length - 1)) + 1;
  const members = plan.partitions.filter((partition) => partition.part === shownPart);
  showLevel(members[0].level);
  frame(members, 15);
  const names = members.slice(0, 5).map(({ id }) => nameOf(id));
  const about = `${members.length} cut off: ${names.join(", ")}${members.length > 5 ? "…" : ""}`;
  offer(`Part ${shownPart} of ${plan.partSizes.length - 1}`, about, []);
}

// Moving, zooming and clicking.

function pointAt({ clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
  return [x, y];
}

let press = null;

svg.addEventListener("pointerdown", (event) => {
  press = { point: pointAt(event), x: event.clientX, y: event.clientY, isDrag: false };
});

svg.addEventListener("pointermove", (event) => {
  if (!press || !event.buttons) return;
  press.isDrag ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > 4;
  if (!press.isDrag) return;
  const [x, y] = pointAt(event);
  look([view[0] + press.point[0] - x, view[1] + press.point[1] - y, view[2], view[3]]);
});

svg.addEventListener("click", (event) => {
  if (press?.isDrag) return;
  svg.querySelector(".chosen")?.classList.remove("chosen");
  const choose = choosers.get(event.target);
  if (!choose) return chooseFloor(null, pointAt(event));
  event.target.classList.add("chosen");
  choose(pointAt(event));
});

svg.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    const [x, y] = pointAt(event);
    const factor = Math.exp(Math.max(-0.3, Math.min(0.3, event.deltaY / 400)));
    const [left, top, width, height] = view;
    look([x + (left - x) * factor, y + (top - y) * factor, width * factor, height * factor]);
  },
  { passive: false },
);

function levelTab({ level: own, name }) {
  const cutOff = plan.partitions.filter((each) => each.part && each.level === own).length;
  return button(cutOff ? `${name} · ${cutOff} cut off` : name, () => showLevel(own));
}

document.title = `${plan.name}: plan preview`;
byId("name").textContent = plan.name;
byId("summary").textContent =
  `${plan.partSizes[0]} of ${plan.partitions.length} partitions are in the largest connected part.`;
byId("levels").append(...plan.levels.map(levelTab));
byId("next-part").hidden = plan.partSizes.length === 1;
byId("next-part").addEventListener("click", showNextPart);
showLevel(plan.levels.map((each) => each.level).sort((a, b) => Math.abs(a) - Math.abs(b))[0]);
frame(plan.partitions, 3);
