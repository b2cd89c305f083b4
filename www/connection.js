// Holds the connection while the page is in use, and lets go of it when it is not: hosts meter the
// hours for which an app has visitors. Shiny sends every field again on each new connection.
//
// The body is "resting" from letting go until it is back, and "offline" while it is wanted but away.
import { all, byId, setText, toast } from "./page.js";

const KEPT = "Everything you type is kept, but the results are not current.";
const LOST = `The connection is lost. Reconnecting… ${KEPT}`;
const WAKING = `Waking the server after a pause… ${KEPT}`;
const SILENT = `The server is slow to answer. ${KEPT}`;
const SLOW = "Still connecting to the server… If this goes on, reload the page; your design is in its address.";
const USES = ["pointermove", "pointerdown", "keydown", "input", "change", "wheel", "click", "popstate"];
// Seconds without use. The second is short, so that a host's own idle timeout is not undone.
const LET_GO_AFTER = 600;
const STOP_RETRYING_AFTER = 120;

const { classList } = document.body;
const say = (text) => setText(byId("connection"), text);
const firstConnection = setTimeout(() => say(SLOW), 6000);
let socket;
let isRetrying = false;
let lastUse = Date.now();
const secondsUnused = () => (Date.now() - lastUse) / 1000;

// Loading the page wakes a host that has stopped the app. Posit's hosts name their worker process in
// the page's <base>, and it may be a new one.
async function findServer() {
  const page = await fetch(location.origin + location.pathname, { cache: "no-store", signal: AbortSignal.timeout(60_000) });
  const base = new DOMParser().parseFromString(await page.text(), "text/html").querySelector("base");
  if (base) document.querySelector("base")?.setAttribute("href", base.getAttribute("href"));
}

function goOffline(text) {
  classList.add("offline");
  say(text);
}

async function retry() {
  if (isRetrying) return;
  isRetrying = true;
  // The page may be back by then, while the loop below still sleeps.
  const waking = setTimeout(() => document.body.matches(".resting:not(.offline)") && goOffline(WAKING), 3000);
  for (let pause = 250; !socket && secondsUnused() < STOP_RETRYING_AFTER; pause *= 1.5) {
    if (!Shiny.shinyapp.isConnected()) await findServer().then(() => Shiny.shinyapp.reconnect(), () => {});
    await new Promise((resolve) => setTimeout(resolve, Math.min(pause, 5000)));
  }
  clearTimeout(waking);
  isRetrying = false;
}

// For when a proxy has sent a request to another process than the one that holds the connection.
export function reconnect() {
  socket?.close();
  return new Promise((resolve) => document.addEventListener("reconnected", resolve, { once: true }));
}

function onUse() {
  lastUse = Date.now();
  if (!socket && document.body.matches(".resting, .offline")) retry();
}
for (const use of USES) addEventListener(use, onUse, { capture: true, passive: true });

$(document).on("shiny:connected", (event) => {
  clearTimeout(firstConnection);
  socket = event.socket;
});

$(document).on("shiny:disconnected", () => {
  socket = undefined;
  for (const job of all(".job")) job.hidden = true;
  if (classList.contains("resting") || secondsUnused() >= STOP_RETRYING_AFTER) classList.add("resting");
  else goOffline(LOST);
  if (secondsUnused() < STOP_RETRYING_AFTER) setTimeout(retry); // once Shiny has dropped its socket
});

let secondsWaiting = 0;
setInterval(() => {
  if (document.querySelector(".job:not([hidden]), .shiny-file-input-progress.active, #toast button") && socket) onUse();
  if (socket && secondsUnused() >= LET_GO_AFTER) {
    classList.add("resting");
    socket.close();
  }
  // Bad Wi-Fi can swallow messages without closing the connection.
  const isWaiting = socket && document.body.matches(".stale:not(.offline)");
  secondsWaiting = isWaiting ? secondsWaiting + 1 : 0;
  if (secondsWaiting === 6) say(SILENT);
  if (secondsWaiting === 30) socket.close();
  if (!isWaiting && byId("connection").textContent === SILENT) say("");
}, 1000);

// The first new result, not the open socket, is the moment that the page is current again.
document.addEventListener("answered", ({ detail: outputs }) => {
  if (!outputs.form_state || !socket) return;
  secondsWaiting = 0;
  say("");
  if (!document.body.matches(".resting, .offline")) return;
  if (classList.contains("offline")) toast("Connected again.");
  classList.remove("offline", "resting");
  document.dispatchEvent(new Event("reconnected"));
});
