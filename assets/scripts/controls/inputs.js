// Make the page's boxes, sliders and menus show what the server says, unless the user knows better.
import { isAhead, pending } from "../state/pending.js";

const SLIDER_STEPS = 240;
const BOX = { type: "text", autocomplete: "off", spellcheck: false };
let boxLost = null;

function inputIn(slot, properties) {
  return slot.firstChild ?? slot.appendChild(Object.assign(document.createElement("input"), properties));
}

// A reply is older than anything that the user has done since it was asked for.
const isEdited = (control) => isAhead(control.closest("[data-field]").dataset.field);

// Text that Tab has selected stays selected, so that the next key still replaces it.
function write(input, text) {
  if (input.value === text) return;
  const wasSelected = input.selectionEnd - input.selectionStart === input.value.length;
  input.value = text;
  if (wasSelected && input === document.activeElement) input.select();
}

function syncBox(slot) {
  const input = inputIn(slot, BOX);
  const { text, placeholder, disabled } = slot.dataset;
  Object.assign(input, { placeholder, disabled: disabled === "true" });
  input.ariaInvalid = slot.closest(".wrong") !== null;
  if (input !== pending.typedIn && !isEdited(input)) write(input, text);
}

function syncSlider(slot) {
  const input = inputIn(slot, { type: "range", max: SLIDER_STEPS });
  const { share, label, now } = slot.dataset;
  input.ariaLabel = label;
  if (!isEdited(input)) Object.assign(input, { value: share * SLIDER_STEPS, ariaValueText: now });
}

// Dash's plain select has no value property.
function syncMenu(menu) {
  if (menu.value !== menu.dataset.value && !isEdited(menu) && menu !== pending.browsed) menu.value = menu.dataset.value;
}

export const onBoxLost = (handle) => void (boxLost = handle);

// Typing goes on wherever its box now stands. If that is nowhere, the text is sent as it is.
function followTheBox() {
  const { typedIn: old, typing } = pending;
  if (!old || (old.isConnected && old.closest("[data-field]").dataset.field === typing.field)) return;
  const slot = document.querySelector(`.box[data-field="${typing.field}"] .slot`);
  if (!slot) return boxLost();
  const input = inputIn(slot, BOX);
  [input.value, pending.typedIn] = [old.value, input];
  input.focus();
}

export function syncControls() {
  followTheBox();
  document.querySelectorAll(".box .slot").forEach(syncBox);
  document.querySelectorAll(".slider").forEach(syncSlider);
  document.querySelectorAll("select[data-value]").forEach(syncMenu);
}
