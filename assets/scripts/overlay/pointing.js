// Follow what the user points at, by mouse, keyboard or finger: a figure, a design or a frequency.
import { columnOf, figureAt } from "./cells.js";
import { frequencyAt, hasFrequencies } from "./frequencies.js";
import { drawOver, plotsFor } from "./overlay.js";
import { allPlots, onRedrawn, plotAround, survey } from "../screen/traces.js";

const CONTROLS = "button, input, select, summary, a";
const KEEPING = ".knob, .slider, .plots .panel-head"; // a click here leaves a held figure on show
const state = { hovered: null, focused: null, held: null, omega: null };
let tunedCard = null; // while it is tuned, the other designs are there to compare it with
let isTouch = false;

function designAt(element) {
  const row = element.closest?.("#rows tr[id]");
  if (row) {
    const [kind, design] = row.id.split("-");
    return { design, isPinned: kind === "pinned", row: row.id, column: columnOf(element) };
  }
  const card = element.closest?.(".card");
  const ofCard = card !== tunedCard && card?.querySelector("[id^=verdict-]")?.id.split("-")[1];
  const design = element.closest?.(".key")?.dataset.design ?? ofCard;
  return design ? { design, isPinned: false } : null;
}

// A figure goes before a mere design, so one that is held stays while the hand goes to a slider.
function pointed() {
  const all = [state.hovered, state.focused, state.held].filter(Boolean);
  return all.find(({ column }) => column) ?? all[0] ?? null;
}

const heldFigure = () => state.held?.column && figureAt(state.held.row, state.held.column);

function markHeld() {
  const cell = heldFigure()?.cell;
  for (const each of document.querySelectorAll("[data-held]")) if (each !== cell) each.removeAttribute("data-held");
  cell?.toggleAttribute("data-held", true);
}

function drawAll() {
  for (const plot of allPlots()) drawOver(plot, pointed(), state.omega);
  markHeld();
}

function set(change) {
  const before = JSON.stringify(state);
  if (JSON.stringify(Object.assign(state, change)) !== before) drawAll();
}

function frequencyUnder({ target, clientX, clientY }) {
  const plot = plotAround(target);
  const surveyed = plot && survey(plot);
  if (!surveyed || !hasFrequencies(surveyed)) return null;
  const { left, top } = plot.getBoundingClientRect();
  return frequencyAt(surveyed, [clientX - left, clientY - top]);
}

// On a phone, and with columns, the plot may be far from the table.
function bringIntoSight() {
  const figure = heldFigure();
  const panels = figure ? plotsFor(state.held, figure).map((plot) => plot.closest(".panel")) : [];
  const main = document.querySelector("main").getBoundingClientRect();
  const isSeen = (panel) => panel.getBoundingClientRect().top >= main.top - 1;
  if (!panels.some(isSeen)) panels.at(-1)?.scrollIntoView({ block: "nearest" });
}

const on = (type, handle) => document.addEventListener(type, handle, { capture: true });

on("pointerdown", ({ pointerType }) => (isTouch = pointerType === "touch"));
// `pointerover` will not do, since it also comes when the page moves under a mouse that lies still.
on("pointermove", (event) => {
  if (event.pointerType === "touch" || event.buttons) return;
  if (!tunedCard?.contains(event.target)) tunedCard = null;
  set({ hovered: designAt(event.target), omega: frequencyUnder(event) });
});
on("pointerout", ({ relatedTarget, pointerType }) => relatedTarget || pointerType === "touch" || set({ hovered: null, omega: null }));
on("scroll", () => set({ hovered: null }));
on("input", ({ target }) => {
  tunedCard = target.closest(".card");
  if (tunedCard && !state.hovered?.column) set({ hovered: null, focused: null });
});
on("focusin", ({ target }) => {
  const isMeant = target.matches(":is(#rows, .card-head) :focus-visible");
  set(isMeant ? { focused: designAt(target), hovered: null } : { focused: null });
});
on("focusout", () => set({ focused: null }));
on("click", (event) => {
  const { target } = event;
  if (target.closest(KEEPING)) return;
  const found = target.closest(CONTROLS) ? null : designAt(target);
  const isNew = JSON.stringify(found) !== JSON.stringify(state.held);
  set({ held: isNew && (isTouch || found?.column) ? found : null, ...(isTouch && { omega: frequencyUnder(event) }) });
  bringIntoSight();
});
on("keydown", (event) => {
  if (event.key !== "Escape" || !state.held) return;
  event.stopPropagation();
  set({ held: null });
});

onRedrawn((plot) => {
  drawOver(plot, pointed(), state.omega);
  if (state.held) markHeld();
});
// The table may be filled after the plots are drawn, or be gone with its view.
new MutationObserver(() => {
  if (document.body.dataset.state !== "idle" || !pointed()) return;
  for (const [name, each] of Object.entries(state)) if (each?.row && !document.getElementById(each.row)) state[name] = null;
  drawAll();
}).observe(document.body, { attributeFilter: ["data-state"] });
