import datetime

from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FieldType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FIELD_TYPE_UNSPECIFIED: _ClassVar[FieldType]
    FIELD_TYPE_TEXT: _ClassVar[FieldType]
    FIELD_TYPE_INTEGER: _ClassVar[FieldType]
    FIELD_TYPE_REAL: _ClassVar[FieldType]
    FIELD_TYPE_BOOLEAN: _ClassVar[FieldType]
    FIELD_TYPE_TIME: _ClassVar[FieldType]
    FIELD_TYPE_OBJECT: _ClassVar[FieldType]
    FIELD_TYPE_EMAIL: _ClassVar[FieldType]
    FIELD_TYPE_URL: _ClassVar[FieldType]
    FIELD_TYPE_SLUG: _ClassVar[FieldType]
    FIELD_TYPE_DATE: _ClassVar[FieldType]
    FIELD_TYPE_MARKDOWN: _ClassVar[FieldType]
    FIELD_TYPE_HTML: _ClassVar[FieldType]
    FIELD_TYPE_IMAGE: _ClassVar[FieldType]

class OnDelete(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ON_DELETE_UNSPECIFIED: _ClassVar[OnDelete]
    ON_DELETE_RESTRICT: _ClassVar[OnDelete]
    ON_DELETE_CASCADE: _ClassVar[OnDelete]
    ON_DELETE_SET_NULL: _ClassVar[OnDelete]

class Collation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    COLLATION_UNSPECIFIED: _ClassVar[Collation]
    COLLATION_EXACT: _ClassVar[Collation]
    COLLATION_IGNORE_CASE: _ClassVar[Collation]
    COLLATION_IGNORE_CASE_AND_ACCENTS: _ClassVar[Collation]

class WriteMode(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    WRITE_MODE_UNSPECIFIED: _ClassVar[WriteMode]
    WRITE_MODE_MERGE: _ClassVar[WriteMode]
    WRITE_MODE_CREATE: _ClassVar[WriteMode]
    WRITE_MODE_UPDATE: _ClassVar[WriteMode]
    WRITE_MODE_REPLACE: _ClassVar[WriteMode]

class Operator(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OPERATOR_UNSPECIFIED: _ClassVar[Operator]
    OPERATOR_EQ: _ClassVar[Operator]
    OPERATOR_NE: _ClassVar[Operator]
    OPERATOR_LT: _ClassVar[Operator]
    OPERATOR_LE: _ClassVar[Operator]
    OPERATOR_GT: _ClassVar[Operator]
    OPERATOR_GE: _ClassVar[Operator]
    OPERATOR_GT_LT: _ClassVar[Operator]
    OPERATOR_GT_LE: _ClassVar[Operator]
    OPERATOR_GE_LT: _ClassVar[Operator]
    OPERATOR_GE_LE: _ClassVar[Operator]
    OPERATOR_WORD: _ClassVar[Operator]
    OPERATOR_WORD_START: _ClassVar[Operator]
    OPERATOR_CONTAINS: _ClassVar[Operator]
    OPERATOR_STARTS_WITH: _ClassVar[Operator]
    OPERATOR_EXISTS: _ClassVar[Operator]

class QueryMatch(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    QUERY_MATCH_UNSPECIFIED: _ClassVar[QueryMatch]
    QUERY_MATCH_ALL: _ClassVar[QueryMatch]
    QUERY_MATCH_ANY: _ClassVar[QueryMatch]

class ChangeKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    CHANGE_KIND_UNSPECIFIED: _ClassVar[ChangeKind]
    CHANGE_KIND_CREATED: _ClassVar[ChangeKind]
    CHANGE_KIND_UPDATED: _ClassVar[ChangeKind]
    CHANGE_KIND_DELETED: _ClassVar[ChangeKind]

class ImportMode(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    IMPORT_MODE_UNSPECIFIED: _ClassVar[ImportMode]
    IMPORT_MODE_CREATE: _ClassVar[ImportMode]
    IMPORT_MODE_SKIP: _ClassVar[ImportMode]
    IMPORT_MODE_REPLACE: _ClassVar[ImportMode]
FIELD_TYPE_UNSPECIFIED: FieldType
FIELD_TYPE_TEXT: FieldType
FIELD_TYPE_INTEGER: FieldType
FIELD_TYPE_REAL: FieldType
FIELD_TYPE_BOOLEAN: FieldType
FIELD_TYPE_TIME: FieldType
FIELD_TYPE_OBJECT: FieldType
FIELD_TYPE_EMAIL: FieldType
FIELD_TYPE_URL: FieldType
FIELD_TYPE_SLUG: FieldType
FIELD_TYPE_DATE: FieldType
FIELD_TYPE_MARKDOWN: FieldType
FIELD_TYPE_HTML: FieldType
FIELD_TYPE_IMAGE: FieldType
ON_DELETE_UNSPECIFIED: OnDelete
ON_DELETE_RESTRICT: OnDelete
ON_DELETE_CASCADE: OnDelete
ON_DELETE_SET_NULL: OnDelete
COLLATION_UNSPECIFIED: Collation
COLLATION_EXACT: Collation
COLLATION_IGNORE_CASE: Collation
COLLATION_IGNORE_CASE_AND_ACCENTS: Collation
WRITE_MODE_UNSPECIFIED: WriteMode
WRITE_MODE_MERGE: WriteMode
WRITE_MODE_CREATE: WriteMode
WRITE_MODE_UPDATE: WriteMode
WRITE_MODE_REPLACE: WriteMode
OPERATOR_UNSPECIFIED: Operator
OPERATOR_EQ: Operator
OPERATOR_NE: Operator
OPERATOR_LT: Operator
OPERATOR_LE: Operator
OPERATOR_GT: Operator
OPERATOR_GE: Operator
OPERATOR_GT_LT: Operator
OPERATOR_GT_LE: Operator
OPERATOR_GE_LT: Operator
OPERATOR_GE_LE: Operator
OPERATOR_WORD: Operator
OPERATOR_WORD_START: Operator
OPERATOR_CONTAINS: Operator
OPERATOR_STARTS_WITH: Operator
OPERATOR_EXISTS: Operator
QUERY_MATCH_UNSPECIFIED: QueryMatch
QUERY_MATCH_ALL: QueryMatch
QUERY_MATCH_ANY: QueryMatch
CHANGE_KIND_UNSPECIFIED: ChangeKind
CHANGE_KIND_CREATED: ChangeKind
CHANGE_KIND_UPDATED: ChangeKind
CHANGE_KIND_DELETED: ChangeKind
IMPORT_MODE_UNSPECIFIED: ImportMode
IMPORT_MODE_CREATE: ImportMode
IMPORT_MODE_SKIP: ImportMode
IMPORT_MODE_REPLACE: ImportMode

class StoredObject(_message.Message):
    __slots__ = ("path", "id", "fields", "etag", "create_time", "update_time")
    PATH_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    path: str
    id: str
    fields: _struct_pb2.Struct
    etag: str
    create_time: _timestamp_pb2.Timestamp
    update_time: _timestamp_pb2.Timestamp
    def __init__(self, path: _Optional[str] = ..., id: _Optional[str] = ..., fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., etag: _Optional[str] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., update_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class FieldDefinition(_message.Message):
    __slots__ = ("name", "type", "required", "default_value", "unique", "indexed", "words_indexed", "collation", "unique_per_parent", "list", "min_length", "max_length", "min_value", "max_value", "allowed_values", "locale", "display_decimals", "fields", "label", "help_text", "references", "on_delete", "renamed_from", "search_weight")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_VALUE_FIELD_NUMBER: _ClassVar[int]
    UNIQUE_FIELD_NUMBER: _ClassVar[int]
    INDEXED_FIELD_NUMBER: _ClassVar[int]
    WORDS_INDEXED_FIELD_NUMBER: _ClassVar[int]
    COLLATION_FIELD_NUMBER: _ClassVar[int]
    UNIQUE_PER_PARENT_FIELD_NUMBER: _ClassVar[int]
    LIST_FIELD_NUMBER: _ClassVar[int]
    MIN_LENGTH_FIELD_NUMBER: _ClassVar[int]
    MAX_LENGTH_FIELD_NUMBER: _ClassVar[int]
    MIN_VALUE_FIELD_NUMBER: _ClassVar[int]
    MAX_VALUE_FIELD_NUMBER: _ClassVar[int]
    ALLOWED_VALUES_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    DISPLAY_DECIMALS_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    HELP_TEXT_FIELD_NUMBER: _ClassVar[int]
    REFERENCES_FIELD_NUMBER: _ClassVar[int]
    ON_DELETE_FIELD_NUMBER: _ClassVar[int]
    RENAMED_FROM_FIELD_NUMBER: _ClassVar[int]
    SEARCH_WEIGHT_FIELD_NUMBER: _ClassVar[int]
    name: str
    type: FieldType
    required: bool
    default_value: _struct_pb2.Value
    unique: bool
    indexed: bool
    words_indexed: bool
    collation: Collation
    unique_per_parent: bool
    list: bool
    min_length: int
    max_length: int
    min_value: float
    max_value: float
    allowed_values: _containers.RepeatedCompositeFieldContainer[_struct_pb2.Value]
    locale: str
    display_decimals: int
    fields: _containers.RepeatedCompositeFieldContainer[FieldDefinition]
    label: str
    help_text: str
    references: str
    on_delete: OnDelete
    renamed_from: str
    search_weight: float
    def __init__(self, name: _Optional[str] = ..., type: _Optional[_Union[FieldType, str]] = ..., required: _Optional[bool] = ..., default_value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., unique: _Optional[bool] = ..., indexed: _Optional[bool] = ..., words_indexed: _Optional[bool] = ..., collation: _Optional[_Union[Collation, str]] = ..., unique_per_parent: _Optional[bool] = ..., list: _Optional[bool] = ..., min_length: _Optional[int] = ..., max_length: _Optional[int] = ..., min_value: _Optional[float] = ..., max_value: _Optional[float] = ..., allowed_values: _Optional[_Iterable[_Union[_struct_pb2.Value, _Mapping]]] = ..., locale: _Optional[str] = ..., display_decimals: _Optional[int] = ..., fields: _Optional[_Iterable[_Union[FieldDefinition, _Mapping]]] = ..., label: _Optional[str] = ..., help_text: _Optional[str] = ..., references: _Optional[str] = ..., on_delete: _Optional[_Union[OnDelete, str]] = ..., renamed_from: _Optional[str] = ..., search_weight: _Optional[float] = ...) -> None: ...

class SynonymSet(_message.Message):
    __slots__ = ("terms", "one_way")
    TERMS_FIELD_NUMBER: _ClassVar[int]
    ONE_WAY_FIELD_NUMBER: _ClassVar[int]
    terms: _containers.RepeatedScalarFieldContainer[str]
    one_way: bool
    def __init__(self, terms: _Optional[_Iterable[str]] = ..., one_way: _Optional[bool] = ...) -> None: ...

class IndexDefinition(_message.Message):
    __slots__ = ("fields", "unique", "unique_per_parent")
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    UNIQUE_FIELD_NUMBER: _ClassVar[int]
    UNIQUE_PER_PARENT_FIELD_NUMBER: _ClassVar[int]
    fields: _containers.RepeatedScalarFieldContainer[str]
    unique: bool
    unique_per_parent: bool
    def __init__(self, fields: _Optional[_Iterable[str]] = ..., unique: _Optional[bool] = ..., unique_per_parent: _Optional[bool] = ...) -> None: ...

class SearchDefaults(_message.Message):
    __slots__ = ("filter", "order_by", "distinct", "fields", "page_size")
    FILTER_FIELD_NUMBER: _ClassVar[int]
    ORDER_BY_FIELD_NUMBER: _ClassVar[int]
    DISTINCT_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    filter: Filter
    order_by: _containers.RepeatedScalarFieldContainer[str]
    distinct: str
    fields: _containers.RepeatedScalarFieldContainer[str]
    page_size: int
    def __init__(self, filter: _Optional[_Union[Filter, _Mapping]] = ..., order_by: _Optional[_Iterable[str]] = ..., distinct: _Optional[str] = ..., fields: _Optional[_Iterable[str]] = ..., page_size: _Optional[int] = ...) -> None: ...

class AccessRules(_message.Message):
    __slots__ = ("read", "create", "update", "delete")
    READ_FIELD_NUMBER: _ClassVar[int]
    CREATE_FIELD_NUMBER: _ClassVar[int]
    UPDATE_FIELD_NUMBER: _ClassVar[int]
    DELETE_FIELD_NUMBER: _ClassVar[int]
    read: Filter
    create: Filter
    update: Filter
    delete: Filter
    def __init__(self, read: _Optional[_Union[Filter, _Mapping]] = ..., create: _Optional[_Union[Filter, _Mapping]] = ..., update: _Optional[_Union[Filter, _Mapping]] = ..., delete: _Optional[_Union[Filter, _Mapping]] = ...) -> None: ...

class CollectionDefinition(_message.Message):
    __slots__ = ("collection", "fields", "indexes", "search_defaults", "expiry_field", "etag", "strict", "rules", "owner_field", "owner_type", "search_language", "search_language_field", "synonyms")
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    SEARCH_DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    EXPIRY_FIELD_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    STRICT_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_FIELD_NUMBER: _ClassVar[int]
    OWNER_TYPE_FIELD_NUMBER: _ClassVar[int]
    SEARCH_LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    SEARCH_LANGUAGE_FIELD_FIELD_NUMBER: _ClassVar[int]
    SYNONYMS_FIELD_NUMBER: _ClassVar[int]
    collection: str
    fields: _containers.RepeatedCompositeFieldContainer[FieldDefinition]
    indexes: _containers.RepeatedCompositeFieldContainer[IndexDefinition]
    search_defaults: SearchDefaults
    expiry_field: str
    etag: str
    strict: bool
    rules: AccessRules
    owner_field: str
    owner_type: str
    search_language: str
    search_language_field: str
    synonyms: _containers.RepeatedCompositeFieldContainer[SynonymSet]
    def __init__(self, collection: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[FieldDefinition, _Mapping]]] = ..., indexes: _Optional[_Iterable[_Union[IndexDefinition, _Mapping]]] = ..., search_defaults: _Optional[_Union[SearchDefaults, _Mapping]] = ..., expiry_field: _Optional[str] = ..., etag: _Optional[str] = ..., strict: _Optional[bool] = ..., rules: _Optional[_Union[AccessRules, _Mapping]] = ..., owner_field: _Optional[str] = ..., owner_type: _Optional[str] = ..., search_language: _Optional[str] = ..., search_language_field: _Optional[str] = ..., synonyms: _Optional[_Iterable[_Union[SynonymSet, _Mapping]]] = ...) -> None: ...

class DefineCollectionRequest(_message.Message):
    __slots__ = ("collection", "fields", "indexes", "search_defaults", "expiry_field", "etag", "replace", "strict", "rules", "owner_field", "owner_type", "search_language", "search_language_field", "synonyms")
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    SEARCH_DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    EXPIRY_FIELD_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    STRICT_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_FIELD_NUMBER: _ClassVar[int]
    OWNER_TYPE_FIELD_NUMBER: _ClassVar[int]
    SEARCH_LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    SEARCH_LANGUAGE_FIELD_FIELD_NUMBER: _ClassVar[int]
    SYNONYMS_FIELD_NUMBER: _ClassVar[int]
    collection: str
    fields: _containers.RepeatedCompositeFieldContainer[FieldDefinition]
    indexes: _containers.RepeatedCompositeFieldContainer[IndexDefinition]
    search_defaults: SearchDefaults
    expiry_field: str
    etag: str
    replace: bool
    strict: bool
    rules: AccessRules
    owner_field: str
    owner_type: str
    search_language: str
    search_language_field: str
    synonyms: _containers.RepeatedCompositeFieldContainer[SynonymSet]
    def __init__(self, collection: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[FieldDefinition, _Mapping]]] = ..., indexes: _Optional[_Iterable[_Union[IndexDefinition, _Mapping]]] = ..., search_defaults: _Optional[_Union[SearchDefaults, _Mapping]] = ..., expiry_field: _Optional[str] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ..., strict: _Optional[bool] = ..., rules: _Optional[_Union[AccessRules, _Mapping]] = ..., owner_field: _Optional[str] = ..., owner_type: _Optional[str] = ..., search_language: _Optional[str] = ..., search_language_field: _Optional[str] = ..., synonyms: _Optional[_Iterable[_Union[SynonymSet, _Mapping]]] = ...) -> None: ...

class DefineCollectionResponse(_message.Message):
    __slots__ = ("definition",)
    DEFINITION_FIELD_NUMBER: _ClassVar[int]
    definition: CollectionDefinition
    def __init__(self, definition: _Optional[_Union[CollectionDefinition, _Mapping]] = ...) -> None: ...

class GetDefinitionRequest(_message.Message):
    __slots__ = ("collection",)
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    collection: str
    def __init__(self, collection: _Optional[str] = ...) -> None: ...

class GetDefinitionResponse(_message.Message):
    __slots__ = ("definition",)
    DEFINITION_FIELD_NUMBER: _ClassVar[int]
    definition: CollectionDefinition
    def __init__(self, definition: _Optional[_Union[CollectionDefinition, _Mapping]] = ...) -> None: ...

class ListDefinitionsRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListDefinitionsResponse(_message.Message):
    __slots__ = ("definitions", "next_page_token")
    DEFINITIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    definitions: _containers.RepeatedCompositeFieldContainer[CollectionDefinition]
    next_page_token: str
    def __init__(self, definitions: _Optional[_Iterable[_Union[CollectionDefinition, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteDefinitionRequest(_message.Message):
    __slots__ = ("collection", "etag")
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    collection: str
    etag: str
    def __init__(self, collection: _Optional[str] = ..., etag: _Optional[str] = ...) -> None: ...

class DeleteDefinitionResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Expansion(_message.Message):
    __slots__ = ("field", "collection")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    field: str
    collection: str
    def __init__(self, field: _Optional[str] = ..., collection: _Optional[str] = ...) -> None: ...

class GetObjectRequest(_message.Message):
    __slots__ = ("path", "fields", "expand")
    PATH_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    EXPAND_FIELD_NUMBER: _ClassVar[int]
    path: str
    fields: _containers.RepeatedScalarFieldContainer[str]
    expand: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, path: _Optional[str] = ..., fields: _Optional[_Iterable[str]] = ..., expand: _Optional[_Iterable[str]] = ...) -> None: ...

class GetObjectResponse(_message.Message):
    __slots__ = ("object", "included", "expansions")
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    INCLUDED_FIELD_NUMBER: _ClassVar[int]
    EXPANSIONS_FIELD_NUMBER: _ClassVar[int]
    object: StoredObject
    included: _containers.RepeatedCompositeFieldContainer[StoredObject]
    expansions: _containers.RepeatedCompositeFieldContainer[Expansion]
    def __init__(self, object: _Optional[_Union[StoredObject, _Mapping]] = ..., included: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., expansions: _Optional[_Iterable[_Union[Expansion, _Mapping]]] = ...) -> None: ...

class BatchGetObjectsRequest(_message.Message):
    __slots__ = ("paths", "fields", "expand")
    PATHS_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    EXPAND_FIELD_NUMBER: _ClassVar[int]
    paths: _containers.RepeatedScalarFieldContainer[str]
    fields: _containers.RepeatedScalarFieldContainer[str]
    expand: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, paths: _Optional[_Iterable[str]] = ..., fields: _Optional[_Iterable[str]] = ..., expand: _Optional[_Iterable[str]] = ...) -> None: ...

class BatchGetObjectsResponse(_message.Message):
    __slots__ = ("objects", "missing_paths", "included", "expansions")
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    MISSING_PATHS_FIELD_NUMBER: _ClassVar[int]
    INCLUDED_FIELD_NUMBER: _ClassVar[int]
    EXPANSIONS_FIELD_NUMBER: _ClassVar[int]
    objects: _containers.RepeatedCompositeFieldContainer[StoredObject]
    missing_paths: _containers.RepeatedScalarFieldContainer[str]
    included: _containers.RepeatedCompositeFieldContainer[StoredObject]
    expansions: _containers.RepeatedCompositeFieldContainer[Expansion]
    def __init__(self, objects: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., missing_paths: _Optional[_Iterable[str]] = ..., included: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., expansions: _Optional[_Iterable[_Union[Expansion, _Mapping]]] = ...) -> None: ...

class ListCollectionsRequest(_message.Message):
    __slots__ = ("path", "page_size", "page_token")
    PATH_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    path: str
    page_size: int
    page_token: str
    def __init__(self, path: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListCollectionsResponse(_message.Message):
    __slots__ = ("names", "next_page_token")
    NAMES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    next_page_token: str
    def __init__(self, names: _Optional[_Iterable[str]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListReferrersRequest(_message.Message):
    __slots__ = ("path", "image_id", "page_size", "page_token")
    PATH_FIELD_NUMBER: _ClassVar[int]
    IMAGE_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    path: str
    image_id: str
    page_size: int
    page_token: str
    def __init__(self, path: _Optional[str] = ..., image_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class Referrer(_message.Message):
    __slots__ = ("path", "field", "on_delete")
    PATH_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    ON_DELETE_FIELD_NUMBER: _ClassVar[int]
    path: str
    field: str
    on_delete: OnDelete
    def __init__(self, path: _Optional[str] = ..., field: _Optional[str] = ..., on_delete: _Optional[_Union[OnDelete, str]] = ...) -> None: ...

class ListReferrersResponse(_message.Message):
    __slots__ = ("referrers", "next_page_token")
    REFERRERS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    referrers: _containers.RepeatedCompositeFieldContainer[Referrer]
    next_page_token: str
    def __init__(self, referrers: _Optional[_Iterable[_Union[Referrer, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class PutObjectRequest(_message.Message):
    __slots__ = ("path", "fields", "mode", "etag", "remove_fields", "increments", "request_id", "set_fields")
    class IncrementsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    PATH_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELDS_FIELD_NUMBER: _ClassVar[int]
    INCREMENTS_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SET_FIELDS_FIELD_NUMBER: _ClassVar[int]
    path: str
    fields: _struct_pb2.Struct
    mode: WriteMode
    etag: str
    remove_fields: _containers.RepeatedScalarFieldContainer[str]
    increments: _containers.ScalarMap[str, float]
    request_id: str
    set_fields: _struct_pb2.Struct
    def __init__(self, path: _Optional[str] = ..., fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., mode: _Optional[_Union[WriteMode, str]] = ..., etag: _Optional[str] = ..., remove_fields: _Optional[_Iterable[str]] = ..., increments: _Optional[_Mapping[str, float]] = ..., request_id: _Optional[str] = ..., set_fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class PutObjectResponse(_message.Message):
    __slots__ = ("object",)
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    object: StoredObject
    def __init__(self, object: _Optional[_Union[StoredObject, _Mapping]] = ...) -> None: ...

class DeleteObjectRequest(_message.Message):
    __slots__ = ("path", "etag", "recursive")
    PATH_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    RECURSIVE_FIELD_NUMBER: _ClassVar[int]
    path: str
    etag: str
    recursive: bool
    def __init__(self, path: _Optional[str] = ..., etag: _Optional[str] = ..., recursive: _Optional[bool] = ...) -> None: ...

class DeleteObjectResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Write(_message.Message):
    __slots__ = ("put", "delete")
    PUT_FIELD_NUMBER: _ClassVar[int]
    DELETE_FIELD_NUMBER: _ClassVar[int]
    put: PutObjectRequest
    delete: DeleteObjectRequest
    def __init__(self, put: _Optional[_Union[PutObjectRequest, _Mapping]] = ..., delete: _Optional[_Union[DeleteObjectRequest, _Mapping]] = ...) -> None: ...

class CommitRequest(_message.Message):
    __slots__ = ("writes", "request_id")
    WRITES_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    writes: _containers.RepeatedCompositeFieldContainer[Write]
    request_id: str
    def __init__(self, writes: _Optional[_Iterable[_Union[Write, _Mapping]]] = ..., request_id: _Optional[str] = ...) -> None: ...

class CommitResponse(_message.Message):
    __slots__ = ("objects",)
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    objects: _containers.RepeatedCompositeFieldContainer[StoredObject]
    def __init__(self, objects: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ...) -> None: ...

class Condition(_message.Message):
    __slots__ = ("field", "operator", "values")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    OPERATOR_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    field: str
    operator: Operator
    values: _containers.RepeatedCompositeFieldContainer[_struct_pb2.Value]
    def __init__(self, field: _Optional[str] = ..., operator: _Optional[_Union[Operator, str]] = ..., values: _Optional[_Iterable[_Union[_struct_pb2.Value, _Mapping]]] = ...) -> None: ...

class Filter(_message.Message):
    __slots__ = ("condition", "all", "any", "negate", "expression", "child")
    CONDITION_FIELD_NUMBER: _ClassVar[int]
    ALL_FIELD_NUMBER: _ClassVar[int]
    ANY_FIELD_NUMBER: _ClassVar[int]
    NEGATE_FIELD_NUMBER: _ClassVar[int]
    EXPRESSION_FIELD_NUMBER: _ClassVar[int]
    CHILD_FIELD_NUMBER: _ClassVar[int]
    condition: Condition
    all: Filters
    any: Filters
    negate: Filter
    expression: Expression
    child: ChildFilter
    def __init__(self, condition: _Optional[_Union[Condition, _Mapping]] = ..., all: _Optional[_Union[Filters, _Mapping]] = ..., any: _Optional[_Union[Filters, _Mapping]] = ..., negate: _Optional[_Union[Filter, _Mapping]] = ..., expression: _Optional[_Union[Expression, _Mapping]] = ..., child: _Optional[_Union[ChildFilter, _Mapping]] = ...) -> None: ...

class ChildFilter(_message.Message):
    __slots__ = ("collection", "filter")
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    collection: str
    filter: Filter
    def __init__(self, collection: _Optional[str] = ..., filter: _Optional[_Union[Filter, _Mapping]] = ...) -> None: ...

class Expression(_message.Message):
    __slots__ = ("text", "params")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    text: str
    params: _struct_pb2.Struct
    def __init__(self, text: _Optional[str] = ..., params: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class Filters(_message.Message):
    __slots__ = ("filters",)
    FILTERS_FIELD_NUMBER: _ClassVar[int]
    filters: _containers.RepeatedCompositeFieldContainer[Filter]
    def __init__(self, filters: _Optional[_Iterable[_Union[Filter, _Mapping]]] = ...) -> None: ...

class TextRange(_message.Message):
    __slots__ = ("start", "end")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    start: int
    end: int
    def __init__(self, start: _Optional[int] = ..., end: _Optional[int] = ...) -> None: ...

class Snippet(_message.Message):
    __slots__ = ("text", "ranges", "more_before", "more_after")
    TEXT_FIELD_NUMBER: _ClassVar[int]
    RANGES_FIELD_NUMBER: _ClassVar[int]
    MORE_BEFORE_FIELD_NUMBER: _ClassVar[int]
    MORE_AFTER_FIELD_NUMBER: _ClassVar[int]
    text: str
    ranges: _containers.RepeatedCompositeFieldContainer[TextRange]
    more_before: bool
    more_after: bool
    def __init__(self, text: _Optional[str] = ..., ranges: _Optional[_Iterable[_Union[TextRange, _Mapping]]] = ..., more_before: _Optional[bool] = ..., more_after: _Optional[bool] = ...) -> None: ...

class Highlight(_message.Message):
    __slots__ = ("field", "indexes", "ranges", "snippet")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    INDEXES_FIELD_NUMBER: _ClassVar[int]
    RANGES_FIELD_NUMBER: _ClassVar[int]
    SNIPPET_FIELD_NUMBER: _ClassVar[int]
    field: str
    indexes: _containers.RepeatedScalarFieldContainer[int]
    ranges: _containers.RepeatedCompositeFieldContainer[TextRange]
    snippet: Snippet
    def __init__(self, field: _Optional[str] = ..., indexes: _Optional[_Iterable[int]] = ..., ranges: _Optional[_Iterable[_Union[TextRange, _Mapping]]] = ..., snippet: _Optional[_Union[Snippet, _Mapping]] = ...) -> None: ...

class Hit(_message.Message):
    __slots__ = ("path", "highlights")
    PATH_FIELD_NUMBER: _ClassVar[int]
    HIGHLIGHTS_FIELD_NUMBER: _ClassVar[int]
    path: str
    highlights: _containers.RepeatedCompositeFieldContainer[Highlight]
    def __init__(self, path: _Optional[str] = ..., highlights: _Optional[_Iterable[_Union[Highlight, _Mapping]]] = ...) -> None: ...

class QueryResult(_message.Message):
    __slots__ = ("partial", "corrected_query", "hits")
    PARTIAL_FIELD_NUMBER: _ClassVar[int]
    CORRECTED_QUERY_FIELD_NUMBER: _ClassVar[int]
    HITS_FIELD_NUMBER: _ClassVar[int]
    partial: bool
    corrected_query: str
    hits: _containers.RepeatedCompositeFieldContainer[Hit]
    def __init__(self, partial: _Optional[bool] = ..., corrected_query: _Optional[str] = ..., hits: _Optional[_Iterable[_Union[Hit, _Mapping]]] = ...) -> None: ...

class SearchRequest(_message.Message):
    __slots__ = ("collection", "filter", "order_by", "distinct", "fields", "page_size", "page_token", "skip", "count", "ignore_defaults", "expand", "query", "query_match", "highlight", "snippet_length")
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    ORDER_BY_FIELD_NUMBER: _ClassVar[int]
    DISTINCT_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SKIP_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    IGNORE_DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    EXPAND_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    QUERY_MATCH_FIELD_NUMBER: _ClassVar[int]
    HIGHLIGHT_FIELD_NUMBER: _ClassVar[int]
    SNIPPET_LENGTH_FIELD_NUMBER: _ClassVar[int]
    collection: str
    filter: Filter
    order_by: _containers.RepeatedScalarFieldContainer[str]
    distinct: str
    fields: _containers.RepeatedScalarFieldContainer[str]
    page_size: int
    page_token: str
    skip: int
    count: bool
    ignore_defaults: bool
    expand: _containers.RepeatedScalarFieldContainer[str]
    query: str
    query_match: QueryMatch
    highlight: bool
    snippet_length: int
    def __init__(self, collection: _Optional[str] = ..., filter: _Optional[_Union[Filter, _Mapping]] = ..., order_by: _Optional[_Iterable[str]] = ..., distinct: _Optional[str] = ..., fields: _Optional[_Iterable[str]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., skip: _Optional[int] = ..., count: _Optional[bool] = ..., ignore_defaults: _Optional[bool] = ..., expand: _Optional[_Iterable[str]] = ..., query: _Optional[str] = ..., query_match: _Optional[_Union[QueryMatch, str]] = ..., highlight: _Optional[bool] = ..., snippet_length: _Optional[int] = ...) -> None: ...

class SearchResponse(_message.Message):
    __slots__ = ("objects", "next_page_token", "total_size", "included", "expansions", "query_result")
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SIZE_FIELD_NUMBER: _ClassVar[int]
    INCLUDED_FIELD_NUMBER: _ClassVar[int]
    EXPANSIONS_FIELD_NUMBER: _ClassVar[int]
    QUERY_RESULT_FIELD_NUMBER: _ClassVar[int]
    objects: _containers.RepeatedCompositeFieldContainer[StoredObject]
    next_page_token: str
    total_size: int
    included: _containers.RepeatedCompositeFieldContainer[StoredObject]
    expansions: _containers.RepeatedCompositeFieldContainer[Expansion]
    query_result: QueryResult
    def __init__(self, objects: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., next_page_token: _Optional[str] = ..., total_size: _Optional[int] = ..., included: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., expansions: _Optional[_Iterable[_Union[Expansion, _Mapping]]] = ..., query_result: _Optional[_Union[QueryResult, _Mapping]] = ...) -> None: ...

class Aggregation(_message.Message):
    __slots__ = ("sum", "minimum", "maximum", "count_by", "max_values")
    SUM_FIELD_NUMBER: _ClassVar[int]
    MINIMUM_FIELD_NUMBER: _ClassVar[int]
    MAXIMUM_FIELD_NUMBER: _ClassVar[int]
    COUNT_BY_FIELD_NUMBER: _ClassVar[int]
    MAX_VALUES_FIELD_NUMBER: _ClassVar[int]
    sum: str
    minimum: str
    maximum: str
    count_by: str
    max_values: int
    def __init__(self, sum: _Optional[str] = ..., minimum: _Optional[str] = ..., maximum: _Optional[str] = ..., count_by: _Optional[str] = ..., max_values: _Optional[int] = ...) -> None: ...

class AggregateRequest(_message.Message):
    __slots__ = ("collection", "filter", "aggregations", "ignore_defaults", "query", "query_match")
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    AGGREGATIONS_FIELD_NUMBER: _ClassVar[int]
    IGNORE_DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    QUERY_MATCH_FIELD_NUMBER: _ClassVar[int]
    collection: str
    filter: Filter
    aggregations: _containers.RepeatedCompositeFieldContainer[Aggregation]
    ignore_defaults: bool
    query: str
    query_match: QueryMatch
    def __init__(self, collection: _Optional[str] = ..., filter: _Optional[_Union[Filter, _Mapping]] = ..., aggregations: _Optional[_Iterable[_Union[Aggregation, _Mapping]]] = ..., ignore_defaults: _Optional[bool] = ..., query: _Optional[str] = ..., query_match: _Optional[_Union[QueryMatch, str]] = ...) -> None: ...

class ValueCount(_message.Message):
    __slots__ = ("value", "object_count")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    OBJECT_COUNT_FIELD_NUMBER: _ClassVar[int]
    value: _struct_pb2.Value
    object_count: int
    def __init__(self, value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., object_count: _Optional[int] = ...) -> None: ...

class AggregationResult(_message.Message):
    __slots__ = ("value", "value_counts", "more_values")
    VALUE_FIELD_NUMBER: _ClassVar[int]
    VALUE_COUNTS_FIELD_NUMBER: _ClassVar[int]
    MORE_VALUES_FIELD_NUMBER: _ClassVar[int]
    value: _struct_pb2.Value
    value_counts: _containers.RepeatedCompositeFieldContainer[ValueCount]
    more_values: bool
    def __init__(self, value: _Optional[_Union[_struct_pb2.Value, _Mapping]] = ..., value_counts: _Optional[_Iterable[_Union[ValueCount, _Mapping]]] = ..., more_values: _Optional[bool] = ...) -> None: ...

class AggregateResponse(_message.Message):
    __slots__ = ("object_count", "results", "query_result")
    OBJECT_COUNT_FIELD_NUMBER: _ClassVar[int]
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    QUERY_RESULT_FIELD_NUMBER: _ClassVar[int]
    object_count: int
    results: _containers.RepeatedCompositeFieldContainer[AggregationResult]
    query_result: QueryResult
    def __init__(self, object_count: _Optional[int] = ..., results: _Optional[_Iterable[_Union[AggregationResult, _Mapping]]] = ..., query_result: _Optional[_Union[QueryResult, _Mapping]] = ...) -> None: ...

class WatchRequest(_message.Message):
    __slots__ = ("path", "resume_token")
    PATH_FIELD_NUMBER: _ClassVar[int]
    RESUME_TOKEN_FIELD_NUMBER: _ClassVar[int]
    path: str
    resume_token: str
    def __init__(self, path: _Optional[str] = ..., resume_token: _Optional[str] = ...) -> None: ...

class Change(_message.Message):
    __slots__ = ("kind", "object", "commit_time")
    KIND_FIELD_NUMBER: _ClassVar[int]
    OBJECT_FIELD_NUMBER: _ClassVar[int]
    COMMIT_TIME_FIELD_NUMBER: _ClassVar[int]
    kind: ChangeKind
    object: StoredObject
    commit_time: _timestamp_pb2.Timestamp
    def __init__(self, kind: _Optional[_Union[ChangeKind, str]] = ..., object: _Optional[_Union[StoredObject, _Mapping]] = ..., commit_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class WatchResponse(_message.Message):
    __slots__ = ("change", "resume_token")
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    RESUME_TOKEN_FIELD_NUMBER: _ClassVar[int]
    change: Change
    resume_token: str
    def __init__(self, change: _Optional[_Union[Change, _Mapping]] = ..., resume_token: _Optional[str] = ...) -> None: ...

class ExportRequest(_message.Message):
    __slots__ = ("path",)
    PATH_FIELD_NUMBER: _ClassVar[int]
    path: str
    def __init__(self, path: _Optional[str] = ...) -> None: ...

class ExportResponse(_message.Message):
    __slots__ = ("objects", "exported_count", "total_count", "resume_token")
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    EXPORTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    TOTAL_COUNT_FIELD_NUMBER: _ClassVar[int]
    RESUME_TOKEN_FIELD_NUMBER: _ClassVar[int]
    objects: _containers.RepeatedCompositeFieldContainer[StoredObject]
    exported_count: int
    total_count: int
    resume_token: str
    def __init__(self, objects: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., exported_count: _Optional[int] = ..., total_count: _Optional[int] = ..., resume_token: _Optional[str] = ...) -> None: ...

class ImportRequest(_message.Message):
    __slots__ = ("objects", "mode")
    OBJECTS_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    objects: _containers.RepeatedCompositeFieldContainer[StoredObject]
    mode: ImportMode
    def __init__(self, objects: _Optional[_Iterable[_Union[StoredObject, _Mapping]]] = ..., mode: _Optional[_Union[ImportMode, str]] = ...) -> None: ...

class ImportResponse(_message.Message):
    __slots__ = ("imported_count", "skipped_count", "held_count")
    IMPORTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_COUNT_FIELD_NUMBER: _ClassVar[int]
    HELD_COUNT_FIELD_NUMBER: _ClassVar[int]
    imported_count: int
    skipped_count: int
    held_count: int
    def __init__(self, imported_count: _Optional[int] = ..., skipped_count: _Optional[int] = ..., held_count: _Optional[int] = ...) -> None: ...
