import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SpoolSkipReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SPOOL_SKIP_REASON_UNSPECIFIED: _ClassVar[SpoolSkipReason]
    SPOOL_SKIP_REASON_DUPLICATE: _ClassVar[SpoolSkipReason]
    SPOOL_SKIP_REASON_TOO_SMALL: _ClassVar[SpoolSkipReason]
    SPOOL_SKIP_REASON_OVER_LIMIT: _ClassVar[SpoolSkipReason]
    SPOOL_SKIP_REASON_NOT_FETCHED: _ClassVar[SpoolSkipReason]
    SPOOL_SKIP_REASON_UNREADABLE: _ClassVar[SpoolSkipReason]
SPOOL_SKIP_REASON_UNSPECIFIED: SpoolSkipReason
SPOOL_SKIP_REASON_DUPLICATE: SpoolSkipReason
SPOOL_SKIP_REASON_TOO_SMALL: SpoolSkipReason
SPOOL_SKIP_REASON_OVER_LIMIT: SpoolSkipReason
SPOOL_SKIP_REASON_NOT_FETCHED: SpoolSkipReason
SPOOL_SKIP_REASON_UNREADABLE: SpoolSkipReason

class Spool(_message.Message):
    __slots__ = ("name", "source", "max_run_images", "max_results", "consume", "max_attempts", "min_width", "min_height", "max_used_bytes", "max_file_bytes")
    NAME_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    MAX_RUN_IMAGES_FIELD_NUMBER: _ClassVar[int]
    MAX_RESULTS_FIELD_NUMBER: _ClassVar[int]
    CONSUME_FIELD_NUMBER: _ClassVar[int]
    MAX_ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    MIN_WIDTH_FIELD_NUMBER: _ClassVar[int]
    MIN_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    MAX_USED_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_FILE_BYTES_FIELD_NUMBER: _ClassVar[int]
    name: str
    source: SpoolSource
    max_run_images: int
    max_results: int
    consume: bool
    max_attempts: int
    min_width: int
    min_height: int
    max_used_bytes: int
    max_file_bytes: int
    def __init__(self, name: _Optional[str] = ..., source: _Optional[_Union[SpoolSource, _Mapping]] = ..., max_run_images: _Optional[int] = ..., max_results: _Optional[int] = ..., consume: _Optional[bool] = ..., max_attempts: _Optional[int] = ..., min_width: _Optional[int] = ..., min_height: _Optional[int] = ..., max_used_bytes: _Optional[int] = ..., max_file_bytes: _Optional[int] = ...) -> None: ...

class SpoolSource(_message.Message):
    __slots__ = ("url_template", "json_path", "pattern", "fetch", "headers")
    class HeadersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    URL_TEMPLATE_FIELD_NUMBER: _ClassVar[int]
    JSON_PATH_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    FETCH_FIELD_NUMBER: _ClassVar[int]
    HEADERS_FIELD_NUMBER: _ClassVar[int]
    url_template: str
    json_path: str
    pattern: str
    fetch: _image_files_pb2.FetchOptions
    headers: _containers.ScalarMap[str, str]
    def __init__(self, url_template: _Optional[str] = ..., json_path: _Optional[str] = ..., pattern: _Optional[str] = ..., fetch: _Optional[_Union[_image_files_pb2.FetchOptions, _Mapping]] = ..., headers: _Optional[_Mapping[str, str]] = ...) -> None: ...

class SpoolDictionary(_message.Message):
    __slots__ = ("words", "text", "data")
    WORDS_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    words: _containers.RepeatedScalarFieldContainer[str]
    text: str
    data: bytes
    def __init__(self, words: _Optional[_Iterable[str]] = ..., text: _Optional[str] = ..., data: _Optional[bytes] = ...) -> None: ...

class SpoolCounters(_message.Message):
    __slots__ = ("run_count", "added_count", "first_run_time", "last_run_time")
    RUN_COUNT_FIELD_NUMBER: _ClassVar[int]
    ADDED_COUNT_FIELD_NUMBER: _ClassVar[int]
    FIRST_RUN_TIME_FIELD_NUMBER: _ClassVar[int]
    LAST_RUN_TIME_FIELD_NUMBER: _ClassVar[int]
    run_count: int
    added_count: int
    first_run_time: _timestamp_pb2.Timestamp
    last_run_time: _timestamp_pb2.Timestamp
    def __init__(self, run_count: _Optional[int] = ..., added_count: _Optional[int] = ..., first_run_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., last_run_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SpoolStatus(_message.Message):
    __slots__ = ("counters", "uptime", "lag", "image_count", "used_bytes", "word_count", "unused_word_count")
    COUNTERS_FIELD_NUMBER: _ClassVar[int]
    UPTIME_FIELD_NUMBER: _ClassVar[int]
    LAG_FIELD_NUMBER: _ClassVar[int]
    IMAGE_COUNT_FIELD_NUMBER: _ClassVar[int]
    USED_BYTES_FIELD_NUMBER: _ClassVar[int]
    WORD_COUNT_FIELD_NUMBER: _ClassVar[int]
    UNUSED_WORD_COUNT_FIELD_NUMBER: _ClassVar[int]
    counters: SpoolCounters
    uptime: _duration_pb2.Duration
    lag: _duration_pb2.Duration
    image_count: int
    used_bytes: int
    word_count: int
    unused_word_count: int
    def __init__(self, counters: _Optional[_Union[SpoolCounters, _Mapping]] = ..., uptime: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., lag: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., image_count: _Optional[int] = ..., used_bytes: _Optional[int] = ..., word_count: _Optional[int] = ..., unused_word_count: _Optional[int] = ...) -> None: ...

class SpoolImage(_message.Message):
    __slots__ = ("image_id", "info", "size_bytes", "word", "url", "create_time")
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    WORD_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    info: _image_files_pb2.ImageInfo
    size_bytes: int
    word: str
    url: str
    create_time: _timestamp_pb2.Timestamp
    def __init__(self, image_id: _Optional[str] = ..., info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ..., size_bytes: _Optional[int] = ..., word: _Optional[str] = ..., url: _Optional[str] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class PutSpoolRequest(_message.Message):
    __slots__ = ("spool", "dictionary", "counters", "etag", "replace")
    SPOOL_FIELD_NUMBER: _ClassVar[int]
    DICTIONARY_FIELD_NUMBER: _ClassVar[int]
    COUNTERS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    spool: Spool
    dictionary: SpoolDictionary
    counters: SpoolCounters
    etag: str
    replace: bool
    def __init__(self, spool: _Optional[_Union[Spool, _Mapping]] = ..., dictionary: _Optional[_Union[SpoolDictionary, _Mapping]] = ..., counters: _Optional[_Union[SpoolCounters, _Mapping]] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ...) -> None: ...

class PutSpoolResponse(_message.Message):
    __slots__ = ("spool", "status", "etag")
    SPOOL_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    spool: Spool
    status: SpoolStatus
    etag: str
    def __init__(self, spool: _Optional[_Union[Spool, _Mapping]] = ..., status: _Optional[_Union[SpoolStatus, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class GetSpoolRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetSpoolResponse(_message.Message):
    __slots__ = ("spool", "status", "etag")
    SPOOL_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    spool: Spool
    status: SpoolStatus
    etag: str
    def __init__(self, spool: _Optional[_Union[Spool, _Mapping]] = ..., status: _Optional[_Union[SpoolStatus, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class ListSpoolsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSpoolsResponse(_message.Message):
    __slots__ = ("spools", "next_page_token")
    SPOOLS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    spools: _containers.RepeatedCompositeFieldContainer[Spool]
    next_page_token: str
    def __init__(self, spools: _Optional[_Iterable[_Union[Spool, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListSpoolWordsRequest(_message.Message):
    __slots__ = ("name", "page_size", "page_token")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    page_size: int
    page_token: str
    def __init__(self, name: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSpoolWordsResponse(_message.Message):
    __slots__ = ("words", "next_page_token")
    WORDS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    words: _containers.RepeatedScalarFieldContainer[str]
    next_page_token: str
    def __init__(self, words: _Optional[_Iterable[str]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteSpoolRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DeleteSpoolResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class RunSpoolRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class RunSpoolResponse(_message.Message):
    __slots__ = ("added", "searches", "skipped", "evicted_count", "status")
    ADDED_FIELD_NUMBER: _ClassVar[int]
    SEARCHES_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FIELD_NUMBER: _ClassVar[int]
    EVICTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    added: _containers.RepeatedCompositeFieldContainer[SpoolImage]
    searches: _containers.RepeatedCompositeFieldContainer[SpoolSearch]
    skipped: _containers.RepeatedCompositeFieldContainer[SpoolSkip]
    evicted_count: int
    status: SpoolStatus
    def __init__(self, added: _Optional[_Iterable[_Union[SpoolImage, _Mapping]]] = ..., searches: _Optional[_Iterable[_Union[SpoolSearch, _Mapping]]] = ..., skipped: _Optional[_Iterable[_Union[SpoolSkip, _Mapping]]] = ..., evicted_count: _Optional[int] = ..., status: _Optional[_Union[SpoolStatus, _Mapping]] = ...) -> None: ...

class SpoolSearch(_message.Message):
    __slots__ = ("word", "result_count", "error_message")
    WORD_FIELD_NUMBER: _ClassVar[int]
    RESULT_COUNT_FIELD_NUMBER: _ClassVar[int]
    ERROR_MESSAGE_FIELD_NUMBER: _ClassVar[int]
    word: str
    result_count: int
    error_message: str
    def __init__(self, word: _Optional[str] = ..., result_count: _Optional[int] = ..., error_message: _Optional[str] = ...) -> None: ...

class SpoolSkip(_message.Message):
    __slots__ = ("url", "reason", "message")
    URL_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    url: str
    reason: SpoolSkipReason
    message: str
    def __init__(self, url: _Optional[str] = ..., reason: _Optional[_Union[SpoolSkipReason, str]] = ..., message: _Optional[str] = ...) -> None: ...

class ListSpoolImagesRequest(_message.Message):
    __slots__ = ("name", "page_size", "page_token")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    name: str
    page_size: int
    page_token: str
    def __init__(self, name: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSpoolImagesResponse(_message.Message):
    __slots__ = ("images", "next_page_token")
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    images: _containers.RepeatedCompositeFieldContainer[SpoolImage]
    next_page_token: str
    def __init__(self, images: _Optional[_Iterable[_Union[SpoolImage, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class TakeFromSpoolRequest(_message.Message):
    __slots__ = ("name", "request_id")
    NAME_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    name: str
    request_id: str
    def __init__(self, name: _Optional[str] = ..., request_id: _Optional[str] = ...) -> None: ...

class TakeFromSpoolResponse(_message.Message):
    __slots__ = ("image",)
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    image: SpoolImage
    def __init__(self, image: _Optional[_Union[SpoolImage, _Mapping]] = ...) -> None: ...
