import json
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

import cellwright
from benchmarks.harness import eventually
from tests.support.outside import second_opinion, shared_json
from tests.support.plants import EXAMPLES, HOSTILE, hostile, pair, points

QUICK = {"method": "nsga2", "generations": 1}


@pytest.mark.parametrize("name", ["small", "small-staggered"])
def test_the_exact_engine_proves_every_probe(service, name):
    for probe in shared_json(f"reference/{name}.json")["probes"]:
        objective = probe["minimize"]
        result = service.client.solve(
            EXAMPLES / f"{name}.json", method="exact", objectives=[objective], bounds=probe["bounds"]
        )
        expected = [] if probe["optimum"] is None else [pytest.approx(probe["optimum"], abs=1e-3)]
        assert [design["objectives"][objective] for design in result["designs"]] == expected
        assert result["outcome"] == ("optimal" if expected else "infeasible")


@pytest.mark.parametrize("name", ["plant-12", "plant-30", "plant-60", "brownfield-24"])
def test_nsga2_gives_a_front_that_an_independent_checker_passes(service, name, tmp_path):
    plant = shared_json(f"instances/{name}.json")
    result = service.client.solve(plant, method="nsga2", time_limit=1.5)
    assert len(result["designs"]) > 1
    assert second_opinion(plant, result, tmp_path) == ""


def test_a_sweep_over_workers_is_the_local_sweep(service, small):
    assert points(service.client.solve(small, grid=3)) == [
        pytest.approx(point) for point in points(cellwright.solve(small, grid=3))
    ]


def test_the_life_of_a_job(service):
    accepted = service.http.post("/v1/jobs", json={"instance": pair(), "options": QUICK, "labels": {"line": "a=b"}})
    path = accepted.headers["Location"]
    assert (accepted.status_code, path) == (202, f"/v1/jobs/{accepted.json()['id']}")
    job = service.http.get(path, params={"wait": 60}).json()
    assert (job["status"], job["outcome"], job["progress"]["fraction"], job["labels"]) == (
        "succeeded",
        "feasible",
        1,
        {"line": "a=b"},
    )
    assert points(service.http.get(f"{path}/result", headers={"Accept-Encoding": "identity"}).json()) == [(9, 2, 5)]
    assert service.http.post(f"{path}/stop").json()["status"] == "succeeded"
    assert service.http.delete(path).status_code == 204
    assert service.http.get(path).status_code == 404


def test_an_impossible_plant_is_a_job_that_succeeded(service):
    job = service.client.submit(pair(cells=3))
    assert (job["status"], service.client.result(job)["outcome"]) == ("succeeded", "infeasible")


@pytest.mark.parametrize("method", ["nsga2", "exact"])
def test_a_stop_keeps_the_front_and_frees_the_worker(service, gearbox, method):
    # A sweep shows no design until it has searched today's layout, for a third of its limit.
    for each in gearbox["machines"] if method == "exact" else ():
        del each["current"]
    job = service.client.submit(gearbox, method=method, time_limit=40 if method == "exact" else 3600)
    so_far = eventually(lambda: service.client.result(job)["designs"])
    assert service.client.stop(job)["status"] == "cancelled"
    assert min(points(service.client.result(job))) <= min(points({"designs": so_far}))
    assert service.client.solve(pair(), method=method, generations=1)["designs"]


def test_a_queued_job_can_be_stopped_and_a_running_one_deleted(service, small):
    running, queued = (service.client.submit(small, method="nsga2", time_limit=3600) for _ in range(2))
    eventually(lambda: service.client.job(running)["status"] == "running")
    assert service.metric("queue_depth", queue="heuristic") == 1
    assert (service.client.stop(queued)["status"], service.client.result(queued)["designs"]) == ("cancelled", [])
    service.client.delete(running)
    assert service.client.solve(pair(), **QUICK)["designs"]


def test_listing_filters_and_pages(service):
    batch = uuid.uuid4().hex
    ids = [service.client.submit(pair(cells=3), labels={"batch": batch})["id"] for _ in range(5)]
    assert [job["id"] for job in service.client.jobs(label=f"batch={batch}", status="succeeded", limit="2")] == ids[
        ::-1
    ]
    assert list(service.client.jobs(label=f"batch={batch}", status="failed")) == []


def test_one_idempotency_key_gives_one_job(service):
    def post(body):
        return service.http.post("/v1/jobs", content=body, headers={"Idempotency-Key": "order 7"})

    request = {"instance": pair(), "options": QUICK}
    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(post, [json.dumps(request, indent=indent) for indent in range(12)]))
    assert len({(answer.status_code, answer.json()["id"]) for answer in answers}) == 1
    clash = post(json.dumps({"instance": pair(cells=2)}))
    assert (clash.status_code, clash.json()["errors"][0]["place"]) == (422, "header Idempotency-Key")


def test_all_faults_of_a_request_come_with_pointers(service):
    answer = service.http.post("/v1/jobs", json={"instance": pair(floor=(-1, 5)), "options": {"grid": 0}, "colour": 1})
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    assert {error["pointer"] for error in answer.json()["errors"]} == {
        "/instance/floor/width",
        "/options/grid",
        "/colour",
    }


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("POST", "/v1/jobs", "{", 400),
        ("POST", "/v1/jobs", "[]", 422),
        ("GET", "/v1/jobs?limit=x", "", 422),
        ("PUT", "/v1/jobs", "", 405),
        ("GET", "/nothing", "", 404),
    ],
)
def test_every_error_is_a_problem(service, method, path, body, status):
    answer = service.http.request(method, path, content=body)
    assert (answer.status_code, answer.json()["status"], answer.headers["Content-Type"]) == (
        status,
        status,
        "application/problem+json",
    )


def test_uploads(service):
    workbook = {"file": ("shop.xlsx", (EXAMPLES / "gearbox-shop.xlsx").read_bytes())}
    assert service.http.post("/v1/validate", files=workbook).json()["instance"] == cellwright.read(
        EXAMPLES / "gearbox-shop.json"
    )
    tables = {
        "plant": "setting,value\nfloor_width,5\nfloor_depth,5\ncells,1",
        "machines": "machine,width,depth\nA,1,1",
        "routings": "MATNR,VORNR,ARBPL,VGW01,X\nP,1,A,7,x",
    }
    files = [("file", (f"{name}.csv", text)) for name, text in tables.items()]
    assert service.http.post("/v1/jobs", files=files).json()["errors"][0]["place"] == "routings.csv, row 1"
    job = service.http.post(
        "/v1/jobs", files=files, data={"columns": '{"time": "VGW01"}', "options": json.dumps(QUICK)}
    ).json()
    system, left_out = job["notes"]
    assert "read as an export from SAP" in system
    assert left_out == "routings.csv: columns left out: 'X'."
    assert points(service.client.result(service.client.wait(job))) == [(7, 0, 0)]


def test_exports_choice_and_evaluation(service):
    job = service.client.wait(service.client.submit(hostile(), **QUICK))
    design = service.http.get(f"/v1/jobs/{job['id']}/choice", params={"priorities": "transport"}).json()
    assert design["objectives"]["transport"] == min(point[1] for point in points(service.client.result(job)))
    evaluation = service.http.post("/v1/evaluate", json={"instance": hostile(), "design": design}).json()
    assert (evaluation["objectives"], evaluation["violations"]) == (design["objectives"], [])
    for extension in ("json", "svg", "dxf", "csv", "xlsx", "xml"):
        answer = service.http.get(f"/v1/jobs/{job['id']}/designs/d1.{extension}")
        assert answer.headers["Content-Disposition"] == f'attachment; filename="cellwright-{job["id"]}-d1.{extension}"'
    assert HOSTILE[1].encode() not in service.client.report(job)
    assert [
        service.http.get(f"/v1/jobs/{job['id']}/{name}").status_code
        for name in ("designs/d99.svg", "designs/d1.pdf", "study.csv")
    ] == [404] * 3


def test_the_examples_are_ready_to_submit(service):
    for request in service.http.get("/v1/examples").json():
        accepted = service.http.post("/v1/jobs", json=request)
        assert accepted.status_code == 202
        service.client.delete(accepted.json())


def test_a_study_runs_as_a_job(service, staggered):
    job = service.client.wait(
        service.client.submit(
            staggered, study={"kind": "compare", "methods": ["nsga2", "annealing"], "seeds": 2}, generations=5
        )
    )
    assert (job["kind"], job["status"], job["progress"]["done"]) == ("study", "succeeded", 5)
    assert service.client.result(job)["findings"]["reference"] == "exact"
    assert service.http.get(f"/v1/jobs/{job['id']}/study.csv").text.count("\n") == 3


def test_the_demo(tmp_path):
    run = subprocess.run(
        [sys.executable, EXAMPLES / "demo.py", tmp_path / "report.html"], capture_output=True, text=True
    )
    assert "exact: optimal" in run.stdout, run.stderr
    assert "nsga2: feasible" in run.stdout
    assert "Valve works" in (tmp_path / "report.html").read_text()
