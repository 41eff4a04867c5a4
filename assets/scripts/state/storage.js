// Read or write what this browser remembers. A page in a course site's frame may be denied its storage.
export function stored(key, value, storage = "localStorage") {
  try {
    if (value !== undefined) window[storage].setItem(key, JSON.stringify(value));
    return JSON.parse(window[storage].getItem(key));
  } catch {
    return null;
  }
}
