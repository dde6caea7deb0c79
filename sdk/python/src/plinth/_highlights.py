"""Turns the offsets of a search's highlights into parts of a text."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .types import TextRange


class TextPart(NamedTuple):
    text: str
    is_match: bool


def split_highlights(text: str, ranges: Sequence[TextRange] = ()) -> list[TextPart]:
    """Splits a text into the parts that match a query and those between them. Escape each part in a page."""
    edges = [0, *(edge for one in ranges for edge in (one.start, one.end)), len(text)]
    parts = (TextPart(text[start:end], at % 2 == 1) for at, (start, end) in enumerate(pairwise(edges)))
    return [part for part in parts if part.text]
