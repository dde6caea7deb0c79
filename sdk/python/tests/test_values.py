import math
import uuid
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import refused

from plinth import all_of, expression, not_, where

MAX_INTEGER = 2**53 - 1
seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)

texts = st.text(st.characters(exclude_characters="\0", exclude_categories=["Cs"]))
keys = texts.filter(lambda key: key != "__proto__")
# A whole float within the safe range comes back as the int that equals it.
floats = st.floats(allow_nan=False, allow_infinity=False).filter(lambda x: x % 1 or abs(x) > MAX_INTEGER)
scalars = st.none() | st.booleans() | st.integers(-MAX_INTEGER, MAX_INTEGER) | floats | texts
values = st.recursive(scalars, lambda inner: st.lists(inner) | st.dictionaries(keys, inner), max_leaves=12)
zones = st.integers(-1439, 1439).map(lambda minutes: timezone(timedelta(minutes=minutes)))
times = st.datetimes(datetime.fromisoformat("0001-01-03"), datetime.fromisoformat("9999-12-29"), timezones=zones)


def typed(value):
    """Makes equality tell 1 from 1.0 and from True."""
    if isinstance(value, dict):
        return {key: typed(inner) for key, inner in value.items()}
    return [typed(item) for item in value] if isinstance(value, list) else (type(value), value)


@seeded
@given(value=values)
def test_json_comes_back_with_its_types(client, value):
    things = client.collection("/Things")
    things.put("a", {"value": value})
    assert typed(things.get("a").fields) == typed({"value": value})


@seeded
@given(time=times)
def test_an_aware_datetime_comes_back_and_is_found(client, time):
    events = client.collection("/Events", dates=["at", "log.at"])
    fields = {"at": time, "log": [{"at": time}]}
    assert events.put("a", fields).fields == fields
    assert events.count(all_of(where("at").eq(time), where("at").eq(time.isoformat()))) == 1
    assert events.count(expression("at = :time", time=time)) == 1


def test_the_largest_integers_and_the_deepest_nesting_come_back(client):
    deep = {"most": MAX_INTEGER, "least": -MAX_INTEGER}
    for _ in range(31):
        deep = {"in": deep}
    things = client.collection("/Things")
    with things.watch() as changes:
        things.put("a", deep)
        assert typed(next(changes).doc.fields) == typed(deep)
    with refused("FIELD_INVALID", field="fields" + ".in" * 32):
        things.put("a", {"in": deep})


@pytest.mark.parametrize(
    "value",
    [
        *(2**53, -(2**53), 10**400, math.nan, math.inf, "\udc00", b"bytes", {1, 2}, {1: "a"}, Decimal("0.1")),
        *(uuid.UUID(int=1), date(2030, 1, 1), datetime.fromisoformat("2030-01-01T12:00")),
        datetime(1, 1, 1, tzinfo=timezone(timedelta(hours=1))),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_value_that_would_be_lost_is_refused_by_name(client, value):
    things = client.collection("/Things")
    with refused("FIELD_INVALID", field="fields.order.lines[1]"):
        things.put("a", {"order": {"lines": [0, value]}})
    with refused("FIELD_INVALID", field="price"):
        where("price").eq(value)
    with refused("FIELD_INVALID", field="increments.price"):
        things.increment("a", {"price": value})
    assert things.count() == 0


def test_times_are_stored_in_the_form_that_typescript_and_the_server_use(client):
    events = client.collection("/Events", dates=["at"])
    noon = datetime(2030, 1, 31, 13, tzinfo=timezone(timedelta(hours=1)))
    events.put("a", {"at": [noon, noon.replace(microsecond=5), "2030-01-31 13:00+0100", "2030-01-31", "never"]})
    stored = ["T12:00:00.000Z", "T12:00:00.000005Z", "T12:00:00.000Z", "T00:00:00.000Z"]
    assert client.collection("/Events").get("a").fields["at"] == [*(f"2030-01-31{time}" for time in stored), "never"]
    assert events.count(not_(where("at").eq("2030-01-31"))) == 0
    assert events.count(where("at").starts_with("2030-01-31")) == 1
    for text in ("2030-01-31T12:00", "2030-02-30", "31/01/2030"):
        with refused("FIELD_INVALID", field="at"):
            events.patch("a", set_fields={"at": text})
