// The theme and presentation mode. The theme follows the system until it is chosen here.
import { onActions } from "../controls/actions.js";
import { mounted } from "../requests/dash.js";
import { stored } from "./storage.js";

const KEY = "loopwright-dark";
const systemDark = matchMedia("(prefers-color-scheme: dark)");

export const preferences = { dark: stored(KEY) ?? systemDark.matches, presenting: false };
const listeners = [];

export const onPreference = (listener) => listeners.push(listener);

function show() {
  for (const [name, on] of Object.entries(preferences)) {
    document.documentElement.classList.toggle(name, on);
    document.querySelector(`[data-action=${name}]`)?.setAttribute("aria-pressed", on);
  }
}

function prefer(name, on) {
  if (preferences[name] === on) return;
  preferences[name] = on;
  show();
  listeners.forEach((listener) => listener());
}

show();
mounted.then(show);
onActions({
  dark() {
    stored(KEY, !preferences.dark);
    prefer("dark", !preferences.dark);
  },
  presenting: () => prefer("presenting", !preferences.presenting),
});
systemDark.addEventListener("change", () => prefer("dark", stored(KEY) ?? systemDark.matches));
document.addEventListener("keydown", ({ key }) => key === "Escape" && prefer("presenting", false));
