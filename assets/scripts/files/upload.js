// The Fit data view. The file stays in this page, and is sent with every change of its options.
import { chooseFile, onActions } from "../controls/actions.js";
import { mounted } from "../requests/dash.js";
import { keep } from "../screen/draw.js";
import { gate, post } from "../requests/gate.js";
import { notice, noticeSilence } from "../screen/notice.js";
import { edit, page } from "../state/page.js";
import { save, saved } from "./recording.js";
import { onPlotEvent } from "../screen/traces.js";

const MAX_TYPED = 300;
const LEAST_ROWS = 12; // the fewest that a fit needs
// A change of each field clears these others, which would no longer mean the same.
const RESETS = {
  loop: ["input", "output_0", "output_1", "setpoint", "mode", "load", "wiring", "model_0", "model_1"],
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
let asking = new AbortController();
let study = null; // the study that the fit on show gives
let isTuneWaiting = false;

const isOpen = () => document.getElementById("fit-result") !== null;
const menuOf = (field) => document.querySelector(`select[data-field="fit.${field}"]`);

const html = (type, className, children) => ({ type, namespace: "dash_html_components", props: { className, children } });

// Show a message in place of a model that is not for this file or these options.
function showInstead(text, className) {
  const head = html("Div", "panel-head", [html("H2", "", upload.name)]);
  keep("fit-result", [html("Section", "panel test", [head, html("P", className, text)])]);
}

function studyIn(node) {
  if (Array.isArray(node)) return node.map(studyIn).find(Boolean);
  const props = node?.props;
  return props && (props["data-field"] === "fit.tune" ? props["data-value"] : studyIn(props.children));
}

// A click that comes before the fit does waits for it.
function tune() {
  isTuneWaiting = document.body.dataset.fit === "running";
  if (!isTuneWaiting && study && isOpen()) edit("fitted", study);
}

const send = gate({
  next() {
    document.body.dataset.fit = stale ? "running" : "done";
    if (isTuneWaiting) tune();
    if (!stale) return null;
    stale = false;
    return { ...upload, page };
  },
  call({ file, opened, ...request }, signal) {
    const body = new Blob([JSON.stringify(request), "\n", file]);
    asking = new AbortController();
    const progress = ({ done, count }) => showInstead(`Looked at ${done} of ${count} loops…`, "help");
    return post("_fit", "application/octet-stream", body, AbortSignal.any([signal, asking.signal]), progress);
  },
  received(reply) {
    if (stale) return;
    study = studyIn(reply.panels?.["fit-result"]);
    for (const [id, children] of Object.entries(reply.panels ?? {})) keep(id, children);
    if (!reply.panels) showInstead(reply.notice, "message");
    notice();
  },
  failed(tries) {
    stale = true;
    noticeSilence(tries);
  },
});

export function refit() {
  stale = upload !== null;
  send();
}

function show(next) {
  upload = next;
  isTuneWaiting = false;
  asking.abort(); // which ends a large fit on the server
  keep("fit-controls", []);
  showInstead("Fitting…", "help");
  save(upload);
  refit();
}

export async function take(file, name, sample = "") {
  const limit = Number(document.querySelector(".page").dataset.fileLimit);
  if (file.size > limit) {
    return notice(`That file is over the limit of ${limit / 1e6} MB. Export a shorter stretch.`);
  }
  // The bytes are copied, since a file that is saved again can no longer be read.
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return notice("That file could not be read.");
  const options = sample ? { sample } : {};
  show({ file: new Blob([bytes]), opened: Date.now(), name, sample: Boolean(sample), options });
}

// After a reload, the file is fitted again once Fit data is on show.
async function restore() {
  const [kept] = await Promise.all([saved(), mounted]);
  if (!kept) return;
  const observer = new MutationObserver(look);
  function look() {
    if (!isOpen()) return;
    observer.disconnect();
    if (!upload) show(kept);
  }
  observer.observe(document.getElementById("main"), { childList: true, subtree: true });
  look();
}

// The guessed columns stay as they are shown when one of them is changed.
export function editFit(field, value) {
  if (!upload) return;
  if (field === "tune") return tune();
  isTuneWaiting = false;
  if (field === "loop") {
    asking.abort();
    showInstead("Fitting…", "help");
  } else if (/^(input|output)/.test(field)) {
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
  else upload.options[field] = value.slice(0, MAX_TYPED);
  save(upload);
  refit();
}

// A stray paste must not take the place of a record.
function takeText(text) {
  const hasTwoNumbers = (line) => /\d[^\d\s,;|]*[\s,;|]\D*\d/.test(line.slice(0, 500));
  const rows = text.split(/[\r\n]+/, 5000).filter(hasTwoNumbers);
  if (rows.length >= LEAST_ROWS) take(new Blob([text]), "Pasted data");
  else if (text.trim()) notice(`That paste was left out: a test needs ${LEAST_ROWS} rows of numbers, in two columns or more.`);
}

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
restore();
