"""Builds the filters of a search. Each is a dict, which any call with a `filter` takes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, NoReturn, cast

from google.protobuf.struct_pb2 import Value

from ._errors import invalid_field
from ._json import fill_value
from .types import FilterDict, Operator

FilterValue = str | int | float | bool | datetime | None
# A filter that a search form left empty.
Absent = Literal["", False] | None


class _Filter(dict[str, Any]):
    """A filter has no truth value, since `a and b` would drop `a` and so widen the search."""

    def __bool__(self) -> NoReturn:
        raise TypeError("A filter has no truth value. Combine filters with all_of, any_of and not_.")


def _filter(**kind: object) -> FilterDict:
    return cast(FilterDict, _Filter(kind))


class Comparisons:
    """The conditions that `where` can put on a field."""

    def __init__(self, field: str) -> None:
        self._field = field

    def __eq__(self, other: object) -> NoReturn:
        """`==` and `!=` would give a bool, which `all_of` may skip."""
        raise TypeError(f"Compare with where({self._field!r}).eq(value) or .ne(value), not with == or !=.")

    def eq(self, value: FilterValue) -> FilterDict:
        return self._condition("OPERATOR_EQ", [value])

    def ne(self, value: FilterValue) -> FilterDict:
        return self._condition("OPERATOR_NE", [value])

    def lt(self, value: FilterValue) -> FilterDict:
        return self._condition("OPERATOR_LT", [value])

    def le(self, value: FilterValue) -> FilterDict:
        return self._condition("OPERATOR_LE", [value])

    def gt(self, value: FilterValue) -> FilterDict:
        return self._condition("OPERATOR_GT", [value])

    def ge(self, value: FilterValue) -> FilterDict:
        return self._condition("OPERATOR_GE", [value])

    def word(self, value: str) -> FilterDict:
        return self._condition("OPERATOR_WORD", [value])

    def word_start(self, value: str) -> FilterDict:
        return self._condition("OPERATOR_WORD_START", [value])

    def contains(self, value: str) -> FilterDict:
        return self._condition("OPERATOR_CONTAINS", [value])

    def starts_with(self, value: str) -> FilterDict:
        return self._condition("OPERATOR_STARTS_WITH", [value])

    def one_of(self, values: Iterable[FilterValue]) -> FilterDict:
        return self._condition("OPERATOR_EQ", values)

    def none_of(self, values: Iterable[FilterValue]) -> FilterDict:
        return self._condition("OPERATOR_NE", values)

    def between(self, low: FilterValue, high: FilterValue) -> FilterDict:
        """Both ends are included."""
        return self._condition("OPERATOR_GE_LE", [low, high])

    def exists(self) -> FilterDict:
        """Matches any value but None."""
        return self._condition("OPERATOR_EXISTS", [])

    def _condition(self, operator: Operator, values: Iterable[FilterValue]) -> FilterDict:
        if isinstance(values, str | bytes | Mapping):
            raise invalid_field(self._field, f"must be compared with a list of values, not {type(values).__name__}")
        listed = list(values)
        # The request's own check would name a place in the filter, and not the field.
        for value in listed:
            fill_value(Value(), value, self._field)
        return _filter(condition={"field": self._field, "operator": operator, "values": listed})


def where(field: str) -> Comparisons:
    """Starts a condition on a field: `where("price").lt(10)`."""
    return Comparisons(field)


def _present(filters: Iterable[FilterDict | Absent]) -> list[FilterDict]:
    # An empty dict is kept for the server to refuse, as skipping it would widen the search.
    return [each for each in filters if isinstance(each, dict) or each]


def all_of(*filters: FilterDict | Absent) -> FilterDict:
    """Skips absent filters, as in `all_of(words and where("name").word(words))`. With none, it matches everything."""
    present = _present(filters)
    return _filter(all={"filters": present}) if present else where("#id").exists()


def any_of(*filters: FilterDict | Absent) -> FilterDict:
    """Skips absent filters too. With none, it matches nothing."""
    return _filter(any={"filters": _present(filters)})


def not_(filter: FilterDict) -> FilterDict:
    return _filter(negate=filter)


def has_child(collection: str, filter: FilterDict) -> FilterDict:
    """Matches the objects that have a child in `collection` which passes the whole filter."""
    return _filter(child={"collection": collection, "filter": filter})


def expression(text: str, /, **params: FilterValue | Sequence[FilterValue]) -> FilterDict:
    """A filter as text: `expression("stock < :least", least=3)`. Pass visitors' input as params, never in the text."""
    return _filter(expression={"text": text, "params": params})


def field_path(*names: str) -> str:
    """Returns the path of a nested field, whatever its names hold: `field_path("prices", "v1.2")`."""
    return ".".join(name if re.fullmatch(r"\w+", name, re.ASCII) else f"`{name.replace('`', '``')}`" for name in names)
