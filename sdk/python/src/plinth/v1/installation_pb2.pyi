import datetime

from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BackupRequest(_message.Message):
    __slots__ = ("this_site_only", "omit_secrets", "skip_lost_files")
    THIS_SITE_ONLY_FIELD_NUMBER: _ClassVar[int]
    OMIT_SECRETS_FIELD_NUMBER: _ClassVar[int]
    SKIP_LOST_FILES_FIELD_NUMBER: _ClassVar[int]
    this_site_only: bool
    omit_secrets: bool
    skip_lost_files: bool
    def __init__(self, this_site_only: _Optional[bool] = ..., omit_secrets: _Optional[bool] = ..., skip_lost_files: _Optional[bool] = ...) -> None: ...

class BackupResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...

class SecretUse(_message.Message):
    __slots__ = ("id", "sealing_server_count", "opening_server_count", "stored_value_counts", "last_seal_time", "last_open_time", "removable")
    class StoredValueCountsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    ID_FIELD_NUMBER: _ClassVar[int]
    SEALING_SERVER_COUNT_FIELD_NUMBER: _ClassVar[int]
    OPENING_SERVER_COUNT_FIELD_NUMBER: _ClassVar[int]
    STORED_VALUE_COUNTS_FIELD_NUMBER: _ClassVar[int]
    LAST_SEAL_TIME_FIELD_NUMBER: _ClassVar[int]
    LAST_OPEN_TIME_FIELD_NUMBER: _ClassVar[int]
    REMOVABLE_FIELD_NUMBER: _ClassVar[int]
    id: str
    sealing_server_count: int
    opening_server_count: int
    stored_value_counts: _containers.ScalarMap[str, int]
    last_seal_time: _timestamp_pb2.Timestamp
    last_open_time: _timestamp_pb2.Timestamp
    removable: bool
    def __init__(self, id: _Optional[str] = ..., sealing_server_count: _Optional[int] = ..., opening_server_count: _Optional[int] = ..., stored_value_counts: _Optional[_Mapping[str, int]] = ..., last_seal_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., last_open_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., removable: _Optional[bool] = ...) -> None: ...

class ListSecretsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSecretsResponse(_message.Message):
    __slots__ = ("secrets", "next_page_token")
    SECRETS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    secrets: _containers.RepeatedCompositeFieldContainer[SecretUse]
    next_page_token: str
    def __init__(self, secrets: _Optional[_Iterable[_Union[SecretUse, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...
