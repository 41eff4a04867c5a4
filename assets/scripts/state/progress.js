// The lessons' steps whose challenges have been met. They belong to the browser, not to a study.
import { stored } from "./storage.js";

const KEY = "loopwright-met";
const met = new Set();

// Another tab may have added some.
function recall() {
  for (const step of [stored(KEY) ?? []].flat()) met.add(step);
}

export function markProgress() {
  const step = document.querySelector("[data-met]")?.dataset.met;
  if (step && !met.has(step)) {
    recall();
    stored(KEY, [...met.add(step)]);
  }
  for (const each of document.querySelectorAll("[data-steps]")) {
    const steps = JSON.parse(each.dataset.steps);
    const count = steps.filter((name) => met.has(name)).length;
    each.dataset.progress = count ? `${count} of ${steps.length}` : "";
    each.toggleAttribute("data-finished", count === steps.length);
  }
}

recall();
window.addEventListener("storage", () => (recall(), markProgress()));
