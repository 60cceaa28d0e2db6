"""When each operation runs."""

import math
from collections.abc import Mapping
from itertools import accumulate, combinations

from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.milp.algebra import Milp, Term, is_settled, total
from cellwright_workers.engines.exact.milp.routing import Routing


class Timetable:
    def __init__(self, milp: Milp, plant: Plant, routing: Routing, caps: Mapping[str, float]) -> None:
        """`caps` are values that no objective will pass. They narrow the time windows, and so every big M."""
        self.milp, self.plant, self.routing = milp, plant, routing
        self.steps = range(len(plant.operations))
        self.travel = {step: routing.travel(step, "time") for step in routing.moves}
        self.shortest = [min(durations.values()) for durations in routing.durations]
        self.opens = [machine.available_from for machine in plant.machines]
        self.candidates = [
            [step for step in self.steps if machine in routing.runs_on[step]] for machine in range(len(self.opens))
        ]
        last_steps = iter(accumulate(len(part.operations) for part in plant.parts))
        self.last_steps = [[next(last_steps) - 1 for _ in product.parts] for product in plant.products]
        self.earliest = self._earliest_starts()
        self.latest_end = self._latest_ends(caps)
        self.start = [
            milp.real(f"start_{step}", self.earliest[step], self.latest_end[step] - self.shortest[step])
            for step in self.steps
        ]
        self.ahead: dict[tuple[int, int, int], Term] = {}
        """By two operations and a machine: both run on it, the first before the second."""
        self.parts_follow_their_routes()
        self.machines_run_one_operation_at_a_time()
        self.operations_wait_for_the_work_ahead()

    def end(self, step: int) -> Term:
        return self.start[step] + self.routing.duration(step)

    def finishes(self) -> list[Term]:
        """By product."""
        finishes = [self.milp.real(f"finish_{number}") for number in range(len(self.last_steps))]
        for finish, steps in zip(finishes, self.last_steps, strict=True):
            for step in steps:
                self.milp.at_most(self.end(step), finish)
        return finishes

    def idle_times(self) -> list[Term]:
        """Up to any of its operations, a machine has idled for that one's start less the work ahead of it."""
        idles = []
        for machine, steps in enumerate(self.candidates):
            idles.append(self.milp.real(f"idle_{machine}"))
            first_start = min((self.earliest[step] for step in steps), default=0.0)
            for step in steps:
                runs = self.routing.runs_on[step][machine]
                room = max(self.milp.highest(self.start[step]) - self.opens[machine], 0)
                waited = self.start[step] - self.opens[machine] - self._work_ahead(step, machine)
                self.milp.at_most(waited - room * (1 - runs), idles[-1])
                self.milp.at_most((first_start - self.opens[machine]) * runs, idles[-1])
        return idles

    def parts_follow_their_routes(self) -> None:
        for step, (time, _, _) in self.travel.items():
            self.milp.at_most(self.end(step - 1) + time, self.start[step])

    def machines_run_one_operation_at_a_time(self) -> None:
        for one, other in combinations(self.steps, 2):
            shared = self.routing.runs_on[one].keys() & self.routing.runs_on[other].keys()
            for machine in sorted(shared):
                self._order(one, other, machine)
            if shared and not self._same_part(one, other):
                for first, second in ((one, other), (other, one)):
                    ahead = total(self.ahead[first, second, machine] for machine in shared)
                    room = max(self.latest_end[first] - self.earliest[second], 0)
                    self.milp.at_most(self.end(first) - room * (1 - ahead), self.start[second])

    def operations_wait_for_the_work_ahead(self) -> None:
        """This holds each machine closed until it opens, and unlike the big-M rows it binds in the relaxation."""
        for step in self.steps:
            waits = []
            for machine, runs in self.routing.runs_on[step].items():
                first_start = max(self.opens[machine], min(self.earliest[other] for other in self.candidates[machine]))
                waits.append(first_start * runs + self._work_ahead(step, machine))
            self.milp.at_most(total(waits), self.start[step])

    def _work_ahead(self, step: int, machine: int) -> Term:
        durations = self.routing.durations
        return total(
            durations[other][machine] * self.ahead.get((other, step, machine), 0) for other in self.candidates[machine]
        )

    def _same_part(self, one: int, other: int) -> bool:
        return self.plant.operations[one][0] is self.plant.operations[other][0]

    def _order(self, one: int, other: int, machine: int) -> None:
        first, second = self.routing.runs_on[one][machine], self.routing.runs_on[other][machine]
        if is_settled(first) or is_settled(second):
            both = first * second
        else:
            both = self.milp.real(f"share_{one}_{other}_{machine}", 0, 1)
            self.milp.at_most(first + second - 1, both)
            self.milp.at_most(both, first)
            self.milp.at_most(both, second)
        forward = both
        if not self._same_part(one, other):
            forward = self.milp.binary(f"ahead_{one}_{other}_{machine}")
            if not is_settled(both):
                self.milp.at_most(forward, both)
        self.ahead[one, other, machine], self.ahead[other, one, machine] = forward, total([both, -1 * forward])

    def _earliest_starts(self) -> list[float]:
        starts: list[float] = []
        for step, (part, _) in enumerate(self.plant.operations):
            ready = starts[-1] + self.shortest[step - 1] + self.travel[step][1] if step in self.travel else part.release
            starts.append(max(ready, min(self.opens[machine] for machine in self.routing.runs_on[step])))
        return starts

    def _latest_ends(self, caps: Mapping[str, float]) -> list[float]:
        """No objective gains from a needless wait, so nothing ends later than if all were done in series."""
        durations = self.routing.durations
        horizon = max(*self.opens, *(part.release for part in self.plant.parts))
        horizon += sum(max(options.values()) for options in durations) + sum(
            most for _, _, most in self.travel.values()
        )
        closes = [
            opens + sum(durations[step][machine] for step in steps) + caps.get("idle", math.inf)
            for machine, (opens, steps) in enumerate(zip(self.opens, self.candidates, strict=True))
        ]
        horizon = min(horizon, caps.get("makespan", math.inf))
        ends = [min(horizon, max(closes[machine] for machine in options)) for options in durations]
        soonest = [max(self.earliest[step] + self.shortest[step] for step in steps) for steps in self.last_steps]
        weights = [product.weight for product in self.plant.products]
        spare = caps.get("completion", math.inf) - sum(
            weight * finish for weight, finish in zip(weights, soonest, strict=True)
        )
        for weight, finish, steps in zip(weights, soonest, self.last_steps, strict=True):
            for step in steps if weight else ():
                ends[step] = min(ends[step], finish + spare / weight)
        for step in sorted(self.travel, reverse=True):
            ends[step - 1] = min(ends[step - 1], ends[step] - self.shortest[step] - self.travel[step][1])
        return ends
