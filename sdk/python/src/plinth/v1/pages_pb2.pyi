import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import content_pb2 as _content_pb2
from plinth.v1 import errors_pb2 as _errors_pb2
from plinth.v1 import mail_pb2 as _mail_pb2
from plinth.v1 import options_pb2 as _options_pb2
from plinth.v1 import page_objects_pb2 as _page_objects_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Escaping(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ESCAPING_UNSPECIFIED: _ClassVar[Escaping]
    ESCAPING_AUTO: _ClassVar[Escaping]
    ESCAPING_EXPLICIT: _ClassVar[Escaping]

class TemplateSyntax(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TEMPLATE_SYNTAX_UNSPECIFIED: _ClassVar[TemplateSyntax]
    TEMPLATE_SYNTAX_XAO: _ClassVar[TemplateSyntax]
    TEMPLATE_SYNTAX_CAM: _ClassVar[TemplateSyntax]
ESCAPING_UNSPECIFIED: Escaping
ESCAPING_AUTO: Escaping
ESCAPING_EXPLICIT: Escaping
TEMPLATE_SYNTAX_UNSPECIFIED: TemplateSyntax
TEMPLATE_SYNTAX_XAO: TemplateSyntax
TEMPLATE_SYNTAX_CAM: TemplateSyntax

class Template(_message.Message):
    __slots__ = ("path", "text", "escaping", "syntax", "update_time", "etag", "built_in", "size_bytes")
    PATH_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    ESCAPING_FIELD_NUMBER: _ClassVar[int]
    SYNTAX_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    BUILT_IN_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    path: str
    text: str
    escaping: Escaping
    syntax: TemplateSyntax
    update_time: _timestamp_pb2.Timestamp
    etag: str
    built_in: bool
    size_bytes: int
    def __init__(self, path: _Optional[str] = ..., text: _Optional[str] = ..., escaping: _Optional[_Union[Escaping, str]] = ..., syntax: _Optional[_Union[TemplateSyntax, str]] = ..., update_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., etag: _Optional[str] = ..., built_in: _Optional[bool] = ..., size_bytes: _Optional[int] = ...) -> None: ...

class PutTemplateRequest(_message.Message):
    __slots__ = ("path", "text", "escaping", "syntax", "etag", "create_only", "replace")
    PATH_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    ESCAPING_FIELD_NUMBER: _ClassVar[int]
    SYNTAX_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    CREATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    path: str
    text: str
    escaping: Escaping
    syntax: TemplateSyntax
    etag: str
    create_only: bool
    replace: bool
    def __init__(self, path: _Optional[str] = ..., text: _Optional[str] = ..., escaping: _Optional[_Union[Escaping, str]] = ..., syntax: _Optional[_Union[TemplateSyntax, str]] = ..., etag: _Optional[str] = ..., create_only: _Optional[bool] = ..., replace: _Optional[bool] = ...) -> None: ...

class PutTemplateResponse(_message.Message):
    __slots__ = ("template",)
    TEMPLATE_FIELD_NUMBER: _ClassVar[int]
    template: Template
    def __init__(self, template: _Optional[_Union[Template, _Mapping]] = ...) -> None: ...

class GetTemplateRequest(_message.Message):
    __slots__ = ("path",)
    PATH_FIELD_NUMBER: _ClassVar[int]
    path: str
    def __init__(self, path: _Optional[str] = ...) -> None: ...

class GetTemplateResponse(_message.Message):
    __slots__ = ("template",)
    TEMPLATE_FIELD_NUMBER: _ClassVar[int]
    template: Template
    def __init__(self, template: _Optional[_Union[Template, _Mapping]] = ...) -> None: ...

class ListTemplatesRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "folder", "built_in")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    FOLDER_FIELD_NUMBER: _ClassVar[int]
    BUILT_IN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    folder: str
    built_in: bool
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., folder: _Optional[str] = ..., built_in: _Optional[bool] = ...) -> None: ...

class ListTemplatesResponse(_message.Message):
    __slots__ = ("templates", "next_page_token", "etag")
    TEMPLATES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    templates: _containers.RepeatedCompositeFieldContainer[Template]
    next_page_token: str
    etag: str
    def __init__(self, templates: _Optional[_Iterable[_Union[Template, _Mapping]]] = ..., next_page_token: _Optional[str] = ..., etag: _Optional[str] = ...) -> None: ...

class DeleteTemplateRequest(_message.Message):
    __slots__ = ("path", "etag")
    PATH_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    path: str
    etag: str
    def __init__(self, path: _Optional[str] = ..., etag: _Optional[str] = ...) -> None: ...

class DeleteTemplateResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ReplaceTemplatesRequest(_message.Message):
    __slots__ = ("templates", "folder", "etag", "replace")
    TEMPLATES_FIELD_NUMBER: _ClassVar[int]
    FOLDER_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    templates: _containers.RepeatedCompositeFieldContainer[PutTemplateRequest]
    folder: str
    etag: str
    replace: bool
    def __init__(self, templates: _Optional[_Iterable[_Union[PutTemplateRequest, _Mapping]]] = ..., folder: _Optional[str] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ...) -> None: ...

class ReplaceTemplatesResponse(_message.Message):
    __slots__ = ("deleted_count",)
    DELETED_COUNT_FIELD_NUMBER: _ClassVar[int]
    deleted_count: int
    def __init__(self, deleted_count: _Optional[int] = ...) -> None: ...

class QueryValues(_message.Message):
    __slots__ = ("values",)
    VALUES_FIELD_NUMBER: _ClassVar[int]
    values: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, values: _Optional[_Iterable[str]] = ...) -> None: ...

class PageCaching(_message.Message):
    __slots__ = ("key", "lifetime")
    KEY_FIELD_NUMBER: _ClassVar[int]
    LIFETIME_FIELD_NUMBER: _ClassVar[int]
    key: str
    lifetime: _duration_pb2.Duration
    def __init__(self, key: _Optional[str] = ..., lifetime: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class PageServing(_message.Message):
    __slots__ = ("query_string", "form", "same_origin_get", "has_file", "editor")
    QUERY_STRING_FIELD_NUMBER: _ClassVar[int]
    FORM_FIELD_NUMBER: _ClassVar[int]
    SAME_ORIGIN_GET_FIELD_NUMBER: _ClassVar[int]
    HAS_FILE_FIELD_NUMBER: _ClassVar[int]
    EDITOR_FIELD_NUMBER: _ClassVar[int]
    query_string: str
    form: bytes
    same_origin_get: bool
    has_file: bool
    editor: bool
    def __init__(self, query_string: _Optional[str] = ..., form: _Optional[bytes] = ..., same_origin_get: _Optional[bool] = ..., has_file: _Optional[bool] = ..., editor: _Optional[bool] = ...) -> None: ...

class StaticFile(_message.Message):
    __slots__ = ("path", "directory", "charset")
    PATH_FIELD_NUMBER: _ClassVar[int]
    DIRECTORY_FIELD_NUMBER: _ClassVar[int]
    CHARSET_FIELD_NUMBER: _ClassVar[int]
    path: str
    directory: str
    charset: str
    def __init__(self, path: _Optional[str] = ..., directory: _Optional[str] = ..., charset: _Optional[str] = ...) -> None: ...

class RenderPageRequest(_message.Message):
    __slots__ = ("path", "template", "params", "query", "cookies", "view", "escaping", "allow_writes", "url", "repeated_query", "data", "syntax", "caching", "client_address", "user_agent", "serving")
    class ParamsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class QueryEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class CookiesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class RepeatedQueryEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: QueryValues
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[QueryValues, _Mapping]] = ...) -> None: ...
    PATH_FIELD_NUMBER: _ClassVar[int]
    TEMPLATE_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    COOKIES_FIELD_NUMBER: _ClassVar[int]
    VIEW_FIELD_NUMBER: _ClassVar[int]
    ESCAPING_FIELD_NUMBER: _ClassVar[int]
    ALLOW_WRITES_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    REPEATED_QUERY_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    SYNTAX_FIELD_NUMBER: _ClassVar[int]
    CACHING_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    SERVING_FIELD_NUMBER: _ClassVar[int]
    path: str
    template: str
    params: _containers.ScalarMap[str, str]
    query: _containers.ScalarMap[str, str]
    cookies: _containers.ScalarMap[str, str]
    view: _content_pb2.ContentView
    escaping: Escaping
    allow_writes: bool
    url: str
    repeated_query: _containers.MessageMap[str, QueryValues]
    data: _struct_pb2.Struct
    syntax: TemplateSyntax
    caching: PageCaching
    client_address: str
    user_agent: str
    serving: PageServing
    def __init__(self, path: _Optional[str] = ..., template: _Optional[str] = ..., params: _Optional[_Mapping[str, str]] = ..., query: _Optional[_Mapping[str, str]] = ..., cookies: _Optional[_Mapping[str, str]] = ..., view: _Optional[_Union[_content_pb2.ContentView, _Mapping]] = ..., escaping: _Optional[_Union[Escaping, str]] = ..., allow_writes: _Optional[bool] = ..., url: _Optional[str] = ..., repeated_query: _Optional[_Mapping[str, QueryValues]] = ..., data: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., syntax: _Optional[_Union[TemplateSyntax, str]] = ..., caching: _Optional[_Union[PageCaching, _Mapping]] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ..., serving: _Optional[_Union[PageServing, _Mapping]] = ...) -> None: ...

class RenderPageResponse(_message.Message):
    __slots__ = ("text", "mime_type", "set_cookies", "redirect_url", "http_status", "headers", "error", "cached", "next_change_time", "file", "needs_confirmation")
    class HeadersEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    TEXT_FIELD_NUMBER: _ClassVar[int]
    MIME_TYPE_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    REDIRECT_URL_FIELD_NUMBER: _ClassVar[int]
    HTTP_STATUS_FIELD_NUMBER: _ClassVar[int]
    HEADERS_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    CACHED_FIELD_NUMBER: _ClassVar[int]
    NEXT_CHANGE_TIME_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    NEEDS_CONFIRMATION_FIELD_NUMBER: _ClassVar[int]
    text: str
    mime_type: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    redirect_url: str
    http_status: int
    headers: _containers.ScalarMap[str, str]
    error: PageError
    cached: bool
    next_change_time: _timestamp_pb2.Timestamp
    file: StaticFile
    needs_confirmation: bool
    def __init__(self, text: _Optional[str] = ..., mime_type: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ..., redirect_url: _Optional[str] = ..., http_status: _Optional[int] = ..., headers: _Optional[_Mapping[str, str]] = ..., error: _Optional[_Union[PageError, _Mapping]] = ..., cached: _Optional[bool] = ..., next_change_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., file: _Optional[_Union[StaticFile, _Mapping]] = ..., needs_confirmation: _Optional[bool] = ...) -> None: ...

class RenderStart(_message.Message):
    __slots__ = ("page", "objects")
    PAGE_FIELD_NUMBER: _ClassVar[int]
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    page: RenderPageRequest
    objects: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, page: _Optional[_Union[RenderPageRequest, _Mapping]] = ..., objects: _Optional[_Iterable[str]] = ...) -> None: ...

class RenderPageWithObjectsRequest(_message.Message):
    __slots__ = ("run_number", "start", "call", "get_clipboard", "set_clipboard", "result", "failure")
    RUN_NUMBER_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    CALL_FIELD_NUMBER: _ClassVar[int]
    GET_CLIPBOARD_FIELD_NUMBER: _ClassVar[int]
    SET_CLIPBOARD_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    run_number: int
    start: RenderStart
    call: _page_objects_pb2.ObjectCall
    get_clipboard: str
    set_clipboard: _page_objects_pb2.ClipboardEntry
    result: _page_objects_pb2.ObjectText
    failure: str
    def __init__(self, run_number: _Optional[int] = ..., start: _Optional[_Union[RenderStart, _Mapping]] = ..., call: _Optional[_Union[_page_objects_pb2.ObjectCall, _Mapping]] = ..., get_clipboard: _Optional[str] = ..., set_clipboard: _Optional[_Union[_page_objects_pb2.ClipboardEntry, _Mapping]] = ..., result: _Optional[_Union[_page_objects_pb2.ObjectText, _Mapping]] = ..., failure: _Optional[str] = ...) -> None: ...

class RenderPageWithObjectsResponse(_message.Message):
    __slots__ = ("run_number", "run", "answer", "page", "visit")
    RUN_NUMBER_FIELD_NUMBER: _ClassVar[int]
    RUN_FIELD_NUMBER: _ClassVar[int]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    PAGE_FIELD_NUMBER: _ClassVar[int]
    VISIT_FIELD_NUMBER: _ClassVar[int]
    run_number: int
    run: _page_objects_pb2.ObjectRun
    answer: _page_objects_pb2.ObjectAnswer
    page: RenderPageResponse
    visit: PageVisit
    def __init__(self, run_number: _Optional[int] = ..., run: _Optional[_Union[_page_objects_pb2.ObjectRun, _Mapping]] = ..., answer: _Optional[_Union[_page_objects_pb2.ObjectAnswer, _Mapping]] = ..., page: _Optional[_Union[RenderPageResponse, _Mapping]] = ..., visit: _Optional[_Union[PageVisit, _Mapping]] = ...) -> None: ...

class PageVisit(_message.Message):
    __slots__ = ("url", "query", "repeated_query", "cookies", "allow_writes")
    class QueryEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    class RepeatedQueryEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: QueryValues
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[QueryValues, _Mapping]] = ...) -> None: ...
    class CookiesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    URL_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    REPEATED_QUERY_FIELD_NUMBER: _ClassVar[int]
    COOKIES_FIELD_NUMBER: _ClassVar[int]
    ALLOW_WRITES_FIELD_NUMBER: _ClassVar[int]
    url: str
    query: _containers.ScalarMap[str, str]
    repeated_query: _containers.MessageMap[str, QueryValues]
    cookies: _containers.ScalarMap[str, str]
    allow_writes: bool
    def __init__(self, url: _Optional[str] = ..., query: _Optional[_Mapping[str, str]] = ..., repeated_query: _Optional[_Mapping[str, QueryValues]] = ..., cookies: _Optional[_Mapping[str, str]] = ..., allow_writes: _Optional[bool] = ...) -> None: ...

class PageError(_message.Message):
    __slots__ = ("reason", "message")
    REASON_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    reason: _errors_pb2.ErrorReason
    message: str
    def __init__(self, reason: _Optional[_Union[_errors_pb2.ErrorReason, str]] = ..., message: _Optional[str] = ...) -> None: ...
