import datetime

from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import drawing_pb2 as _drawing_pb2
from plinth.v1 import image_files_pb2 as _image_files_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class TextDirection(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TEXT_DIRECTION_UNSPECIFIED: _ClassVar[TextDirection]
    TEXT_DIRECTION_LEFT_TO_RIGHT: _ClassVar[TextDirection]
    TEXT_DIRECTION_RIGHT_TO_LEFT: _ClassVar[TextDirection]
    TEXT_DIRECTION_TOP_TO_BOTTOM: _ClassVar[TextDirection]

class Hyphenation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    HYPHENATION_UNSPECIFIED: _ClassVar[Hyphenation]
    HYPHENATION_SOFT: _ClassVar[Hyphenation]
    HYPHENATION_AUTO: _ClassVar[Hyphenation]
    HYPHENATION_NONE: _ClassVar[Hyphenation]

class WordBreak(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WORD_BREAK_UNSPECIFIED: _ClassVar[WordBreak]
    WORD_BREAK_NORMAL: _ClassVar[WordBreak]
    WORD_BREAK_KEEP_ALL: _ClassVar[WordBreak]

class VerticalAlign(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    VERTICAL_ALIGN_UNSPECIFIED: _ClassVar[VerticalAlign]
    VERTICAL_ALIGN_TOP: _ClassVar[VerticalAlign]
    VERTICAL_ALIGN_CENTER: _ClassVar[VerticalAlign]
    VERTICAL_ALIGN_BOTTOM: _ClassVar[VerticalAlign]

class Justify(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    JUSTIFY_UNSPECIFIED: _ClassVar[Justify]
    JUSTIFY_START: _ClassVar[Justify]
    JUSTIFY_LEFT: _ClassVar[Justify]
    JUSTIFY_RIGHT: _ClassVar[Justify]
    JUSTIFY_CENTER: _ClassVar[Justify]
    JUSTIFY_FILL: _ClassVar[Justify]

class HorizontalAnchor(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    HORIZONTAL_ANCHOR_UNSPECIFIED: _ClassVar[HorizontalAnchor]
    HORIZONTAL_ANCHOR_START: _ClassVar[HorizontalAnchor]
    HORIZONTAL_ANCHOR_LEFT: _ClassVar[HorizontalAnchor]
    HORIZONTAL_ANCHOR_CENTER: _ClassVar[HorizontalAnchor]
    HORIZONTAL_ANCHOR_RIGHT: _ClassVar[HorizontalAnchor]
    HORIZONTAL_ANCHOR_END: _ClassVar[HorizontalAnchor]

class VerticalAnchor(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    VERTICAL_ANCHOR_UNSPECIFIED: _ClassVar[VerticalAnchor]
    VERTICAL_ANCHOR_BASELINE: _ClassVar[VerticalAnchor]
    VERTICAL_ANCHOR_TOP: _ClassVar[VerticalAnchor]
    VERTICAL_ANCHOR_CENTER: _ClassVar[VerticalAnchor]
    VERTICAL_ANCHOR_BOTTOM: _ClassVar[VerticalAnchor]

class DocumentFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DOCUMENT_FORMAT_UNSPECIFIED: _ClassVar[DocumentFormat]
    DOCUMENT_FORMAT_SVG: _ClassVar[DocumentFormat]
    DOCUMENT_FORMAT_PDF: _ClassVar[DocumentFormat]
TEXT_DIRECTION_UNSPECIFIED: TextDirection
TEXT_DIRECTION_LEFT_TO_RIGHT: TextDirection
TEXT_DIRECTION_RIGHT_TO_LEFT: TextDirection
TEXT_DIRECTION_TOP_TO_BOTTOM: TextDirection
HYPHENATION_UNSPECIFIED: Hyphenation
HYPHENATION_SOFT: Hyphenation
HYPHENATION_AUTO: Hyphenation
HYPHENATION_NONE: Hyphenation
WORD_BREAK_UNSPECIFIED: WordBreak
WORD_BREAK_NORMAL: WordBreak
WORD_BREAK_KEEP_ALL: WordBreak
VERTICAL_ALIGN_UNSPECIFIED: VerticalAlign
VERTICAL_ALIGN_TOP: VerticalAlign
VERTICAL_ALIGN_CENTER: VerticalAlign
VERTICAL_ALIGN_BOTTOM: VerticalAlign
JUSTIFY_UNSPECIFIED: Justify
JUSTIFY_START: Justify
JUSTIFY_LEFT: Justify
JUSTIFY_RIGHT: Justify
JUSTIFY_CENTER: Justify
JUSTIFY_FILL: Justify
HORIZONTAL_ANCHOR_UNSPECIFIED: HorizontalAnchor
HORIZONTAL_ANCHOR_START: HorizontalAnchor
HORIZONTAL_ANCHOR_LEFT: HorizontalAnchor
HORIZONTAL_ANCHOR_CENTER: HorizontalAnchor
HORIZONTAL_ANCHOR_RIGHT: HorizontalAnchor
HORIZONTAL_ANCHOR_END: HorizontalAnchor
VERTICAL_ANCHOR_UNSPECIFIED: VerticalAnchor
VERTICAL_ANCHOR_BASELINE: VerticalAnchor
VERTICAL_ANCHOR_TOP: VerticalAnchor
VERTICAL_ANCHOR_CENTER: VerticalAnchor
VERTICAL_ANCHOR_BOTTOM: VerticalAnchor
DOCUMENT_FORMAT_UNSPECIFIED: DocumentFormat
DOCUMENT_FORMAT_SVG: DocumentFormat
DOCUMENT_FORMAT_PDF: DocumentFormat

class TextStyle(_message.Message):
    __slots__ = ("font", "size", "color", "weight", "italic", "width_scale", "language", "fallbacks", "underline", "strike_through", "letter_spacing", "paint", "outline", "shadow", "antialias")
    FONT_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    WIDTH_SCALE_FIELD_NUMBER: _ClassVar[int]
    LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    FALLBACKS_FIELD_NUMBER: _ClassVar[int]
    UNDERLINE_FIELD_NUMBER: _ClassVar[int]
    STRIKE_THROUGH_FIELD_NUMBER: _ClassVar[int]
    LETTER_SPACING_FIELD_NUMBER: _ClassVar[int]
    PAINT_FIELD_NUMBER: _ClassVar[int]
    OUTLINE_FIELD_NUMBER: _ClassVar[int]
    SHADOW_FIELD_NUMBER: _ClassVar[int]
    ANTIALIAS_FIELD_NUMBER: _ClassVar[int]
    font: str
    size: float
    color: str
    weight: int
    italic: bool
    width_scale: float
    language: str
    fallbacks: _containers.RepeatedScalarFieldContainer[str]
    underline: bool
    strike_through: bool
    letter_spacing: float
    paint: _drawing_pb2.Paint
    outline: TextOutline
    shadow: TextShadow
    antialias: bool
    def __init__(self, font: _Optional[str] = ..., size: _Optional[float] = ..., color: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., width_scale: _Optional[float] = ..., language: _Optional[str] = ..., fallbacks: _Optional[_Iterable[str]] = ..., underline: _Optional[bool] = ..., strike_through: _Optional[bool] = ..., letter_spacing: _Optional[float] = ..., paint: _Optional[_Union[_drawing_pb2.Paint, _Mapping]] = ..., outline: _Optional[_Union[TextOutline, _Mapping]] = ..., shadow: _Optional[_Union[TextShadow, _Mapping]] = ..., antialias: _Optional[bool] = ...) -> None: ...

class TextOutline(_message.Message):
    __slots__ = ("width", "color")
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    width: float
    color: str
    def __init__(self, width: _Optional[float] = ..., color: _Optional[str] = ...) -> None: ...

class TextShadow(_message.Message):
    __slots__ = ("x", "y", "blur", "color")
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    BLUR_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    x: float
    y: float
    blur: float
    color: str
    def __init__(self, x: _Optional[float] = ..., y: _Optional[float] = ..., blur: _Optional[float] = ..., color: _Optional[str] = ...) -> None: ...

class TextSpan(_message.Message):
    __slots__ = ("text", "font", "size", "color", "weight", "italic", "language", "underline", "strike_through", "letter_spacing", "paint")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    FONT_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    UNDERLINE_FIELD_NUMBER: _ClassVar[int]
    STRIKE_THROUGH_FIELD_NUMBER: _ClassVar[int]
    LETTER_SPACING_FIELD_NUMBER: _ClassVar[int]
    PAINT_FIELD_NUMBER: _ClassVar[int]
    text: str
    font: str
    size: float
    color: str
    weight: int
    italic: bool
    language: str
    underline: bool
    strike_through: bool
    letter_spacing: float
    paint: _drawing_pb2.Paint
    def __init__(self, text: _Optional[str] = ..., font: _Optional[str] = ..., size: _Optional[float] = ..., color: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., language: _Optional[str] = ..., underline: _Optional[bool] = ..., strike_through: _Optional[bool] = ..., letter_spacing: _Optional[float] = ..., paint: _Optional[_Union[_drawing_pb2.Paint, _Mapping]] = ...) -> None: ...

class TextBlock(_message.Message):
    __slots__ = ("text", "style", "left", "top", "width", "height", "justify", "line_gap", "max_lines", "ellipsis", "spans", "line_height", "tab_stops", "hyphenation", "balance", "vertical_align", "direction", "min_size", "word_break")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    STYLE_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    JUSTIFY_FIELD_NUMBER: _ClassVar[int]
    LINE_GAP_FIELD_NUMBER: _ClassVar[int]
    MAX_LINES_FIELD_NUMBER: _ClassVar[int]
    ELLIPSIS_FIELD_NUMBER: _ClassVar[int]
    SPANS_FIELD_NUMBER: _ClassVar[int]
    LINE_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    TAB_STOPS_FIELD_NUMBER: _ClassVar[int]
    HYPHENATION_FIELD_NUMBER: _ClassVar[int]
    BALANCE_FIELD_NUMBER: _ClassVar[int]
    VERTICAL_ALIGN_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    MIN_SIZE_FIELD_NUMBER: _ClassVar[int]
    WORD_BREAK_FIELD_NUMBER: _ClassVar[int]
    text: str
    style: TextStyle
    left: float
    top: float
    width: float
    height: float
    justify: Justify
    line_gap: float
    max_lines: int
    ellipsis: str
    spans: _containers.RepeatedCompositeFieldContainer[TextSpan]
    line_height: float
    tab_stops: _containers.RepeatedScalarFieldContainer[float]
    hyphenation: Hyphenation
    balance: bool
    vertical_align: VerticalAlign
    direction: TextDirection
    min_size: float
    word_break: WordBreak
    def __init__(self, text: _Optional[str] = ..., style: _Optional[_Union[TextStyle, _Mapping]] = ..., left: _Optional[float] = ..., top: _Optional[float] = ..., width: _Optional[float] = ..., height: _Optional[float] = ..., justify: _Optional[_Union[Justify, str]] = ..., line_gap: _Optional[float] = ..., max_lines: _Optional[int] = ..., ellipsis: _Optional[str] = ..., spans: _Optional[_Iterable[_Union[TextSpan, _Mapping]]] = ..., line_height: _Optional[float] = ..., tab_stops: _Optional[_Iterable[float]] = ..., hyphenation: _Optional[_Union[Hyphenation, str]] = ..., balance: _Optional[bool] = ..., vertical_align: _Optional[_Union[VerticalAlign, str]] = ..., direction: _Optional[_Union[TextDirection, str]] = ..., min_size: _Optional[float] = ..., word_break: _Optional[_Union[WordBreak, str]] = ...) -> None: ...

class TextLabel(_message.Message):
    __slots__ = ("text", "style", "at", "horizontal", "vertical", "spans", "direction")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    STYLE_FIELD_NUMBER: _ClassVar[int]
    AT_FIELD_NUMBER: _ClassVar[int]
    HORIZONTAL_FIELD_NUMBER: _ClassVar[int]
    VERTICAL_FIELD_NUMBER: _ClassVar[int]
    SPANS_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    text: str
    style: TextStyle
    at: _drawing_pb2.Point
    horizontal: HorizontalAnchor
    vertical: VerticalAnchor
    spans: _containers.RepeatedCompositeFieldContainer[TextSpan]
    direction: TextDirection
    def __init__(self, text: _Optional[str] = ..., style: _Optional[_Union[TextStyle, _Mapping]] = ..., at: _Optional[_Union[_drawing_pb2.Point, _Mapping]] = ..., horizontal: _Optional[_Union[HorizontalAnchor, str]] = ..., vertical: _Optional[_Union[VerticalAnchor, str]] = ..., spans: _Optional[_Iterable[_Union[TextSpan, _Mapping]]] = ..., direction: _Optional[_Union[TextDirection, str]] = ...) -> None: ...

class TextLine(_message.Message):
    __slots__ = ("text", "left", "baseline", "width", "bounds")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    LEFT_FIELD_NUMBER: _ClassVar[int]
    BASELINE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    text: str
    left: float
    baseline: float
    width: float
    bounds: _drawing_pb2.Bounds
    def __init__(self, text: _Optional[str] = ..., left: _Optional[float] = ..., baseline: _Optional[float] = ..., width: _Optional[float] = ..., bounds: _Optional[_Union[_drawing_pb2.Bounds, _Mapping]] = ...) -> None: ...

class Layout(_message.Message):
    __slots__ = ("lines", "bounds", "consumed", "remaining_text", "remaining_spans", "size", "ink", "missing_characters", "box_too_small")
    LINES_FIELD_NUMBER: _ClassVar[int]
    BOUNDS_FIELD_NUMBER: _ClassVar[int]
    CONSUMED_FIELD_NUMBER: _ClassVar[int]
    REMAINING_TEXT_FIELD_NUMBER: _ClassVar[int]
    REMAINING_SPANS_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    INK_FIELD_NUMBER: _ClassVar[int]
    MISSING_CHARACTERS_FIELD_NUMBER: _ClassVar[int]
    BOX_TOO_SMALL_FIELD_NUMBER: _ClassVar[int]
    lines: _containers.RepeatedCompositeFieldContainer[TextLine]
    bounds: _drawing_pb2.Bounds
    consumed: int
    remaining_text: str
    remaining_spans: _containers.RepeatedCompositeFieldContainer[TextSpan]
    size: float
    ink: _drawing_pb2.Bounds
    missing_characters: str
    box_too_small: bool
    def __init__(self, lines: _Optional[_Iterable[_Union[TextLine, _Mapping]]] = ..., bounds: _Optional[_Union[_drawing_pb2.Bounds, _Mapping]] = ..., consumed: _Optional[int] = ..., remaining_text: _Optional[str] = ..., remaining_spans: _Optional[_Iterable[_Union[TextSpan, _Mapping]]] = ..., size: _Optional[float] = ..., ink: _Optional[_Union[_drawing_pb2.Bounds, _Mapping]] = ..., missing_characters: _Optional[str] = ..., box_too_small: _Optional[bool] = ...) -> None: ...

class RegisterFontRequest(_message.Message):
    __slots__ = ("data", "family", "weight", "italic", "etag", "replace")
    DATA_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    family: str
    weight: int
    italic: bool
    etag: str
    replace: bool
    def __init__(self, data: _Optional[bytes] = ..., family: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ...) -> None: ...

class RegisterFontResponse(_message.Message):
    __slots__ = ("family", "weight", "italic", "font")
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    FONT_FIELD_NUMBER: _ClassVar[int]
    family: str
    weight: int
    italic: bool
    font: Font
    def __init__(self, family: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., font: _Optional[_Union[Font, _Mapping]] = ...) -> None: ...

class Font(_message.Message):
    __slots__ = ("family", "weight", "italic", "update_time", "min_weight", "max_weight", "size_bytes", "etag", "unicode_range")
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    MIN_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    MAX_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    UNICODE_RANGE_FIELD_NUMBER: _ClassVar[int]
    family: str
    weight: int
    italic: bool
    update_time: _timestamp_pb2.Timestamp
    min_weight: int
    max_weight: int
    size_bytes: int
    etag: str
    unicode_range: str
    def __init__(self, family: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., update_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., min_weight: _Optional[int] = ..., max_weight: _Optional[int] = ..., size_bytes: _Optional[int] = ..., etag: _Optional[str] = ..., unicode_range: _Optional[str] = ...) -> None: ...

class GetFontRequest(_message.Message):
    __slots__ = ("family", "weight", "italic", "built_in", "etag")
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    BUILT_IN_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    family: str
    weight: int
    italic: bool
    built_in: bool
    etag: str
    def __init__(self, family: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., built_in: _Optional[bool] = ..., etag: _Optional[str] = ...) -> None: ...

class GetFontResponse(_message.Message):
    __slots__ = ("font", "data", "mime_type")
    FONT_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    font: Font
    data: bytes
    mime_type: str
    def __init__(self, font: _Optional[_Union[Font, _Mapping]] = ..., data: _Optional[bytes] = ..., mime_type: _Optional[str] = ...) -> None: ...

class ListFontsRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "built_in")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    BUILT_IN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    built_in: bool
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., built_in: _Optional[bool] = ...) -> None: ...

class ListFontsResponse(_message.Message):
    __slots__ = ("fonts", "next_page_token")
    FONTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    fonts: _containers.RepeatedCompositeFieldContainer[Font]
    next_page_token: str
    def __init__(self, fonts: _Optional[_Iterable[_Union[Font, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteFontRequest(_message.Message):
    __slots__ = ("family", "weight", "italic", "etag")
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    ITALIC_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    family: str
    weight: int
    italic: bool
    etag: str
    def __init__(self, family: _Optional[str] = ..., weight: _Optional[int] = ..., italic: _Optional[bool] = ..., etag: _Optional[str] = ...) -> None: ...

class DeleteFontResponse(_message.Message):
    __slots__ = ("deleted_count",)
    DELETED_COUNT_FIELD_NUMBER: _ClassVar[int]
    deleted_count: int
    def __init__(self, deleted_count: _Optional[int] = ...) -> None: ...

class MeasureTextRequest(_message.Message):
    __slots__ = ("text", "style")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    STYLE_FIELD_NUMBER: _ClassVar[int]
    text: str
    style: TextStyle
    def __init__(self, text: _Optional[str] = ..., style: _Optional[_Union[TextStyle, _Mapping]] = ...) -> None: ...

class MeasureTextResponse(_message.Message):
    __slots__ = ("advance", "ink", "ascent", "descent", "missing_characters")
    ADVANCE_FIELD_NUMBER: _ClassVar[int]
    INK_FIELD_NUMBER: _ClassVar[int]
    ASCENT_FIELD_NUMBER: _ClassVar[int]
    DESCENT_FIELD_NUMBER: _ClassVar[int]
    MISSING_CHARACTERS_FIELD_NUMBER: _ClassVar[int]
    advance: float
    ink: _drawing_pb2.Bounds
    ascent: float
    descent: float
    missing_characters: str
    def __init__(self, advance: _Optional[float] = ..., ink: _Optional[_Union[_drawing_pb2.Bounds, _Mapping]] = ..., ascent: _Optional[float] = ..., descent: _Optional[float] = ..., missing_characters: _Optional[str] = ...) -> None: ...

class WrapTextRequest(_message.Message):
    __slots__ = ("block",)
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    block: TextBlock
    def __init__(self, block: _Optional[_Union[TextBlock, _Mapping]] = ...) -> None: ...

class WrapTextResponse(_message.Message):
    __slots__ = ("layout",)
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    layout: Layout
    def __init__(self, layout: _Optional[_Union[Layout, _Mapping]] = ...) -> None: ...

class RenderTextRequest(_message.Message):
    __slots__ = ("block", "background", "output", "document_format", "padding")
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_FORMAT_FIELD_NUMBER: _ClassVar[int]
    PADDING_FIELD_NUMBER: _ClassVar[int]
    block: TextBlock
    background: str
    output: _image_files_pb2.ImageOutput
    document_format: DocumentFormat
    padding: int
    def __init__(self, block: _Optional[_Union[TextBlock, _Mapping]] = ..., background: _Optional[str] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ..., document_format: _Optional[_Union[DocumentFormat, str]] = ..., padding: _Optional[int] = ...) -> None: ...

class RenderTextResponse(_message.Message):
    __slots__ = ("image", "layout", "document", "origin")
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_FIELD_NUMBER: _ClassVar[int]
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    image: _image_files_pb2.EncodedImage
    layout: Layout
    document: Document
    origin: _drawing_pb2.Point
    def __init__(self, image: _Optional[_Union[_image_files_pb2.EncodedImage, _Mapping]] = ..., layout: _Optional[_Union[Layout, _Mapping]] = ..., document: _Optional[_Union[Document, _Mapping]] = ..., origin: _Optional[_Union[_drawing_pb2.Point, _Mapping]] = ...) -> None: ...

class Document(_message.Message):
    __slots__ = ("data", "format", "mime_type", "width", "height", "pages")
    DATA_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    PAGES_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    format: DocumentFormat
    mime_type: str
    width: int
    height: int
    pages: int
    def __init__(self, data: _Optional[bytes] = ..., format: _Optional[_Union[DocumentFormat, str]] = ..., mime_type: _Optional[str] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., pages: _Optional[int] = ...) -> None: ...

class FlowTextRequest(_message.Message):
    __slots__ = ("block", "page_width", "page_height", "background", "output", "document_format")
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    PAGE_WIDTH_FIELD_NUMBER: _ClassVar[int]
    PAGE_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_FORMAT_FIELD_NUMBER: _ClassVar[int]
    block: TextBlock
    page_width: int
    page_height: int
    background: str
    output: _image_files_pb2.ImageOutput
    document_format: DocumentFormat
    def __init__(self, block: _Optional[_Union[TextBlock, _Mapping]] = ..., page_width: _Optional[int] = ..., page_height: _Optional[int] = ..., background: _Optional[str] = ..., output: _Optional[_Union[_image_files_pb2.ImageOutput, _Mapping]] = ..., document_format: _Optional[_Union[DocumentFormat, str]] = ...) -> None: ...

class FlowTextResponse(_message.Message):
    __slots__ = ("page", "layout", "image", "document")
    PAGE_FIELD_NUMBER: _ClassVar[int]
    LAYOUT_FIELD_NUMBER: _ClassVar[int]
    IMAGE_FIELD_NUMBER: _ClassVar[int]
    DOCUMENT_FIELD_NUMBER: _ClassVar[int]
    page: int
    layout: Layout
    image: _image_files_pb2.EncodedImage
    document: Document
    def __init__(self, page: _Optional[int] = ..., layout: _Optional[_Union[Layout, _Mapping]] = ..., image: _Optional[_Union[_image_files_pb2.EncodedImage, _Mapping]] = ..., document: _Optional[_Union[Document, _Mapping]] = ...) -> None: ...
