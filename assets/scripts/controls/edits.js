// Turn what the user does to any element with a `data-field` into an edit.
import { download } from "../files/downloads.js";
import { onBoxLost } from "./inputs.js";
import { edit, endDrag, move } from "../state/page.js";
import { pending } from "../state/pending.js";
import { undoStrayTouch } from "./touch.js";
import { onPlotEvent } from "../screen/traces.js";
import { editFit } from "../files/upload.js";

const TYPING_MS = 150; // shorter would redraw sooner, but for more half-typed numbers
const RELEASE_MS = 200; // longer than the time between a held key's repeats

// Leaving a menu that starts with a prompt, without Enter, chooses nothing.
const ACTING_MENUS = ':has(> [value=""]:disabled)';
let typing = null;
let isKeyed = false;

function submit(field, value, more) {
  if (field === "download") download(value);
  else if (field.startsWith("fit.")) editFit(field.slice(4), value);
  else edit(field, value, more);
}

function sliderValue(input, { low, high, log }) {
  const share = input.value / input.max;
  if (log === "true") return Number((low * (high / low) ** share).toPrecision(3));
  const grain = 10 ** Math.floor(Math.log10((high - low) / input.max));
  return Number((Math.round((+low + (high - low) * share) / grain) * grain).toPrecision(6));
}

function slide(input, holder) {
  const value = sliderValue(input, holder.dataset);
  const box = holder.parentElement.querySelector(".box input");
  if (box) box.value = value;
  input.ariaValueText = value;
  const { field } = holder.dataset;
  if (pending.drag?.field !== field) endDrag();
  clearTimeout(pending.drag?.timer);
  pending.drag = { field, value, seen: (pending.drag ?? pending).seen };
  move(pending.drag);
}

// A held arrow key lets go on every repeat, so the end counts only after a pause.
function letGo() {
  if (!pending.drag) return;
  clearTimeout(pending.drag.timer);
  pending.drag.timer = setTimeout(endDrag, RELEASE_MS);
}

// All that is typed in a box before it is left is one step for Undo.
function submitTyped() {
  const { field, seen, began } = pending.typing;
  submit(field, pending.typedIn.value, { seen, joins: began });
}

function commit(input) {
  if (input !== pending.typedIn) return;
  submitTyped();
  pending.typedIn = null;
}

function beginTyping(input, { dataset: { field } }) {
  if (input === pending.typedIn) return;
  Object.assign(pending, { typedIn: input, typing: { field, seen: pending.seen, began: performance.now() } });
}

// A reply may take a box away, or give its place to another, while it is typed in.
onBoxLost(() => commit(pending.typedIn));

// The keys change a closed menu at every press. A menu that does more than turn a view waits.
function browse(menu, { dataset: { field } }, { key }) {
  if (menu.tagName !== "SELECT" || field.startsWith("view.")) return;
  if (key === "Enter" || key === "Escape") return endBrowsing(menu, key === "Enter");
  isKeyed = true;
  setTimeout(() => (isKeyed = false));
}

function endBrowsing(menu, isChosen) {
  if (menu !== pending.browsed) return;
  pending.browsed = null;
  if (!isChosen) menu.value = menu.dataset.value;
  else if (menu.value !== menu.dataset.value) submit(menu.dataset.field, menu.value);
}

// Send a box's text after a pause in typing. What is not yet a number waits for Enter.
function submitSoon(input) {
  clearTimeout(typing);
  const send = () => input === pending.typedIn && Number(input.value) && submitTyped();
  typing = setTimeout(send, TYPING_MS);
}

function on(type, handle) {
  document.addEventListener(type, (event) => {
    const holder = event.target.closest?.("[data-field]");
    if (holder) handle(event.target, holder, event);
  });
}

on("input", (target, holder) => {
  if (target.type === "range") return undoStrayTouch(target) || slide(target, holder);
  if (target.type === "text") beginTyping(target, holder);
  if (holder.matches(".eager")) submitSoon(target);
  endDrag();
});
on("change", (target, holder) => {
  if (target.type === "range") letGo();
  if (target.tagName !== "SELECT") return;
  pending.browsed = isKeyed ? target : null;
  if (!isKeyed) submit(holder.dataset.field, target.value);
});
on("pointerup", (target) => target.type === "range" && letGo());
on("focusout", (target) => {
  // A box that is being taken out of the page is seen to once the reply has been drawn.
  queueMicrotask(() => target.isConnected && commit(target));
  endBrowsing(target, !target.matches(ACTING_MENUS));
});
on("keydown", (target, holder, event) => event.key === "Enter" && commit(target));
on("keydown", browse);
on("keypress", browse);
on("click", (target, holder, { detail }) => {
  // By the second click of two, the first may have put another button under the pointer.
  const isRepeated = detail > 1 && !holder.matches("[aria-pressed], [aria-expanded]");
  if (holder.tagName !== "BUTTON" || isRepeated) return;
  endDrag();
  submit(holder.dataset.field, holder.dataset.value);
});
// A point whose `customdata` starts with a field and a value is a button.
onPlotEvent(".job", "plotly_click", ({ points: [{ customdata }] }) => {
  if (typeof customdata?.[0] === "string") edit(customdata[0], customdata[1]);
});
