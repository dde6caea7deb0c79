from plinth.v1 import drawing_pb2 as _drawing_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_steps_pb2 as _image_steps_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class SampleType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SAMPLE_TYPE_UNSPECIFIED: _ClassVar[SampleType]
    SAMPLE_TYPE_EIGHT_BIT: _ClassVar[SampleType]
    SAMPLE_TYPE_SIXTEEN_BIT: _ClassVar[SampleType]
    SAMPLE_TYPE_FLOAT: _ClassVar[SampleType]
    SAMPLE_TYPE_INDEX: _ClassVar[SampleType]
SAMPLE_TYPE_UNSPECIFIED: SampleType
SAMPLE_TYPE_EIGHT_BIT: SampleType
SAMPLE_TYPE_SIXTEEN_BIT: SampleType
SAMPLE_TYPE_FLOAT: SampleType
SAMPLE_TYPE_INDEX: SampleType

class ReadPixelsRequest(_message.Message):
    __slots__ = ("source", "steps", "area", "points", "type", "channel_indexes")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    AREA_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_INDEXES_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    area: _image_steps_pb2.Crop
    points: _drawing_pb2.Points
    type: SampleType
    channel_indexes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., area: _Optional[_Union[_image_steps_pb2.Crop, _Mapping]] = ..., points: _Optional[_Union[_drawing_pb2.Points, _Mapping]] = ..., type: _Optional[_Union[SampleType, str]] = ..., channel_indexes: _Optional[_Iterable[int]] = ...) -> None: ...

class ReadPixelsResponse(_message.Message):
    __slots__ = ("samples", "width", "height", "channels", "colors")
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    COLORS_FIELD_NUMBER: _ClassVar[int]
    samples: _containers.RepeatedScalarFieldContainer[float]
    width: int
    height: int
    channels: int
    colors: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, samples: _Optional[_Iterable[float]] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., channels: _Optional[int] = ..., colors: _Optional[_Iterable[str]] = ...) -> None: ...

class CompareRequest(_message.Message):
    __slots__ = ("first", "first_steps", "second", "second_steps", "tolerance", "difference_output")
    FIRST_FIELD_NUMBER: _ClassVar[int]
    FIRST_STEPS_FIELD_NUMBER: _ClassVar[int]
    SECOND_FIELD_NUMBER: _ClassVar[int]
    SECOND_STEPS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    DIFFERENCE_OUTPUT_FIELD_NUMBER: _ClassVar[int]
    first: _image_files_pb2.ImageSource
    first_steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    second: _image_files_pb2.ImageSource
    second_steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    tolerance: float
    difference_output: _image_files_pb2.ImageOutput
    def __init__(self, first: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., first_steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., second: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., second_steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ..., tolerance: _Optional[float] = ..., difference_output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ...) -> None: ...

class CompareResponse(_message.Message):
    __slots__ = ("sum_of_squared_differences", "ssim", "differing_pixel_count", "difference")
    SUM_OF_SQUARED_DIFFERENCES_FIELD_NUMBER: _ClassVar[int]
    SSIM_FIELD_NUMBER: _ClassVar[int]
    DIFFERING_PIXEL_COUNT_FIELD_NUMBER: _ClassVar[int]
    DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    sum_of_squared_differences: float
    ssim: float
    differing_pixel_count: int
    difference: _image_files_pb2.EncodedImage
    def __init__(self, sum_of_squared_differences: _Optional[float] = ..., ssim: _Optional[float] = ..., differing_pixel_count: _Optional[int] = ..., difference: _Optional[_Union[_image_files_pb2.EncodedImage, _Mapping]] = ...) -> None: ...

class PredictSizeRequest(_message.Message):
    __slots__ = ("source", "steps")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ...) -> None: ...

class PredictSizeResponse(_message.Message):
    __slots__ = ("width", "height", "channels")
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    width: int
    height: int
    channels: int
    def __init__(self, width: _Optional[int] = ..., height: _Optional[int] = ..., channels: _Optional[int] = ...) -> None: ...

class MakePlaceholderRequest(_message.Message):
    __slots__ = ("source", "steps")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[_image_steps_pb2.Step]
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[_image_steps_pb2.Step, _Mapping]]] = ...) -> None: ...

class MakePlaceholderResponse(_message.Message):
    __slots__ = ("placeholder",)
    PLACEHOLDER_FIELD_NUMBER: _ClassVar[int]
    placeholder: Placeholder
    def __init__(self, placeholder: _Optional[_Union[Placeholder, _Mapping]] = ...) -> None: ...

class Placeholder(_message.Message):
    __slots__ = ("thumb_hash", "data_url", "dominant_color")
    THUMB_HASH_FIELD_NUMBER: _ClassVar[int]
    DATA_URL_FIELD_NUMBER: _ClassVar[int]
    DOMINANT_COLOR_FIELD_NUMBER: _ClassVar[int]
    thumb_hash: bytes
    data_url: str
    dominant_color: str
    def __init__(self, thumb_hash: _Optional[bytes] = ..., data_url: _Optional[str] = ..., dominant_color: _Optional[str] = ...) -> None: ...
