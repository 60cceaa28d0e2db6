"""What a floor plan shows. To add something to every drawing, write a layer here and list it in `floor_scene`."""

import math
from collections.abc import Mapping, Sequence

from cellwright_schemas.formats.drawing.scene import INK, Arrow, Badge, Layer, Rectangle, Scene
from cellwright_schemas.formats.drawing.traffic import Stretch, stretches
from cellwright_schemas.model import figures
from cellwright_schemas.model.design import Design, Placement, Plan, dock_stop, goes_by_aisle
from cellwright_schemas.model.figures import Flow
from cellwright_schemas.model.geometry import TOLERANCE, Box, Point
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.today import MachineMove, move_list
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.stored_result import plan_of

# Okabe and Ito's colours, then Paul Tol's muted ones: both sets are made for colour-blind readers.
CELL_COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#332288",
    "#44AA99",
    "#882255",
    "#DDCC77",
    "#AA4499",
)
MOST_FLOWS = 80
"""More arrows than this would hide the machines in a picture. The traffic in the aisles counts every flow."""
MANY_MOVES = 20
"""Beyond this many, the arrows of moved machines are drawn faintly."""
MOVE_COLOUR, ZONE_COLOUR, TRAFFIC_COLOUR = "#b3001b", "#5b3f99", "#52606d"


def scene_of_plan(plan: Plan, most_flows: int | None = MOST_FLOWS) -> Scene:
    return floor_scene(plan, figures.flows(plan), figures.utilisation(plan), most_flows)


def scene_of_document(plant: Plant, design: Document) -> Scene:
    """For a design of a result. It uses the stored figures, as reading a large front's schedules takes seconds."""
    names = {at.get("id") for at in design.get("machines", ())}
    ends = {flow[end] for flow in design.get("flows", ()) for end in ("from", "to")}
    is_known = names == plant.machine_by_id.keys() and ends <= names | {dock.id for dock in plant.floor.docks}
    if not is_known or not {"flows", "utilisation"} <= design.keys():
        # The result was edited, or is of another plant: check the design, and compute its figures.
        return scene_of_plan(plan_of(plant, design))
    places = (Placement(at["id"], at["cell"], at["x"], at["y"], at.get("rotated", False)) for at in design["machines"])
    layout = Design(tuple(places), operations=())
    flows = [Flow(flow["from"], flow["to"], flow["trips"], flow["distance"], flow["cost"]) for flow in design["flows"]]
    return floor_scene(Plan(plant, layout), flows, design["utilisation"])


def floor_scene(
    plan: Plan, flows: Sequence[Flow], utilisation: Mapping[str, float], most_flows: int | None = MOST_FLOWS
) -> Scene:
    """Only the plan's layout is read, so it need not have a schedule."""
    extent = Box(0, 0, plan.plant.floor.width, plan.plant.floor.depth)
    detail = min(min(box.width, box.depth) for box in plan.footprints.values())
    direct, traffic = _direct_and_by_aisle(plan, flows)
    layers = (
        _floor(extent),
        *_aisles(plan),
        *_zones(plan),
        *_traffic(plan, traffic),
        _obstacles(plan),
        _cells(plan),
        _machines(plan, utilisation),
        *_docks(plan, detail / 2),
        _flows(plan, direct[:most_flows], traffic),
        *_moves(plan),
    )
    return Scene(extent, _used_area(plan, extent), detail, plan.plant.units.length, layers)


def _floor(extent: Box) -> Layer:
    return Layer("FLOOR", cad_colour=7, rectangles=[Rectangle("", extent, "#f8fafc")], style={"stroke": "#7b8794"})


def _aisles(plan: Plan) -> list[Layer]:
    shapes = [Rectangle(aisle.id, aisle.box, "#f6edc8", "aisle") for aisle in plan.plant.floor.aisles]
    return [Layer("AISLES", cad_colour=2, rectangles=shapes, legend="Pale yellow is an aisle.")] if shapes else []


def _zones(plan: Plan) -> list[Layer]:
    layer = Layer(
        "ZONES",
        cad_colour=6,
        rectangles=[Rectangle(zone.id, zone.box, ZONE_COLOUR, "zone") for zone in plan.plant.floor.zones],
        style={"fill-opacity": 0.04, "stroke-dasharray": "10 3 2 3"},
        labels="corner",
        legend="A violet outline is a zone.",
    )
    return [layer] if layer.rectangles else []


def _docks(plan: Plan, size: float) -> list[Layer]:
    """A dock is a point, drawn as a square around it."""
    shapes = [Rectangle(it.id, Box.around(it.x, it.y, size, size), INK, "dock") for it in plan.plant.floor.docks]
    layer = Layer("DOCKS", cad_colour=3, rectangles=shapes, labels="above", padding=1, legend="Black is a dock.")
    return [layer] if shapes else []


def _obstacles(plan: Plan) -> Layer:
    return Layer(
        "OBSTACLES",
        cad_colour=8,
        rectangles=[Rectangle(obstacle.id, obstacle.box, "#b8c1cb") for obstacle in plan.plant.floor.obstacles],
        labels="inside",
        legend="Grey is an obstacle.",
    )


def _cells(plan: Plan) -> Layer:
    # Under the other layout rules cells may overlap, and their outlines would only confuse a picture.
    outlined = plan.plant.layout_rules == "standard"
    return Layer(
        "CELLS",
        cad_colour=4,
        rectangles=[Rectangle(f"Cell {cell}", box, _colour(cell)) for cell, box in plan.cell_boxes.items()],
        style={"fill-opacity": 0.1, "stroke-dasharray": "6 4"} if outlined else {"fill": "none", "stroke": "none"},
        labels="above",
        padding=3,
        legend="Colours are cells.",
    )


def _machines(plan: Plan, utilisation: Mapping[str, float]) -> Layer:
    def rectangle(at: Placement) -> Rectangle:
        pinned = ", pinned" if plan.plant.machine_by_id[at.id].position else ""
        note = f"cell {at.cell}, {utilisation[at.id]:.0%} busy{pinned}"
        return Rectangle(at.id, plan.footprints[at.id], _colour(at.cell), note)

    return Layer(
        "MACHINES",
        cad_colour=5,
        rectangles=[rectangle(at) for at in plan.design.machines],
        style={"fill-opacity": 0.4},
        labels="inside",
        movable=True,
    )


def _stops(plan: Plan) -> dict[str, Placement]:
    return {dock.id: dock_stop(dock) for dock in plan.plant.floor.docks} | dict(plan.design.placement)


def _direct_and_by_aisle(plan: Plan, flows: Sequence[Flow]) -> tuple[list[Flow], list[Stretch]]:
    """Arrows along one aisle would merge, so those flows are added up stretch by stretch."""
    stops, network, direct, ways = _stops(plan), plan.plant.floor.network, [], []
    for flow in flows:
        source, target = stops[flow.source], stops[flow.target]
        if network and goes_by_aisle(plan.plant, source, target):
            ways.append((network.path((source.x, source.y), (target.x, target.y)), flow.trips))
        else:
            direct.append(flow)
    return direct, stretches(ways)


def _traffic(plan: Plan, traffic: Sequence[Stretch]) -> list[Layer]:
    if not traffic:
        return []
    widest, most = 0.45 * min(aisle.width for aisle in plan.plant.floor.aisles), max(it.trips for it in traffic)
    lanes = [
        Rectangle("", it.lane(widest * max(it.trips / most, 0.03)), TRAFFIC_COLOUR, _trips(it.trips)) for it in traffic
    ]
    legend = "A band is the traffic along an aisle: it keeps to the right, and is as wide as it has trips."
    style: dict[str, str | float] = {"fill-opacity": 0.4, "stroke": "none", "rx": 0}
    return [Layer("TRAFFIC", cad_colour=9, rectangles=lanes, style=style, legend=legend, switch="Flows")]


def _flows(plan: Plan, flows: Sequence[Flow], traffic: Sequence[Stretch]) -> Layer:
    stops, floor = _stops(plan), plan.plant.floor

    def arrow(flow: Flow) -> Arrow:
        ends = [(stops[name].x, stops[name].y) for name in (flow.source, flow.target)]
        return Arrow(f"{flow.source} to {flow.target}: {_trips(flow.trips)}", ends, flow.trips / flows[0].trips)

    def direction(stretch: Stretch) -> Arrow:
        start, end = complex(*stretch.start), complex(*stretch.end)
        middle, half = (start + end) / 2, (end - start) * length / abs(end - start) / 2
        return Arrow(_trips(stretch.trips), [(at.real, at.imag) for at in (middle - half, middle + half)], 0.15)

    length = max(floor.width, floor.depth) / 20
    in_aisles = [it for it in traffic if any(aisle.box.contains(it.lane(0)) for aisle in floor.aisles)]
    return Layer(
        "FLOWS",
        cad_colour=30,
        arrows=[*map(arrow, flows), *(direction(it) for it in in_aisles if math.dist(it.start, it.end) >= length)],
        style={"stroke": INK, "opacity": 0.4},
        legend="Grey arrows are the busiest flows.",
        switch="Flows",
    )


def _trips(count: int) -> str:
    return f"{count} trip{'' if count == 1 else 's'}"


def _todays_footprints(plan: Plan) -> dict[str, Box]:
    """Of the machines that move."""
    return {it.id: it.footprint(it.current.x, it.current.y, it.current.rotated) for it in plan.moved if it.current}


def _moves(plan: Plan) -> list[Layer]:
    """Where the moved machines stand today, an arrow from there, and their numbers in the move list."""
    today, arrows, badges = _todays_footprints(plan), [], []
    is_crowded = len(today) > MANY_MOVES
    for number, move in enumerate(move_list(plan), 1):
        box = plan.footprints[move.machine]
        what, points = _way_of(move, box)
        badges.append(Badge(f"{number}. {move.machine} {what}", number, (box.right, box.top)))
        if points:
            arrows.append(Arrow(badges[-1].tooltip, points, 0.1 if is_crowded else 0.3))
    places = Layer(
        "TODAY",
        cad_colour=11,
        rectangles=[Rectangle(name, box, MOVE_COLOUR, "stands here today") for name, box in today.items()],
        style={"fill": "none", "stroke-dasharray": "3 3", "opacity": 0.4 if is_crowded else 0.9},
        switch="Moves",
    )
    moves = Layer(
        "MOVES",
        cad_colour=1,
        arrows=arrows,
        badges=badges,
        style={"stroke": MOVE_COLOUR, "opacity": 0.4 if is_crowded else 0.9},
        legend="A red arrow leads from a machine's place today (dashed) to its new one; a curved one is a turn.",
        switch="Moves",
        pointed=True,
    )
    return [layer for layer in (places, moves) if layer.rectangles or layer.badges]


def _way_of(move: MachineMove, box: Box) -> tuple[str, list[Point]]:
    """What happens to the machine, and the line that shows it."""
    if move.source is None:
        return "is new", []
    ends = [(move.source.x, move.source.y), (box.x, box.y)]
    if math.dist(*ends) > TOLERANCE:
        return "moves, and is turned" if move.turned else "moves", ends
    radius, angles = math.hypot(box.width, box.depth) / 2, map(math.radians, (90, 110, 130, 150, 170, 215))
    return "is turned on the spot", [(box.x + radius * math.cos(it), box.y + radius * math.sin(it)) for it in angles]


def _used_area(plan: Plan, extent: Box) -> Box:
    """The rectangle around all machines, their places today and the docks, with a margin."""
    largest_cell = max(max(box.width, box.depth) for box in plan.cell_boxes.values())
    margin = 0.04 * largest_cell + 0.02 * max(extent.width, extent.depth)
    docks = (Box.around(it.x, it.y, 0, 0) for it in plan.plant.floor.docks)
    hull = Box.hull([*plan.cell_boxes.values(), *_todays_footprints(plan).values(), *docks])
    return Box(
        max(hull.left - margin, extent.left),
        max(hull.bottom - margin, extent.bottom),
        min(hull.right + margin, extent.right),
        min(hull.top + margin, extent.top),
    )


def _colour(cell: int) -> str:
    return CELL_COLOURS[(cell - 1) % len(CELL_COLOURS)]
