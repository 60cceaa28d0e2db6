"""Sentences about doubtful input and doubtful designs, for a result's `warnings`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from cellwright_schemas.model.assumptions import assumption_sentences
from cellwright_schemas.model.barred import barred_options
from cellwright_schemas.model.design import Design, Plan
from cellwright_schemas.model.naming import listed
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.plant import Machine, Plant
from cellwright_schemas.model.result import Baseline
from cellwright_schemas.model.room import inside_walls
from cellwright_schemas.model.savings import TransportSaving
from cellwright_schemas.model.space_rules import layout_violations
from cellwright_schemas.model.today import has_current, new_machines, uncosted

FLOOR_RULES = frozenset(
    ("floor", "margin", "obstacle", "zone", "blocked_aisle", "split_cell", "clearance", "keep_apart", "aisle")
)
"""Those that `accept_current` excuses."""


def plant_warnings(plant: Plant, options: Options) -> Iterator[str]:
    yield from assumption_sentences(plant)
    if barred := [f"{part.id}/{operation.id} on {machine}" for part, operation, machine in barred_options(plant)]:
        yield (
            'A time over a thousand times as long as any operation needs is read as "never on this machine". '
            f"So no design uses, and no proof covers: {listed(barred)}."
        )
    if _transport_is_free(plant) and ("transport" in options.relevant or not all(it.position for it in plant.machines)):
        yield (
            "No move of a part costs anything, so transport is 0 in every design and cannot tell layouts apart. "
            "A rate in `transport` costs something only with both a `time_per_distance` and a `cost_per_time`."
            + "".join(_half_rates(plant))
        )
    if "relocation" in options.relevant and not any(machine.relocation_cost for machine in plant.machines):
        cause = "every `move_cost` is 0" if has_current(plant) else "no machine has a `current` place"
        yield f"No move of a machine costs anything, since {cause}. So relocation is 0 in every design."
    yield from _missing_move_costs(plant)
    if outside := [it.id for it in plant.floor.aisles if not it.box.overlaps(inside_walls(plant, 0))]:
        yield (
            f"Of the aisles, these lie outside the {plant.floor.width:g} by {plant.floor.depth:g} floor, and moves "
            f"are measured along them all the same: {listed(outside)}."
        )
    if astray := [it.id for it in plant.machines if plant.floor.accept_current and _stands_outside(plant, it)]:
        yield (
            f"The `current` place of these lies outside the floor, which `accept_current` excuses: {listed(astray)}. "
            "If that is a slip, every saving is overstated."
        )
    if new := new_machines(plant):
        yield (
            f"Taken as new, having neither a `current` place nor a `position`: {listed(new)}. A new machine costs no "
            "relocation, and the baseline places it as well as it can."
        )


def _stands_outside(plant: Plant, machine: Machine) -> bool:
    at = machine.current
    return at is not None and not machine.footprint(at.x, at.y, at.rotated).overlaps(inside_walls(plant, 0))


def _missing_move_costs(plant: Plant) -> Iterator[str]:
    if not (names := uncosted(plant.machines)):
        return
    if any(machine.move_cost is not None for machine in plant.machines):
        yield (
            f"Without a `move_cost`, a move costs just 1: {listed(names)}. Where a design moves such a machine, its "
            "relocation and any payback are too low."
        )
    elif plant.repeats_per_year:
        yield (
            "No machine has a `move_cost`, so relocation counts machines and `payback_years` is no time. Give move "
            "costs to learn when the moves pay."
        )


def _half_rates(plant: Plant) -> Iterator[str]:
    for kind, rate in (("within", plant.transport.within), ("between", plant.transport.between)):
        if rate and bool(rate.time_per_distance) != bool(rate.cost_per_time):
            field, setting = ("cost_per_time", "cost") if rate.time_per_distance else ("time_per_distance", "time")
            yield f" The rate `{kind}` lacks its `{field}`, which in tables is {kind}_{setting}."


def _transport_is_free(plant: Plant) -> bool:
    travels = any(len(part.operations) > 1 or part.needs or any(plant.docks[part.id]) for part in plant.parts)
    return travels and not any(tariff.cost for tariffs in plant.tariffs.values() for tariff in tariffs)


def baseline_warnings(plant: Plant, baseline: Baseline) -> Iterator[str]:
    yield from _doubtful_savings(plant)
    if away := dict.fromkeys(name for it in baseline.violations if it.rule == "pin" for name in it.machines):
        yield f"Pinned to another place or cell than today's: {listed(list(away))}. So no design leaves all as it is."
    if not (broken := [it for it in baseline.violations if it.rule != "pin"]):
        return
    if (new := new_machines(plant)) and _is_sound_without(plant, baseline, new):
        yield (
            f"No lawful place for what is new, {listed(new)}, was found while all other machines stay as they are, so "
            f"the front does not start at today's layout. In the baseline: {broken[0].message}"
        )
        return
    excusable = not plant.floor.accept_current and any(violation.rule in FLOOR_RULES for violation in broken)
    yield (
        f"Today's layout breaks the rules {'once' if len(broken) == 1 else f'{len(broken)} times'}, so the front "
        f"cannot start at it. {broken[0].message}"
        + " With `floor.accept_current`, machines that stay are excused from the rules of the floor."
        * excusable
    )


def _is_sound_without(plant: Plant, baseline: Baseline, new: Sequence[str]) -> bool:
    """Whether only the new machines break rules of the floor."""
    old = replace(plant, machines=tuple(it for it in plant.machines if it.id not in new))
    layout = Design(tuple(at for at in baseline.scored.design.machines if at.id not in new), ())
    return all(it.rule in {*FLOOR_RULES, "pin"} for it in baseline.violations) and not any(
        it.rule in FLOOR_RULES for it in layout_violations(Plan(old, layout))
    )


def _doubtful_savings(plant: Plant) -> Iterator[str]:
    if plant.assumed and (plant.repeats_per_year or has_current(plant)):
        figures = "saving, yearly saving and payback" if plant.repeats_per_year else "saving"
        settings = ", ".join(dict.fromkeys(it.setting for it in plant.assumed))
        yield f"Every {figures} here rests on assumed values ({settings}). Correct them before you count on it."


def repetition_warnings(options: Options, statistics: Mapping[str, float]) -> Iterator[str]:
    if (done := statistics.get("generations")) is not None and options.generations and done < options.generations:
        yield (
            f"Only {done:g} of {options.generations} `generations` have run whole, so the same seed may give other "
            "designs. To repeat a search, give it a `time_limit` that it does not reach."
        )


def cell_warnings(design: str, without_parts: Mapping[int, Sequence[str]]) -> Iterator[str]:
    if cells := [f"cell {cell} ({listed(machines)})" for cell, machines in without_parts.items()]:
        yield (
            f"In the recommended design, {design}, no part belongs to {listed(cells)}: each part has most of its "
            "work done elsewhere. Fewer cells may suit this plant better."
        )


def saving_warnings(design: str, saving: TransportSaving, within_noise: Sequence[str]) -> Iterator[str]:
    """`within_noise` names the objectives in which the design seems better than today, but by too little to tell."""
    if saving.total > 0 and saving.rated_otherwise > saving.total / 2:
        share = (
            "All" if saving.rated_otherwise >= saving.total else f"{100 * saving.rated_otherwise / saving.total:.0f} %"
        )
        yield (
            f"{share} of the transport saving of the recommended design, {design}, comes from moves that other cells "
            "rate otherwise, not from shorter ways. It is real only if those moves will be handled otherwise."
        )
    if within_noise:
        yield (
            f"What the recommended design, {design}, gains on today in {' and '.join(within_noise)} is within the "
            "search's noise, so it is no saving to count on. A longer `time_limit` may settle it."
        )
