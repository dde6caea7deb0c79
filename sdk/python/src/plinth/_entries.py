"""The entries of one content type, as plain dicts."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Generic

from google.protobuf.struct_pb2 import Struct

from ._collection import Fields, refuse_mistyped_id
from ._dates import DateFields
from ._errors import PlinthError, invalid_field
from ._expand import TargetPlacer
from ._filters import where
from ._json import fill_struct, from_struct
from ._paginate import paginate
from .services import Content
from .types import (
    AggregationResult,
    ContentRefDict,
    ContentType,
    ContentVersion,
    Entry,
    FilterDict,
    Highlight,
    Release,
    SearchContentResponse,
)

MAX_NAME_BYTES = 200
NOT_IN_A_NAME = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
VIEW_OPTIONS = ("preview", "as_of", "preview_token")


@dataclass
class EntryDoc(Generic[Fields]):
    """An entry in a view. A draft may lack fields that the type requires."""

    id: str
    name: str
    locale: str
    fields: Fields
    version_id: str
    create_time: datetime
    update_time: datetime
    publish_time: datetime | None
    next_change_time: datetime | None
    """When a scheduled release may next change the read that returned this entry."""
    linked: Mapping[str, EntryDoc[Any]] = field(default_factory=dict, repr=False, compare=False)
    """If `expand` names a Markdown or HTML field, this holds all the entries that the read included, by name."""
    highlights: Sequence[Highlight] = field(default=(), repr=False, compare=False)
    """Where the `query` matches the entry, after a search with `highlight`."""

    @property
    def etag(self) -> str:
        """A write with this etag fails unless this version is still the newest in the write's locale."""
        return self.version_id


@dataclass
class EntryPage(Generic[Fields]):
    """Its first fields are those of a `Page`."""

    docs: list[EntryDoc[Fields]]
    next_page_token: str
    total_size: int | None
    partial: bool
    corrected_query: str
    results: list[AggregationResult]
    """One result for each of the request's `aggregations`, such as a facet."""
    next_change_time: datetime | None
    """When a scheduled release may next change the page."""


Target = str | EntryDoc[Any] | ContentVersion
"""An id, or else an entry that was read or a version from `save_draft`, which also give the locale and the etag."""


def _longer_prefix(own: str) -> PlinthError:
    return invalid_field("prefix", f'must be the content type\'s own, {own!r}; filter by "#id" to narrow it')


class Entries(Generic[Fields]):
    """Reads entries as a collection reads objects.

    Each read also takes `locale`, `fallback`, and a view as `preview`, `as_of` and `preview_token`. They replace the
    defaults that `Client.entries` was given.
    """

    def __init__(self, content: Content, prefix: str, dates: Sequence[str], defaults: Mapping[str, Any]) -> None:
        if not isinstance(prefix, str) or not prefix:
            raise invalid_field("prefix", 'must be a str such as "articles/"')
        self.prefix = prefix
        self._content, self._dates, self._defaults = content, DateFields(dates), defaults

    def define(self, **rules: Any) -> ContentType:
        """Stores the type's fields and indexes, as `content.define_content_type` does."""
        return self._content.define_content_type(prefix=self.prefix, **rules).type

    def definition(self) -> ContentType | None:
        try:
            return self._content.get_content_type(prefix=self.prefix).type
        except PlinthError as error:
            if error.has_reason("NOT_FOUND") and error.metadata.get("kind") != "site":
                return None
            raise

    def get(self, id: str, **request: Any) -> EntryDoc[Fields] | None:
        return next(iter(self.get_many([id], **request)), None)

    def get_many(self, ids: Iterable[str], **request: Any) -> list[EntryDoc[Fields]]:
        """Returns the entries that the view holds, in the order of `ids`. `request` may hold `expand` and `fields`."""
        if isinstance(ids, str):
            raise invalid_field("ids", "must be a list, not str")
        wanted = [id for id in ids if self._is_id(id)]
        found = {doc.id: doc for doc in self.search(where("#id").one_of(wanted), **request)}
        return [found[id] for id in wanted if id in found]

    def search(self, filter: FilterDict | None = None, **request: Any) -> Iterator[EntryDoc[Fields]]:
        """Yields every match, fetching one page at a time."""
        return paginate(self.page, "docs", filter=filter, **request)

    def page(self, filter: FilterDict | None = None, **request: Any) -> EntryPage[Fields]:
        """Returns one page. `request` holds other fields of a SearchContentRequest, such as `order_by`."""
        page = self._content.search_content(
            prefix=self.prefix, filter=self._dates.filter(filter), **self._with_scope(request)
        )
        docs, result = self._to_docs(page), page.query_result
        for doc, hit in zip(docs, result.hits if result else (), strict=False):
            doc.highlights = hit.highlights
        outcome = (result.partial, result.corrected_query) if result else (False, "")
        return EntryPage(docs, page.next_page_token, page.total_size, *outcome, page.results, page.next_change_time)

    def count(self, filter: FilterDict | None = None, **request: Any) -> int:
        return self.page(filter, count=True, page_size=1, fields=["#id"], **request).total_size or 0

    def save_draft(
        self,
        entry: Target,
        fields: Mapping[str, Any],
        *,
        locale: str | None = None,
        etag: str | None = None,
        **request: Any,
    ) -> ContentVersion:
        """Creates or replaces an entry's draft in one locale. `request` may hold `comment` and `author`."""
        checked = Struct()
        fill_struct(checked, self._dates.write(fields), "fields")
        text = json.dumps(from_struct(checked), ensure_ascii=False)
        name, locale, etag = self._item(entry, locale, etag)
        self._require_type()
        # With an etag, the server refuses the draft, and names the locale that was read.
        if locale is None and not etag:
            self._refuse_if_localised(name)
        return self._content.save_draft(
            name=name, locale=locale, etag=etag, text=text, mime_type="application/json", **request
        ).version

    def discard_draft(self, entry: Target, *, locale: str | None = None, etag: str | None = None) -> None:
        """Moves an entry's draft in one locale to its earlier drafts."""
        self._content.discard_draft(item=self._items([entry], locale, etag)[0])

    def publish(
        self,
        entries: Target | Iterable[Target],
        *,
        locale: str | None = None,
        etag: str | None = None,
        **request: Any,
    ) -> Release | None:
        """Publishes drafts as one release, in all their locales unless one is given. Without a draft, it returns None.

        `request` holds other fields of a PublishRequest, such as `publish_time`.
        """
        items = self._items(entries, locale, etag)
        return self._content.publish(items=items, **request).release if items else None

    def unpublish(
        self,
        entries: Target | Iterable[Target],
        *,
        locale: str | None = None,
        etag: str | None = None,
        **request: Any,
    ) -> Release | None:
        """Withdraws entries, as `publish` releases them. Their history and their drafts stay."""
        items = self._items(entries, locale, etag)
        return self._content.unpublish(items=items, **request).release if items else None

    def _item(self, entry: Target, locale: str | None, etag: str | None) -> tuple[str, str | None, str | None]:
        """Returns the name, the locale and the etag of a write."""
        wanted = self._defaults["locale"] if locale is None else locale
        if not isinstance(entry, EntryDoc | ContentVersion):
            return self._name_of(entry), wanted, etag
        if not entry.name.startswith(self.prefix):
            raise invalid_field("entry", f"must be an id, or an entry that was read under {self.prefix!r}")
        if wanted is None or wanted.lower() == entry.locale.lower():
            return entry.name, entry.locale, entry.etag if etag is None else etag
        if locale is not None:
            return entry.name, locale, etag
        # Either guess could put a text into the wrong language.
        choice = f"{entry.locale!r} changes it, and {wanted!r} its translation"
        raise invalid_field("locale", f"must be given, as the entry was read in a fallback: {choice}")

    def _items(self, entries: Target | Iterable[Target], locale: str | None, etag: str | None) -> list[ContentRefDict]:
        listed = entries if isinstance(entries, Iterable) and not isinstance(entries, str) else [entries]
        items = [self._item(entry, locale, etag) for entry in listed]
        if etag and len(items) > 1:
            raise invalid_field("etag", "belongs to one entry, so it takes one id")
        if items:
            self._require_type()
        return [{"name": name, "locale": locale, "etag": etag} for name, locale, etag in items]

    def _require_type(self) -> None:
        """Content also takes names that have no type, and searches under a longer prefix."""
        try:
            self._content.get_content_type(prefix=self.prefix)
        except PlinthError as error:
            if error.has_reason("NOT_FOUND"):
                for known in paginate(self._content.list_content_types, "types"):
                    if self.prefix.startswith(known.prefix):
                        raise _longer_prefix(known.prefix) from None
            raise

    def _refuse_if_localised(self, name: str) -> None:
        """Visitors who ask for a locale would not see an entry that is created without one beside localised ones."""
        # Items are sorted by name and then locale, so the one without a locale would be the first.
        for first in self._content.list_items(prefix=name, state="ITEM_STATE_ANY", page_size=1).items:
            if first.name == name and first.locale:
                problem = f"{name!r} exists only in locales such as {first.locale!r}"
                raise invalid_field(
                    "locale", f"must be given, as {problem}; '' creates a separate entry with no locale"
                )

    def _with_scope(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Applies the defaults, and turns the options for the view and the fallback into the request's fields."""
        own = {name: value for name, value in given.items() if value is not None}
        # A call's view replaces the default one whole, or `preview=False` would still preview through a default token.
        has_view = any(name in own for name in (*VIEW_OPTIONS, "view"))
        request = {name: value for name, value in self._defaults.items() if not (has_view and name in VIEW_OPTIONS)}
        request |= own
        if view := {name: value for name in VIEW_OPTIONS if (value := request.pop(name, None))}:
            if "view" in request:
                raise invalid_field("view", "cannot be combined with preview, as_of or preview_token")
            request["view"] = view
        if request["fallback"] is not None:
            request["fallback"] = {"locales": request["fallback"]}
        return request

    def _is_id(self, id: object) -> bool:
        """This is the server's rule for a name."""
        refuse_mistyped_id(id)
        if not isinstance(id, str) or not id or NOT_IN_A_NAME.search(id):
            return False
        return len((self.prefix + id).encode()) <= MAX_NAME_BYTES

    def _name_of(self, id: str) -> str:
        if not self._is_id(id):
            wanted = f"not empty, has no control character, and with the prefix has at most {MAX_NAME_BYTES} bytes"
            raise invalid_field("id", f"must be a str that is {wanted}, not {id!r}")
        return self.prefix + id

    def _to_docs(self, page: SearchContentResponse) -> list[EntryDoc[Fields]]:
        def to_doc(entry: Entry, fields: Any) -> EntryDoc[Any]:
            times = entry.create_time, entry.update_time, entry.publish_time
            return EntryDoc(entry.id, entry.name, entry.locale, fields, entry.version_id, *times, page.next_change_time)

        # Under a longer prefix, a write with an id that was read would go to another name.
        if page.entries and (own := page.entries[0].name.removesuffix(page.entries[0].id)) != self.prefix:
            raise _longer_prefix(own)
        if not page.entries:
            self._require_type()
        placer = TargetPlacer([*page.included_entries, *page.included_objects], page.expansions, self._dates)
        docs = [to_doc(entry, placer.fields_of(entry)) for entry in page.entries]
        if any(not expansion.collection for expansion in page.expansions):
            linked = {entry.name: to_doc(entry, entry.fields) for entry in page.included_entries}
            for doc in docs:
                doc.linked = linked
        return docs
