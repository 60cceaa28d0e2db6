"""The order of the operations on each machine, and the changeovers that it calls for."""

from itertools import combinations

from cellwright_workers.engines.exact.milp.algebra import Milp, Term, is_settled, total
from cellwright_workers.engines.exact.milp.routing import Routing
from cellwright_workers.engines.exact.milp.windows import Windows

NO_TIME = 1e-4
"""Start times cannot be trusted to put operations as short as this in order."""


class Sequences:
    def __init__(self, milp: Milp, routing: Routing, windows: Windows) -> None:
        self.milp, self.routing, self.queues = milp, routing, windows.queues
        self.earlier: dict[int, set[int]] = {}
        """By operation, those that routes and assemblies put before it."""
        for step in windows.order:
            direct = [other for other in windows.lags.before[step] if other is not None and other in self.earlier]
            self.earlier[step] = set(direct).union(*(self.earlier[other] for other in direct))
        self.ahead: dict[tuple[int, int, int], Term] = {}
        """By two operations and a machine: both run on it, the first before the second."""
        self.next: dict[tuple[int | None, int, int], Term] = {}
        """The same with none between them, on a machine with changeovers. After None comes the machine's first."""
        for one, other in combinations(sorted(windows.order), 2):
            for machine in self.shared(one, other):
                self._order(one, other, machine)
        for machine, queue in enumerate(self.queues):
            if queue.changeovers:
                self.each_operation_follows_one_neighbour(machine)
                self.instant_operations_form_no_circle(machine)

    def shared(self, one: int, other: int) -> list[int]:
        return sorted(self.routing.runs_on[one].keys() & self.routing.runs_on[other].keys())

    def work_ahead(self, step: int, machine: int) -> Term:
        durations, steps = self.routing.durations, self.queues[machine].steps
        return total(durations[other][machine] * self.ahead.get((other, step, machine), 0) for other in steps)

    def changeover_before(self, step: int, machine: int) -> Term:
        queue = self.queues[machine]
        pairs = ((other, step) for other in (None, *queue.steps) if (other, step) in queue.changeovers)
        return total(queue.changeovers[pair] * self.next[*pair, machine] for pair in pairs)

    def changeover_between(self, first: int, second: int, machine: int) -> Term:
        """All of it between neighbours, and otherwise the least that any operations between them allow."""
        queue, key = self.queues[machine], (first, second, machine)
        if not queue.changeovers:
            return 0
        least = queue.least_changeovers[first, second]
        return least * self.ahead[key] + (queue.changeovers[first, second] - least) * self.next[key]

    def each_operation_follows_one_neighbour(self, machine: int) -> None:
        """Only one chain runs forward through a whole order, so these need not be binaries."""
        milp, steps = self.milp, self.queues[machine].steps
        for other, step in self.queues[machine].changeovers:
            name = f"first_{step}_{machine}" if other is None else f"next_{other}_{step}_{machine}"
            self.next[other, step, machine] = neighbours = milp.real(name, 0, 1)
            if other is not None:
                milp.at_most(neighbours, self.ahead[other, step, machine])
        milp.at_most(total(self.next[None, step, machine] for step in steps), 1)
        for step in steps:
            runs, others = self.routing.runs_on[step][machine], [other for other in steps if other != step]
            milp.equal(total(self.next[other, step, machine] for other in (None, *others)), runs)
            milp.at_most(total(self.next[step, other, machine] for other in others), runs)

    def instant_operations_form_no_circle(self, machine: int) -> None:
        instant = [step for step in self.queues[machine].steps if self.routing.durations[step][machine] < NO_TIME]
        for a, b, c in combinations(instant, 3):
            for circle in (((a, b), (b, c), (c, a)), ((b, a), (c, b), (a, c))):
                self.milp.at_most(total(self.ahead[*pair, machine] for pair in circle), 2)

    def _order(self, one: int, other: int, machine: int) -> None:
        first, second = self.routing.runs_on[one][machine], self.routing.runs_on[other][machine]
        both = self.milp.both(f"share_{one}_{other}_{machine}", first, second)
        if one in self.earlier[other]:
            forward = both
        elif other in self.earlier[one]:
            forward = 0
        else:
            forward = self.milp.binary(f"ahead_{one}_{other}_{machine}")
            if not is_settled(both):
                self.milp.at_most(forward, both)
        self.ahead[one, other, machine], self.ahead[other, one, machine] = forward, total([both, -1 * forward])
