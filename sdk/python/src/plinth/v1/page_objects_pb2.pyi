from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class HeldText(_message.Message):
    __slots__ = ("number", "text")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    number: int
    text: str
    def __init__(self, number: _Optional[int] = ..., text: _Optional[str] = ...) -> None: ...

class ObjectTextPart(_message.Message):
    __slots__ = ("outside", "trusted", "held_number", "guard")
    OUTSIDE_FIELD_NUMBER: _ClassVar[int]
    TRUSTED_FIELD_NUMBER: _ClassVar[int]
    HELD_NUMBER_FIELD_NUMBER: _ClassVar[int]
    GUARD_FIELD_NUMBER: _ClassVar[int]
    outside: str
    trusted: str
    held_number: int
    guard: bool
    def __init__(self, outside: _Optional[str] = ..., trusted: _Optional[str] = ..., held_number: _Optional[int] = ..., guard: _Optional[bool] = ...) -> None: ...

class ObjectText(_message.Message):
    __slots__ = ("parts",)
    PARTS_FIELD_NUMBER: _ClassVar[int]
    parts: _containers.RepeatedCompositeFieldContainer[ObjectTextPart]
    def __init__(self, parts: _Optional[_Iterable[_Union[ObjectTextPart, _Mapping]]] = ...) -> None: ...

class ObjectArguments(_message.Message):
    __slots__ = ("args",)
    class ArgsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: ObjectText
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[ObjectText, _Mapping]] = ...) -> None: ...
    ARGS_FIELD_NUMBER: _ClassVar[int]
    args: _containers.MessageMap[str, ObjectText]
    def __init__(self, args: _Optional[_Mapping[str, ObjectText]] = ...) -> None: ...

class ObjectRun(_message.Message):
    __slots__ = ("name", "args")
    class ArgsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: HeldText
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[HeldText, _Mapping]] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    ARGS_FIELD_NUMBER: _ClassVar[int]
    name: str
    args: _containers.MessageMap[str, HeldText]
    def __init__(self, name: _Optional[str] = ..., args: _Optional[_Mapping[str, HeldText]] = ...) -> None: ...

class ObjectCall(_message.Message):
    __slots__ = ("name", "args", "rows", "built_in")
    class ArgsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: ObjectText
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[ObjectText, _Mapping]] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    ARGS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    BUILT_IN_FIELD_NUMBER: _ClassVar[int]
    name: str
    args: _containers.MessageMap[str, ObjectText]
    rows: _containers.RepeatedCompositeFieldContainer[ObjectArguments]
    built_in: bool
    def __init__(self, name: _Optional[str] = ..., args: _Optional[_Mapping[str, ObjectText]] = ..., rows: _Optional[_Iterable[_Union[ObjectArguments, _Mapping]]] = ..., built_in: _Optional[bool] = ...) -> None: ...

class ClipboardEntry(_message.Message):
    __slots__ = ("name", "value")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: _struct_pb2.Value
    def __init__(self, name: _Optional[str] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...

class ObjectAnswer(_message.Message):
    __slots__ = ("text", "value")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    text: HeldText
    value: _struct_pb2.Value
    def __init__(self, text: _Optional[_Union[HeldText, _Mapping]] = ..., value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ...) -> None: ...
