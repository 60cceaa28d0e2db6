"""Fix the past of a plan, so that the rest can be planned anew.

The plant may have changed since the plan was made. The plan is believed except where such news contradicts it.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from cellwright_schemas.model.calendars import Period
from cellwright_schemas.model.design import Design, Run
from cellwright_schemas.model.plant import Fixed, Operation, Part, Plant
from cellwright_schemas.model.precision import noise, slack
from cellwright_schemas.model.timing import predecessors


class Past:
    """What has happened by `now`. Operations are numbered as in `plant.operations`."""

    def __init__(self, plant: Plant, design: Design, now: float) -> None:
        self._plant, self._design, self._now = plant, design, now
        self._later = replace(plant, now=now)
        self._before = predecessors(plant)
        by_key = {run[:2]: run for run in design.operations}
        self._planned = {
            step: run for step, (part, it) in enumerate(plant.operations) if (run := by_key.get((part.id, it.id)))
        }
        self._reported = dict(self._reported_runs())
        """The operations that the plant itself fixes."""
        self._reported_queues = _queues(self._reported.values())
        self._breakdowns = self._unforeseen_downtime()
        begun, self._ahead = self._begun()
        possible = self._possible(self._with_all_before(begun))
        kept = self._with_all_before(begun & possible.keys())
        self.runs = self._reported | {step: run for step, run in possible.items() if step in kept}
        self.contradicted = [self._planned[step] for step in sorted(begun - possible.keys())]
        """What has begun by the plan, but cannot have by the news."""

    def fixed_plant(self) -> Plant:
        """With `now` set, the past fixed, and the rest of the plan as `planned`."""
        last = {queue[-1] for queue in _queues(self.runs.values()).values()}
        steps = {key: step for step, key in enumerate(self._plant.step_by_key)}

        def settled(part: Part, operation: Operation) -> Operation:
            step = steps[part.id, operation.id]
            if run := self.runs.get(step):
                return replace(operation, fixed=self._fixed(part, operation, run, run in last), planned=None)
            run = self._planned.get(step)
            return replace(operation, planned=run and Fixed(run.machine, run.start, run.end))

        return self._later.with_parts(
            lambda part: replace(part, operations=tuple(settled(part, it) for it in part.operations))
        )

    def _fixed(self, part: Part, operation: Operation, run: Run, is_last: bool) -> Fixed:
        """An open end lets a breakdown that is added later prolong the run, so nothing may be fixed behind it."""
        given = operation.fixed
        if given and given.end is not None:
            return given
        running = given or Fixed(run.machine, run.start)
        if is_last and (run.end > self._now or (given and run.end == self._now)):
            _, end = self._later.fixed_span(part, operation, running)
            if abs(end - run.end) <= noise(run.end):
                return running
        return replace(running, end=run.end)

    def _reported_runs(self) -> Iterator[tuple[int, Run]]:
        """One without an end is still running, unless the plan knew of it or something is fixed behind it."""
        runs = {
            step: Run(part.id, it.id, it.fixed.machine, *self._plant.fixed_span(part, it, it.fixed))
            for step, (part, it) in enumerate(self._plant.operations)
            if it.fixed
        }
        last = {queue[-1] for queue in _queues(runs.values()).values()}
        for step, run in runs.items():
            fixed, planned = self._plant.operations[step][1].fixed, self._planned.get(step)
            is_known = planned and planned.machine == run.machine and abs(planned.start - run.start) <= slack(run.start)
            is_running = fixed and fixed.end is None and run in last and not is_known
            yield step, run._replace(end=max(run.end, self._now)) if is_running else run

    def _unforeseen_downtime(self) -> dict[str, list[Period]]:
        """By machine, the downtime in which the plan has it at work."""
        found: dict[str, list[Period]] = defaultdict(list)
        for step, run in self._planned.items():
            (part, operation), machine = self._plant.operations[step], self._plant.machine_by_id.get(run.machine)
            if operation.fixed or not (machine and machine.down and machine.id in operation.times):
                continue
            hours, work = self._plant.open_time[machine.id], part.duration(operation, machine.id)
            if hours.between(run.start, run.end) < work - slack(run.end) or not hours.holds(run.start):
                found[machine.id] += (down for down in machine.down if down.start < run.end and run.start < down.end)
        return found

    def _begun(self) -> tuple[set[int], dict[int, int]]:
        """Those whose work or changeover has begun by the plan, and what is ahead of each on its machine."""
        plant, now, begun, ahead = self._plant, self._now, set(), {}
        machines = (
            replace(it, down=tuple(down for down in it.down if down not in self._breakdowns[it.id]))
            for it in plant.machines
        )
        foreseen = replace(plant, machines=tuple(machines)).open_time
        steps = {run: step for step, run in (self._planned | self._reported).items()}
        cancelled = (run for run in self._design.operations if run[:2] not in plant.step_by_key)
        runs = [*self._reported.values(), *(run for run, step in steps.items() if step not in self._reported)]
        for name, queue in _queues([*runs, *cancelled]).items():
            machine, free = plant.machine_by_id.get(name), -math.inf
            group = machine.setup_group if machine else None
            for run in queue:
                step, previous, group = steps.get(run), group, None
                if step is not None:
                    part, operation = plant.operations[step]
                    group = part.group(operation)
                    changeover = plant.changeover_table.time(name, previous, group) if machine and free < now else 0
                    is_changing = changeover and foreseen[name].between(now, run.start) < changeover - noise(now)
                    if not operation.fixed and (run.start < now - noise(now) or is_changing):
                        begun.add(step)
                free = max(free, run.end)
            known = [steps[run] for run in queue if run in steps]
            ahead.update({later: earlier for earlier, later in pairwise(known)})
        return begun, ahead

    def _with_all_before(self, steps: Iterable[int]) -> set[int]:
        found, waiting = set(), list(steps)
        while waiting:
            if (step := waiting.pop()) not in found and step in self._planned and step not in self._reported:
                found.add(step)
                waiting += self._before[step]
                waiting += [self._ahead[step]] if step in self._ahead else []
        return found

    def _possible(self, steps: set[int]) -> dict[int, Run]:
        """Those of the steps that can have started as planned, each with the end that it then has."""
        rank = {part.id: index for index, part in enumerate(self._plant.assembly_order)}
        runs, longest = dict(self._reported), dict[str, Run]()
        for step in sorted(steps, key=lambda it: (round(self._planned[it].start, 6), rank[self._planned[it].part], it)):
            run = self._planned[step]
            if not self._can_start(step, runs):
                continue
            # An overlapping successor may start with its predecessor, and must not do so a rounding error sooner.
            run = run._replace(start=max([run.start, *(runs[other].start for other in self._before[step])]))
            prolonged = run._replace(end=max(self._end(step), run.start))
            run = run if self._meets_a_reported_run(prolonged) else prolonged
            other = longest.get(run.machine)
            if run.end < math.inf and not self._meets_a_reported_run(run) and not (other and _overlap(run, other)):
                runs[step] = run
                longest[run.machine] = other if other and other.end > run.end else run
        return {step: run for step, run in runs.items() if step in steps}

    def _can_start(self, step: int, runs: dict[int, Run]) -> bool:
        (part, operation), run = self._plant.operations[step], self._planned[step]
        start = run.start + slack(run.start)

        def has_fed(other: int) -> bool:
            actual, planned = runs.get(other), self._planned.get(other)
            if not actual or actual.start > start:
                return False
            is_on_time = planned and actual.end <= planned.end + slack(planned.end)
            is_overlapped = planned and run.start < planned.end and actual.start <= planned.start + slack(planned.start)
            return bool(is_on_time or is_overlapped) or actual.end + self._plant.operations[other][1].wait <= start

        return (
            run.machine in operation.times
            and (operation is not part.operations[0] or part.release <= start)
            and not any(down.start <= run.start < down.end for down in self._breakdowns[run.machine])
            and all(map(has_fed, self._before[step]))
        )

    def _end(self, step: int) -> float:
        """As planned, or later if it was still at work when news came that makes it take longer."""
        (part, operation), run = self._plant.operations[step], self._planned[step]
        breakdowns = self._breakdowns[run.machine]
        if run.end <= self._now and not any(down.start < run.end and run.start < down.end for down in breakdowns):
            return run.end
        done = self._plant.open_time[run.machine].after(run.start, part.duration(operation, run.machine))
        return done if done > run.end + slack(run.end) else run.end

    def _meets_a_reported_run(self, run: Run) -> bool:
        queue = self._reported_queues.get(run.machine, [])
        index = bisect_right(queue, run.start + slack(run.start), key=lambda other: other.end)
        return index < len(queue) and _overlap(run, queue[index])


def _overlap(one: Run, other: Run) -> bool:
    return one.start < other.end - slack(one.start) and other.start < one.end - slack(other.start)


def _queues(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """By machine, in the checker's order."""
    queues = defaultdict(list)
    for run in sorted(runs, key=lambda run: round(run.start + run.end, 6)):
        queues[run.machine].append(run)
    return dict(queues)
