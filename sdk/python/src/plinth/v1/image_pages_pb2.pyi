import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_steps_pb2 as _image_steps_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Frame(_message.Message):
    __slots__ = ("source", "steps", "tags", "delay")
    class TagsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    DELAY_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    tags: _containers.ScalarMap[str, str]
    delay: _duration_pb2.Duration
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., tags: _Optional[_Mapping[str, str]] = ..., delay: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class AssembleRequest(_message.Message):
    __slots__ = ("frames", "output", "play_count")
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    PLAY_COUNT_FIELD_NUMBER: _ClassVar[int]
    frames: _containers.RepeatedCompositeFieldContainer[Frame]
    output: _image_files_pb2.ImageOutput
    play_count: int
    def __init__(self, frames: _Optional[_Iterable[_Union[Frame, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ..., play_count: _Optional[int] = ...) -> None: ...

class AssembleResponse(_message.Message):
    __slots__ = ("image",)
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    image: _image_files_pb2.EncodedImage
    def __init__(self, image: _Optional[_Union[_image_files_pb2.EncodedImage, _Mapping]] = ...) -> None: ...

class SplitRequest(_message.Message):
    __slots__ = ("source", "steps", "output")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    output: _image_files_pb2.ImageOutput
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ...) -> None: ...

class SplitResponse(_message.Message):
    __slots__ = ("images", "delays", "play_count")
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    DELAYS_FIELD_NUMBER: _ClassVar[int]
    PLAY_COUNT_FIELD_NUMBER: _ClassVar[int]
    images: _containers.RepeatedCompositeFieldContainer[_image_files_pb2.EncodedImage]
    delays: _containers.RepeatedCompositeFieldContainer[_duration_pb2.Duration]
    play_count: int
    def __init__(self, images: _Optional[_Iterable[_Union[_image_files_pb2.EncodedImage, _Mapping]]] = ..., delays: _Optional[_Iterable[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]]] = ..., play_count: _Optional[int] = ...) -> None: ...

class ListFormatsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListFormatsResponse(_message.Message):
    __slots__ = ("formats", "next_page_token")
    FORMATS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    formats: _containers.RepeatedCompositeFieldContainer[FormatInfo]
    next_page_token: str
    def __init__(self, formats: _Optional[_Iterable[_Union[FormatInfo, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class FormatInfo(_message.Message):
    __slots__ = ("format", "mime_type", "writable", "alpha", "multi_page", "animation", "bit_depths", "option_names", "tag_names")
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    WRITABLE_FIELD_NUMBER: _ClassVar[int]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    MULTI_PAGE_FIELD_NUMBER: _ClassVar[int]
    ANIMATION_FIELD_NUMBER: _ClassVar[int]
    BIT_DEPTHS_FIELD_NUMBER: _ClassVar[int]
    OPTION_NAMES_FIELD_NUMBER: _ClassVar[int]
    TAG_NAMES_FIELD_NUMBER: _ClassVar[int]
    format: _image_files_pb2.ImageFormat
    mime_type: str
    writable: bool
    alpha: bool
    multi_page: bool
    animation: bool
    bit_depths: _containers.RepeatedScalarFieldContainer[int]
    option_names: _containers.RepeatedScalarFieldContainer[str]
    tag_names: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, format: _Optional[_Union[_image_files_pb2.ImageFormat, str]] = ..., mime_type: _Optional[str] = ..., writable: _Optional[bool] = ..., alpha: _Optional[bool] = ..., multi_page: _Optional[bool] = ..., animation: _Optional[bool] = ..., bit_depths: _Optional[_Iterable[int]] = ..., option_names: _Optional[_Iterable[str]] = ..., tag_names: _Optional[_Iterable[str]] = ...) -> None: ...
