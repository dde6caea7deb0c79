"""Converts plain values to protobuf requests, and protobuf responses to the dataclasses of `plinth.types`.

Protobuf's own constructors would keep only the last member of a oneof, read a naive datetime as UTC, split a str into a
list of letters and round a large integer. Here each of these is refused with the field's path.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, MutableMapping, MutableSequence
from dataclasses import is_dataclass
from datetime import datetime, timedelta, timezone
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import DecodeError, Message
from google.protobuf.struct_pb2 import Struct, Value
from google.protobuf.timestamp_pb2 import Timestamp

from . import types
from ._errors import PlinthError, invalid_field
from ._json import checked_number, checked_text, fill_struct, fill_value, from_struct, from_value, in_utc

INTEGER_RANGES = {
    FieldDescriptor.CPPTYPE_INT32: range(-(2**31), 2**31),
    FieldDescriptor.CPPTYPE_UINT32: range(2**32),
    # The server reads 64-bit integers as doubles.
    FieldDescriptor.CPPTYPE_INT64: range(1 - 2**53, 2**53),
    FieldDescriptor.CPPTYPE_UINT64: range(2**53),
}


def to_message(message_type: type[Message], fields: object) -> Message:
    message = message_type()
    _fill(message, fields, "")
    return message


def _wrong_type(path: str, wanted: str, value: object) -> PlinthError:
    return invalid_field(path or "request", f"must be {wanted}, not {type(value).__name__}")


def _fill(message: Message, value: Any, path: str) -> None:
    message.SetInParent()
    if type(value) is type(message):
        message.CopyFrom(value)
    elif isinstance(message, Struct):
        fill_struct(message, value, path)
    elif isinstance(message, Value):
        fill_value(message, value, path)
    elif isinstance(message, Timestamp):
        if not isinstance(value, datetime):
            raise _wrong_type(path, "a datetime", value)
        message.FromDatetime(in_utc(value, path))
    elif isinstance(message, Duration):
        if not isinstance(value, timedelta):
            raise _wrong_type(path, "a timedelta", value)
        message.FromTimedelta(value)
    else:
        # A part of a response can be sent back as it is.
        fields = vars(value) if is_dataclass(value) and type(value).__module__ == types.__name__ else value
        if not isinstance(fields, Mapping):
            raise _wrong_type(path, "a dict", value)
        for name, inner in fields.items():
            _fill_field(message, name, inner, f"{path}.{name}" if path else str(name))


def _fill_field(message: Message, name: str, value: Any, path: str) -> None:
    field: Any = message.DESCRIPTOR.fields_by_name.get(name) if isinstance(name, str) else None
    if field is None:
        raise invalid_field(path, f"is not a field of {message.DESCRIPTOR.name}")
    if value is None:
        return
    if field.containing_oneof and (rival := message.WhichOneof(field.containing_oneof.name)):
        raise invalid_field(path, f"cannot be given together with {rival}")
    target = getattr(message, name)
    if isinstance(target, Message):
        _fill(target, value, path)
    elif isinstance(target, MutableMapping):
        if not isinstance(value, Mapping):
            raise _wrong_type(path, "a dict", value)
        value_field = field.message_type.fields_by_name["value"]
        for key, item in value.items():
            checked_text(key, f"{path}.{key!r}")
            if value_field.message_type:
                _fill(target[key], item, f"{path}.{key}")
            else:
                target[key] = _scalar(value_field, item, f"{path}.{key}")
    elif isinstance(target, MutableSequence):
        if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
            raise _wrong_type(path, "a list", value)
        for index, item in enumerate(value):
            if field.message_type:
                _fill(target.add(), item, f"{path}[{index}]")  # type: ignore[attr-defined]
            else:
                target.append(_scalar(field, item, f"{path}[{index}]"))
    else:
        setattr(message, name, _scalar(field, value, path))


def _scalar(field: Any, value: object, path: str) -> object:
    if field.enum_type:
        names = field.enum_type.values_by_name
        if not isinstance(value, str) or value not in names:
            raise invalid_field(path, f"must be one of {', '.join(names)}, not {value!r}")
        return names[value].number
    if field.type == FieldDescriptor.TYPE_STRING:
        return checked_text(value, path)
    if field.type == FieldDescriptor.TYPE_BYTES:
        if not isinstance(value, bytes | bytearray | memoryview):
            raise _wrong_type(path, "bytes", value)
        return bytes(value)
    if field.type == FieldDescriptor.TYPE_BOOL:
        if not isinstance(value, bool):
            raise _wrong_type(path, "a bool", value)
        return value
    if (bounds := INTEGER_RANGES.get(field.cpp_type)) is None:
        return checked_number(value, path)
    if isinstance(value, bool) or not isinstance(value, int):
        raise _wrong_type(path, "an int", value)
    if not bounds.start <= value < bounds.stop:
        raise invalid_field(path, f"must be from {bounds.start} to {bounds.stop - 1}")
    return value


def decode(message_type: type[Message], data: bytes) -> Message:
    try:
        return message_type.FromString(data)
    except DecodeError as error:
        raise PlinthError("INTERNAL", f"the response cannot be decoded, or is nested too deeply: {error}") from None


def from_message(message: Message) -> Any:
    if isinstance(message, Struct):
        return from_struct(message)
    if isinstance(message, Value):
        return from_value(message)
    if isinstance(message, Timestamp):
        return message.ToDatetime(timezone.utc)
    if isinstance(message, Duration):
        return message.ToTimedelta()
    descriptor = message.DESCRIPTOR
    return getattr(types, descriptor.name)(**{field.name: _read_field(message, field) for field in descriptor.fields})


def _read_field(message: Message, field: Any) -> Any:
    if field.has_presence and not message.HasField(field.name):
        return None
    value = getattr(message, field.name)
    if field.has_presence or isinstance(value, str | bytes | int | float):
        return _plain(field, value)
    if isinstance(value, MutableMapping):
        return {key: _plain(field.message_type.fields_by_name["value"], value[key]) for key in sorted(value)}
    return [_plain(field, item) for item in value]


def _plain(field: Any, value: Any) -> Any:
    if field.enum_type:
        known = field.enum_type.values_by_number.get(value)
        return known.name if known else "UNRECOGNIZED"
    return from_message(value) if field.message_type else value
