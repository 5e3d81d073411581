"use strict";
(async () => {
  // Blue and orange differ for all common kinds of colour blindness; dashes and markers tell lines apart in print.
  const BLUE = "#0b5cad", ORANGE = "#d55e00", PALETTE = [BLUE, ORANGE, "#009e73"];
  const MAP_ROWS = 30, MAP_COLUMNS = 400, PAGE = 25;

  const byId = id => document.getElementById(id);
  const letters = atob(byId("data").textContent), packed = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) packed[at] = letters.charCodeAt(at);
  const data = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const count = data.period.length, periods = data.lead + data.cycle, narrow = innerWidth < 600;
  const repeats = period => data.cycle > 0 && period >= data.lead;
  const signed = value => (value > 0 ? "+" : "") + value;

  // Plotly reads tags and entities in its labels.
  const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const brief = (text, most = narrow ? 18 : 36) => plain(text.length > most ? text.slice(0, most - 1) + "…" : text);

  function draw(id, traces, layout) {
    const common = { font: { family: "system-ui, sans-serif", size: 12 }, margin: { t: 28, r: 12, b: 44, l: 50 }, height: 340, legend: { orientation: "h", y: -0.22, yanchor: "top" } };
    return Plotly.react(byId(id), traces, { ...common, ...layout }, { displayModeBar: false, responsive: true });
  }

  function periodAxis(shown) {
    const step = Math.ceil(shown / (narrow ? 4 : 10));
    const ticks = Array.from({ length: Math.ceil(shown / step) }, (_, k) => k * step);
    return { title: { text: "period", standoff: 6 }, tickvals: ticks, ticktext: ticks.map(period => data.labels[period]), range: [-0.5, shown - 0.5], zeroline: false, showgrid: false, automargin: true };
  }

  function cycleMark(shown) {
    return data.cycle === 0 ? {} : {
      shapes: [{ type: "rect", xref: "x", yref: "paper", x0: data.lead - 0.5, x1: shown - 0.5, y0: 0, y1: 1, line: { color: "#1b1f24", width: 1.5, dash: "dash" } }],
      annotations: [{ xref: "x", yref: "paper", x: shown - 0.5, y: 1, xanchor: "right", yanchor: "bottom", showarrow: false, text: "dashed: repeats for ever" }],
    };
  }

  function drawMap() {
    const rows = Math.min(MAP_ROWS, data.decisions.length), bin = Math.ceil(periods / MAP_COLUMNS), columns = Math.ceil(periods / bin);
    const z = Array.from({ length: rows }, () => Array(columns).fill(0));
    let largest = 0;
    for (let k = 0; k < count; k++) {
      const row = z[data.decision[k]], column = Math.floor(data.period[k] / bin);
      if (row && Math.abs(data.change[k]) > Math.abs(row[column])) {
        row[column] = data.change[k];
        largest = Math.max(largest, Math.abs(data.change[k]));
      }
    }

    byId("map-note").textContent = `Orange is a higher ${data.noun}, and blue a lower one.`
      + (rows < data.decisions.length ? ` These are the ${rows} most changed of ${data.decisions.length} decisions.` : "")
      + (bin > 1 ? ` Each cell shows the largest change in ${bin} periods.` : "");
    const x = z[0].map((_, column) => column * bin + (bin - 1) / 2), y = z.map((_, row) => row);
    const numbered = columns <= (narrow ? 4 : 14);
    return draw("map-chart", [{
      type: "heatmap", x, y, z, zmin: -largest, zmax: largest, xgap: columns < 60 ? 1 : 0, ygap: 1,
      colorscale: [[0, "#08407a"], [0.25, "#5ba3d9"], [0.5, "#f7f7f7"], [0.75, "#fdb863"], [1, "#c25100"]],
      colorbar: { thickness: 10, outlinewidth: 0 },
      ...numbered && { text: z.map(row => row.map(value => value ? signed(Number(value.toPrecision(3))) : "")), texttemplate: "%{text}" },
      hovertext: z.map((row, decision) => row.map((value, column) => `${brief(data.decisions[decision], 80)}${data.hasPeriods ? ", " + data.labels[column * bin] : ""}: ${signed(value)}`)), hoverinfo: "text",
    }], {
      height: 110 + 26 * Math.max(rows, 2),
      xaxis: data.hasPeriods ? periodAxis(periods) : { visible: false },
      yaxis: { tickvals: y, ticktext: y.map(row => brief(data.decisions[row])), autorange: "reversed", automargin: true, zeroline: false, showgrid: false },
      ...cycleMark(periods),
    });
  }

  function drawSeries(decisions) {
    // The cycle is drawn on a little, so that it is seen to repeat.
    const shown = data.cycle > 0 ? data.labels.length : periods;
    const x = Array.from({ length: shown }, (_, period) => period);
    const along = values => x.map(period => values[period < periods ? period : data.lead + (period - data.lead) % data.cycle]);
    const traces = decisions.flatMap((decision, k) => {
      const old = data.oldCosts[decision], changed = old.slice();
      for (let at = 0; at < count; at++) {
        if (data.decision[at] === decision) changed[data.period[at]] = data.new[at];
      }

      const trace = (values, word, dash, symbol) => ({
        x, y: along(values), name: `${brief(data.decisions[decision], 36)}, ${word}`, mode: shown <= 60 ? "lines+markers" : "lines",
        line: { color: PALETTE[k], dash, width: dash === "solid" ? 2.25 : 1.25 }, marker: { symbol },
        text: x.map(period => data.labels[period]), hovertemplate: "%{text}: %{y}<extra></extra>",
      });
      const shape = ["circle", "square", "diamond"][k];
      return [trace(old, "old", "dot", shape + "-open"), trace(changed, "new", "solid", shape)];
    });
    return draw("series-chart", traces, { height: narrow ? 440 : 390, xaxis: periodAxis(shown), yaxis: { title: { text: data.noun }, automargin: true }, ...cycleMark(shown) });
  }

  function offerSeries() {
    // A decision of quite another size would flatten the most changed one, so it is left for the reader to pick.
    const span = values => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
    const valuesOf = decision => [...data.oldCosts[decision].filter(cost => cost !== null), ...data.new.filter((_, k) => data.decision[k] === decision)];
    const fits = decision => span([...valuesOf(0), ...valuesOf(decision)]) <= 5 * span(valuesOf(0));
    const top = data.oldCosts.slice(0, PALETTE.length).map((_, decision) => decision).filter(fits), pick = byId("pick");
    pick.append(new Option("the most changed", ""), ...data.oldCosts.map((_, decision) => new Option(data.decisions[decision], decision)));
    pick.onchange = () => drawSeries(pick.value === "" ? top : [Number(pick.value)]);
    return drawSeries(top);
  }

  function drawBars() {
    const shown = data.period.map((_, k) => k).filter(k => data.decision[k] < 15).sort((a, b) => data.decision[a] - data.decision[b]);
    const y = shown.map((_, row) => row);
    const bars = (name, color, shape) => ({ type: "bar", orientation: "h", name, y, x: shown.map(k => data[name][k]), marker: { color, pattern: { shape } }, hoverinfo: "x+name" });
    return draw("series-chart", [bars("old", "#8c959f", "/"), bars("new", BLUE, "")], {
      height: 150 + 36 * shown.length, xaxis: { title: { text: data.noun } }, legend: { orientation: "h", y: 1, yanchor: "bottom" },
      yaxis: { tickvals: y, ticktext: shown.map(k => brief(data.decisions[data.decision[k]])), autorange: "reversed", automargin: true, zeroline: false },
    });
  }

  function drawBounds() {
    const x = data.history.map(step => step.horizon);
    const line = (key, color, dash, symbol) => ({ x, y: data.history.map(step => step[key]), name: `${key} bound`, mode: "lines+markers", line: { color, dash }, marker: { symbol, size: 8 } });
    return draw("bounds-chart", [line("upper", ORANGE, "solid", "triangle-down"), line("lower", BLUE, "dash", "triangle-up")], {
      xaxis: { title: { text: "horizon" }, type: x.at(-1) > 20 * x[0] ? "log" : "linear", tickvals: x }, yaxis: { title: { text: "distance" }, automargin: true },
    });
  }

  function showTable() {
    const hasShares = data.share[0] !== null;
    const columns = [
      data.hasPeriods && { name: "period", key: k => data.period[k], text: k => data.labels[data.period[k]] },
      { name: "decision", kind: "name", key: k => data.decisions[data.decision[k]] },
      { name: "old", kind: "number", key: k => data.old[k] },
      { name: "new", kind: "number", key: k => data.new[k] },
      { name: "change", kind: "number", key: k => data.change[k], text: k => signed(data.change[k]) },
      hasShares && { name: "share", kind: "number", key: k => data.share[k], text: k => data.share[k] > 0 && data.share[k] < 0.001 ? "<0.1%" : (100 * data.share[k]).toFixed(1) + "%" },
      data.cycle > 0 && { name: "repeats", key: k => repeats(data.period[k]) ? "for ever" : "no" },
      { name: "why", kind: "why", key: k => data.reasons[data.why[k]] },
    ].filter(Boolean);
    const table = byId("table"), header = table.tHead.insertRow(), order = data.period.map((_, k) => k);
    let shown = PAGE;

    function fill() {
      const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
      const matching = words.length === 0 ? order : order.filter(k => {
        const text = `${data.hasPeriods ? data.labels[data.period[k]] : ""} ${data.decisions[data.decision[k]]}`.toLowerCase();
        return words.every(word => text.includes(word));
      });
      table.tBodies[0].replaceChildren();
      for (const k of matching.slice(0, shown)) {
        const row = table.tBodies[0].insertRow();
        for (const column of columns) Object.assign(row.insertCell(), { textContent: (column.text ?? column.key)(k), className: column.kind ?? "" });
      }

      byId("count").textContent = `${Math.min(shown, matching.length)} of ${matching.length} shown`
        + (count < data.total ? `; these are the largest of the ${data.total} in changes.csv` : "");
      byId("more").hidden = shown >= matching.length;
    }

    function sortBy(column, direction) {
      const keys = data.period.map((_, k) => column.key(k));
      order.sort((a, b) => direction * (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0));
      for (const other of columns) other.cell.ariaSort = other === column ? (direction > 0 ? "ascending" : "descending") : null;
      fill();
    }

    for (const column of columns) {
      column.cell = header.appendChild(Object.assign(document.createElement("th"), { className: column.kind === "number" ? "number" : "" }));
      const onclick = () => sortBy(column, column.cell.ariaSort === "ascending" ? -1 : 1);
      column.cell.append(Object.assign(document.createElement("button"), { type: "button", textContent: column.name, onclick }));
    }

    byId("filter").oninput = () => { shown = PAGE; fill(); };
    byId("more").onclick = () => { shown *= 4; fill(); };
    sortBy(columns.find(column => column.name === (hasShares ? "share" : "decision")), hasShares ? -1 : 1);
  }

  if (count > 0) showTable();

  // The charting library takes longer to start than all the rest, so the page is shown first.
  if (byId("charting")) {
    await new Promise(resolve => setTimeout(resolve, 50));
    document.head.append(Object.assign(document.createElement("script"), { textContent: byId("charting").textContent }));
  }

  if (count > 0) {
    await drawMap();
    await (data.hasPeriods ? offerSeries() : drawBars());
  }

  if (byId("bounds-chart")) await drawBounds();
  document.body.dataset.ready = "true";
})();
