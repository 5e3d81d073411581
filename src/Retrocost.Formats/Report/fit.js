// Draws the report of a fit: one action at a time, across the states and against its own predictions.

const GREY = "#afb8c1";
const SHARE_AXIS = { tickformat: ".1~%", rangemode: "tozero", automargin: true };

function drawAcrossStates(data, action) {
  const { decisions, logged, predicted } = action.byState;
  const x = upTo(data.states.length);
  const text = data.states.map((state, k) => `${plain(state)}: ${decisions[k]} decisions`);
  const most = Math.max(...decisions, 1);
  const shared = { x, text, hovertemplate: "%{text}<br>%{y:.2%}" };
  const dots = {
    ...shared,
    name: "logged",
    y: logged,
    mode: "markers",
    cliponaxis: false,
    marker: { color: ORANGE, size: decisions.map(count => 4 + 6 * Math.sqrt(count / most)) },
  };
  const line = {
    ...shared,
    name: "predicted",
    y: predicted,
    mode: data.states.length > 30 ? "lines" : "lines+markers",
    line: { color: BLUE, width: data.isScale ? 2 : 1 },
    marker: { symbol: "diamond-open", size: 11 },
  };
  const bars = {
    x,
    y: decisions,
    name: "decisions",
    type: "bar",
    yaxis: "y2",
    marker: { color: GREY },
    hovertext: text,
    hoverinfo: "text",
  };
  return draw("share-chart", [line, dots, bars], {
    height: 440,
    legend: { orientation: "h", y: 1.1 },
    xaxis: { ...labelledAxis("state", data.states), anchor: "y2" },
    yaxis: { ...SHARE_AXIS, title: { text: `share of ${brief(action.name)}` }, domain: [0.32, 1] },
    yaxis2: { title: { text: "decisions" }, domain: [0, 0.24], automargin: true },
  });
}

function drawCalibration(action) {
  const { decisions, logged, predicted } = action.byPrediction;
  const top = Math.max(...logged, ...predicted, 0);
  const diagonal = { x: [0, top], y: [0, top], mode: "lines", line: { color: GREY, dash: "dot" }, hoverinfo: "skip" };
  const pools = {
    x: predicted,
    y: logged,
    text: decisions,
    mode: "markers",
    cliponaxis: false,
    marker: { color: ORANGE, size: 9 },
    hovertemplate: "%{text} decisions<br>predicted %{x:.2%}, logged %{y:.2%}<extra></extra>",
  };
  return draw("calibration-chart", [diagonal, pools], {
    height: 300,
    showlegend: false,
    xaxis: { ...SHARE_AXIS, title: { text: `predicted share of ${brief(action.name)}` } },
    yaxis: { ...SHARE_AXIS, title: { text: "logged share" } },
  });
}

function drawTypes(data, action) {
  const x = upTo(data.states.length);
  const shared = { x, text: data.states.map(plain), hovertemplate: "%{text}<br>%{y:.2%}" };
  const most = Math.max(...action.byState.decisions, 1);
  const ofTypes = action.byType.flatMap(({ decisions, logged, predicted }, k) => {
    const color = PALETTE[k % PALETTE.length];
    const named = { ...shared, name: `type ${k + 1}`, legendgroup: k + 1 };
    const size = decisions.map(count => 3 + 8 * Math.sqrt(count / most));
    const marker = { color, size, symbol: SYMBOLS[k % SYMBOLS.length] };
    return [
      { ...named, y: predicted, mode: x.length > 1 ? "lines" : "markers", line: { color } },
      { ...named, y: logged, mode: "markers", marker, showlegend: false, cliponaxis: false },
    ];
  });
  const cross = { color: "#57606a", symbol: "x-thin-open", size: 7 };
  const whole = { ...shared, name: "whole log", y: action.byState.logged, mode: "markers", marker: cross };
  return draw("type-chart", [...ofTypes, whole], {
    height: 380,
    legend: { orientation: "h", y: 1.12 },
    xaxis: labelledAxis("state", data.states),
    yaxis: { ...SHARE_AXIS, title: { text: `share of ${brief(action.name)}` } },
  });
}

// Fills a list with the actions, and draws the one that is picked.
function pickAction(picker, data, drawAction) {
  const show = () => drawAction(data.actions[picker.selectedIndex]);
  picker.append(...data.actions.map(action => new Option(action.name)));
  picker.addEventListener("change", show);
  return show();
}

async function drawFit() {
  if (!byId("action")) return;
  const data = await readData();
  await startCharts();
  await pickAction(byId("action"), data, action =>
    Promise.all([drawAcrossStates(data, action), drawCalibration(action)]),
  );
  if (byId("type-action")) await pickAction(byId("type-action"), data, action => drawTypes(data, action));
}

drawFit().then(markReady);
