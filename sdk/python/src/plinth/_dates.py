"""Converts the fields that a collection names in `dates`. They are stored in one form, so that they sort as times."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timezone
from functools import partial
from typing import Any

from ._errors import invalid_field

TIME = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:?\d\d))?", re.I | re.ASCII)
NAME = re.compile(r"`((?:[^`]|``)*)`|([^.]+)")
TEXT_OPERATORS = ("OPERATOR_WORD", "OPERATOR_WORD_START", "OPERATOR_CONTAINS", "OPERATOR_STARTS_WITH")


def _time_or_text(text: str) -> datetime | str:
    """Reads a time with its zone, or a day, which starts at midnight UTC. Any other text stays as it is."""
    if not (parts := TIME.fullmatch(text)):
        return text
    day, minute, second, fraction, zone = parts.groups("")
    normal = f"{day} {minute or '00:00'}:{second or '00'}.{fraction[:6] or '0'}{zone.upper() or 'Z'}"
    try:
        return datetime.strptime(normal, "%Y-%m-%d %H:%M:%S.%f%z").astimezone(timezone.utc)
    except (ValueError, OverflowError):
        return text


def _to_store(field: str, text: str) -> datetime | str:
    time = _time_or_text(text)
    if isinstance(time, str) and re.search(r"\d", text):
        wanted = 'a datetime, a day or a time with its zone, such as "2030-01-31T12:00:00Z"'
        raise invalid_field(field, f"must be {wanted}, not {text!r}")
    return time


def names_of(path: str) -> list[str]:
    return [bare or quoted.replace("``", "`") for quoted, bare in NAME.findall(path)]


def map_texts(value: Any, names: list[str], convert: Callable[[str], object]) -> Any:
    """Converts the texts that the names lead to, also within lists. The caller's value is not changed."""
    if isinstance(value, list | tuple):
        return [map_texts(item, names, convert) for item in value]
    if not names:
        return convert(value) if isinstance(value, str) else value
    if not isinstance(value, Mapping) or names[0] not in value:
        return value
    return {**value, names[0]: map_texts(value[names[0]], names[1:], convert)}


class DateFields:
    def __init__(self, paths: Sequence[str]) -> None:
        if isinstance(paths, str):
            raise invalid_field("dates", "must be a list, not str")
        self._paths = [names_of(path) for path in paths]

    def read(self, fields: Any, path: str = "") -> Any:
        """`fields` are an object's own, or those of the target of the reference at `path`."""
        at = names_of(path)
        for names in self._paths:
            if names[: len(at)] == at:
                fields = map_texts(fields, names[len(at) :], _time_or_text)
        return fields

    def write(self, value: Any, path: str = "") -> Any:
        """`value` is an object's fields, or the value of the field at `path`."""
        at = names_of(path)
        for names in self._paths:
            if names[: len(at)] == at:
                value = map_texts(value, names[len(at) :], partial(_to_store, ".".join(names)))
        return value

    def filter(self, filter: Any) -> Any:
        """Converts the texts that conditions compare with these fields. A malformed filter passes unchanged."""
        if not self._paths or not isinstance(filter, Mapping) or len(filter) != 1:
            return filter
        match filter:
            case {"negate": inner}:
                return {"negate": self.filter(inner)}
            case {"all": {"filters": [*parts]} as group} | {"any": {"filters": [*parts]} as group}:
                return {kind: {**group, "filters": [self.filter(part) for part in parts]} for kind in filter}
            case {"condition": {"field": str(field), "operator": operator, "values": values} as condition}:
                if names_of(field) in self._paths and operator not in TEXT_OPERATORS:
                    return {"condition": {**condition, "values": map_texts(values, [], _time_or_text)}}
        return filter
