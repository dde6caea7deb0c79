"""Puts the objects that a response includes in place of the ids that refer to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ._dates import DateFields, map_texts, names_of
from ._target import Target
from .types import Expansion, StoredObject


@dataclass
class _Hop:
    path: str
    """This is the path from the response's objects, and `names` is the one from the referring object."""
    names: list[str]
    collection: list[str]
    children: list[_Hop] = field(default_factory=list)
    placed: dict[str, Target] = field(default_factory=dict)


class TargetPlacer:
    def __init__(self, included: Sequence[StoredObject], expansions: Sequence[Expansion], dates: DateFields) -> None:
        self._by_path, self._dates = {found.path: found for found in included}, dates
        self._root = _Hop("", [], [])
        hops = [self._root]
        # The server lists each hop after the one that leads to it.
        for expansion in expansions:
            names = names_of(expansion.field)
            parent = next(hop for hop in reversed(hops) if names[: len(start := names_of(hop.path))] == start)
            hops.append(_Hop(expansion.field, names[len(names_of(parent.path)) :], expansion.collection.split("/")))
            parent.children.append(hops[-1])

    def fields_of(self, stored: StoredObject, hop: _Hop | None = None) -> Any:
        hop = hop or self._root
        fields = stored.fields or {}
        for child in hop.children:
            fields = map_texts(fields, child.names, partial(self._target, child, stored.path.split("/")))
        return self._dates.read(fields, hop.path)

    def _target(self, hop: _Hop, referrer: list[str], id: str) -> Target:
        path = "/".join([*(referrer[at] if part == "*" else part for at, part in enumerate(hop.collection)), id])
        if path not in hop.placed:
            found = self._by_path.get(path)
            hop.placed[path] = (
                Target(id, path, self.fields_of(found, hop), found.etag, found.create_time, found.update_time)
                if found
                else Target(id, path)
            )
        return hop.placed[path]
