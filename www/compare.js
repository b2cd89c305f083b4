// The Compare tab's lists are folded under its results.
import { byId } from "./page.js";

document.addEventListener("answered", ({ detail: outputs }) => {
  if (outputs.grid_state?.lists_need_attention) byId("grid").open = true;
});

byId("grid_run_button").addEventListener("click", () => {
  if (byId("grid").querySelector("[aria-invalid=true]")) return;
  byId("finding").focus({ preventScroll: true });
  scrollTo(0, 0);
});
