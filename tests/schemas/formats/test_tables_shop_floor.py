import csv
import io
import json
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwright_schemas.formats.hints import Hints
from cellwright_schemas.formats.reading import read_files
from cellwright_schemas.formats.tables.template import plant_grids, plant_workbook
from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.plant import dump_plant, load_plant
from tests.support.floors import random_floor
from tests.support.outside import shared
from tests.support.plants import EXAMPLES, instance, machine
from tests.support.shops import random_shop

OLD = {
    "plant": "setting,value\nfloor_width,12\nfloor_depth,8\ncells,1\ntime_unit,min\n",
    "machines": "machine,width,depth,group\nSaw,2,1,\nL1,2,1,Lathes\nL2,2,1,Lathes\n",
    "routings": "part,operation,machine,time\nA,10,Saw,1\nA,20,Lathes,2\nB,10,Saw,3\n",
}
CLOCK = "clock_start,2027-01-11 06:00\ntimezone,Europe/Berlin\n"
WEEK = OLD | {
    "plant": OLD["plant"] + CLOCK + "calendar,Days\n",
    "shifts": "calendar,days,from,to\nDays,Mon-Fri,6:00,14:00\n",
}
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def reading(tables=WEEK, columns=None, **changed):
    files = {f"{name}.csv": text.encode() for name, text in (tables | changed).items()}
    return read_files(files, Hints(columns or {}))


def read(tables=WEEK, **changed):
    return dump_plant(reading(tables, **changed).plant)


def routings(header, *cells):
    lines = OLD["routings"].splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (header, *cells, "", ""), strict=False))


def from_workbook(**rows):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, table in ({name: csv.reader(text.splitlines()) for name, text in WEEK.items()} | rows).items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(saved)
    return read_files({"week.xlsx": saved.getvalue()}, Hints())


def as_csv(grid):
    def cell(value):
        if isinstance(value, datetime | time):
            return value.isoformat(timespec="auto" if value.second else "minutes")
        return value

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in grid)
    return text.getvalue()


def machines(header, *cells):
    lines = OLD["machines"].splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (header, *cells, "", ""), strict=False))


def through_workbook(plant):
    return dump_plant(read_files({"plant.xlsx": plant_workbook(plant)}, Hints()).plant)


def assert_nothing_is_lost(document):
    plant = load_plant(document)
    assert through_workbook(plant) == dump_plant(plant)
    assert read({name: as_csv(grid) for name, grid in plant_grids(plant).items()}) == dump_plant(plant)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_shop_comes_back_from_its_tables(seed):
    assert_nothing_is_lost(random_shop(seed, closed_time=seed % 4 > 0, pinned=seed % 3 > 0))


@pytest.mark.parametrize("seed", range(12))
def test_a_random_floor_comes_back_from_its_tables(seed):
    assert_nothing_is_lost(random_floor(seed))


@pytest.mark.parametrize("pattern", ["tiny/*.json", "week-23.json", "relayout-??.json"])
def test_the_reference_shops_come_back_from_their_tables(pattern):
    paths = sorted(shared("shop").glob(pattern))
    assert paths
    for path in paths:
        document = json.loads(path.read_text())
        assert_nothing_is_lost(document.get("instance", document))


@pytest.mark.parametrize(
    ("moment", "cell"),
    [
        ("2027-03-28", datetime(2027, 3, 28)),
        ("2027-03-28T02:30", datetime(2027, 3, 28, 2, 30)),
        ("2027-10-31T02:30:15", datetime(2027, 10, 31, 2, 30, 15)),
        *((text, text) for text in ("2027-03-28T00:00", "2027-10-31T02:30+01:00", "2027-03-28 06:00:00", "2027-W13-1")),
        (90.5, 90.5),
    ],
)
def test_a_moment_is_a_date_cell_where_that_loses_nothing(moment, cell):
    document = read(routings=routings("due,release", "1,1"))
    document["products"][0]["due"] = document["products"][0]["parts"][0]["release"] = moment
    document["machines"][0]["available_from"] = document["now"] = moment
    assert_nothing_is_lost(document)
    header, first, *_ = openpyxl.load_workbook(io.BytesIO(plant_workbook(load_plant(document))))["routings"].values
    assert first[header.index("due")] == cell


def test_calendars_keep_their_order_their_days_and_their_times():
    shifts = [
        {"days": ["sat", "sun", "mon"], "from": "06:00:00", "to": "24:00"},
        {"days": ["wed", "tue"], "from": "00:00", "to": "05:30:15"},
    ]
    calendars = [{"id": "On call", "extra": [{"from": 0, "to": 900}]}, {"id": "Days", "shifts": shifts}]
    assert_nothing_is_lost(read() | {"calendars": calendars})


@settings(max_examples=25, derandomize=True)
@given(st.lists(st.text('a1,; "\n=', min_size=1, max_size=4), min_size=3, max_size=3, unique=True))
def test_any_names_survive_in_a_list(names):
    names = list(dict.fromkeys([*names, ", ".join(names[:2])]))
    parts = [{"id": name, "operations": [{"id": "1", "times": {name: 1}}]} for name in names]
    parts[2]["needs"] = names[:2]
    document = instance([machine(name, down=[{"from": 1, "to": 2}]) for name in names], *parts)
    apart = {"keep_apart": [{"machines": names[:2], "distance": 1}]}
    plant = load_plant(document | {"changeovers": [{"machines": names[:2], "time": 1}]} | apart)
    assert through_workbook(plant) == dump_plant(plant)


def test_a_plant_without_the_new_rules_has_the_tables_of_release_1():
    stored = EXAMPLES.parent / "tests/stored/instance-1"
    written = plant_workbook(load_plant(json.loads(stored.with_suffix(".json").read_text())))
    then, now = (
        [(sheet.title, list(sheet.values)) for sheet in openpyxl.load_workbook(source)]
        for source in (stored.with_suffix(".xlsx"), io.BytesIO(written))
    )
    assert now == then


def test_real_date_and_time_cells():
    found = from_workbook(
        shifts=[["Calendar", "Days", "Start", "End"], ["Days", "Mon-Fri", time(6), timedelta(hours=24)]],
        holidays=[["Date", "Name"], [date(2027, 1, 12), "Stocktaking"]],
        downtime=[["machine", "from", "to"], ["Lathes", datetime(2027, 1, 13, 8), datetime(2027, 1, 14)]],
        routings=[["part", "operation", "machine", "time", "Due date"], ["A", 10, "Saw", 1, date(2027, 1, 11)]],
    )
    plant = dump_plant(found.plant)
    assert plant["calendars"] == [
        {
            "id": "Days",
            "shifts": [{"days": WEEKDAYS, "from": "06:00", "to": "24:00"}],
            "closed": [{"from": "2027-01-12", "to": "2027-01-12"}],
        }
    ]
    down = [{"from": "2027-01-13T08:00", "to": "2027-01-14T00:00"}]
    assert [machine.get("down") for machine in plant["machines"]] == [None, down, down]
    assert found.plant.products[0].due == 18 * 60
    assert "column to: a date that shows 00:00 was taken to be the start of that day" in found.notes[-1]


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *((day, 3 * 1440 - 360) for day in ("13.01.2027", "1/13/2027", "13/1/2027", "2027/1/13", '"Jan 13, 2027"')),
        *((at, 480) for at in ("11.1.2027 14:00", "11-Jan-2027 2:00 PM", "2027-01-11T13:00Z", "8:00:00", "480")),
        ("11.01.2027 24:00", 1080),
        ("2027-01-11 7:00", 60),
    ],
)
def test_moments_as_people_type_them(text, minutes):
    assert reading(routings=routings("due", text)).plant.products[0].due == minutes


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *((text, WEEKDAYS) for text in ("Monday to Friday", "Mo.\u2013Fr.", "MON - WED; Thu Fri", "Mo-Mi/Do/Fr")),
        ("Sat-Mon", ["sat", "sun", "mon"]),
        ("daily", [*WEEKDAYS, "sat", "sun"]),
    ],
)
def test_days_as_people_type_them(text, days):
    (calendar,) = read(shifts=f"calendar,days,from,to\nDays,{text},6,2:30 pm\n")["calendars"]
    assert calendar["shifts"] == [{"days": days, "from": "06:00", "to": "14:30"}]


def test_a_slip_in_a_calendar_or_a_setup_group_is_noted():
    notes = reading(shifts=WEEK["shifts"] + "DAYS,Sat,6:00,12:00\n", changeovers="to,time\nC,5\n").notes
    assert [note.split(".csv: ")[-1].split(".")[0] for note in notes] == [
        "'DAYS' and 'Days' were taken to be different",
        "No machine has the calendar 'DAYS'",
        "nothing has the setup group 'C'",
    ]


def test_a_number_that_may_be_a_date_is_noted():
    assert "not the date 2027-01-15" in reading(routings=routings("due", "46402")).notes[0]


@pytest.mark.parametrize(
    "matrix",
    [
        ",A,B\nA,0,30\nB,90,-\n*,,6\n",
        "Changeovers\n\nfrom \\ to (h);A;B\nA;;0,5\nB;1,5;\n*;;0,1\n",
        "from,A,B,Remarks\nA,,30,checked\nB,90,,\n*,,6,\n",
        "from,to,time\nA,B,30\nB,A,90\n,B,6\n",
    ],
)
def test_a_matrix_is_the_same_as_its_list(matrix):
    rows = [{"from": "A", "to": "B", "time": 30}, {"from": "B", "to": "A", "time": 90}, {"to": "B", "time": 6}]
    assert read(changeovers=matrix)["changeovers"] == rows


def test_a_matrix_for_some_machines_beside_a_list():
    tables = {"changeovers": "time\n45\n", "Changeover matrix": "machine,from,A,B\nLathes,A,,5\n"}
    assert read(**tables)["changeovers"] == [
        {"time": 45},
        {"from": "A", "to": "B", "machines": ["L1", "L2"], "time": 5},
    ]


def test_a_matrix_may_be_wider_than_other_tables():
    groups = [*(f"G{number}" for number in range(300)), "B"]
    plant = from_workbook(changeovers=[[None, *groups], ["A", *[None] * 300, 7]]).plant
    assert dump_plant(plant)["changeovers"] == [{"from": "A", "to": "B", "time": 7}]


@pytest.mark.parametrize("name", ["keep_apart", "Keep apart", "Shop - Keep-Apart"])
def test_the_rules_of_space_as_people_type_them(name):
    plant = read(
        OLD,
        plant=OLD["plant"] + "length_unit,m\nAccept current,yes\nRepeats per year,48\n",
        machines=machines("Clearance (mm),Zone,Moving cost (EUR)", "500,1.1,0"),
        zones="Zone,X,Y,Width,Depth\n1.1,3,3,6,6\n",
        **{name: "Machines,Distance (cm)\nSaw; Lathes,150\n"},
    )
    assert plant["machines"][0] == machine("Saw", 2, 1, clearance=0.5, zone="1.1", move_cost=0)
    assert plant["keep_apart"] == [{"machines": ["Saw", "L1", "L2"], "distance": 1.5}]
    assert (plant["floor"]["accept_current"], plant["repeats_per_year"]) == (True, 48)


def test_a_part_takes_the_plants_overlap_unless_it_says_otherwise():
    plant = WEEK["plant"] + "within_time,2\nwithin_cost,3\nwithin_overlap,yes\n"
    products = read(plant=plant, routings=routings("within_time,within_overlap", "5,", ",", ",no"))["products"]
    assert [product["parts"][0]["transport"]["within"] for product in products] == [
        {"time_per_distance": 5, "cost_per_time": 3, "overlap": True},
        {"time_per_distance": 2, "cost_per_time": 3},
    ]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("routings", routings("Due", "01/02/2027"), "row 2, column Due: '01/02/2027' could mean 2027-01-02 or 2027-02"),
        ("routings", routings("due", "11.01.27"), "row 2, column due: '11.01.27' is not a date with a year of four"),
        ("routings", routings("due", "20270115"), "row 2, column due: '20270115' could be a date or a number"),
        ("routings", routings("due", "5", "6"), "row 3, column due: Is 6.0 here but 5.0 in row 2; a product has"),
        ("routings", routings("needs", "B", "", "A"), "row 2, column needs: The needs form a circle"),
        ("routings", routings("needs", "B; C"), "row 2, column needs: There is no part 'C'"),
        ("routings", routings("wait", "", "-1"), "row 3, column wait: Must not be negative"),
        ("routings", routings("machine_setup", "-1"), "row 2, column machine_setup: Must not be negative"),
        ("routings", routings("unbroken,setup", "x,600"), "row 2, column unbroken: It takes 601 without a pause"),
        ("routings", routings("fixed_start", "0", "5"), "row 3, column fixed_start: Several machines can do"),
        ("routings", routings("fixed_end", "5"), "row 2, column fixed_end: A fixed operation needs its fixed_start"),
        ("routings", routings("fixed_start", "0", "", "0.5"), "row 4, column fixed_start: Starts on Saw at 0.5"),
        ("routings", routings("shipping", "Out"), "row 2, column shipping: There is no dock 'Out'"),
        ("plant", WEEK["plant"].replace("Berlin", "Berln"), "row 7, column value: There is no time zone"),
        ("plant", WEEK["plant"].replace("timezone", "name"), "The setting timezone is missing"),
        ("plant", WEEK["plant"].replace("time_unit", "name"), "A clock needs the unit of time"),
        ("plant", WEEK["plant"].replace("Days", "Day"), "row 8, column value: There is no calendar 'Day'"),
        ("shifts", WEEK["shifts"].replace("Fri", "Fry"), "row 2, column days: Must be days such as Mon-Fri"),
        ("shifts", WEEK["shifts"].replace("14:00", "14.30"), "row 2, column to: Must be a time of day"),
        ("holidays", "calendar,from\nDay,2027-01-12\n", "row 2, column calendar: 'Day' is never open"),
        ("overtime", "from,to\n2027-01-16 06:00,\n", "row 2, column to: Must not be empty, unless"),
        ("downtime", "machine,from,to\nSaw,9,8\n", "row 2, column to: Must not be before 'from'"),
        ("downtime", "machine,from,to\nSow,8,9\n", "row 2, column machine: There is no machine or group 'Sow'"),
        ("downtime", "machine,from,to\n" + "Lathes,1,2\n" * 10_001, "row 10002: Goes past the limit of 20,000"),
        ("changeovers", "to,time\nA,1\nA,2\n", "row 3: The changeover from any to 'A' on any is already given at chan"),
        ("changeovers", ",A,B\nA,,-5\n", "row 2, column B: Must not be negative"),
        ("changeovers", "from,to,minutes\nA,B,5\n", "row 1: There is no column 'time'"),
        ("changeovers", "Tool,Minutes\nDrill,5\n", "row 1: Is neither a list"),
        ("docks", "dock,x,y\nIn,13,1\n", "row 2: (13, 1) is off the 12 by 8 floor"),
        ("aisles", "aisle,x1,y1,x2,y2,width\nMain,0,0,5,5,1\n", "row 2: Must run along x or along y"),
        ("zones", "zone,x,y,width,depth\nBay,20,1,2,2\n", "row 2: 'Bay', with its centre at (20, 1), is off the"),
        ("machines", machines("Zone", "North"), "row 2, column Zone: There is no zone 'North'"),
        ("machines", machines("move_cost", "", "-5"), "row 3, column move_cost: Must not be negative"),
        ("keep_apart", "machines,distance\nSaw,2\n", "row 2, column machines: Must name at least two machines"),
        ("keep_apart", "machines,distance\nL1; Lathes,2\n", "row 2, column machines: 'L1' is already in this list"),
        ("plant", WEEK["plant"] + "repeats_per_year,0\n", "row 9, column value: Must be greater than 0"),
    ],
    ids=lambda value: value[:24],
)
def test_a_fault_names_its_table_row_and_column(table, text, message):
    with pytest.raises(InputError) as caught:
        reading(**{table: text})
    (fault,) = map(str, caught.value.faults)
    assert fault.startswith(f"{table}.csv")
    assert message in fault


def test_what_release_1_left_out_is_used_where_it_is_valid():
    found = reading(OLD, routings=routings("Due,Wait", "90,soon"), docks="dock,x,y\nIn,0,1\n")
    assert (found.plant.products[0].due, len(found.plant.floor.docks)) == (90, 1)
    assert found.notes[1:] == (
        "routings.csv, column Wait: left out, because of routings.csv, row 2, column Wait: "
        "Must be a number, not 'soon'.",
        "routings.csv, column Due: used, though release 1.0 left it out.",
        "docks.csv: used, though release 1.0 left it out.",
    )


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        ({"routings": routings("Due", "2027-01-15")}, "give the settings clock_start and timezone"),
        ({"routings": routings("Due,Due", "1,2")}, "Two columns are both 'due'"),
        ({"routings": routings("Item", "1", "2")}, "a part has only one"),
        ({"routings": routings("Needs", "oil")}, "There is no part 'oil'"),
        ({"routings": routings("fixed_start,fixed_end", "0,open")}, "column fixed_start: left out"),
        ({"routings": routings("Shipping", "Out"), "docks": "dock,x,y\nOut,99,0\n"}, "There is no dock 'Out'"),
        ({"machines": machines("Zone", "North")}, "There is no zone 'North'"),
        ({"machines": machines("Zone", "Bay"), "zones": "zone,x,y,width,depth\nBay,1,1,1,1\n"}, "too small for 'Saw'"),
        ({"machines": machines("Clearance", "ask")}, "Must be a number"),
        ({"Time zones": "Site,Zone\nWest,UTC\n"}, "There is no column 'x'"),
        ({"keep apart": "machines,distance\nSaw; Oven,2\n"}, "There is no machine or group 'Oven'"),
        ({"shifts": WEEK["shifts"]}, "Shifts need the plant's clock"),
        ({"shifts": "Name,Shift\nAnn,early\n"}, "There is no column 'calendar'"),
        ({"holidays": 'from\n"2027'}, "A quote is opened"),
        ({"holidays": "from,to\n1,2\n"}, "There is no calendar for this"),
        ({"docks": "dock,x,y\nIn,0,1\n", "old docks": "dock,x,y\nIn,0,2\n"}, "Is a second docks table"),
        ({"downtime": "machine,from,to\n" + "Saw,x,y\n" * 300}, "Must be a number"),
    ],
)
def test_a_file_that_release_1_read_is_still_read(changed, cause):
    found = reading(OLD, **changed)
    assert found.plant == reading(OLD).plant
    assert any(cause in note and "left out, because of" in note for note in found.notes)


def test_an_aisle_through_a_pin_of_release_1_is_left_out_alone():
    aisles, pinned = "aisle,x1,y1,x2,y2,width\nMain,0,2,12,2,1\n", machines("x,y,fixed", "3,2,yes")
    found = reading(OLD, machines=pinned, aisles=aisles, routings=routings("Due", "90"))
    assert (found.plant.products[0].due, found.plant.floor.aisles) == (90, ())
    assert "aisles.csv: left out, because of machines.csv, row 2: 'Saw' is pinned at (3, 2)" in "".join(found.notes)


def test_a_new_column_changes_no_number_that_release_1_read():
    text = 'part,operation,machine,Wait (h),Time (min)\nA,1,Saw,"0,5",1.250\n'
    plant = OLD["plant"].replace("time_unit,min", "clearance,0.5")
    ((_, operation),) = reading(OLD, plant=plant, routings=text).plant.operations
    assert (operation.times, operation.wait) == ({"Saw": 1.25}, 30)


def test_a_column_that_is_asked_for_is_never_left_out():
    with pytest.raises(InputError, match="row 2, column Termin: Must be a number"):
        reading(OLD, {"due": "Termin"}, routings=routings("Termin", "soon"))


def test_a_fault_that_release_1_found_is_reported_alone():
    with pytest.raises(InputError) as caught:
        reading(OLD, routings=routings("Due", "soon").replace("Saw,3", "Saw,x"))
    assert str(caught.value) == "routings.csv, row 4, column time: Must be a number, not 'x'."
