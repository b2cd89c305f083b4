// Fetches a download itself, so that a refusal is a message and never a saved error page.
import { reconnect } from "./connection.js";
import { all, toast } from "./page.js";
import { whenCurrent } from "./staleness.js";

const FAILED = "The download failed. Please try again.";
const fileOf = (link) => link.pathname.split("/").at(-1);

// Each connection has addresses of its own, so the link that was clicked may have been replaced.
// After a new connection its successor comes once the results are computed again.
async function fetchCurrent(link, signal) {
  const isCurrent = (other) => fileOf(other) === fileOf(link) && other.href.includes(Shiny.shinyapp.config.sessionId);
  const deadline = Date.now() + 120_000;
  let current;
  while (!(current = [link, ...all("[data-action=download]")].find(isCurrent))) {
    signal.throwIfAborted();
    if (Date.now() > deadline) throw new Error(FAILED);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  await whenCurrent(current.closest(".panel"));
  return fetch(current.href, { signal });
}

async function save(response) {
  const name = response.headers.get("content-disposition").match(/filename="(.+)"/)[1];
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function download(link) {
  const request = new AbortController();
  const showProgress = () => toast("Preparing the download…", { cancel: () => request.abort() });
  const slow = setTimeout(showProgress, 400);
  let outcome = "";
  try {
    let response = await fetchCurrent(link, request.signal);
    if (response.status === 404) {
      await reconnect().then(showProgress);
      response = await fetchCurrent(link, request.signal);
    }
    const isOurs = response.status !== 404 && response.headers.get("content-type")?.startsWith("text/plain");
    if (response.ok) await save(response);
    else outcome = isOurs ? await response.text() : FAILED;
  } catch {
    if (!request.signal.aborted) outcome = "The download was interrupted. Please try again.";
  }
  clearTimeout(slow);
  toast(outcome, { seconds: 10 });
}
