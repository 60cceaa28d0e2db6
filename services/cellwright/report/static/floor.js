// The floor plan, to scale. It is styled by attributes alone, so that it can be saved as it stands.

const INK = "#1f2933";
const MOST_FLOWS = 70;

/** The part of the floor that these designs use, with a margin. */
function usedArea(plant, designs) {
  const { width, depth } = plant.instance.floor;
  const cells = designs.flatMap((design) => design.cells);
  const margin =
    0.04 * Math.max(...cells.map((cell) => Math.max(cell.width, cell.depth))) + 0.02 * Math.max(width, depth);
  const span = (centre, size, most) => [
    Math.max(Math.min(...cells.map((cell) => cell[centre] - cell[size] / 2)) - margin, 0),
    Math.min(Math.max(...cells.map((cell) => cell[centre] + cell[size] / 2)) + margin, most),
  ];
  const [[left, right], [bottom, top]] = [span("x", "width", width), span("y", "depth", depth)];
  return { left, right, bottom, top };
}

class FloorPlan {
  /** Machines that stand elsewhere in `other` get a dark outline. */
  constructor(plant, design, other, area) {
    const { width, depth } = plant.instance.floor;
    Object.assign(this, { plant, design, at: placements(design), before: other && placements(other) });
    this.area = area ?? { left: 0, bottom: 0, right: width, top: depth };
    this.scale = Math.min(
      760 / (this.area.right - this.area.left),
      (design.machines.length > 6 ? 620 : 330) / (this.area.top - this.area.bottom),
    );
  }

  x(value) {
    return 36 + (value - this.area.left) * this.scale;
  }

  y(value) {
    return 20 + (this.area.top - value) * this.scale;
  }

  draw(withFlows) {
    const { design, area } = this;
    const { floor, layout_rules: rules = "standard" } = this.plant.instance;
    const [width, height] = [this.x(area.right) + 14, this.y(area.bottom) + 24];
    const label = { "font-size": 12, fill: "#52606d" };
    const shown = {
      x: (area.left + area.right) / 2,
      y: (area.bottom + area.top) / 2,
      width: area.right - area.left,
      depth: area.top - area.bottom,
    };
    const obstacles = (floor.obstacles ?? [])
      .map((obstacle) => this.clipped(obstacle))
      .filter((box) => box.width > 0 && box.depth > 0);
    return svg(
      "svg",
      {
        class: `floor${design.machines.length > 6 ? "" : " few"}`,
        viewBox: `0 0 ${width} ${height}`,
        role: "img",
        "aria-label": `Floor plan of ${designName(design)}`,
        "font-family": "sans-serif",
      },
      this.box(shown, { fill: "#f8fafc", stroke: "#9aa5b1" }),
      ticks(area.left, area.right, 8).map((tick) =>
        svg("text", { ...label, x: this.x(tick), y: height - 8, "text-anchor": "middle" }, number(tick)),
      ),
      ticks(area.bottom, area.top, 6).map((tick) =>
        svg("text", { ...label, x: 31, y: this.y(tick) + 4, "text-anchor": "end" }, number(tick)),
      ),
      obstacles.map((obstacle) => [
        this.box(obstacle, { fill: "#b8c1cb" }, obstacle.id),
        this.name(obstacle.id, obstacle, 11),
      ]),
      rules === "standard" && design.cells.map((cell) => this.cell(cell)),
      design.machines.map((placement) => this.machine(placement)),
      withFlows && design.flows.slice(0, MOST_FLOWS).map((flow) => this.arrow(flow)),
      design.machines.map((placement) => this.name(placement.id, this.footprint(placement), 15)),
    );
  }

  clipped({ id, x, y, width, depth }) {
    const { left, right, bottom, top } = this.area;
    const [west, east] = [Math.max(x - width / 2, left), Math.min(x + width / 2, right)];
    const [south, north] = [Math.max(y - depth / 2, bottom), Math.min(y + depth / 2, top)];
    return { id, x: (west + east) / 2, y: (south + north) / 2, width: east - west, depth: north - south };
  }

  footprint(placement) {
    const [width, depth] = this.plant.sizeOf(placement);
    return { x: placement.x, y: placement.y, width, depth };
  }

  box({ x, y, width, depth }, style, title) {
    const shape = {
      x: this.x(x - width / 2),
      y: this.y(y + depth / 2),
      width: width * this.scale,
      height: depth * this.scale,
    };
    return svg("rect", { ...shape, ...style }, title && svg("title", {}, title));
  }

  cell(cell) {
    const [colour, padding] = [cellColour(cell.cell), 6 / this.scale];
    const around = { ...cell, width: cell.width + padding, depth: cell.depth + padding };
    const corner = { x: this.x(cell.x - cell.width / 2) - 2, y: this.y(cell.y + cell.depth / 2) - 6 };
    return [
      this.box(around, { fill: colour, "fill-opacity": 0.09, stroke: colour, "stroke-dasharray": "6 4", rx: 3 }),
      svg("text", { ...corner, "font-size": 12, "font-weight": "bold", fill: INK }, `Cell ${cell.cell}`),
    ];
  }

  machine(placement) {
    const was = this.before?.get(placement.id);
    const moved =
      was &&
      (Math.abs(was.x - placement.x) + Math.abs(was.y - placement.y) > 1e-6 || was.rotated !== placement.rotated);
    const colour = cellColour(placement.cell);
    const pinned = this.plant.machines.get(placement.id).position ? ", pinned" : "";
    const title = `${placement.id}: cell ${placement.cell}, ${percent(this.design.utilisation[placement.id])} busy${pinned}${moved ? ", moved" : ""}`;
    const style = {
      fill: colour,
      "fill-opacity": 0.38,
      stroke: moved ? INK : colour,
      "stroke-width": moved ? 1.6 : 1,
      rx: 2,
    };
    return this.box(this.footprint(placement), style, title);
  }

  /** In one line or two, and turned if that lets it be much larger. */
  name(text, box, largest) {
    const [width, depth] = [box.width * this.scale, box.depth * this.scale];
    const gaps = [...text.matchAll(/ /g)].map((match) => match.index);
    const cut = gaps.sort((one, other) => Math.abs(one - text.length / 2) - Math.abs(other - text.length / 2))[0];
    const ways = [[text], ...(cut ? [[text.slice(0, cut), text.slice(cut + 1)]] : [])].flatMap((lines) =>
      [false, true].map((turned) => {
        const [along, across] = turned ? [depth, width] : [width, depth];
        const size = Math.min(
          largest,
          (1.55 * along) / Math.max(2, ...lines.map((line) => line.length)),
          (0.8 * across) / lines.length,
        );
        return { lines, turned, size, merit: size * (turned ? 0.75 : 1) };
      }),
    );
    const { lines, turned, size } = ways.reduce((best, way) => (way.merit > best.merit ? way : best));
    const transform = `translate(${this.x(box.x)} ${this.y(box.y)})${turned ? " rotate(-90)" : ""}`;
    const halo = {
      stroke: "#fff",
      "stroke-opacity": 0.55,
      "stroke-width": size / 5,
      "stroke-linejoin": "round",
      "paint-order": "stroke",
    };
    const spans = lines.map((line, index) =>
      svg("tspan", { x: 0, y: size * (0.35 + 1.1 * (index - (lines.length - 1) / 2)) }, line),
    );
    return (
      size > 3 &&
      svg(
        "text",
        { transform, "font-size": size, "text-anchor": "middle", fill: INK, "pointer-events": "none", ...halo },
        spans,
      )
    );
  }

  /** Each arrow keeps to its right, a long one farther, so that arrows along one line all show. */
  arrow(flow) {
    const [from, to] = [this.at.get(flow.from), this.at.get(flow.to)];
    const [x, y] = [this.x(from.x), this.y(from.y)];
    const [dx, dy] = [this.x(to.x) - x, this.y(to.y) - y];
    const length = Math.hypot(dx, dy);
    const half = 0.35 + (2.4 * flow.trips) / this.design.flows[0].trips;
    const [tail, tip, wing] = [Math.min(length / 4, 22), length - Math.min(length / 4, 22), half + 2.4];
    const neck = Math.max(tip - 1.9 * wing, tail);
    const outline = `M${tail} ${-half}H${neck}V${-wing}L${tip} 0L${neck} ${wing}V${half}H${tail}z`;
    const transform = `translate(${x} ${y}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI}) translate(0 ${wing + 0.03 * length})`;
    return svg(
      "path",
      { class: "flow", d: outline, transform, fill: INK, opacity: 0.42 },
      svg("title", {}, `${flow.from} to ${flow.to}: ${counted(flow.trips, "trip")}`),
    );
  }
}
