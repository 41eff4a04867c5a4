// The one script that Dash loads. Each of these listens for its own part of what the user does.
import "./edits.js";
import "./pointing.js";
import "./sharing.js";
import { edit } from "./page.js";
import { onPreference } from "./preferences.js";
import { refit } from "./upload.js";

onPreference(() => {
  edit("show", "");
  refit();
});
// The address holds a lesson, and its entry in the history holds the study that was set aside.
const own = history.state;
edit(location.hash ? "link" : "show", location.hash);
if (own) edit("own", JSON.stringify(own));
