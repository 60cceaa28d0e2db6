"""Each order's finish against its due date, and for a late one the reason."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from cellwright_schemas.model.delays import Delay, Delays
from cellwright_schemas.model.design import Plan
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.precision import slack
from cellwright_schemas.model.units import seconds_in

_PHRASES = {
    "queue": "waited in queues",
    "changeover": "waited for changeovers",
    "closed": "waited for closed machines",
    "needs": "waited for a part of another order",
    "release": "waited for its release",
    "wait": "lay waiting after its operations",
    "travel": "travelled",
    "work": "was being worked on",
    "fixed": "waited for fixed work to end",
    "held": "was held back though its machine was free",
}
_HINDRANCES = ("queue", "changeover", "closed", "needs", "held")
"""The other causes belong to the order itself."""


class Explanation(NamedTuple):
    soonest_finish: float
    delays: Mapping[str, float]
    """By cause, longest first."""
    main: Delay | None
    """None if the order was finished before `now`."""
    reason: str


class Order(NamedTuple):
    id: str
    finish: float
    due: float | None
    late_by: float
    why: Explanation | None


def late_by(plan: Plan) -> Mapping[str, float]:
    """The late orders only."""
    return {name: time for name, time in plan.lateness.items() if time > slack(plan.finishes[name])}


def orders(plan: Plan, soonest: Mapping[str, float]) -> list[Order]:
    """In the plant's order. `soonest` is from `soonest_finishes`, which all designs of a plant share."""
    late, explained = late_by(plan), {}
    if late:
        delays = Delays(plan)
        for product in plan.plant.products:
            if product.id in late and product.due is not None:
                # A design that breaks rules may beat the bound, which may even be infinite.
                times, bound = delays.of(product), min(soonest[product.id], plan.finishes[product.id])
                explained[product.id] = _explain(plan.plant, times, product.due, late[product.id], bound)
    return [
        Order(it.id, plan.finishes[it.id], it.due, late.get(it.id, 0.0), explained.get(it.id))
        for it in plan.plant.products
    ]


def _explain(plant: Plant, times: Mapping[Delay, float], due: float, late: float, soonest: float) -> Explanation:
    totals: dict[str, float] = defaultdict(float)
    for delay, time in times.items():
        totals[delay.cause] += time
    totals = dict(sorted(totals.items(), key=lambda entry: -entry[1]))
    if not totals:
        return Explanation(soonest, totals, None, "It was finished late, before this plan begins.")
    unit, unavoidable = plant.units.time, soonest - due
    is_hopeless = unavoidable > slack(soonest)
    # An order's own work or release may take longest and still leave time enough. Then they are not the reason.
    hindrances = [cause for cause in totals if cause in _HINDRANCES]
    is_hindered = unavoidable < late / 2 <= sum(totals[cause] for cause in hindrances)
    first, *others = hindrances if is_hindered else list(totals)
    main = max((delay for delay in times if delay.cause == first), key=times.__getitem__)
    reason = (
        f"It {_qualified(first, 'mostly')} ({duration_text(totals[first], unit)}{_where(main, times, totals, unit)})."
    )
    if others and totals[others[0]] >= totals[first] / 4:
        reason += f" It {_qualified(others[0], 'also')} ({duration_text(totals[others[0]], unit)})."
    if is_hopeless:
        reason += (
            " Its due date cannot be met: with the shop to itself, it would still be at least "
            f"{duration_text(unavoidable, unit)} late."
        )
    return Explanation(soonest, totals, main, reason)


def _qualified(cause: str, adverb: str) -> str:
    phrase = _PHRASES[cause]
    return phrase.replace("was", f"was {adverb}", 1) if phrase.startswith("was ") else f"{adverb} {phrase}"


def _where(main: Delay, times: Mapping[Delay, float], totals: Mapping[str, float], unit: str | None) -> str:
    place = (f" at {main.machine}" if main.machine else "") + (f" for the part {main.part}" if main.part else "")
    is_all = times[main] == totals[main.cause]
    return place if is_all or not place else f", of which {duration_text(times[main], unit)}{place}"


def duration_text(time: float, unit: str | None) -> str:
    """Such as 2 d 3 h, or 45 min. A day is 24 hours."""
    if not (seconds := seconds_in(unit)) or time * seconds < 1:
        return f"{time:.6g} {unit or ''}".strip()
    for large, small, size, parts in (("d", "h", 3600, 24), ("h", "min", 60, 60), ("min", "s", 1, 60)):
        if time * seconds >= size * parts - 0.5:
            whole, rest = divmod(round(time * seconds / size), parts)
            return f"{whole} {large} {rest} {small}" if rest else f"{whole} {large}"
    return f"{time * seconds:.0f} s"
