"""Results whose schedules are known, because no search made them."""

from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.result import Result
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.timing import earliest_runs
from cellwright_schemas.wire.plant import load_plant
from cellwright_schemas.wire.result import dump_result
from tests.support.plants import instance, machine, part


def scheduled(document, dice=None):
    """The plant, whose machines must be pinned, and a result with its operations in the order given, or shuffled."""
    plant = load_plant(document)
    places = [
        Placement(it.id, it.cell or 1 + index // 2, it.position.x, it.position.y, it.position.rotated)
        for index, it in enumerate(plant.machines)
    ]
    options = [[name for name in step.times if plant.can_run(lot, step, name)] for lot, step in plant.operations]
    route = [dice.choice(names) if dice else names[0] for names in options]
    priority = [dice.random() if dice else step for step in range(len(route))]
    design = Design(tuple(places), earliest_runs(plant, places, route, priority))
    result = Result("feasible", "nsga2", (Scored(design, evaluate(plant, design)[0]),))
    return plant, dump_result(plant, Options().for_plant(plant), result)


def day_shop(*parts, due, **more):
    """In hours from Friday 06:00, open on weekdays until 14:00. A move takes 2. The last part is the one `due`."""
    machines = [machine(name, position={"x": x, "y": 1}, cell=1) for name, x in (("A", 1), ("B", 3))]
    shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "from": "06:00", "to": "14:00"}
    document = instance(machines, *parts, units={"time": "h"}, calendars=[{"id": "Days", "shifts": [shift]}])
    document["products"][-1]["due"] = due
    # The clocks go forward on the Sunday, so Monday's shift begins at 71.
    return document | {"clock": {"start": "2027-03-26T06:00", "timezone": "Europe/Berlin"}, "calendar": "Days"} | more


def late_over_the_weekend():
    """P runs from 0 to 7. The changeover takes Friday's last hour and Monday's first, and Q runs from 72 to 75."""
    return day_shop(part("P", {"A": 7}), part("Q", {"A": 3}), due="2027-03-26", changeovers=[{"time": 2}])
