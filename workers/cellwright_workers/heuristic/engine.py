"""The heuristic engine's entry point."""

from collections import Counter
from collections.abc import Callable

from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.objectives import OBJECTIVES
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import Result
from cellwright_schemas.model.rules import layout_violations
from cellwright_workers.control import StopRule, Watcher, ignore, never
from cellwright_workers.heuristic.construction import NoLayoutError, dispatched
from cellwright_workers.heuristic.genome import design_of
from cellwright_workers.heuristic.nsga2 import nsga2
from cellwright_workers.heuristic.search import Search
from cellwright_workers.heuristic.warm_up import warm_up

SEARCHES: dict[str, Callable[[Search], None]] = {"nsga2": nsga2}


def solve_heuristically(plant: Plant, options: Options, stop: StopRule = never, watch: Watcher = ignore) -> Result:
    """`options.method` names the search. The plant must be free of the obstructions that simple bounds show."""
    warm_up()
    search = Search(plant, options, stop, watch)
    try:
        SEARCHES[options.method](search)
    except NoLayoutError as error:
        search.bench.layout = error.nearest
        return Result("unknown", options.method, reasons=(_hardest_rule(search),), statistics=search.counters)
    if designs := search.front():
        return Result("feasible", options.method, tuple(designs), statistics=search.counters)
    return Result("unknown", options.method, reasons=(_hardest_bound(search),), statistics=search.counters)


def _hardest_rule(search: Search) -> str:
    design = design_of(search.problem, dispatched(search.bench, (1.0, 0.0, 0.0)))
    violations = list(layout_violations(Plan(search.problem.plant, design)))
    rule, count = Counter(violation.rule for violation in violations).most_common(1)[0]
    example = next(violation.message for violation in violations if violation.rule == rule)
    return (
        f"No feasible layout was found. The hardest rule to meet was '{rule}': the nearest layout breaks it "
        f"{'once' if count == 1 else f'{count} times'}. {example}"
    )


def _hardest_bound(search: Search) -> str:
    nearest = search.archive.nearest
    missed = [
        f"{name} is {value:g} against a bound of {bound:g}"
        for name, value, bound in zip(OBJECTIVES, nearest.values if nearest else (), search.archive.bounds, strict=False)
        if value > bound
    ]
    return f"No design within the bounds was found. In the nearest, {' and '.join(missed)}."
