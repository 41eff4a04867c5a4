// The Fit data view. The file stays in this page, and is sent with every change of its options.
import { chooseFile, onActions } from "./actions.js";
import { keep } from "./draw.js";
import { gate, post } from "./gate.js";
import { notice } from "./notice.js";
import { page } from "./page.js";
import { onPlotEvent } from "./traces.js";

const MAX_BYTES = 20e6;
const MAX_TRIES = 3;
// What no longer means the same once a field has changed.
const RESETS = {
  time: ["sample_time", "start", "end"],
  sample_time: ["start", "end"],
  time_unit: ["start", "end"],
  input: ["model_0", "model_1"],
  output_0: ["model_0", "model_1", "wiring"],
  output_1: ["model_0", "model_1", "wiring"],
  wiring: ["model_1"],
  mode: ["model_0", "model_1"],
};
let upload = null;
let stale = false;

const isOpen = () => document.getElementById("fit-result") !== null;
const menuOf = (field) => document.querySelector(`select[data-field="fit.${field}"]`);

const send = gate({
  next() {
    document.body.dataset.fit = stale ? "running" : "done";
    if (!stale) return null;
    stale = false;
    return { ...upload, page };
  },
  call({ file, ...request }, signal) {
    const body = new Blob([JSON.stringify(request), "\n", file]);
    return post("_fit", "application/octet-stream", body, signal);
  },
  received(reply) {
    if (stale) return;
    for (const [id, children] of Object.entries(reply.panels ?? {})) keep(id, children);
    notice(reply.notice);
  },
  failed(tries) {
    stale ||= tries < MAX_TRIES;
    if (!stale) notice("The server is not answering, so the file was not fitted.");
  },
});

export function refit() {
  stale = upload !== null;
  send();
}

export async function take(file, name, sample = "") {
  if (file.size > MAX_BYTES) {
    return notice("That file is over the limit of 20 MB. Export a shorter stretch.");
  }
  try {
    // A copy, since a file that is saved again can no longer be read.
    const copy = new Blob([await file.arrayBuffer()]);
    upload = { file: copy, name, sample: Boolean(sample), options: sample ? { sample } : {} };
  } catch {
    return notice("That file could not be read.");
  }
  refit();
}

// The guessed columns stay as they are shown when one of them is changed.
export function editFit(field, value) {
  if (!upload) return;
  if (/^(input|output)/.test(field)) {
    for (const menu of document.querySelectorAll("select[data-column]")) {
      const other = menu.dataset.field.slice(4);
      const own = menuOf(field).dataset.value;
      upload.options[other] = value && menu.dataset.value === value ? own : menu.dataset.value;
    }
  } else if (/^(wiring|model)/.test(field) && upload.options.output_1) {
    // Two outputs may be shown the other way round from how they were chosen.
    for (const key of ["output_0", "output_1"]) upload.options[key] = menuOf(key).dataset.value;
  }
  for (const other of RESETS[field] ?? []) delete upload.options[other];
  if (field === "stretch") [upload.options.start, upload.options.end] = value.split(" ");
  else upload.options[field] = value;
  refit();
}

const takeText = (text) => text.trim() && take(new Blob([text]), "Pasted data");

onActions({
  upload: () => chooseFile((file) => take(file, file.name.slice(-200))),
  sample: () => take(new Blob(), "Simulated sample", "step-test"),
  "sample-in-auto": () => take(new Blob(), "Simulated loop in auto", "in-auto"),
});

document.addEventListener("paste", (event) => {
  if (!isOpen() || event.target.tagName === "INPUT") return;
  event.preventDefault();
  takeText(event.clipboardData.getData("text/plain"));
});
document.addEventListener("change", ({ target }) => target.id === "paste" && takeText(target.value));
document.addEventListener("dragover", (event) => isOpen() && event.preventDefault());
document.addEventListener("drop", (event) => {
  const [file] = event.dataTransfer.files;
  if (!isOpen() || !file) return;
  event.preventDefault();
  take(file, file.name.slice(-200));
});
onPlotEvent("#plot-fit", "plotly_selected", (selection) => {
  const ends = selection?.range?.x;
  if (ends) editFit("stretch", ends.map((end) => +end.toPrecision(5)).join(" "));
});
