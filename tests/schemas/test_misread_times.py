"""Text that Python's own parser would take for another time than the one that was meant."""

import pytest

from cellwright_schemas.wire.faults import InputError
from cellwright_schemas.wire.plant import load_plant
from tests.support.shops import random_shop


@pytest.mark.parametrize("text", ["2027-03-26 06.30", "2027-03-26T06:30.5", "2027-03-27+01:00"])
def test_a_moment(text):
    with pytest.raises(InputError, match=r"/now: .* is not a date and time in ISO 8601"):
        load_plant(random_shop(0) | {"now": text})


def test_a_time_of_day():
    calendars = [{"id": "Days", "shifts": [{"days": ["mon"], "from": "06.30", "to": "14:00"}]}]
    with pytest.raises(InputError, match="/calendars/0/shifts/0/from: Must be a time of day"):
        load_plant(random_shop(0, closed_time=False) | {"calendars": calendars})
