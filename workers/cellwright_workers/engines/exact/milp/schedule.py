"""When each operation runs. A fixed one is a constant, and no rule judges it."""

from collections.abc import Mapping
from itertools import combinations

from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.milp.algebra import Milp, Ranged, Term, total, value_of
from cellwright_workers.engines.exact.milp.queues import queues
from cellwright_workers.engines.exact.milp.routing import Routing
from cellwright_workers.engines.exact.milp.sequences import Sequences
from cellwright_workers.engines.exact.milp.windows import NO_LAG, Lags, Windows


class Timetable:
    def __init__(self, milp: Milp, plant: Plant, routing: Routing, caps: Mapping[str, float]) -> None:
        """`caps` are values that no objective will pass. They narrow the time windows, and so every big M."""
        self.milp, self.plant, self.routing = milp, plant, routing
        self.queues, self.lags = queues(plant), self._lags()
        self.windows = Windows(plant, routing, self.queues, self.lags, caps)
        self.steps = sorted(self.windows.order)
        self.start = [self._start(step) for step in range(len(plant.operations))]
        self.sequences = Sequences(milp, routing, self.windows)
        self.operations_wait_for_their_lots()
        self.machines_run_one_operation_at_a_time()
        self.operations_wait_for_the_work_ahead()
        self.operations_wait_for_their_changeovers()

    @property
    def least_finish(self) -> float:
        """Below 0 only for work that was fixed before time 0."""
        return min(0.0, *self.windows.soonest_finishes)

    def end(self, step: int) -> Term:
        return self.start[step] + self.routing.duration(step)

    def finishes(self) -> list[Term]:
        """By product."""
        finishes = []
        for number, steps in enumerate(self.windows.last_steps):
            finishes.append(self.milp.real(f"finish_{number}", self.least_finish))
            for step in steps:
                self.milp.at_most(self.end(step) + self.lags.after[step].term, finishes[-1])
        return finishes

    def idle_times(self) -> list[Term]:
        """Up to any of its operations, a machine has idled for that one's start less the work ahead of it."""
        idles = []
        for machine, queue in enumerate(self.queues):
            idle = self.milp.real(f"idle_{machine}")
            for step in queue.steps:
                runs = self.routing.runs_on[step][machine]
                room = max(self.milp.highest(self.start[step]) - queue.opens, 0)
                waited = self.start[step] - queue.opens - self.sequences.work_ahead(step, machine)
                self.milp.at_most(waited - room * (1 - runs), idle)
                self.milp.at_most((self._first_start(machine) - queue.opens) * runs, idle)
            if queue.changeovers:
                self.milp.at_most(total(self.sequences.changeover_before(step, machine) for step in queue.steps), idle)
            idles.append(idle + queue.idled)
        return idles

    def priorities(self) -> list[float]:
        """The solution's order of work. Among operations that take no time, only the changeovers care about it."""
        middles = [value_of(start + self.end(step)) / 2 for step, start in enumerate(self.start)]
        for (_, second, machine), ahead in self.sequences.ahead.items():
            if self.queues[machine].changeovers:
                middles[second] += 1e-6 * round(value_of(ahead))
        return middles

    def operations_wait_for_their_lots(self) -> None:
        """From a dock, from the operation before, or from the parts of an assembly."""
        for step in self.steps:
            for other, lag in self.lags.before[step].items():
                leaves = self.plant.operations[step][0].release if other is None else self.end(other)
                self.milp.at_most(leaves + lag.term, self.start[step])

    def machines_run_one_operation_at_a_time(self) -> None:
        sequences = self.sequences
        for pair in combinations(self.steps, 2):
            shared = sequences.shared(*pair)
            for first, second in (pair, pair[::-1]) if shared else ():
                if second in sequences.earlier[first] or self._kept_apart_by_route(first, second, shared):
                    continue
                ahead = total(sequences.ahead[first, second, machine] for machine in shared)
                changeover = total(sequences.changeover_between(first, second, machine) for machine in shared)
                room = max(self.windows.latest_end[first] - self.windows.earliest[second], 0)
                self.milp.at_most(self.end(first) + changeover - room * (1 - ahead), self.start[second])

    def operations_wait_for_the_work_ahead(self) -> None:
        """This holds each machine closed until it opens, and unlike the big-M rows it binds in the relaxation."""
        for step in self.steps:
            waits = []
            for machine, runs in self.routing.runs_on[step].items():
                queue = self.queues[machine]
                ready = max(queue.opens + queue.least_changeovers.get((None, step), 0.0), self._first_start(machine))
                waits.append(ready * runs + self.sequences.work_ahead(step, machine))
            self.milp.at_most(total(waits), self.start[step])

    def operations_wait_for_their_changeovers(self) -> None:
        """This is what binds a machine's first operation. A changeover need not wait for the lot."""
        sequences = self.sequences
        for step in self.steps:
            waits = []
            for machine, runs in self.routing.runs_on[step].items():
                queue = self.queues[machine]
                ready = max(queue.opens, self._first_start(machine) - queue.longest_changeover(step))
                waits += [ready * runs, sequences.work_ahead(step, machine), sequences.changeover_before(step, machine)]
            if any(self.queues[machine].changeovers for machine in self.routing.runs_on[step]):
                self.milp.at_most(total(waits), self.start[step])

    def _kept_apart_by_route(self, first: int, second: int, machines: list[int]) -> bool:
        return (
            first in self.sequences.earlier[second]
            and not self.routing.overlaps(self.plant.operations[first][0])
            and not any(self.queues[machine].changeovers for machine in machines)
        )

    def _first_start(self, machine: int) -> float:
        return min(self.windows.earliest[step] for step in self.queues[machine].steps)

    def _start(self, step: int) -> Term:
        windows = self.windows
        if step in windows.fixed:
            return windows.earliest[step]
        return self.milp.real(
            f"start_{step}", windows.earliest[step], windows.latest_end[step] - windows.shortest[step]
        )

    def _lags(self) -> Lags:
        """Waits and travel, less what overlap gains."""
        operations = [operation for _, operation in self.plant.operations]
        lags = Lags([{} for _ in operations], {})
        for step, (part, operation) in enumerate(self.plant.operations):
            if operation is part.operations[-1]:
                lags.after[step] = NO_LAG.plus(operation.wait)
        for leg in self.routing.legs:
            if leg.after is not None and operations[leg.after].fixed:
                continue
            lag = self.routing.travel(leg, "time").plus(0.0 if leg.before is None else operations[leg.before].wait)
            if leg.before is not None and leg.after is not None:
                gain = self.routing.head_start(leg.before, leg.after, leg)
                lag = Ranged(lag.term - gain.term, lag.least - gain.most, lag.most)
            if leg.after is not None:
                lags.before[leg.after][leg.before] = lag
            elif leg.before is not None:
                lags.after[leg.before] = lag
        return lags
