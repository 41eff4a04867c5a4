// Keep the file of Fit data through a reload. The tab's own storage is too small for the file, so it
// holds the rest, with the time under which IndexedDB holds the file.
import { stored } from "../state/storage.js";

const NAME = "loopwright-recording";
const KEPT_MS = 24 * 3600 * 1000;

const inTab = (value) => stored(NAME, value, "sessionStorage");
const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = reject;
  });

// Return the result of `use(files)`, or nothing in a browser that denies storage.
async function withFiles(use) {
  try {
    const opening = indexedDB.open(NAME);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    const database = await result(opening);
    const files = database.transaction("files", "readwrite").objectStore("files");
    files.delete(IDBKeyRange.upperBound(Date.now() - KEPT_MS));
    const request = use(files);
    database.close();
    return await result(request);
  } catch {
    return null;
  }
}

export function save({ file, ...rest }) {
  const before = inTab()?.opened ?? 0;
  if (inTab(rest)?.opened === rest.opened && before !== rest.opened) {
    withFiles((files) => (files.delete(before), files.put(file, rest.opened)));
  }
}

export async function saved() {
  const rest = inTab();
  const file = await withFiles((files) => files.get(rest?.opened ?? 0));
  return file ? { ...rest, file } : null;
}
