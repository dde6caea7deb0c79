from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ImageFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    IMAGE_FORMAT_UNSPECIFIED: _ClassVar[ImageFormat]
    IMAGE_FORMAT_JPEG: _ClassVar[ImageFormat]
    IMAGE_FORMAT_PNG: _ClassVar[ImageFormat]
    IMAGE_FORMAT_WEBP: _ClassVar[ImageFormat]
    IMAGE_FORMAT_AVIF: _ClassVar[ImageFormat]
    IMAGE_FORMAT_GIF: _ClassVar[ImageFormat]
    IMAGE_FORMAT_TIFF: _ClassVar[ImageFormat]
    IMAGE_FORMAT_BMP: _ClassVar[ImageFormat]
    IMAGE_FORMAT_ICO: _ClassVar[ImageFormat]
    IMAGE_FORMAT_CUR: _ClassVar[ImageFormat]
    IMAGE_FORMAT_PNM: _ClassVar[ImageFormat]
    IMAGE_FORMAT_TGA: _ClassVar[ImageFormat]
    IMAGE_FORMAT_SGI: _ClassVar[ImageFormat]
    IMAGE_FORMAT_RAW: _ClassVar[ImageFormat]
    IMAGE_FORMAT_SVG: _ClassVar[ImageFormat]
    IMAGE_FORMAT_HEIC: _ClassVar[ImageFormat]
    IMAGE_FORMAT_XBM: _ClassVar[ImageFormat]
    IMAGE_FORMAT_XPM: _ClassVar[ImageFormat]

class ChromaSubsampling(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CHROMA_SUBSAMPLING_UNSPECIFIED: _ClassVar[ChromaSubsampling]
    CHROMA_SUBSAMPLING_420: _ClassVar[ChromaSubsampling]
    CHROMA_SUBSAMPLING_444: _ClassVar[ChromaSubsampling]

class NamedPalette(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    NAMED_PALETTE_UNSPECIFIED: _ClassVar[NamedPalette]
    NAMED_PALETTE_WEB: _ClassVar[NamedPalette]
    NAMED_PALETTE_MONO: _ClassVar[NamedPalette]
    NAMED_PALETTE_GRAY: _ClassVar[NamedPalette]
    NAMED_PALETTE_GRAY4: _ClassVar[NamedPalette]
    NAMED_PALETTE_GRAY16: _ClassVar[NamedPalette]

class Dither(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    DITHER_UNSPECIFIED: _ClassVar[Dither]
    DITHER_NONE: _ClassVar[Dither]
    DITHER_FLOYD: _ClassVar[Dither]
    DITHER_JARVIS: _ClassVar[Dither]
    DITHER_STUCKI: _ClassVar[Dither]
    DITHER_ORDERED: _ClassVar[Dither]
    DITHER_NOISE: _ClassVar[Dither]
IMAGE_FORMAT_UNSPECIFIED: ImageFormat
IMAGE_FORMAT_JPEG: ImageFormat
IMAGE_FORMAT_PNG: ImageFormat
IMAGE_FORMAT_WEBP: ImageFormat
IMAGE_FORMAT_AVIF: ImageFormat
IMAGE_FORMAT_GIF: ImageFormat
IMAGE_FORMAT_TIFF: ImageFormat
IMAGE_FORMAT_BMP: ImageFormat
IMAGE_FORMAT_ICO: ImageFormat
IMAGE_FORMAT_CUR: ImageFormat
IMAGE_FORMAT_PNM: ImageFormat
IMAGE_FORMAT_TGA: ImageFormat
IMAGE_FORMAT_SGI: ImageFormat
IMAGE_FORMAT_RAW: ImageFormat
IMAGE_FORMAT_SVG: ImageFormat
IMAGE_FORMAT_HEIC: ImageFormat
IMAGE_FORMAT_XBM: ImageFormat
IMAGE_FORMAT_XPM: ImageFormat
CHROMA_SUBSAMPLING_UNSPECIFIED: ChromaSubsampling
CHROMA_SUBSAMPLING_420: ChromaSubsampling
CHROMA_SUBSAMPLING_444: ChromaSubsampling
NAMED_PALETTE_UNSPECIFIED: NamedPalette
NAMED_PALETTE_WEB: NamedPalette
NAMED_PALETTE_MONO: NamedPalette
NAMED_PALETTE_GRAY: NamedPalette
NAMED_PALETTE_GRAY4: NamedPalette
NAMED_PALETTE_GRAY16: NamedPalette
DITHER_UNSPECIFIED: Dither
DITHER_NONE: Dither
DITHER_FLOYD: Dither
DITHER_JARVIS: Dither
DITHER_STUCKI: Dither
DITHER_ORDERED: Dither
DITHER_NOISE: Dither

class ImageSource(_message.Message):
    __slots__ = ("data", "url", "image_id", "blank", "raw", "page", "allow_partial", "limits", "fetch", "ignore_color_profile")
    DATA_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    BLANK_FIELD_NUMBER: _ClassVar[int]
    RAW_FIELD_NUMBER: _ClassVar[int]
    PAGE_FIELD_NUMBER: _ClassVar[int]
    ALLOW_PARTIAL_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    FETCH_FIELD_NUMBER: _ClassVar[int]
    IGNORE_COLOR_PROFILE_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    url: str
    image_id: str
    blank: BlankImage
    raw: RawImage
    page: int
    allow_partial: bool
    limits: SourceLimits
    fetch: FetchOptions
    ignore_color_profile: bool
    def __init__(self, data: _Optional[bytes] = ..., url: _Optional[str] = ..., image_id: _Optional[str] = ..., blank: _Optional[_Union[BlankImage, _Mapping]] = ..., raw: _Optional[_Union[RawImage, _Mapping]] = ..., page: _Optional[int] = ..., allow_partial: _Optional[bool] = ..., limits: _Optional[_Union[SourceLimits, _Mapping]] = ..., fetch: _Optional[_Union[FetchOptions, _Mapping]] = ..., ignore_color_profile: _Optional[bool] = ...) -> None: ...

class FetchOptions(_message.Message):
    __slots__ = ("user_agent", "referrer", "cookies", "user", "password")
    class CookiesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    REFERRER_FIELD_NUMBER: _ClassVar[int]
    COOKIES_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    user_agent: str
    referrer: str
    cookies: _containers.ScalarMap[str, str]
    user: str
    password: str
    def __init__(self, user_agent: _Optional[str] = ..., referrer: _Optional[str] = ..., cookies: _Optional[_Mapping[str, str]] = ..., user: _Optional[str] = ..., password: _Optional[str] = ...) -> None: ...

class SourceLimits(_message.Message):
    __slots__ = ("max_width", "max_height", "max_pixels", "max_bytes")
    MAX_WIDTH_FIELD_NUMBER: _ClassVar[int]
    MAX_HEIGHT_FIELD_NUMBER: _ClassVar[int]
    MAX_PIXELS_FIELD_NUMBER: _ClassVar[int]
    MAX_BYTES_FIELD_NUMBER: _ClassVar[int]
    max_width: int
    max_height: int
    max_pixels: int
    max_bytes: int
    def __init__(self, max_width: _Optional[int] = ..., max_height: _Optional[int] = ..., max_pixels: _Optional[int] = ..., max_bytes: _Optional[int] = ...) -> None: ...

class BlankImage(_message.Message):
    __slots__ = ("width", "height", "channels", "color")
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    COLOR_FIELD_NUMBER: _ClassVar[int]
    width: int
    height: int
    channels: int
    color: str
    def __init__(self, width: _Optional[int] = ..., height: _Optional[int] = ..., channels: _Optional[int] = ..., color: _Optional[str] = ...) -> None: ...

class RawImage(_message.Message):
    __slots__ = ("data", "width", "height", "channels", "keep_channels", "line_interleaved")
    DATA_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    KEEP_CHANNELS_FIELD_NUMBER: _ClassVar[int]
    LINE_INTERLEAVED_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    width: int
    height: int
    channels: int
    keep_channels: int
    line_interleaved: bool
    def __init__(self, data: _Optional[bytes] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., channels: _Optional[int] = ..., keep_channels: _Optional[int] = ..., line_interleaved: _Optional[bool] = ...) -> None: ...

class ImageOutput(_message.Message):
    __slots__ = ("format", "quality", "background", "keep_metadata", "tags", "keep_location", "bits_per_sample", "palette", "fax", "progressive", "lossless", "chroma_subsampling", "effort", "max_bytes")
    class TagsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    QUALITY_FIELD_NUMBER: _ClassVar[int]
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    KEEP_METADATA_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    KEEP_LOCATION_FIELD_NUMBER: _ClassVar[int]
    BITS_PER_SAMPLE_FIELD_NUMBER: _ClassVar[int]
    PALETTE_FIELD_NUMBER: _ClassVar[int]
    FAX_FIELD_NUMBER: _ClassVar[int]
    PROGRESSIVE_FIELD_NUMBER: _ClassVar[int]
    LOSSLESS_FIELD_NUMBER: _ClassVar[int]
    CHROMA_SUBSAMPLING_FIELD_NUMBER: _ClassVar[int]
    EFFORT_FIELD_NUMBER: _ClassVar[int]
    MAX_BYTES_FIELD_NUMBER: _ClassVar[int]
    format: ImageFormat
    quality: int
    background: str
    keep_metadata: bool
    tags: _containers.ScalarMap[str, str]
    keep_location: bool
    bits_per_sample: int
    palette: Palette
    fax: Fax
    progressive: bool
    lossless: bool
    chroma_subsampling: ChromaSubsampling
    effort: int
    max_bytes: int
    def __init__(self, format: _Optional[_Union[ImageFormat, str]] = ..., quality: _Optional[int] = ..., background: _Optional[str] = ..., keep_metadata: _Optional[bool] = ..., tags: _Optional[_Mapping[str, str]] = ..., keep_location: _Optional[bool] = ..., bits_per_sample: _Optional[int] = ..., palette: _Optional[_Union[Palette, _Mapping]] = ..., fax: _Optional[_Union[Fax, _Mapping]] = ..., progressive: _Optional[bool] = ..., lossless: _Optional[bool] = ..., chroma_subsampling: _Optional[_Union[ChromaSubsampling, str]] = ..., effort: _Optional[int] = ..., max_bytes: _Optional[int] = ...) -> None: ...

class Palette(_message.Message):
    __slots__ = ("max_colors", "colors", "named", "dither", "opaque", "alpha_threshold", "alpha_dither")
    MAX_COLORS_FIELD_NUMBER: _ClassVar[int]
    COLORS_FIELD_NUMBER: _ClassVar[int]
    NAMED_FIELD_NUMBER: _ClassVar[int]
    DITHER_FIELD_NUMBER: _ClassVar[int]
    OPAQUE_FIELD_NUMBER: _ClassVar[int]
    ALPHA_THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    ALPHA_DITHER_FIELD_NUMBER: _ClassVar[int]
    max_colors: int
    colors: _containers.RepeatedScalarFieldContainer[str]
    named: NamedPalette
    dither: Dither
    opaque: bool
    alpha_threshold: int
    alpha_dither: Dither
    def __init__(self, max_colors: _Optional[int] = ..., colors: _Optional[_Iterable[str]] = ..., named: _Optional[_Union[NamedPalette, str]] = ..., dither: _Optional[_Union[Dither, str]] = ..., opaque: _Optional[bool] = ..., alpha_threshold: _Optional[int] = ..., alpha_dither: _Optional[_Union[Dither, str]] = ...) -> None: ...

class Fax(_message.Message):
    __slots__ = ("group4", "normal_resolution")
    GROUP4_FIELD_NUMBER: _ClassVar[int]
    NORMAL_RESOLUTION_FIELD_NUMBER: _ClassVar[int]
    group4: bool
    normal_resolution: bool
    def __init__(self, group4: _Optional[bool] = ..., normal_resolution: _Optional[bool] = ...) -> None: ...

class EncodedImage(_message.Message):
    __slots__ = ("data", "format", "mime_type", "width", "height", "channels", "pages")
    DATA_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    PAGES_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    format: ImageFormat
    mime_type: str
    width: int
    height: int
    channels: int
    pages: int
    def __init__(self, data: _Optional[bytes] = ..., format: _Optional[_Union[ImageFormat, str]] = ..., mime_type: _Optional[str] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., channels: _Optional[int] = ..., pages: _Optional[int] = ...) -> None: ...

class ImageInfo(_message.Message):
    __slots__ = ("format", "mime_type", "width", "height", "channels", "bits_per_sample", "pages", "tags", "html_attributes")
    class TagsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    HEIGHT_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    BITS_PER_SAMPLE_FIELD_NUMBER: _ClassVar[int]
    PAGES_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    HTML_ATTRIBUTES_FIELD_NUMBER: _ClassVar[int]
    format: ImageFormat
    mime_type: str
    width: int
    height: int
    channels: int
    bits_per_sample: int
    pages: int
    tags: _containers.ScalarMap[str, str]
    html_attributes: str
    def __init__(self, format: _Optional[_Union[ImageFormat, str]] = ..., mime_type: _Optional[str] = ..., width: _Optional[int] = ..., height: _Optional[int] = ..., channels: _Optional[int] = ..., bits_per_sample: _Optional[int] = ..., pages: _Optional[int] = ..., tags: _Optional[_Mapping[str, str]] = ..., html_attributes: _Optional[str] = ...) -> None: ...
