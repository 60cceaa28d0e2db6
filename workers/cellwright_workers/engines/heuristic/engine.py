"""The heuristic engine's entry point."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from cellwright_schemas.model.calendars import HORIZON_YEARS
from cellwright_schemas.model.choice import recommended
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.result import Baseline, Result
from cellwright_schemas.model.rules import Scored
from cellwright_schemas.model.space_rules import layout_violations
from cellwright_workers.engines.control import Overheads, StopRule, Watcher, ignore, never
from cellwright_workers.engines.heuristic.arrays import CHECKER_TOLERANCE, by_name
from cellwright_workers.engines.heuristic.baseline import TodaysFront, baseline_seconds, is_settled, todays_plant
from cellwright_workers.engines.heuristic.search.construction import NoLayoutError, dispatched
from cellwright_workers.engines.heuristic.search.genome import design_of
from cellwright_workers.engines.heuristic.search.nsga2 import nsga2
from cellwright_workers.engines.heuristic.search.rivals.annealing import simulated_annealing
from cellwright_workers.engines.heuristic.search.rivals.scatter import scatter_search
from cellwright_workers.engines.heuristic.search.rivals.tabu import tabu_search
from cellwright_workers.engines.heuristic.search.run import Exchange, Search, isolated
from cellwright_workers.engines.heuristic.search.warm_start import genome_from
from cellwright_workers.engines.heuristic.warm_up import warm_up

SEARCHES: dict[str, Callable[[Search], None]] = {
    "nsga2": nsga2,
    "scatter": scatter_search,
    "tabu": tabu_search,
    "annealing": simulated_annealing,
}
RESCHEDULING_LIMIT = 3.0
FIRST_DESIGN_WITHIN = 2.0
"""If today's layout takes longer than this, a first design is made before it is searched."""


def solve_heuristically(
    plant: Plant,
    options: Options,
    stop: StopRule = never,
    watch: Watcher = ignore,
    for_today: float | None = None,
    exchange: Exchange = isolated,
    overheads: Overheads | None = None,
    baseline: Baseline | None = None,
) -> Result:
    """`options.method` names the search. The plant must be free of the obstructions that simple bounds show.

    `for_today` says how many seconds of the time limit go to today's layout, if not the usual share. None do if its
    `baseline` is known already.
    """
    warm_up()
    search = Search(plant, options, stop, watch, overheads)
    search.exchange, search.baseline = exchange, baseline
    if not baseline and (today := todays_plant(plant)) and not is_settled(plant):
        left = options if options.generations else replace(options, time_limit=max(search.remaining, 0.0))
        _search_today(search, today, baseline_seconds(plant, left) if for_today is None else for_today)
    try:
        SEARCHES[options.method](search)
    except NoLayoutError as error:
        search.workspace.layout = error.nearest
        return Result("unknown", options.method, reasons=(_hardest_rule(search),), baseline=search.baseline)
    exchange(search)
    search.break_ties()
    result = search.result()
    if not result.designs:
        return replace(result, reasons=(_hardest_bound(search),))
    if is_settled(plant):
        pick = recommended([scored.objectives for scored in result.designs], options)
        return replace(result, baseline=Baseline(result.designs[pick]))
    return result


def _search_today(search: Search, today: Plant, seconds: float) -> None:
    front = TodaysFront(search.plant, today, search.options, seconds, search.interrupted)
    search.baseline = front.baseline
    if seconds > FIRST_DESIGN_WITHIN and not search.options.generations:
        search.layout_patience = search.deadline.elapsed + FIRST_DESIGN_WITHIN
        with suppress(NoLayoutError):
            search.initial_genomes()
        search.layout_patience = math.inf
    front.refine()
    search.baseline = front.baseline
    lawful = (it.design for it in front.designs if not any(layout_violations(Plan(search.plant, it.design))))
    search.archive.extend(filter(None, (genome_from(search.workspace, it, None, search.interrupted) for it in lawful)))


def rescheduled(plant: Plant, options: Options, scored: Scored) -> Scored:
    """The design, or a better one in what is not optimised, after a moment's search."""
    warm_up()
    quick = replace(options, time_limit=min(options.seconds, RESCHEDULING_LIMIT), threads=1, generations=None)
    search = Search(plant, quick, never, ignore)
    # The design has passed the checker, and its layout is not searched.
    search.problem.site.tolerance[0] = CHECKER_TOLERANCE
    search.archive.extend(filter(None, [genome_from(search.workspace, scored.design, None, never)]))
    search.break_ties()
    same = (
        new
        for new in search.result().designs
        if new.objectives.pick(options.objectives) == scored.objectives.pick(options.objectives)
    )
    return min([scored, *same], key=lambda design: design.objectives.pick(options.tie_breakers))


def _hardest_rule(search: Search) -> str:
    design = design_of(search.problem, dispatched(search.workspace, by_name(completion=1)))
    violations = list(layout_violations(Plan(search.plant, design)))
    if not violations:
        return "No feasible layout was found: the nearest one only just misses."
    rule, count = Counter(violation.rule for violation in violations).most_common(1)[0]
    example = next(violation.message for violation in violations if violation.rule == rule)
    return (
        f"No feasible layout was found. The hardest rule to meet was '{rule}': the nearest layout breaks it "
        f"{'once' if count == 1 else f'{count} times'}. {example}"
    )


def _hardest_bound(search: Search) -> str:
    nearest = search.archive.nearest or search.archive.genomes[0]
    values = search.problem.presolve.original_values(nearest.values)
    missed = [
        f"{name} is {values.of(name):.10g} against a bound of {bound:.10g}"
        for name, bound in search.options.bounds.items()
        if values.of(name) > bound
    ]
    if not missed:
        return f"No design was found that ends within the calendars, which run for {HORIZON_YEARS} years from now."
    return f"No design within the bounds was found. In the nearest, {' and '.join(missed)}."
