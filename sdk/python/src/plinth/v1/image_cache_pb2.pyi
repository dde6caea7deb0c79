import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import errors_pb2 as _errors_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_grabs_pb2 as _image_grabs_pb2
from plinth.v1 import image_mirrors_pb2 as _image_mirrors_pb2
from plinth.v1 import image_reading_pb2 as _image_reading_pb2
from plinth.v1 import image_spools_pb2 as _image_spools_pb2
from plinth.v1 import image_steps_pb2 as _image_steps_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class StoreImageRequest(_message.Message):
    __slots__ = ("source",)
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ...) -> None: ...

class StoreImageResponse(_message.Message):
    __slots__ = ("image_id", "info")
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    info: _image_files_pb2.ImageInfo
    def __init__(self, image_id: _Optional[str] = ..., info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ...) -> None: ...

class UploadImageRequest(_message.Message):
    __slots__ = ("source", "chunk")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    chunk: bytes
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., chunk: _Optional[bytes] = ...) -> None: ...

class UploadImageResponse(_message.Message):
    __slots__ = ("image_id", "info")
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    info: _image_files_pb2.ImageInfo
    def __init__(self, image_id: _Optional[str] = ..., info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ...) -> None: ...

class StoredImage(_message.Message):
    __slots__ = ("image_id", "info", "size_bytes", "sha256", "placeholder", "create_time")
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    PLACEHOLDER_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    info: _image_files_pb2.ImageInfo
    size_bytes: int
    sha256: str
    placeholder: _image_reading_pb2.Placeholder
    create_time: _timestamp_pb2.Timestamp
    def __init__(self, image_id: _Optional[str] = ..., info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ..., size_bytes: _Optional[int] = ..., sha256: _Optional[str] = ..., placeholder: _Optional[_Union[_image_reading_pb2.Placeholder, _Mapping]] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class DownloadImageRequest(_message.Message):
    __slots__ = ("image_id",)
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    def __init__(self, image_id: _Optional[str] = ...) -> None: ...

class DownloadImageResponse(_message.Message):
    __slots__ = ("image", "chunk")
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    image: StoredImage
    chunk: bytes
    def __init__(self, image: _Optional[_Union[StoredImage, _Mapping]] = ..., chunk: _Optional[bytes] = ...) -> None: ...

class GetImageRequest(_message.Message):
    __slots__ = ("image_id",)
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    def __init__(self, image_id: _Optional[str] = ...) -> None: ...

class GetImageResponse(_message.Message):
    __slots__ = ("image",)
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    image: StoredImage
    def __init__(self, image: _Optional[_Union[StoredImage, _Mapping]] = ...) -> None: ...

class ListImagesRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListImagesResponse(_message.Message):
    __slots__ = ("images", "next_page_token")
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    images: _containers.RepeatedCompositeFieldContainer[StoredImage]
    next_page_token: str
    def __init__(self, images: _Optional[_Iterable[_Union[StoredImage, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteImageRequest(_message.Message):
    __slots__ = ("image_id", "force")
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    FORCE_FIELD_NUMBER: _ClassVar[int]
    image_id: str
    force: bool
    def __init__(self, image_id: _Optional[str] = ..., force: _Optional[bool] = ...) -> None: ...

class DeleteImageResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DeliverRequest(_message.Message):
    __slots__ = ("source", "steps", "output", "expire_time", "max_age", "public_cache")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    MAX_AGE_FIELD_NUMBER: _ClassVar[int]
    PUBLIC_CACHE_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    output: _image_files_pb2.ImageOutput
    expire_time: _timestamp_pb2.Timestamp
    max_age: _duration_pb2.Duration
    public_cache: bool
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ..., expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., max_age: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., public_cache: _Optional[bool] = ...) -> None: ...

class DeliverResponse(_message.Message):
    __slots__ = ("url", "width", "height")
    URL_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    url: str
    width: int
    height: int
    def __init__(self, url: _Optional[str] = ..., width: _Optional[int] = ..., height: _Optional[int] = ...) -> None: ...

class DeliverSetRequest(_message.Message):
    __slots__ = ("source", "steps", "output", "expire_time", "max_age", "widths", "sizes", "alt", "eager", "public_cache")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    MAX_AGE_FIELD_NUMBER: _ClassVar[int]
    WIDTHS_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    ALT_FIELD_NUMBER: _ClassVar[int]
    EAGER_FIELD_NUMBER: _ClassVar[int]
    PUBLIC_CACHE_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    output: _image_files_pb2.ImageOutput
    expire_time: _timestamp_pb2.Timestamp
    max_age: _duration_pb2.Duration
    widths: _containers.RepeatedScalarFieldContainer[int]
    sizes: str
    alt: str
    eager: bool
    public_cache: bool
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ..., expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., max_age: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., widths: _Optional[_Iterable[int]] = ..., sizes: _Optional[str] = ..., alt: _Optional[str] = ..., eager: _Optional[bool] = ..., public_cache: _Optional[bool] = ...) -> None: ...

class DeliverSetResponse(_message.Message):
    __slots__ = ("images", "srcset", "sizes", "placeholder", "html_attributes", "error")
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    SRCSET_FIELD_NUMBER: _ClassVar[int]
    SIZES_FIELD_NUMBER: _ClassVar[int]
    PLACEHOLDER_FIELD_NUMBER: _ClassVar[int]
    HTML_ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    images: _containers.RepeatedCompositeFieldContainer[DeliveredImage]
    srcset: str
    sizes: str
    placeholder: _image_reading_pb2.Placeholder
    html_attributes: str
    error: DeliverSetError
    def __init__(self, images: _Optional[_Iterable[_Union[DeliveredImage, _Mapping]]] = ..., srcset: _Optional[str] = ..., sizes: _Optional[str] = ..., placeholder: _Optional[_Union[_image_reading_pb2.Placeholder, _Mapping]] = ..., html_attributes: _Optional[str] = ..., error: _Optional[_Union[DeliverSetError, _Mapping]] = ...) -> None: ...

class DeliverSetError(_message.Message):
    __slots__ = ("code", "reason", "message", "metadata")
    class MetadataEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    CODE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    METADATA_FIELD_NUMBER: _ClassVar[int]
    code: int
    reason: _errors_pb2.ErrorReason
    message: str
    metadata: _containers.ScalarMap[str, str]
    def __init__(self, code: _Optional[int] = ..., reason: _Optional[_Union[_errors_pb2.ErrorReason, str]] = ..., message: _Optional[str] = ..., metadata: _Optional[_Mapping[str, str]] = ...) -> None: ...

class BatchDeliverSetRequest(_message.Message):
    __slots__ = ("requests", "allow_failures")
    REQUESTS_FIELD_NUMBER: _ClassVar[int]
    ALLOW_FAILURES_FIELD_NUMBER: _ClassVar[int]
    requests: _containers.RepeatedCompositeFieldContainer[DeliverSetRequest]
    allow_failures: bool
    def __init__(self, requests: _Optional[_Iterable[_Union[DeliverSetRequest, _Mapping]]] = ..., allow_failures: _Optional[bool] = ...) -> None: ...

class BatchDeliverSetResponse(_message.Message):
    __slots__ = ("responses",)
    RESPONSES_FIELD_NUMBER: _ClassVar[int]
    responses: _containers.RepeatedCompositeFieldContainer[DeliverSetResponse]
    def __init__(self, responses: _Optional[_Iterable[_Union[DeliverSetResponse, _Mapping]]] = ...) -> None: ...

class DeliveredImage(_message.Message):
    __slots__ = ("url", "width", "height")
    URL_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    url: str
    width: int
    height: int
    def __init__(self, url: _Optional[str] = ..., width: _Optional[int] = ..., height: _Optional[int] = ...) -> None: ...

class GetCacheStatusRequest(_message.Message):
    __slots__ = ("url",)
    URL_FIELD_NUMBER: _ClassVar[int]
    url: str
    def __init__(self, url: _Optional[str] = ...) -> None: ...

class GetCacheStatusResponse(_message.Message):
    __slots__ = ("results",)
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    results: _containers.RepeatedCompositeFieldContainer[CachedResult]
    def __init__(self, results: _Optional[_Iterable[_Union[CachedResult, _Mapping]]] = ...) -> None: ...

class CachedResult(_message.Message):
    __slots__ = ("mime_type", "size_bytes", "create_time", "provisional")
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    PROVISIONAL_FIELD_NUMBER: _ClassVar[int]
    mime_type: str
    size_bytes: int
    create_time: _timestamp_pb2.Timestamp
    provisional: bool
    def __init__(self, mime_type: _Optional[str] = ..., size_bytes: _Optional[int] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., provisional: _Optional[bool] = ...) -> None: ...

class PurgeCacheRequest(_message.Message):
    __slots__ = ("url", "image_id", "source_url")
    URL_FIELD_NUMBER: _ClassVar[int]
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    SOURCE_URL_FIELD_NUMBER: _ClassVar[int]
    url: str
    image_id: str
    source_url: str
    def __init__(self, url: _Optional[str] = ..., image_id: _Optional[str] = ..., source_url: _Optional[str] = ...) -> None: ...

class PurgeCacheResponse(_message.Message):
    __slots__ = ("purged_count",)
    PURGED_COUNT_FIELD_NUMBER: _ClassVar[int]
    purged_count: int
    def __init__(self, purged_count: _Optional[int] = ...) -> None: ...
