"""Planning again, as a planner does it: by function, command, route and example."""

import json
import os
import random
import subprocess
import sys

import pytest

import cellwright
from benchmarks.harness import CELLWRIGHT
from tests.support.outside import ROOT
from tests.support.plants import EXAMPLES
from tests.support.receiver import SECRET
from tests.support.shops import random_shop

WEEK = EXAMPLES / "pump-week.json"
TUESDAY = "2027-01-12T10:00"


def schedule(result):
    return [
        (run["part"], run["operation"], run["machine"], round(run["start"], 5), round(run["end"], 5))
        for run in result["designs"][0]["operations"]
    ]


@pytest.mark.parametrize("seed", range(12))
def test_without_news_a_replan_keeps_the_plan_unless_it_finds_a_better_one(seed):
    dice, plant = random.Random(seed), random_shop(seed, parts=(4, 7), pinned=seed % 4 > 0)
    objective = dice.choice(["tardiness", "makespan", "completion"])
    options = {"method": "nsga2", "objectives": [objective], "generations": 2, "threads": 1}
    last = cellwright.solve(plant, **options, seed=1)
    for at in sorted(dice.choices([max(run[3] + 1, plant["now"]) for run in schedule(last)], k=2)):
        plant = cellwright.replan(plant, last, at)
        result = cellwright.solve(plant, **options, seed=2)
        before, after = (it["designs"][0]["objectives"][objective] for it in (last, result))
        assert {run for run in schedule(last) if run[3] < at} == {run for run in schedule(result) if run[3] < at}
        assert after < before - 1e-6 or schedule(result) == schedule(last)
        last = result


def test_the_command(tmp_path):
    def run(*words):
        return subprocess.run([*CELLWRIGHT, *words], cwd=tmp_path, capture_output=True, text=True)

    monday = cellwright.solve(WEEK, objectives=["tardiness"], generations=2, seed=1)
    (tmp_path / "monday.json").write_text(json.dumps(monday))
    assert run("replan", WEEK, "monday.json", "--at", TUESDAY, "--out", "week.json").returncode == 0
    assert json.loads((tmp_path / "week.json").read_text()) == cellwright.replan(WEEK, monday, TUESDAY)
    refused = run("replan", WEEK, "monday.json", "--at", "noon", "--out", "week.json")
    assert (refused.returncode, refused.stderr.startswith("error: --at: 'noon' is not a date")) == (2, True)


def test_the_route(service):
    job = service.client.wait(service.client.submit(WEEK, objectives=["tardiness"], generations=2, seed=1))
    result, path = service.client.result(job), f"/v1/jobs/{job['id']}/instance"
    for at in (TUESDAY, f"{TUESDAY}+01:00", 1680):
        assert service.client.replan(job, at) == cellwright.replan(WEEK, result, at)
    week = service.http.get(path, params={"at": TUESDAY}).json()
    assert week["now"] == TUESDAY
    assert schedule(service.client.solve(week, objectives=["tardiness"], generations=1, seed=2)) == schedule(result)
    assert service.http.get(path, params={"at": "noon"}).json()["errors"][0]["place"] == "query at"
    assert service.http.get(path, params={"at": 5, "pin": "d9"}).status_code == 404


def output_of(program, service):
    environment = {**os.environ, "CELLWRIGHT_API_KEY": service.key, "CELLWRIGHT_WEBHOOK_SECRET": SECRET}
    run = subprocess.run([sys.executable, program, service.url], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_the_example(service):
    week, rest = output_of(EXAMPLES / "mes_loop.py", service).split("breakdown: succeeded")
    breakdown, rush = rest.split("rush: succeeded")
    first, second = ({tuple(line.split(" at ")) for line in it.splitlines() if " at " in line} for it in (week, rush))
    assert set() < {start for start in first if start[1] < TUESDAY} < second
    starts = [line.split(" at ")[1] for line in breakdown.splitlines() if "Lathe 1" in line]
    assert not [start for start in starts if TUESDAY <= start < "2027-01-12T18:00"]
    assert "Rush shaft" in rush


def test_the_example_of_release_1_still_runs(service, tmp_path):
    (tmp_path / "mes_loop.py").write_bytes((ROOT / "tests/stored/mes_loop-1.py").read_bytes())
    (tmp_path / "gearbox-shop.xlsx").symlink_to(EXAMPLES / "gearbox-shop.xlsx")
    morning, replan = output_of(tmp_path / "mes_loop.py", service).split("replan: succeeded")
    assert "morning: succeeded" in morning
    assert all(line.split(" at ")[1] >= "2027-01-11T12:00" for line in replan.splitlines() if "Lathe 1" in line)
