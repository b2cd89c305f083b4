// Keeps the design in the address bar: the server's tidy link, with whatever was typed since.
import { byId } from "./page.js";
import { unanswered } from "./staleness.js";

export function writeAddress({ link, echo }) {
  const query = new URLSearchParams(link);
  // An outcome's form decides which keys the link has, so that waits for the server.
  const edited = unanswered(echo).filter((id) => query.has(id) && !id.startsWith("form"));
  for (const id of edited) query.set(id, byId(id).value);
  const search = `?${edited.length ? query : link}`;
  if (search === location.search) return;
  try {
    history.replaceState(null, "", search);
  } catch {
    // Safari limits how often this may be called; the next change catches up.
  }
}
