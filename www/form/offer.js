// Going to another tab offers the answer just found as its input.
import { byId, setText, setValue } from "../page.js";

let finding; // this tab's answer: { name, value, text }
let held; // that of the tab before

export function noteFinding(found) {
  finding = found?.name === byId("tab").value ? found : undefined;
  offered();
}

function offered() {
  const tab = byId("tab").value;
  const applies = held && held.name !== tab && byId(held.name).value.replaceAll(",", "") !== held.value;
  byId("offer").hidden = !applies;
  if (applies) setText(byId("offer").firstElementChild, `You found ${held.text}.`);
}

export function acceptOffer() {
  setValue(held.name, held.value);
  byId("results").focus({ preventScroll: true });
}

document.addEventListener("change", ({ target, isTrusted }) => {
  if (target.id === "tab") {
    held = finding ?? held;
    finding = undefined;
  } else if (!isTrusted && target.closest("#design")) {
    held = finding = undefined; // it was the answer for another design
  }
  offered();
});
byId("design").addEventListener("input", () => {
  held = finding = undefined;
  offered();
});
