"""Puts the objects and entries that a response includes in place of the ids that refer to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ._dates import DateFields, map_texts, names_of
from ._target import EntryTarget, Target
from .types import Entry, Expansion, StoredObject


@dataclass
class _Hop:
    path: str
    """This is the path from the response's objects, and `names` is the one from the referring object."""
    names: list[str]
    collection: str
    """A collection's path, or a content type's prefix. It is empty for rich text, which stays as it is."""
    children: list[_Hop] = field(default_factory=list)
    placed: dict[str, Target | EntryTarget] = field(default_factory=dict)


class TargetPlacer:
    def __init__(
        self, included: Sequence[StoredObject | Entry], expansions: Sequence[Expansion], dates: DateFields
    ) -> None:
        self._objects = {found.path: found for found in included if isinstance(found, StoredObject)}
        self._entries = {found.name: found for found in included if isinstance(found, Entry)}
        self._dates = dates
        self._root = _Hop("", [], "")
        hops = [self._root]
        # The server lists each hop after the one that leads to it.
        for expansion in expansions:
            names = names_of(expansion.field)
            parent = next(hop for hop in reversed(hops) if names[: len(start := names_of(hop.path))] == start)
            hops.append(_Hop(expansion.field, names[len(names_of(parent.path)) :], expansion.collection))
            parent.children.append(hops[-1])

    def fields_of(self, stored: StoredObject | Entry, hop: _Hop | None = None) -> Any:
        hop = hop or self._root
        fields = stored.fields or {}
        for child in hop.children:
            if child.collection.startswith("/"):
                referrer = stored.path.split("/") if isinstance(stored, StoredObject) else []
                fields = map_texts(fields, child.names, partial(self._target, child, referrer))
            elif child.collection:
                fields = map_texts(fields, child.names, partial(self._entry_target, child))
        return self._dates.read(fields, hop.path)

    def _target(self, hop: _Hop, referrer: list[str], id: str) -> Target | EntryTarget:
        parts = hop.collection.split("/")
        path = "/".join([*(referrer[at] if part == "*" else part for at, part in enumerate(parts)), id])
        if path not in hop.placed:
            found = self._objects.get(path)
            hop.placed[path] = (
                Target(id, path, self.fields_of(found, hop), found.etag, found.create_time, found.update_time)
                if found
                else Target(id, path)
            )
        return hop.placed[path]

    def _entry_target(self, hop: _Hop, id: str) -> Target | EntryTarget:
        name = hop.collection + id
        if name not in hop.placed:
            if found := self._entries.get(name):
                times = found.publish_time, found.create_time, found.update_time
                hop.placed[name] = EntryTarget(id, name, self.fields_of(found, hop), found.locale, *times)
            else:
                hop.placed[name] = EntryTarget(id, name)
        return hop.placed[name]
