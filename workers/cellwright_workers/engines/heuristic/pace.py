"""What a step of each kernel costs. It is measured as the search runs, so a slow or a busy machine keeps its limit."""

import math

MEMORY, MOST_SURPRISE = 0.8, 4.0


class Pace:
    """`usual` is a rough figure. It sizes a first stage, and every stage of a run that must be repeatable."""

    def __init__(self, usual: float) -> None:
        self.usual = self.measured = usual
        self.seconds, self.steps = 0.0, 0

    def record(self, steps: int, seconds: float) -> None:
        """One stage in which the process was held up changes little."""
        self.measured += (1 - MEMORY) * (min(seconds / steps, MOST_SURPRISE * self.measured) - self.measured)
        self.seconds, self.steps = self.seconds + seconds, self.steps + steps


class Paces:
    def __init__(
        self, machines: int, operations: int, has_rules: bool, screens_schedule: bool, screens_layout: bool
    ) -> None:
        slower, packing = 2.5 if has_rules else 1.0, 0.6e-6 + 5e-8 * machines + 6e-10 * machines**2
        self.packing, self.placement = Pace((0.35 if screens_layout else 0.6) * packing), Pace(5e-7 + 8e-9 * machines)
        self.swap = Pace(4e-8 + 6e-10 * machines)
        self.schedule = Pace((0.4 if screens_schedule else slower) * (0.8e-6 + 0.8e-9 * operations))
        self.dispatch, self.tabu = Pace(slower * 7e-8 * operations), Pace(slower * 6e-9 * operations + 1e-6)
        self.whole, self.sequence = Pace(packing / 2 + slower**2 * 1e-8 * operations), Pace(1e-7)

    @property
    def slowness(self) -> float:
        """How many times the usual all steps so far have taken."""
        paces = list(vars(self).values())
        usual = math.fsum(pace.usual * pace.steps for pace in paces)
        return math.fsum(pace.seconds for pace in paces) / usual if usual else 1.0
