// A browser moves a slider as soon as a finger lands on it, before it knows that the page is being
// scrolled. Here a finger counts only once it has gone sideways, or has lifted where it landed.
const STILL_PIXELS = 8; // a finger that moves less has only tapped
const COASTING_MS = 80; // a touch this soon after a scroll is meant to stop it
let undecided = null;
let scrolledAt = -Infinity;

// Put the slider back, and return true, if the finger that moved it may be scrolling.
export function undoStrayTouch(slider) {
  if (slider !== undecided?.slider) return false;
  undecided.touchedValue = slider.value;
  slider.value = undecided.value;
  return true;
}

function accept() {
  const { slider, touchedValue } = undecided;
  undecided = null;
  if (touchedValue === undefined) return;
  slider.value = touchedValue;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

const on = (type, handle) => document.addEventListener(type, handle, { capture: true });

on("scroll", ({ timeStamp }) => (scrolledAt = timeStamp));
on("pointerdown", ({ target, pointerType, x, y, timeStamp }) => {
  if (target.type !== "range") return;
  const stopsScroll = timeStamp - scrolledAt < COASTING_MS;
  undecided = pointerType === "mouse" ? null : { slider: target, value: target.value, x, y, stopsScroll };
});
// Once the page scrolls, neither of the next two comes.
on("pointermove", ({ target, x, y }) => {
  if (target !== undecided?.slider) return;
  if (Math.abs(x - undecided.x) > Math.max(STILL_PIXELS, Math.abs(y - undecided.y))) accept();
});
on("pointerup", ({ target, y }) => {
  if (target !== undecided?.slider || undecided.stopsScroll) return;
  if (Math.abs(y - undecided.y) <= STILL_PIXELS) accept();
});
for (const type of ["touchend", "touchcancel", "keydown"]) on(type, () => (undecided = null));
