import datetime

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

class PageImageKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PAGE_IMAGE_KIND_UNSPECIFIED: _ClassVar[PageImageKind]
    PAGE_IMAGE_KIND_IMG: _ClassVar[PageImageKind]
    PAGE_IMAGE_KIND_META: _ClassVar[PageImageKind]
PAGE_IMAGE_KIND_UNSPECIFIED: PageImageKind
PAGE_IMAGE_KIND_IMG: PageImageKind
PAGE_IMAGE_KIND_META: PageImageKind

class GrabRequest(_message.Message):
    __slots__ = ("page_url", "pattern", "index", "expand_time", "url", "fetch", "max_attempts", "reference_time", "kinds")
    PAGE_URL_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    EXPAND_TIME_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    FETCH_FIELD_NUMBER: _ClassVar[int]
    MAX_ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_TIME_FIELD_NUMBER: _ClassVar[int]
    KINDS_FIELD_NUMBER: _ClassVar[int]
    page_url: str
    pattern: str
    index: int
    expand_time: bool
    url: str
    fetch: _image_files_pb2.FetchOptions
    max_attempts: int
    reference_time: _timestamp_pb2.Timestamp
    kinds: _containers.RepeatedScalarFieldContainer[PageImageKind]
    def __init__(self, page_url: _Optional[str] = ..., pattern: _Optional[str] = ..., index: _Optional[int] = ..., expand_time: _Optional[bool] = ..., url: _Optional[str] = ..., fetch: _Optional[_Union[_image_files_pb2.FetchOptions, _Mapping]] = ..., max_attempts: _Optional[int] = ..., reference_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., kinds: _Optional[_Iterable[_Union[PageImageKind, str]]] = ...) -> None: ...

class GrabResponse(_message.Message):
    __slots__ = ("url", "data", "info", "md5", "modify_time", "origin_mime_type")
    URL_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    MD5_FIELD_NUMBER: _ClassVar[int]
    MODIFY_TIME_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    url: str
    data: bytes
    info: _image_files_pb2.ImageInfo
    md5: str
    modify_time: _timestamp_pb2.Timestamp
    origin_mime_type: str
    def __init__(self, url: _Optional[str] = ..., data: _Optional[bytes] = ..., info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ..., md5: _Optional[str] = ..., modify_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., origin_mime_type: _Optional[str] = ...) -> None: ...

class ResolveGrabRequest(_message.Message):
    __slots__ = ("page_url", "pattern", "index", "expand_time", "url", "fetch", "max_attempts", "reference_time", "kinds", "head")
    PAGE_URL_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    EXPAND_TIME_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    FETCH_FIELD_NUMBER: _ClassVar[int]
    MAX_ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_TIME_FIELD_NUMBER: _ClassVar[int]
    KINDS_FIELD_NUMBER: _ClassVar[int]
    HEAD_FIELD_NUMBER: _ClassVar[int]
    page_url: str
    pattern: str
    index: int
    expand_time: bool
    url: str
    fetch: _image_files_pb2.FetchOptions
    max_attempts: int
    reference_time: _timestamp_pb2.Timestamp
    kinds: _containers.RepeatedScalarFieldContainer[PageImageKind]
    head: bool
    def __init__(self, page_url: _Optional[str] = ..., pattern: _Optional[str] = ..., index: _Optional[int] = ..., expand_time: _Optional[bool] = ..., url: _Optional[str] = ..., fetch: _Optional[_Union[_image_files_pb2.FetchOptions, _Mapping]] = ..., max_attempts: _Optional[int] = ..., reference_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., kinds: _Optional[_Iterable[_Union[PageImageKind, str]]] = ..., head: _Optional[bool] = ...) -> None: ...

class ResolveGrabResponse(_message.Message):
    __slots__ = ("url", "modify_time", "origin_mime_type")
    URL_FIELD_NUMBER: _ClassVar[int]
    MODIFY_TIME_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    url: str
    modify_time: _timestamp_pb2.Timestamp
    origin_mime_type: str
    def __init__(self, url: _Optional[str] = ..., modify_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., origin_mime_type: _Optional[str] = ...) -> None: ...

class ListPageImagesRequest(_message.Message):
    __slots__ = ("page_url", "pattern", "expand_time", "fetch", "max_attempts", "reference_time", "kinds", "page_size", "page_token")
    PAGE_URL_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    EXPAND_TIME_FIELD_NUMBER: _ClassVar[int]
    FETCH_FIELD_NUMBER: _ClassVar[int]
    MAX_ATTEMPTS_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_TIME_FIELD_NUMBER: _ClassVar[int]
    KINDS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_url: str
    pattern: str
    expand_time: bool
    fetch: _image_files_pb2.FetchOptions
    max_attempts: int
    reference_time: _timestamp_pb2.Timestamp
    kinds: _containers.RepeatedScalarFieldContainer[PageImageKind]
    page_size: int
    page_token: str
    def __init__(self, page_url: _Optional[str] = ..., pattern: _Optional[str] = ..., expand_time: _Optional[bool] = ..., fetch: _Optional[_Union[_image_files_pb2.FetchOptions, _Mapping]] = ..., max_attempts: _Optional[int] = ..., reference_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., kinds: _Optional[_Iterable[_Union[PageImageKind, str]]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListPageImagesResponse(_message.Message):
    __slots__ = ("images", "page_url", "next_page_token")
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    PAGE_URL_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    images: _containers.RepeatedCompositeFieldContainer[PageImage]
    page_url: str
    next_page_token: str
    def __init__(self, images: _Optional[_Iterable[_Union[PageImage, _Mapping]]] = ..., page_url: _Optional[str] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class PageImage(_message.Message):
    __slots__ = ("url", "kind", "alt", "other_urls", "index")
    URL_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    ALT_FIELD_NUMBER: _ClassVar[int]
    OTHER_URLS_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    url: str
    kind: PageImageKind
    alt: str
    other_urls: _containers.RepeatedScalarFieldContainer[str]
    index: int
    def __init__(self, url: _Optional[str] = ..., kind: _Optional[_Union[PageImageKind, str]] = ..., alt: _Optional[str] = ..., other_urls: _Optional[_Iterable[str]] = ..., index: _Optional[int] = ...) -> None: ...
