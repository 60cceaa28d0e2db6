"""What a floor plan shows. To add something to every drawing, write a layer here and list it in `floor_scene`."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from cellwright_schemas.formats.drawing.scene import INK, Arrow, Layer, Rectangle, Scene
from cellwright_schemas.model import figures
from cellwright_schemas.model.design import Design, Placement, Plan, dock_stop, goes_by_aisle
from cellwright_schemas.model.figures import Flow
from cellwright_schemas.model.geometry import Box, Point
from cellwright_schemas.model.plant import Plant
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
"""More arrows than this would hide the machines in a picture."""


def scene_of_plan(plan: Plan, most_flows: int | None = MOST_FLOWS) -> Scene:
    return floor_scene(plan, figures.flows(plan)[:most_flows], figures.utilisation(plan))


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
    flows = [
        Flow(flow["from"], flow["to"], flow["trips"], flow["distance"], flow["cost"])
        for flow in design["flows"][:MOST_FLOWS]
    ]
    return floor_scene(Plan(plant, layout), flows, design["utilisation"])


def floor_scene(plan: Plan, flows: Sequence[Flow], utilisation: Mapping[str, float]) -> Scene:
    """Only the plan's layout is read, so it need not have a schedule."""
    extent = Box(0, 0, plan.plant.floor.width, plan.plant.floor.depth)
    detail = min(min(box.width, box.depth) for box in plan.footprints.values())
    layers = (_floor(extent), *_aisles(plan), _obstacles(plan), _cells(plan), _machines(plan, utilisation))
    return Scene(
        extent=extent,
        used=_used_area(plan, extent),
        detail=detail,
        length_unit=plan.plant.units.length,
        layers=(*layers, *_docks(plan, detail / 2), _flows(plan, flows)),
    )


def _floor(extent: Box) -> Layer:
    return Layer("FLOOR", cad_colour=7, rectangles=[Rectangle("", extent, "#f8fafc")], style={"stroke": "#7b8794"})


def _aisles(plan: Plan) -> list[Layer]:
    shapes = [Rectangle(aisle.id, aisle.box, "#f6edc8", "aisle") for aisle in plan.plant.floor.aisles]
    return [Layer("AISLES", cad_colour=2, rectangles=shapes, legend="Pale yellow is an aisle.")] if shapes else []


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


def _flows(plan: Plan, flows: Sequence[Flow]) -> Layer:
    stops = {dock.id: dock_stop(dock) for dock in plan.plant.floor.docks} | dict(plan.design.placement)

    def arrow(flow: Flow) -> Arrow:
        tooltip = f"{flow.source} to {flow.target}: {flow.trips} trip{'' if flow.trips == 1 else 's'}"
        return Arrow(tooltip, _way(plan.plant, stops[flow.source], stops[flow.target]), flow.trips / flows[0].trips)

    return Layer(
        "FLOWS",
        cad_colour=30,
        arrows=[arrow(flow) for flow in flows],
        style={"stroke": INK, "opacity": 0.4},
        legend="Arrows are the busiest flows.",
        switch="Flows",
    )


def _way(plant: Plant, source: Placement, target: Placement) -> list[Point]:
    ends = [(source.x, source.y), (target.x, target.y)]
    if not (plant.floor.network and goes_by_aisle(plant, source, target)):
        return ends
    points = [point for point, _ in groupby(plant.floor.network.path(*ends))]
    return points if len(points) > 1 else ends


def _used_area(plan: Plan, extent: Box) -> Box:
    """The rectangle around all machines and docks, with a margin."""
    largest_cell = max(max(box.width, box.depth) for box in plan.cell_boxes.values())
    margin = 0.04 * largest_cell + 0.02 * max(extent.width, extent.depth)
    hull = Box.hull([*plan.cell_boxes.values(), *(Box.around(it.x, it.y, 0, 0) for it in plan.plant.floor.docks)])
    return Box(
        max(hull.left - margin, extent.left),
        max(hull.bottom - margin, extent.bottom),
        min(hull.right + margin, extent.right),
        min(hull.top + margin, extent.top),
    )


def _colour(cell: int) -> str:
    return CELL_COLOURS[(cell - 1) % len(CELL_COLOURS)]
