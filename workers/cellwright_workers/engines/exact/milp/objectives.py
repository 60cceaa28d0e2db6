"""Each objective's term in the MILP."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.milp.algebra import Milp, Term, total
from cellwright_workers.engines.exact.milp.layout import Floorplan
from cellwright_workers.engines.exact.milp.routing import Routing
from cellwright_workers.engines.exact.milp.schedule import Timetable


@dataclass
class Variables:
    milp: Milp
    plant: Plant
    floorplan: Floorplan
    routing: Routing
    optional_timetable: Timetable | None

    @property
    def timetable(self) -> Timetable:
        if self.optional_timetable is None:
            raise LookupError("Only an objective whose unit is time may use the timetable.")
        return self.optional_timetable

    @cached_property
    def finishes(self) -> list[Term]:
        return self.timetable.finishes()


def completion(model: Variables) -> Term:
    return total(product.weight * finish for product, finish in zip(model.plant.products, model.finishes, strict=True))


def transport(model: Variables) -> Term:
    return total(model.routing.travel(leg, "cost").term for leg in model.routing.legs)


def idle(model: Variables) -> Term:
    return total(model.timetable.idle_times())


def makespan(model: Variables) -> Term:
    latest = model.milp.real("makespan", model.timetable.least_finish)
    for finish in model.finishes:
        model.milp.at_most(finish, latest)
    return latest


def tardiness(model: Variables) -> Term:
    terms = []
    for number, (product, finish) in enumerate(zip(model.plant.products, model.finishes, strict=True)):
        if product.due is not None:
            late = model.milp.real(f"tardiness_{number}")
            model.milp.at_most(finish - product.due, late)
            terms.append(product.weight * late)
    return total(terms)


def relocation(model: Variables) -> Term:
    terms = []
    for machine, stays in zip(model.plant.machines, model.floorplan.stays, strict=True):
        pin, current = machine.position, machine.current
        pinned_elsewhere = pin and current and not current.matches(pin.x, pin.y, pin.rotated)
        terms.append(machine.relocation_cost * (1 if pinned_elsewhere else 1 - stays))
    return total(terms)


TERMS: dict[str, Callable[[Variables], Term]] = {
    term.__name__: term for term in (completion, transport, idle, makespan, tardiness, relocation)
}
