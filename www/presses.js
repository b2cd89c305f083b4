// A button that is replaced or moved between press and release gets no click, so redraws wait.

const ENDINGS = ["mouseup", "keyup", "dragend", "contextmenu", "blur"];
let release;
let press = Promise.resolve();

export const whenReleased = () => press;

function begin({ target }) {
  if (!release && target.closest?.("a, button, summary, .switch")) press = new Promise((end) => (release = end));
}

function finish() {
  if (release) setTimeout(release); // after the click, which follows in the same task
  release = undefined;
}

addEventListener("mousedown", (event) => event.button === 0 && begin(event));
addEventListener("keydown", (event) => event.key === " " && begin(event));
for (const ending of ENDINGS) addEventListener(ending, finish);
