// Figures and times as people read them. Times are in the venue's time zone.

export const MINUTE = 60_000;

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export const count = (value) =>
  value > 0 && value < 9.95 ? String(Number(value.toFixed(1))) : whole.format(value);

export const people = (value) =>
  `${whole.format(value)} ${Math.round(value) === 1 ? "person" : "people"}`;

export const metres = (value) => `${whole.format(value)} m`;

export const percent = (share) => `${whole.format(100 * share)}%`;

export const plural = (number, noun) => `${whole.format(number)} ${noun}${number === 1 ? "" : "s"}`;

/** A wait is an estimate, so it is given in minutes. Null is a queue that is not moving. */
export function waitText(seconds) {
  if (seconds === null) return "not moving";
  return seconds < 45 ? "< 1 min" : roughly(seconds * 1000);
}

export function waitRange({ low, high }) {
  const [least, most] = [Math.floor(low / 60), Math.ceil(high / 60)];
  return most > 1 && `likely ${least} to ${most} min`;
}

export function duration(seconds) {
  const total = Math.round(seconds);
  if (total < 60) return `${total} s`;
  if (total >= 3600) return roughly(total * 1000);
  return `${Math.floor(total / 60)} min ${String(total % 60).padStart(2, "0")} s`;
}

export function roughly(milliseconds) {
  const minutes = Math.round(Math.abs(milliseconds) / MINUTE);
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 48 * 60) return `${whole.format(minutes / 60 / 24)} days`;
  return `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;
}

export const clock = (time, { timezone }) =>
  new Date(time).toLocaleTimeString("en-GB", { timeZone: timezone, timeStyle: "short" });

/** For the ends of a range: with the weekday if the range is long. */
export function tickLabel(time, { venue, span }) {
  if (span < 12 * 60) return clock(time, venue);
  const day = new Date(time).toLocaleDateString("en-GB", {
    timeZone: venue.timezone,
    weekday: "short",
  });
  return `${day} ${clock(time, venue)}`;
}

/** The clock, after the date unless that is today. */
export function moment(time, venue) {
  const [date, today] = [time, Date.now()].map((each) =>
    new Date(each).toLocaleDateString("en-GB", { timeZone: venue.timezone, dateStyle: "medium" }),
  );
  return date === today ? clock(time, venue) : `${date}, ${clock(time, venue)}`;
}

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const categoryName = (category) =>
  category === "atm" ? "ATM" : capitalised(category.replaceAll("_", " "));

export const sentence = (text) => capitalised(text).replace(/[^.?!]$/, "$&.");

export const levelName = (venue, ordinal) =>
  venue.levels.find((level) => level.ordinal === ordinal)?.name ?? `Level ${ordinal}`;
