"""The objects of one collection, as plain dicts."""

from __future__ import annotations

import copy
import math
import random
import re
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Generic, Literal, TypeVar, cast

from ._dates import DateFields
from ._errors import PlinthError, invalid_field
from ._expand import TargetPlacer
from ._paginate import paginate
from ._streams import Stream
from .services import ObjectStore
from .types import (
    BatchGetObjectsResponse,
    CollectionDefinition,
    FilterDict,
    Highlight,
    QueryMatch,
    Referrer,
    SearchResponse,
    StoredObject,
    WatchResponse,
    WriteMode,
)

Fields = TypeVar("Fields", bound=Mapping[str, Any])

MAX_UPDATE_ATTEMPTS = 20
MAX_ID_BYTES = 200
NOT_AN_ID = re.compile("\\A(\\*|\\.{0,2})\\Z|[/\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def _is_id(id: object) -> bool:
    """This is the server's rule for an id. It also keeps an id that a visitor gave from reaching another object."""
    return isinstance(id, str) and not NOT_AN_ID.search(id) and len(id.encode()) <= MAX_ID_BYTES


def refuse_mistyped_id(id: object) -> None:
    """An int or a UUID may stand for an id that exists, so passing one is an error. Other non-ids find nothing."""
    if isinstance(id, int | float | uuid.UUID):
        raise invalid_field("id", f"must be a str, not {type(id).__name__}")


def _can_find(id: object) -> bool:
    refuse_mistyped_id(id)
    return _is_id(id)


@dataclass
class Doc(Generic[Fields]):
    """A stored object. Its fields are not checked against their type: a definition does that."""

    id: str
    path: str
    fields: Fields
    etag: str
    create_time: datetime
    update_time: datetime
    highlights: Sequence[Highlight] = field(default=(), repr=False, compare=False)
    """Where the `query` matches the object, after a search with `highlight`."""


@dataclass
class Page(Generic[Fields]):
    docs: list[Doc[Fields]]
    next_page_token: str
    """The token is empty on the last page."""
    total_size: int | None
    """The number of all matches, if the query set `count`."""
    partial: bool = False
    """No object holds all of the words of the `query`, so the matches hold only some."""
    corrected_query: str = ""
    """The text to offer as "Did you mean". It is empty if no word of the `query` seems misspelled."""


@dataclass
class Change(Generic[Fields]):
    kind: Literal["created", "updated", "deleted"]
    id: str
    doc: Doc[Fields] | None
    """The object after the change, or None if it was deleted."""
    commit_time: datetime
    resume_token: str


class Collection(Generic[Fields]):
    """A view of one collection. Every write has a request id of its own, so it is retried safely."""

    def __init__(self, store: ObjectStore, path: str, dates: Sequence[str] = (), *, can_exist: bool = True) -> None:
        self.path = path
        self._store, self._dates = store, DateFields(dates)
        # This is false beneath an id that no object can have. Reads then find nothing, and the server refuses writes.
        self._can_exist = can_exist

    def as_session(self, token: str | None) -> Collection[Fields]:
        """Returns this collection as the visitor with that session token has it.

        Its calls, and those of its children, get only what the definitions' rules allow that visitor. With None, or
        with a token that is not of a verified session, the visitor is anonymous, and never has the key's access.
        """
        if not isinstance(token, str | None):
            raise invalid_field("token", f"must be a session's token or None, not {type(token).__name__}")
        acting = copy.copy(self)
        acting._store = copy.copy(self._store)
        # The metadata is never empty, as a proxy may drop an empty header.
        is_token = token and re.fullmatch(r"[\w-]{1,200}", token, re.ASCII)
        acting._store._metadata = {"plinth-session": token if token and is_token else "anonymous"}
        return acting

    def child(self, id: str, name: str, *, dates: Sequence[str] = ()) -> Collection[Any]:
        """Returns a collection within one of this one's objects."""
        if not _is_id(name):
            raise invalid_field("name", f"must be one part of a path, not {name!r}")
        has_parent = _can_find(id)
        path = f"{self._path_of(id)}/{name}" if has_parent else f"{self.path}//{name}"
        return Collection(self._store, path, dates, can_exist=self._can_exist and has_parent)

    def define(self, **rules: Any) -> CollectionDefinition:
        """Stores the rules and indexes, as `object_store.define_collection` does."""
        return self._store.define_collection(collection=self.path, **rules).definition

    def get(self, id: str, *, expand: Sequence[str] = (), fields: Sequence[str] = ()) -> Doc[Fields] | None:
        return next(iter(self.get_many([id], expand=expand, fields=fields)), None)

    def get_many(
        self, ids: Iterable[str], *, expand: Sequence[str] = (), fields: Sequence[str] = ()
    ) -> list[Doc[Fields]]:
        """Returns the objects that exist, in the order of `ids`. Each reference in `expand` becomes a `Target`."""
        if isinstance(ids, str):
            raise invalid_field("ids", "must be a list, not str")
        paths = [self._path_of(id) for id in ids if _can_find(id) and self._can_exist]
        return self._to_docs(self._store.batch_get_objects(paths=paths, expand=expand, fields=fields))

    def create(self, fields: Fields, *, id: str | None = None) -> Doc[Fields]:
        """Creates an object, or fails if its id is taken. Without an `id`, the server generates one."""
        return self._write(self.path if id is None else self._path_of(id), "WRITE_MODE_CREATE", fields)

    def put(self, id: str, fields: Fields, *, etag: str | None = None) -> Doc[Fields]:
        """Creates the object, or replaces all its fields."""
        return self._write(self._path_of(id), "WRITE_MODE_REPLACE", fields, etag=etag)

    def patch(
        self,
        id: str,
        fields: Mapping[str, Any] | None = None,
        *,
        set_fields: Mapping[str, Any] | None = None,
        remove_fields: Sequence[str] | None = None,
        increments: Mapping[str, float] | None = None,
        etag: str | None = None,
    ) -> Doc[Fields]:
        """Sets some fields of an object that exists. The keyword arguments name fields by path: "stats.views"."""
        if isinstance(set_fields, Mapping):
            set_fields = {path: self._dates.write(value, str(path)) for path, value in set_fields.items()}
        changes = {"set_fields": set_fields, "remove_fields": remove_fields, "increments": increments, "etag": etag}
        return self._write(self._path_of(id), "WRITE_MODE_UPDATE", {} if fields is None else fields, **changes)

    def increment(self, id: str, amounts: Mapping[str, float], *, etag: str | None = None) -> Doc[Fields]:
        """Adds to numbers of an existing object atomically: `increment(id, {"stock": -1})`. A missing one is 0."""
        if not isinstance(amounts, Mapping):
            raise invalid_field("amounts", 'must be a dict, such as {"views": 1}')
        return self.patch(id, increments=amounts, etag=etag)

    def update(self, id: str, change: Callable[[Fields], Fields]) -> Doc[Fields]:
        """Replaces the fields with what `change` makes of them.

        If someone else writes in between, `change` is called again with their fields, so it should have no effects.
        """
        attempt = 1
        while True:
            doc = self._to_doc(self._store.get_object(path=self._path_of(id)).object)
            changed = change(doc.fields)
            if changed is None:
                raise TypeError("the function given to update() must return the new fields")
            try:
                return self.put(id, changed, etag=doc.etag)
            except PlinthError as error:
                if not error.has_reason("ETAG_MISMATCH") or attempt == MAX_UPDATE_ATTEMPTS:
                    raise
            time.sleep(random.uniform(0, min(0.005 * 2**attempt, 1)))
            attempt += 1

    def delete(self, id: str, *, etag: str | None = None, recursive: bool = False) -> None:
        """Deletes an object that exists and, with `recursive`, everything beneath it."""
        self._store.commit(
            writes=[{"delete": {"path": self._path_of(id), "etag": etag, "recursive": recursive}}],
            request_id=str(uuid.uuid4()),
        )

    def referrers(self, id: str) -> Iterator[Referrer]:
        """Yields the fields of other objects that refer to an object, which must exist."""
        return paginate(self._store.list_referrers, "referrers", path=self._path_of(id))

    def search(
        self, filter: FilterDict | None = None, *, order_by: Sequence[str] | None = None, **request: Any
    ) -> Iterator[Doc[Fields]]:
        """Yields every match, fetching one page at a time. `request` holds other fields of a SearchRequest."""
        return paginate(self.page, "docs", filter=filter, order_by=order_by, **request)

    def page(
        self,
        filter: FilterDict | None = None,
        *,
        order_by: Sequence[str] | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        count: bool = False,
        expand: Sequence[str] = (),
        **request: Any,
    ) -> Page[Fields]:
        """Returns one page, for a list with a "next" link. `request` holds other fields of a SearchRequest."""
        if not self._can_exist:
            return Page([], "", 0 if count else None)
        request.update(order_by=order_by, page_size=page_size, page_token=page_token, count=count, expand=expand)
        page = self._store.search(collection=self.path, filter=self._dates.filter(filter), **request)
        docs, result = self._to_docs(page), page.query_result
        if not result:
            return Page(docs, page.next_page_token, page.total_size)
        for doc, hit in zip(docs, result.hits, strict=False):
            doc.highlights = hit.highlights
        return Page(docs, page.next_page_token, page.total_size, result.partial, result.corrected_query)

    def count(
        self,
        filter: FilterDict | None = None,
        *,
        ignore_defaults: bool = False,
        query: str | None = None,
        query_match: QueryMatch | None = None,
    ) -> int:
        if not self._can_exist:
            return 0
        return self._store.aggregate(
            collection=self.path,
            filter=self._dates.filter(filter),
            ignore_defaults=ignore_defaults,
            query=query,
            query_match=query_match,
        ).object_count

    def watch(self, *, resume_token: str | None = None) -> Watch[Fields]:
        """Follows the changes to the collection's own objects. It returns once the server is listening."""
        return Watch(self._store.watch(path=self.path, resume_token=resume_token), self.path, self._to_doc)

    def _write(self, path: str, mode: WriteMode, fields: Mapping[str, Any], **changes: Any) -> Doc[Fields]:
        # The request would take None for no fields, and `put` would empty the object.
        if fields is None:
            raise invalid_field("fields", "must be a dict, not NoneType")
        changes.update(fields=self._dates.write(fields), request_id=str(uuid.uuid4()))
        return self._to_doc(self._store.put_object(path=path, mode=mode, **changes).object)

    def _path_of(self, id: str) -> str:
        if not _is_id(id):
            raise invalid_field(
                "id", f"must be a str of 1 to {MAX_ID_BYTES} bytes that is one part of a path, not {id!r}"
            )
        # An f-string would give the name of a str enum's member, and not the value that was checked.
        return "/".join((self.path, id))

    def _to_docs(self, response: BatchGetObjectsResponse | SearchResponse) -> list[Doc[Fields]]:
        placer = TargetPlacer(response.included, response.expansions, self._dates)
        return [self._to_doc(found, placer) for found in response.objects]

    def _to_doc(self, stored: StoredObject, placer: TargetPlacer | None = None) -> Doc[Fields]:
        times = cast(datetime, stored.create_time), cast(datetime, stored.update_time)
        fields = placer.fields_of(stored) if placer else self._dates.read(stored.fields or {})
        return Doc(stored.id, stored.path, fields, stored.etag, *times)


class Watch(Generic[Fields]):
    """Iterates over changes in order, with no gap or repeat across server restarts. Any thread can `close` it."""

    def __init__(self, stream: Stream[WatchResponse], path: str, to_doc: Callable[[StoredObject], Doc[Fields]]) -> None:
        self._stream, self._depth, self._to_doc = stream, path.count("/") + 1, to_doc
        self.resume_token = next(stream).resume_token
        """A new watch with this token continues after the last change that this one has yielded."""
        # A watch that has begun outlasts an outage of any length.
        stream._call.attempts.retries = math.inf

    def __iter__(self) -> Watch[Fields]:
        return self

    def __next__(self) -> Change[Fields]:
        for response in self._stream:
            self.resume_token, change = response.resume_token, response.change
            if not change or change.object.path.count("/") != self._depth:
                continue
            if change.kind == "CHANGE_KIND_DELETED":
                return Change("deleted", change.object.id, None, change.commit_time, self.resume_token)
            doc, is_new = self._to_doc(change.object), change.kind == "CHANGE_KIND_CREATED"
            return Change("created" if is_new else "updated", doc.id, doc, change.commit_time, self.resume_token)
        raise StopIteration

    def close(self) -> None:
        """Ends the iteration without an error."""
        self._stream.close()

    def __enter__(self) -> Watch[Fields]:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
