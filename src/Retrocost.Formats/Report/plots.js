// Draws the small charts that Plots.cs describes.
const GREY = "#8c959f";
const PALE = "#a9cdee";
const INK = "#1b1f24";
const STYLES = {
  old: { color: GREY, dash: "dot", pattern: "/", symbol: "circle-open" },
  new: { color: BLUE, dash: "solid", pattern: "", symbol: "circle" },
  rise: { color: ORANGE, dash: "solid", pattern: "", symbol: "triangle-up" },
  fall: { color: BLUE, dash: "solid", pattern: "", symbol: "triangle-down" },
  limit: { color: ORANGE, dash: "dash", pattern: "", symbol: "line-ew-open" },
};

const legendAbove = { orientation: "h", y: 1, yanchor: "bottom" };
const titledAxis = title => ({ title: { text: brief(title, 60) }, automargin: true, exponentformat: "e" });

function bar(series, labels) {
  const { color, pattern } = STYLES[series.style];
  return {
    type: "bar",
    name: plain(series.name),
    marker: { color, pattern: { shape: pattern, fillmode: "overlay", fgcolor: "#fff" } },
    hovertext: labels.map((label, k) => `${plain(label)}: ${series.values[k]}`),
    hoverinfo: "text+name",
  };
}

// A mark on an axis is a line from the bottom of the chart to its top.
function uprightMarks(marks) {
  return marks.map(({ name, style, values: [x] }) => ({
    type: "line",
    yref: "paper",
    x0: x,
    x1: x,
    y0: 0,
    y1: 1,
    line: { color: style === "old" ? INK : ORANGE, dash: STYLES[style].dash, width: 2 },
    name: plain(name),
    showlegend: true,
  }));
}

function pointMark({ name, style, values: [x, y] }) {
  const marker = { symbol: STYLES[style].symbol, color: style === "old" ? INK : ORANGE, size: 12, line: { width: 2 } };
  return { x: [x], y: [y], name: plain(name), mode: "markers", marker, cliponaxis: false };
}

const PLOTS = {
  bars: ({ titles, labels, series }) => [
    series.map(one => ({ ...bar(one, labels), x: upTo(labels.length), y: one.values })),
    {
      xaxis: labelledAxis(plain(titles[0]), labels, 12),
      yaxis: titledAxis(titles[1]),
      barmode: series[0].style === "rise" ? "relative" : "group",
    },
  ],

  rows: ({ titles, labels, series }) => [
    series.map(one => ({ ...bar(one, labels), orientation: "h", y: upTo(labels.length), x: one.values })),
    { xaxis: titledAxis(titles[1]), yaxis: rowAxis(labels), height: 120 + 32 * labels.length },
  ],

  curve: ({ titles, labels, series }) => [
    series.map(({ name, style, values }) => ({
      x: upTo(labels.length),
      y: values,
      name: plain(name),
      mode: style === "new" && labels.length <= 60 ? "lines+markers" : "lines",
      line: { color: STYLES[style].color, dash: STYLES[style].dash },
      text: labels.map(plain),
      hovertemplate: "%{text}: %{y}",
    })),
    { xaxis: labelledAxis(plain(titles[0]), labels), yaxis: titledAxis(titles[1]) },
  ],

  line: ({ titles, axes: [{ values: x }], series, marks }) => [
    [
      ...series.map(({ name, style, values }) => ({
        x,
        y: values,
        name: plain(name),
        mode: "lines",
        line: { color: STYLES[style].color, dash: STYLES[style].dash },
      })),
      ...marks.map(pointMark),
    ],
    { xaxis: titledAxis(titles[0]), yaxis: { ...titledAxis(titles[1]), rangemode: "tozero" } },
  ],

  surface: ({ titles, axes: [{ values: x }, { values: y }], series: [{ name, values }], marks }) => [
    [
      {
        type: "contour",
        x,
        y,
        z: upTo(y.length).map(row => upTo(x.length).map(column => values[column * y.length + row])),
        name: plain(name),
        colorscale: [[0, "#ffffff"], [1, "#5ba3d9"]],
        contours: { showlabels: true, labelfont: { color: INK } },
        line: { color: GREY },
        showscale: false,
      },
      ...marks.map(pointMark),
    ],
    { xaxis: titledAxis(titles[0]), yaxis: titledAxis(titles[1]), height: 420 },
  ],

  spread: ({ titles, series: [{ name, values }], marks }) => [
    [{ type: "histogram", x: values, name: plain(name), marker: { color: PALE, line: { color: BLUE, width: 1 } } }],
    { xaxis: titledAxis(titles[0]), yaxis: titledAxis(titles[1]), shapes: uprightMarks(marks), height: 240 },
  ],
};

async function drawPlots(plots) {
  for (const [k, plot] of plots.entries()) {
    const [traces, layout] = PLOTS[plot.kind](plot);
    await draw(`plot-${k}`, traces, { showlegend: true, legend: legendAbove, ...layout });
  }
}
