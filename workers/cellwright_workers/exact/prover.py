"""Solve one shard of one subproblem. CBC cannot be interrupted, so this runs in a process that can be killed."""

import math
from collections.abc import Sequence

import mip

from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_workers.control import Deadline, StopRule
from cellwright_workers.exact.milp.formulation import Formulation
from cellwright_workers.exact.partitions import by_costliest_route
from cellwright_workers.exact.scaling import Scaling
from cellwright_workers.exact.subproblem import Finding, Subproblem, margin

OBJECTIVE_SCALE = 64.0
"""Lifts the tie-breaking terms well above the solver's least step of improvement."""
MOST_RELAXED_ROWS = 4000
"""A larger model could not be built and relaxed again before the process is killed for overrunning."""
NODES_BEFORE_BRANCHING = 150
FEWEST_SCREENED = 5
"""With fewer machines, the whole model is solved as quickly as its layout alone."""
EMPTY = (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE)
CLOSED = (mip.OptimizationStatus.OPTIMAL, *EMPTY)
CUT_SHORT = (mip.OptimizationStatus.FEASIBLE, mip.OptimizationStatus.NO_SOLUTION_FOUND)


class Prover:
    def __init__(self, plant: Plant, subproblem: Subproblem, solver: str, second_opinion: bool = False) -> None:
        self.plant, self.subproblem, self.solver, self.second_opinion = plant, subproblem, solver, second_opinion
        self.scaling = Scaling(plant)
        self.unit = self.scaling.units[subproblem.minimised] / OBJECTIVE_SCALE
        self._rows = math.inf
        needs_timetable = {*subproblem.weights, *subproblem.bounds} != {"transport"}
        self._screens = "transport" in subproblem.bounds and needs_timetable and len(plant.machines) >= FEWEST_SCREENED

    def prove(self, pieces: Sequence[Plant], cutoff: float, seconds: float, stop: StopRule) -> Finding:
        """Find the best design of the pieces that is below `cutoff`, or show that there is none."""
        deadline, floor, best = Deadline(seconds), cutoff, None
        waiting = list(reversed(pieces))
        while waiting:
            piece = waiting.pop()
            # Under a tight bound on transport, fixing the routes one by one prunes faster than CBC's own branching.
            branches = by_costliest_route(piece) if self._screens and self.solver == "cbc" else []
            state, found = (
                ("timeout", None) if deadline() or stop() else self._solve(piece, cutoff, deadline, bool(branches))
            )
            if found and (value := self.subproblem.value(found.objectives)) < floor:
                best, floor, cutoff = found, value, value - margin(value) / 1000
            if state == "timeout" and branches and not (deadline() or stop()):
                waiting += branches
            elif state != "closed":
                return Finding(state, 0.0 if stop() else min(self._relaxed_floor(), floor), best, deadline.elapsed)
            if floor == 0:
                break
        return Finding("closed", floor, best, deadline.elapsed)

    def _formulate(self, piece: Plant, cutoff: float) -> Formulation:
        units, subproblem = self.scaling.units, self.subproblem
        bounds = dict(subproblem.bounds)
        if cutoff < bounds.get(subproblem.minimised, math.inf):
            bounds[subproblem.minimised] = cutoff
        weights = {name: weight * units[name] / self.unit for name, weight in subproblem.weights.items()}
        return Formulation(
            self.scaling.plant(piece),
            weights,
            {name: bound / units[name] for name, bound in bounds.items()},
            self.solver,
        )

    def _solve(self, piece: Plant, cutoff: float, deadline: Deadline, briefly: bool) -> tuple[str, Scored | None]:
        if self._screens and self._costs_too_much(piece, deadline):
            return "closed", None
        formulation = self._formulate(piece, cutoff)
        self._rows = formulation.milp.model.num_rows
        if briefly:
            formulation.milp.model.max_nodes = NODES_BEFORE_BRANCHING
        status = formulation.minimise(cutoff / self.unit, deadline.remaining, self.second_opinion)
        state = "closed" if status in CLOSED else "timeout" if status in CUT_SHORT else "crashed"
        if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
            return state, None
        claimed = formulation.value.x * self.unit
        design = formulation.design(self.plant, self.scaling.length)
        objectives, violations = evaluate(self.plant, design)
        if objectives is None or violations or not objectives.within(self.subproblem.bounds):
            return "crashed", None
        # If the design is worse than the solver says, its tolerances hid something, and its proof is void.
        sound = self.subproblem.value(objectives) <= claimed + margin(claimed) + 1e-4 * self.unit
        return state if sound else "crashed", Scored(design, objectives)

    def _costs_too_much(self, piece: Plant, deadline: Deadline) -> bool:
        """Whether all of the piece is past the bound on transport, which a model with no timetable shows sooner."""
        bound = {"transport": self.subproblem.bounds["transport"] / self.scaling.units["transport"]}
        screen = Formulation(self.scaling.plant(piece), {}, bound, self.solver)
        return screen.minimise(math.inf, deadline.remaining, self.second_opinion) in EMPTY

    def _relaxed_floor(self) -> float:
        """After a time-out CBC's own bound can be false, so the gap is measured to the linear relaxation."""
        if self._rows > MOST_RELAXED_ROWS:
            return 0.0
        model = self._formulate(self.plant, math.inf).milp.model
        solved = model.optimize(max_seconds=0.3, relax=True) == mip.OptimizationStatus.OPTIMAL
        return float(model.objective_value * self.unit) if solved else 0.0
