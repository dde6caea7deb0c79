import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import errors_pb2 as _errors_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_steps_pb2 as _image_steps_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Mirror(_message.Message):
    __slots__ = ("name", "collection", "source_field", "image", "thumbnails", "base_url", "min_width", "min_height", "min_period", "clear_on_error", "clear_on_missing", "fetch", "credential_origins", "max_origin_connections", "origin_delay", "run_every", "follow_changes", "keep_unused_for")
    NAME_FIELD_NUMBER: _ClassVar[int]
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_FIELD_NUMBER: _ClassVar[int]
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    THUMBNAILS_FIELD_NUMBER: _ClassVar[int]
    BASE_URL_FIELD_NUMBER: _ClassVar[int]
    MIN_WIDTH_FIELD_NUMBER: _ClassVar[int]
    MIN_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    MIN_PERIOD_FIELD_NUMBER: _ClassVar[int]
    CLEAR_ON_ERROR_FIELD_NUMBER: _ClassVar[int]
    CLEAR_ON_MISSING_FIELD_NUMBER: _ClassVar[int]
    FETCH_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_ORIGINS_FIELD_NUMBER: _ClassVar[int]
    MAX_ORIGIN_CONNECTIONS_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_DELAY_FIELD_NUMBER: _ClassVar[int]
    RUN_EVERY_FIELD_NUMBER: _ClassVar[int]
    FOLLOW_CHANGES_FIELD_NUMBER: _ClassVar[int]
    KEEP_UNUSED_FOR_FIELD_NUMBER: _ClassVar[int]
    name: str
    collection: str
    source_field: str
    image: MirrorTarget
    thumbnails: _containers.RepeatedCompositeFieldContainer[MirrorTarget]
    base_url: str
    min_width: int
    min_height: int
    min_period: _duration_pb2.Duration
    clear_on_error: bool
    clear_on_missing: bool
    fetch: _image_files_pb2.FetchOptions
    credential_origins: _containers.RepeatedScalarFieldContainer[str]
    max_origin_connections: int
    origin_delay: _duration_pb2.Duration
    run_every: _duration_pb2.Duration
    follow_changes: bool
    keep_unused_for: _duration_pb2.Duration
    def __init__(self, name: _Optional[str] = ..., collection: _Optional[str] = ..., source_field: _Optional[str] = ..., image: _Optional[_Union[MirrorTarget, _Mapping]] = ..., thumbnails: _Optional[_Iterable[_Union[MirrorTarget, _Mapping]]] = ..., base_url: _Optional[str] = ..., min_width: _Optional[int] = ..., min_height: _Optional[int] = ..., min_period: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., clear_on_error: _Optional[bool] = ..., clear_on_missing: _Optional[bool] = ..., fetch: _Optional[_Union[_image_files_pb2.FetchOptions, _Mapping]] = ..., credential_origins: _Optional[_Iterable[str]] = ..., max_origin_connections: _Optional[int] = ..., origin_delay: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., run_every: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., follow_changes: _Optional[bool] = ..., keep_unused_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class MirrorTarget(_message.Message):
    __slots__ = ("url_field", "steps", "output", "source_field")
    URL_FIELD_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_FIELD_NUMBER: _ClassVar[int]
    url_field: str
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    output: _image_files_pb2.ImageOutput
    source_field: str
    def __init__(self, url_field: _Optional[str] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ..., source_field: _Optional[str] = ...) -> None: ...

class MirrorStatus(_message.Message):
    __slots__ = ("run", "next_run_time", "image_id_prefix", "deleting")
    RUN_FIELD_NUMBER: _ClassVar[int]
    NEXT_RUN_TIME_FIELD_NUMBER: _ClassVar[int]
    IMAGE_ID_PREFIX_FIELD_NUMBER: _ClassVar[int]
    DELETING_FIELD_NUMBER: _ClassVar[int]
    run: MirrorRun
    next_run_time: _timestamp_pb2.Timestamp
    image_id_prefix: str
    deleting: bool
    def __init__(self, run: _Optional[_Union[MirrorRun, _Mapping]] = ..., next_run_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., image_id_prefix: _Optional[str] = ..., deleting: _Optional[bool] = ...) -> None: ...

class MirrorRun(_message.Message):
    __slots__ = ("start_time", "end_time", "total_count", "updated_count", "unchanged_count", "failed_count", "download_count")
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    TOTAL_COUNT_FIELD_NUMBER: _ClassVar[int]
    UPDATED_COUNT_FIELD_NUMBER: _ClassVar[int]
    UNCHANGED_COUNT_FIELD_NUMBER: _ClassVar[int]
    FAILED_COUNT_FIELD_NUMBER: _ClassVar[int]
    DOWNLOAD_COUNT_FIELD_NUMBER: _ClassVar[int]
    start_time: _timestamp_pb2.Timestamp
    end_time: _timestamp_pb2.Timestamp
    total_count: int
    updated_count: int
    unchanged_count: int
    failed_count: int
    download_count: int
    def __init__(self, start_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., total_count: _Optional[int] = ..., updated_count: _Optional[int] = ..., unchanged_count: _Optional[int] = ..., failed_count: _Optional[int] = ..., download_count: _Optional[int] = ...) -> None: ...

class PutMirrorRequest(_message.Message):
    __slots__ = ("mirror", "etag", "replace")
    MIRROR_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    mirror: Mirror
    etag: str
    replace: bool
    def __init__(self, mirror: _Optional[_Union[Mirror, _Mapping]] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ...) -> None: ...

class PutMirrorResponse(_message.Message):
    __slots__ = ("mirror", "status", "etag")
    MIRROR_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    mirror: Mirror
    status: MirrorStatus
    etag: str
    def __init__(self, mirror: _Optional[_Union[Mirror, _Mapping]] = ..., status: _Optional[_Union[MirrorStatus, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class GetMirrorRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetMirrorResponse(_message.Message):
    __slots__ = ("mirror", "status", "etag")
    MIRROR_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    mirror: Mirror
    status: MirrorStatus
    etag: str
    def __init__(self, mirror: _Optional[_Union[Mirror, _Mapping]] = ..., status: _Optional[_Union[MirrorStatus, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class ListMirrorsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMirrorsResponse(_message.Message):
    __slots__ = ("mirrors", "next_page_token")
    MIRRORS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    mirrors: _containers.RepeatedCompositeFieldContainer[Mirror]
    next_page_token: str
    def __init__(self, mirrors: _Optional[_Iterable[_Union[Mirror, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteMirrorRequest(_message.Message):
    __slots__ = ("name", "delete_images")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DELETE_IMAGES_FIELD_NUMBER: _ClassVar[int]
    name: str
    delete_images: bool
    def __init__(self, name: _Optional[str] = ..., delete_images: _Optional[bool] = ...) -> None: ...

class DeleteMirrorResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RunMirrorRequest(_message.Message):
    __slots__ = ("name", "path", "force_download", "force_scale")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    FORCE_DOWNLOAD_FIELD_NUMBER: _ClassVar[int]
    FORCE_SCALE_FIELD_NUMBER: _ClassVar[int]
    name: str
    path: str
    force_download: bool
    force_scale: bool
    def __init__(self, name: _Optional[str] = ..., path: _Optional[str] = ..., force_download: _Optional[bool] = ..., force_scale: _Optional[bool] = ...) -> None: ...

class RunMirrorResponse(_message.Message):
    __slots__ = ("run",)
    RUN_FIELD_NUMBER: _ClassVar[int]
    run: MirrorRun
    def __init__(self, run: _Optional[_Union[MirrorRun, _Mapping]] = ...) -> None: ...

class ListMirrorItemsRequest(_message.Message):
    __slots__ = ("name", "failed_only", "page_size", "page_token")
    NAME_FIELD_NUMBER: _ClassVar[int]
    FAILED_ONLY_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    failed_only: bool
    page_size: int
    page_token: str
    def __init__(self, name: _Optional[str] = ..., failed_only: _Optional[bool] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListMirrorItemsResponse(_message.Message):
    __slots__ = ("items", "next_page_token")
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[MirrorItem]
    next_page_token: str
    def __init__(self, items: _Optional[_Iterable[_Union[MirrorItem, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class MirrorItem(_message.Message):
    __slots__ = ("path", "fields", "edited_fields", "error", "check_time", "due_time")
    PATH_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    EDITED_FIELDS_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    CHECK_TIME_FIELD_NUMBER: _ClassVar[int]
    DUE_TIME_FIELD_NUMBER: _ClassVar[int]
    path: str
    fields: _containers.RepeatedCompositeFieldContainer[MirroredField]
    edited_fields: _containers.RepeatedScalarFieldContainer[str]
    error: MirrorError
    check_time: _timestamp_pb2.Timestamp
    due_time: _timestamp_pb2.Timestamp
    def __init__(self, path: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[MirroredField, _Mapping]]] = ..., edited_fields: _Optional[_Iterable[str]] = ..., error: _Optional[_Union[MirrorError, _Mapping]] = ..., check_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., due_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class MirroredField(_message.Message):
    __slots__ = ("field", "url", "image_id")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    field: str
    url: str
    image_id: str
    def __init__(self, field: _Optional[str] = ..., url: _Optional[str] = ..., image_id: _Optional[str] = ...) -> None: ...

class MirrorError(_message.Message):
    __slots__ = ("reason", "message", "temporary", "http_status")
    REASON_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    TEMPORARY_FIELD_NUMBER: _ClassVar[int]
    HTTP_STATUS_FIELD_NUMBER: _ClassVar[int]
    reason: _errors_pb2.ErrorReason
    message: str
    temporary: bool
    http_status: int
    def __init__(self, reason: _Optional[_Union[_errors_pb2.ErrorReason, str]] = ..., message: _Optional[str] = ..., temporary: _Optional[bool] = ..., http_status: _Optional[int] = ...) -> None: ...
