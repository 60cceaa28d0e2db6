"""Exports of a plant that has a clock, due dates and changeovers."""

import io
from datetime import datetime

import ezdxf
import openpyxl
import pytest
from lxml import etree

from cellwright.exports import export
from cellwright_schemas.formats.timestamps import timeline_for
from cellwright_schemas.model.geometry import Box
from tests.support.outside import shared
from tests.support.plants import part
from tests.support.schedules import day_shop, late_over_the_weekend, scheduled


def exported(extension, **clock):
    plant, result = scheduled(late_over_the_weekend())
    return export(plant, result, "recommended", extension, timeline_for(plant, **clock))


def test_the_dispatch_list_has_dates_changeovers_and_late_orders():
    assert exported("csv").decode("utf-8-sig").splitlines() == [
        "machine,cell,sequence,product,part,operation,quantity,start,end,next_machine,start_time,end_time,"
        "changeover,fixed,due,late,late_by,changeover_start_time,due_time",
        "A,1,1,P,P,10,1,0,7,,2027-03-26T06:00:00+01:00,2027-03-26T13:00:00+01:00,0,no,,no,0,,",
        "A,1,2,Q,Q,10,1,72,75,,2027-03-29T07:00:00+02:00,2027-03-29T10:00:00+02:00,"
        "2,no,18,yes,57,2027-03-26T13:00:00+01:00,2027-03-27T00:00:00+01:00",
    ]


@pytest.mark.parametrize(
    ("clock", "first"),
    [
        ({"timezone": "UTC"}, "2027-03-26T05:00:00+00:00"),
        ({"start": "2027-04-02T06:00"}, "2027-04-02T06:00:00+02:00"),
        ({"start": "2027-04-02T06:00-05:00"}, "2027-04-02T06:00:00-05:00"),
    ],
)
def test_a_start_or_a_zone_takes_the_place_of_the_clocks(clock, first):
    assert exported("csv", **clock).decode().splitlines()[1].split(",")[10] == first


def test_the_workbook_lists_late_orders_first():
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx")))
    assert book.sheetnames[-3:] == ["flows", "orders", "load"]
    assert next(book["schedule"].values)[10:14] == ("start_time", "end_time", "time_zone", "changeover")
    late, punctual = list(book["orders"].values)[1:]
    assert late[:-1] == ("Q", 75, 18, datetime(2027, 3, 29, 10), datetime(2027, 3, 27), "yes", 57, "queue", "A")
    assert (punctual[0], punctual[5]) == ("P", "no")
    assert list(book["load"].values)[1] == ("A", 12, 10, 2, 1)
    assert [row[-2:] for row in book["front"].values] == [("late_orders", "distance"), (1, 0)]


def test_b2mml_marks_late_orders_and_stays_valid():
    schedule = etree.fromstring(exported("xml"))
    segment = schedule.findall(".//{*}SegmentRequirement")[1]
    assert segment.findtext("{*}EarliestStartTime") == "2027-03-29T07:00:00+02:00"
    values = {it.findtext("{*}ID"): it.findtext(".//{*}ValueString") for it in segment.findall("{*}SegmentParameter")}
    assert (values["changeover"], values["late"], values["late_by"]) == ("2", "true", "57")
    etree.XMLSchema(etree.parse(shared("public/b2mml/B2MML-OperationsSchedule.xsd"))).assertValid(schedule)


def test_a_due_date_beyond_all_calendars_has_no_date():
    plant, result = scheduled(day_shop(part("P", {"A": 1}), due=1e9))
    assert export(plant, result, "d1", "csv", timeline_for(plant)).endswith(b",1000000000,no,0,,\r\n")
    assert b"due_time" not in export(plant, result, "d1", "xml", timeline_for(plant))
    assert export(plant, result, "d1", "xlsx", timeline_for(plant)).startswith(b"PK")


def test_drawings_have_docks_and_flows_along_the_aisles():
    document = day_shop(part("P", {"B": 1}), due=9, receiving="In")
    aisle = {"id": "Main", "x1": 0, "y1": 5, "x2": 10, "y2": 5, "width": 2}
    document["floor"] |= {"docks": [{"id": "In", "x": 0, "y": 5}], "aisles": [aisle]}
    plant, result = scheduled(document)
    space = ezdxf.read(io.StringIO(export(plant, result, "d1", "dxf", None).decode())).modelspace()
    shapes = {shape.dxf.layer: shape.get_points("xy") for shape in space.query("LWPOLYLINE")}
    lanes = [Box.hull(Box(*at, *at) for at in it.get_points("xy")) for it in space.query('*[layer=="TRAFFIC"]')]
    assert lanes == [pytest.approx((0, 4.1, 3, 5)), pytest.approx((2.1, 1, 3, 5))]
    assert shapes["AISLES"] == [(0, 4), (10, 4), (10, 6), (0, 6)]
    assert "DOCKS" in shapes
    picture = etree.fromstring(export(plant, result, "d1", "svg", None))
    assert {"In", "Main: aisle", "1 trip"} <= set(picture.itertext())
