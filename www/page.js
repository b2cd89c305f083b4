// Small helpers that the other scripts share.
import { whenReleased } from "./presses.js";

export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Setting the same text again would make a screen reader repeat it.
export function setText(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

export function setValue(id, value) {
  const control = byId(id);
  if (!control || control.value === value) return;
  control.value = value;
  control.dispatchEvent(new Event("change", { bubbles: true }));
}

export async function sendEvent(name, text = "") {
  while (document.body.matches(".resting")) await new Promise((resolve) => setTimeout(resolve, 20));
  Shiny.setInputValue(name, `${Math.random()}:${text}`, { priority: "event" });
}

export function bindOutput(selector, render) {
  const binding = new Shiny.OutputBinding();
  binding.find = (scope) => $(scope).find(selector);
  binding.renderValue = async (element, value) => {
    await whenReleased(); // Shiny holds its later messages meanwhile, so their order is kept
    render(element, value);
  };
  binding.renderError = (element) => render(element, null);
  binding.showProgress = () => {};
  Shiny.outputBindings.register(binding, selector);
}

let toastTimer;
export function toast(text, { seconds = 4, cancel } = {}) {
  clearTimeout(toastTimer);
  byId("toast").replaceChildren(...(text ? [text] : []));
  if (cancel) {
    const button = document.createElement("button");
    Object.assign(button, { textContent: "Cancel", onclick: cancel });
    byId("toast").append(button);
  } else if (text) {
    toastTimer = setTimeout(() => toast(""), seconds * 1000);
  }
}
