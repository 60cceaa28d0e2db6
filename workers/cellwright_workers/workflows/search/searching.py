"""The step that runs a whole heuristic search."""

from collections.abc import Mapping
from dataclasses import replace

from cellwright_schemas.model.result import Baseline
from cellwright_schemas.wire.baseline import restore_described_baseline
from cellwright_schemas.wire.design import restore_design
from cellwright_schemas.wire.faults import Document
from cellwright_schemas.wire.result import BASELINE, dump_result
from cellwright_workers.engines.control import Deadline, Progress
from cellwright_workers.engines.heuristic.engine import solve_heuristically
from cellwright_workers.engines.heuristic.search.run import isolated
from cellwright_workers.workflows.documents import pack, unpack
from cellwright_workers.workflows.request import Request
from cellwright_workers.workflows.search.islands import Neighbours
from cellwright_workers.workflows.search.overheads import overheads_of
from cellwright_workers.workflows.search.plan import ISLAND
from cellwright_workers.workflows.workflow import Assignment

INTERIM_RUNS = 20_000
"""A front so far holds about this many operations at most, so that writing it leaves the search its time."""
FRONT_SECONDS, FRONT_SHARE = 0.5, 0.05
START_GAP = 1.0
"""An island may start the job's clock this much earlier. A search without a limit may then still end when it stalls."""


def search(request: Request, assignment: Assignment) -> Document:
    """A whole heuristic job. After a crash it goes on from the last front."""
    options, clock = assignment.limited(request.options), Deadline(assignment.seconds, assignment.started)
    earlier = unpack(assignment.front) if assignment.front else {}
    if designs := tuple(map(restore_design, earlier.get("designs", ()))):
        options = replace(options, start_from=designs)
    if assignment.seconds < options.seconds - (0 if options.time_limit else START_GAP):
        options = replace(options, time_limit=assignment.seconds)
    neighbours = Neighbours(assignment) if ISLAND in assignment.arguments else None
    reporter, exchange = _Reporter(request, assignment, neighbours), neighbours.exchange if neighbours else isolated
    overheads, baseline = overheads_of(request, assignment), _searched_baseline(request, earlier)
    result = solve_heuristically(
        request.plant, options, assignment.stop, reporter, exchange=exchange, overheads=overheads, baseline=baseline
    )
    seconds = round(reporter.earlier + clock.elapsed, 3)
    result = replace(result, statistics={**reporter.totals(result.statistics), "seconds": seconds})
    last = Progress(
        reporter.fraction, [scored.objectives.named(options.reported) for scored in result.designs], result.statistics
    )
    assignment.tell(
        {"progress": last.dump(), "outcome": result.outcome}, pack(dump_result(request.plant, options, result))
    )
    return {}


def _searched_baseline(request: Request, earlier: Document) -> Baseline | None:
    """Searched again in what time is left, today's layout would look worse than it is, and every saving larger.

    Its noise is known only once its search has ended.
    """
    today = earlier.get(BASELINE, {})
    return restore_described_baseline(request.plant, today) if "noise" in today else None


class _Reporter:
    def __init__(self, request: Request, assignment: Assignment, neighbours: Neighbours | None) -> None:
        self.request, self.assignment, self.pause = request, assignment, Deadline(0)
        self.neighbours, self.fraction = neighbours, 0.0
        self.earlier = max(request.options.seconds - assignment.seconds, 0.0)
        """The seconds that earlier attempts took."""

    def totals(self, counters: Mapping[str, float]) -> Mapping[str, float]:
        return self.neighbours.added_to(counters) if self.neighbours else counters

    def __call__(self, progress: Progress) -> None:
        plant, options, front = self.request.plant, self.request.options, b""
        if progress.points and progress.result and self.pause():
            writing = Deadline(0)
            front = pack(dump_result(plant, options, progress.result(max(INTERIM_RUNS // len(plant.operations), 4))))
            self.pause = Deadline(max(FRONT_SECONDS, writing.elapsed / FRONT_SHARE))
        done = self.earlier / options.seconds
        self.fraction = done + (1 - done) * progress.fraction
        report = replace(progress, fraction=self.fraction, counters=self.totals(progress.counters)).dump()
        self.assignment.tell({"progress": report, **({"outcome": "feasible"} if front else {})}, front)
