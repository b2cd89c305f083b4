// Whether the results on screen belong to what is typed. Each `.state` output echoes the texts that
// the server last answered, and speaks for the results inside its parent.
import { all, byId } from "./page.js";

export const unanswered = (echo) => Object.keys(echo).filter((id) => byId(id) && byId(id).value !== echo[id]);

function isStale(state) {
  // The form holds the choice of tab, so it counts on every tab.
  if (state.id !== "form_state" && state.closest("[hidden]")) return false;
  return !state.echo || unanswered(state.echo).length > 0;
}

export function markStaleness() {
  const isConverting = all("[id$=_choice]").some(({ id, value }) => byId(id.slice(0, -"_choice".length)).value !== value);
  for (const state of all(".state")) {
    state.parentElement.classList.toggle("outdated", isConverting || isStale(state));
  }
  document.body.classList.toggle("stale", all(".outdated").length > 0);
}

// Resolves once every field is answered, and the panel, if one is given, has its answer too.
export async function whenCurrent(panel) {
  const isWaiting = () => document.body.matches(".stale, .resting") || panel?.matches("[aria-busy=true]");
  while (isWaiting()) await new Promise((resolve) => setTimeout(resolve, 20));
}
