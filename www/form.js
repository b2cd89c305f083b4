// The form: what is shown, what fills it, and the messages at its fields.
import { writeAddress } from "./address.js";
import { all, bindOutput, byId, sendEvent, setText, setValue } from "./page.js";
import { markStaleness } from "./staleness.js";

const FOLDED = ["cv", "dropout", "delta1", "delta2"];
let answered; // the server's last answer to the form

function showWhatApplies() {
  for (const element of all("[data-when]")) {
    element.hidden = !element.dataset.is.split(" ").includes(byId(element.dataset.when).value);
  }
  for (const list of all("[role=tablist]")) {
    for (const tab of list.children) {
      const selected = tab.dataset.value === byId(list.dataset.control).value;
      tab.setAttribute("aria-selected", selected);
      tab.tabIndex = selected ? 0 : -1;
      if (selected) byId(tab.getAttribute("aria-controls")).ariaLabel = tab.textContent;
    }
  }
}

function fill(texts) {
  for (const [id, text] of Object.entries(texts)) {
    setValue(id, text);
    setValue(`${id}_choice`, text);
  }
}

export function openDesign({ texts, notices }) {
  fill(texts);
  if (FOLDED.some((id) => texts[id] !== "0")) byId("more").open = true;
  const items = notices.map((textContent) => Object.assign(document.createElement("li"), { textContent }));
  byId("link_notices").hidden = !notices.length;
  byId("link_notices").querySelector("ul").replaceChildren(...items);
}

function clearRange(span) {
  for (const end of all("input", span)) setValue(end.id, "");
}

function onEdit({ target: field, isTrusted }) {
  if (field.dataset.mirror) setValue(field.dataset.mirror, field.value);
  for (const mirror of all(`[data-mirror="${field.id}"]`)) {
    if (mirror.value !== field.value) mirror.value = field.value;
  }
  if (field.tagName === "SELECT" && field.closest("[data-span]")) clearRange(field.closest("[data-span]"));
  if (isTrusted && field.tagName === "INPUT") {
    setText(field.closest("fieldset")?.querySelector("[id$=_note]"), "");
  }
  if (answered) writeAddress(answered);
  showWhatApplies();
  markStaleness();
}

function showErrors(scope, errors) {
  for (const field of all(".field input[type=text]", scope)) {
    const text = errors[field.id] ?? "";
    setText(byId(`${field.id}_error`), text);
    field.setAttribute("aria-invalid", Boolean(text));
    if (text && FOLDED.includes(field.id)) byId("more").open = true;
  }
}

const states = {
  form_state({ errors, link, blocked, echo }) {
    showErrors(byId("design"), errors);
    showErrors(byId("target").parentElement.parentElement, errors);
    byId("results").classList.toggle("blocked", blocked);
    answered = { link, echo };
    writeAddress(answered);
  },
  grid_state({ errors }) {
    showErrors(byId("compare"), errors);
  },
  span_state({ options, chosen, errors, placeholders }) {
    for (const [id, value] of Object.entries(chosen)) {
      const select = byId(id);
      const before = select.value;
      if (select.dataset.options !== JSON.stringify(options)) {
        select.dataset.options = JSON.stringify(options);
        select.replaceChildren(...options.map(([name, label]) => new Option(label, name)));
        select.value = options.some(([name]) => name === before) ? before : value;
        if (select.value !== before) select.dispatchEvent(new Event("change", { bubbles: true }));
      }
      showErrors(select.closest("[data-span]"), errors);
    }
    for (const [id, text] of Object.entries(placeholders)) byId(id).placeholder = text;
  },
};

bindOutput(".state", (element, state) => {
  element.echo = state?.echo;
  if (state?.errors) states[element.id](state);
  for (const [id, text] of Object.entries(state?.lines ?? {})) setText(byId(id), text);
  markStaleness();
});

Shiny.addCustomMessageHandler("open", (design) => {
  const before = byId("tab").value;
  openDesign(design);
  if (design.texts.tab !== before) {
    byId("content").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
});
Shiny.addCustomMessageHandler("convert", ({ texts, q, note }) => {
  if (byId(`form${q}_choice`).value !== texts[`form${q}`]) return; // chosen again since
  fill(texts);
  setText(byId(`form${q}_note`), note);
});

document.addEventListener("input", onEdit);
document.addEventListener("change", onEdit);
addEventListener("popstate", () => sendEvent("open_link", location.search));
