// "Estimate from pilot data": first the half that asks for a file, then the half with its results.
import { all, byId, sendEvent, setText, setValue } from "../page.js";
import { markStaleness } from "../staleness.js";
import { forget } from "../uploads.js";

const fold = byId("pilot");
const upload = byId("pilot_upload");
const lists = all("select", fold);
let isSample = false;
let isRemoving = false; // answers that are on their way must not bring the file back
let listed = "";

function showResults(hasFile) {
  const [from, to] = hasFile ? ["pilot_start", "pilot_results"] : ["pilot_results", "pilot_start"];
  const hadFocus = byId(from).contains(document.activeElement);
  byId(from).hidden = true;
  byId(to).hidden = false;
  if (hadFocus) (hasFile ? byId("pilot_file") : upload).focus();
  markStaleness();
}

function list(options, chosen) {
  if (listed === JSON.stringify(options)) return;
  listed = JSON.stringify(options);
  for (const select of lists) {
    const none = select.id.endsWith("arm") ? "None" : "Choose…";
    select.replaceChildren(...options.map(([value, column]) => new Option(column || none, value)));
    select.value = chosen[select.id];
    select.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

// The server sets this part up only for those who open it.
fold.addEventListener("toggle", () => setValue("pilot_opened", "yes"));

upload.addEventListener("change", () => (isSample = false));

fold.addEventListener("click", ({ target }) => {
  const { event } = target.dataset;
  if (!event) return;
  forget(upload);
  setText(byId("pilot_upload_error"), "");
  isSample = event === "pilot_try";
  if (event === "pilot_remove") {
    isRemoving = true;
    list([], {});
    showResults(false);
  }
});

document.addEventListener("answered", ({ detail: { pilot_state: state } }) => {
  if (!state || (isRemoving && state.options)) return;
  isRemoving = false;
  if (state.options) list(state.options, state.chosen);
  showResults(Boolean(state.options));
});

document.addEventListener("reconnected", () => isSample && sendEvent("pilot_try"));
