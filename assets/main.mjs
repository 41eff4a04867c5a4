// The one script that Dash loads. Each of these listens for its own part of what the user does.
import "./scripts/controls/edits.js";
import "./scripts/overlay/pointing.js";
import "./scripts/files/sharing.js";
import { edit } from "./scripts/state/page.js";
import { onPreference } from "./scripts/state/preferences.js";
import { refit } from "./scripts/files/upload.js";

onPreference(() => {
  edit("show", "");
  refit();
});
// The address holds a lesson, and its entry in the history holds the study that was set aside.
const own = history.state;
edit(location.hash ? "link" : "show", location.hash);
if (own) edit("own", JSON.stringify(own));
