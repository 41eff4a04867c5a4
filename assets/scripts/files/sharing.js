// The address, opening a study, and the buttons that need nothing from the server.
import { chooseFile, onActions } from "../controls/actions.js";
import { notice } from "../screen/notice.js";
import { edit, settled, travel } from "../state/page.js";
import { pending } from "../state/pending.js";
import { take } from "./upload.js";

const MAX_STUDY_BYTES = 256000;

async function open(file) {
  const isStudy = /\.json$/i.test(file.name) || /^[^\w{]*\{/.test(await file.slice(0, 200).text());
  if (!isStudy) {
    edit("view.tab", "fit");
    return take(file, file.name.slice(-200));
  }
  if (file.size > MAX_STUDY_BYTES) {
    return notice("That file is over the limit of 256 kB for a study.");
  }
  const reader = new FileReader();
  reader.onload = () => edit("file", reader.result.split("base64,")[1] ?? "");
  reader.onerror = () => notice("That file could not be read.");
  reader.readAsDataURL(file);
}

// In another site's frame the clipboard is blocked, and the address bar is that site's.
function showLink() {
  if (document.querySelector(".link-box")) return;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const dialog = make("dialog", { className: "link-box", ariaLabel: "Share", onclose: () => dialog.remove() });
  const label = make("label", { textContent: "Copy this link. It holds the whole study." });
  const box = label.appendChild(make("input", { readOnly: true, value: location.href }));
  dialog.append(label, make("button", { textContent: "Close", onclick: () => dialog.close() }));
  document.body.appendChild(dialog).showModal();
  box.select();
}

onActions({
  undo: () => travel(-1),
  redo: () => travel(1),
  skip: () => document.getElementById("main").focus(),
  more(button) {
    button.ariaExpanded = button.ariaExpanded !== "true";
  },
  async share() {
    await settled();
    try {
      await navigator.clipboard.writeText(location.href);
      notice("Link copied. It holds the whole study.");
    } catch {
      showLink();
    }
  },
  open: () => chooseFile(open),
});

document.addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  if ((key !== "z" && key !== "y") || pending.typedIn) return;
  event.preventDefault();
  travel(key === "y" || event.shiftKey ? 1 : -1);
});
window.addEventListener("hashchange", () => edit("link", location.hash));
