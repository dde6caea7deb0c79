import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import object_store_pb2 as _object_store_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ScheduledVersions(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SCHEDULED_VERSIONS_UNSPECIFIED: _ClassVar[ScheduledVersions]
    SCHEDULED_VERSIONS_KEEP: _ClassVar[ScheduledVersions]
    SCHEDULED_VERSIONS_DROP: _ClassVar[ScheduledVersions]

class ItemState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ITEM_STATE_UNSPECIFIED: _ClassVar[ItemState]
    ITEM_STATE_ANY: _ClassVar[ItemState]
    ITEM_STATE_DRAFT: _ClassVar[ItemState]
    ITEM_STATE_LIVE: _ClassVar[ItemState]
    ITEM_STATE_SCHEDULED: _ClassVar[ItemState]
    ITEM_STATE_NOT_LIVE: _ClassVar[ItemState]

class DiffKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DIFF_KIND_UNSPECIFIED: _ClassVar[DiffKind]
    DIFF_KIND_SAME: _ClassVar[DiffKind]
    DIFF_KIND_REMOVED: _ClassVar[DiffKind]
    DIFF_KIND_ADDED: _ClassVar[DiffKind]
SCHEDULED_VERSIONS_UNSPECIFIED: ScheduledVersions
SCHEDULED_VERSIONS_KEEP: ScheduledVersions
SCHEDULED_VERSIONS_DROP: ScheduledVersions
ITEM_STATE_UNSPECIFIED: ItemState
ITEM_STATE_ANY: ItemState
ITEM_STATE_DRAFT: ItemState
ITEM_STATE_LIVE: ItemState
ITEM_STATE_SCHEDULED: ItemState
ITEM_STATE_NOT_LIVE: ItemState
DIFF_KIND_UNSPECIFIED: DiffKind
DIFF_KIND_SAME: DiffKind
DIFF_KIND_REMOVED: DiffKind
DIFF_KIND_ADDED: DiffKind

class ContentRef(_message.Message):
    __slots__ = ("name", "locale", "etag")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    etag: str
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ..., etag: _Optional[str] = ...) -> None: ...

class ContentVersion(_message.Message):
    __slots__ = ("id", "name", "text", "mime_type", "comment", "update_time", "publish_time", "etag", "locale", "author", "release_id", "withdrawn", "discard_time")
    ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    COMMENT_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    PUBLISH_TIME_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    RELEASE_ID_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWN_FIELD_NUMBER: _ClassVar[int]
    DISCARD_TIME_FIELD_NUMBER: _ClassVar[int]
    id: str
    name: str
    text: str
    mime_type: str
    comment: str
    update_time: _timestamp_pb2.Timestamp
    publish_time: _timestamp_pb2.Timestamp
    etag: str
    locale: str
    author: str
    release_id: str
    withdrawn: bool
    discard_time: _timestamp_pb2.Timestamp
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., text: _Optional[str] = ..., mime_type: _Optional[str] = ..., comment: _Optional[str] = ..., update_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., publish_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., etag: _Optional[str] = ..., locale: _Optional[str] = ..., author: _Optional[str] = ..., release_id: _Optional[str] = ..., withdrawn: _Optional[bool] = ..., discard_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class ContentView(_message.Message):
    __slots__ = ("preview", "as_of", "preview_token")
    PREVIEW_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_TOKEN_FIELD_NUMBER: _ClassVar[int]
    preview: bool
    as_of: _timestamp_pb2.Timestamp
    preview_token: str
    def __init__(self, preview: _Optional[bool] = ..., as_of: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., preview_token: _Optional[str] = ...) -> None: ...

class Release(_message.Message):
    __slots__ = ("id", "publish_time", "items", "comment", "author", "withdrawn_items")
    ID_FIELD_NUMBER: _ClassVar[int]
    PUBLISH_TIME_FIELD_NUMBER: _ClassVar[int]
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    COMMENT_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    WITHDRAWN_ITEMS_FIELD_NUMBER: _ClassVar[int]
    id: str
    publish_time: _timestamp_pb2.Timestamp
    items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    comment: str
    author: str
    withdrawn_items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    def __init__(self, id: _Optional[str] = ..., publish_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ..., comment: _Optional[str] = ..., author: _Optional[str] = ..., withdrawn_items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ...) -> None: ...

class SaveDraftRequest(_message.Message):
    __slots__ = ("name", "text", "mime_type", "comment", "etag", "locale", "author")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    COMMENT_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    name: str
    text: str
    mime_type: str
    comment: str
    etag: str
    locale: str
    author: str
    def __init__(self, name: _Optional[str] = ..., text: _Optional[str] = ..., mime_type: _Optional[str] = ..., comment: _Optional[str] = ..., etag: _Optional[str] = ..., locale: _Optional[str] = ..., author: _Optional[str] = ...) -> None: ...

class SaveDraftResponse(_message.Message):
    __slots__ = ("version",)
    VERSION_FIELD_NUMBER: _ClassVar[int]
    version: ContentVersion
    def __init__(self, version: _Optional[_Union[ContentVersion, _Mapping]] = ...) -> None: ...

class GetContentRequest(_message.Message):
    __slots__ = ("name", "view", "locale", "fallback")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    FALLBACK_FIELD_NUMBER: _ClassVar[int]
    name: str
    view: ContentView
    locale: str
    fallback: LocaleList
    def __init__(self, name: _Optional[str] = ..., view: _Optional[_Union[ContentView, _Mapping]] = ..., locale: _Optional[str] = ..., fallback: _Optional[_Union[LocaleList, _Mapping]] = ...) -> None: ...

class GetContentResponse(_message.Message):
    __slots__ = ("version", "next_change_time")
    VERSION_FIELD_NUMBER: _ClassVar[int]
    NEXT_CHANGE_TIME_FIELD_NUMBER: _ClassVar[int]
    version: ContentVersion
    next_change_time: _timestamp_pb2.Timestamp
    def __init__(self, version: _Optional[_Union[ContentVersion, _Mapping]] = ..., next_change_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class PublishRequest(_message.Message):
    __slots__ = ("items", "all", "publish_time", "comment", "author", "scheduled")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    ALL_FIELD_NUMBER: _ClassVar[int]
    PUBLISH_TIME_FIELD_NUMBER: _ClassVar[int]
    COMMENT_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    SCHEDULED_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    all: bool
    publish_time: _timestamp_pb2.Timestamp
    comment: str
    author: str
    scheduled: ScheduledVersions
    def __init__(self, items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ..., all: _Optional[bool] = ..., publish_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., comment: _Optional[str] = ..., author: _Optional[str] = ..., scheduled: _Optional[_Union[ScheduledVersions, str]] = ...) -> None: ...

class PublishResponse(_message.Message):
    __slots__ = ("release",)
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    release: Release
    def __init__(self, release: _Optional[_Union[Release, _Mapping]] = ...) -> None: ...

class RevertRequest(_message.Message):
    __slots__ = ("items", "all", "time", "overwrite_drafts", "author")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    ALL_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    OVERWRITE_DRAFTS_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    all: bool
    time: _timestamp_pb2.Timestamp
    overwrite_drafts: bool
    author: str
    def __init__(self, items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ..., all: _Optional[bool] = ..., time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., overwrite_drafts: _Optional[bool] = ..., author: _Optional[str] = ...) -> None: ...

class RevertResponse(_message.Message):
    __slots__ = ("items",)
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    def __init__(self, items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ...) -> None: ...

class ListReleasesRequest(_message.Message):
    __slots__ = ("name", "page_size", "page_token")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    page_size: int
    page_token: str
    def __init__(self, name: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListReleasesResponse(_message.Message):
    __slots__ = ("releases", "next_page_token")
    RELEASES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    releases: _containers.RepeatedCompositeFieldContainer[Release]
    next_page_token: str
    def __init__(self, releases: _Optional[_Iterable[_Union[Release, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class GetReleaseRequest(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class GetReleaseResponse(_message.Message):
    __slots__ = ("release",)
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    release: Release
    def __init__(self, release: _Optional[_Union[Release, _Mapping]] = ...) -> None: ...

class ContentItem(_message.Message):
    __slots__ = ("name", "locale", "version", "description", "instruction", "preview_url", "has_draft", "live", "next_publish_time", "etag")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTION_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_URL_FIELD_NUMBER: _ClassVar[int]
    HAS_DRAFT_FIELD_NUMBER: _ClassVar[int]
    LIVE_FIELD_NUMBER: _ClassVar[int]
    NEXT_PUBLISH_TIME_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    version: ContentVersion
    description: str
    instruction: str
    preview_url: str
    has_draft: bool
    live: bool
    next_publish_time: _timestamp_pb2.Timestamp
    etag: str
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ..., version: _Optional[_Union[ContentVersion, _Mapping]] = ..., description: _Optional[str] = ..., instruction: _Optional[str] = ..., preview_url: _Optional[str] = ..., has_draft: _Optional[bool] = ..., live: _Optional[bool] = ..., next_publish_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class DiffSide(_message.Message):
    __slots__ = ("version_id", "view")
    VERSION_ID_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    version_id: str
    view: ContentView
    def __init__(self, version_id: _Optional[str] = ..., view: _Optional[_Union[ContentView, _Mapping]] = ...) -> None: ...

class DiffPart(_message.Message):
    __slots__ = ("kind", "text")
    KIND_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    kind: DiffKind
    text: str
    def __init__(self, kind: _Optional[_Union[DiffKind, str]] = ..., text: _Optional[str] = ...) -> None: ...

class BatchGetContentRequest(_message.Message):
    __slots__ = ("names", "view", "locale", "fallback")
    NAMES_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    FALLBACK_FIELD_NUMBER: _ClassVar[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    view: ContentView
    locale: str
    fallback: LocaleList
    def __init__(self, names: _Optional[_Iterable[str]] = ..., view: _Optional[_Union[ContentView, _Mapping]] = ..., locale: _Optional[str] = ..., fallback: _Optional[_Union[LocaleList, _Mapping]] = ...) -> None: ...

class BatchGetContentResponse(_message.Message):
    __slots__ = ("versions", "missing_names", "next_change_time")
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    MISSING_NAMES_FIELD_NUMBER: _ClassVar[int]
    NEXT_CHANGE_TIME_FIELD_NUMBER: _ClassVar[int]
    versions: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    missing_names: _containers.RepeatedScalarFieldContainer[str]
    next_change_time: _timestamp_pb2.Timestamp
    def __init__(self, versions: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ..., missing_names: _Optional[_Iterable[str]] = ..., next_change_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class ListItemsRequest(_message.Message):
    __slots__ = ("view", "prefix", "locale", "state", "words", "count", "page_size", "page_token")
    VIEW_FIELD_NUMBER: _ClassVar[int]
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    view: ContentView
    prefix: str
    locale: str
    state: ItemState
    words: str
    count: bool
    page_size: int
    page_token: str
    def __init__(self, view: _Optional[_Union[ContentView, _Mapping]] = ..., prefix: _Optional[str] = ..., locale: _Optional[str] = ..., state: _Optional[_Union[ItemState, str]] = ..., words: _Optional[str] = ..., count: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListItemsResponse(_message.Message):
    __slots__ = ("items", "next_page_token", "total_size")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SIZE_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentItem]
    next_page_token: str
    total_size: int
    def __init__(self, items: _Optional[_Iterable[_Union[ContentItem, _Mapping]]] = ..., next_page_token: _Optional[str] = ..., total_size: _Optional[int] = ...) -> None: ...

class GetItemRequest(_message.Message):
    __slots__ = ("name", "locale")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ...) -> None: ...

class GetItemResponse(_message.Message):
    __slots__ = ("item",)
    ITEM_FIELD_NUMBER: _ClassVar[int]
    item: ContentItem
    def __init__(self, item: _Optional[_Union[ContentItem, _Mapping]] = ...) -> None: ...

class UpdateItemRequest(_message.Message):
    __slots__ = ("name", "locale", "description", "instruction", "preview_url")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTION_FIELD_NUMBER: _ClassVar[int]
    PREVIEW_URL_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    description: str
    instruction: str
    preview_url: str
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ..., description: _Optional[str] = ..., instruction: _Optional[str] = ..., preview_url: _Optional[str] = ...) -> None: ...

class UpdateItemResponse(_message.Message):
    __slots__ = ("item",)
    ITEM_FIELD_NUMBER: _ClassVar[int]
    item: ContentItem
    def __init__(self, item: _Optional[_Union[ContentItem, _Mapping]] = ...) -> None: ...

class ListVersionsRequest(_message.Message):
    __slots__ = ("name", "locale", "page_size", "page_token")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    page_size: int
    page_token: str
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListVersionsResponse(_message.Message):
    __slots__ = ("versions", "next_page_token")
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    versions: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    next_page_token: str
    def __init__(self, versions: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class GetVersionRequest(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class GetVersionResponse(_message.Message):
    __slots__ = ("version",)
    VERSION_FIELD_NUMBER: _ClassVar[int]
    version: ContentVersion
    def __init__(self, version: _Optional[_Union[ContentVersion, _Mapping]] = ...) -> None: ...

class DiffRequest(_message.Message):
    __slots__ = ("name", "locale", "before", "after", "by_word", "fallback")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    BY_WORD_FIELD_NUMBER: _ClassVar[int]
    FALLBACK_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    before: DiffSide
    after: DiffSide
    by_word: bool
    fallback: LocaleList
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ..., before: _Optional[_Union[DiffSide, _Mapping]] = ..., after: _Optional[_Union[DiffSide, _Mapping]] = ..., by_word: _Optional[bool] = ..., fallback: _Optional[_Union[LocaleList, _Mapping]] = ...) -> None: ...

class DiffResponse(_message.Message):
    __slots__ = ("parts", "before", "after")
    PARTS_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    parts: _containers.RepeatedCompositeFieldContainer[DiffPart]
    before: ContentVersion
    after: ContentVersion
    def __init__(self, parts: _Optional[_Iterable[_Union[DiffPart, _Mapping]]] = ..., before: _Optional[_Union[ContentVersion, _Mapping]] = ..., after: _Optional[_Union[ContentVersion, _Mapping]] = ...) -> None: ...

class DiscardDraftRequest(_message.Message):
    __slots__ = ("item",)
    ITEM_FIELD_NUMBER: _ClassVar[int]
    item: ContentRef
    def __init__(self, item: _Optional[_Union[ContentRef, _Mapping]] = ...) -> None: ...

class DiscardDraftResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListEarlierDraftsRequest(_message.Message):
    __slots__ = ("name", "locale", "page_size", "page_token")
    NAME_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    locale: str
    page_size: int
    page_token: str
    def __init__(self, name: _Optional[str] = ..., locale: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListEarlierDraftsResponse(_message.Message):
    __slots__ = ("drafts", "next_page_token")
    DRAFTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    drafts: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    next_page_token: str
    def __init__(self, drafts: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RestoreDraftRequest(_message.Message):
    __slots__ = ("id", "etag")
    ID_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    id: str
    etag: str
    def __init__(self, id: _Optional[str] = ..., etag: _Optional[str] = ...) -> None: ...

class RestoreDraftResponse(_message.Message):
    __slots__ = ("version",)
    VERSION_FIELD_NUMBER: _ClassVar[int]
    version: ContentVersion
    def __init__(self, version: _Optional[_Union[ContentVersion, _Mapping]] = ...) -> None: ...

class UnpublishRequest(_message.Message):
    __slots__ = ("items", "publish_time", "comment", "author", "scheduled")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    PUBLISH_TIME_FIELD_NUMBER: _ClassVar[int]
    COMMENT_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    SCHEDULED_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    publish_time: _timestamp_pb2.Timestamp
    comment: str
    author: str
    scheduled: ScheduledVersions
    def __init__(self, items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ..., publish_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., comment: _Optional[str] = ..., author: _Optional[str] = ..., scheduled: _Optional[_Union[ScheduledVersions, str]] = ...) -> None: ...

class UnpublishResponse(_message.Message):
    __slots__ = ("release",)
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    release: Release
    def __init__(self, release: _Optional[_Union[Release, _Mapping]] = ...) -> None: ...

class CancelReleaseRequest(_message.Message):
    __slots__ = ("id", "keep_newer_drafts")
    ID_FIELD_NUMBER: _ClassVar[int]
    KEEP_NEWER_DRAFTS_FIELD_NUMBER: _ClassVar[int]
    id: str
    keep_newer_drafts: bool
    def __init__(self, id: _Optional[str] = ..., keep_newer_drafts: _Optional[bool] = ...) -> None: ...

class CancelReleaseResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RollBackRequest(_message.Message):
    __slots__ = ("release_id", "overwrite_later", "comment", "author", "scheduled")
    RELEASE_ID_FIELD_NUMBER: _ClassVar[int]
    OVERWRITE_LATER_FIELD_NUMBER: _ClassVar[int]
    COMMENT_FIELD_NUMBER: _ClassVar[int]
    AUTHOR_FIELD_NUMBER: _ClassVar[int]
    SCHEDULED_FIELD_NUMBER: _ClassVar[int]
    release_id: str
    overwrite_later: bool
    comment: str
    author: str
    scheduled: ScheduledVersions
    def __init__(self, release_id: _Optional[str] = ..., overwrite_later: _Optional[bool] = ..., comment: _Optional[str] = ..., author: _Optional[str] = ..., scheduled: _Optional[_Union[ScheduledVersions, str]] = ...) -> None: ...

class RollBackResponse(_message.Message):
    __slots__ = ("release",)
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    release: Release
    def __init__(self, release: _Optional[_Union[Release, _Mapping]] = ...) -> None: ...

class CreatePreviewTokenRequest(_message.Message):
    __slots__ = ("lifetime",)
    LIFETIME_FIELD_NUMBER: _ClassVar[int]
    lifetime: _duration_pb2.Duration
    def __init__(self, lifetime: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class CreatePreviewTokenResponse(_message.Message):
    __slots__ = ("preview_token", "expire_time")
    PREVIEW_TOKEN_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    preview_token: str
    expire_time: _timestamp_pb2.Timestamp
    def __init__(self, preview_token: _Optional[str] = ..., expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class RevokePreviewTokensRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RevokePreviewTokensResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class WatchReleasesRequest(_message.Message):
    __slots__ = ("resume_time",)
    RESUME_TIME_FIELD_NUMBER: _ClassVar[int]
    resume_time: _timestamp_pb2.Timestamp
    def __init__(self, resume_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class WatchReleasesResponse(_message.Message):
    __slots__ = ("release", "resume_time", "history_changed")
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    RESUME_TIME_FIELD_NUMBER: _ClassVar[int]
    HISTORY_CHANGED_FIELD_NUMBER: _ClassVar[int]
    release: Release
    resume_time: _timestamp_pb2.Timestamp
    history_changed: bool
    def __init__(self, release: _Optional[_Union[Release, _Mapping]] = ..., resume_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., history_changed: _Optional[bool] = ...) -> None: ...

class ExportContentRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ExportContentResponse(_message.Message):
    __slots__ = ("items", "releases", "versions", "earlier_drafts")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    RELEASES_FIELD_NUMBER: _ClassVar[int]
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    EARLIER_DRAFTS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentItem]
    releases: _containers.RepeatedCompositeFieldContainer[Release]
    versions: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    earlier_drafts: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    def __init__(self, items: _Optional[_Iterable[_Union[ContentItem, _Mapping]]] = ..., releases: _Optional[_Iterable[_Union[Release, _Mapping]]] = ..., versions: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ..., earlier_drafts: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ...) -> None: ...

class ImportContentRequest(_message.Message):
    __slots__ = ("items", "releases", "versions", "earlier_drafts")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    RELEASES_FIELD_NUMBER: _ClassVar[int]
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    EARLIER_DRAFTS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentItem]
    releases: _containers.RepeatedCompositeFieldContainer[Release]
    versions: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    earlier_drafts: _containers.RepeatedCompositeFieldContainer[ContentVersion]
    def __init__(self, items: _Optional[_Iterable[_Union[ContentItem, _Mapping]]] = ..., releases: _Optional[_Iterable[_Union[Release, _Mapping]]] = ..., versions: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ..., earlier_drafts: _Optional[_Iterable[_Union[ContentVersion, _Mapping]]] = ...) -> None: ...

class ImportContentResponse(_message.Message):
    __slots__ = ("item_count", "version_count")
    ITEM_COUNT_FIELD_NUMBER: _ClassVar[int]
    VERSION_COUNT_FIELD_NUMBER: _ClassVar[int]
    item_count: int
    version_count: int
    def __init__(self, item_count: _Optional[int] = ..., version_count: _Optional[int] = ...) -> None: ...

class PurgeItemRequest(_message.Message):
    __slots__ = ("item",)
    ITEM_FIELD_NUMBER: _ClassVar[int]
    item: ContentRef
    def __init__(self, item: _Optional[_Union[ContentRef, _Mapping]] = ...) -> None: ...

class PurgeItemResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class PurgeEarlierDraftsRequest(_message.Message):
    __slots__ = ("items", "all")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    ALL_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[ContentRef]
    all: bool
    def __init__(self, items: _Optional[_Iterable[_Union[ContentRef, _Mapping]]] = ..., all: _Optional[bool] = ...) -> None: ...

class PurgeEarlierDraftsResponse(_message.Message):
    __slots__ = ("draft_count",)
    DRAFT_COUNT_FIELD_NUMBER: _ClassVar[int]
    draft_count: int
    def __init__(self, draft_count: _Optional[int] = ...) -> None: ...

class LocaleList(_message.Message):
    __slots__ = ("locales",)
    LOCALES_FIELD_NUMBER: _ClassVar[int]
    locales: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, locales: _Optional[_Iterable[str]] = ...) -> None: ...

class ContentSettings(_message.Message):
    __slots__ = ("fallback_locales", "etag")
    FALLBACK_LOCALES_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    fallback_locales: _containers.RepeatedScalarFieldContainer[str]
    etag: str
    def __init__(self, fallback_locales: _Optional[_Iterable[str]] = ..., etag: _Optional[str] = ...) -> None: ...

class GetContentSettingsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetContentSettingsResponse(_message.Message):
    __slots__ = ("settings",)
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    settings: ContentSettings
    def __init__(self, settings: _Optional[_Union[ContentSettings, _Mapping]] = ...) -> None: ...

class SetContentSettingsRequest(_message.Message):
    __slots__ = ("fallback_locales", "etag")
    FALLBACK_LOCALES_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    fallback_locales: _containers.RepeatedScalarFieldContainer[str]
    etag: str
    def __init__(self, fallback_locales: _Optional[_Iterable[str]] = ..., etag: _Optional[str] = ...) -> None: ...

class SetContentSettingsResponse(_message.Message):
    __slots__ = ("settings",)
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    settings: ContentSettings
    def __init__(self, settings: _Optional[_Union[ContentSettings, _Mapping]] = ...) -> None: ...

class ContentType(_message.Message):
    __slots__ = ("prefix", "fields", "indexes", "strict", "search_language", "synonyms", "etag")
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    STRICT_FIELD_NUMBER: _ClassVar[int]
    SEARCH_LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    SYNONYMS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    prefix: str
    fields: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.FieldDefinition]
    indexes: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.IndexDefinition]
    strict: bool
    search_language: str
    synonyms: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.SynonymSet]
    etag: str
    def __init__(self, prefix: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[_object_store_pb2.FieldDefinition, _Mapping]]] = ..., indexes: _Optional[_Iterable[_Union[_object_store_pb2.IndexDefinition, _Mapping]]] = ..., strict: _Optional[bool] = ..., search_language: _Optional[str] = ..., synonyms: _Optional[_Iterable[_Union[_object_store_pb2.SynonymSet, _Mapping]]] = ..., etag: _Optional[str] = ...) -> None: ...

class DefineContentTypeRequest(_message.Message):
    __slots__ = ("prefix", "fields", "indexes", "strict", "search_language", "synonyms", "etag", "replace")
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    STRICT_FIELD_NUMBER: _ClassVar[int]
    SEARCH_LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    SYNONYMS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    prefix: str
    fields: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.FieldDefinition]
    indexes: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.IndexDefinition]
    strict: bool
    search_language: str
    synonyms: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.SynonymSet]
    etag: str
    replace: bool
    def __init__(self, prefix: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[_object_store_pb2.FieldDefinition, _Mapping]]] = ..., indexes: _Optional[_Iterable[_Union[_object_store_pb2.IndexDefinition, _Mapping]]] = ..., strict: _Optional[bool] = ..., search_language: _Optional[str] = ..., synonyms: _Optional[_Iterable[_Union[_object_store_pb2.SynonymSet, _Mapping]]] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ...) -> None: ...

class DefineContentTypeResponse(_message.Message):
    __slots__ = ("type",)
    TYPE_FIELD_NUMBER: _ClassVar[int]
    type: ContentType
    def __init__(self, type: _Optional[_Union[ContentType, _Mapping]] = ...) -> None: ...

class GetContentTypeRequest(_message.Message):
    __slots__ = ("prefix",)
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    prefix: str
    def __init__(self, prefix: _Optional[str] = ...) -> None: ...

class GetContentTypeResponse(_message.Message):
    __slots__ = ("type",)
    TYPE_FIELD_NUMBER: _ClassVar[int]
    type: ContentType
    def __init__(self, type: _Optional[_Union[ContentType, _Mapping]] = ...) -> None: ...

class ListContentTypesRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListContentTypesResponse(_message.Message):
    __slots__ = ("types", "next_page_token")
    TYPES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    types: _containers.RepeatedCompositeFieldContainer[ContentType]
    next_page_token: str
    def __init__(self, types: _Optional[_Iterable[_Union[ContentType, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteContentTypeRequest(_message.Message):
    __slots__ = ("prefix", "etag")
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    prefix: str
    etag: str
    def __init__(self, prefix: _Optional[str] = ..., etag: _Optional[str] = ...) -> None: ...

class DeleteContentTypeResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Entry(_message.Message):
    __slots__ = ("name", "id", "locale", "fields", "version_id", "create_time", "update_time", "publish_time")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    VERSION_ID_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    PUBLISH_TIME_FIELD_NUMBER: _ClassVar[int]
    name: str
    id: str
    locale: str
    fields: _struct_pb2.Struct
    version_id: str
    create_time: _timestamp_pb2.Timestamp
    update_time: _timestamp_pb2.Timestamp
    publish_time: _timestamp_pb2.Timestamp
    def __init__(self, name: _Optional[str] = ..., id: _Optional[str] = ..., locale: _Optional[str] = ..., fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., version_id: _Optional[str] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., update_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., publish_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SearchContentRequest(_message.Message):
    __slots__ = ("prefix", "view", "locale", "fallback", "filter", "order_by", "distinct", "fields", "page_size", "page_token", "skip", "count", "expand", "query", "query_match", "highlight", "snippet_length", "aggregations")
    PREFIX_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    FALLBACK_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    ORDER_BY_FIELD_NUMBER: _ClassVar[int]
    DISTINCT_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SKIP_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    EXPAND_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    QUERY_MATCH_FIELD_NUMBER: _ClassVar[int]
    HIGHLIGHT_FIELD_NUMBER: _ClassVar[int]
    SNIPPET_LENGTH_FIELD_NUMBER: _ClassVar[int]
    AGGREGATIONS_FIELD_NUMBER: _ClassVar[int]
    prefix: str
    view: ContentView
    locale: str
    fallback: LocaleList
    filter: _object_store_pb2.Filter
    order_by: _containers.RepeatedScalarFieldContainer[str]
    distinct: str
    fields: _containers.RepeatedScalarFieldContainer[str]
    page_size: int
    page_token: str
    skip: int
    count: bool
    expand: _containers.RepeatedScalarFieldContainer[str]
    query: str
    query_match: _object_store_pb2.QueryMatch
    highlight: bool
    snippet_length: int
    aggregations: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.Aggregation]
    def __init__(self, prefix: _Optional[str] = ..., view: _Optional[_Union[ContentView, _Mapping]] = ..., locale: _Optional[str] = ..., fallback: _Optional[_Union[LocaleList, _Mapping]] = ..., filter: _Optional[_Union[_object_store_pb2.Filter, _Mapping]] = ..., order_by: _Optional[_Iterable[str]] = ..., distinct: _Optional[str] = ..., fields: _Optional[_Iterable[str]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., skip: _Optional[int] = ..., count: _Optional[bool] = ..., expand: _Optional[_Iterable[str]] = ..., query: _Optional[str] = ..., query_match: _Optional[_Union[_object_store_pb2.QueryMatch, str]] = ..., highlight: _Optional[bool] = ..., snippet_length: _Optional[int] = ..., aggregations: _Optional[_Iterable[_Union[_object_store_pb2.Aggregation, _Mapping]]] = ...) -> None: ...

class SearchContentResponse(_message.Message):
    __slots__ = ("entries", "next_page_token", "total_size", "included_entries", "included_objects", "expansions", "query_result", "results", "next_change_time")
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SIZE_FIELD_NUMBER: _ClassVar[int]
    INCLUDED_ENTRIES_FIELD_NUMBER: _ClassVar[int]
    INCLUDED_OBJECTS_FIELD_NUMBER: _ClassVar[int]
    EXPANSIONS_FIELD_NUMBER: _ClassVar[int]
    QUERY_RESULT_FIELD_NUMBER: _ClassVar[int]
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_CHANGE_TIME_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[Entry]
    next_page_token: str
    total_size: int
    included_entries: _containers.RepeatedCompositeFieldContainer[Entry]
    included_objects: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.StoredObject]
    expansions: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.Expansion]
    query_result: _object_store_pb2.QueryResult
    results: _containers.RepeatedCompositeFieldContainer[_object_store_pb2.AggregationResult]
    next_change_time: _timestamp_pb2.Timestamp
    def __init__(self, entries: _Optional[_Iterable[_Union[Entry, _Mapping]]] = ..., next_page_token: _Optional[str] = ..., total_size: _Optional[int] = ..., included_entries: _Optional[_Iterable[_Union[Entry, _Mapping]]] = ..., included_objects: _Optional[_Iterable[_Union[_object_store_pb2.StoredObject, _Mapping]]] = ..., expansions: _Optional[_Iterable[_Union[_object_store_pb2.Expansion, _Mapping]]] = ..., query_result: _Optional[_Union[_object_store_pb2.QueryResult, _Mapping]] = ..., results: _Optional[_Iterable[_Union[_object_store_pb2.AggregationResult, _Mapping]]] = ..., next_change_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...
