"""A result, made by hand, in which machines move."""

from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.result import Baseline, Result
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.timing import earliest_runs
from cellwright_schemas.wire.plant import load_plant
from cellwright_schemas.wire.result import dump_result
from tests.support.plants import HOSTILE, instance, machine, part

FAR = HOSTILE[1]


def rearranged(noise=None):
    """In d2, A turns, and B and FAR change places: the one trip is 12 long instead of 22. N is new."""
    today = {"A": 2, "B": 8, FAR: 18}
    machines = [
        machine(name, 3, 2, rotatable=True, current={"x": x, "y": 2, "cell": 1}, move_cost=cost)
        for (name, x), cost in zip(today.items(), (100, 200, 400), strict=True)
    ]
    floor = {
        "width": 20,
        "depth": 10,
        "aisles": [{"id": "Main", "x1": 0, "y1": 5, "x2": 20, "y2": 5, "width": 2}],
        "zones": [{"id": HOSTILE[0], "x": 10, "y": 2, "width": 20, "depth": 4}],
    }
    more = {"layout_rules": "virtual", "repeats_per_year": 50, "units": {"length": "m", "currency": "EUR"}}
    plant = load_plant(instance([*machines, machine("N")], part("P", {"A": 3}, {FAR: 4}), floor=floor, **more))

    def scored(places, turned=""):
        layout = (*(Placement(name, 1, x, 2, name == turned) for name, x in places.items()), Placement("N", 1, 5, 8))
        design = Design(layout, earliest_runs(plant, layout, ["A", FAR], [0, 1]))
        return Scored(design, evaluate(plant, design)[0])

    designs = scored(today), scored({"A": 2, "B": 18, FAR: 8}, turned="A")
    result = Result("feasible", "nsga2", designs, baseline=Baseline(designs[0], noise=noise or {}))
    return plant, dump_result(plant, Options(objectives=("transport", "relocation")).for_plant(plant), result)
