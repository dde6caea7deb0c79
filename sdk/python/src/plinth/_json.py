"""Converts between Python's values and free-form JSON, which the API carries as `google.protobuf.Value`.

JSON's numbers are doubles, so a whole number within ±(2^53 - 1) is read as an int, and a larger int is refused. JSON
has no times, so a datetime is stored as RFC 3339 text in UTC. Any other value that would not come back is refused.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import datetime, timezone
from typing import Any

from google.protobuf.struct_pb2 import NULL_VALUE, Struct, Value

from ._errors import invalid_field
from ._target import EntryTarget, Target

MAX_INTEGER = 2**53 - 1
# This is the server's default limit. Deeper JSON could not be read back, as protobuf decodes only 100 levels of
# messages, and each level of JSON takes three.
MAX_DEPTH = 32

SURROGATE = re.compile("[\ud800-\udfff]")


def checked_text(text: object, field: str) -> str:
    if not isinstance(text, str):
        raise invalid_field(field, f"must be a str, not {type(text).__name__}")
    if not text.isascii() and SURROGATE.search(text):
        raise invalid_field(field, "holds half of a surrogate pair")
    return text


def checked_number(number: object, field: str) -> float:
    if isinstance(number, bool) or not isinstance(number, int | float):
        raise invalid_field(field, f"must be an int or a float, not {type(number).__name__}")
    if isinstance(number, int) and abs(number) > MAX_INTEGER:
        raise invalid_field(field, "is an integer beyond ±(2^53 - 1), which would be rounded; store it as a str")
    if not math.isfinite(number):
        raise invalid_field(field, f"must be a finite number, not {number}")
    return number


def in_utc(time: datetime, field: str) -> datetime:
    if time.utcoffset() is None:
        raise invalid_field(field, "is a naive datetime; give it a time zone, as in datetime.now(timezone.utc)")
    try:
        return time.astimezone(timezone.utc)
    except OverflowError:
        raise invalid_field(field, "is outside the years 1 to 9999 in UTC") from None


def time_text(time: datetime, field: str) -> str:
    """Writes a time as the server and the TypeScript SDK do: with three decimals, or six if it needs them."""
    utc = in_utc(time, field).replace(tzinfo=None)
    return utc.isoformat(timespec="microseconds" if utc.microsecond % 1000 else "milliseconds") + "Z"


def fill_struct(target: Struct, fields: object, field: str, depth: int = 1) -> None:
    if not isinstance(fields, Mapping):
        raise invalid_field(field, f"must be a dict, not {type(fields).__name__}")
    target.SetInParent()
    for key, value in fields.items():
        if not isinstance(key, str) or SURROGATE.search(key):
            raise invalid_field(field, f"has the key {key!r}, and JSON's keys must be well-formed text")
        fill_value(target.fields[key], value, f"{field}.{key}", depth)


def fill_value(target: Value, value: object, field: str, depth: int = 0) -> None:
    if value is None:
        target.null_value = NULL_VALUE
    elif isinstance(value, bool):
        target.bool_value = value
    elif isinstance(value, str):
        target.string_value = checked_text(value, field)
    elif isinstance(value, int | float):
        target.number_value = checked_number(value, field)
    elif isinstance(value, datetime):
        target.string_value = time_text(value, field)
    elif isinstance(value, Target | EntryTarget):
        target.string_value = value.id
    elif not isinstance(value, Mapping | list | tuple):
        raise invalid_field(field, f"has the type {type(value).__name__}, which JSON cannot hold; convert it first")
    elif depth >= MAX_DEPTH:
        raise invalid_field(field, f"is nested more than {MAX_DEPTH} levels deep, or contains itself")
    elif isinstance(value, Mapping):
        fill_struct(target.struct_value, value, field, depth + 1)
    else:
        target.list_value.SetInParent()
        for index, item in enumerate(value):
            fill_value(target.list_value.values.add(), item, f"{field}[{index}]", depth + 1)


def from_struct(struct: Struct) -> dict[str, Any]:
    # Protobuf's maps have no stable order.
    return {key: from_value(struct.fields[key]) for key in sorted(struct.fields)}


def from_value(value: Value) -> Any:
    match value.WhichOneof("kind"):
        case "string_value":
            return value.string_value
        case "number_value":
            number = value.number_value
            return int(number) if number.is_integer() and abs(number) <= MAX_INTEGER else number
        case "bool_value":
            return value.bool_value
        case "struct_value":
            return from_struct(value.struct_value)
        case "list_value":
            return [from_value(item) for item in value.list_value.values]
    return None
