// Says when the server is out of reach. Shiny retries, and sends every field again when it is back.
import { all, byId, setText, toast } from "./page.js";

const LOST = "The connection is lost. Reconnecting… Everything you type is kept, but the results are not current.";
const SLOW = "Still connecting to the server… If this goes on, reload the page; your design is in its address.";
const firstConnection = setTimeout(() => setText(byId("connection"), SLOW), 6000);

$(document).on("shiny:disconnected", () => {
  document.body.classList.add("offline");
  setText(byId("connection"), LOST);
  for (const job of all(".job")) job.hidden = true;
});

$(document).on("shiny:connected", () => clearTimeout(firstConnection));

// The first new result, not the open socket, is the moment that the page is current again.
$(document).on("shiny:value", ({ name }) => {
  if (name !== "form_state") return;
  setText(byId("connection"), "");
  if (!document.body.classList.contains("offline")) return;
  document.body.classList.remove("offline");
  toast("Connected again.");
  document.dispatchEvent(new Event("reconnected"));
});
