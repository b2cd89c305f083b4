// Says when the server is out of reach. Shiny retries, and sends every field again when it is back.
import { all, byId, setText, toast } from "./page.js";

const LOST = "The connection is lost. Reconnecting… Everything you type is kept, but the results are not current.";
const SLOW = "Still connecting to the server… If this goes on, reload the page; your design is in its address.";
const SILENT = "The server is slow to answer. Everything you type is kept, but the results are not current.";
const firstConnection = setTimeout(() => setText(byId("connection"), SLOW), 6000);

$(document).on("shiny:disconnected", () => {
  document.body.classList.add("offline");
  setText(byId("connection"), LOST);
  for (const job of all(".job")) job.hidden = true;
});

let socket;
$(document).on("shiny:connected", (event) => {
  clearTimeout(firstConnection);
  socket = event.socket;
});

// Bad Wi-Fi can swallow messages without closing the connection.
let secondsWaiting = 0;
setInterval(() => {
  const isWaiting = socket && document.body.matches(".stale:not(.offline)");
  secondsWaiting = isWaiting ? secondsWaiting + 1 : 0;
  if (secondsWaiting === 6) setText(byId("connection"), SILENT);
  if (secondsWaiting === 30) socket.close();
  if (!isWaiting && byId("connection").textContent === SILENT) setText(byId("connection"), "");
}, 1000);

// The first new result, not the open socket, is the moment that the page is current again.
$(document).on("shiny:value", ({ name }) => {
  if (name !== "form_state") return;
  secondsWaiting = 0;
  setText(byId("connection"), "");
  if (!document.body.classList.contains("offline")) return;
  document.body.classList.remove("offline");
  toast("Connected again.");
  document.dispatchEvent(new Event("reconnected"));
});
