// Redraws a part of the page without disturbing someone who is using it.

const waiting = new Map();
let pressed = null;

addEventListener("pointerdown", ({ target }) => (pressed = target), true);
for (const end of ["pointerup", "pointercancel", "contextmenu", "blur"]) {
  // After the click that follows.
  addEventListener(end, () => setTimeout(release));
}

/**
 * Replace the children, and give the focus back to the one with the same `data-key`.
 * It waits while one of them is pressed, or else the click or the drag would be lost.
 */
export function refill(parent, ...children) {
  if (parent.contains(pressed)) {
    waiting.set(parent, children);
    return;
  }
  waiting.delete(parent);
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...children.flat().filter(Boolean));
  if (key) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

function release() {
  pressed = null;
  for (const [parent, children] of waiting) refill(parent, ...children);
}
