// Turn what the user does to any element with a `data-field` into an edit.
import { download } from "./downloads.js";
import { edit, endDrag, move } from "./page.js";
import { pending } from "./pending.js";
import { undoStrayTouch } from "./touch.js";
import { onPlotEvent } from "./traces.js";
import { editFit } from "./upload.js";

const TYPING_MS = 150;
const RELEASE_MS = 200;

let typing = null;

function submit(field, value) {
  if (field === "download") download(value);
  else if (field.startsWith("fit.")) editFit(field.slice(4), value);
  else edit(field, value);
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
  pending.drag = { field, value };
  move(field, value);
}

// A held arrow key lets go on every repeat, so the end counts only after a pause.
function letGo() {
  if (!pending.drag) return;
  clearTimeout(pending.drag.timer);
  pending.drag.timer = setTimeout(endDrag, RELEASE_MS);
}

function commit(input, holder) {
  if (input !== pending.typedIn) return;
  pending.typedIn = null;
  submit(holder.dataset.field, input.value);
}

// For a box that is drawn as it is typed in. What is not yet a number waits for Enter.
function submitSoon(input, holder) {
  clearTimeout(typing);
  const send = () => input === pending.typedIn && Number(input.value) && submit(holder.dataset.field, input.value);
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
  if (target.type === "text") pending.typedIn = target;
  if (holder.matches(".eager")) submitSoon(target, holder);
  endDrag();
});
on("change", (target, holder) => {
  if (target.tagName === "SELECT") submit(holder.dataset.field, target.value);
  else if (target.type === "range") letGo();
});
on("pointerup", (target) => target.type === "range" && letGo());
on("focusout", commit);
on("keydown", (target, holder, event) => event.key === "Enter" && commit(target, holder));
on("click", (target, holder) => {
  if (holder.tagName !== "BUTTON") return;
  endDrag();
  submit(holder.dataset.field, holder.dataset.value);
});
// A point whose `customdata` starts with a field and a value is a button.
onPlotEvent(".job", "plotly_click", ({ points: [{ customdata }] }) => {
  if (typeof customdata?.[0] === "string") edit(customdata[0], customdata[1]);
});
