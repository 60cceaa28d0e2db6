// A design's figures, as tiles and tables.

const MOST_ROWS = 200;

function changeNote(value, before, against, lessIsBetter = true) {
  if (before === undefined) return null;
  if (Math.abs(value - before) < 1e-6) return html("small", {}, `same as ${against}`);
  const amount = before ? `${number(Math.round((1000 * Math.abs(value - before)) / before) / 10)}%` : number(value);
  const verdict = value < before === lessIsBetter ? "better" : "worse";
  return html("small", { class: verdict }, `${value < before ? "▼" : "▲"} ${amount} ${verdict} than ${against}`);
}

function tiles(plant, design, other) {
  const against = other && designName(other).toLowerCase();
  const tile = (title, value, note) =>
    html("div", {}, html("dt", {}, title), html("dd", {}, html("strong", {}, value), note));
  const measure = (title, read, format = number, lessIsBetter = true) =>
    tile(title, format(read(design)), other && changeNote(read(design), read(other), against, lessIsBetter));
  return html(
    "dl",
    { class: "tiles" },
    Object.keys(OBJECTIVES).map((name) => measure(plant.titleOf(name), (each) => each.objectives[name])),
    measure("Makespan", (each) => each.makespan),
    measure("Moves between cells", (each) => each.moves_between_cells),
    measure("Grouping efficacy", (each) => each.grouping_efficacy, percent, false),
    tile("Bottleneck", percent(design.utilisation[design.bottleneck]), html("small", {}, design.bottleneck)),
  );
}

function brokenRules(design) {
  const violations = design.violations ?? [];
  const items = violations.slice(0, MOST_ROWS).map((violation) => html("li", {}, violation.message));
  return (
    violations.length > 0 &&
    html(
      "details",
      { class: "warning" },
      html("summary", {}, `Today's layout breaks ${counted(violations.length, "rule")}`),
      html("ul", {}, items),
    )
  );
}

function foldedTable(title, headings, rows) {
  const caption = rows.length > MOST_ROWS ? `${title} (the first ${MOST_ROWS} of ${number(rows.length)})` : title;
  return (
    rows.length > 0 &&
    html("details", {}, html("summary", {}, caption), scrolling(title, dataTable(headings, rows.slice(0, MOST_ROWS))))
  );
}

function figureTables(design) {
  const moved = new Set(design.moved ?? []);
  const machine = (at) => [
    at.id,
    at.cell,
    at.x,
    at.y,
    percent(design.utilisation[at.id]),
    [at.rotated && "turned", moved.has(at.id) && "moved from today"].filter(Boolean).join(", "),
  ];
  return [
    foldedTable(
      "Cells and part families",
      ["Cell", "Machines", "Parts"],
      design.cells.map((cell) => [[swatch(cell.cell), cell.cell], cell.machines.join(", "), cell.parts.join(", ")]),
    ),
    foldedTable("Machines", ["Machine", "Cell", "x", "y", "Busy", "Remarks"], design.machines.map(machine)),
    foldedTable("Completion of each product", ["Product", "Completion"], Object.entries(design.completions)),
    foldedTable(
      "From-to flows",
      ["From", "To", "Trips", "Distance", "Cost"],
      design.flows.map((flow) => [flow.from, flow.to, flow.trips, flow.distance, flow.cost]),
    ),
  ];
}

function subproblemTable(result) {
  const row = (entry) => [
    entry.name,
    entry.status,
    entry.gap === null ? "" : percent(entry.gap),
    entry.seconds,
    entry.answered_by ?? "",
  ];
  return foldedTable(
    "Subproblems of the sweep",
    ["Subproblem", "Status", "Gap", "Seconds", "Answered by"],
    (result.subproblems ?? []).map(row),
  );
}
