// Keeps the design in the address bar: the server's tidy link, with whatever was typed since.
import { withKept } from "./kept.js";
import { byId } from "../page.js";
import { unanswered } from "../staleness.js";

// Not a relative address, which would take in the worker's name from the <base> of Posit's hosts.
export const addressOf = (search) => location.origin + location.pathname + search;

// The same for a link to a design, before it can be copied or opened in a new tab.
for (const approach of ["pointerover", "focusin"]) {
  document.addEventListener(approach, ({ target }) => {
    const link = target.closest?.("a[data-design]");
    if (link) link.href = addressOf(link.search);
  });
}

export function writeAddress({ link, echo }) {
  const query = new URLSearchParams(link);
  let edited = unanswered(echo);
  // A choice that rewrites other fields decides which keys the link has, so that waits for the server.
  if (edited.some((id) => byId(`${id}_choice`))) edited = edited.filter((id) => id === "tab" || id === "view");
  // The link's margin has a sign, and the form's has a direction instead.
  for (const margin of [1, 2].map((q) => [`delta${q}`, `margin${q}_as`, `better${q}`])) {
    if (margin.some((id) => edited.includes(id))) edited.push(...margin);
  }
  for (const id of edited) query.set(id, byId(id).value);
  const search = withKept(`?${edited.length ? query : link}`);
  if (search === location.search) return;
  try {
    history.replaceState(history.state, "", addressOf(search));
  } catch {
    // Safari limits how often this may be called; the next change catches up.
  }
}
