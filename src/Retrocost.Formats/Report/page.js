"use strict";
// What the script of every report starts from: its data, and charts in the page's style.

// These differ for all common kinds of colour blindness; dashes and markers tell lines apart in print.
const BLUE = "#0b5cad";
const ORANGE = "#d55e00";
const PALETTE = [BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "cross", "x"];

const narrow = innerWidth < 600;
const byId = id => document.getElementById(id);
const signed = value => (value > 0 ? "+" : "") + value;
const upTo = count => Array.from({ length: count }, (_, k) => k);

// Plotly reads tags and entities in its labels.
const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

// Long names often differ only at their ends, so the middle is left out.
function brief(text, most = narrow ? 22 : 44) {
  if (text.length <= most) return plain(text);
  const head = Math.floor(most / 3);
  return plain(`${text.slice(0, head)}…${text.slice(head + 1 - most)}`);
}

function readData() {
  const letters = atob(byId("data").textContent);
  const packed = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) packed[at] = letters.charCodeAt(at);
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// The charting library takes longer to start than all the rest, so the page is shown first.
async function startCharts() {
  if (!byId("charting")) return;
  await new Promise(resolve => setTimeout(resolve, 50));
  document.head.append(Object.assign(document.createElement("script"), { textContent: byId("charting").textContent }));
}

function draw(id, traces, layout) {
  const common = {
    font: { family: "system-ui, sans-serif", size: 12 },
    margin: { t: 28, r: 12, b: 44, l: 50 },
    height: 340,
    legend: { orientation: "h", y: -0.22, yanchor: "top" },
  };

  // When the window is resized, a chart takes the height of its place.
  byId(id).style.height = `${layout.height ?? common.height}px`;
  return Plotly.react(byId(id), traces, { ...common, ...layout }, { displayModeBar: false, responsive: true });
}

// An axis on which the k-th label stands at k.
function labelledAxis(title, labels, mostTicks = narrow ? 4 : 12) {
  const step = Math.ceil(labels.length / mostTicks);
  const ticks = upTo(Math.ceil(labels.length / step)).map(k => k * step);
  return {
    title: { text: title, standoff: 6 },
    tickvals: ticks,
    ticktext: ticks.map(k => brief(labels[k], 18)),
    range: [-0.5, labels.length - 0.5],
    zeroline: false,
    showgrid: false,
    automargin: true,
  };
}

// An axis with a row for each label, from the top down.
function rowAxis(labels) {
  const twoLines = label => label.split(/ in (?:state )?(.*)/s, 2).map(line => brief(line)).join("<br>");
  const ticktext = labels.map(label => (brief(label) === plain(label) ? plain(label) : twoLines(label)));
  const ticks = { ticks: "outside", ticklen: 3, tickfont: { size: narrow ? 10 : 12 } };
  const range = [labels.length - 0.5, -0.5];
  return { tickvals: upTo(labels.length), ticktext, range, ...ticks, automargin: true, zeroline: false };
}

const markReady = () => (document.body.dataset.ready = "true");
