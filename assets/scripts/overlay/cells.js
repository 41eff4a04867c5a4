// The table of figures: which figure a cell holds, and the arrow keys that go from one to the next.
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
const NO_VALUE = "–";

const columns = () => [...document.querySelectorAll("main thead th[data-figure]")];
const columnName = ({ dataset }) => `${dataset.step} ${dataset.figure}`;

// Return a name for the element's column that outlasts the table, or nothing outside a figure's cell.
export function columnOf(element) {
  const cell = element.closest("#rows td:not(.words)");
  const column = cell && columns()[cell.cellIndex - 1];
  return column ? columnName(column) : undefined;
}

// Return a figure as the table now shows it, or null. A cell may hold another figure than its column's.
export function figureAt(row, name) {
  const index = columns().findIndex((column) => columnName(column) === name);
  const cell = index < 0 ? null : document.getElementById(row)?.cells[index + 1];
  if (!cell || cell.matches(".words")) return null;
  const { figure: key, step, name: title, unit, aside } = { ...columns()[index].dataset, ...cell.dataset };
  const value = cell.textContent.split(" ").at(-1);
  if (value === NO_VALUE) return { cell, key, step, text: `${title} has no value`, isBlank: true };
  return { cell, key, step, text: `${title} ${value}${value === "∞" ? "" : unit}`, aside };
}

// No cell is a tab stop. The keys lead in from the table itself, or from a design's name.
function neighbour(from, [down, right]) {
  const cell = from.closest("#rows :is(td, th)");
  if (!cell) return from.matches(".scroller") && from.querySelector("#rows td");
  const row = cell.closest("tbody").rows[cell.parentElement.sectionRowIndex + down];
  return row?.cells[Math.min(cell.cellIndex + right, row.cells.length - 1)] ?? cell;
}

document.addEventListener("keydown", (event) => {
  const { key, target, altKey, ctrlKey, metaKey } = event;
  if (key === "Enter" && target.matches("#rows td")) return target.click();
  const cell = STEPS[key] && !(altKey || ctrlKey || metaKey) && columns().length && neighbour(target, STEPS[key]);
  if (!cell) return;
  event.preventDefault();
  const next = cell.querySelector("button") ?? cell;
  if (next === cell) cell.tabIndex = -1;
  next.focus();
});
