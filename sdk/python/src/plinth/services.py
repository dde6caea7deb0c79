# Generated from proto/ by `npm run generate`. Do not edit.
"""A class for each service, with a method for each RPC."""

from __future__ import annotations

import datetime as dt
import typing as t

from . import types
from ._connection import Connection
from ._service import CallOptions, Service
from ._streams import Method, Stream
from .v1 import content_pb2, identity_pb2, image_cache_pb2, image_grabs_pb2, image_mirrors_pb2, image_ops_pb2, image_pages_pb2, image_reading_pb2, image_spools_pb2, installation_pb2, mail_pb2, object_store_pb2, pages_pb2, sites_pb2, text_layout_pb2


class Content(Service):
    """Named, editable texts. An item is a name and a locale (BCP 47, or empty). It
    has at most one draft, and a history of published versions that only grows,
    short of an administrator's purge. Its last 100 replaced or discarded drafts are
    kept as its earlier drafts.

    A name is 1 to 200 bytes with no control character. Letter case counts in a
    name, and not in a locale. An `author` and a `comment` are free text, kept for the
    history: the server does not check who the author is."""

    def save_draft(
        self,
        *,
        name: str | None = None,
        text: str | None = None,
        mime_type: str | None = None,
        comment: str | None = None,
        etag: str | None = None,
        locale: str | None = None,
        author: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SaveDraftResponse:
        """Creates or replaces the draft, and keeps the one that it replaces as an earlier
        draft. Visitors see no change."""
        _result: types.SaveDraftResponse = self._unary(
            Method("/plinth.v1.Content/SaveDraft", content_pb2.SaveDraftRequest, content_pb2.SaveDraftResponse),
            {"name": name, "text": text, "mime_type": mime_type, "comment": comment, "etag": etag, "locale": locale, "author": author},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_content(
        self,
        *,
        name: str | None = None,
        view: types.ContentViewDict | None = None,
        locale: str | None = None,
        fallback: types.LocaleListDict | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetContentResponse:
        """Returns an item's text in a view. The locale falls back from "de-CH" to "de", then
        to the fallback locales, and then to none. It fails with NOT_FOUND if the view holds no version.
        If a release is scheduled, that error's metadata has its time as `next_change_time`."""
        _result: types.GetContentResponse = self._unary(
            Method("/plinth.v1.Content/GetContent", content_pb2.GetContentRequest, content_pb2.GetContentResponse, is_idempotent=True),
            {"name": name, "view": view, "locale": locale, "fallback": fallback},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def publish(
        self,
        *,
        items: t.Sequence[types.ContentRefDict | types.ContentRef] | None = None,
        all: bool | None = None,
        publish_time: dt.datetime | None = None,
        comment: str | None = None,
        author: str | None = None,
        scheduled: types.ScheduledVersions | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PublishResponse:
        """Publishes drafts together, as one release. Items with no draft are left alone."""
        _result: types.PublishResponse = self._unary(
            Method("/plinth.v1.Content/Publish", content_pb2.PublishRequest, content_pb2.PublishResponse),
            {"items": items, "all": all, "publish_time": publish_time, "comment": comment, "author": author, "scheduled": scheduled},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def revert(
        self,
        *,
        items: t.Sequence[types.ContentRefDict | types.ContentRef] | None = None,
        all: bool | None = None,
        time: dt.datetime | None = None,
        overwrite_drafts: bool | None = None,
        author: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RevertResponse:
        """Copies what was live at a time into the drafts, to preview and then publish.
        An item that was not live then is left alone."""
        _result: types.RevertResponse = self._unary(
            Method("/plinth.v1.Content/Revert", content_pb2.RevertRequest, content_pb2.RevertResponse),
            {"items": items, "all": all, "time": time, "overwrite_drafts": overwrite_drafts, "author": author},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_releases(
        self,
        *,
        name: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListReleasesResponse:
        """Lists the site's releases, newest first."""
        _result: types.ListReleasesResponse = self._unary(
            Method("/plinth.v1.Content/ListReleases", content_pb2.ListReleasesRequest, content_pb2.ListReleasesResponse, is_idempotent=True),
            {"name": name, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_release(
        self,
        *,
        id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetReleaseResponse:
        """Returns one release. Without content:preview, one that is still scheduled is
        NOT_FOUND."""
        _result: types.GetReleaseResponse = self._unary(
            Method("/plinth.v1.Content/GetRelease", content_pb2.GetReleaseRequest, content_pb2.GetReleaseResponse, is_idempotent=True),
            {"id": id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def batch_get_content(
        self,
        *,
        names: t.Sequence[str] | None = None,
        view: types.ContentViewDict | None = None,
        locale: str | None = None,
        fallback: types.LocaleListDict | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.BatchGetContentResponse:
        """Returns several items in one view and at one instant, each with locale fallback."""
        _result: types.BatchGetContentResponse = self._unary(
            Method("/plinth.v1.Content/BatchGetContent", content_pb2.BatchGetContentRequest, content_pb2.BatchGetContentResponse, is_idempotent=True),
            {"names": names, "view": view, "locale": locale, "fallback": fallback},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def search_content(
        self,
        *,
        prefix: str | None = None,
        view: types.ContentViewDict | None = None,
        locale: str | None = None,
        fallback: types.LocaleListDict | None = None,
        filter: types.FilterDict | types.Filter | None = None,
        order_by: t.Sequence[str] | None = None,
        distinct: str | None = None,
        fields: t.Sequence[str] | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        skip: int | None = None,
        count: bool | None = None,
        expand: t.Sequence[str] | None = None,
        query: str | None = None,
        query_match: types.QueryMatch | None = None,
        highlight: bool | None = None,
        snippet_length: int | None = None,
        aggregations: t.Sequence[types.AggregationDict] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SearchContentResponse:
        """Filters, orders and searches the entries of a content type in a view, as ObjectStore's
        Search and Aggregate do with objects. It returns one entry for each name, after locale fallback."""
        _result: types.SearchContentResponse = self._unary(
            Method("/plinth.v1.Content/SearchContent", content_pb2.SearchContentRequest, content_pb2.SearchContentResponse, is_idempotent=True),
            {"prefix": prefix, "view": view, "locale": locale, "fallback": fallback, "filter": filter, "order_by": order_by, "distinct": distinct, "fields": fields, "page_size": page_size, "page_token": page_token, "skip": skip, "count": count, "expand": expand, "query": query, "query_match": query_match, "highlight": highlight, "snippet_length": snippet_length, "aggregations": aggregations},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_items(
        self,
        *,
        view: types.ContentViewDict | None = None,
        prefix: str | None = None,
        locale: str | None = None,
        state: types.ItemState | None = None,
        words: str | None = None,
        count: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListItemsResponse:
        """Lists or searches the items, ordered by name and then locale. All result pages show
        the state at the time of the first."""
        _result: types.ListItemsResponse = self._unary(
            Method("/plinth.v1.Content/ListItems", content_pb2.ListItemsRequest, content_pb2.ListItemsResponse, is_idempotent=True),
            {"view": view, "prefix": prefix, "locale": locale, "state": state, "words": words, "count": count, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_item(
        self,
        *,
        name: str | None = None,
        locale: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetItemResponse:
        """Returns an item's notes and state for editors, with its version in the preview
        view."""
        _result: types.GetItemResponse = self._unary(
            Method("/plinth.v1.Content/GetItem", content_pb2.GetItemRequest, content_pb2.GetItemResponse, is_idempotent=True),
            {"name": name, "locale": locale},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def update_item(
        self,
        *,
        name: str | None = None,
        locale: str | None = None,
        description: str | None = None,
        instruction: str | None = None,
        preview_url: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UpdateItemResponse:
        """Sets an item's notes for editors, and creates the item if it is missing. Notes are
        not versioned. A field that is unset keeps its value."""
        _result: types.UpdateItemResponse = self._unary(
            Method("/plinth.v1.Content/UpdateItem", content_pb2.UpdateItemRequest, content_pb2.UpdateItemResponse, is_idempotent=True),
            {"name": name, "locale": locale, "description": description, "instruction": instruction, "preview_url": preview_url},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_versions(
        self,
        *,
        name: str | None = None,
        locale: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListVersionsResponse:
        """Lists an item's history, newest first, without the texts. With content:preview, it
        starts with the draft and the scheduled versions."""
        _result: types.ListVersionsResponse = self._unary(
            Method("/plinth.v1.Content/ListVersions", content_pb2.ListVersionsRequest, content_pb2.ListVersionsResponse, is_idempotent=True),
            {"name": name, "locale": locale, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_version(
        self,
        *,
        id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetVersionResponse:
        """Returns one version or earlier draft, with its text. Without content:preview, one
        that has never been live is NOT_FOUND."""
        _result: types.GetVersionResponse = self._unary(
            Method("/plinth.v1.Content/GetVersion", content_pb2.GetVersionRequest, content_pb2.GetVersionResponse, is_idempotent=True),
            {"id": id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def diff(
        self,
        *,
        name: str | None = None,
        locale: str | None = None,
        before: types.DiffSideDict | None = None,
        after: types.DiffSideDict | None = None,
        by_word: bool | None = None,
        fallback: types.LocaleListDict | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DiffResponse:
        """Compares the texts of two versions. A view that holds no version counts as an empty
        text."""
        _result: types.DiffResponse = self._unary(
            Method("/plinth.v1.Content/Diff", content_pb2.DiffRequest, content_pb2.DiffResponse, is_idempotent=True),
            {"name": name, "locale": locale, "before": before, "after": after, "by_word": by_word, "fallback": fallback},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def discard_draft(
        self,
        *,
        item: types.ContentRefDict | types.ContentRef | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DiscardDraftResponse:
        """Moves an item's draft to its earlier drafts. An item with no draft is left alone."""
        _result: types.DiscardDraftResponse = self._unary(
            Method("/plinth.v1.Content/DiscardDraft", content_pb2.DiscardDraftRequest, content_pb2.DiscardDraftResponse, is_idempotent=True),
            {"item": item},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_earlier_drafts(
        self,
        *,
        name: str | None = None,
        locale: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListEarlierDraftsResponse:
        """Lists an item's last 100 drafts that were replaced or discarded, with the scheduled
        versions that were dropped. They come newest first, without their texts."""
        _result: types.ListEarlierDraftsResponse = self._unary(
            Method("/plinth.v1.Content/ListEarlierDrafts", content_pb2.ListEarlierDraftsRequest, content_pb2.ListEarlierDraftsResponse, is_idempotent=True),
            {"name": name, "locale": locale, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def restore_draft(
        self,
        *,
        id: str | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RestoreDraftResponse:
        """Saves a copy of an earlier draft, with its type, comment and author, as its
        item's draft. The draft that it replaces becomes an earlier one."""
        _result: types.RestoreDraftResponse = self._unary(
            Method("/plinth.v1.Content/RestoreDraft", content_pb2.RestoreDraftRequest, content_pb2.RestoreDraftResponse),
            {"id": id, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def unpublish(
        self,
        *,
        items: t.Sequence[types.ContentRefDict | types.ContentRef] | None = None,
        publish_time: dt.datetime | None = None,
        comment: str | None = None,
        author: str | None = None,
        scheduled: types.ScheduledVersions | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UnpublishResponse:
        """Withdraws items, as one release. Their history and their drafts stay."""
        _result: types.UnpublishResponse = self._unary(
            Method("/plinth.v1.Content/Unpublish", content_pb2.UnpublishRequest, content_pb2.UnpublishResponse),
            {"items": items, "publish_time": publish_time, "comment": comment, "author": author, "scheduled": scheduled},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def cancel_release(
        self,
        *,
        id: str | None = None,
        keep_newer_drafts: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CancelReleaseResponse:
        """Removes a release that is still scheduled. Its versions become drafts again."""
        _result: types.CancelReleaseResponse = self._unary(
            Method("/plinth.v1.Content/CancelRelease", content_pb2.CancelReleaseRequest, content_pb2.CancelReleaseResponse),
            {"id": id, "keep_newer_drafts": keep_newer_drafts},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def roll_back(
        self,
        *,
        release_id: str | None = None,
        overwrite_later: bool | None = None,
        comment: str | None = None,
        author: str | None = None,
        scheduled: types.ScheduledVersions | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RollBackResponse:
        """Creates a release that restores what was live before an earlier release, and
        withdraws the items which that one introduced. It changes no draft."""
        _result: types.RollBackResponse = self._unary(
            Method("/plinth.v1.Content/RollBack", content_pb2.RollBackRequest, content_pb2.RollBackResponse),
            {"release_id": release_id, "overwrite_later": overwrite_later, "comment": comment, "author": author, "scheduled": scheduled},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def create_preview_token(
        self,
        *,
        lifetime: dt.timedelta | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CreatePreviewTokenResponse:
        """Creates a token for ContentView that lets a content:read key preview. It ends early
        if the calling key expires or is revoked."""
        _result: types.CreatePreviewTokenResponse = self._unary(
            Method("/plinth.v1.Content/CreatePreviewToken", content_pb2.CreatePreviewTokenRequest, content_pb2.CreatePreviewTokenResponse),
            {"lifetime": lifetime},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def revoke_preview_tokens(
        self,
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RevokePreviewTokensResponse:
        """Revokes all of the site's preview tokens, at once and on every replica."""
        _result: types.RevokePreviewTokensResponse = self._unary(
            Method("/plinth.v1.Content/RevokePreviewTokens", content_pb2.RevokePreviewTokensRequest, content_pb2.RevokePreviewTokensResponse),
            {},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def watch_releases(
        self,
        *,
        resume_time: dt.datetime | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.WatchReleasesResponse]:
        """Streams each release as it goes live, in order and including scheduled ones. It
        also reports an import, a purge or a setting that changes what is or was live."""
        _result: Stream[types.WatchReleasesResponse] = self._stream(
            Method("/plinth.v1.Content/WatchReleases", content_pb2.WatchReleasesRequest, content_pb2.WatchReleasesResponse, is_idempotent=True),
            {"resume_time": resume_time},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def export_content(
        self,
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.ExportContentResponse]:
        """Streams the whole history as of one instant, with drafts, earlier drafts and
        scheduled releases."""
        _result: Stream[types.ExportContentResponse] = self._stream(
            Method("/plinth.v1.Content/ExportContent", content_pb2.ExportContentRequest, content_pb2.ExportContentResponse, is_idempotent=True),
            {},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def import_content(
        self,
        requests: t.Iterable[types.ImportContentRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ImportContentResponse:
        """Stores history with its times, for items that have no version yet: all of the
        stream, or none. Versions that share a publish_time are one release. Ids and
        etags are new."""
        _result: types.ImportContentResponse = self._upload(
            Method("/plinth.v1.Content/ImportContent", content_pb2.ImportContentRequest, content_pb2.ImportContentResponse, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def purge_item(
        self,
        *,
        item: types.ContentRefDict | types.ContentRef | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PurgeItemResponse:
        """Deletes an item with its draft, its earlier drafts and its whole history."""
        _result: types.PurgeItemResponse = self._unary(
            Method("/plinth.v1.Content/PurgeItem", content_pb2.PurgeItemRequest, content_pb2.PurgeItemResponse),
            {"item": item},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def purge_earlier_drafts(
        self,
        *,
        items: t.Sequence[types.ContentRefDict | types.ContentRef] | None = None,
        all: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PurgeEarlierDraftsResponse:
        """Deletes earlier drafts, which frees their storage. Drafts and history stay."""
        _result: types.PurgeEarlierDraftsResponse = self._unary(
            Method("/plinth.v1.Content/PurgeEarlierDrafts", content_pb2.PurgeEarlierDraftsRequest, content_pb2.PurgeEarlierDraftsResponse),
            {"items": items, "all": all},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def define_content_type(
        self,
        *,
        prefix: str | None = None,
        fields: t.Sequence[types.FieldDefinitionDict | types.FieldDefinition] | None = None,
        indexes: t.Sequence[types.IndexDefinitionDict | types.IndexDefinition] | None = None,
        strict: bool | None = None,
        search_language: str | None = None,
        synonyms: t.Sequence[types.SynonymSetDict | types.SynonymSet] | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DefineContentTypeResponse:
        """Declares the fields of the items under a prefix, replacing the previous type. It changes no
        text. It fails with ERROR_REASON_DEFINITION_CONFLICT if a live or scheduled version breaks the
        new rules, or a draft has a value of another type. A call that would drop a field, rule or index
        fails with ERROR_REASON_WOULD_LOSE_DATA, unless it has the current `etag` or `replace`."""
        _result: types.DefineContentTypeResponse = self._unary(
            Method("/plinth.v1.Content/DefineContentType", content_pb2.DefineContentTypeRequest, content_pb2.DefineContentTypeResponse, is_idempotent=True),
            {"prefix": prefix, "fields": fields, "indexes": indexes, "strict": strict, "search_language": search_language, "synonyms": synonyms, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_content_type(
        self,
        *,
        prefix: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetContentTypeResponse:
        """Returns a content type, as it was sent to DefineContentType."""
        _result: types.GetContentTypeResponse = self._unary(
            Method("/plinth.v1.Content/GetContentType", content_pb2.GetContentTypeRequest, content_pb2.GetContentTypeResponse, is_idempotent=True),
            {"prefix": prefix},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_content_types(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListContentTypesResponse:
        """Lists the site's content types, ordered by prefix."""
        _result: types.ListContentTypesResponse = self._unary(
            Method("/plinth.v1.Content/ListContentTypes", content_pb2.ListContentTypesRequest, content_pb2.ListContentTypesResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_content_type(
        self,
        *,
        prefix: str | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteContentTypeResponse:
        """Deletes a content type. Its entries stay, as plain items with their whole history."""
        _result: types.DeleteContentTypeResponse = self._unary(
            Method("/plinth.v1.Content/DeleteContentType", content_pb2.DeleteContentTypeRequest, content_pb2.DeleteContentTypeResponse),
            {"prefix": prefix, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_content_settings(
        self,
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetContentSettingsResponse:
        """Returns the settings that apply to all of the site's content."""
        _result: types.GetContentSettingsResponse = self._unary(
            Method("/plinth.v1.Content/GetContentSettings", content_pb2.GetContentSettingsRequest, content_pb2.GetContentSettingsResponse, is_idempotent=True),
            {},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def set_content_settings(
        self,
        *,
        fallback_locales: t.Sequence[str] | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SetContentSettingsResponse:
        """Replaces the settings that apply to all of the site's content. It refuses to drop a fallback locale
        that a live or scheduled entry needs to reach an entry that it refers to."""
        _result: types.SetContentSettingsResponse = self._unary(
            Method("/plinth.v1.Content/SetContentSettings", content_pb2.SetContentSettingsRequest, content_pb2.SetContentSettingsResponse, is_idempotent=True),
            {"fallback_locales": fallback_locales, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class Identity(Service):
    """Users, passwords and sessions. A user is an object in the store; its password
    hash and sessions are kept apart, where no store call can read them, and go
    when the object goes. No write may give two users the same login name, and a
    store call needs identity:admin to change a login field or a protected field,
    or to delete a user.

    An empty `user_type` means "user", which every site has: its users live in
    "/Users" and log in by the field "email". A field named `token` is a session's
    token, and `set_cookies` holds ready values for Set-Cookie headers."""

    def put_user_type(
        self,
        *,
        user_type: types.UserTypeDict | types.UserType | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PutUserTypeResponse:
        """Creates a user type or replaces its settings. Stored peppers stay if the request has none.
        A call that would drop a setting fails with WOULD_LOSE_DATA, unless it carries `etag` or
        `replace`."""
        _result: types.PutUserTypeResponse = self._unary(
            Method("/plinth.v1.Identity/PutUserType", identity_pb2.PutUserTypeRequest, identity_pb2.PutUserTypeResponse, is_idempotent=True),
            {"user_type": user_type, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def create_user(
        self,
        *,
        user_type: str | None = None,
        id: str | None = None,
        fields: t.Mapping[str, t.Any] | None = None,
        password: str | None = None,
        password_hash: str | None = None,
        locale: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CreateUserResponse:
        """Creates a user's object and password. It never takes over an object that exists. Under
        `require_confirmed_email` it mails a verification link, and without identity:admin its answer is the
        same if the address is taken."""
        _result: types.CreateUserResponse = self._unary(
            Method("/plinth.v1.Identity/CreateUser", identity_pb2.CreateUserRequest, identity_pb2.CreateUserResponse),
            {"user_type": user_type, "id": id, "fields": fields, "password": password, "password_hash": password_hash, "locale": locale},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def login(
        self,
        *,
        user_type: str | None = None,
        name: str | None = None,
        password: str | None = None,
        extended: bool | None = None,
        previous_token: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        one_time_code: str | None = None,
        skip_conditions: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.LoginResponse:
        """Checks a name and a password, and starts a verified session. A failure is an error:
        LOGIN_FAILED, LOGIN_LOCKED, EMAIL_UNCONFIRMED or SECOND_FACTOR_REQUIRED."""
        _result: types.LoginResponse = self._unary(
            Method("/plinth.v1.Identity/Login", identity_pb2.LoginRequest, identity_pb2.LoginResponse),
            {"user_type": user_type, "name": name, "password": password, "extended": extended, "previous_token": previous_token, "client_address": client_address, "user_agent": user_agent, "one_time_code": one_time_code, "skip_conditions": skip_conditions},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def check_session(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CheckSessionResponse:
        """Tells who holds a token and extends a verified session. An unknown or
        expired token is anonymous, not an error."""
        _result: types.CheckSessionResponse = self._unary(
            Method("/plinth.v1.Identity/CheckSession", identity_pb2.CheckSessionRequest, identity_pb2.CheckSessionResponse, is_idempotent=True),
            {"user_type": user_type, "token": token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def logout(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        soft: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.LogoutResponse:
        """Ends a session, or with `soft` drops it to identified."""
        _result: types.LogoutResponse = self._unary(
            Method("/plinth.v1.Identity/Logout", identity_pb2.LogoutRequest, identity_pb2.LogoutResponse, is_idempotent=True),
            {"user_type": user_type, "token": token, "soft": soft},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def reauthenticate(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        password: str | None = None,
        one_time_code: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ReauthenticateResponse:
        """Proves the password again, for a session that is identified or was logged in
        long ago. It counts as a login, and the session gets a new token."""
        _result: types.ReauthenticateResponse = self._unary(
            Method("/plinth.v1.Identity/Reauthenticate", identity_pb2.ReauthenticateRequest, identity_pb2.ReauthenticateResponse),
            {"user_type": user_type, "token": token, "password": password, "one_time_code": one_time_code, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def start_session(
        self,
        *,
        user_type: str | None = None,
        data: t.Mapping[str, t.Any] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.StartSessionResponse:
        """Starts a session for a visitor who has not logged in, to hold a cart or a message."""
        _result: types.StartSessionResponse = self._unary(
            Method("/plinth.v1.Identity/StartSession", identity_pb2.StartSessionRequest, identity_pb2.StartSessionResponse),
            {"user_type": user_type, "data": data},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def update_session_data(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        data: t.Mapping[str, t.Any] | None = None,
        remove_fields: t.Sequence[str] | None = None,
        increments: t.Mapping[str, float] | None = None,
        etag: str | None = None,
        set_fields: t.Mapping[str, t.Any] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UpdateSessionDataResponse:
        """Changes a session's data in one step, at any level."""
        _result: types.UpdateSessionDataResponse = self._unary(
            Method("/plinth.v1.Identity/UpdateSessionData", identity_pb2.UpdateSessionDataRequest, identity_pb2.UpdateSessionDataResponse),
            {"user_type": user_type, "token": token, "data": data, "remove_fields": remove_fields, "increments": increments, "etag": etag, "set_fields": set_fields},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def add_status_message(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        message: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.AddStatusMessageResponse:
        """Leaves a message for the session's next page."""
        _result: types.AddStatusMessageResponse = self._unary(
            Method("/plinth.v1.Identity/AddStatusMessage", identity_pb2.AddStatusMessageRequest, identity_pb2.AddStatusMessageResponse),
            {"user_type": user_type, "token": token, "message": message},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def take_status_messages(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.TakeStatusMessagesResponse:
        """Returns and removes the session's messages, oldest first. An unknown token has none."""
        _result: types.TakeStatusMessagesResponse = self._unary(
            Method("/plinth.v1.Identity/TakeStatusMessages", identity_pb2.TakeStatusMessagesRequest, identity_pb2.TakeStatusMessagesResponse),
            {"user_type": user_type, "token": token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_sessions(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListSessionsResponse:
        """Lists a user's sessions, newest first."""
        _result: types.ListSessionsResponse = self._unary(
            Method("/plinth.v1.Identity/ListSessions", identity_pb2.ListSessionsRequest, identity_pb2.ListSessionsResponse, is_idempotent=True),
            {"user_type": user_type, "token": token, "user_id": user_id, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def revoke_sessions(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        session_id: str | None = None,
        all: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RevokeSessionsResponse:
        """Ends one of a user's sessions, or all but the request's own."""
        _result: types.RevokeSessionsResponse = self._unary(
            Method("/plinth.v1.Identity/RevokeSessions", identity_pb2.RevokeSessionsRequest, identity_pb2.RevokeSessionsResponse),
            {"user_type": user_type, "token": token, "user_id": user_id, "session_id": session_id, "all": all},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def update_profile(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        fields: t.Mapping[str, t.Any] | None = None,
        remove_fields: t.Sequence[str] | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UpdateProfileResponse:
        """Changes a verified user's own fields: those of `self_service_fields` and,
        soon after a login, the login fields. A confirmed address is refused: it changes
        by `new_email` and ConfirmEmail."""
        _result: types.UpdateProfileResponse = self._unary(
            Method("/plinth.v1.Identity/UpdateProfile", identity_pb2.UpdateProfileRequest, identity_pb2.UpdateProfileResponse),
            {"user_type": user_type, "token": token, "fields": fields, "remove_fields": remove_fields, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def change_password(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        current_password: str | None = None,
        new_password: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ChangePasswordResponse:
        """Changes the password of a verified session's user. A wrong present password counts
        as a failed login. The user's other sessions end."""
        _result: types.ChangePasswordResponse = self._unary(
            Method("/plinth.v1.Identity/ChangePassword", identity_pb2.ChangePasswordRequest, identity_pb2.ChangePasswordResponse),
            {"user_type": user_type, "token": token, "current_password": current_password, "new_password": new_password, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def create_recovery_token(
        self,
        *,
        user_type: str | None = None,
        name: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CreateRecoveryTokenResponse:
        """Creates a single-use token for ResetPassword, and ends the user's earlier ones. Send it to
        the user's stored address, never to one that was typed."""
        _result: types.CreateRecoveryTokenResponse = self._unary(
            Method("/plinth.v1.Identity/CreateRecoveryToken", identity_pb2.CreateRecoveryTokenRequest, identity_pb2.CreateRecoveryTokenResponse),
            {"user_type": user_type, "name": name, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def send_recovery_mail(
        self,
        *,
        user_type: str | None = None,
        name: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        locale: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SendRecoveryMailResponse:
        """Mails a link with such a token to the user's stored address. The answer is the
        same, and takes a quarter of a second, whether or not anything is sent."""
        _result: types.SendRecoveryMailResponse = self._unary(
            Method("/plinth.v1.Identity/SendRecoveryMail", identity_pb2.SendRecoveryMailRequest, identity_pb2.SendRecoveryMailResponse),
            {"user_type": user_type, "name": name, "client_address": client_address, "user_agent": user_agent, "locale": locale},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def reset_password(
        self,
        *,
        user_type: str | None = None,
        recovery_token: str | None = None,
        new_password: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ResetPasswordResponse:
        """Sets the password, lifts a lock, and ends all of the user's sessions. It logs
        nobody in, and leaves the second factor on."""
        _result: types.ResetPasswordResponse = self._unary(
            Method("/plinth.v1.Identity/ResetPassword", identity_pb2.ResetPasswordRequest, identity_pb2.ResetPasswordResponse),
            {"user_type": user_type, "recovery_token": recovery_token, "new_password": new_password, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def create_email_token(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        new_email: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CreateEmailTokenResponse:
        """Creates a token that proves the user's current address or a new one, and ends the user's
        earlier ones. Send it to that address. A disabled user is refused with FIELD_INVALID."""
        _result: types.CreateEmailTokenResponse = self._unary(
            Method("/plinth.v1.Identity/CreateEmailToken", identity_pb2.CreateEmailTokenRequest, identity_pb2.CreateEmailTokenResponse),
            {"user_type": user_type, "token": token, "user_id": user_id, "new_email": new_email},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def send_verification_mail(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        name: str | None = None,
        new_email: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        locale: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SendVerificationMailResponse:
        """Mails a link with such a token to the user's address, or to the new one."""
        _result: types.SendVerificationMailResponse = self._unary(
            Method("/plinth.v1.Identity/SendVerificationMail", identity_pb2.SendVerificationMailRequest, identity_pb2.SendVerificationMailResponse),
            {"user_type": user_type, "token": token, "user_id": user_id, "name": name, "new_email": new_email, "client_address": client_address, "user_agent": user_agent, "locale": locale},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def confirm_email(
        self,
        *,
        user_type: str | None = None,
        email_token: str | None = None,
        token: str | None = None,
        password: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ConfirmEmailResponse:
        """Marks the address as verified, and stores it if it is new. The first call needs a
        session or the password of the account, or it fails with SESSION_INSUFFICIENT and
        the link stays usable. Repeating it succeeds until the link expires."""
        _result: types.ConfirmEmailResponse = self._unary(
            Method("/plinth.v1.Identity/ConfirmEmail", identity_pb2.ConfirmEmailRequest, identity_pb2.ConfirmEmailResponse),
            {"user_type": user_type, "email_token": email_token, "token": token, "password": password, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def start_totp(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        issuer: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.StartTotpResponse:
        """Makes a secret for an authenticator app. It needs a recent login, and has no
        effect until ConfirmTotp. Both need a confirmed address if the type has a
        `recovery_url` or a `verification_url`."""
        _result: types.StartTotpResponse = self._unary(
            Method("/plinth.v1.Identity/StartTotp", identity_pb2.StartTotpRequest, identity_pb2.StartTotpResponse),
            {"user_type": user_type, "token": token, "issuer": issuer},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def confirm_totp(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        one_time_code: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ConfirmTotpResponse:
        """Turns the second factor on, and ends the user's other sessions."""
        _result: types.ConfirmTotpResponse = self._unary(
            Method("/plinth.v1.Identity/ConfirmTotp", identity_pb2.ConfirmTotpRequest, identity_pb2.ConfirmTotpResponse),
            {"user_type": user_type, "token": token, "one_time_code": one_time_code},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def renew_backup_codes(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RenewBackupCodesResponse:
        """Replaces the backup codes, and ends the user's other sessions. It needs a recent login."""
        _result: types.RenewBackupCodesResponse = self._unary(
            Method("/plinth.v1.Identity/RenewBackupCodes", identity_pb2.RenewBackupCodesRequest, identity_pb2.RenewBackupCodesResponse),
            {"user_type": user_type, "token": token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def disable_totp(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DisableTotpResponse:
        """Turns the second factor off, and ends the user's other sessions. With a token, it
        needs a recent login, and cannot remove the last factor under `require_second_factor`."""
        _result: types.DisableTotpResponse = self._unary(
            Method("/plinth.v1.Identity/DisableTotp", identity_pb2.DisableTotpRequest, identity_pb2.DisableTotpResponse, is_idempotent=True),
            {"user_type": user_type, "token": token, "user_id": user_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def finish_login(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        one_time_code: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.FinishLoginResponse:
        """Completes a login that has failed with SECOND_FACTOR_REQUIRED, within 5 minutes and with the
        session token that it carried. A wrong code fails with LOGIN_FAILED, and may be followed by another."""
        _result: types.FinishLoginResponse = self._unary(
            Method("/plinth.v1.Identity/FinishLogin", identity_pb2.FinishLoginRequest, identity_pb2.FinishLoginResponse),
            {"user_type": user_type, "token": token, "one_time_code": one_time_code, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def start_provider_login(
        self,
        *,
        user_type: str | None = None,
        provider: str | None = None,
        token: str | None = None,
        callback_url: str | None = None,
        return_url: str | None = None,
        extended: bool | None = None,
        reauthenticate: bool | None = None,
        link: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.StartProviderLoginResponse:
        """Returns the provider's URL to send the visitor to. It starts a session if the visitor has none,
        as the login can be finished only with that session."""
        _result: types.StartProviderLoginResponse = self._unary(
            Method("/plinth.v1.Identity/StartProviderLogin", identity_pb2.StartProviderLoginRequest, identity_pb2.StartProviderLoginResponse),
            {"user_type": user_type, "provider": provider, "token": token, "callback_url": callback_url, "return_url": return_url, "extended": extended, "reauthenticate": reauthenticate, "link": link},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def finish_provider_login(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        url: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.FinishProviderLoginResponse:
        """Takes the provider's answer, and logs in, reauthenticates or links, as StartProviderLogin asked.
        An unknown identity gets a new user if the type has `open_signup`."""
        _result: types.FinishProviderLoginResponse = self._unary(
            Method("/plinth.v1.Identity/FinishProviderLogin", identity_pb2.FinishProviderLoginRequest, identity_pb2.FinishProviderLoginResponse),
            {"user_type": user_type, "token": token, "url": url, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_identities(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListIdentitiesResponse:
        """Lists the providers' accounts that are linked to a user."""
        _result: types.ListIdentitiesResponse = self._unary(
            Method("/plinth.v1.Identity/ListIdentities", identity_pb2.ListIdentitiesRequest, identity_pb2.ListIdentitiesResponse, is_idempotent=True),
            {"user_type": user_type, "token": token, "user_id": user_id, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def unlink_identity(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        issuer: str | None = None,
        subject: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UnlinkIdentityResponse:
        """Removes a link to a provider's account, unless it is the user's last way to log in. With a token,
        it needs a recent login."""
        _result: types.UnlinkIdentityResponse = self._unary(
            Method("/plinth.v1.Identity/UnlinkIdentity", identity_pb2.UnlinkIdentityRequest, identity_pb2.UnlinkIdentityResponse),
            {"user_type": user_type, "token": token, "user_id": user_id, "issuer": issuer, "subject": subject},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def start_passkey_registration(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.StartPasskeyRegistrationResponse:
        """Returns the options with which the browser creates a passkey. It needs a recent login."""
        _result: types.StartPasskeyRegistrationResponse = self._unary(
            Method("/plinth.v1.Identity/StartPasskeyRegistration", identity_pb2.StartPasskeyRegistrationRequest, identity_pb2.StartPasskeyRegistrationResponse),
            {"user_type": user_type, "token": token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def finish_passkey_registration(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        credential: t.Mapping[str, t.Any] | None = None,
        name: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.FinishPasskeyRegistrationResponse:
        """Checks and stores the passkey that the browser has created."""
        _result: types.FinishPasskeyRegistrationResponse = self._unary(
            Method("/plinth.v1.Identity/FinishPasskeyRegistration", identity_pb2.FinishPasskeyRegistrationRequest, identity_pb2.FinishPasskeyRegistrationResponse),
            {"user_type": user_type, "token": token, "credential": credential, "name": name, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def start_passkey_login(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        name: str | None = None,
        extended: bool | None = None,
        reauthenticate: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.StartPasskeyLoginResponse:
        """Returns the options with which the browser uses a passkey. It starts a session if the visitor has
        none, as the login can be finished only with that session."""
        _result: types.StartPasskeyLoginResponse = self._unary(
            Method("/plinth.v1.Identity/StartPasskeyLogin", identity_pb2.StartPasskeyLoginRequest, identity_pb2.StartPasskeyLoginResponse),
            {"user_type": user_type, "token": token, "name": name, "extended": extended, "reauthenticate": reauthenticate},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def finish_passkey_login(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        credential: t.Mapping[str, t.Any] | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.FinishPasskeyLoginResponse:
        """Checks the browser's signature, and logs in or reauthenticates. A passkey with user verification
        satisfies the second factor."""
        _result: types.FinishPasskeyLoginResponse = self._unary(
            Method("/plinth.v1.Identity/FinishPasskeyLogin", identity_pb2.FinishPasskeyLoginRequest, identity_pb2.FinishPasskeyLoginResponse),
            {"user_type": user_type, "token": token, "credential": credential, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_passkeys(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListPasskeysResponse:
        """Lists a user's passkeys, oldest first."""
        _result: types.ListPasskeysResponse = self._unary(
            Method("/plinth.v1.Identity/ListPasskeys", identity_pb2.ListPasskeysRequest, identity_pb2.ListPasskeysResponse, is_idempotent=True),
            {"user_type": user_type, "token": token, "user_id": user_id, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def rename_passkey(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        passkey_id: str | None = None,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RenamePasskeyResponse:
        """Changes the name under which a passkey is listed."""
        _result: types.RenamePasskeyResponse = self._unary(
            Method("/plinth.v1.Identity/RenamePasskey", identity_pb2.RenamePasskeyRequest, identity_pb2.RenamePasskeyResponse, is_idempotent=True),
            {"user_type": user_type, "token": token, "user_id": user_id, "passkey_id": passkey_id, "name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_passkey(
        self,
        *,
        user_type: str | None = None,
        token: str | None = None,
        user_id: str | None = None,
        passkey_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeletePasskeyResponse:
        """Deletes a passkey, and ends the user's other sessions. With a token, it needs a recent login, and fails with
        LAST_CREDENTIAL for the user's last way to log in or last required second factor."""
        _result: types.DeletePasskeyResponse = self._unary(
            Method("/plinth.v1.Identity/DeletePasskey", identity_pb2.DeletePasskeyRequest, identity_pb2.DeletePasskeyResponse),
            {"user_type": user_type, "token": token, "user_id": user_id, "passkey_id": passkey_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def send_login_mail(
        self,
        *,
        user_type: str | None = None,
        email: str | None = None,
        locale: str | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SendLoginMailResponse:
        """Mails a link and a short code for LoginWithMail. The answer is the same, and takes a quarter of a
        second, whether or not anything is sent."""
        _result: types.SendLoginMailResponse = self._unary(
            Method("/plinth.v1.Identity/SendLoginMail", identity_pb2.SendLoginMailRequest, identity_pb2.SendLoginMailResponse),
            {"user_type": user_type, "email": email, "locale": locale, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def login_with_mail(
        self,
        *,
        user_type: str | None = None,
        login_token: str | None = None,
        email: str | None = None,
        code: str | None = None,
        token: str | None = None,
        extended: bool | None = None,
        reauthenticate: bool | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.LoginWithMailResponse:
        """Logs in or reauthenticates with a mailed link or code, which is then spent, and confirms the address.
        Call it from a form that the link's page posts, so that a mail scanner cannot spend the link."""
        _result: types.LoginWithMailResponse = self._unary(
            Method("/plinth.v1.Identity/LoginWithMail", identity_pb2.LoginWithMailRequest, identity_pb2.LoginWithMailResponse),
            {"user_type": user_type, "login_token": login_token, "email": email, "code": code, "token": token, "extended": extended, "reauthenticate": reauthenticate, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def invite_user(
        self,
        *,
        user_type: str | None = None,
        email: str | None = None,
        fields: t.Mapping[str, t.Any] | None = None,
        locale: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.InviteUserResponse:
        """Creates a user without a password, unless one has the address, and mails a link for LoginWithMail."""
        _result: types.InviteUserResponse = self._unary(
            Method("/plinth.v1.Identity/InviteUser", identity_pb2.InviteUserRequest, identity_pb2.InviteUserResponse),
            {"user_type": user_type, "email": email, "fields": fields, "locale": locale},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_user_type(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetUserTypeResponse:
        """Returns a user type's settings, without its peppers."""
        _result: types.GetUserTypeResponse = self._unary(
            Method("/plinth.v1.Identity/GetUserType", identity_pb2.GetUserTypeRequest, identity_pb2.GetUserTypeResponse, is_idempotent=True),
            {"name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_user_types(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListUserTypesResponse:
        """Lists the site's user types by name."""
        _result: types.ListUserTypesResponse = self._unary(
            Method("/plinth.v1.Identity/ListUserTypes", identity_pb2.ListUserTypesRequest, identity_pb2.ListUserTypesResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_user_type(
        self,
        *,
        name: str | None = None,
        delete_credentials: bool | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteUserTypeResponse:
        """Deletes a user type. The user objects stay. The type "user" returns to its built-in
        settings."""
        _result: types.DeleteUserTypeResponse = self._unary(
            Method("/plinth.v1.Identity/DeleteUserType", identity_pb2.DeleteUserTypeRequest, identity_pb2.DeleteUserTypeResponse),
            {"name": name, "delete_credentials": delete_credentials, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_user(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetUserResponse:
        """Returns a user with the state of their account."""
        _result: types.GetUserResponse = self._unary(
            Method("/plinth.v1.Identity/GetUser", identity_pb2.GetUserRequest, identity_pb2.GetUserResponse, is_idempotent=True),
            {"user_type": user_type, "user_id": user_id, "name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_users(
        self,
        *,
        user_type: str | None = None,
        filter: types.FilterDict | types.Filter | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListUsersResponse:
        """Lists the users of a type by id, with the state of their accounts."""
        _result: types.ListUsersResponse = self._unary(
            Method("/plinth.v1.Identity/ListUsers", identity_pb2.ListUsersRequest, identity_pb2.ListUsersResponse, is_idempotent=True),
            {"user_type": user_type, "filter": filter, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def set_password(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        password: str | None = None,
        password_hash: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SetPasswordResponse:
        """Sets a user's password without the present one, lifts a lock, and ends all of the
        user's sessions."""
        _result: types.SetPasswordResponse = self._unary(
            Method("/plinth.v1.Identity/SetPassword", identity_pb2.SetPasswordRequest, identity_pb2.SetPasswordResponse),
            {"user_type": user_type, "user_id": user_id, "password": password, "password_hash": password_hash},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def set_user_disabled(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        disabled: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SetUserDisabledResponse:
        """Disables or enables a user. A disabled user has no sessions, and cannot log in or
        recover."""
        _result: types.SetUserDisabledResponse = self._unary(
            Method("/plinth.v1.Identity/SetUserDisabled", identity_pb2.SetUserDisabledRequest, identity_pb2.SetUserDisabledResponse, is_idempotent=True),
            {"user_type": user_type, "user_id": user_id, "disabled": disabled},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def unlock_user(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UnlockUserResponse:
        """Clears the user's failed logins and wrong one-time codes."""
        _result: types.UnlockUserResponse = self._unary(
            Method("/plinth.v1.Identity/UnlockUser", identity_pb2.UnlockUserRequest, identity_pb2.UnlockUserResponse, is_idempotent=True),
            {"user_type": user_type, "user_id": user_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_user(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        recursive: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteUserResponse:
        """Deletes the object, its password and its sessions, and erases its earlier values
        from the change feed and from stored request results."""
        _result: types.DeleteUserResponse = self._unary(
            Method("/plinth.v1.Identity/DeleteUser", identity_pb2.DeleteUserRequest, identity_pb2.DeleteUserResponse),
            {"user_type": user_type, "user_id": user_id, "recursive": recursive},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def login_as(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        name: str | None = None,
        skip_conditions: bool | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.LoginAsResponse:
        """Logs in without a password. The audit trail records it, and it never counts as a recent
        login."""
        _result: types.LoginAsResponse = self._unary(
            Method("/plinth.v1.Identity/LoginAs", identity_pb2.LoginAsRequest, identity_pb2.LoginAsResponse),
            {"user_type": user_type, "user_id": user_id, "name": name, "skip_conditions": skip_conditions, "client_address": client_address, "user_agent": user_agent},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def hash_password(
        self,
        *,
        user_type: str | None = None,
        password: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.HashPasswordResponse:
        """Returns a current hash that `password_hash` accepts. Nothing is stored."""
        _result: types.HashPasswordResponse = self._unary(
            Method("/plinth.v1.Identity/HashPassword", identity_pb2.HashPasswordRequest, identity_pb2.HashPasswordResponse, is_idempotent=True),
            {"user_type": user_type, "password": password},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def import_users(
        self,
        requests: t.Iterable[types.ImportUsersRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.ImportUsersResponse]:
        """Stores users with their password hashes. Each request is one transaction, and is
        answered once it is stored."""
        _result: Stream[types.ImportUsersResponse] = self._stream(
            Method("/plinth.v1.Identity/ImportUsers", identity_pb2.ImportUsersRequest, identity_pb2.ImportUsersResponse, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def export_users(
        self,
        *,
        user_type: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.ExportUsersResponse]:
        """Exports all users of a type, as of one instant. The audit trail records each export."""
        _result: Stream[types.ExportUsersResponse] = self._stream(
            Method("/plinth.v1.Identity/ExportUsers", identity_pb2.ExportUsersRequest, identity_pb2.ExportUsersResponse, is_idempotent=True),
            {"user_type": user_type},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_audit_events(
        self,
        *,
        user_type: str | None = None,
        user_id: str | None = None,
        kind: types.AuditKind | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListAuditEventsResponse:
        """Lists the audit trail of logins and changes to accounts, newest first."""
        _result: types.ListAuditEventsResponse = self._unary(
            Method("/plinth.v1.Identity/ListAuditEvents", identity_pb2.ListAuditEventsRequest, identity_pb2.ListAuditEventsResponse, is_idempotent=True),
            {"user_type": user_type, "user_id": user_id, "kind": kind, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class ImageCache(Service):
    """Stores images, and serves them and their derivatives to browsers."""

    def store_image(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.StoreImageResponse:
        """Stores an image. Each call makes a new id; equal bytes share storage."""
        _result: types.StoreImageResponse = self._unary(
            Method("/plinth.v1.ImageCache/StoreImage", image_cache_pb2.StoreImageRequest, image_cache_pb2.StoreImageResponse),
            {"source": source},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def upload_image(
        self,
        requests: t.Iterable[types.UploadImageRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.UploadImageResponse:
        """Stores a file that is larger than one message, as StoreImage does."""
        _result: types.UploadImageResponse = self._upload(
            Method("/plinth.v1.ImageCache/UploadImage", image_cache_pb2.UploadImageRequest, image_cache_pb2.UploadImageResponse, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def download_image(
        self,
        *,
        image_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.DownloadImageResponse]:
        """Returns the stored file itself, with all its metadata."""
        _result: Stream[types.DownloadImageResponse] = self._stream(
            Method("/plinth.v1.ImageCache/DownloadImage", image_cache_pb2.DownloadImageRequest, image_cache_pb2.DownloadImageResponse, is_idempotent=True),
            {"image_id": image_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_image(
        self,
        *,
        image_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetImageResponse:
        """Returns what is known about a stored image. Its location tags need images:write."""
        _result: types.GetImageResponse = self._unary(
            Method("/plinth.v1.ImageCache/GetImage", image_cache_pb2.GetImageRequest, image_cache_pb2.GetImageResponse, is_idempotent=True),
            {"image_id": image_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_images(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListImagesResponse:
        """Lists the site's stored images, oldest first."""
        _result: types.ListImagesResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListImages", image_cache_pb2.ListImagesRequest, image_cache_pb2.ListImagesResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_image(
        self,
        *,
        image_id: str | None = None,
        force: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteImageResponse:
        """Deletes a stored image, and every cached result that was made with it. It fails
        with ERROR_REASON_IN_USE while an object holds it in a field of FIELD_TYPE_IMAGE."""
        _result: types.DeleteImageResponse = self._unary(
            Method("/plinth.v1.ImageCache/DeleteImage", image_cache_pb2.DeleteImageRequest, image_cache_pb2.DeleteImageResponse),
            {"image_id": image_id, "force": force},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def deliver(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        expire_time: dt.datetime | None = None,
        max_age: dt.timedelta | None = None,
        public_cache: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeliverResponse:
        """Returns a URL for an <img>. It reveals neither the source nor the steps, and cannot
        be altered to get another image. The result is made at the first request
        and cached; a `url` source is checked again when it is stale; deleting a
        stored source makes its URLs answer 404. The bytes served are always
        re-encoded, never the upload itself. A source given as bytes, at any depth,
        has to be stored, and so needs images:write."""
        _result: types.DeliverResponse = self._unary(
            Method("/plinth.v1.ImageCache/Deliver", image_cache_pb2.DeliverRequest, image_cache_pb2.DeliverResponse, is_idempotent=True),
            {"source": source, "steps": steps, "output": output, "expire_time": expire_time, "max_age": max_age, "public_cache": public_cache},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def deliver_set(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        expire_time: dt.datetime | None = None,
        max_age: dt.timedelta | None = None,
        widths: t.Sequence[int] | None = None,
        sizes: str | None = None,
        alt: str | None = None,
        eager: bool | None = None,
        public_cache: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeliverSetResponse:
        """Returns the URLs of one image at several widths, and everything else that an <img> needs."""
        _result: types.DeliverSetResponse = self._unary(
            Method("/plinth.v1.ImageCache/DeliverSet", image_cache_pb2.DeliverSetRequest, image_cache_pb2.DeliverSetResponse, is_idempotent=True),
            {"source": source, "steps": steps, "output": output, "expire_time": expire_time, "max_age": max_age, "widths": widths, "sizes": sizes, "alt": alt, "eager": eager, "public_cache": public_cache},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def batch_deliver_set(
        self,
        *,
        requests: t.Sequence[types.DeliverSetRequestDict] | None = None,
        allow_failures: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.BatchDeliverSetResponse:
        """Runs DeliverSet for all the images of a web page. With `allow_failures`, each response tells its own error."""
        _result: types.BatchDeliverSetResponse = self._unary(
            Method("/plinth.v1.ImageCache/BatchDeliverSet", image_cache_pb2.BatchDeliverSetRequest, image_cache_pb2.BatchDeliverSetResponse, is_idempotent=True),
            {"requests": requests, "allow_failures": allow_failures},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_cache_status(
        self,
        *,
        url: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetCacheStatusResponse:
        """Returns what the cache holds for a delivered URL."""
        _result: types.GetCacheStatusResponse = self._unary(
            Method("/plinth.v1.ImageCache/GetCacheStatus", image_cache_pb2.GetCacheStatusRequest, image_cache_pb2.GetCacheStatusResponse, is_idempotent=True),
            {"url": url},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def purge_cache(
        self,
        *,
        url: str | None = None,
        image_id: str | None = None,
        source_url: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PurgeCacheResponse:
        """Drops results from the cache. Their URLs go on working."""
        _result: types.PurgeCacheResponse = self._unary(
            Method("/plinth.v1.ImageCache/PurgeCache", image_cache_pb2.PurgeCacheRequest, image_cache_pb2.PurgeCacheResponse, is_idempotent=True),
            {"url": url, "image_id": image_id, "source_url": source_url},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def grab(
        self,
        *,
        page_url: str | None = None,
        pattern: str | None = None,
        index: int | None = None,
        expand_time: bool | None = None,
        url: str | None = None,
        fetch: types.FetchOptionsDict | types.FetchOptions | None = None,
        max_attempts: int | None = None,
        reference_time: dt.datetime | None = None,
        kinds: t.Sequence[types.PageImageKind] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GrabResponse:
        """Finds an image on a web page and fetches it."""
        _result: types.GrabResponse = self._unary(
            Method("/plinth.v1.ImageCache/Grab", image_grabs_pb2.GrabRequest, image_grabs_pb2.GrabResponse, is_idempotent=True),
            {"page_url": page_url, "pattern": pattern, "index": index, "expand_time": expand_time, "url": url, "fetch": fetch, "max_attempts": max_attempts, "reference_time": reference_time, "kinds": kinds},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def resolve_grab(
        self,
        *,
        page_url: str | None = None,
        pattern: str | None = None,
        index: int | None = None,
        expand_time: bool | None = None,
        url: str | None = None,
        fetch: types.FetchOptionsDict | types.FetchOptions | None = None,
        max_attempts: int | None = None,
        reference_time: dt.datetime | None = None,
        kinds: t.Sequence[types.PageImageKind] | None = None,
        head: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ResolveGrabResponse:
        """Returns the URL that Grab would fetch."""
        _result: types.ResolveGrabResponse = self._unary(
            Method("/plinth.v1.ImageCache/ResolveGrab", image_grabs_pb2.ResolveGrabRequest, image_grabs_pb2.ResolveGrabResponse, is_idempotent=True),
            {"page_url": page_url, "pattern": pattern, "index": index, "expand_time": expand_time, "url": url, "fetch": fetch, "max_attempts": max_attempts, "reference_time": reference_time, "kinds": kinds, "head": head},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_page_images(
        self,
        *,
        page_url: str | None = None,
        pattern: str | None = None,
        expand_time: bool | None = None,
        fetch: types.FetchOptionsDict | types.FetchOptions | None = None,
        max_attempts: int | None = None,
        reference_time: dt.datetime | None = None,
        kinds: t.Sequence[types.PageImageKind] | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListPageImagesResponse:
        """Lists the images of a web page, in document order. Each call fetches the document again."""
        _result: types.ListPageImagesResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListPageImages", image_grabs_pb2.ListPageImagesRequest, image_grabs_pb2.ListPageImagesResponse, is_idempotent=True),
            {"page_url": page_url, "pattern": pattern, "expand_time": expand_time, "fetch": fetch, "max_attempts": max_attempts, "reference_time": reference_time, "kinds": kinds, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def put_mirror(
        self,
        *,
        mirror: types.MirrorDict | types.Mirror | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PutMirrorResponse:
        """Defines a mirror, which keeps copies of the images that a collection's objects
        name, and writes their URLs back. It also needs objects:write."""
        _result: types.PutMirrorResponse = self._unary(
            Method("/plinth.v1.ImageCache/PutMirror", image_mirrors_pb2.PutMirrorRequest, image_mirrors_pb2.PutMirrorResponse, is_idempotent=True),
            {"mirror": mirror, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_mirror(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetMirrorResponse:
        """Returns a mirror's definition and status."""
        _result: types.GetMirrorResponse = self._unary(
            Method("/plinth.v1.ImageCache/GetMirror", image_mirrors_pb2.GetMirrorRequest, image_mirrors_pb2.GetMirrorResponse, is_idempotent=True),
            {"name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_mirrors(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListMirrorsResponse:
        """Lists the site's mirrors, by name."""
        _result: types.ListMirrorsResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListMirrors", image_mirrors_pb2.ListMirrorsRequest, image_mirrors_pb2.ListMirrorsResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_mirror(
        self,
        *,
        name: str | None = None,
        delete_images: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteMirrorResponse:
        """Removes a mirror. Its images and their URLs stay, unless asked otherwise."""
        _result: types.DeleteMirrorResponse = self._unary(
            Method("/plinth.v1.ImageCache/DeleteMirror", image_mirrors_pb2.DeleteMirrorRequest, image_mirrors_pb2.DeleteMirrorResponse),
            {"name": name, "delete_images": delete_images},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def run_mirror(
        self,
        *,
        name: str | None = None,
        path: str | None = None,
        force_download: bool | None = None,
        force_scale: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.RunMirrorResponse]:
        """Goes through the collection now, and reports its progress. The run goes on if the caller leaves."""
        _result: Stream[types.RunMirrorResponse] = self._stream(
            Method("/plinth.v1.ImageCache/RunMirror", image_mirrors_pb2.RunMirrorRequest, image_mirrors_pb2.RunMirrorResponse),
            {"name": name, "path": path, "force_download": force_download, "force_scale": force_scale},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_mirror_items(
        self,
        *,
        name: str | None = None,
        failed_only: bool | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListMirrorItemsResponse:
        """Lists the outcome for each object, with any error. It also needs objects:read."""
        _result: types.ListMirrorItemsResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListMirrorItems", image_mirrors_pb2.ListMirrorItemsRequest, image_mirrors_pb2.ListMirrorItemsResponse, is_idempotent=True),
            {"name": name, "failed_only": failed_only, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def put_spool(
        self,
        *,
        spool: types.SpoolDict | types.Spool | None = None,
        dictionary: types.SpoolDictionaryDict | None = None,
        counters: types.SpoolCountersDict | types.SpoolCounters | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PutSpoolResponse:
        """Defines a spool: a bounded pool of images, found by searching for words."""
        _result: types.PutSpoolResponse = self._unary(
            Method("/plinth.v1.ImageCache/PutSpool", image_spools_pb2.PutSpoolRequest, image_spools_pb2.PutSpoolResponse, is_idempotent=True),
            {"spool": spool, "dictionary": dictionary, "counters": counters, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_spool(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetSpoolResponse:
        """Returns a spool's definition and status."""
        _result: types.GetSpoolResponse = self._unary(
            Method("/plinth.v1.ImageCache/GetSpool", image_spools_pb2.GetSpoolRequest, image_spools_pb2.GetSpoolResponse, is_idempotent=True),
            {"name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_spools(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListSpoolsResponse:
        """Lists the site's spools, by name."""
        _result: types.ListSpoolsResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListSpools", image_spools_pb2.ListSpoolsRequest, image_spools_pb2.ListSpoolsResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_spool_words(
        self,
        *,
        name: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListSpoolWordsResponse:
        """Lists the words of a spool's dictionary, in no particular order."""
        _result: types.ListSpoolWordsResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListSpoolWords", image_spools_pb2.ListSpoolWordsRequest, image_spools_pb2.ListSpoolWordsResponse, is_idempotent=True),
            {"name": name, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_spool(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteSpoolResponse:
        """Removes a spool, with the images in it."""
        _result: types.DeleteSpoolResponse = self._unary(
            Method("/plinth.v1.ImageCache/DeleteSpool", image_spools_pb2.DeleteSpoolRequest, image_spools_pb2.DeleteSpoolResponse),
            {"name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def run_spool(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RunSpoolResponse:
        """Searches for a word, and adds what it finds. Past the limit spool_run_seconds it
        fails, and what it has added stays."""
        _result: types.RunSpoolResponse = self._unary(
            Method("/plinth.v1.ImageCache/RunSpool", image_spools_pb2.RunSpoolRequest, image_spools_pb2.RunSpoolResponse),
            {"name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_spool_images(
        self,
        *,
        name: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListSpoolImagesResponse:
        """Lists the images in a spool, oldest first."""
        _result: types.ListSpoolImagesResponse = self._unary(
            Method("/plinth.v1.ImageCache/ListSpoolImages", image_spools_pb2.ListSpoolImagesRequest, image_spools_pb2.ListSpoolImagesResponse, is_idempotent=True),
            {"name": name, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def take_from_spool(
        self,
        *,
        name: str | None = None,
        request_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.TakeFromSpoolResponse:
        """Hands an image to exactly one caller."""
        _result: types.TakeFromSpoolResponse = self._unary(
            Method("/plinth.v1.ImageCache/TakeFromSpool", image_spools_pb2.TakeFromSpoolRequest, image_spools_pb2.TakeFromSpoolResponse),
            {"name": name, "request_id": request_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class ImageOps(Service):
    """Reads, changes and writes images. It stores nothing; ImageCache does."""

    def inspect(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.InspectResponse:
        """Returns the size, format and tags, from the header alone. The location tags of a stored image need images:write."""
        _result: types.InspectResponse = self._unary(
            Method("/plinth.v1.ImageOps/Inspect", image_ops_pb2.InspectRequest, image_ops_pb2.InspectResponse, is_idempotent=True),
            {"source": source},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def transform(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.TransformResponse:
        """Applies steps to an image and encodes the result."""
        _result: types.TransformResponse = self._unary(
            Method("/plinth.v1.ImageOps/Transform", image_ops_pb2.TransformRequest, image_ops_pb2.TransformResponse, is_idempotent=True),
            {"source": source, "steps": steps, "output": output},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def transform_many(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        variants: t.Sequence[types.VariantDict] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.TransformManyResponse:
        """Makes several results from one source, such as the sizes of a srcset. The source
        is decoded once, so a result may differ slightly from Transform's."""
        _result: types.TransformManyResponse = self._unary(
            Method("/plinth.v1.ImageOps/TransformMany", image_ops_pb2.TransformManyRequest, image_ops_pb2.TransformManyResponse, is_idempotent=True),
            {"source": source, "variants": variants},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def inspect_stream(
        self,
        requests: t.Iterable[types.InspectStreamRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.InspectStreamResponse:
        """Inspects a file of any size. It answers as soon as it has the header,
        and the caller can then stop sending."""
        _result: types.InspectStreamResponse = self._upload(
            Method("/plinth.v1.ImageOps/InspectStream", image_ops_pb2.InspectStreamRequest, image_ops_pb2.InspectStreamResponse, is_idempotent=True, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def transform_stream(
        self,
        requests: t.Iterable[types.TransformStreamRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.TransformStreamResponse]:
        """Runs Transform for a source or a result that is larger than one message."""
        _result: Stream[types.TransformStreamResponse] = self._stream(
            Method("/plinth.v1.ImageOps/TransformStream", image_ops_pb2.TransformStreamRequest, image_ops_pb2.TransformStreamResponse, is_idempotent=True, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def assemble(
        self,
        *,
        frames: t.Sequence[types.FrameDict] | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        play_count: int | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.AssembleResponse:
        """Writes several images as one animated GIF, WebP or PNG, multi-page TIFF, or icon with several sizes."""
        _result: types.AssembleResponse = self._unary(
            Method("/plinth.v1.ImageOps/Assemble", image_pages_pb2.AssembleRequest, image_pages_pb2.AssembleResponse, is_idempotent=True),
            {"frames": frames, "output": output, "play_count": play_count},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def split(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SplitResponse:
        """Writes every page or frame as a file of its own."""
        _result: types.SplitResponse = self._unary(
            Method("/plinth.v1.ImageOps/Split", image_pages_pb2.SplitRequest, image_pages_pb2.SplitResponse, is_idempotent=True),
            {"source": source, "steps": steps, "output": output},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def read_pixels(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        area: types.CropDict | types.Crop | None = None,
        points: types.PointsDict | types.Points | None = None,
        type: types.SampleType | None = None,
        channel_indexes: t.Sequence[int] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ReadPixelsResponse:
        """Returns the samples of single pixels, of a scan line or of an area."""
        _result: types.ReadPixelsResponse = self._unary(
            Method("/plinth.v1.ImageOps/ReadPixels", image_reading_pb2.ReadPixelsRequest, image_reading_pb2.ReadPixelsResponse, is_idempotent=True),
            {"source": source, "steps": steps, "area": area, "points": points, "type": type, "channel_indexes": channel_indexes},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def compare(
        self,
        *,
        first: types.ImageSourceDict | types.ImageSource | None = None,
        first_steps: t.Sequence[types.StepDict | types.Step] | None = None,
        second: types.ImageSourceDict | types.ImageSource | None = None,
        second_steps: t.Sequence[types.StepDict | types.Step] | None = None,
        tolerance: float | None = None,
        difference_output: types.ImageOutputDict | types.ImageOutput | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CompareResponse:
        """Measures how two images of one size differ."""
        _result: types.CompareResponse = self._unary(
            Method("/plinth.v1.ImageOps/Compare", image_reading_pb2.CompareRequest, image_reading_pb2.CompareResponse, is_idempotent=True),
            {"first": first, "first_steps": first_steps, "second": second, "second_steps": second_steps, "tolerance": tolerance, "difference_output": difference_output},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def predict_size(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PredictSizeResponse:
        """Returns the size that steps would give, from the header alone: only a `trim` step
        reads pixels. A `blank` source stands for an image whose size you know."""
        _result: types.PredictSizeResponse = self._unary(
            Method("/plinth.v1.ImageOps/PredictSize", image_reading_pb2.PredictSizeRequest, image_reading_pb2.PredictSizeResponse, is_idempotent=True),
            {"source": source, "steps": steps},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def make_placeholder(
        self,
        *,
        source: types.ImageSourceDict | types.ImageSource | None = None,
        steps: t.Sequence[types.StepDict | types.Step] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.MakePlaceholderResponse:
        """Makes a placeholder that a web page can show while the image loads."""
        _result: types.MakePlaceholderResponse = self._unary(
            Method("/plinth.v1.ImageOps/MakePlaceholder", image_reading_pb2.MakePlaceholderRequest, image_reading_pb2.MakePlaceholderResponse, is_idempotent=True),
            {"source": source, "steps": steps},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_formats(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListFormatsResponse:
        """Lists the formats that can be read and written."""
        _result: types.ListFormatsResponse = self._unary(
            Method("/plinth.v1.ImageOps/ListFormats", image_pages_pb2.ListFormatsRequest, image_pages_pb2.ListFormatsResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class Installation(Service):
    """Backups, and the state of the server's secrets. These calls concern all sites
    at once, and need the root key."""

    def backup(
        self,
        *,
        this_site_only: bool | None = None,
        omit_secrets: bool | None = None,
        skip_lost_files: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.BackupResponse]:
        """Streams a file that `plinth restore` reads, with every row and stored file as
        of one instant. The embedded database serves no other call while its rows are read.
        The file never holds the root key. It is complete only if the stream ends
        without an error."""
        _result: Stream[types.BackupResponse] = self._stream(
            Method("/plinth.v1.Installation/Backup", installation_pb2.BackupRequest, installation_pb2.BackupResponse, is_idempotent=True),
            {"this_site_only": this_site_only, "omit_secrets": omit_secrets, "skip_lost_files": skip_lost_files},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_secrets(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListSecretsResponse:
        """Lists the secrets that running servers have, and what each is still needed for."""
        _result: types.ListSecretsResponse = self._unary(
            Method("/plinth.v1.Installation/ListSecrets", installation_pb2.ListSecretsRequest, installation_pb2.ListSecretsResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class ObjectStore(Service):
    """A tree of JSON objects. A path alternates collection names and ids:
    "/Customers/c1" is an object, "/Customers/c1/Orders" a collection inside it,
    and "/" the site's root object. Collections need no declaration.

    A name or id is 1 to 200 bytes with no "/" or control character, and is not
    "*", "." or "..". Letter case counts. No text anywhere may hold U+0000."""

    def define_collection(
        self,
        *,
        collection: str | None = None,
        fields: t.Sequence[types.FieldDefinitionDict | types.FieldDefinition] | None = None,
        indexes: t.Sequence[types.IndexDefinitionDict | types.IndexDefinition] | None = None,
        search_defaults: types.SearchDefaultsDict | types.SearchDefaults | None = None,
        expiry_field: str | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        strict: bool | None = None,
        rules: types.AccessRulesDict | types.AccessRules | None = None,
        owner_field: str | None = None,
        owner_type: str | None = None,
        search_language: str | None = None,
        search_language_field: str | None = None,
        synonyms: t.Sequence[types.SynonymSetDict | types.SynonymSet] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DefineCollectionResponse:
        """Declares types, defaults, uniqueness and indexes, replacing the previous
        definition. Undeclared fields stay allowed. It never drops data: it fails,
        naming an object, if stored data breaks the new rules. Stored objects that
        lack a field get its default. No two definitions may cover one object.
        A call that would drop a field, rule, index or default fails with
        ERROR_REASON_WOULD_LOSE_DATA, unless it has the current `etag` or `replace`."""
        _result: types.DefineCollectionResponse = self._unary(
            Method("/plinth.v1.ObjectStore/DefineCollection", object_store_pb2.DefineCollectionRequest, object_store_pb2.DefineCollectionResponse, is_idempotent=True),
            {"collection": collection, "fields": fields, "indexes": indexes, "search_defaults": search_defaults, "expiry_field": expiry_field, "etag": etag, "replace": replace, "strict": strict, "rules": rules, "owner_field": owner_field, "owner_type": owner_type, "search_language": search_language, "search_language_field": search_language_field, "synonyms": synonyms},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_definition(
        self,
        *,
        collection: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetDefinitionResponse:
        """Returns a collection's definition, as it was sent to DefineCollection."""
        _result: types.GetDefinitionResponse = self._unary(
            Method("/plinth.v1.ObjectStore/GetDefinition", object_store_pb2.GetDefinitionRequest, object_store_pb2.GetDefinitionResponse, is_idempotent=True),
            {"collection": collection},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_definitions(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListDefinitionsResponse:
        """Lists the site's definitions, ordered by collection."""
        _result: types.ListDefinitionsResponse = self._unary(
            Method("/plinth.v1.ObjectStore/ListDefinitions", object_store_pb2.ListDefinitionsRequest, object_store_pb2.ListDefinitionsResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_definition(
        self,
        *,
        collection: str | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteDefinitionResponse:
        """Deletes a definition's rules and indexes. The objects stay."""
        _result: types.DeleteDefinitionResponse = self._unary(
            Method("/plinth.v1.ObjectStore/DeleteDefinition", object_store_pb2.DeleteDefinitionRequest, object_store_pb2.DeleteDefinitionResponse),
            {"collection": collection, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_object(
        self,
        *,
        path: str | None = None,
        fields: t.Sequence[str] | None = None,
        expand: t.Sequence[str] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetObjectResponse:
        """Returns one object, without those beneath it. It fails with NOT_FOUND if there is
        none."""
        _result: types.GetObjectResponse = self._unary(
            Method("/plinth.v1.ObjectStore/GetObject", object_store_pb2.GetObjectRequest, object_store_pb2.GetObjectResponse, is_idempotent=True),
            {"path": path, "fields": fields, "expand": expand},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def batch_get_objects(
        self,
        *,
        paths: t.Sequence[str] | None = None,
        fields: t.Sequence[str] | None = None,
        expand: t.Sequence[str] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.BatchGetObjectsResponse:
        """Returns several objects, all as of one instant."""
        _result: types.BatchGetObjectsResponse = self._unary(
            Method("/plinth.v1.ObjectStore/BatchGetObjects", object_store_pb2.BatchGetObjectsRequest, object_store_pb2.BatchGetObjectsResponse, is_idempotent=True),
            {"paths": paths, "fields": fields, "expand": expand},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_collections(
        self,
        *,
        path: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListCollectionsResponse:
        """Lists the names of an object's child collections that hold objects."""
        _result: types.ListCollectionsResponse = self._unary(
            Method("/plinth.v1.ObjectStore/ListCollections", object_store_pb2.ListCollectionsRequest, object_store_pb2.ListCollectionsResponse, is_idempotent=True),
            {"path": path, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_referrers(
        self,
        *,
        path: str | None = None,
        image_id: str | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListReferrersResponse:
        """Lists the objects that refer to an object or to a stored image, as far as the caller
        may read them. It fails with NOT_FOUND if there is no object at the path."""
        _result: types.ListReferrersResponse = self._unary(
            Method("/plinth.v1.ObjectStore/ListReferrers", object_store_pb2.ListReferrersRequest, object_store_pb2.ListReferrersResponse, is_idempotent=True),
            {"path": path, "image_id": image_id, "page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def put_object(
        self,
        *,
        path: str | None = None,
        fields: t.Mapping[str, t.Any] | None = None,
        mode: types.WriteMode | None = None,
        etag: str | None = None,
        remove_fields: t.Sequence[str] | None = None,
        increments: t.Mapping[str, float] | None = None,
        request_id: str | None = None,
        set_fields: t.Mapping[str, t.Any] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PutObjectResponse:
        """Creates or changes one object. By default it merges the fields into those stored."""
        _result: types.PutObjectResponse = self._unary(
            Method("/plinth.v1.ObjectStore/PutObject", object_store_pb2.PutObjectRequest, object_store_pb2.PutObjectResponse),
            {"path": path, "fields": fields, "mode": mode, "etag": etag, "remove_fields": remove_fields, "increments": increments, "request_id": request_id, "set_fields": set_fields},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_object(
        self,
        *,
        path: str | None = None,
        etag: str | None = None,
        recursive: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteObjectResponse:
        """Deletes one object and, with `recursive`, everything beneath it. It fails with
        NOT_FOUND if there is none."""
        _result: types.DeleteObjectResponse = self._unary(
            Method("/plinth.v1.ObjectStore/DeleteObject", object_store_pb2.DeleteObjectRequest, object_store_pb2.DeleteObjectResponse),
            {"path": path, "etag": etag, "recursive": recursive},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def commit(
        self,
        *,
        writes: t.Sequence[types.WriteDict] | None = None,
        request_id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CommitResponse:
        """Applies all of the writes, in order, or none. An error has the index of
        the write that failed as the metadata `write`. References are checked, and `on_delete`
        is applied, after the last write."""
        _result: types.CommitResponse = self._unary(
            Method("/plinth.v1.ObjectStore/Commit", object_store_pb2.CommitRequest, object_store_pb2.CommitResponse),
            {"writes": writes, "request_id": request_id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def search(
        self,
        *,
        collection: str | None = None,
        filter: types.FilterDict | types.Filter | None = None,
        order_by: t.Sequence[str] | None = None,
        distinct: str | None = None,
        fields: t.Sequence[str] | None = None,
        page_size: int | None = None,
        page_token: str | None = None,
        skip: int | None = None,
        count: bool | None = None,
        ignore_defaults: bool | None = None,
        expand: t.Sequence[str] | None = None,
        query: str | None = None,
        query_match: types.QueryMatch | None = None,
        highlight: bool | None = None,
        snippet_length: int | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SearchResponse:
        """Lists a collection, or the part of it that matches a filter."""
        _result: types.SearchResponse = self._unary(
            Method("/plinth.v1.ObjectStore/Search", object_store_pb2.SearchRequest, object_store_pb2.SearchResponse, is_idempotent=True),
            {"collection": collection, "filter": filter, "order_by": order_by, "distinct": distinct, "fields": fields, "page_size": page_size, "page_token": page_token, "skip": skip, "count": count, "ignore_defaults": ignore_defaults, "expand": expand, "query": query, "query_match": query_match, "highlight": highlight, "snippet_length": snippet_length},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def aggregate(
        self,
        *,
        collection: str | None = None,
        filter: types.FilterDict | types.Filter | None = None,
        aggregations: t.Sequence[types.AggregationDict] | None = None,
        ignore_defaults: bool | None = None,
        query: str | None = None,
        query_match: types.QueryMatch | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.AggregateResponse:
        """Computes counts, sums, minima, maxima and facets over the objects that match a
        filter."""
        _result: types.AggregateResponse = self._unary(
            Method("/plinth.v1.ObjectStore/Aggregate", object_store_pb2.AggregateRequest, object_store_pb2.AggregateResponse, is_idempotent=True),
            {"collection": collection, "filter": filter, "aggregations": aggregations, "ignore_defaults": ignore_defaults, "query": query, "query_match": query_match},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def watch(
        self,
        *,
        path: str | None = None,
        resume_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.WatchResponse]:
        """Streams the changes at and beneath a path, in the order of their commits."""
        _result: Stream[types.WatchResponse] = self._stream(
            Method("/plinth.v1.ObjectStore/Watch", object_store_pb2.WatchRequest, object_store_pb2.WatchResponse, is_idempotent=True),
            {"path": path, "resume_token": resume_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def export(
        self,
        *,
        path: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.ExportResponse]:
        """Streams the objects at and beneath a path as of one instant, parents first."""
        _result: Stream[types.ExportResponse] = self._stream(
            Method("/plinth.v1.ObjectStore/Export", object_store_pb2.ExportRequest, object_store_pb2.ExportResponse, is_idempotent=True),
            {"path": path},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def import_(
        self,
        requests: t.Iterable[types.ImportRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.ImportResponse]:
        """Stores objects with their ids and times. Each request is one transaction,
        and is answered once it is stored. If a request refers to an object that has not come
        yet, it and all later ones are held, and answered with `held_count`. They are stored in
        one transaction when the stream ends, and one more response confirms that."""
        _result: Stream[types.ImportResponse] = self._stream(
            Method("/plinth.v1.ObjectStore/Import", object_store_pb2.ImportRequest, object_store_pb2.ImportResponse, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result


class Pages(Service):
    """Templates that turn a site's data and content into pages, mail and reports.
    A template runs no code, and can read only what the calling key may read.
    Templates are deployed, and live at once; what editors change is Content.
    To add, change or delete one in /bits/mail/recovery, /bits/mail/verification, /bits/mail/address-change
    or /bits/mail/identity, which make Identity's mail, a key also needs identity:admin."""

    def put_template(
        self,
        *,
        path: str | None = None,
        text: str | None = None,
        escaping: types.Escaping | None = None,
        syntax: types.TemplateSyntax | None = None,
        etag: str | None = None,
        create_only: bool | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.PutTemplateResponse:
        """Parses and stores a template. It overrides a built-in one of the same path."""
        _result: types.PutTemplateResponse = self._unary(
            Method("/plinth.v1.Pages/PutTemplate", pages_pb2.PutTemplateRequest, pages_pb2.PutTemplateResponse, is_idempotent=True),
            {"path": path, "text": text, "escaping": escaping, "syntax": syntax, "etag": etag, "create_only": create_only, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_template(
        self,
        *,
        path: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetTemplateResponse:
        """Returns the site's template at a path, or else the built-in one."""
        _result: types.GetTemplateResponse = self._unary(
            Method("/plinth.v1.Pages/GetTemplate", pages_pb2.GetTemplateRequest, pages_pb2.GetTemplateResponse, is_idempotent=True),
            {"path": path},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_templates(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        folder: str | None = None,
        built_in: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListTemplatesResponse:
        """Lists the site's templates or the built-in ones, by path and without their texts."""
        _result: types.ListTemplatesResponse = self._unary(
            Method("/plinth.v1.Pages/ListTemplates", pages_pb2.ListTemplatesRequest, pages_pb2.ListTemplatesResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token, "folder": folder, "built_in": built_in},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_template(
        self,
        *,
        path: str | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteTemplateResponse:
        """Removes the site's template. A built-in one of that path applies again."""
        _result: types.DeleteTemplateResponse = self._unary(
            Method("/plinth.v1.Pages/DeleteTemplate", pages_pb2.DeleteTemplateRequest, pages_pb2.DeleteTemplateResponse),
            {"path": path, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def replace_templates(
        self,
        *,
        templates: t.Sequence[types.PutTemplateRequestDict] | None = None,
        folder: str | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ReplaceTemplatesResponse:
        """Makes these the site's only templates, or its only ones in a folder. A render
        sees all of the old set or all of the new. WOULD_LOSE_DATA if that would delete
        one, unless the request has `etag` or `replace`."""
        _result: types.ReplaceTemplatesResponse = self._unary(
            Method("/plinth.v1.Pages/ReplaceTemplates", pages_pb2.ReplaceTemplatesRequest, pages_pb2.ReplaceTemplatesResponse, is_idempotent=True),
            {"templates": templates, "folder": folder, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def render_page(
        self,
        *,
        path: str | None = None,
        template: str | None = None,
        params: t.Mapping[str, str] | None = None,
        query: t.Mapping[str, str] | None = None,
        cookies: t.Mapping[str, str] | None = None,
        view: types.ContentViewDict | None = None,
        escaping: types.Escaping | None = None,
        allow_writes: bool | None = None,
        url: str | None = None,
        repeated_query: t.Mapping[str, types.QueryValuesDict | types.QueryValues] | None = None,
        data: t.Mapping[str, t.Any] | None = None,
        syntax: types.TemplateSyntax | None = None,
        caching: types.PageCachingDict | None = None,
        client_address: str | None = None,
        user_agent: str | None = None,
        serving: types.PageServingDict | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RenderPageResponse:
        """Renders a template. The call is not marked as safe to repeat, since with `allow_writes` it
        may write, and those writes stay if it then fails. Without `allow_writes`, repeat it
        freely."""
        _result: types.RenderPageResponse = self._unary(
            Method("/plinth.v1.Pages/RenderPage", pages_pb2.RenderPageRequest, pages_pb2.RenderPageResponse),
            {"path": path, "template": template, "params": params, "query": query, "cookies": cookies, "view": view, "escaping": escaping, "allow_writes": allow_writes, "url": url, "repeated_query": repeated_query, "data": data, "syntax": syntax, "caching": caching, "client_address": client_address, "user_agent": user_agent, "serving": serving},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def render_page_with_objects(
        self,
        requests: t.Iterable[types.RenderPageWithObjectsRequestDict],
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.RenderPageWithObjectsResponse]:
        """Renders a template as RenderPage does, and asks the caller to run the objects that the
        caller provides. The caller must read responses while it is still sending. Its objects can
        return text with pages:render; all their other steps need pages:write."""
        _result: Stream[types.RenderPageWithObjectsResponse] = self._stream(
            Method("/plinth.v1.Pages/RenderPageWithObjects", pages_pb2.RenderPageWithObjectsRequest, pages_pb2.RenderPageWithObjectsResponse, streams_requests=True),
            requests,
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def send_mail(
        self,
        *,
        to: t.Sequence[types.MailboxDict | types.Mailbox] | None = None,
        cc: t.Sequence[types.MailboxDict | types.Mailbox] | None = None,
        bcc: t.Sequence[types.MailboxDict | types.Mailbox] | None = None,
        reply_to: t.Sequence[types.MailboxDict | types.Mailbox] | None = None,
        sender: types.MailboxDict | types.Mailbox | None = None,
        subject: str | None = None,
        subject_path: str | None = None,
        text: str | None = None,
        text_path: str | None = None,
        html: str | None = None,
        html_path: str | None = None,
        params: t.Mapping[str, str] | None = None,
        data: t.Mapping[str, t.Any] | None = None,
        attachments: t.Sequence[types.MailAttachmentDict] | None = None,
        request_id: str | None = None,
        header_time: dt.datetime | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SendMailResponse:
        """Renders a message and puts it in the outbox, from which it is sent even after
        a crash. Its templates read what the key may read, and write nothing.
        LIMIT_EXCEEDED while the site's outbox is full."""
        _result: types.SendMailResponse = self._unary(
            Method("/plinth.v1.Pages/SendMail", mail_pb2.SendMailRequest, mail_pb2.SendMailResponse),
            {"to": to, "cc": cc, "bcc": bcc, "reply_to": reply_to, "sender": sender, "subject": subject, "subject_path": subject_path, "text": text, "text_path": text_path, "html": html, "html_path": html_path, "params": params, "data": data, "attachments": attachments, "request_id": request_id, "header_time": header_time},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_mail(
        self,
        *,
        id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetMailResponse:
        """Returns a message's delivery state. Identity's messages are visible only to a key that also
        has identity:recover."""
        _result: types.GetMailResponse = self._unary(
            Method("/plinth.v1.Pages/GetMail", mail_pb2.GetMailRequest, mail_pb2.GetMailResponse, is_idempotent=True),
            {"id": id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_mail(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        state: types.MailState | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListMailResponse:
        """Lists the messages that GetMail would return, newest first."""
        _result: types.ListMailResponse = self._unary(
            Method("/plinth.v1.Pages/ListMail", mail_pb2.ListMailRequest, mail_pb2.ListMailResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token, "state": state},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_mail(
        self,
        *,
        id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteMailResponse:
        """Removes a message that GetMail would give, and frees its request_id. One that is
        queued gets no further attempt."""
        _result: types.DeleteMailResponse = self._unary(
            Method("/plinth.v1.Pages/DeleteMail", mail_pb2.DeleteMailRequest, mail_pb2.DeleteMailResponse),
            {"id": id},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class Sites(Service):
    """Sites and their API keys. One server holds any number of sites, and nothing
    is shared between them.

    Every call sends the metadata `authorization: Bearer KEY`. A site's key acts
    on its own site. The root key acts on the site named by the metadata
    `plinth-site`, or on the site "default", which always exists. CreateSite,
    ListSites and DeleteSite act on no such site, so it need not exist."""

    def get_caller(
        self,
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetCallerResponse:
        """Returns who the caller is, and the server's version and limits."""
        _result: types.GetCallerResponse = self._unary(
            Method("/plinth.v1.Sites/GetCaller", sites_pb2.GetCallerRequest, sites_pb2.GetCallerResponse, is_idempotent=True),
            {},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def create_site(
        self,
        *,
        name: str | None = None,
        config: t.Mapping[str, t.Any] | None = None,
        quota_bytes: int | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CreateSiteResponse:
        """Creates an empty site."""
        _result: types.CreateSiteResponse = self._unary(
            Method("/plinth.v1.Sites/CreateSite", sites_pb2.CreateSiteRequest, sites_pb2.CreateSiteResponse),
            {"name": name, "config": config, "quota_bytes": quota_bytes},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_site(
        self,
        *,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetSiteResponse:
        """Returns the call's site."""
        _result: types.GetSiteResponse = self._unary(
            Method("/plinth.v1.Sites/GetSite", sites_pb2.GetSiteRequest, sites_pb2.GetSiteResponse, is_idempotent=True),
            {},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_sites(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListSitesResponse:
        """Lists the server's sites, ordered by name."""
        _result: types.ListSitesResponse = self._unary(
            Method("/plinth.v1.Sites/ListSites", sites_pb2.ListSitesRequest, sites_pb2.ListSitesResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_site(
        self,
        *,
        name: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteSiteResponse:
        """Deletes a site with all that it holds, keys included. A later site of the
        same name inherits nothing. The site "default" cannot be deleted."""
        _result: types.DeleteSiteResponse = self._unary(
            Method("/plinth.v1.Sites/DeleteSite", sites_pb2.DeleteSiteRequest, sites_pb2.DeleteSiteResponse),
            {"name": name},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def set_site_config(
        self,
        *,
        config: t.Mapping[str, t.Any] | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SetSiteConfigResponse:
        """Replaces the configuration of the call's site. If that would drop a stored
        value, at any depth, it fails with ERROR_REASON_WOULD_LOSE_DATA and names
        the value, unless the request has the current `etag` or `replace`. To set or
        change mailer.override_to or its override_except also needs identity:admin."""
        _result: types.SetSiteConfigResponse = self._unary(
            Method("/plinth.v1.Sites/SetSiteConfig", sites_pb2.SetSiteConfigRequest, sites_pb2.SetSiteConfigResponse, is_idempotent=True),
            {"config": config, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def set_site_quota(
        self,
        *,
        quota_bytes: int | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.SetSiteQuotaResponse:
        """Sets the storage quota of the call's site. A quota below what the site holds
        deletes nothing, and refuses the writes that would add to it."""
        _result: types.SetSiteQuotaResponse = self._unary(
            Method("/plinth.v1.Sites/SetSiteQuota", sites_pb2.SetSiteQuotaRequest, sites_pb2.SetSiteQuotaResponse, is_idempotent=True),
            {"quota_bytes": quota_bytes},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def create_api_key(
        self,
        *,
        label: str | None = None,
        scopes: t.Sequence[str] | None = None,
        expire_time: dt.datetime | None = None,
        rate_limit: types.RateLimitDict | types.RateLimit | None = None,
        paths: t.Sequence[str] | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.CreateApiKeyResponse:
        """Creates a key for the call's site. It can have only scopes that the caller has."""
        _result: types.CreateApiKeyResponse = self._unary(
            Method("/plinth.v1.Sites/CreateApiKey", sites_pb2.CreateApiKeyRequest, sites_pb2.CreateApiKeyResponse),
            {"label": label, "scopes": scopes, "expire_time": expire_time, "rate_limit": rate_limit, "paths": paths},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_api_key(
        self,
        *,
        id: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetApiKeyResponse:
        """Returns a key of the call's site, even a revoked or expired one, without its secret."""
        _result: types.GetApiKeyResponse = self._unary(
            Method("/plinth.v1.Sites/GetApiKey", sites_pb2.GetApiKeyRequest, sites_pb2.GetApiKeyResponse, is_idempotent=True),
            {"id": id},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_api_keys(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        include_ended: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListApiKeysResponse:
        """Lists the keys of the call's site, oldest first."""
        _result: types.ListApiKeysResponse = self._unary(
            Method("/plinth.v1.Sites/ListApiKeys", sites_pb2.ListApiKeysRequest, sites_pb2.ListApiKeysResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token, "include_ended": include_ended},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def revoke_api_key(
        self,
        *,
        id: str | None = None,
        made_keys: types.MadeKeys | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RevokeApiKeyResponse:
        """Revokes a key and ends its open streams: at once on this replica, and within 5
        seconds on the others. Its preview tokens end too. If it made keys that are
        still valid, `made_keys` must say whether they end with it."""
        _result: types.RevokeApiKeyResponse = self._unary(
            Method("/plinth.v1.Sites/RevokeApiKey", sites_pb2.RevokeApiKeyRequest, sites_pb2.RevokeApiKeyResponse, is_idempotent=True),
            {"id": id, "made_keys": made_keys},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class TextLayout(Service):
    """Measures, wraps and draws text. The same request gives the same layout on
    every machine, as only built-in and registered fonts are used."""

    def register_font(
        self,
        *,
        data: bytes | None = None,
        family: str | None = None,
        weight: int | None = None,
        italic: bool | None = None,
        etag: str | None = None,
        replace: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RegisterFontResponse:
        """Adds a font file to the call's site. A family's weight and slant may have several files that
        cover different characters. If one of them has mostly the same characters as the new file, the
        call fails with ERROR_REASON_WOULD_LOSE_DATA, unless it has `etag` or `replace`."""
        _result: types.RegisterFontResponse = self._unary(
            Method("/plinth.v1.TextLayout/RegisterFont", text_layout_pb2.RegisterFontRequest, text_layout_pb2.RegisterFontResponse, is_idempotent=True),
            {"data": data, "family": family, "weight": weight, "italic": italic, "etag": etag, "replace": replace},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def get_font(
        self,
        *,
        family: str | None = None,
        weight: int | None = None,
        italic: bool | None = None,
        built_in: bool | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.GetFontResponse:
        """Returns one font, with its file."""
        _result: types.GetFontResponse = self._unary(
            Method("/plinth.v1.TextLayout/GetFont", text_layout_pb2.GetFontRequest, text_layout_pb2.GetFontResponse, is_idempotent=True),
            {"family": family, "weight": weight, "italic": italic, "built_in": built_in, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def list_fonts(
        self,
        *,
        page_size: int | None = None,
        page_token: str | None = None,
        built_in: bool | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.ListFontsResponse:
        """Lists the site's fonts, or the built-in ones, ordered by family, weight and slant. A font
        has an entry for each of its files, in the order in which they are tried."""
        _result: types.ListFontsResponse = self._unary(
            Method("/plinth.v1.TextLayout/ListFonts", text_layout_pb2.ListFontsRequest, text_layout_pb2.ListFontsResponse, is_idempotent=True),
            {"page_size": page_size, "page_token": page_token, "built_in": built_in},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def delete_font(
        self,
        *,
        family: str | None = None,
        weight: int | None = None,
        italic: bool | None = None,
        etag: str | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.DeleteFontResponse:
        """Removes a registered family, or some of its fonts."""
        _result: types.DeleteFontResponse = self._unary(
            Method("/plinth.v1.TextLayout/DeleteFont", text_layout_pb2.DeleteFontRequest, text_layout_pb2.DeleteFontResponse),
            {"family": family, "weight": weight, "italic": italic, "etag": etag},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def measure_text(
        self,
        *,
        text: str | None = None,
        style: types.TextStyleDict | types.TextStyle | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.MeasureTextResponse:
        """Measures a text as one unwrapped line. Colours and effects do not count."""
        _result: types.MeasureTextResponse = self._unary(
            Method("/plinth.v1.TextLayout/MeasureText", text_layout_pb2.MeasureTextRequest, text_layout_pb2.MeasureTextResponse, is_idempotent=True),
            {"text": text, "style": style},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def wrap_text(
        self,
        *,
        block: types.TextBlockDict | types.TextBlock | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.WrapTextResponse:
        """Lays text out without drawing it. It takes the same block as RenderText: colours
        and effects are checked, and move nothing."""
        _result: types.WrapTextResponse = self._unary(
            Method("/plinth.v1.TextLayout/WrapText", text_layout_pb2.WrapTextRequest, text_layout_pb2.WrapTextResponse, is_idempotent=True),
            {"block": block},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def render_text(
        self,
        *,
        block: types.TextBlockDict | types.TextBlock | None = None,
        background: str | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        document_format: types.DocumentFormat | None = None,
        padding: int | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> types.RenderTextResponse:
        """Draws text on a new image just large enough. To draw on your own, use the `text` and `label`
        steps of ImageOps."""
        _result: types.RenderTextResponse = self._unary(
            Method("/plinth.v1.TextLayout/RenderText", text_layout_pb2.RenderTextRequest, text_layout_pb2.RenderTextResponse, is_idempotent=True),
            {"block": block, "background": background, "output": output, "document_format": document_format, "padding": padding},
            CallOptions(timeout, retries, metadata),
        )
        return _result

    def flow_text(
        self,
        *,
        block: types.TextBlockDict | types.TextBlock | None = None,
        page_width: int | None = None,
        page_height: int | None = None,
        background: str | None = None,
        output: types.ImageOutputDict | types.ImageOutput | None = None,
        document_format: types.DocumentFormat | None = None,
        timeout: float | None = None,
        retries: int | None = None,
        metadata: t.Mapping[str, str] | None = None,
    ) -> Stream[types.FlowTextResponse]:
        """Flows a long text through the same box on page after page."""
        _result: Stream[types.FlowTextResponse] = self._stream(
            Method("/plinth.v1.TextLayout/FlowText", text_layout_pb2.FlowTextRequest, text_layout_pb2.FlowTextResponse, is_idempotent=True),
            {"block": block, "page_width": page_width, "page_height": page_height, "background": background, "output": output, "document_format": document_format},
            CallOptions(timeout, retries, metadata),
        )
        return _result


class Services:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.content = Content(connection)
        self.identity = Identity(connection)
        self.image_cache = ImageCache(connection)
        self.image_ops = ImageOps(connection)
        self.installation = Installation(connection)
        self.object_store = ObjectStore(connection)
        self.pages = Pages(connection)
        self.sites = Sites(connection)
        self.text_layout = TextLayout(connection)
