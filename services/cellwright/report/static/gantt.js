// The schedule: a row for each machine, a bar for each operation, and a line for each trip.

const FEW_OPERATIONS = 60;

/** `end` is the last time shown, which two charts side by side share. */
function ganttChart(plant, design, { end, zoom, part, width: room }, onFollow) {
  const [at, family] = [placements(design), families(design)];
  const names = design.cells.flatMap((cell) => cell.machines);
  const rowHeight = names.length > 40 ? 14 : names.length > 10 ? 22 : 34;
  const left = 22 + 6.4 * Math.min(Math.max(...names.map((name) => name.length)), 22);
  const [width, height] = [left + (room - left) * zoom, 26 + names.length * rowHeight];
  const rows = new Map(names.map((name, index) => [name, 22 + index * rowHeight]));
  const x = (time) => left + (time / (end || 1)) * (width - left - 22);
  const few = design.operations.length <= FEW_OPERATIONS;

  const routes = new Map([...plant.parts.keys()].map((id) => [id, new Map()]));
  for (const run of design.operations) routes.get(run.part).set(run.operation, run);

  const bar = (run) => {
    const [y, length] = [rows.get(run.machine), Math.max(x(run.end) - x(run.start), 0.7)];
    const title = `${run.part}, ${run.operation} on ${run.machine}: ${number(run.start)} to ${number(run.end)}`;
    const letters = Math.floor((length - 3) / 7.4);
    return [
      svg(
        "rect",
        { x: x(run.start), y: y + 1, width: length, height: rowHeight - 5, fill: cellColour(family.get(run.part)) },
        svg("title", {}, title),
      ),
      rowHeight > 14 &&
        letters >= Math.min(run.part.length, 6) &&
        svg("text", { x: x(run.start) + 2, y: y + rowHeight / 2 + 2 }, shortened(run.part, letters)),
    ];
  };
  // With many operations, lines from row to row would hide the bars, so a trip is a stroke under the row that it ends at.
  const trip = (from, to, slanted) => {
    const time = plant.travelTime(to.part, at.get(from.machine), at.get(to.machine));
    const y = (run) => rows.get(run.machine) + (slanted ? rowHeight / 2 - 1 : rowHeight - 2.5);
    if (!slanted) return time > 0 ? `M${x(from.end)} ${y(to)}H${x(from.end + time)}` : "";
    return `M${x(from.end)} ${y(from)}L${x(from.end + time)} ${y(to)}`;
  };
  const lot = ([id, runs]) => {
    const route = plant.parts.get(id).operations.map((operation) => runs.get(operation.id));
    const trips = route.slice(1).map((run, index) => trip(route[index], run, few || id === part));
    const state = part ? (id === part ? "followed" : "faded") : "";
    return svg(
      "g",
      { class: `lot ${state}`, onclick: () => onFollow(id === part ? "" : id) },
      route.map(bar),
      svg("path", { class: "trip", d: trips.join("") }),
    );
  };
  const heading = (name) => [
    svg("rect", { x: 0, y: rows.get(name), width: 5, height: rowHeight, fill: cellColour(at.get(name).cell) }),
    svg(
      "text",
      { x: 10, y: rows.get(name) + rowHeight / 2 + 2, class: name === design.bottleneck && "title" },
      shortened(name, 22),
    ),
  ];
  const mark = (tick) => [
    svg("line", { class: "grid", x1: x(tick), x2: x(tick), y1: 18, y2: height }),
    svg("text", { x: x(tick), y: 13, "text-anchor": "middle" }, number(tick)),
  ];
  return svg(
    "svg",
    {
      class: `gantt${zoom > 1 ? "" : " fitted"}`,
      width,
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": `Schedule of ${designName(design)}`,
    },
    ticks(0, end, (width - left) / 90).map(mark),
    names.map(heading),
    [...routes].map(lot),
  );
}
