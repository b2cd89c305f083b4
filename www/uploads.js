// Stops a file that is too large before it is sent, and sends a file again after a reconnection.
import { byId, setText, setValue } from "./page.js";

const upload = byId("upload");
let chosen;

// In the capturing phase, to come before Shiny.
document.addEventListener(
  "change",
  (event) => {
    if (event.target === byId("file_rows")) setValue("file_page", "1");
    if (event.target !== upload || !upload.files.length) return;
    const [file] = upload.files;
    const tooLarge = file.size > Number(upload.dataset.limit);
    setText(byId("upload_error"), tooLarge ? `${file.name}: ${upload.dataset.tooLarge}` : "");
    chosen = tooLarge ? undefined : file;
    setValue("file_page", "1");
    byId("file_results").classList.add("superseded");
    if (tooLarge || document.body.classList.contains("offline")) {
      event.stopPropagation();
      upload.value = "";
    }
  },
  true,
);

$(byId("file_summary")).on("shiny:value", () => byId("file_results").classList.remove("superseded"));

document.addEventListener("click", ({ target }) => {
  if (target.dataset?.event === "file_cancel") chosen = undefined;
});

document.addEventListener("reconnected", () => {
  if (!chosen) return;
  const transfer = new DataTransfer();
  transfer.items.add(chosen);
  upload.files = transfer.files;
  upload.dispatchEvent(new Event("change", { bubbles: true }));
});
