"""The page to sign, in real Chromium."""

import copy
import json
import re
from dataclasses import replace
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

import cellwright
from benchmarks.week import week
from cellwright.cli.files import export
from cellwright.report.page import report_html
from cellwright_schemas.model import warnings
from cellwright_schemas.model.options import Options
from cellwright_schemas.model.result import Baseline
from cellwright_schemas.model.savings import TransportSaving
from cellwright_schemas.wire.plant import dump_plant, load_plant
from tests.support.browser import PHONE, overflow
from tests.support.moves import FAR, rearranged
from tests.support.schedules import late_over_the_weekend, scheduled


@pytest.fixture
def show(page, tmp_path):
    def opened(plant, result, *choice):
        (tmp_path / "report.html").write_text(report_html(plant, result, *choice), encoding="utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        expect(page.locator(".sheet")).to_be_visible()
        return page.locator(".sheet")

    return opened


def changed(plant, machines=(), **settings):
    """A value of None takes the field away."""
    document = dump_plant(plant) | settings
    for machine, fields in zip(document["machines"], machines, strict=False):
        machine |= fields
        for name in [name for name, value in fields.items() if value is None]:
            del machine[name]
    return load_plant({name: value for name, value in document.items() if value is not None})


def figures(sheet):
    return sheet.locator(".key-figures strong")


def rows(part):
    return [[cell.text_content() for cell in row.locator("td").all()] for row in part.locator("tbody tr").all()]


def test_it_says_what_to_move_and_when_that_pays(show):
    sheet = show(*rearranged(), "d2")
    expect(sheet.get_by_role("heading", level=2)).to_contain_text("Design d2: move 3 machines and place 1 new machine")
    # 10 EUR less, 50 times a year, for moves of 100, 200 and 400.
    expect(figures(sheet)).to_contain_text(["700 EUR", "500 EUR", "In 1.4 years"])
    assert rows(sheet.locator(".versus"))[0] == ["Transport for these orders", "22 EUR", "12 EUR", "45% less"]
    assert rows(sheet.locator(".lists .part").first) == [
        ["1", "A", "turns", "100"],
        ["2", "B", "moves 10 m", "200"],
        ["3", FAR, "moves 10 m", "400"],
        ["4", "N", "is new", "0"],
    ]
    expect(sheet.locator("figcaption")).to_have_text(["Before: today's layout", "After: layout d2"])
    expect(sheet.locator(".signature")).to_contain_text("d2 approved by")
    expect(sheet).not_to_contain_text(re.compile("tardiness|makespan|weighted|relocation|baseline", re.IGNORECASE))


def test_it_claims_no_payback_without_move_costs_or_a_sure_saving(show, page):
    plant, result = rearranged()
    result["designs"][1]["payback_lacks"] = ["A"]
    sheet = show(changed(plant, [{"move_cost": None}]), result, "d2")
    expect(figures(sheet)).to_contain_text(["At least 600 EUR", "500 EUR", "Not known"])
    expect(page.locator(".tiles > div", has_text="Payback")).to_contain_text("no move cost")
    expect(page.locator("main")).not_to_contain_text("1.4")

    sheet = show(*rearranged(noise={"transport": 11}), "d2")
    expect(figures(sheet)).to_contain_text(["700 EUR", "Nothing sure", "Not shown"])
    expect(sheet.locator(".better")).to_have_count(0)
    expect(sheet).to_contain_text("Repeated searches differed by 11 EUR")


def test_it_names_machines_that_only_change_cell_but_not_cells_that_only_change_number(show, page):
    plant, result = rearranged()
    design = result["designs"][0]
    for at, cell in zip(design["machines"], (2, 2, 1, 1), strict=True):
        at["cell"] = cell
    design["operations"][0]["machine"] = "B"
    sheet = show(plant, result, "d1")
    assert rows(sheet.locator(".lists .part").first) == [
        ["1", "N", "is new", "0"],
        ["", FAR, "stays, joins cell 1", "0"],
    ]
    expect(sheet).to_contain_text("1 of 2 operations runs on another machine")
    expect(sheet).to_contain_text("today's 1 is its 2")
    expect(page.get_by_text("today's 1 is its 2")).to_have_count(2)


def test_a_week_has_its_late_orders_and_no_payback(show):
    sheet = show(*scheduled(late_over_the_weekend()))
    expect(figures(sheet)).to_contain_text(["1 of 1", "Mon 29 Mar 10:00"])
    assert [row[1:] for row in rows(sheet.locator(".part", has_text="are late"))] == [["Sat 27 Mar 00:00", "2 d 9 h"]]
    expect(sheet).not_to_contain_text("pays back")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_new_plant_has_its_cells_and_what_was_guessed(show, tmp_path):
    (tmp_path / "routings.csv").write_text("part,machine,time\nP,Saw,3\nP,Mill,4\n")
    plant = cellwright.read(tmp_path / "routings.csv")
    sheet = show(load_plant(plant), cellwright.solve(plant, method="nsga2", generations=1, seed=1))
    expect(sheet.get_by_role("heading", level=2)).to_contain_text("lay out 2 machines in 1 cell")
    expect(sheet.locator(".assumed")).to_contain_text(re.compile(r"filled by guesses.*The floor is [\d.]+ m wide;"))
    expect(sheet).to_contain_text("No due dates were given")


def test_it_repeats_only_the_warnings_that_it_does_not_tell_in_its_own_words(show, page):
    plant, result = rearranged()
    guessed = replace(plant, assumed=(SimpleNamespace(setting="floor_width"),))
    told = [
        *(text for text in warnings.plant_warnings(plant, Options()) if "N." in text),
        *warnings.baseline_warnings(guessed, Baseline(None)),
        *warnings.cell_warnings("d2", {2: ["B"]}),
        *warnings.saving_warnings("d2", TransportSaving(10, 2, 0, 8, 1), ["transport"]),
        *warnings.saving_warnings("d2", TransportSaving(10, 0, 0, 10, 1), []),
    ]
    assert len(told) == 6
    other = "Without a cost: the recommended design office."
    sheet = show(plant, result | {"warnings": [*told, other]}, "d2")
    expect(page.locator("p.warning")).to_have_text([*told, other])
    assert [text for text in (*told, other) if text[:25] in sheet.text_content()] == [other]
    expect(sheet).not_to_contain_text("did not fit here")


def test_the_names_of_cells_that_overlap_do_not_run_into_each_other(show):
    plant, result = rearranged()
    for at, cell in zip(result["designs"][0]["machines"], (1, 2, 1, 2), strict=True):
        at |= {"cell": cell, "x": 2 if at["id"] in "AB" else 18, "y": 2}
    sheet = show(plant, result, "d1", "none")
    first, second = (sheet.locator("svg > text", has_text=f"Cell {cell}").bounding_box() for cell in (1, 2))
    assert first["x"] + first["width"] < second["x"]


def test_a_gain_is_claimed_only_against_todays_best(show, page):
    plant, result = rearranged()
    result["objectives"].append("completion")
    design = result["designs"][1]
    design["objectives"]["completion"], result["baseline"]["best"]["completion"] = 15, 20
    design["comparison"]["today"]["completion"] = 300
    result["objectives"].append("tardiness")
    for each, late in zip((result["baseline"], *result["designs"]), (3, 2, 1), strict=True):
        each |= {"orders": [{"id": "P", "finish": 9, "due": 1, "late_by": 8}], "late_orders": late}
        each["objectives"]["tardiness"] = 8 * late
    result["baseline"]["best"]["tardiness"], result["baseline"]["front"] = 16, []
    sheet = show(plant, result, "d2")
    assert ["Orders that are late", "2", "1", "1 fewer"] in rows(sheet.locator(".versus"))
    expect(sheet.get_by_role("row", name="An average order")).to_contain_text("25% sooner")
    expect(page.get_by_text("25% better than today's best")).to_have_count(2)
    expect(page.locator("main")).not_to_contain_text("95%")


def test_an_edited_design_that_breaks_a_rule_cannot_be_signed(show, page):
    plant, result = rearranged()
    fault = {"rule": "clearance", "message": f"A overlaps {FAR}."}
    edited = copy.deepcopy(result["designs"][1]) | {"edited": True, "recommended": False}
    cheating = {"id": "e2", "violations": [fault], "objectives": edited["objectives"] | {"transport": 1}}
    result["designs"] += [edited | {"id": "e1", "violations": []}, edited | cheating]
    sheet = show(plant, result, "e2")
    expect(sheet).to_contain_text("Not for signing: this design breaks 1 rule.")
    expect(sheet).to_contain_text(fault["message"])
    expect(sheet.locator(".signature")).to_have_count(0)
    expect(page.get_by_role("region", name="What moves buy")).not_to_contain_text("e2")
    page.get_by_label("Report on").select_option("e1")
    expect(sheet.get_by_role("heading", level=2)).to_contain_text("edited by hand")
    expect(sheet.locator(".signature")).to_be_visible()


def test_a_budget_does_not_buy_transport_with_lateness(show, page):
    plant, result = rearranged()
    result["designs"].append(copy.deepcopy(result["designs"][1]) | {"id": "d3"})
    for design, values in zip(result["designs"], ((22, 0), (12, 40), (13, 0)), strict=True):
        design["objectives"] |= dict(zip(("transport", "tardiness"), values, strict=True))
    show(plant, result)
    expect(page.get_by_role("region", name="What moves buy").get_by_role("button")).to_have_text(["d1", "d1", "d3"])


def test_the_command_line_chooses_and_compares(page, tmp_path):
    plant, result = rearranged()
    for name, document in (("plant", dump_plant(plant)), ("result", result)):
        (tmp_path / f"{name}.json").write_text(json.dumps(document))
    files = [str(tmp_path / "plant.json"), str(tmp_path / "result.json"), "--out", str(tmp_path / "report.html")]
    assert CliRunner().invoke(export, [*files, "--design", "d2", "--compare", "d1"]).exit_code == 0
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".versus th")).to_have_text(["Figure", "d1", "d2", "Difference"])
    page.get_by_label("Compare with").select_option("none")
    expect(page.locator(".sheet figure")).to_have_count(1)
    with pytest.raises(cellwright.InputError, match="There is no design 'd9'"):
        report_html(plant, result, "d2", "d9")


def test_the_fullest_sheet_fits_on_letter_paper_and_on_a_phone(show, page):
    plant, result = rearranged()
    long = "A rather long name of something " * 3
    design = result["designs"][1]
    design["move_list"] = [design["move_list"][1] | {"machine": f"{long}{number}"} for number in range(30)]
    design["violations"] = [{"rule": "clearance", "message": long * 3}] * 9
    design["transport_saving"]["rated_otherwise"] = 5
    result["objectives"].append("completion")
    for each in (*result["designs"], result["baseline"]):
        each |= {"orders": [{"id": f"{long}{n}", "finish": 9, "due": 1, "late_by": 8} for n in range(30)]}
        each["late_orders"] = 30
    result["warnings"] = [f"Assumed: {long}."] * 20 + [long] * 20
    sheet = show(changed(plant, name=long * 2), result, "d2")
    page.set_viewport_size(PHONE)
    assert overflow(page) == 0
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 964})  # A4's width and Letter's height, inside the margins
    assert sheet.evaluate("it => [it.scrollHeight - it.clientHeight, it.scrollWidth - it.clientWidth]") == [0, 0]
    assert sheet.bounding_box()["height"] <= 964
    expect(sheet).to_contain_text("And 22 more")
    expect(sheet).to_contain_text("did not fit here")


def test_a_large_plant_is_packed_and_drawn_in_part(show, page, tmp_path):
    plant, result = scheduled(week(6100))
    show(plant, result)
    assert (tmp_path / "report.html").stat().st_size < len(json.dumps(result)) / 2
    [design] = result["designs"]
    names = [name for cell in design["cells"] for name in cell["machines"]]
    expect(page.get_by_text("60 of 240 machines are shown")).to_be_visible()
    page.get_by_label("Machines shown").select_option("1")
    bars = page.locator(".gantt .run")
    expect(bars).to_have_count(sum(run["machine"] in names[60:120] for run in design["operations"]))
    order = page.locator(".orders button").first
    order.click()
    parts = next(it.parts for it in plant.products if it.id == order.text_content())
    expect(page.locator(".followed .run")).to_have_count(sum(len(part.operations) for part in parts))
    # The same markup is audited on small plants, where that is quick.
    page.goto("about:blank")
