from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_pages_pb2 as _image_pages_pb2
from plinth.v1 import image_reading_pb2 as _image_reading_pb2
from plinth.v1 import image_steps_pb2 as _image_steps_pb2
from plinth.v1 import options_pb2 as _options_pb2
from plinth.v1 import text_layout_pb2 as _text_layout_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class InspectRequest(_message.Message):
    __slots__ = ("source",)
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ...) -> None: ...

class InspectResponse(_message.Message):
    __slots__ = ("info",)
    INFO_FIELD_NUMBER: _ClassVar[int]
    info: _image_files_pb2.ImageInfo
    def __init__(self, info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ...) -> None: ...

class TransformRequest(_message.Message):
    __slots__ = ("source", "steps", "output")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    output: _image_files_pb2.ImageOutput
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ...) -> None: ...

class TransformResponse(_message.Message):
    __slots__ = ("image", "layouts")
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    LAYOUTS_FIELD_NUMBER: _ClassVar[int]
    image: _image_files_pb2.EncodedImage
    layouts: _containers.RepeatedCompositeFieldContainer[StepLayout]
    def __init__(self, image: _Optional[_Union[_image_files_pb2.EncodedImage, _Mapping]] = ..., layouts: _Optional[_Iterable[_Union[StepLayout, _Mapping]]] = ...) -> None: ...

class StepLayout(_message.Message):
    __slots__ = ("step", "layout")
    STEP_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    step: str
    layout: _text_layout_pb2.Layout
    def __init__(self, step: _Optional[str] = ..., layout: _Optional[_Union[_text_layout_pb2.Layout, _Mapping]] = ...) -> None: ...

class Variant(_message.Message):
    __slots__ = ("steps", "output")
    STEPS_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    output: _image_files_pb2.ImageOutput
    def __init__(self, steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ...) -> None: ...

class TransformManyRequest(_message.Message):
    __slots__ = ("source", "variants")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    VARIANTS_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    variants: _containers.RepeatedCompositeFieldContainer[Variant]
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., variants: _Optional[_Iterable[_Union[Variant, _Mapping]]] = ...) -> None: ...

class TransformManyResponse(_message.Message):
    __slots__ = ("images", "layouts")
    IMAGES_FIELD_NUMBER: _ClassVar[int]
    LAYOUTS_FIELD_NUMBER: _ClassVar[int]
    images: _containers.RepeatedCompositeFieldContainer[_image_files_pb2.EncodedImage]
    layouts: _containers.RepeatedCompositeFieldContainer[StepLayout]
    def __init__(self, images: _Optional[_Iterable[_Union[_image_files_pb2.EncodedImage, _Mapping]]] = ..., layouts: _Optional[_Iterable[_Union[StepLayout, _Mapping]]] = ...) -> None: ...

class InspectStreamRequest(_message.Message):
    __slots__ = ("source", "chunk")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    chunk: bytes
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., chunk: _Optional[bytes] = ...) -> None: ...

class InspectStreamResponse(_message.Message):
    __slots__ = ("info",)
    INFO_FIELD_NUMBER: _ClassVar[int]
    info: _image_files_pb2.ImageInfo
    def __init__(self, info: _Optional[_Union[_image_files_pb2.ImageInfo, _Mapping]] = ...) -> None: ...

class TransformStreamRequest(_message.Message):
    __slots__ = ("request", "chunk")
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    request: TransformRequest
    chunk: bytes
    def __init__(self, request: _Optional[_Union[TransformRequest, _Mapping]] = ..., chunk: _Optional[bytes] = ...) -> None: ...

class TransformStreamResponse(_message.Message):
    __slots__ = ("response", "chunk")
    RESPONSE_FIELD_NUMBER: _ClassVar[int]
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    response: TransformResponse
    chunk: bytes
    def __init__(self, response: _Optional[_Union[TransformResponse, _Mapping]] = ..., chunk: _Optional[bytes] = ...) -> None: ...
