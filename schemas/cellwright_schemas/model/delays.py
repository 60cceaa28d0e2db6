"""Where an order's time went: the chain of operations that decided its finish, followed back to `now`."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from cellwright_schemas.model.design import Move, Plan, Run
from cellwright_schemas.model.plant import Product
from cellwright_schemas.model.precision import slack

CAUSES = {
    "queue": "Other lots were ahead of it on a machine. Closed time that it sat through for their sake counts here.",
    "changeover": "A machine was changed over, for it or for the lots ahead of it.",
    "closed": "A machine was closed, down or not yet available, and would have been for this lot alone.",
    "needs": "A part of another order had not finished.",
    "release": "The lot was not yet released.",
    "wait": "An operation's `wait` had to pass.",
    "travel": "The lot was on its way.",
    "work": "Its own operations ran.",
    "fixed": "A fixed operation of its own had not ended.",
    "held": "The lot and the machine were both ready, but the design starts it later.",
}


class Delay(NamedTuple):
    cause: str
    machine: str | None = None
    part: str | None = None
    """The needed part that was delayed, or under `needs` awaited."""


class _Ledger:
    """Books time backwards from a finish, so that the entries add up to the time since `now`."""

    def __init__(self, finish: float, now: float) -> None:
        self.reached, self.now, self.noise = finish, now, slack(finish)
        self.times: dict[tuple[str, str | None, str | None], float] = defaultdict(float)
        self.part: str | None = None

    def book(self, cause: str, since: float, machine: str | None = None) -> None:
        if self.reached - since > self.noise and self.reached > self.now:
            since = max(since, self.now)
            self.times[cause, machine, self.part] += self.reached - since
            self.reached = since


class Delays:
    """Each order's chain stays within that order, so explaining all of them visits no operation twice."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.last_move: dict[Run, Move] = {}
        for move in plan.moves:
            if move.after:
                other = self.last_move.setdefault(move.after, move)
                if move.leaves + move.time > other.leaves + other.time:
                    self.last_move[move.after] = move
        self.free: dict[Run, float] = {}
        """When each run's machine has done all that is ahead of it."""
        self.starts, self.changeovers_before = {}, {}
        for name, queue in plan.queues.items():
            opens = plan.plant.opens(plan.plant.machine_by_id[name])
            self.free.update(zip(queue, accumulate((run.end for run in queue), max, initial=opens), strict=False))
            self.starts[name] = [run.start for run in queue]
            changeovers = (plan.changeovers.get(run[:2], 0.0) for run in queue)
            self.changeovers_before[name] = list(accumulate(changeovers, initial=0.0))

    def of(self, product: Product) -> Mapping[Delay, float]:
        plan, own = self.plan, {part.id for part in product.parts}
        part = max(product.parts, key=lambda part: plan.part_finishes[part.id])
        ledger, run = _Ledger(plan.part_finishes[part.id], plan.plant.now), plan.routes[part.id][-1]
        ledger.book("travel", run.end + part.operations[-1].wait)
        ledger.book("wait", run.end)
        while run[:2] not in plan.fixed:
            move, release = self.last_move.get(run), plan.plant.part_by_id[run.part].release
            arrival = move.leaves + move.time if move else release
            self._book_run(ledger, run, max(arrival, release, ledger.now))
            if move and arrival >= release:
                ledger.part = ledger.part if move.part == run.part else move.part
                ledger.book("travel", move.leaves)
            if not (move and move.before) or arrival < release:
                ledger.book("release", ledger.now)
                break
            if move.part not in own:
                ledger.book("needs", ledger.now)
                break
            run = move.before
            ledger.book("wait", run.end)
        else:
            ledger.book("fixed", ledger.now, run.machine)
        return {Delay(*key): time for key, time in ledger.times.items()}

    def _book_run(self, ledger: _Ledger, run: Run, ready: float) -> None:
        """Compare its end with the one it would have on an empty machine. Under overlap, it began before `ready`."""
        plant, name = self.plan.plant, run.machine
        hours = plant.open_time[name]
        if run.start <= ready + ledger.noise:
            work = hours.between(ready, run.end)
        else:
            part, operation = self.plan.steps[run[:2]]
            work, free = part.duration(operation, name), self.free[run]
            if changeover := self.plan.changeovers.get(run[:2]):
                free = hours.after(free, changeover)
            alone = hours.first_start(max(ready, plant.machine_by_id[name].available_from), work, operation.unbroken)
            alone_ends = hours.after(alone, work)
            in_turn = hours.first_start(max(free, ready), work, operation.unbroken)
            if run.start > in_turn + ledger.noise:
                ledger.book("held", hours.after(in_turn, work), name)
            if ledger.reached > alone_ends and free > alone:
                share = self._changeover_share(run, alone, free) if self.plan.changeovers else 0.0
                ledger.book("changeover", ledger.reached - share * (ledger.reached - alone_ends), name)
                ledger.book("queue", alone_ends, name)
        ledger.book("closed", ready + work, name)
        ledger.book("work", ready)

    def _changeover_share(self, run: Run, since: float, until: float) -> float:
        """Of the machine's open time while the run waited for its turn."""
        hours, starts = self.plan.plant.open_time[run.machine], self.starts[run.machine]
        first, last = bisect_right(starts, since), bisect_right(starts, run.start)
        if first >= last or not (waited := hours.between(since, until)):
            return 0.0
        before = self.changeovers_before[run.machine]
        under_way = min(before[first + 1] - before[first], hours.between(since, starts[first]))
        return min((under_way + before[last] - before[first + 1]) / waited, 1.0)
