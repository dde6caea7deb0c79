from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ChannelPreset(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CHANNEL_PRESET_UNSPECIFIED: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_GRAY: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_RGB: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_ADD_ALPHA: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_NO_ALPHA: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_RED: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_GREEN: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_BLUE: _ClassVar[ChannelPreset]
    CHANNEL_PRESET_ALPHA: _ClassVar[ChannelPreset]
CHANNEL_PRESET_UNSPECIFIED: ChannelPreset
CHANNEL_PRESET_GRAY: ChannelPreset
CHANNEL_PRESET_RGB: ChannelPreset
CHANNEL_PRESET_ADD_ALPHA: ChannelPreset
CHANNEL_PRESET_NO_ALPHA: ChannelPreset
CHANNEL_PRESET_RED: ChannelPreset
CHANNEL_PRESET_GREEN: ChannelPreset
CHANNEL_PRESET_BLUE: ChannelPreset
CHANNEL_PRESET_ALPHA: ChannelPreset

class Numbers(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, values: _Optional[_Iterable[float]] = ...) -> None: ...

class Convert(_message.Message):
    __slots__ = ("preset", "matrix")
    PRESET_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    preset: ChannelPreset
    matrix: _containers.RepeatedCompositeFieldContainer[Numbers]
    def __init__(self, preset: _Optional[_Union[ChannelPreset, str]] = ..., matrix: _Optional[_Iterable[_Union[Numbers, _Mapping]]] = ...) -> None: ...

class MapChannels(_message.Message):
    __slots__ = ("tables", "rest")
    TABLES_FIELD_NUMBER: _ClassVar[int]
    REST_FIELD_NUMBER: _ClassVar[int]
    tables: _containers.RepeatedCompositeFieldContainer[Numbers]
    rest: Numbers
    def __init__(self, tables: _Optional[_Iterable[_Union[Numbers, _Mapping]]] = ..., rest: _Optional[_Union[Numbers, _Mapping]] = ...) -> None: ...

class Blur(_message.Message):
    __slots__ = ("sigma",)
    SIGMA_FIELD_NUMBER: _ClassVar[int]
    sigma: float
    def __init__(self, sigma: _Optional[float] = ...) -> None: ...

class Convolve(_message.Message):
    __slots__ = ("weights",)
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, weights: _Optional[_Iterable[float]] = ...) -> None: ...

class Sharpen(_message.Message):
    __slots__ = ("sigma", "amount", "threshold")
    SIGMA_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    sigma: float
    amount: float
    threshold: float
    def __init__(self, sigma: _Optional[float] = ..., amount: _Optional[float] = ..., threshold: _Optional[float] = ...) -> None: ...

class Adjust(_message.Message):
    __slots__ = ("brightness", "contrast", "saturation", "gamma")
    BRIGHTNESS_FIELD_NUMBER: _ClassVar[int]
    CONTRAST_FIELD_NUMBER: _ClassVar[int]
    SATURATION_FIELD_NUMBER: _ClassVar[int]
    GAMMA_FIELD_NUMBER: _ClassVar[int]
    brightness: float
    contrast: float
    saturation: float
    gamma: float
    def __init__(self, brightness: _Optional[float] = ..., contrast: _Optional[float] = ..., saturation: _Optional[float] = ..., gamma: _Optional[float] = ...) -> None: ...

class Invert(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class AutoLevels(_message.Message):
    __slots__ = ("clip", "per_channel")
    CLIP_FIELD_NUMBER: _ClassVar[int]
    PER_CHANNEL_FIELD_NUMBER: _ClassVar[int]
    clip: float
    per_channel: bool
    def __init__(self, clip: _Optional[float] = ..., per_channel: _Optional[bool] = ...) -> None: ...

class Noise(_message.Message):
    __slots__ = ("amount", "colored", "seed")
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    COLORED_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    amount: float
    colored: bool
    seed: int
    def __init__(self, amount: _Optional[float] = ..., colored: _Optional[bool] = ..., seed: _Optional[int] = ...) -> None: ...

class Mosaic(_message.Message):
    __slots__ = ("size",)
    SIZE_FIELD_NUMBER: _ClassVar[int]
    size: int
    def __init__(self, size: _Optional[int] = ...) -> None: ...

class Flatten(_message.Message):
    __slots__ = ("background",)
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    background: str
    def __init__(self, background: _Optional[str] = ...) -> None: ...
