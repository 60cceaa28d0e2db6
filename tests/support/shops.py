"""Random small shops that mix all the rules of time, with docks and aisles."""

import random

from tests.support.plants import machine

GROUPS = ("red", "green", "blue")
CALENDARS = [
    {
        "id": "Days",
        "shifts": [
            {"days": ["mon", "tue", "wed", "thu", "fri"], "from": "06:00", "to": "07:30"},
            {"days": ["mon", "wed", "fri", "sat"], "from": "08:00", "to": "12:00"},
        ],
        "closed": [{"from": "2027-03-29", "to": "2027-03-29"}],
        "extra": [{"from": "2027-03-28T01:00", "to": "2027-03-28T04:00"}],
    },
    {"id": "Nights", "shifts": [{"days": ["fri", "sat", "sun", "tue"], "from": "22:00", "to": "06:00"}]},
]


def random_shop(seed, parts=(2, 5), closed_time=True, pinned=True):
    """The clock starts on the Friday before the clocks go forward. Times are multiples of 5, so they often tie."""
    dice = random.Random(seed)
    names = [f"M{number}" for number in range(dice.randint(2, 4))]

    def sometimes(chance, **fields):
        return fields if dice.random() < chance else {}

    def minutes(most):
        return 5 * dice.randint(0, most // 5)

    def rate():
        return {"time_per_distance": dice.choice([0, 1, 2.5]), "cost_per_time": 2, "overlap": dice.random() < 0.6}

    def operation(number):
        times = {name: minutes(15) for name in dice.sample(names, dice.choice([1, 1, 2]))}
        return (
            {"id": str(number), "times": times}
            | sometimes(0.5, setup=minutes(20))
            | sometimes(0.2, setups={next(iter(times)): minutes(30)})
            | sometimes(0.2, wait=minutes(60))
            | sometimes(0.2, unbroken=True)
            | sometimes(0.15, setup_group=dice.choice(GROUPS))
        )

    def lot(number):
        return (
            {"id": f"P{number}", "operations": [operation(step) for step in range(dice.randint(1, 3))]}
            | sometimes(0.7, quantity=dice.choice([4, 6]), transfer_batch=dice.choice([1, 2, 6]))
            | sometimes(0.8, setup_group=dice.choice(GROUPS))
            | sometimes(0.3, release=minutes(120))
            | sometimes(
                0.4 * bool(number), needs=[f"P{n}" for n in dice.sample(range(number), min(number, dice.randint(1, 2)))]
            )
            | sometimes(0.2, transport={"between": rate()})
            | sometimes(0.1, shipping="In")
        )

    lots, now = [lot(number) for number in range(dice.randint(*parts))], dice.choice([0, 0, 30, 90])
    if now or dice.random() < 0.3:
        first = lots[0]["operations"][0]
        first["fixed"] = {"machine": next(iter(first["times"])), "start": minutes(20)} | sometimes(
            0.5, end=20 + minutes(60)
        )
    dice.shuffle(lots)
    aisles = [
        {"id": "Main", "x1": 0, "y1": 6, "x2": 20, "y2": 6, "width": 2},
        {"id": "Cross", "x1": 10, "y1": 0, "x2": 10, "y2": 12, "width": 2},
    ]
    # The first two share a bay, and the last is as near to one aisle as to the other.
    places = [(3, 2, 1), (7, 2, 1), (16, 10, 2), (13, 9, 2)]
    machines = [
        machine(name)
        | ({"position": {"x": x, "y": y}} | sometimes(0.7, cell=cell) if pinned else {})
        | sometimes(0.4, setup_group=dice.choice(GROUPS))
        | sometimes(0.2, available_from=minutes(60))
        | sometimes(0.3 * closed_time, calendar=dice.choice(["Nights", "always"]))
        | sometimes(0.3 * closed_time, down=[{"from": 30, "to": 30 + minutes(90)}])
        for name, (x, y, cell) in zip(names, places, strict=False)
    ]
    rows = [{}, {"to": "red"}, {"from": "blue"}, {"from": "red", "to": "green"}, {"machines": names[:1]}]
    return {
        "units": {"time": "min"},
        "clock": {"start": "2027-03-26T06:00", "timezone": "Europe/Berlin"},
        "now": now,
        "layout_rules": dice.choice(["standard", "virtual"]),
        "floor": {"width": 20, "depth": 12, "docks": [{"id": "In", "x": 0, "y": 6}, {"id": "Out", "x": 14, "y": 12}]}
        | sometimes(0.5 * pinned, aisles=aisles, margin=0.5),
        "cells": {"count": 2, "min_machines": 0},
        "transport": {"within": rate(), "between": rate()},
        "changeovers": [row | {"time": minutes(40)} for row in rows if dice.random() < 0.6],
        "machines": machines,
        "products": [
            {"id": f"G{number}", "weight": dice.choice([1, 2, 4]), "parts": lots[number : number + 2]}
            | sometimes(0.8, due=dice.choice([minutes(300), "2027-03-26"]))
            for number in range(0, len(lots), 2)
        ],
        **sometimes(0.6, receiving="In"),
        **sometimes(0.6, shipping="Out"),
        **({"calendars": CALENDARS} | sometimes(0.7, calendar="Days") if closed_time else {}),
    }
