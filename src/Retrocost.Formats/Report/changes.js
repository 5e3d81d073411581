// Lists every change of an answer in a table that can be sorted and filtered.
function listChanges(data) {
  const PAGE = 25;

  const changes = upTo(data.period.length);
  const table = byId("table");
  const columns = tableColumns();
  const order = changes.slice();
  let shown = PAGE;

  // Each column has a key to sort by, and may have other text to show.
  function tableColumns() {
    const percent = share => (share > 0 && share < 0.001 ? "<0.1%" : (100 * share).toFixed(1) + "%");
    const repeats = k => (data.period[k] >= data.lead ? "yes" : "no");
    const hasShares = data.share[0] !== null;
    return [
      data.hasPeriods && { name: data.periodNoun, key: k => data.period[k], text: k => data.labels[data.period[k]] },
      ...data.places.map(placeColumn),
      { name: "old", kind: "number", key: k => data.old[k] },
      { name: "new", kind: "number", key: k => data.new[k] },
      { name: "change", kind: "number", key: k => data.change[k], text: k => signed(data.change[k]) },
      hasShares && { name: "share", kind: "number", key: k => data.share[k], text: k => percent(data.share[k]) },
      data.hasPeriods && data.cycle > 0 && { name: "repeats", kind: "number", key: repeats },
      { name: "why", kind: "why", key: k => data.reasons[data.why[k]] },
    ].filter(Boolean);
  }

  // Names that are all numbers sort by size.
  function placeColumn({ name, cells }) {
    const text = k => cells[data.decision[k]];
    const areNumbers = cells.every(cell => Number.isFinite(Number(cell)));
    return { name, text, key: areNumbers ? k => Number(text(k)) : text };
  }

  function matching() {
    const words = byId("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
    const places = columns.filter(column => !column.kind);
    const placeOf = k => places.map(column => column.text(k)).join(" ");
    return order.filter(k => words.every(word => placeOf(k).toLowerCase().includes(word)));
  }

  function fill() {
    const rows = matching();
    table.tBodies[0].replaceChildren();
    for (const k of rows.slice(0, shown)) {
      const row = table.tBodies[0].insertRow();
      for (const column of columns) {
        const cell = row.insertCell();
        cell.textContent = (column.text ?? column.key)(k);
        cell.className = column.kind ?? "";
        cell.dataset.name = column.name;
      }
    }
    const rest = changes.length < data.total ? `; these are the largest of the ${data.total} in changes.csv` : "";
    byId("count").textContent = `${Math.min(shown, rows.length)} of ${rows.length} shown${rest}`;
    byId("more").hidden = shown >= rows.length;
  }

  function sortBy(column, direction) {
    const keys = changes.map(column.key);
    const sign = direction === "ascending" ? 1 : -1;
    order.sort((a, b) => sign * (Number(keys[a] > keys[b]) - Number(keys[a] < keys[b])));
    for (const other of sortable) other.cell.ariaSort = other === column ? direction : null;
    fill();
  }

  // The reason has a line of its own under each row, and so no heading.
  const sortable = columns.slice(0, -1);
  const header = table.tHead.insertRow();
  table.style.setProperty("--columns", sortable.length);
  for (const column of sortable) {
    column.cell = header.appendChild(document.createElement("th"));
    column.cell.className = column.kind ?? "";
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: column.name });
    button.onclick = () => sortBy(column, column.cell.ariaSort === "ascending" ? "descending" : "ascending");
    column.cell.append(button);
  }

  byId("filter").oninput = () => {
    shown = PAGE;
    fill();
  };
  byId("more").onclick = () => {
    shown *= 4;
    fill();
  };
  const share = columns.find(column => column.name === "share" && column.kind === "number");
  if (share) sortBy(share, "descending");
  else fill();
}
