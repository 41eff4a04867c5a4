// Ask for a file, and hand it to dcc.Download. Plots are drawn here, where Plotly is.
import { setProps, throughDash } from "../requests/dash.js";
import { gate } from "../requests/gate.js";
import { notice, noticeSilence } from "../screen/notice.js";
import { page, settled } from "../state/page.js";
import { paint } from "../screen/readouts.js";

const ASSETS = new URL("../..", import.meta.url).href;
const wanted = []; // the requests not yet answered

function picture({ data, layout }, options) {
  return window.Plotly.toImage({ data, layout }, { width: layout.width, height: layout.height, ...options });
}

function ownStyles() {
  const sheets = [...document.styleSheets].filter((sheet) => sheet.href?.startsWith(ASSETS));
  return sheets.flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText)).join("\n");
}

// The report is built as nodes and only then written out, so a name can never become markup.
async function report({ title, tree, figures, link }) {
  const sheet = document.implementation.createHTMLDocument(title);
  const add = (name) => sheet.head.appendChild(sheet.createElement(name));
  sheet.documentElement.lang = "en";
  sheet.head.prepend(add("meta"));
  sheet.head.firstChild.setAttribute("charset", "utf-8");
  Object.assign(add("meta"), { name: "viewport", content: "width=device-width, initial-scale=1" });
  add("style").textContent = ownStyles();
  paint(sheet.body, tree);
  for (const [name, figure] of Object.entries(figures)) {
    sheet.getElementById(`picture-${name}`).src = await picture(figure, { format: "svg" });
  }
  sheet.getElementById("date").textContent = new Date().toLocaleDateString(undefined, { dateStyle: "long" });
  const address = new URL(`#${link}`, location.href).href;
  sheet.getElementById("link").href = sheet.getElementById("address").textContent = address;
  return `<!DOCTYPE html>\n${sheet.documentElement.outerHTML}`;
}

async function save({ name, type, text, figure, format, report: parts }) {
  const base64 = format === "png";
  let content = text;
  if (figure) content = await picture(figure, { format, scale: base64 ? 2 : 1, imageDataOnly: true });
  if (parts) content = await report(parts);
  setProps("download", { data: { filename: name, type, content, base64 } });
}

const send = gate({
  next: () => wanted[0],
  call: throughDash("download"),
  received(reply) {
    wanted.shift();
    notice(reply.notice);
    if (reply.download) save(reply.download);
  },
  failed: noticeSilence,
});

// The file holds every edit that was made before it was asked for.
export async function download(kind) {
  await settled();
  wanted.push({ page, kind });
  send();
}
