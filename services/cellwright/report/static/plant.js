// An instance with the look-ups that the drawings need.

const OBJECTIVES = { completion: "Completion", transport: "Transport", idle: "Idle time" };

class Plant {
  constructor(instance) {
    this.instance = instance;
    this.units = instance.units ?? {};
    this.machines = new Map(instance.machines.map((machine) => [machine.id, machine]));
    this.parts = new Map(instance.products.flatMap((product) => product.parts.map((part) => [part.id, part])));
  }

  unitOf(objective) {
    return objective === "transport" ? this.units.currency : this.units.time;
  }

  titleOf(objective) {
    return this.unitOf(objective) ? `${OBJECTIVES[objective]} (${this.unitOf(objective)})` : OBJECTIVES[objective];
  }

  sizeOf(placement) {
    const { width, depth } = this.machines.get(placement.id);
    return placement.rotated ? [depth, width] : [width, depth];
  }

  travelTime(partId, from, to) {
    const kind = from.cell === to.cell ? "within" : "between";
    const rate = this.parts.get(partId).transport?.[kind] ?? this.instance.transport?.[kind];
    return (rate?.time_per_distance ?? 0) * (Math.abs(from.x - to.x) + Math.abs(from.y - to.y));
  }
}

function designName(design) {
  return design.id === "baseline" ? "Today" : design.id;
}

function placements(design) {
  return new Map(design.machines.map((placement) => [placement.id, placement]));
}

function families(design) {
  return new Map(design.cells.flatMap((cell) => cell.parts.map((part) => [part, cell.cell])));
}
