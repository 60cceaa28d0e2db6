import math
from itertools import pairwise, permutations, product

import mip
import psutil
import pytest

import cellwright
from cellwright_schemas.model.design import Design, Placement
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.pareto import front_of
from cellwright_schemas.model.rules import Scored, evaluate
from cellwright_schemas.model.timing import earliest_runs
from cellwright_schemas.wire.plant import load_plant
from cellwright_workers.engines.control import ignore, never
from cellwright_workers.engines.exact.ledger import SEED
from cellwright_workers.engines.exact.milp.formulation import Formulation
from cellwright_workers.engines.exact.subproblem import Finding
from cellwright_workers.runners import local, process
from cellwright_workers.runners.local import run_locally
from cellwright_workers.workflows.request import Request, settle_method
from cellwright_workers.workflows.sweep.plan import Sweep
from tests.support.outside import shared_json
from tests.support.plants import EXAMPLES, STAGGERED_FRONT, instance, machine, pair, part, points
from tests.support.sweeps import swept


def interleavings(routes):
    if not any(routes):
        yield []
    for index, route in enumerate(routes):
        if route:
            yield from ([route[0], *rest] for rest in interleavings([*routes[:index], route[1:], *routes[index + 1 :]]))


def enumerated_front(plant):
    """Staggered machines are best packed tight, so two orders and the cells say all about a layout."""
    machines, steps = plant.machines, iter(range(len(plant.operations)))
    routes = [[next(steps) for _ in lot.operations] for lot in plant.parts]
    route = [next(iter(operation.times)) for _, operation in plant.operations]
    orders = {tuple(sorted(order, key=route.__getitem__)): order for order in interleavings(routes)}.values()

    def centres(order, axis):
        sizes = [each.size(False)[axis] for each in order]
        return {each.id: sum(sizes[:place]) + sizes[place] / 2 for place, each in enumerate(order)}

    found = []
    for across, up, cells in product(
        permutations(machines), permutations(machines), product((1, 2), repeat=len(machines) - 1)
    ):
        x, y = centres(across, 0), centres(up, 1)
        placements = tuple(
            Placement(each.id, cell, x[each.id], y[each.id]) for each, cell in zip(machines, (1, *cells), strict=True)
        )
        for order in orders:
            design = Design(
                placements, earliest_runs(plant, placements, route, [order.index(step) for step in range(len(route))])
            )
            objectives, violations = evaluate(plant, design)
            if violations:
                break
            found.append(Scored(design, objectives))
    return [scored.objectives[:3] for scored in front_of(found, ("completion", "transport", "idle"))]


def test_a_fine_sweep_of_the_staggered_plant_is_its_enumerated_front(staggered):
    assert enumerated_front(load_plant(staggered)) == [pytest.approx(point) for point in STAGGERED_FRONT]
    result = cellwright.solve(staggered, method="exact", grid=24, seed=1)
    assert result["outcome"] == "optimal"
    assert all(design["proven"] for design in result["designs"])
    assert len(points(result)) >= 5
    assert set(points(result)) <= set(STAGGERED_FRONT)
    for box in result["subproblems"][2:]:
        inside = [
            point
            for point in STAGGERED_FRONT
            if point[1] <= box["bounds"].get("transport", math.inf) and point[2] <= box["bounds"].get("idle", math.inf)
        ]
        assert (box["objectives"] and tuple(box["objectives"].values())) == min(inside, default=None)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_the_probes_of_the_medium_plant(solver):
    plant = cellwright.read(EXAMPLES / "medium.json")
    for probe in shared_json("reference/medium.json")["probes"]:
        name = probe["minimize"]
        result = swept(plant, objectives=(name,), bounds=probe["bounds"], solver=solver)
        expected = [] if probe["optimum"] is None else [pytest.approx(probe["optimum"], abs=1e-3)]
        assert [design["objectives"][name] for design in result["designs"]] == expected
        assert result["outcome"] == ("optimal" if expected else "infeasible")


def test_two_objectives_under_a_bound_on_the_third(small):
    result = cellwright.solve(small, method="exact", objectives=["transport", "idle"], bounds={"completion": 160})
    front = points(result)
    assert result["outcome"] == "optimal"
    assert (front[0][1], front[-1][2]) == (174.5, 38.7)
    assert all(point[0] <= 160 + 1e-6 for point in front)
    assert all(one[1] < other[1] and one[2] > other[2] for one, other in pairwise(front))


def test_most_boxes_are_answered_by_another(small):
    boxes = cellwright.solve(small, method="exact", grid=8)["subproblems"]
    assert len(boxes) == 8 * 8 + 2
    assert sum(box["answered_by"] is not None for box in boxes) > len(boxes) / 2


@pytest.fixture(scope="module")
def answered():
    """A sweep with one objective and one subproblem, and its true answers."""
    plant, options = load_plant(pair()), Options("exact", ("completion",))
    answers = run_locally(Request(plant, options), Sweep(plant, options), never, ignore)
    (name,) = answers.keys() - {SEED}
    return lambda: Sweep(plant, options), answers, name


@pytest.mark.parametrize("loss", ["timeout", "crashed"])
def test_a_lost_subproblem_proves_nothing_and_keeps_the_designs(answered, loss):
    sweep, answers, name = answered
    result = sweep().result({**answers, name: {"lost": loss}})
    assert (result.outcome, len(result.designs), result.proven) == ("feasible", 1, frozenset())
    assert result.subproblems[0]["status"] == loss
    assert sweep().result({SEED: {"designs": []}, name: {"lost": loss}}).outcome == "unknown"


def test_a_proof_that_a_known_design_contradicts_is_not_believed(answered):
    sweep, answers, name = answered
    wrong = {**answers, name: Finding("closed", math.inf).dump()}
    assert (sweep().result(wrong).outcome, sweep().result(wrong).subproblems[0]["status"]) == ("feasible", "refuted")
    assert [step.arguments["second_opinion"] for step in sweep().steps(wrong, ())] == [True]


def hard_plant():
    names = "ABCDEFGHIJKL"
    parts = [
        part(f"P{lot}", *({names[(lot * step + lot // 2) % 12]: 3 + (lot * step) % 7} for step in range(1, 6)))
        for lot in range(1, 9)
    ]
    return instance([machine(name, 2 + index % 3) for index, name in enumerate(names)], *parts, floor=(30, 30), cells=3)


def test_out_of_time_the_front_is_kept_and_nothing_is_called_infeasible():
    result = cellwright.solve(hard_plant(), method="exact", time_limit=3)
    assert result["outcome"] == "feasible"
    assert {box["status"] for box in result["subproblems"]} <= {"timeout", "unsolved"}
    assert not any(design["proven"] for design in result["designs"])


def test_a_solver_that_overruns_is_killed(monkeypatch):
    plant, options = load_plant(hard_plant()), Options("exact", ("completion",))
    (step,) = Sweep(plant, options).steps({SEED: {"designs": []}}, ())
    # With this, the parent's patience ends long before the solver's own limit.
    monkeypatch.setitem(process.OVERRUN_GRACE, "prove", -599.5)
    known = set(psutil.Process().children())
    solver = process.SolverProcess("exact")
    (child,) = set(psutil.Process().children()) - known
    try:
        assert solver.is_ready(60)
        assert solver.run(Request(plant, options).pack(), step, 600, never, print)["lost"] == "timeout"
        assert not child.is_running()
    finally:
        solver.close()


def test_auto_picks_exact_only_where_it_should_finish(small, gearbox):
    assert [settle_method(load_plant(plant), Options()).method for plant in (small, gearbox)] == ["exact", "nsga2"]
    assert settle_method(load_plant(small), Options(time_limit=0.5)).method == "nsga2"


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_the_written_model_has_the_same_optimum(small, extension, tmp_path):
    path = tmp_path / f"model.{extension}"
    path.write_bytes(Formulation(load_plant(small), {"completion": 1.0}, {"transport": 174.501}).as_file(extension))
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.read(str(path))
    model.optimize()
    assert model.objective_value == pytest.approx(159.54, abs=1e-2)


def test_a_proven_front_is_thinned_evenly(small):
    whole, thinned = (points(cellwright.solve(small, method="exact", max_designs=limit, seed=1)) for limit in (50, 5))
    kept = {whole.index(point) for point in thinned}
    # Designs 0, 1 and 9 are the extremes, and 2 and 3 are near neighbours.
    assert len(kept) == 5
    assert kept >= {0, 1, 9}
    assert not kept >= {2, 3}


def test_a_sweep_without_first_designs_finds_each_extreme(monkeypatch):
    # Staying on A is slower but costs and idles nothing; going to B is quick, and dear in this currency.
    transport = {"within": {"time_per_distance": 1, "cost_per_time": 1e6}}
    plant = instance([machine("A"), machine("B")], part("P", {"A": 3}, {"A": 40, "B": 4}), transport=transport)
    monkeypatch.setattr(local, "seed", lambda *_: {"designs": []})
    result = cellwright.solve(plant, method="exact", threads=1)
    assert (result["outcome"], points(result)) == ("optimal", [(9, 2e6, 5), (43, 0, 0)])


def test_pins_that_touch_within_the_tolerance():
    machines = [machine(name, 0.5, 0.5, position={"x": x, "y": 0.25}) for name, x in (("A", 0.25), ("B", 0.7499997))]
    assert cellwright.solve(instance(machines, part("P", {"A": 3}, {"B": 4})), method="exact")["outcome"] == "optimal"
