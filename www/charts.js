// Draws figures with plotly.js, which is fetched only once there are numbers to draw.
import { whenReleased } from "./presses.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, displaylogo: false };
let loading;

function loadPlotly() {
  loading ??= new Promise((resolve) => {
    const attempt = () => {
      const script = document.createElement("script");
      script.src = document.body.dataset.plotly;
      script.onload = resolve;
      script.onerror = () => {
        script.remove();
        setTimeout(attempt, 3000);
      };
      document.head.append(script);
    };
    attempt();
  });
  return loading;
}

function render(chart) {
  if (!window.Plotly || !chart.clientWidth) return;
  const { data, layout } = structuredClone(chart.figure);
  if (chart.clientWidth < 400) {
    Object.assign(layout, layout.meta.narrow);
    for (const { font } of layout.annotations ?? []) font.size -= 1;
    for (const map of data.filter((trace) => trace.type === "heatmap" && trace.text)) {
      map.hovertext = map.text;
      map.text = map.text.map((row) => row.map((text) => text.replace("%", "")));
      map.textfont.size = 9;
    }
  }
  chart.style.height = `${layout.height}px`;
  Plotly.react(chart, data, { ...layout, width: chart.clientWidth }, CONFIG);
}

const resizing = new ResizeObserver((entries) => {
  for (const { target: chart } of entries) {
    if (chart.layout?.width !== chart.clientWidth) requestAnimationFrame(() => render(chart));
  }
});

export async function draw(chart, figure) {
  chart.figure = figure;
  chart.ariaLabel = `Chart: ${figure.layout.meta.title}`;
  if (!window.Plotly) await loadPlotly().then(whenReleased);
  if (!chart.isConnected) return;
  chart.classList.add("drawn");
  render(chart);
  resizing.observe(chart);
}

export function discard(chart) {
  resizing.unobserve(chart);
  window.Plotly?.purge(chart);
}

export async function saveImage(chart, format) {
  await loadPlotly();
  const { data, layout } = structuredClone(chart.figure);
  const text = layout.meta.title.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  layout.title = { text, font: { size: 14 }, y: 1, yanchor: "top", pad: { t: 14 } };
  layout.margin.t += 40;
  const size = { width: 900, height: layout.height + 60, scale: format === "png" ? 2 : 1 };
  const filename = `crt2power-${chart.dataset.name}`;
  await Plotly.downloadImage({ data, layout, config: CONFIG }, { format, filename, ...size });
}

// Paper is narrower than most screens, and nothing is resized while printing.
addEventListener("beforeprint", () => {
  for (const chart of document.querySelectorAll(".chart.drawn")) {
    if (chart.layout?.width > 680) Plotly.relayout(chart, { width: 680 });
  }
});
addEventListener("afterprint", () => document.querySelectorAll(".chart.drawn").forEach(render));
