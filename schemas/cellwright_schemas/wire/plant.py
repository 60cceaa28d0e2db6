"""The instance document."""

from typing import Any

from marshmallow import validate, validates_schema

from cellwright_schemas.model import plant as domain
from cellwright_schemas.wire.faults import Document, load, reject
from cellwright_schemas.wire.fields import (
    Flag,
    Items,
    Record,
    Table,
    Text,
    Whole,
    choice,
    coordinate,
    described,
    identifier,
    nested,
    non_negative,
    positive,
    some,
    text,
    whole,
)
from cellwright_schemas.wire.references import reference_problems

INSTANCE_VERSION = 1
MOST_CELLS = 1000
MOST_MACHINES = 1_000_000


class UnitsSchema(Record):
    model = domain.Units
    length = text("Unit of length, such as m.")
    time = text("Unit of time, such as min.")
    currency = text("Unit of cost, such as EUR.")


class ObstacleSchema(Record):
    model = domain.Obstacle
    id = identifier("Unique among obstacles.")
    x = coordinate("Centre.", required=True)
    y = coordinate("Centre.", required=True)
    width = positive("Extent along x.", required=True)
    depth = positive("Extent along y.", required=True)


class FloorSchema(Record):
    model = domain.Floor
    width = positive("Extent along x.", required=True)
    depth = positive("Extent along y.", required=True)
    clearance = non_negative("Least gap between two machines. Default 0.")
    obstacles = Items(nested(ObstacleSchema))


class CellsSchema(Record):
    model = domain.Cells
    count = whole("Number of cells.", 1, MOST_CELLS, required=True)
    min_machines = whole("Fewest machines in a cell. Default 1.", 0, MOST_MACHINES)
    max_machines = whole("Most machines in a cell. Default all.", 1, MOST_MACHINES)
    aisle = non_negative("Least gap between two cells under the standard rules. Default 0.")


class RateSchema(Record):
    model = domain.Rate
    time_per_distance = non_negative("Travel time for one unit of distance.", required=True)
    cost_per_time = non_negative("Cost of one trip for one unit of travel time.", required=True)


class TransportSchema(Record):
    model = domain.Transport
    within = nested(RateSchema)
    between = nested(RateSchema)


class PositionSchema(Record):
    model = domain.Place
    x = coordinate("Centre.", required=True)
    y = coordinate("Centre.", required=True)
    rotated = Flag(**described("Width and depth are swapped. Default false."))


class CurrentSchema(PositionSchema):
    cell = whole("Today's cell.", 1, MOST_CELLS)


class MachineSchema(Record):
    model = domain.Machine
    id = identifier("Unique among machines.")
    width = positive("Extent along x.", required=True)
    depth = positive("Extent along y.", required=True)
    rotatable = Flag(**described("May be turned by 90 degrees. Default false."))
    available_from = non_negative("Runs nothing before this time. Default 0.")
    cell = whole("Pins the cell.", 1, MOST_CELLS)
    position = nested(PositionSchema, **described("Pins the place."))
    current = nested(CurrentSchema, **described("Where it stands today; constrains nothing."))


class OperationSchema(Record):
    model = domain.Operation
    id = identifier("Unique in its part.")
    setup = non_negative("Time spent once for the lot. Default 0.")
    times = Table(
        keys=Text(),
        values=non_negative("Time per piece."),
        required=True,
        validate=validate.Length(min=1, error="Must name at least one machine."),
        metadata={"description": "Time per piece, by each machine that can do it.", "minProperties": 1},
    )


class PartSchema(Record):
    model = domain.Part
    id = identifier("Unique among all parts.")
    quantity = positive("Pieces in the lot. Default 1.")
    transfer_batch = positive("Pieces a trip. Default: the whole lot.")
    release = non_negative("Starts no earlier than this. Default 0.")
    transport = nested(TransportSchema)
    operations = some(OperationSchema)


class ProductSchema(Record):
    model = domain.Product
    id = identifier("Unique among products.")
    weight = non_negative("Importance in the completion objective. Default 1.")
    parts = some(PartSchema)


def _plant(version: int = INSTANCE_VERSION, **values: Any) -> domain.Plant:
    return domain.Plant(**values)


class InstanceSchema(Record):
    model = staticmethod(_plant)
    version = Whole(
        dump_default=INSTANCE_VERSION,
        validate=validate.OneOf([INSTANCE_VERSION], error="This release reads version {choices}, not {input}."),
    )
    name = text("Shown in reports.")
    units = nested(UnitsSchema)
    layout_rules = choice("Default standard.", domain.LAYOUT_RULES)
    floor = nested(FloorSchema, required=True)
    cells = nested(CellsSchema, required=True)
    transport = nested(TransportSchema)
    machines = some(MachineSchema)
    products = some(ProductSchema)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _references(self, _: Document, original: object, **__: Any) -> None:
        reject(reference_problems(original))


def load_plant(document: object) -> domain.Plant:
    plant: domain.Plant = load(InstanceSchema(), document)
    return plant


def dump_plant(plant: domain.Plant) -> Document:
    document: Document = InstanceSchema().dump(plant)
    return document
