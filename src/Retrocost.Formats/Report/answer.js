// Draws an answer's charts, wherever the page has left a place for them.
(async () => {
  const MAP_ROWS = 30;
  const MAP_COLUMNS = 400;
  const MOST_BARS = 15;
  const MOST_LINES = 3;
  const MOST_BARS_ACROSS = 40;

  // The heat map's cells are dark beyond this share of its range.
  const DARK_FROM = 0.75;

  // What its labels leave of the width, and the width of a figure in a cell, in pixels.
  const MAP_MARGINS = 320;
  const FIGURE_WIDTH = 6.5;

  const data = await readData();
  const changes = upTo(data.period.length);
  const periods = data.lead + data.cycle;
  const periodAxis = shown => labelledAxis(data.periodNoun, data.labels.slice(0, shown));

  // Where states lie on no scale, a label says nothing of the states beside it, so each one needs its own.
  const stateAxis = states => labelledAxis("state", states, data.statesAreScale ? undefined : states.length);

  function cycleMark(shown) {
    if (data.cycle === 0 || data.lead === 0) return {};
    const place = { xref: "x", yref: "paper" };
    const line = { color: INK, width: 1.5, dash: "dash" };
    const label = { xanchor: "right", yanchor: "bottom", showarrow: false, text: "dashed: repeats from then on" };
    return {
      shapes: [{ ...place, type: "rect", x0: data.lead - 0.5, x1: shown - 0.5, y0: 0, y1: 1, line }],
      annotations: [{ ...place, ...label, x: shown - 0.5, y: 1 }],
    };
  }

  function largestByCell(rows, bin) {
    const cells = upTo(rows).map(() => Array(Math.ceil(periods / bin)).fill(0));
    for (const k of changes) {
      const row = cells[data.decision[k]];
      const column = Math.floor(data.period[k] / bin);
      if (row && Math.abs(data.change[k]) > Math.abs(row[column])) row[column] = data.change[k];
    }
    return cells;
  }

  function cellNumbers(z, largest) {
    // All have as many decimals as show three digits of the largest, and those too small to show are left out.
    const decimals = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(largest))));
    const shows = cell => Number(cell.value.toFixed(decimals)) !== 0;
    const cells = z.flatMap((row, y) => row.map((value, x) => ({ x, y, value }))).filter(shows);
    return {
      mode: "text",
      x: cells.map(cell => cell.x),
      y: cells.map(cell => cell.y),
      text: cells.map(cell => (cell.value > 0 ? "+" : "") + cell.value.toFixed(decimals)),
      textfont: { size: 10, color: cells.map(cell => (Math.abs(cell.value) > DARK_FROM * largest ? "#fff" : INK)) },
      hoverinfo: "skip",
    };
  }

  function drawMap(id) {
    const rows = Math.min(MAP_ROWS, data.decisions.length);
    const bin = Math.ceil(periods / MAP_COLUMNS);
    const z = largestByCell(rows, bin);
    const columns = z[0].length;
    const largest = Math.max(...z.flat().map(Math.abs));

    const notes = [`Orange is a higher ${data.noun}, and blue a lower one.`];
    if (rows < data.decisionCount) notes.push(`These are the ${rows} most changed of ${data.decisionCount} decisions.`);
    if (bin > 1) notes.push(`Each cell shows the largest change in ${bin} periods.`);
    byId("map-note").textContent = notes.join(" ");

    const hover = (decision, column, value) =>
      `${brief(data.decisions[decision], 80)}, ${data.labels[column * bin]}: ${signed(value)}`;
    const map = {
      type: "heatmap",
      x: upTo(columns).map(column => column * bin + (bin - 1) / 2),
      y: upTo(rows),
      z,
      zmin: -largest,
      zmax: largest,
      xgap: columns < 60 ? 1 : 0,
      ygap: 1,
      colorscale: [[0, "#08407a"], [0.25, "#5ba3d9"], [0.5, "#f7f7f7"], [0.75, "#fdb863"], [1, "#8c2d04"]],
      colorbar: { thickness: 10, outlinewidth: 0 },
      hovertext: z.map((row, decision) => row.map((value, column) => hover(decision, column, value))),
      hoverinfo: "text",
    };
    const numbers = cellNumbers(z, largest);
    const longest = numbers.text.reduce((most, text) => Math.max(most, text.length), 0);
    const hasRoomForNumbers = columns * (longest + 1) * FIGURE_WIDTH <= byId(id).clientWidth - MAP_MARGINS;
    return draw(id, hasRoomForNumbers ? [map, numbers] : [map], {
      height: 110 + 26 * Math.max(rows, 2),
      xaxis: periodAxis(periods),
      yaxis: { ...rowAxis(data.decisions.slice(0, rows)), showgrid: false },
      ...cycleMark(periods),
    });
  }

  function newCosts(decision) {
    const costs = data.series[decision].old.slice();
    for (const k of changes) {
      if (data.decision[k] === decision) costs[data.period[k]] = data.new[k];
    }
    return costs;
  }

  function drawSeries(id, decisions) {
    const x = upTo(data.labels.length);
    const listed = period => (period < periods ? period : data.lead + ((period - data.lead) % data.cycle));
    const line = (decision, k, isNew) => {
      const costs = isNew ? newCosts(decision) : data.series[decision].old;
      return {
        x,
        y: x.map(period => costs[listed(period)]),
        name: `${brief(data.decisions[decision], 36)}, ${isNew ? "new" : "old"}`,
        mode: x.length <= 60 ? "lines+markers" : "lines",
        line: { color: PALETTE[k], dash: isNew ? "solid" : "dot", width: isNew ? 2.25 : 1.25 },
        marker: { symbol: SYMBOLS[k] + (isNew ? "" : "-open") },
        text: data.labels,
        hovertemplate: "%{text}: %{y}<extra></extra>",
      };
    };
    return draw(id, decisions.flatMap((decision, k) => [line(decision, k, false), line(decision, k, true)]), {
      height: narrow ? 440 : 390,
      xaxis: periodAxis(x.length),
      yaxis: { title: { text: data.noun }, automargin: true },
      ...cycleMark(x.length),
    });
  }

  function offerSeries(id) {
    // A decision of quite another size would flatten the most changed one, so it is left for the reader to pick.
    const costsOf = decision => [...data.series[decision].old, ...newCosts(decision)].filter(cost => cost !== null);
    const span = costs => costs.reduce((a, b) => Math.max(a, b)) - costs.reduce((a, b) => Math.min(a, b));
    const fits = decision => span([...costsOf(0), ...costsOf(decision)]) <= 5 * span(costsOf(0));
    const offered = upTo(data.series.length);
    const top = offered.slice(0, MOST_LINES).filter(fits);
    const pick = byId("pick");
    pick.append(new Option("the most changed", ""), ...offered.map(k => new Option(data.decisions[k], k)));
    pick.onchange = () => drawSeries(id, pick.value === "" ? top : [Number(pick.value)]);
    return drawSeries(id, top);
  }

  function drawBars(id) {
    const shown = upTo(Math.min(MOST_BARS, data.decisions.length)).map(decision => data.decision.indexOf(decision));
    const bars = (name, color, shape) => ({
      type: "bar",
      orientation: "h",
      name,
      y: upTo(shown.length),
      x: shown.map(k => data[name][k]),
      marker: { color, pattern: { shape, fillmode: "overlay", fgcolor: "#fff" } },
      hoverinfo: "x+name",
    });
    return draw(id, [bars("old", GREY, "/"), bars("new", BLUE, "")], {
      height: 150 + 36 * shown.length,
      xaxis: { title: { text: data.noun } },
      yaxis: rowAxis(shown.map(k => data.decisions[data.decision[k]])),
      legend: legendAbove,
    });
  }

  function drawStates(id) {
    const hasRoomForBars = data.changedStates.length <= MOST_BARS_ACROSS;
    const traces = data.byAction.map((action, k) => ({
      ...(hasRoomForBars ? { type: "bar", textposition: "none" } : { mode: "markers" }),
      name: brief(action.name),
      x: upTo(data.changedStates.length),
      y: action.change,
      text: data.changedStates.map(plain),
      marker: { color: PALETTE[k], symbol: SYMBOLS[k], size: 6 },
      hovertemplate: "%{text}: %{y}",
    }));
    return draw(id, traces, {
      xaxis: stateAxis(data.changedStates),
      yaxis: { title: { text: `change in ${data.noun}` }, automargin: true, rangemode: "tozero" },
      showlegend: true,
      legend: legendAbove,
    });
  }

  function drawPolicies(id) {
    const used = [...new Set([...data.given, ...data.best])].filter(action => action >= 0).sort((a, b) => a - b);
    const size = data.states.length <= MOST_BARS_ACROSS / (narrow ? 2 : 1) ? 16 : 8;
    const points = (name, actions, marker) => ({
      name,
      mode: "markers",
      x: upTo(data.states.length),
      y: actions.map(action => (action < 0 ? null : used.indexOf(action))),
      text: data.states.map(plain),
      marker,
      hovertemplate: "%{text}",
    });
    const given = points("given", data.given, { symbol: "circle-open", color: ORANGE, size, line: { width: 1.5 } });
    const best = points("best", data.best, { color: BLUE, size: size / 2 });
    return draw(id, [given, best], {
      height: Math.min(600, 130 + 32 * used.length),
      xaxis: stateAxis(data.states),
      yaxis: { ...rowAxis(used.map(action => data.actions[action])), title: { text: "action" } },
      legend: legendAbove,
    });
  }

  function drawBounds(id) {
    const x = data.history.map(step => step.horizon);
    const line = (side, color, dash, symbol) => ({
      x,
      y: data.history.map(step => step[side]),
      name: `${side} bound`,
      mode: "lines+markers",
      line: { color, dash },
      marker: { symbol, size: 8 },
    });
    return draw(id, [line("upper", ORANGE, "solid", "triangle-down"), line("lower", BLUE, "dash", "triangle-up")], {
      xaxis: { title: { text: "horizon" }, type: x.at(-1) > 20 * x[0] ? "log" : "linear", tickvals: x },
      yaxis: { title: { text: "distance" }, automargin: true },
    });
  }

  if (byId("table")) listChanges(data);
  await startCharts();
  const charts = {
    "states-chart": drawStates,
    "map-chart": drawMap,
    "series-chart": offerSeries,
    "bars-chart": drawBars,
    "policy-chart": drawPolicies,
    "bounds-chart": drawBounds,
  };
  for (const [id, drawChart] of Object.entries(charts)) {
    if (byId(id)) await drawChart(id);
  }
  await drawPlots(data.plots);
  markReady();
})();
