from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import image_filters_pb2 as _image_filters_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Blend(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BLEND_UNSPECIFIED: _ClassVar[Blend]
    BLEND_NORMAL: _ClassVar[Blend]
    BLEND_REPLACE: _ClassVar[Blend]
    BLEND_MULTIPLY: _ClassVar[Blend]
    BLEND_DISSOLVE: _ClassVar[Blend]
    BLEND_ADD: _ClassVar[Blend]
    BLEND_SUBTRACT: _ClassVar[Blend]
    BLEND_DIFFERENCE: _ClassVar[Blend]
    BLEND_LIGHTEN: _ClassVar[Blend]
    BLEND_DARKEN: _ClassVar[Blend]
    BLEND_HUE: _ClassVar[Blend]
    BLEND_SATURATION: _ClassVar[Blend]
    BLEND_VALUE: _ClassVar[Blend]
    BLEND_COLOR: _ClassVar[Blend]

class GradientShape(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    GRADIENT_SHAPE_UNSPECIFIED: _ClassVar[GradientShape]
    GRADIENT_SHAPE_BILINEAR: _ClassVar[GradientShape]
    GRADIENT_SHAPE_SQUARE: _ClassVar[GradientShape]
    GRADIENT_SHAPE_REVOLUTION: _ClassVar[GradientShape]
    GRADIENT_SHAPE_CONICAL: _ClassVar[GradientShape]

class GradientRepeat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    GRADIENT_REPEAT_UNSPECIFIED: _ClassVar[GradientRepeat]
    GRADIENT_REPEAT_NONE: _ClassVar[GradientRepeat]
    GRADIENT_REPEAT_SAWTOOTH: _ClassVar[GradientRepeat]
    GRADIENT_REPEAT_TRIANGLE: _ClassVar[GradientRepeat]

class GradientCurve(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    GRADIENT_CURVE_UNSPECIFIED: _ClassVar[GradientCurve]
    GRADIENT_CURVE_SINE: _ClassVar[GradientCurve]
    GRADIENT_CURVE_EASE_IN: _ClassVar[GradientCurve]
    GRADIENT_CURVE_EASE_OUT: _ClassVar[GradientCurve]

class HueTurn(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    HUE_TURN_UNSPECIFIED: _ClassVar[HueTurn]
    HUE_TURN_INCREASING: _ClassVar[HueTurn]
    HUE_TURN_DECREASING: _ClassVar[HueTurn]

class LineCap(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LINE_CAP_UNSPECIFIED: _ClassVar[LineCap]
    LINE_CAP_BUTT: _ClassVar[LineCap]
    LINE_CAP_ROUND: _ClassVar[LineCap]
    LINE_CAP_SQUARE: _ClassVar[LineCap]

class LineJoin(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LINE_JOIN_UNSPECIFIED: _ClassVar[LineJoin]
    LINE_JOIN_MITER: _ClassVar[LineJoin]
    LINE_JOIN_ROUND: _ClassVar[LineJoin]
    LINE_JOIN_BEVEL: _ClassVar[LineJoin]
BLEND_UNSPECIFIED: Blend
BLEND_NORMAL: Blend
BLEND_REPLACE: Blend
BLEND_MULTIPLY: Blend
BLEND_DISSOLVE: Blend
BLEND_ADD: Blend
BLEND_SUBTRACT: Blend
BLEND_DIFFERENCE: Blend
BLEND_LIGHTEN: Blend
BLEND_DARKEN: Blend
BLEND_HUE: Blend
BLEND_SATURATION: Blend
BLEND_VALUE: Blend
BLEND_COLOR: Blend
GRADIENT_SHAPE_UNSPECIFIED: GradientShape
GRADIENT_SHAPE_BILINEAR: GradientShape
GRADIENT_SHAPE_SQUARE: GradientShape
GRADIENT_SHAPE_REVOLUTION: GradientShape
GRADIENT_SHAPE_CONICAL: GradientShape
GRADIENT_REPEAT_UNSPECIFIED: GradientRepeat
GRADIENT_REPEAT_NONE: GradientRepeat
GRADIENT_REPEAT_SAWTOOTH: GradientRepeat
GRADIENT_REPEAT_TRIANGLE: GradientRepeat
GRADIENT_CURVE_UNSPECIFIED: GradientCurve
GRADIENT_CURVE_SINE: GradientCurve
GRADIENT_CURVE_EASE_IN: GradientCurve
GRADIENT_CURVE_EASE_OUT: GradientCurve
HUE_TURN_UNSPECIFIED: HueTurn
HUE_TURN_INCREASING: HueTurn
HUE_TURN_DECREASING: HueTurn
LINE_CAP_UNSPECIFIED: LineCap
LINE_CAP_BUTT: LineCap
LINE_CAP_ROUND: LineCap
LINE_CAP_SQUARE: LineCap
LINE_JOIN_UNSPECIFIED: LineJoin
LINE_JOIN_MITER: LineJoin
LINE_JOIN_ROUND: LineJoin
LINE_JOIN_BEVEL: LineJoin

class Point(_message.Message):
    __slots__ = ("x", "y")
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    x: float
    y: float
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ...) -> None: ...

class Bounds(_message.Message):
    __slots__ = ("left", "top", "right", "bottom")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    BOTTOM_FIELD_NUMBER: _ClassVar[int]
    left: float
    top: float
    right: float
    bottom: float
    def __init__(self, left: _Optional[float] = ..., top: _Optional[float] = ..., right: _Optional[float] = ..., bottom: _Optional[float] = ...) -> None: ...

class Paint(_message.Message):
    __slots__ = ("color", "hatch", "gradient", "image", "blend", "opacity", "channel_indexes", "offset_x", "offset_y", "matrix")
    COLOR_FIELD_NUMBER: _ClassVar[int]
    HATCH_FIELD_NUMBER: _ClassVar[int]
    GRADIENT_FIELD_NUMBER: _ClassVar[int]
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    BLEND_FIELD_NUMBER: _ClassVar[int]
    OPACITY_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_INDEXES_FIELD_NUMBER: _ClassVar[int]
    OFFSET_X_FIELD_NUMBER: _ClassVar[int]
    OFFSET_Y_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    color: str
    hatch: Hatch
    gradient: Gradient
    image: _image_files_pb2.ImageSource
    blend: Blend
    opacity: float
    channel_indexes: _containers.RepeatedScalarFieldContainer[int]
    offset_x: int
    offset_y: int
    matrix: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, color: _Optional[str] = ..., hatch: _Optional[_Union[Hatch, _Mapping]] = ..., gradient: _Optional[_Union[Gradient, _Mapping]] = ..., image: _Optional[_Union[_image_files_pb2.ImageSource, _Mapping]] = ..., blend: _Optional[_Union[Blend, str]] = ..., opacity: _Optional[float] = ..., channel_indexes: _Optional[_Iterable[int]] = ..., offset_x: _Optional[int] = ..., offset_y: _Optional[int] = ..., matrix: _Optional[_Iterable[float]] = ...) -> None: ...

class Hatch(_message.Message):
    __slots__ = ("name", "rows", "foreground", "background")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    FOREGROUND_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    name: str
    rows: bytes
    foreground: str
    background: str
    def __init__(self, name: _Optional[str] = ..., rows: _Optional[bytes] = ..., foreground: _Optional[str] = ..., background: _Optional[str] = ...) -> None: ...

class Gradient(_message.Message):
    __slots__ = ("start", "end", "stops", "radial", "shape", "repeat", "super_sample")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    STOPS_FIELD_NUMBER: _ClassVar[int]
    RADIAL_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    REPEAT_FIELD_NUMBER: _ClassVar[int]
    SUPER_SAMPLE_FIELD_NUMBER: _ClassVar[int]
    start: Point
    end: Point
    stops: _containers.RepeatedCompositeFieldContainer[GradientStop]
    radial: bool
    shape: GradientShape
    repeat: GradientRepeat
    super_sample: int
    def __init__(self, start: _Optional[_Union[Point, _Mapping]] = ..., end: _Optional[_Union[Point, _Mapping]] = ..., stops: _Optional[_Iterable[_Union[GradientStop, _Mapping]]] = ..., radial: _Optional[bool] = ..., shape: _Optional[_Union[GradientShape, str]] = ..., repeat: _Optional[_Union[GradientRepeat, str]] = ..., super_sample: _Optional[int] = ...) -> None: ...

class GradientStop(_message.Message):
    __slots__ = ("offset", "color", "middle", "curve", "hue_turn")
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    MIDDLE_FIELD_NUMBER: _ClassVar[int]
    CURVE_FIELD_NUMBER: _ClassVar[int]
    HUE_TURN_FIELD_NUMBER: _ClassVar[int]
    offset: float
    color: str
    middle: float
    curve: GradientCurve
    hue_turn: HueTurn
    def __init__(self, offset: _Optional[float] = ..., color: _Optional[str] = ..., middle: _Optional[float] = ..., curve: _Optional[_Union[GradientCurve, str]] = ..., hue_turn: _Optional[_Union[HueTurn, str]] = ...) -> None: ...

class Draw(_message.Message):
    __slots__ = ("line", "box", "arc", "polygon", "flood", "pixels", "path", "samples", "paint", "antialias", "outline", "line_width", "line_cap", "line_join", "dashes", "dash_offset")
    LINE_FIELD_NUMBER: _ClassVar[int]
    BOX_FIELD_NUMBER: _ClassVar[int]
    ARC_FIELD_NUMBER: _ClassVar[int]
    POLYGON_FIELD_NUMBER: _ClassVar[int]
    FLOOD_FIELD_NUMBER: _ClassVar[int]
    PIXELS_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    PAINT_FIELD_NUMBER: _ClassVar[int]
    ANTIALIAS_FIELD_NUMBER: _ClassVar[int]
    OUTLINE_FIELD_NUMBER: _ClassVar[int]
    LINE_WIDTH_FIELD_NUMBER: _ClassVar[int]
    LINE_CAP_FIELD_NUMBER: _ClassVar[int]
    LINE_JOIN_FIELD_NUMBER: _ClassVar[int]
    DASHES_FIELD_NUMBER: _ClassVar[int]
    DASH_OFFSET_FIELD_NUMBER: _ClassVar[int]
    line: Polyline
    box: Box
    arc: Arc
    polygon: Polygon
    flood: FloodFill
    pixels: Points
    path: SvgPath
    samples: SampleBlock
    paint: Paint
    antialias: bool
    outline: bool
    line_width: float
    line_cap: LineCap
    line_join: LineJoin
    dashes: _containers.RepeatedScalarFieldContainer[float]
    dash_offset: float
    def __init__(self, line: _Optional[_Union[Polyline, _Mapping]] = ..., box: _Optional[_Union[Box, _Mapping]] = ..., arc: _Optional[_Union[Arc, _Mapping]] = ..., polygon: _Optional[_Union[Polygon, _Mapping]] = ..., flood: _Optional[_Union[FloodFill, _Mapping]] = ..., pixels: _Optional[_Union[Points, _Mapping]] = ..., path: _Optional[_Union[SvgPath, _Mapping]] = ..., samples: _Optional[_Union[SampleBlock, _Mapping]] = ..., paint: _Optional[_Union[Paint, _Mapping]] = ..., antialias: _Optional[bool] = ..., outline: _Optional[bool] = ..., line_width: _Optional[float] = ..., line_cap: _Optional[_Union[LineCap, str]] = ..., line_join: _Optional[_Union[LineJoin, str]] = ..., dashes: _Optional[_Iterable[float]] = ..., dash_offset: _Optional[float] = ...) -> None: ...

class Points(_message.Message):
    __slots__ = ("points",)
    POINTS_FIELD_NUMBER: _ClassVar[int]
    points: _containers.RepeatedCompositeFieldContainer[Point]
    def __init__(self, points: _Optional[_Iterable[_Union[Point, _Mapping]]] = ...) -> None: ...

class Polyline(_message.Message):
    __slots__ = ("points", "skip_end")
    POINTS_FIELD_NUMBER: _ClassVar[int]
    SKIP_END_FIELD_NUMBER: _ClassVar[int]
    points: _containers.RepeatedCompositeFieldContainer[Point]
    skip_end: bool
    def __init__(self, points: _Optional[_Iterable[_Union[Point, _Mapping]]] = ..., skip_end: _Optional[bool] = ...) -> None: ...

class Box(_message.Message):
    __slots__ = ("left", "top", "right", "bottom", "corner_radius")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    BOTTOM_FIELD_NUMBER: _ClassVar[int]
    CORNER_RADIUS_FIELD_NUMBER: _ClassVar[int]
    left: int
    top: int
    right: int
    bottom: int
    corner_radius: float
    def __init__(self, left: _Optional[int] = ..., top: _Optional[int] = ..., right: _Optional[int] = ..., bottom: _Optional[int] = ..., corner_radius: _Optional[float] = ...) -> None: ...

class Arc(_message.Message):
    __slots__ = ("center", "radius", "start_degrees", "end_degrees")
    CENTER_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    START_DEGREES_FIELD_NUMBER: _ClassVar[int]
    END_DEGREES_FIELD_NUMBER: _ClassVar[int]
    center: Point
    radius: float
    start_degrees: float
    end_degrees: float
    def __init__(self, center: _Optional[_Union[Point, _Mapping]] = ..., radius: _Optional[float] = ..., start_degrees: _Optional[float] = ..., end_degrees: _Optional[float] = ...) -> None: ...

class Polygon(_message.Message):
    __slots__ = ("rings", "nonzero")
    RINGS_FIELD_NUMBER: _ClassVar[int]
    NONZERO_FIELD_NUMBER: _ClassVar[int]
    rings: _containers.RepeatedCompositeFieldContainer[Points]
    nonzero: bool
    def __init__(self, rings: _Optional[_Iterable[_Union[Points, _Mapping]]] = ..., nonzero: _Optional[bool] = ...) -> None: ...

class FloodFill(_message.Message):
    __slots__ = ("seed", "border")
    SEED_FIELD_NUMBER: _ClassVar[int]
    BORDER_FIELD_NUMBER: _ClassVar[int]
    seed: Point
    border: str
    def __init__(self, seed: _Optional[_Union[Point, _Mapping]] = ..., border: _Optional[str] = ...) -> None: ...

class SvgPath(_message.Message):
    __slots__ = ("commands", "nonzero")
    COMMANDS_FIELD_NUMBER: _ClassVar[int]
    NONZERO_FIELD_NUMBER: _ClassVar[int]
    commands: str
    nonzero: bool
    def __init__(self, commands: _Optional[str] = ..., nonzero: _Optional[bool] = ...) -> None: ...

class SampleBlock(_message.Message):
    __slots__ = ("left", "top", "width", "channel_indexes", "eight_bit", "sixteen_bit", "floats", "indexes", "colors")
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_INDEXES_FIELD_NUMBER: _ClassVar[int]
    EIGHT_BIT_FIELD_NUMBER: _ClassVar[int]
    SIXTEEN_BIT_FIELD_NUMBER: _ClassVar[int]
    FLOATS_FIELD_NUMBER: _ClassVar[int]
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    COLORS_FIELD_NUMBER: _ClassVar[int]
    left: int
    top: int
    width: int
    channel_indexes: _containers.RepeatedScalarFieldContainer[int]
    eight_bit: bytes
    sixteen_bit: _image_filters_pb2.Numbers
    floats: _image_filters_pb2.Numbers
    indexes: bytes
    colors: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, left: _Optional[int] = ..., top: _Optional[int] = ..., width: _Optional[int] = ..., channel_indexes: _Optional[_Iterable[int]] = ..., eight_bit: _Optional[bytes] = ..., sixteen_bit: _Optional[_Union[_image_filters_pb2.Numbers, _Mapping]] = ..., floats: _Optional[_Union[_image_filters_pb2.Numbers, _Mapping]] = ..., indexes: _Optional[bytes] = ..., colors: _Optional[_Iterable[str]] = ...) -> None: ...
