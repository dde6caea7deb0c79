from plinth.v1 import drawing_pb2 as _drawing_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_filters_pb2 as _image_filters_pb2
from plinth.v1 import text_layout_pb2 as _text_layout_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Fit(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FIT_UNSPECIFIED: _ClassVar[Fit]
    FIT_INSIDE: _ClassVar[Fit]
    FIT_OUTSIDE: _ClassVar[Fit]
    FIT_STRETCH: _ClassVar[Fit]
    FIT_COVER: _ClassVar[Fit]
    FIT_PAD: _ClassVar[Fit]

class Kernel(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    KERNEL_UNSPECIFIED: _ClassVar[Kernel]
    KERNEL_LANCZOS: _ClassVar[Kernel]
    KERNEL_NEAREST: _ClassVar[Kernel]
    KERNEL_AREA: _ClassVar[Kernel]

class Gravity(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    GRAVITY_UNSPECIFIED: _ClassVar[Gravity]
    GRAVITY_CENTER: _ClassVar[Gravity]
    GRAVITY_TOP: _ClassVar[Gravity]
    GRAVITY_TOP_RIGHT: _ClassVar[Gravity]
    GRAVITY_RIGHT: _ClassVar[Gravity]
    GRAVITY_BOTTOM_RIGHT: _ClassVar[Gravity]
    GRAVITY_BOTTOM: _ClassVar[Gravity]
    GRAVITY_BOTTOM_LEFT: _ClassVar[Gravity]
    GRAVITY_LEFT: _ClassVar[Gravity]
    GRAVITY_TOP_LEFT: _ClassVar[Gravity]
    GRAVITY_ATTENTION: _ClassVar[Gravity]
FIT_UNSPECIFIED: Fit
FIT_INSIDE: Fit
FIT_OUTSIDE: Fit
FIT_STRETCH: Fit
FIT_COVER: Fit
FIT_PAD: Fit
KERNEL_UNSPECIFIED: Kernel
KERNEL_LANCZOS: Kernel
KERNEL_NEAREST: Kernel
KERNEL_AREA: Kernel
GRAVITY_UNSPECIFIED: Gravity
GRAVITY_CENTER: Gravity
GRAVITY_TOP: Gravity
GRAVITY_TOP_RIGHT: Gravity
GRAVITY_RIGHT: Gravity
GRAVITY_BOTTOM_RIGHT: Gravity
GRAVITY_BOTTOM: Gravity
GRAVITY_BOTTOM_LEFT: Gravity
GRAVITY_LEFT: Gravity
GRAVITY_TOP_LEFT: Gravity
GRAVITY_ATTENTION: Gravity

class Step(_message.Message):
    __slots__ = ("resize", "crop", "rotate", "flip", "overlay", "convert", "map", "blur", "convolve", "draw", "text", "label", "combine", "sharpen", "adjust", "invert", "auto_levels", "noise", "mosaic", "trim", "pad", "flatten", "round_corners", "affine")
    RESIZE_FIELD_NUMBER: _ClassVar[int]
    CROP_FIELD_NUMBER: _ClassVar[int]
    ROTATE_FIELD_NUMBER: _ClassVar[int]
    FLIP_FIELD_NUMBER: _ClassVar[int]
    OVERLAY_FIELD_NUMBER: _ClassVar[int]
    CONVERT_FIELD_NUMBER: _ClassVar[int]
    MAP_FIELD_NUMBER: _ClassVar[int]
    BLUR_FIELD_NUMBER: _ClassVar[int]
    CONVOLVE_FIELD_NUMBER: _ClassVar[int]
    DRAW_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    COMBINE_FIELD_NUMBER: _ClassVar[int]
    SHARPEN_FIELD_NUMBER: _ClassVar[int]
    ADJUST_FIELD_NUMBER: _ClassVar[int]
    INVERT_FIELD_NUMBER: _ClassVar[int]
    AUTO_LEVELS_FIELD_NUMBER: _ClassVar[int]
    NOISE_FIELD_NUMBER: _ClassVar[int]
    MOSAIC_FIELD_NUMBER: _ClassVar[int]
    TRIM_FIELD_NUMBER: _ClassVar[int]
    PAD_FIELD_NUMBER: _ClassVar[int]
    FLATTEN_FIELD_NUMBER: _ClassVar[int]
    ROUND_CORNERS_FIELD_NUMBER: _ClassVar[int]
    AFFINE_FIELD_NUMBER: _ClassVar[int]
    resize: Resize
    crop: Crop
    rotate: Rotate
    flip: Flip
    overlay: Overlay
    convert: _image_filters_pb2.Convert
    map: _image_filters_pb2.MapChannels
    blur: _image_filters_pb2.Blur
    convolve: _image_filters_pb2.Convolve
    draw: _drawing_pb2.Draw
    text: _text_layout_pb2.TextBlock
    label: _text_layout_pb2.TextLabel
    combine: Combine
    sharpen: _image_filters_pb2.Sharpen
    adjust: _image_filters_pb2.Adjust
    invert: _image_filters_pb2.Invert
    auto_levels: _image_filters_pb2.AutoLevels
    noise: _image_filters_pb2.Noise
    mosaic: _image_filters_pb2.Mosaic
    trim: Trim
    pad: Pad
    flatten: _image_filters_pb2.Flatten
    round_corners: RoundCorners
    affine: Affine
    def __init__(self, resize: _Optional[_Union[Resize, _Mapping]] = ..., crop: _Optional[_Union[Crop, _Mapping]] = ..., rotate: _Optional[_Union[Rotate, _Mapping]] = ..., flip: _Optional[_Union[Flip, _Mapping]] = ..., overlay: _Optional[_Union[Overlay, _Mapping]] = ..., convert: _Optional[_Union[_image_filters_pb2.Convert, _Mapping]] = ..., map: _Optional[_Union[_image_filters_pb2.MapChannels, _Mapping]] = ..., blur: _Optional[_Union[_image_filters_pb2.Blur, _Mapping]] = ..., convolve: _Optional[_Union[_image_filters_pb2.Convolve, _Mapping]] = ..., draw: _Optional[_Union[_drawing_pb2.Draw, _Mapping]] = ..., text: _Optional[_Union[_text_layout_pb2.TextBlock, _Mapping]] = ..., label: _Optional[_Union[_text_layout_pb2.TextLabel, _Mapping]] = ..., combine: _Optional[_Union[Combine, _Mapping]] = ..., sharpen: _Optional[_Union[_image_filters_pb2.Sharpen, _Mapping]] = ..., adjust: _Optional[_Union[_image_filters_pb2.Adjust, _Mapping]] = ..., invert: _Optional[_Union[_image_filters_pb2.Invert, _Mapping]] = ..., auto_levels: _Optional[_Union[_image_filters_pb2.AutoLevels, _Mapping]] = ..., noise: _Optional[_Union[_image_filters_pb2.Noise, _Mapping]] = ..., mosaic: _Optional[_Union[_image_filters_pb2.Mosaic, _Mapping]] = ..., trim: _Optional[_Union[Trim, _Mapping]] = ..., pad: _Optional[_Union[Pad, _Mapping]] = ..., flatten: _Optional[_Union[_image_filters_pb2.Flatten, _Mapping]] = ..., round_corners: _Optional[_Union[RoundCorners, _Mapping]] = ..., affine: _Optional[_Union[Affine, _Mapping]] = ...) -> None: ...

class Resize(_message.Message):
    __slots__ = ("width", "height", "fit", "factor", "y_factor", "geometry", "no_enlarge", "kernel", "background", "gravity", "focal_point")
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    FIT_FIELD_NUMBER: _ClassVar[int]
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    Y_FACTOR_FIELD_NUMBER: _ClassVar[int]
    GEOMETRY_FIELD_NUMBER: _ClassVar[int]
    NO_ENLARGE_FIELD_NUMBER: _ClassVar[int]
    KERNEL_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    GRAVITY_FIELD_NUMBER: _ClassVar[int]
    FOCAL_POINT_FIELD_NUMBER: _ClassVar[int]
    width: int
    height: int
    fit: Fit
    factor: float
    y_factor: float
    geometry: str
    no_enlarge: bool
    kernel: Kernel
    background: str
    gravity: Gravity
    focal_point: _drawing_pb2.Point
    def __init__(self, width: _Optional[int] = ..., height: _Optional[int] = ..., fit: _Optional[_Union[Fit, str]] = ..., factor: _Optional[float] = ..., y_factor: _Optional[float] = ..., geometry: _Optional[str] = ..., no_enlarge: _Optional[bool] = ..., kernel: _Optional[_Union[Kernel, str]] = ..., background: _Optional[str] = ..., gravity: _Optional[_Union[Gravity, str]] = ..., focal_point: _Optional[_Union[_drawing_pb2.Point, _Mapping]] = ...) -> None: ...

class Crop(_message.Message):
    __slots__ = ("left", "top", "right", "bottom", "width", "height")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    BOTTOM_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    left: int
    top: int
    right: int
    bottom: int
    width: int
    height: int
    def __init__(self, left: _Optional[int] = ..., top: _Optional[int] = ..., right: _Optional[int] = ..., bottom: _Optional[int] = ..., width: _Optional[int] = ..., height: _Optional[int] = ...) -> None: ...

class Rotate(_message.Message):
    __slots__ = ("degrees", "background")
    DEGREES_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    degrees: float
    background: str
    def __init__(self, degrees: _Optional[float] = ..., background: _Optional[str] = ...) -> None: ...

class Flip(_message.Message):
    __slots__ = ("horizontal", "vertical")
    HORIZONTAL_FIELD_NUMBER: _ClassVar[int]
    VERTICAL_FIELD_NUMBER: _ClassVar[int]
    horizontal: bool
    vertical: bool
    def __init__(self, horizontal: _Optional[bool] = ..., vertical: _Optional[bool] = ...) -> None: ...

class Overlay(_message.Message):
    __slots__ = ("source", "steps", "left", "top", "blend", "opacity", "mask", "gravity", "tile", "tile_gap", "relative_width", "channel_indexes")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    BLEND_FIELD_NUMBER: _ClassVar[int]
    OPACITY_FIELD_NUMBER: _ClassVar[int]
    MASK_FIELD_NUMBER: _ClassVar[int]
    GRAVITY_FIELD_NUMBER: _ClassVar[int]
    TILE_FIELD_NUMBER: _ClassVar[int]
    TILE_GAP_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_WIDTH_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_INDEXES_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[Step]
    left: int
    top: int
    blend: _drawing_pb2.Blend
    opacity: float
    mask: _image_files_pb2.ImageSource
    gravity: Gravity
    tile: bool
    tile_gap: int
    relative_width: float
    channel_indexes: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[Step, _Mapping]]] = ..., left: _Optional[int] = ..., top: _Optional[int] = ..., blend: _Optional[_Union[_drawing_pb2.Blend, str]] = ..., opacity: _Optional[float] = ..., mask: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., gravity: _Optional[_Union[Gravity, str]] = ..., tile: _Optional[bool] = ..., tile_gap: _Optional[int] = ..., relative_width: _Optional[float] = ..., channel_indexes: _Optional[_Iterable[int]] = ...) -> None: ...

class Combine(_message.Message):
    __slots__ = ("channel_sources",)
    CHANNEL_SOURCES_FIELD_NUMBER: _ClassVar[int]
    channel_sources: _containers.RepeatedCompositeFieldContainer[ChannelSource]
    def __init__(self, channel_sources: _Optional[_Iterable[_Union[ChannelSource, _Mapping]]] = ...) -> None: ...

class ChannelSource(_message.Message):
    __slots__ = ("source", "steps", "channel_index")
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_INDEX_FIELD_NUMBER: _ClassVar[int]
    source: _image_files_pb2.ImageSource
    steps: _containers.RepeatedCompositeFieldContainer[Step]
    channel_index: int
    def __init__(self, source: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., steps: _Optional[_Iterable[_Union[Step, _Mapping]]] = ..., channel_index: _Optional[int] = ...) -> None: ...

class Trim(_message.Message):
    __slots__ = ("color", "tolerance")
    COLOR_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    color: str
    tolerance: float
    def __init__(self, color: _Optional[str] = ..., tolerance: _Optional[float] = ...) -> None: ...

class Pad(_message.Message):
    __slots__ = ("left", "top", "right", "bottom", "background")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    BOTTOM_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    left: int
    top: int
    right: int
    bottom: int
    background: str
    def __init__(self, left: _Optional[int] = ..., top: _Optional[int] = ..., right: _Optional[int] = ..., bottom: _Optional[int] = ..., background: _Optional[str] = ...) -> None: ...

class RoundCorners(_message.Message):
    __slots__ = ("radius", "background")
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    radius: float
    background: str
    def __init__(self, radius: _Optional[float] = ..., background: _Optional[str] = ...) -> None: ...

class Affine(_message.Message):
    __slots__ = ("matrix", "width", "height", "background")
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    matrix: _containers.RepeatedScalarFieldContainer[float]
    width: int
    height: int
    background: str
    def __init__(self, matrix: _Optional[_Iterable[float]] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., background: _Optional[str] = ...) -> None: ...
