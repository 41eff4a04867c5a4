// Hold the layout still while a drag refills the readouts.
//
// Each readout keeps the room that it had, and each table its columns. Text that outgrows its room
// is set a little smaller, or else lies over what follows it until the drag ends.
import { paint } from "./readouts.js";

const SIZES = [1, 0.94, 0.88, 0.82];
const CELL_SLACK_PIXELS = 3; // of the next cell's padding
const WARNINGS = ":is(aside, main) [data-readout] :is(.message, .caution)";
let held = null;

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const heightOf = (element) => element.getBoundingClientRect().height;

function style(element, properties) {
  Object.assign(element.style, properties);
  held.undo.push(() => Object.keys(properties).forEach((name) => (element.style[name] = "")));
}

// A readout's room is its own, unless it is inside a `.room` or is the body of a table.
const roomOf = (readout) => readout.closest(".room") ?? readout.closest(".scroller") ?? readout;

// Each of the next three functions measures a part, and returns a function that holds what it measured.
function measureRoom(box) {
  const [height, margin] = [heightOf(box), parseFloat(getComputedStyle(box).marginBottom)];
  held.rooms.push({ box, height, margin, lastHeight: height });
  return () => style(box, { minHeight: `${height}px`, marginBottom: `${margin}px` });
}

function measureColumns(table) {
  const cells = all("thead th", table).map((cell) => cell.getBoundingClientRect());
  const edges = [...new Set(cells.map(({ left }) => left))].sort((a, b) => a - b);
  edges.push(Math.max(...cells.map(({ right }) => right)));
  const columns = document.createElement("colgroup");
  edges.slice(1).forEach((edge, index) => {
    columns.appendChild(document.createElement("col")).style.width = `${edge - edges[index]}px`;
  });
  return () => {
    table.prepend(columns);
    style(table, { tableLayout: "fixed" });
    held.undo.push(() => columns.remove());
  };
}

// No scroll bar comes or goes, and the content is never shorter than it has been scrolled.
function measureScrolling(pane) {
  const overflowY = pane.scrollHeight > pane.clientHeight ? "scroll" : "hidden";
  const parts = all(":scope > *, :scope > [id^=view] > *", pane).map((part) => [part, heightOf(part)]);
  return () => {
    style(pane, { overflowY, overflowAnchor: "none" });
    for (const [part, height] of parts) style(part, { minHeight: `${height}px` });
  };
}

export function holdLayout() {
  if (held) return;
  const readouts = all(":is(aside, main) [data-readout]");
  const tables = readouts.map((readout) => readout.closest("table")).filter(Boolean);
  held = { tables, rooms: [], undo: [], warnings: all(WARNINGS).map((each) => each.textContent) };
  const holds = [
    ...all("aside, main").map(measureScrolling),
    ...[...new Set(readouts.map(roomOf))].map(measureRoom),
    ...tables.map(measureColumns),
  ];
  holds.forEach((hold) => hold());
}

// Text only ever gets smaller within one drag, so that it does not flicker.
function shrinkUntil(element, fits) {
  const present = Number(element.style.getPropertyValue("--size") || 1);
  for (const size of SIZES.filter((each) => each < present)) {
    if (fits()) return true;
    element.style.setProperty("--size", size);
  }
  return fits();
}

function fitCells(table) {
  const fits = (cell) => cell.scrollWidth <= cell.clientWidth + CELL_SLACK_PIXELS;
  shrinkUntil(table, () => all("tbody :is(td, th)", table).every(fits));
}

function fitRoom(room) {
  const { box, height, margin } = room;
  if (heightOf(box) === room.lastHeight) return;
  if (!shrinkUntil(box, () => heightOf(box) <= height)) box.style.removeProperty("--size");
  room.lastHeight = heightOf(box);
  box.style.marginBottom = `${margin + height - room.lastHeight}px`;
  box.toggleAttribute("data-overhanging", room.lastHeight > height);
}

function isInSight(element) {
  const [own, pane] = [element, element.closest("aside, main")].map((each) => each.getBoundingClientRect());
  return own.top >= pane.top && own.bottom <= pane.bottom;
}

// Nobody can scroll in mid-drag, so a new warning that is out of sight is repeated over the header.
function repeatUnseenWarnings() {
  const unseen = all(WARNINGS).filter((each) => !held.warnings.includes(each.textContent) && !isInSight(each));
  const copies = unseen.map((warning) => {
    const children = [warning.closest(".card")?.ariaLabel, warning.textContent].filter(Boolean).join(". ");
    return { type: "p", props: { className: warning.className, children } };
  });
  paint(document.getElementById("unseen-warnings"), copies);
}

export function fitReadouts() {
  if (!held) return;
  held.tables.forEach(fitCells);
  held.rooms.forEach(fitRoom);
  repeatUnseenWarnings();
}

export function releaseLayout() {
  if (!held) return;
  held.undo.forEach((undo) => undo());
  for (const element of [...held.tables, ...held.rooms.map(({ box }) => box)]) {
    element.style.removeProperty("--size");
    element.removeAttribute("data-overhanging");
  }
  paint(document.getElementById("unseen-warnings"), []);
  held = null;
}
