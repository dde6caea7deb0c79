# Generated from proto/ by `npm run generate`. Do not edit.
"""The API's types. A response holds dataclasses, and a request takes those or dicts."""

from __future__ import annotations

import builtins
import datetime as dt
import typing as t
from dataclasses import dataclass

FieldType = t.Literal[
    "FIELD_TYPE_UNSPECIFIED",
    "FIELD_TYPE_TEXT",
    "FIELD_TYPE_INTEGER",
    "FIELD_TYPE_REAL",
    "FIELD_TYPE_BOOLEAN",
    "FIELD_TYPE_TIME",
    "FIELD_TYPE_OBJECT",
    "FIELD_TYPE_EMAIL",
    "FIELD_TYPE_URL",
    "FIELD_TYPE_SLUG",
    "FIELD_TYPE_DATE",
    "FIELD_TYPE_MARKDOWN",
    "FIELD_TYPE_HTML",
    "FIELD_TYPE_IMAGE",
]


OnDelete = t.Literal[
    "ON_DELETE_UNSPECIFIED",
    "ON_DELETE_RESTRICT",
    "ON_DELETE_CASCADE",
    "ON_DELETE_SET_NULL",
]


Collation = t.Literal[
    "COLLATION_UNSPECIFIED",
    "COLLATION_EXACT",
    "COLLATION_IGNORE_CASE",
    "COLLATION_IGNORE_CASE_AND_ACCENTS",
]


WriteMode = t.Literal[
    "WRITE_MODE_UNSPECIFIED",
    "WRITE_MODE_MERGE",
    "WRITE_MODE_CREATE",
    "WRITE_MODE_UPDATE",
    "WRITE_MODE_REPLACE",
]


Operator = t.Literal[
    "OPERATOR_UNSPECIFIED",
    "OPERATOR_EQ",
    "OPERATOR_NE",
    "OPERATOR_LT",
    "OPERATOR_LE",
    "OPERATOR_GT",
    "OPERATOR_GE",
    "OPERATOR_GT_LT",
    "OPERATOR_GT_LE",
    "OPERATOR_GE_LT",
    "OPERATOR_GE_LE",
    "OPERATOR_WORD",
    "OPERATOR_WORD_START",
    "OPERATOR_CONTAINS",
    "OPERATOR_STARTS_WITH",
    "OPERATOR_EXISTS",
]


QueryMatch = t.Literal[
    "QUERY_MATCH_UNSPECIFIED",
    "QUERY_MATCH_ALL",
    "QUERY_MATCH_ANY",
]


ChangeKind = t.Literal[
    "CHANGE_KIND_UNSPECIFIED",
    "CHANGE_KIND_CREATED",
    "CHANGE_KIND_UPDATED",
    "CHANGE_KIND_DELETED",
]


ImportMode = t.Literal[
    "IMPORT_MODE_UNSPECIFIED",
    "IMPORT_MODE_CREATE",
    "IMPORT_MODE_SKIP",
    "IMPORT_MODE_REPLACE",
]


@dataclass(kw_only=True)
class StoredObject:
    path: str
    id: str
    """The last part of the path."""
    fields: dict[str, t.Any]
    etag: str
    """The etag changes with every write."""
    create_time: dt.datetime | None
    """The server sets both times, unless an import supplies them. Only a deleted object has neither."""
    update_time: dt.datetime | None


class StoredObjectDict(t.TypedDict, total=False):
    path: str | None
    id: str | None
    """The last part of the path."""
    fields: t.Mapping[str, t.Any] | None
    etag: str | None
    """The etag changes with every write."""
    create_time: dt.datetime | None
    """The server sets both times, unless an import supplies them. Only a deleted object has neither."""
    update_time: dt.datetime | None


@dataclass(kw_only=True)
class FieldDefinition:
    name: str
    """The field's name, written as in a Condition: "name", or "address.city" inside a
    JSON value."""
    type: FieldType
    """Default: any JSON value."""
    required: bool
    """The field must be present and not null. A field that is not required may be null,
    whatever its type."""
    default_value: t.Any | None
    """This value is stored whenever a write would leave the field missing. In a nested
    object, it applies where that object is present. A name with dots cannot have one."""
    unique: bool
    """No two objects that the definition covers share a value. Implies `indexed`."""
    indexed: bool
    """Builds an index that speeds up comparisons and ordering."""
    words_indexed: bool
    """Builds an index that speeds up the word and substring operators."""
    collation: Collation
    """Default: exact equality, and alphabetical order."""
    unique_per_parent: bool
    """This works like `unique`, but only among the objects of one parent."""
    list: bool
    """The field holds a list, and the other rules apply to each element."""
    min_length: int | None
    """The bounds on a text's length, in code points."""
    max_length: int | None
    min_value: float | None
    """The inclusive bounds on a number."""
    max_value: float | None
    allowed_values: builtins.list[t.Any]
    """If there are any, the value must be one of them, by the field's collation."""
    locale: str
    """A BCP 47 tag, such as "sv" or "de-u-co-phonebk", or "und" for no language.
    Text is then ordered by that language's rules, with numbers by their value:
    "item 2" before "item 10". `collation` still says which texts are equal, and
    must not ignore accents. Default: the collation's order."""
    display_decimals: int | None
    """A template prints the field's numbers with this many decimals, at most 30: 12.5 as
    "12.50". The stored value is not rounded. Default: as few as the number needs."""
    fields: builtins.list[FieldDefinition]
    """The members of a field of FIELD_TYPE_OBJECT, or of each element if it is a list.
    Their rules apply where the object is present. With none, it may have any members."""
    label: str
    """The field's name for people, as a form shows it, of up to 200 characters."""
    help_text: str
    """An explanation that a form shows beside the field, of up to 2,000 characters."""
    references: str
    """A collection's path. The field holds the id of one of its objects or, with `list`, several.
    A "*" stands for the id at that place in the referring object's own path. In a content type,
    it may instead be the prefix of a content type, and the field then holds the ids of its entries."""
    on_delete: OnDelete
    """This applies only with `references`. Default ON_DELETE_RESTRICT."""
    renamed_from: str
    """The field's earlier name, within the same parent. The first definition that has it moves
    the stored values from there, and fails if that would overwrite one. It may then stay or go."""
    search_weight: float
    """Makes a text field searchable by `query`. A word in a field of weight 3 counts three times as
    much as one in a field of weight 1. At most 100. Default 0: the field is not searched."""


class FieldDefinitionDict(t.TypedDict, total=False):
    name: str | None
    """The field's name, written as in a Condition: "name", or "address.city" inside a
    JSON value."""
    type: FieldType | None
    """Default: any JSON value."""
    required: bool | None
    """The field must be present and not null. A field that is not required may be null,
    whatever its type."""
    default_value: t.Any | None
    """This value is stored whenever a write would leave the field missing. In a nested
    object, it applies where that object is present. A name with dots cannot have one."""
    unique: bool | None
    """No two objects that the definition covers share a value. Implies `indexed`."""
    indexed: bool | None
    """Builds an index that speeds up comparisons and ordering."""
    words_indexed: bool | None
    """Builds an index that speeds up the word and substring operators."""
    collation: Collation | None
    """Default: exact equality, and alphabetical order."""
    unique_per_parent: bool | None
    """This works like `unique`, but only among the objects of one parent."""
    list: bool | None
    """The field holds a list, and the other rules apply to each element."""
    min_length: int | None
    """The bounds on a text's length, in code points."""
    max_length: int | None
    min_value: float | None
    """The inclusive bounds on a number."""
    max_value: float | None
    allowed_values: t.Sequence[t.Any] | None
    """If there are any, the value must be one of them, by the field's collation."""
    locale: str | None
    """A BCP 47 tag, such as "sv" or "de-u-co-phonebk", or "und" for no language.
    Text is then ordered by that language's rules, with numbers by their value:
    "item 2" before "item 10". `collation` still says which texts are equal, and
    must not ignore accents. Default: the collation's order."""
    display_decimals: int | None
    """A template prints the field's numbers with this many decimals, at most 30: 12.5 as
    "12.50". The stored value is not rounded. Default: as few as the number needs."""
    fields: t.Sequence[FieldDefinitionDict | FieldDefinition] | None
    """The members of a field of FIELD_TYPE_OBJECT, or of each element if it is a list.
    Their rules apply where the object is present. With none, it may have any members."""
    label: str | None
    """The field's name for people, as a form shows it, of up to 200 characters."""
    help_text: str | None
    """An explanation that a form shows beside the field, of up to 2,000 characters."""
    references: str | None
    """A collection's path. The field holds the id of one of its objects or, with `list`, several.
    A "*" stands for the id at that place in the referring object's own path. In a content type,
    it may instead be the prefix of a content type, and the field then holds the ids of its entries."""
    on_delete: OnDelete | None
    """This applies only with `references`. Default ON_DELETE_RESTRICT."""
    renamed_from: str | None
    """The field's earlier name, within the same parent. The first definition that has it moves
    the stored values from there, and fails if that would overwrite one. It may then stay or go."""
    search_weight: float | None
    """Makes a text field searchable by `query`. A word in a field of weight 3 counts three times as
    much as one in a field of weight 1. At most 100. Default 0: the field is not searched."""


@dataclass(kw_only=True)
class SynonymSet:
    """Words or phrases that a `query` treats as the same: ["sofa", "couch"]."""
    terms: builtins.list[str]
    """At least two. A query for any of them also finds the others."""
    one_way: bool
    """A query for the first term also finds the others, but not the reverse: ["drink", "tea", "coffee"]."""


class SynonymSetDict(t.TypedDict, total=False):
    """Words or phrases that a `query` treats as the same: ["sofa", "couch"]."""
    terms: t.Sequence[str] | None
    """At least two. A query for any of them also finds the others."""
    one_way: bool | None
    """A query for the first term also finds the others, but not the reverse: ["drink", "tea", "coffee"]."""


@dataclass(kw_only=True)
class IndexDefinition:
    """An index over several fields. It serves a search that fixes its first fields
    with OPERATOR_EQ and compares, or orders by, the rest."""
    fields: builtins.list[str]
    """The indexed fields, written as in `order_by`: ["status", "-#create_time"]. Each
    must be declared with a type and not as a list, or be "#id", "#create_time" or
    "#update_time"."""
    unique: bool
    """No two objects share all of the values. One that lacks any is exempt."""
    unique_per_parent: bool
    """This works like `unique`, but only among the objects of one parent."""


class IndexDefinitionDict(t.TypedDict, total=False):
    """An index over several fields. It serves a search that fixes its first fields
    with OPERATOR_EQ and compares, or orders by, the rest."""
    fields: t.Sequence[str] | None
    """The indexed fields, written as in `order_by`: ["status", "-#create_time"]. Each
    must be declared with a type and not as a list, or be "#id", "#create_time" or
    "#update_time"."""
    unique: bool | None
    """No two objects share all of the values. One that lacks any is exempt."""
    unique_per_parent: bool | None
    """This works like `unique`, but only among the objects of one parent."""


@dataclass(kw_only=True)
class SearchDefaults:
    """Each field except the filter is the default for the same field of a SearchRequest."""
    filter: Filter | None
    """A search or an aggregation applies this filter as well as its own."""
    order_by: builtins.list[str]
    distinct: str
    fields: builtins.list[str]
    page_size: int


class SearchDefaultsDict(t.TypedDict, total=False):
    """Each field except the filter is the default for the same field of a SearchRequest."""
    filter: FilterDict | Filter | None
    """A search or an aggregation applies this filter as well as its own."""
    order_by: t.Sequence[str] | None
    distinct: str | None
    fields: t.Sequence[str] | None
    page_size: int | None


@dataclass(kw_only=True)
class AccessRules:
    """What a call that acts for a user may do in a collection. Without a rule, it may do nothing.
    A rule's expression can name the user by the name of its type: `author = :user.id or
    :user.role = "editor"`. `true` allows everyone, and `:user.id exists` every logged-in user.
    A condition on a missing user or a user's missing field never matches, even under `not`."""
    read: Filter | None
    """An object that fails this rule does not exist for the call."""
    create: Filter | None
    """The new object must pass this rule."""
    update: Filter | None
    """The object must be readable, and pass this rule both before and after the write."""
    delete: Filter | None
    """The object must be readable and pass this rule. So must all beneath it, each by its own rules."""


class AccessRulesDict(t.TypedDict, total=False):
    """What a call that acts for a user may do in a collection. Without a rule, it may do nothing.
    A rule's expression can name the user by the name of its type: `author = :user.id or
    :user.role = "editor"`. `true` allows everyone, and `:user.id exists` every logged-in user.
    A condition on a missing user or a user's missing field never matches, even under `not`."""
    read: FilterDict | Filter | None
    """An object that fails this rule does not exist for the call."""
    create: FilterDict | Filter | None
    """The new object must pass this rule."""
    update: FilterDict | Filter | None
    """The object must be readable, and pass this rule both before and after the write."""
    delete: FilterDict | Filter | None
    """The object must be readable and pass this rule. So must all beneath it, each by its own rules."""


@dataclass(kw_only=True)
class CollectionDefinition:
    """A stored definition. DefineCollectionRequest describes its fields."""
    collection: str
    fields: builtins.list[FieldDefinition]
    indexes: builtins.list[IndexDefinition]
    search_defaults: SearchDefaults | None
    expiry_field: str
    etag: str
    """The etag changes whenever the definition does."""
    strict: bool
    rules: AccessRules | None
    owner_field: str
    owner_type: str
    search_language: str
    search_language_field: str
    synonyms: builtins.list[SynonymSet]


class DefineCollectionRequestDict(t.TypedDict, total=False):
    collection: str | None
    """A collection's path; "*" stands for any id: "/Customers/*/Orders"."""
    fields: t.Sequence[FieldDefinitionDict | FieldDefinition] | None
    indexes: t.Sequence[IndexDefinitionDict | IndexDefinition] | None
    search_defaults: SearchDefaultsDict | SearchDefaults | None
    expiry_field: str | None
    """The name of a field of FIELD_TYPE_TIME. From that time on, the object and all
    beneath it are gone for every read and write. A Watch gets their deletion when a
    job removes them, by default within about a minute."""
    etag: str | None
    """If set, the definition changes only while it still has this etag, and what
    the request leaves out is dropped."""
    replace: bool | None
    """Drops what the request leaves out."""
    strict: bool | None
    """Refuses fields that are not declared, and their names in filters, orders, aggregations
    and projections."""
    rules: AccessRulesDict | AccessRules | None
    """The rules for calls that act for a user, by the metadata `plinth-session`."""
    owner_field: str | None
    """The top-level field that holds the id of an object's owner. It is set on create, and
    cannot change. The owner may read, update and delete the object. A rule for one of those
    allows it to others as well, and a rule for create narrows who may create. With "#id", the
    object's id is its owner's. "../#id" and "../owner" give it to the owner of its parent."""
    owner_type: str | None
    """The name of the owners' user type. Default "user"."""
    search_language: str | None
    """The language of the searchable fields, as a BCP 47 tag such as "en" or "pt-BR". It sets
    stemming and stop words. Default: neither."""
    search_language_field: str | None
    """The name of a top-level text field that holds each object's own language tag. An object
    without a tag there has `search_language`."""
    synonyms: t.Sequence[SynonymSetDict | SynonymSet] | None
    """The synonyms that a `query` applies."""


@dataclass(kw_only=True)
class DefineCollectionResponse:
    definition: CollectionDefinition


class GetDefinitionRequestDict(t.TypedDict, total=False):
    collection: str | None
    """The collection's path or pattern, exactly as it was defined."""


@dataclass(kw_only=True)
class GetDefinitionResponse:
    definition: CollectionDefinition


class ListDefinitionsRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListDefinitionsResponse:
    definitions: builtins.list[CollectionDefinition]
    next_page_token: str
    """Empty on the last page."""


class DeleteDefinitionRequestDict(t.TypedDict, total=False):
    collection: str | None
    """The collection's path or pattern, exactly as it was defined."""
    etag: str | None
    """If set, the definition is deleted only while it still has this etag."""


@dataclass(kw_only=True)
class DeleteDefinitionResponse:
    pass


@dataclass(kw_only=True)
class Expansion:
    """Says where the targets of an expanded field are, so that a client can find them among `included`."""
    field: str
    """A path of `expand`, or a reference on the way to one: "author" and "author.team"."""
    collection: str
    """The field's `references`. A "*" stands for the id at that place in the referring object's path."""


class GetObjectRequestDict(t.TypedDict, total=False):
    path: str | None
    fields: t.Sequence[str] | None
    """The fields to return; all of them if empty."""
    expand: t.Sequence[str] | None
    """The references whose targets to return, as in a SearchRequest."""


@dataclass(kw_only=True)
class GetObjectResponse:
    object: StoredObject
    included: builtins.list[StoredObject]
    """The targets of `expand`, as in a SearchResponse."""
    expansions: builtins.list[Expansion]


class BatchGetObjectsRequestDict(t.TypedDict, total=False):
    paths: t.Sequence[str] | None
    fields: t.Sequence[str] | None
    """The fields to return; all of them if empty."""
    expand: t.Sequence[str] | None
    """The references whose targets to return, as in a SearchRequest."""


@dataclass(kw_only=True)
class BatchGetObjectsResponse:
    objects: builtins.list[StoredObject]
    """The objects that exist, each once, in the order of the request."""
    missing_paths: builtins.list[str]
    included: builtins.list[StoredObject]
    """The targets of `expand`, as in a SearchResponse."""
    expansions: builtins.list[Expansion]


class ListCollectionsRequestDict(t.TypedDict, total=False):
    path: str | None
    """An object's path, or "/"."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListCollectionsResponse:
    names: builtins.list[str]
    next_page_token: str
    """Empty on the last page."""


class ListReferrersRequestDict(t.TypedDict, total=False):
    path: str | None
    """An object's path. Give either this or `image_id`."""
    image_id: str | None
    """The id of a stored image."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class Referrer:
    """One field of one object that holds the target's id."""
    path: str
    """The referring object's path."""
    field: str
    """The declared field, by its whole name: "steps.photo"."""
    on_delete: OnDelete
    """What the target's deletion does. It is ON_DELETE_RESTRICT for an image."""


@dataclass(kw_only=True)
class ListReferrersResponse:
    referrers: builtins.list[Referrer]
    """The referrers of one field come together, ordered by path."""
    next_page_token: str
    """Empty on the last page."""


class PutObjectRequestDict(t.TypedDict, total=False):
    path: str | None
    """An object's path. With WRITE_MODE_CREATE, it may be a collection's path, and an id
    is then generated. The parent object must exist."""
    fields: t.Mapping[str, t.Any] | None
    mode: WriteMode | None
    """Default WRITE_MODE_MERGE."""
    etag: str | None
    """If set, the write happens only while the object still has this etag."""
    remove_fields: t.Sequence[str] | None
    """Fields to delete, named as in a Condition: "name", or "address.city" inside
    a JSON value. Here and below, a path must not lead through a list."""
    increments: t.Mapping[str, float] | None
    """Amounts added atomically; a missing field counts as 0. Each key is a path, as
    in `remove_fields`. The sum is decimal, so 0.3 - 0.1 is 0.2. An amount or a
    sum beyond 2^53 - 1 either way is refused."""
    request_id: str | None
    """Makes the call safe to repeat, like the `request_id` of a CommitRequest. Inside a
    Commit it must be empty."""
    set_fields: t.Mapping[str, t.Any] | None
    """Values to set, by paths as in `remove_fields`: {"address.city": "Rye"} keeps
    the rest of the address. Objects that are missing on the way are created."""


@dataclass(kw_only=True)
class PutObjectResponse:
    object: StoredObject


class DeleteObjectRequestDict(t.TypedDict, total=False):
    path: str | None
    etag: str | None
    """If set, the object is deleted only while it still has this etag."""
    recursive: bool | None
    """Required if the object has objects beneath it."""


@dataclass(kw_only=True)
class DeleteObjectResponse:
    pass


class WriteDict(t.TypedDict, total=False):
    put: PutObjectRequestDict | None
    delete: DeleteObjectRequestDict | None


class CommitRequestDict(t.TypedDict, total=False):
    writes: t.Sequence[WriteDict] | None
    request_id: str | None
    """For 24 hours, a repeat with the same id returns the first result and writes
    nothing. The same id with other writes is refused. At most 200 bytes.
    A repeat may give an object with `fields` unset, if it has changed since and
    that version is no longer among the changes that Watch can resume from."""


@dataclass(kw_only=True)
class CommitResponse:
    objects: builtins.list[StoredObject]
    """One object for each write, in order. For a deletion, it has only the path, and its fields are empty."""


@dataclass(kw_only=True)
class Condition:
    field: str
    """The field to test: "name", or "address.city" inside a JSON value, or one of the
    built-in "#id", "#create_time" and "#update_time". A list matches if any element
    does. "Orders/total" tests any object of a child collection, and each condition may
    find a different one. "../name" is a field of the parent object, and "author.name"
    one of the object that the reference `author` leads to. Backquotes enclose
    a name that holds one of . / # -; a backquote is doubled."""
    operator: Operator
    """Required."""
    values: builtins.list[t.Any]
    """The condition matches if any one of the values does (OPERATOR_NE: if none is
    equal), so EQ with no values matches nothing. Values of another JSON type never
    match."""


class ConditionDict(t.TypedDict, total=False):
    field: str | None
    """The field to test: "name", or "address.city" inside a JSON value, or one of the
    built-in "#id", "#create_time" and "#update_time". A list matches if any element
    does. "Orders/total" tests any object of a child collection, and each condition may
    find a different one. "../name" is a field of the parent object, and "author.name"
    one of the object that the reference `author` leads to. Backquotes enclose
    a name that holds one of . / # -; a backquote is doubled."""
    operator: Operator | None
    """Required."""
    values: t.Sequence[t.Any] | None
    """The condition matches if any one of the values does (OPERATOR_NE: if none is
    equal), so EQ with no values matches nothing. Values of another JSON type never
    match."""


@dataclass(kw_only=True)
class Filter:
    """A filter that is present but empty, or of an unknown kind, is refused."""
    condition: Condition | None
    all: Filters | None
    any: Filters | None
    """An empty list of filters matches nothing."""
    negate: Filter | None
    expression: Expression | None
    child: ChildFilter | None


class FilterDict(t.TypedDict, total=False):
    """A filter that is present but empty, or of an unknown kind, is refused."""
    condition: ConditionDict | Condition | None
    all: FiltersDict | Filters | None
    any: FiltersDict | Filters | None
    """An empty list of filters matches nothing."""
    negate: FilterDict | Filter | None
    expression: ExpressionDict | Expression | None
    child: ChildFilterDict | ChildFilter | None


@dataclass(kw_only=True)
class ChildFilter:
    """Matches if one and the same object of a child collection passes the filter."""
    collection: str
    """The name of the child collection, such as "Orders"."""
    filter: Filter | None
    """Default: any object passes."""


class ChildFilterDict(t.TypedDict, total=False):
    """Matches if one and the same object of a child collection passes the filter."""
    collection: str | None
    """The name of the child collection, such as "Orders"."""
    filter: FilterDict | Filter | None
    """Default: any object passes."""


@dataclass(kw_only=True)
class Expression:
    """A filter as text: `status = "paid" and (age >= :age or name wq "ann")`."""
    text: str
    params: dict[str, t.Any] | None
    """The values of :names. Pass visitors' input here, never in the text."""


class ExpressionDict(t.TypedDict, total=False):
    """A filter as text: `status = "paid" and (age >= :age or name wq "ann")`."""
    text: str | None
    params: t.Mapping[str, t.Any] | None
    """The values of :names. Pass visitors' input here, never in the text."""


@dataclass(kw_only=True)
class Filters:
    filters: builtins.list[Filter]


class FiltersDict(t.TypedDict, total=False):
    filters: t.Sequence[FilterDict | Filter] | None


@dataclass(kw_only=True)
class TextRange:
    """A part of a text, in code points from its beginning. `end` is exclusive."""
    start: int
    end: int


@dataclass(kw_only=True)
class Snippet:
    """The passage of a text that best matches a query."""
    text: str
    """Plain text, without the markup of a Markdown or HTML field. Escape it before you put it in a page."""
    ranges: builtins.list[TextRange]
    """The matching words in `text`, in order and without overlaps."""
    more_before: bool
    """Whether the field has more text before the passage."""
    more_after: bool
    """Whether the field has more text after the passage."""


@dataclass(kw_only=True)
class Highlight:
    """Says where a query matches one text of an object."""
    field: str
    """The searchable field, by its whole name: "title" or "variants.name"."""
    indexes: builtins.list[int]
    """If the field is a list or lies in one, this is the text's index in each list, outermost first."""
    ranges: builtins.list[TextRange]
    """The matching words in the stored text, in order and without overlaps."""
    snippet: Snippet


@dataclass(kw_only=True)
class Hit:
    """Says why one object matches a query."""
    path: str
    """The object's path."""
    highlights: builtins.list[Highlight]
    """One for each text that matches, in the order of the definition's fields."""


@dataclass(kw_only=True)
class QueryResult:
    """Says how a `query` was answered. It depends only on objects that the caller may read and the filter keeps."""
    partial: bool
    """No object holds all of the words, so the matches are those that hold some."""
    corrected_query: str
    """The query with its misspelled words replaced, to offer as "Did you mean". Empty if there are none."""
    hits: builtins.list[Hit]
    """With `highlight`, there is one for each of the response's objects, in the same order."""


class SearchRequestDict(t.TypedDict, total=False):
    collection: str | None
    """A collection's path. "*" in place of an id searches across parents:
    "/Customers/*/Orders"."""
    filter: FilterDict | Filter | None
    """Default: every object. A definition's default filter applies as well."""
    order_by: t.Sequence[str] | None
    """The fields to sort by, with "-" for descending: ["age", "-name"]. A missing field
    sorts lowest, and ties are ordered by path."""
    distinct: str | None
    """Keeps the first match for each value of this field."""
    fields: t.Sequence[str] | None
    """The fields to return; all of them if empty."""
    page_size: int | None
    """Default 100. A page of large objects ends early, at about 3 MiB."""
    page_token: str | None
    """The search continues after the previous page's last object, whatever was written
    since. The token is refused with another collection, filter or order."""
    skip: int | None
    """The number of matches to skip. It is ignored with a page token."""
    count: bool | None
    """Also counts all matches."""
    ignore_defaults: bool | None
    """Does not apply the definition's search defaults."""
    expand: t.Sequence[str] | None
    """The references whose targets to return as `included`: ["author", "lines.product", "author.team"].
    An expanded field is always returned. "author.name" in `fields` chooses a field of its
    targets, which otherwise have all of theirs, and "*" keeps all of the object's own.
    A page ends early if its targets are too many or too large."""
    query: str | None
    """A visitor's text, which is never a syntax error. It is looked for in the fields that have a
    `search_weight`, and the matches are ordered by relevance unless the request has `order_by`.
    Quotes ask for a phrase, and the last word may be incomplete. A blank query is the same as none."""
    query_match: QueryMatch | None
    """Default: all words or, if no object has them all, as many as possible."""
    highlight: bool | None
    """Also returns where the query matches each object, as `query_result.hits`."""
    snippet_length: int | None
    """The greatest length of a snippet, in code points. Default 160, and at most 1,000."""


@dataclass(kw_only=True)
class SearchResponse:
    objects: builtins.list[StoredObject]
    next_page_token: str
    """Empty on the last page."""
    total_size: int | None
    """The number of all matches. It is set only with `count`."""
    included: builtins.list[StoredObject]
    """The targets of `expand`, each once, as of the same instant as the objects. One that the
    caller may not read, or that has expired, is left out."""
    expansions: builtins.list[Expansion]
    """One for each expanded reference, after the one that leads to it."""
    query_result: QueryResult | None
    """It is set only with a `query`."""


class AggregationDict(t.TypedDict, total=False):
    """An aggregation computes one result over the matches. Each element of a list counts as
    a value."""
    sum: str | None
    """The sum of the field's numbers, added as decimals. An integer sum that a double
    would round is refused."""
    minimum: str | None
    """The minimum or maximum of the field's booleans, numbers and texts, in the order
    of `order_by`."""
    maximum: str | None
    count_by: str | None
    """A facet, which counts the objects that hold each of the field's booleans, numbers
    and texts."""
    max_values: int | None
    """How many of the most common values `count_by` returns. Default 100."""


class AggregateRequestDict(t.TypedDict, total=False):
    collection: str | None
    """A collection's path. "*" in place of an id aggregates across parents."""
    filter: FilterDict | Filter | None
    """The filter works as in a SearchRequest."""
    aggregations: t.Sequence[AggregationDict] | None
    """At most 20. With none, the call only counts."""
    ignore_defaults: bool | None
    """Does not apply the definition's default filter."""
    query: str | None
    """Only the objects that a Search finds for this text are aggregated."""
    query_match: QueryMatch | None
    """This works as in a SearchRequest."""


@dataclass(kw_only=True)
class ValueCount:
    value: t.Any | None
    """If the field's collation treats several texts as equal, this is the first of them
    by code point."""
    object_count: int


@dataclass(kw_only=True)
class AggregationResult:
    value: t.Any | None
    """The sum, minimum or maximum. The last two are unset if there is no value."""
    value_counts: builtins.list[ValueCount]
    """The result of `count_by`, with the most common value first."""
    more_values: bool
    """Whether there are more values than `value_counts` holds."""


@dataclass(kw_only=True)
class AggregateResponse:
    object_count: int
    """The number of objects that match."""
    results: builtins.list[AggregationResult]
    """One result for each aggregation, in order."""
    query_result: QueryResult | None
    """It is set only with a `query`, and has no hits."""


class WatchRequestDict(t.TypedDict, total=False):
    path: str | None
    """An object's or a collection's path, in which "*" stands for any id."""
    resume_token: str | None
    """Continues after the response that had this token, which was for the same
    path. By default the stream starts now. If changes since then are no longer
    kept, the call fails with ERROR_REASON_RESUME_TOKEN_EXPIRED."""


@dataclass(kw_only=True)
class Change:
    kind: ChangeKind
    object: StoredObject
    """The object after the change. For a deletion, it has only the path and the id, and its fields are empty."""
    commit_time: dt.datetime


@dataclass(kw_only=True)
class WatchResponse:
    change: Change | None
    """The change is unset in the first response, and in those that only keep the token
    fresh."""
    resume_token: str


class ExportRequestDict(t.TypedDict, total=False):
    path: str | None
    """An object's or a collection's path, in which "*" stands for any id. "/" exports
    everything."""


@dataclass(kw_only=True)
class ExportResponse:
    """An export sends at least one response."""
    objects: builtins.list[StoredObject]
    """The objects of one response fit one ImportRequest."""
    exported_count: int
    """The number of objects sent so far, including these."""
    total_count: int
    """The number of objects in the whole export."""
    resume_token: str
    """Lets a Watch of the same path continue from the instant of the export."""


class ImportRequestDict(t.TypedDict, total=False):
    objects: t.Sequence[StoredObjectDict | StoredObject] | None
    """Parents must come before their children. A missing time defaults to now, and every
    object gets a new etag. An error has the object's index as the metadata `write`."""
    mode: ImportMode | None
    """Default IMPORT_MODE_CREATE."""


@dataclass(kw_only=True)
class ImportResponse:
    """The totals of the stream so far."""
    imported_count: int
    skipped_count: int
    held_count: int
    """The number of objects that have been received, and wait for the end of the stream. The
    metadata `write` of an error is then an index among these."""


ScheduledVersions = t.Literal[
    "SCHEDULED_VERSIONS_UNSPECIFIED",
    "SCHEDULED_VERSIONS_KEEP",
    "SCHEDULED_VERSIONS_DROP",
]


ItemState = t.Literal[
    "ITEM_STATE_UNSPECIFIED",
    "ITEM_STATE_ANY",
    "ITEM_STATE_DRAFT",
    "ITEM_STATE_LIVE",
    "ITEM_STATE_SCHEDULED",
    "ITEM_STATE_NOT_LIVE",
]


DiffKind = t.Literal[
    "DIFF_KIND_UNSPECIFIED",
    "DIFF_KIND_SAME",
    "DIFF_KIND_REMOVED",
    "DIFF_KIND_ADDED",
]


@dataclass(kw_only=True)
class ContentRef:
    name: str
    locale: str | None
    """An empty locale names the item that has none. If it and `etag` are unset, Publish, Unpublish and Revert
    take all of the name's locales, and other calls take the item that has none. A response always sets it."""
    etag: str
    """If set, the call fails unless the item is still as it was read."""


class ContentRefDict(t.TypedDict, total=False):
    name: str | None
    locale: str | None
    """An empty locale names the item that has none. If it and `etag` are unset, Publish, Unpublish and Revert
    take all of the name's locales, and other calls take the item that has none. A response always sets it."""
    etag: str | None
    """If set, the call fails unless the item is still as it was read."""


@dataclass(kw_only=True)
class ContentVersion:
    id: str
    name: str
    text: str
    mime_type: str
    comment: str
    update_time: dt.datetime
    """When its text was saved."""
    publish_time: dt.datetime | None
    """A draft has no publish time."""
    etag: str
    """The etag changes whenever the item's draft or live version does. With `as_of`, or
    without content:preview, it reveals nothing about drafts, and a write accepts it
    only while this version is the item's newest."""
    locale: str
    author: str
    release_id: str
    """A draft has no release id."""
    withdrawn: bool
    """A withdrawn version has no text, and marks when the item was unpublished."""
    discard_time: dt.datetime | None
    """When an earlier draft was replaced or discarded. Other versions leave it unset."""


class ContentVersionDict(t.TypedDict, total=False):
    id: str | None
    name: str | None
    text: str | None
    mime_type: str | None
    comment: str | None
    update_time: dt.datetime | None
    """When its text was saved."""
    publish_time: dt.datetime | None
    """A draft has no publish time."""
    etag: str | None
    """The etag changes whenever the item's draft or live version does. With `as_of`, or
    without content:preview, it reveals nothing about drafts, and a write accepts it
    only while this version is the item's newest."""
    locale: str | None
    author: str | None
    release_id: str | None
    """A draft has no release id."""
    withdrawn: bool | None
    """A withdrawn version has no text, and marks when the item was unpublished."""
    discard_time: dt.datetime | None
    """When an earlier draft was replaced or discarded. Other versions leave it unset."""


class ContentViewDict(t.TypedDict, total=False):
    """Which state of the content to see. By default, what is live now."""
    preview: bool | None
    """If true, the view holds an item's draft, or else its last scheduled text, or else
    its live version. This needs content:preview."""
    as_of: dt.datetime | None
    """The view holds what was live at this instant. A future instant needs
    content:preview."""
    preview_token: str | None
    """A token from CreatePreviewToken, which stands in for content:preview. If no kind is
    set, it implies `preview`."""


@dataclass(kw_only=True)
class Release:
    id: str
    publish_time: dt.datetime
    """The time is in whole milliseconds, so that any language can pass it back as
    `as_of`. No two releases of a site share one, and the latest that is due wins."""
    items: builtins.list[ContentRef]
    comment: str
    author: str
    withdrawn_items: builtins.list[ContentRef]
    """The subset of `items` that the release unpublishes."""


class ReleaseDict(t.TypedDict, total=False):
    id: str | None
    publish_time: dt.datetime | None
    """The time is in whole milliseconds, so that any language can pass it back as
    `as_of`. No two releases of a site share one, and the latest that is due wins."""
    items: t.Sequence[ContentRefDict | ContentRef] | None
    comment: str | None
    author: str | None
    withdrawn_items: t.Sequence[ContentRefDict | ContentRef] | None
    """The subset of `items` that the release unpublishes."""


class SaveDraftRequestDict(t.TypedDict, total=False):
    name: str | None
    text: str | None
    """The text is stored exactly as it is sent."""
    mime_type: str | None
    """Default: the item's current type, or text/plain."""
    comment: str | None
    etag: str | None
    """If set, the call fails if someone else has saved since that version was read."""
    locale: str | None
    author: str | None


@dataclass(kw_only=True)
class SaveDraftResponse:
    version: ContentVersion


class GetContentRequestDict(t.TypedDict, total=False):
    name: str | None
    view: ContentViewDict | None
    locale: str | None
    fallback: LocaleListDict | None
    """The locales to try, in order, if a name has no version in `locale`. Default: the site's."""


@dataclass(kw_only=True)
class GetContentResponse:
    version: ContentVersion
    next_change_time: dt.datetime | None
    """When a scheduled release may next change the result, so that a cache can keep it until then.
    It is unset if there is none, and in a view with `as_of`."""


class PublishRequestDict(t.TypedDict, total=False):
    items: t.Sequence[ContentRefDict | ContentRef] | None
    """Give items or `all`."""
    all: bool | None
    publish_time: dt.datetime | None
    """Schedules the release, with the drafts as they are now. A past time is refused."""
    comment: str | None
    author: str | None
    scheduled: ScheduledVersions | None
    """Required if one of the items has a text scheduled for a later time."""


@dataclass(kw_only=True)
class PublishResponse:
    release: Release | None
    """The release is unset if there was nothing to publish."""


class RevertRequestDict(t.TypedDict, total=False):
    items: t.Sequence[ContentRefDict | ContentRef] | None
    """Give items or `all`."""
    all: bool | None
    time: dt.datetime | None
    """Required."""
    overwrite_drafts: bool | None
    """Required if an unpublished draft would be replaced."""
    author: str | None
    """The author of the new drafts."""


@dataclass(kw_only=True)
class RevertResponse:
    items: builtins.list[ContentRef]
    """The items whose draft changed."""


class ListReleasesRequestDict(t.TypedDict, total=False):
    name: str | None
    """If set, only the releases that hold an item of this name are listed."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListReleasesResponse:
    releases: builtins.list[Release]
    next_page_token: str
    """Empty on the last page."""


class GetReleaseRequestDict(t.TypedDict, total=False):
    id: str | None


@dataclass(kw_only=True)
class GetReleaseResponse:
    release: Release


@dataclass(kw_only=True)
class ContentItem:
    name: str
    locale: str
    version: ContentVersion | None
    """The item's version in the view, without its text."""
    description: str
    """This and the following are set only for a key with content:preview."""
    instruction: str
    """An instruction for the person who edits the item."""
    preview_url: str
    """A page that shows the item."""
    has_draft: bool
    live: bool
    next_publish_time: dt.datetime | None
    """The time of the item's next scheduled release."""
    etag: str
    """An etag for SaveDraft or a ContentRef, like a version's. It changes with the draft
    and the live version, but not with UpdateItem."""


class ContentItemDict(t.TypedDict, total=False):
    name: str | None
    locale: str | None
    version: ContentVersionDict | ContentVersion | None
    """The item's version in the view, without its text."""
    description: str | None
    """This and the following are set only for a key with content:preview."""
    instruction: str | None
    """An instruction for the person who edits the item."""
    preview_url: str | None
    """A page that shows the item."""
    has_draft: bool | None
    live: bool | None
    next_publish_time: dt.datetime | None
    """The time of the item's next scheduled release."""
    etag: str | None
    """An etag for SaveDraft or a ContentRef, like a version's. It changes with the draft
    and the live version, but not with UpdateItem."""


class DiffSideDict(t.TypedDict, total=False):
    """One side of a diff. By default, it is the version that is live now."""
    version_id: str | None
    view: ContentViewDict | None
    """The side is this view's version of the request's item."""


@dataclass(kw_only=True)
class DiffPart:
    """Joined without the added parts, the parts give the old text, and without the removed
    ones the new text."""
    kind: DiffKind
    text: str


class BatchGetContentRequestDict(t.TypedDict, total=False):
    names: t.Sequence[str] | None
    view: ContentViewDict | None
    locale: str | None
    fallback: LocaleListDict | None
    """The locales to try, in order, if a name has no version in `locale`. Default: the site's."""


@dataclass(kw_only=True)
class BatchGetContentResponse:
    versions: builtins.list[ContentVersion]
    """The versions that the view holds, each once, in the order of the request."""
    missing_names: builtins.list[str]
    next_change_time: dt.datetime | None
    """When a scheduled release may next change the result, so that a cache can keep it until then.
    It is unset if there is none, and in a view with `as_of`."""


class ListItemsRequestDict(t.TypedDict, total=False):
    view: ContentViewDict | None
    prefix: str | None
    """Only the items whose name starts with this are listed."""
    locale: str | None
    """Only the items with exactly this locale are listed. Default: all locales."""
    state: ItemState | None
    """Needs content:preview. Default: the items of which the view holds a version."""
    words: str | None
    """The item's text in the view must hold each of these words, ignoring case and
    accents. There may be at most 32. In HTML, XML, Markdown and JSON, only what a
    reader sees is searched."""
    count: bool | None
    """Also counts all matches."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListItemsResponse:
    items: builtins.list[ContentItem]
    next_page_token: str
    """Empty on the last page."""
    total_size: int | None
    """The number of all matches. It is set only with `count`."""


class GetItemRequestDict(t.TypedDict, total=False):
    name: str | None
    locale: str | None


@dataclass(kw_only=True)
class GetItemResponse:
    item: ContentItem


class UpdateItemRequestDict(t.TypedDict, total=False):
    name: str | None
    locale: str | None
    description: str | None
    instruction: str | None
    preview_url: str | None
    """An http or https URL, or a path that starts with "/"."""


@dataclass(kw_only=True)
class UpdateItemResponse:
    item: ContentItem


class ListVersionsRequestDict(t.TypedDict, total=False):
    name: str | None
    locale: str | None
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListVersionsResponse:
    versions: builtins.list[ContentVersion]
    next_page_token: str
    """Empty on the last page."""


class GetVersionRequestDict(t.TypedDict, total=False):
    id: str | None


@dataclass(kw_only=True)
class GetVersionResponse:
    version: ContentVersion


class DiffRequestDict(t.TypedDict, total=False):
    name: str | None
    """The name and locale of the item, for a side that is a view."""
    locale: str | None
    before: DiffSideDict | None
    after: DiffSideDict | None
    by_word: bool | None
    """Default: by line."""
    fallback: LocaleListDict | None
    """The locales to try, in order, if a view has no version in `locale`. Default: the site's."""


@dataclass(kw_only=True)
class DiffResponse:
    parts: builtins.list[DiffPart]
    before: ContentVersion | None
    """Both versions come without their texts. One is unset if its view holds no version."""
    after: ContentVersion | None


class DiscardDraftRequestDict(t.TypedDict, total=False):
    item: ContentRefDict | ContentRef | None


@dataclass(kw_only=True)
class DiscardDraftResponse:
    pass


class ListEarlierDraftsRequestDict(t.TypedDict, total=False):
    name: str | None
    locale: str | None
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListEarlierDraftsResponse:
    drafts: builtins.list[ContentVersion]
    """GetVersion, Diff and RestoreDraft take their ids."""
    next_page_token: str
    """Empty on the last page."""


class RestoreDraftRequestDict(t.TypedDict, total=False):
    id: str | None
    """The id of the earlier draft."""
    etag: str | None
    """If set, the call fails unless the item is still as it was read."""


@dataclass(kw_only=True)
class RestoreDraftResponse:
    version: ContentVersion
    """The new draft."""


class UnpublishRequestDict(t.TypedDict, total=False):
    items: t.Sequence[ContentRefDict | ContentRef] | None
    publish_time: dt.datetime | None
    """Schedules the withdrawal. A past time is refused. Default: now."""
    comment: str | None
    author: str | None
    scheduled: ScheduledVersions | None
    """Required if one of the items has a text scheduled for a later time."""


@dataclass(kw_only=True)
class UnpublishResponse:
    release: Release | None
    """The release is unset if none of the items is live at that time."""


class CancelReleaseRequestDict(t.TypedDict, total=False):
    id: str | None
    keep_newer_drafts: bool | None
    """Required if an item has a draft. Its scheduled version then becomes an earlier draft."""


@dataclass(kw_only=True)
class CancelReleaseResponse:
    pass


class RollBackRequestDict(t.TypedDict, total=False):
    release_id: str | None
    overwrite_later: bool | None
    """Required if a later release has changed one of its items."""
    comment: str | None
    author: str | None
    scheduled: ScheduledVersions | None
    """Required if one of the items has a text scheduled for a later time."""


@dataclass(kw_only=True)
class RollBackResponse:
    release: Release | None


class CreatePreviewTokenRequestDict(t.TypedDict, total=False):
    lifetime: dt.timedelta | None
    """Default 1 hour; at most 7 days."""


@dataclass(kw_only=True)
class CreatePreviewTokenResponse:
    preview_token: str
    """The token to send in a ContentView."""
    expire_time: dt.datetime


class RevokePreviewTokensRequestDict(t.TypedDict, total=False):
    pass


@dataclass(kw_only=True)
class RevokePreviewTokensResponse:
    pass


class WatchReleasesRequestDict(t.TypedDict, total=False):
    resume_time: dt.datetime | None
    """Sends the releases after this instant. Default: now. Unlike the resume_token
    of ObjectStore's Watch, it can be any time, and never expires."""


@dataclass(kw_only=True)
class WatchReleasesResponse:
    release: Release | None
    """The release is unset in the first response, and when `history_changed` is set."""
    resume_time: dt.datetime
    """Send this in a new request to continue with no gap or repeat."""
    history_changed: bool
    """An import, a purge or new settings have changed what is or was live, for any items: clear all
    cached content. Several such changes may come as one."""


class ExportContentRequestDict(t.TypedDict, total=False):
    pass


@dataclass(kw_only=True)
class ExportContentResponse:
    items: builtins.list[ContentItem]
    """The items' names, locales, descriptions, instructions and preview URLs."""
    releases: builtins.list[Release]
    """The releases come without their lists of items."""
    versions: builtins.list[ContentVersion]
    """A version without a publish_time is a draft."""
    earlier_drafts: builtins.list[ContentVersion]
    """Each item's earlier drafts come oldest first."""


class ImportContentRequestDict(t.TypedDict, total=False):
    """An ExportContentResponse has the same fields, and can be sent as it is."""
    items: t.Sequence[ContentItemDict | ContentItem] | None
    """The items' names, locales, descriptions, instructions and preview URLs. Fields that
    describe an item's state are refused."""
    releases: t.Sequence[ReleaseDict | Release] | None
    """The releases' times, comments and authors. Each needs a version of its time
    somewhere in the stream; lists of items are refused."""
    versions: t.Sequence[ContentVersionDict | ContentVersion] | None
    """A version without a publish_time is a draft."""
    earlier_drafts: t.Sequence[ContentVersionDict | ContentVersion] | None
    """Earlier drafts must come oldest first, and have no publish_time. An item may have
    at most 100."""


@dataclass(kw_only=True)
class ImportContentResponse:
    item_count: int
    version_count: int
    """The number of versions stored, not counting earlier drafts."""


class PurgeItemRequestDict(t.TypedDict, total=False):
    item: ContentRefDict | ContentRef | None


@dataclass(kw_only=True)
class PurgeItemResponse:
    pass


class PurgeEarlierDraftsRequestDict(t.TypedDict, total=False):
    items: t.Sequence[ContentRefDict | ContentRef] | None
    """Give items or `all`."""
    all: bool | None


@dataclass(kw_only=True)
class PurgeEarlierDraftsResponse:
    draft_count: int
    """The number of earlier drafts that were deleted."""


class LocaleListDict(t.TypedDict, total=False):
    """Locales in the order of preference. An empty list asks for no fallback to other languages.
    There may be at most 16, counting their parents: "de-CH" is two."""
    locales: t.Sequence[str] | None


@dataclass(kw_only=True)
class ContentSettings:
    fallback_locales: builtins.list[str]
    """The locales to try, in order, if a name has no version in the locale that a read asks for."""
    etag: str
    """The etag changes whenever the settings do."""


class GetContentSettingsRequestDict(t.TypedDict, total=False):
    pass


@dataclass(kw_only=True)
class GetContentSettingsResponse:
    settings: ContentSettings


class SetContentSettingsRequestDict(t.TypedDict, total=False):
    fallback_locales: t.Sequence[str] | None
    """The locales to try, in order, if a name has no version in the locale that a read asks for."""
    etag: str | None
    """If set, the settings change only while they still have this etag."""


@dataclass(kw_only=True)
class SetContentSettingsResponse:
    settings: ContentSettings


@dataclass(kw_only=True)
class ContentType:
    """A stored content type. DefineContentTypeRequest describes its fields."""
    prefix: str
    fields: builtins.list[FieldDefinition]
    indexes: builtins.list[IndexDefinition]
    strict: bool
    search_language: str
    synonyms: builtins.list[SynonymSet]
    etag: str
    """The etag changes whenever the type does."""


class DefineContentTypeRequestDict(t.TypedDict, total=False):
    prefix: str | None
    """The items whose names start with this are the type's entries: "articles/". It must not start
    with "/", nor with another type's prefix. The rest of a name is the entry's id."""
    fields: t.Sequence[FieldDefinitionDict | FieldDefinition] | None
    """An entry's text is a JSON object with these fields. `references` names a collection,
    "/Products", or the prefix of a content type, "authors/"."""
    indexes: t.Sequence[IndexDefinitionDict | IndexDefinition] | None
    strict: bool | None
    """Refuses fields that are not declared, and their names in filters, orders, aggregations
    and projections."""
    search_language: str | None
    """The language in which entries without a locale are searched. The others are searched in that of their locale."""
    synonyms: t.Sequence[SynonymSetDict | SynonymSet] | None
    """The synonyms that a `query` applies."""
    etag: str | None
    """If set, the type changes only while it still has this etag, and what the request leaves out is dropped."""
    replace: bool | None
    """Drops what the request leaves out."""


@dataclass(kw_only=True)
class DefineContentTypeResponse:
    type: ContentType


class GetContentTypeRequestDict(t.TypedDict, total=False):
    prefix: str | None
    """The prefix, exactly as it was defined."""


@dataclass(kw_only=True)
class GetContentTypeResponse:
    type: ContentType


class ListContentTypesRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListContentTypesResponse:
    types: builtins.list[ContentType]
    next_page_token: str
    """Empty on the last page."""


class DeleteContentTypeRequestDict(t.TypedDict, total=False):
    prefix: str | None
    """The prefix, exactly as it was defined."""
    etag: str | None
    """If set, the type is deleted only while it still has this etag."""


@dataclass(kw_only=True)
class DeleteContentTypeResponse:
    pass


@dataclass(kw_only=True)
class Entry:
    """One version of an item that has a content type."""
    name: str
    id: str
    """The name without its type's prefix. A reference holds this, and a filter calls it "#id"."""
    locale: str
    """The locale that the fallback has led to."""
    fields: dict[str, t.Any]
    """The version's text, with the type's defaults and renamed fields applied."""
    version_id: str
    """The version's id, for GetVersion. SaveDraft takes it as an `etag` while the version is the item's newest."""
    create_time: dt.datetime
    """When the item was first published or, if it never was, when its draft was saved. It is "#create_time"."""
    update_time: dt.datetime
    """When this version was or will be published or, for a draft, when it was saved. It is "#update_time"."""
    publish_time: dt.datetime | None
    """A draft has no publish time."""


class SearchContentRequestDict(t.TypedDict, total=False):
    """The fields that are not described here work as in ObjectStore's SearchRequest."""
    prefix: str | None
    """A content type's prefix. A longer one keeps only the names that start with it."""
    view: ContentViewDict | None
    locale: str | None
    """Each name is read in this locale or else, as by GetContent, in a fallback."""
    fallback: LocaleListDict | None
    """The locales to try, in order, if a name has no version in `locale`. Default: the site's."""
    filter: FilterDict | Filter | None
    """The filter tests each name's version after fallback. A condition that follows a reference to
    an entry reads it in the same view and locale. One that leads to an object needs objects:read."""
    order_by: t.Sequence[str] | None
    """Ties are ordered by name."""
    distinct: str | None
    fields: t.Sequence[str] | None
    page_size: int | None
    """Default 100. A page of large entries ends early, at about 3 MiB."""
    page_token: str | None
    skip: int | None
    count: bool | None
    """Also counts all matches."""
    expand: t.Sequence[str] | None
    """The references whose targets to return. A Markdown or HTML field stands for the entries that it
    links to. Entries are read in the same view and locale. Objects are read as they are now, and need objects:read."""
    query: str | None
    query_match: QueryMatch | None
    highlight: bool | None
    snippet_length: int | None
    aggregations: t.Sequence[AggregationDict] | None
    """Facets, sums, minima and maxima over all matches, as in an AggregateRequest."""


@dataclass(kw_only=True)
class SearchContentResponse:
    entries: builtins.list[Entry]
    next_page_token: str
    """Empty on the last page."""
    total_size: int | None
    """The number of all matches. It is set only with `count`."""
    included_entries: builtins.list[Entry]
    """The entries that `expand` leads to, each once. One that the view does not hold is left out."""
    included_objects: builtins.list[StoredObject]
    """The objects that `expand` leads to, each once."""
    expansions: builtins.list[Expansion]
    """One for each expanded reference. Its `collection` is a prefix if the targets are entries, and empty for rich text."""
    query_result: QueryResult | None
    """It is set only with a `query`. A hit's `path` is the entry's name."""
    results: builtins.list[AggregationResult]
    """One result for each aggregation, in order."""
    next_change_time: dt.datetime | None
    """When a scheduled release may next change the result, so that a cache can keep it until then.
    It is unset if there is none, and in a view with `as_of`."""


ImageFormat = t.Literal[
    "IMAGE_FORMAT_UNSPECIFIED",
    "IMAGE_FORMAT_JPEG",
    "IMAGE_FORMAT_PNG",
    "IMAGE_FORMAT_WEBP",
    "IMAGE_FORMAT_AVIF",
    "IMAGE_FORMAT_GIF",
    "IMAGE_FORMAT_TIFF",
    "IMAGE_FORMAT_BMP",
    "IMAGE_FORMAT_ICO",
    "IMAGE_FORMAT_CUR",
    "IMAGE_FORMAT_PNM",
    "IMAGE_FORMAT_TGA",
    "IMAGE_FORMAT_SGI",
    "IMAGE_FORMAT_RAW",
    "IMAGE_FORMAT_SVG",
    "IMAGE_FORMAT_HEIC",
    "IMAGE_FORMAT_XBM",
    "IMAGE_FORMAT_XPM",
]


ChromaSubsampling = t.Literal[
    "CHROMA_SUBSAMPLING_UNSPECIFIED",
    "CHROMA_SUBSAMPLING_420",
    "CHROMA_SUBSAMPLING_444",
]


NamedPalette = t.Literal[
    "NAMED_PALETTE_UNSPECIFIED",
    "NAMED_PALETTE_WEB",
    "NAMED_PALETTE_MONO",
    "NAMED_PALETTE_GRAY",
    "NAMED_PALETTE_GRAY4",
    "NAMED_PALETTE_GRAY16",
]


Dither = t.Literal[
    "DITHER_UNSPECIFIED",
    "DITHER_NONE",
    "DITHER_FLOYD",
    "DITHER_JARVIS",
    "DITHER_STUCKI",
    "DITHER_ORDERED",
    "DITHER_NOISE",
]


@dataclass(kw_only=True)
class ImageSource:
    """An image to work on. Its format is detected from its bytes, never from a name.
    It arrives upright (EXIF orientation applied) and in sRGB or gray."""
    data: bytes | None
    url: str | None
    """An http or https URL, which needs images:fetch. Private addresses work only where the server's settings allow."""
    image_id: str | None
    """An image stored by ImageCache."""
    blank: BlankImage | None
    raw: RawImage | None
    page: int | None
    """One page or frame, from 0. By default an animation stays one as GIF or WebP, and an animated PNG as PNG too. A TIFF
    made by Transform keeps all the pages of a file that is no animation. Otherwise the first page is used, or an
    icon's largest entry, and of those the deepest."""
    allow_partial: bool
    """Accepts a truncated file."""
    limits: SourceLimits | None
    """Stricter limits than the server's for this image. They are checked from its header."""
    fetch: FetchOptions | None
    """The options for fetching `url`."""
    ignore_color_profile: bool
    """Gives the samples as the file stores them, without converting them to sRGB by its ICC profile, gamma or colour
    codes. This suits data such as height maps. CMYK, Lab and YCbCr still become RGB."""


class ImageSourceDict(t.TypedDict, total=False):
    """An image to work on. Its format is detected from its bytes, never from a name.
    It arrives upright (EXIF orientation applied) and in sRGB or gray."""
    data: bytes | None
    url: str | None
    """An http or https URL, which needs images:fetch. Private addresses work only where the server's settings allow."""
    image_id: str | None
    """An image stored by ImageCache."""
    blank: BlankImageDict | BlankImage | None
    raw: RawImageDict | RawImage | None
    page: int | None
    """One page or frame, from 0. By default an animation stays one as GIF or WebP, and an animated PNG as PNG too. A TIFF
    made by Transform keeps all the pages of a file that is no animation. Otherwise the first page is used, or an
    icon's largest entry, and of those the deepest."""
    allow_partial: bool | None
    """Accepts a truncated file."""
    limits: SourceLimitsDict | SourceLimits | None
    """Stricter limits than the server's for this image. They are checked from its header."""
    fetch: FetchOptionsDict | FetchOptions | None
    """The options for fetching `url`."""
    ignore_color_profile: bool | None
    """Gives the samples as the file stores them, without converting them to sRGB by its ICC profile, gamma or colour
    codes. This suits data such as height maps. CMYK, Lab and YCbCr still become RGB."""


@dataclass(kw_only=True)
class FetchOptions:
    """What to send with a request. None of it follows a redirect to another origin."""
    user_agent: str
    """Default: the server's own."""
    referrer: str
    """The URL to send as the referrer."""
    cookies: dict[str, str]
    """The cookies' values, by name."""
    user: str
    """The user and password for basic authentication."""
    password: str


class FetchOptionsDict(t.TypedDict, total=False):
    """What to send with a request. None of it follows a redirect to another origin."""
    user_agent: str | None
    """Default: the server's own."""
    referrer: str | None
    """The URL to send as the referrer."""
    cookies: t.Mapping[str, str] | None
    """The cookies' values, by name."""
    user: str | None
    """The user and password for basic authentication."""
    password: str | None


@dataclass(kw_only=True)
class SourceLimits:
    """A limit of 0 is not applied. None can raise the server's own limits."""
    max_width: int
    max_height: int
    max_pixels: int
    """This counts the pixels of all an animation's frames, or with `page`, of the frames up to that one."""
    max_bytes: int
    """The maximum size of the file."""


class SourceLimitsDict(t.TypedDict, total=False):
    """A limit of 0 is not applied. None can raise the server's own limits."""
    max_width: int | None
    max_height: int | None
    max_pixels: int | None
    """This counts the pixels of all an animation's frames, or with `page`, of the frames up to that one."""
    max_bytes: int | None
    """The maximum size of the file."""


@dataclass(kw_only=True)
class BlankImage:
    width: int
    """The size in pixels. Both sides are required."""
    height: int
    channels: int
    """The number of channels: 1 for gray, 2 for gray and alpha, 3 for RGB, 4 for RGBA (the default)."""
    color: str
    """Every colour in this API is a CSS colour, or bare hex digits. Default: all samples 0."""


class BlankImageDict(t.TypedDict, total=False):
    width: int | None
    """The size in pixels. Both sides are required."""
    height: int | None
    channels: int | None
    """The number of channels: 1 for gray, 2 for gray and alpha, 3 for RGB, 4 for RGBA (the default)."""
    color: str | None
    """Every colour in this API is a CSS colour, or bare hex digits. Default: all samples 0."""


@dataclass(kw_only=True)
class RawImage:
    data: bytes
    width: int
    """The size in pixels. Both sides are required."""
    height: int
    channels: int
    """The number of channels in the data. Default 3."""
    keep_channels: int
    """How many of them to keep. Default: all, up to 4."""
    line_interleaved: bool
    """Each row holds one channel after another, instead of pixel by pixel."""


class RawImageDict(t.TypedDict, total=False):
    data: bytes | None
    width: int | None
    """The size in pixels. Both sides are required."""
    height: int | None
    channels: int | None
    """The number of channels in the data. Default 3."""
    keep_channels: int | None
    """How many of them to keep. Default: all, up to 4."""
    line_interleaved: bool | None
    """Each row holds one channel after another, instead of pixel by pixel."""


@dataclass(kw_only=True)
class ImageOutput:
    """How to encode. Metadata is dropped unless asked for. An option that would have no effect is
    refused, except `quality` and `background`: they apply where the format can use them, so one output suits any source."""
    format: ImageFormat
    """Default: the source's format; for HEIC, JPEG; for others that are not written, PNG. An animated AVIF is
    transformed into an animated WebP."""
    quality: int
    """The quality, 1 to 100, for lossy formats. Default 80 (AVIF 50)."""
    background: str
    """The colour that shows through transparency where the format has none. Default white."""
    keep_metadata: bool
    """Keeps EXIF, IPTC and XMP, without the location. It works for JPEG, PNG and TIFF, and for WebP and AVIF, which
    cannot hold IPTC. Thumbnails and maker notes are never kept."""
    tags: dict[str, str]
    """Format options and text fields by tag name, such as tiff_compression,
    gif_loop, i_xres or cur_hotspotx. An unknown name is refused, as is a tag
    beside the field that means the same."""
    keep_location: bool
    """With keep_metadata, keeps GPS data and the names of places too. Those of a
    stored image need images:write."""
    bits_per_sample: int
    """The depth: 8 (the default); 16 for PNG, TIFF, PNM, SGI and RAW (low byte first); 10 or 12 for AVIF.
    Above 8, every step works on 16-bit samples."""
    palette: Palette | None
    """Reduces the colours. It is refused for JPEG, WebP and AVIF."""
    fax: Fax | None
    """Makes a TIFF a fax: black and white, at a fax's resolution."""
    progressive: bool
    """Writes a progressive JPEG, or an interlaced PNG or GIF."""
    lossless: bool
    """Keeps every sample: for WebP and AVIF, and for a PNG made from a palette image, which is
    otherwise brought back to a palette. Refused for JPEG and GIF."""
    chroma_subsampling: ChromaSubsampling
    """This applies to JPEG (default 4:2:0) and AVIF (default 4:4:4). Lossy WebP is always 4:2:0."""
    effort: int
    """The encoder's effort, 1 (quickest) to 10 (best file), for JPEG, PNG, WebP, AVIF and GIF. Default: JPEG 5, PNG 6
    (chosen by the pixels for text and drawings), WebP 7, AVIF 3, GIF 7."""
    max_bytes: int
    """The largest file to accept. A lossy format gets the best quality that fits, up to `quality`
    or else 100. Nothing else is changed to fit, and the call fails if nothing does. Default: any size."""


class ImageOutputDict(t.TypedDict, total=False):
    """How to encode. Metadata is dropped unless asked for. An option that would have no effect is
    refused, except `quality` and `background`: they apply where the format can use them, so one output suits any source."""
    format: ImageFormat | None
    """Default: the source's format; for HEIC, JPEG; for others that are not written, PNG. An animated AVIF is
    transformed into an animated WebP."""
    quality: int | None
    """The quality, 1 to 100, for lossy formats. Default 80 (AVIF 50)."""
    background: str | None
    """The colour that shows through transparency where the format has none. Default white."""
    keep_metadata: bool | None
    """Keeps EXIF, IPTC and XMP, without the location. It works for JPEG, PNG and TIFF, and for WebP and AVIF, which
    cannot hold IPTC. Thumbnails and maker notes are never kept."""
    tags: t.Mapping[str, str] | None
    """Format options and text fields by tag name, such as tiff_compression,
    gif_loop, i_xres or cur_hotspotx. An unknown name is refused, as is a tag
    beside the field that means the same."""
    keep_location: bool | None
    """With keep_metadata, keeps GPS data and the names of places too. Those of a
    stored image need images:write."""
    bits_per_sample: int | None
    """The depth: 8 (the default); 16 for PNG, TIFF, PNM, SGI and RAW (low byte first); 10 or 12 for AVIF.
    Above 8, every step works on 16-bit samples."""
    palette: PaletteDict | Palette | None
    """Reduces the colours. It is refused for JPEG, WebP and AVIF."""
    fax: FaxDict | Fax | None
    """Makes a TIFF a fax: black and white, at a fax's resolution."""
    progressive: bool | None
    """Writes a progressive JPEG, or an interlaced PNG or GIF."""
    lossless: bool | None
    """Keeps every sample: for WebP and AVIF, and for a PNG made from a palette image, which is
    otherwise brought back to a palette. Refused for JPEG and GIF."""
    chroma_subsampling: ChromaSubsampling | None
    """This applies to JPEG (default 4:2:0) and AVIF (default 4:4:4). Lossy WebP is always 4:2:0."""
    effort: int | None
    """The encoder's effort, 1 (quickest) to 10 (best file), for JPEG, PNG, WebP, AVIF and GIF. Default: JPEG 5, PNG 6
    (chosen by the pixels for text and drawings), WebP 7, AVIF 3, GIF 7."""
    max_bytes: int | None
    """The largest file to accept. A lossy format gets the best quality that fits, up to `quality`
    or else 100. Nothing else is changed to fit, and the call fails if nothing does. Default: any size."""


@dataclass(kw_only=True)
class Palette:
    """Which colours a file may use. PNM, SGI and RAW store the colours; other formats store indexes."""
    max_colors: int
    """The number of colours, 2 to 256, counting a transparent one. Those that `colors` leaves free are chosen to suit the
    image. Default: as many as `colors` has, or else 256."""
    colors: builtins.list[str]
    """Up to 256 colours that the palette starts with, in order. Only PNG, SGI and RAW take translucent ones."""
    named: NamedPalette
    """A built-in palette, in place of `colors`."""
    dither: Dither
    """Default: none."""
    opaque: bool | None
    """Lays the image on the background first. Formats with no transparent palette entries
    (BMP, PNM, TGA, TIFF) always do, as does a palette with no room for one."""
    alpha_threshold: int | None
    """0 to 254: pixels with at most this alpha become transparent, and others opaque."""
    alpha_dither: Dither | None
    """Makes pixels transparent or opaque by dithering."""


class PaletteDict(t.TypedDict, total=False):
    """Which colours a file may use. PNM, SGI and RAW store the colours; other formats store indexes."""
    max_colors: int | None
    """The number of colours, 2 to 256, counting a transparent one. Those that `colors` leaves free are chosen to suit the
    image. Default: as many as `colors` has, or else 256."""
    colors: t.Sequence[str] | None
    """Up to 256 colours that the palette starts with, in order. Only PNG, SGI and RAW take translucent ones."""
    named: NamedPalette | None
    """A built-in palette, in place of `colors`."""
    dither: Dither | None
    """Default: none."""
    opaque: bool | None
    """Lays the image on the background first. Formats with no transparent palette entries
    (BMP, PNM, TGA, TIFF) always do, as does a palette with no room for one."""
    alpha_threshold: int | None
    """0 to 254: pixels with at most this alpha become transparent, and others opaque."""
    alpha_dither: Dither | None
    """Makes pixels transparent or opaque by dithering."""


@dataclass(kw_only=True)
class Fax:
    """To dither a fax, add the palette NAMED_PALETTE_MONO."""
    group4: bool
    """Uses CCITT Group 4, which is smaller. Default: Group 3."""
    normal_resolution: bool
    """Uses 204×98 dots an inch. Default: fine, 204×196. The pixels are not resized."""


class FaxDict(t.TypedDict, total=False):
    """To dither a fax, add the palette NAMED_PALETTE_MONO."""
    group4: bool | None
    """Uses CCITT Group 4, which is smaller. Default: Group 3."""
    normal_resolution: bool | None
    """Uses 204×98 dots an inch. Default: fine, 204×196. The pixels are not resized."""


@dataclass(kw_only=True)
class EncodedImage:
    data: bytes
    format: ImageFormat
    mime_type: str
    width: int
    height: int
    channels: int
    """The number of channels: 1 for gray, 2 for gray and alpha, 3 for RGB, 4 for RGBA."""
    pages: int
    """How many pages or frames the file has."""


@dataclass(kw_only=True)
class ImageInfo:
    format: ImageFormat
    mime_type: str
    width: int
    """The size of one page as it is displayed, after EXIF orientation."""
    height: int
    channels: int
    """The number of channels: 1 for gray, 2 for gray and alpha, 3 for RGB, 4 for RGBA."""
    bits_per_sample: int
    pages: int
    """How many pages or frames the file has."""
    tags: dict[str, str]
    """The tags by name, such as exif_make, gif_delay, tiff_compression and i_xres."""
    html_attributes: str
    """The size as HTML attributes, such as `width="60" height="40"`."""


ChannelPreset = t.Literal[
    "CHANNEL_PRESET_UNSPECIFIED",
    "CHANNEL_PRESET_GRAY",
    "CHANNEL_PRESET_RGB",
    "CHANNEL_PRESET_ADD_ALPHA",
    "CHANNEL_PRESET_NO_ALPHA",
    "CHANNEL_PRESET_RED",
    "CHANNEL_PRESET_GREEN",
    "CHANNEL_PRESET_BLUE",
    "CHANNEL_PRESET_ALPHA",
]


@dataclass(kw_only=True)
class Numbers:
    """A list of numbers, where a field cannot be repeated."""
    values: builtins.list[float]


class NumbersDict(t.TypedDict, total=False):
    """A list of numbers, where a field cannot be repeated."""
    values: t.Sequence[float] | None


@dataclass(kw_only=True)
class Convert:
    """Give a preset or a matrix."""
    preset: ChannelPreset
    matrix: builtins.list[Numbers]
    """A row for each new channel: a weight for each old one, then optionally a constant (0 to 1).
    Weights that a row leaves out are 0. Results are rounded down, and clamped."""


class ConvertDict(t.TypedDict, total=False):
    """Give a preset or a matrix."""
    preset: ChannelPreset | None
    matrix: t.Sequence[NumbersDict | Numbers] | None
    """A row for each new channel: a weight for each old one, then optionally a constant (0 to 1).
    Weights that a row leaves out are 0. Results are rounded down, and clamped."""


@dataclass(kw_only=True)
class MapChannels:
    """Look-up tables of 256 entries, clamped to 0..255. For 16-bit samples they are interpolated."""
    tables: builtins.list[Numbers]
    """One table for each channel, up to four. An empty table leaves its channel unchanged."""
    rest: Numbers | None
    """The table for the channels past the end of `tables`, alpha included."""


class MapChannelsDict(t.TypedDict, total=False):
    """Look-up tables of 256 entries, clamped to 0..255. For 16-bit samples they are interpolated."""
    tables: t.Sequence[NumbersDict | Numbers] | None
    """One table for each channel, up to four. An empty table leaves its channel unchanged."""
    rest: NumbersDict | Numbers | None
    """The table for the channels past the end of `tables`, alpha included."""


@dataclass(kw_only=True)
class Blur:
    sigma: float
    """The standard deviation of the Gaussian, in pixels: 0.3 to 1,000. Colours are weighted by their alpha."""


class BlurDict(t.TypedDict, total=False):
    sigma: float | None
    """The standard deviation of the Gaussian, in pixels: 0.3 to 1,000. Colours are weighted by their alpha."""


@dataclass(kw_only=True)
class Convolve:
    """The weights are applied horizontally and then vertically, and the result is divided by their sum. The first weight is
    the left or top neighbour's."""
    weights: builtins.list[float]
    """Give 1 to 255 weights. Colours are weighted by their alpha."""


class ConvolveDict(t.TypedDict, total=False):
    """The weights are applied horizontally and then vertically, and the result is divided by their sum. The first weight is
    the left or top neighbour's."""
    weights: t.Sequence[float] | None
    """Give 1 to 255 weights. Colours are weighted by their alpha."""


@dataclass(kw_only=True)
class Sharpen:
    """An unsharp mask. Alpha is kept."""
    sigma: float
    """The size of the detail, as in Blur. Default 1."""
    amount: float | None
    """How much of the detail is added, up to 100. Default 1."""
    threshold: float
    """0 to 1: fainter detail, such as grain, is left alone."""


class SharpenDict(t.TypedDict, total=False):
    """An unsharp mask. Alpha is kept."""
    sigma: float | None
    """The size of the detail, as in Blur. Default 1."""
    amount: float | None
    """How much of the detail is added, up to 100. Default 1."""
    threshold: float | None
    """0 to 1: fainter detail, such as grain, is left alone."""


@dataclass(kw_only=True)
class Adjust:
    """Give at least one. They apply in this order, 1 changes nothing, and alpha is kept."""
    brightness: float | None
    """Multiplies the colours; 0 to 100."""
    contrast: float | None
    """Multiplies their distance from middle gray; 0 to 100."""
    saturation: float | None
    """Multiplies their distance from their own gray; 0 to 100."""
    gamma: float | None
    """Raises them to the power 1 / gamma, so more than 1 lightens; 0.01 to 100."""


class AdjustDict(t.TypedDict, total=False):
    """Give at least one. They apply in this order, 1 changes nothing, and alpha is kept."""
    brightness: float | None
    """Multiplies the colours; 0 to 100."""
    contrast: float | None
    """Multiplies their distance from middle gray; 0 to 100."""
    saturation: float | None
    """Multiplies their distance from their own gray; 0 to 100."""
    gamma: float | None
    """Raises them to the power 1 / gamma, so more than 1 lightens; 0.01 to 100."""


@dataclass(kw_only=True)
class Invert:
    """Inverts the colours. Alpha is kept."""


class InvertDict(t.TypedDict, total=False):
    """Inverts the colours. Alpha is kept."""


@dataclass(kw_only=True)
class AutoLevels:
    """Stretches the colours to reach from black to white. Invisible pixels do not count."""
    clip: float | None
    """0 to 0.49: the share of the samples, at each end, that may be clipped. Default 0.0005."""
    per_channel: bool
    """Stretches red, green and blue each by itself, which also removes a colour cast."""


class AutoLevelsDict(t.TypedDict, total=False):
    """Stretches the colours to reach from black to white. Invisible pixels do not count."""
    clip: float | None
    """0 to 0.49: the share of the samples, at each end, that may be clipped. Default 0.0005."""
    per_channel: bool | None
    """Stretches red, green and blue each by itself, which also removes a colour cast."""


@dataclass(kw_only=True)
class Noise:
    """Adds uniform noise to the colours. Equal requests give equal results."""
    amount: float
    """The most that a sample moves; more than 0, up to 1."""
    colored: bool
    """Moves red, green and blue separately."""
    seed: int
    """Another seed gives other noise."""


class NoiseDict(t.TypedDict, total=False):
    """Adds uniform noise to the colours. Equal requests give equal results."""
    amount: float | None
    """The most that a sample moves; more than 0, up to 1."""
    colored: bool | None
    """Moves red, green and blue separately."""
    seed: int | None
    """Another seed gives other noise."""


@dataclass(kw_only=True)
class Mosaic:
    """Fills each square, counted from the top left, with its mean colour."""
    size: int
    """The side of a square in pixels, at least 1."""


class MosaicDict(t.TypedDict, total=False):
    """Fills each square, counted from the top left, with its mean colour."""
    size: int | None
    """The side of a square in pixels, at least 1."""


@dataclass(kw_only=True)
class Flatten:
    """Lays the image on a colour, and drops its alpha channel."""
    background: str
    """An opaque colour. Default white."""


class FlattenDict(t.TypedDict, total=False):
    """Lays the image on a colour, and drops its alpha channel."""
    background: str | None
    """An opaque colour. Default white."""


Blend = t.Literal[
    "BLEND_UNSPECIFIED",
    "BLEND_NORMAL",
    "BLEND_REPLACE",
    "BLEND_MULTIPLY",
    "BLEND_DISSOLVE",
    "BLEND_ADD",
    "BLEND_SUBTRACT",
    "BLEND_DIFFERENCE",
    "BLEND_LIGHTEN",
    "BLEND_DARKEN",
    "BLEND_HUE",
    "BLEND_SATURATION",
    "BLEND_VALUE",
    "BLEND_COLOR",
]


GradientShape = t.Literal[
    "GRADIENT_SHAPE_UNSPECIFIED",
    "GRADIENT_SHAPE_BILINEAR",
    "GRADIENT_SHAPE_SQUARE",
    "GRADIENT_SHAPE_REVOLUTION",
    "GRADIENT_SHAPE_CONICAL",
]


GradientRepeat = t.Literal[
    "GRADIENT_REPEAT_UNSPECIFIED",
    "GRADIENT_REPEAT_NONE",
    "GRADIENT_REPEAT_SAWTOOTH",
    "GRADIENT_REPEAT_TRIANGLE",
]


GradientCurve = t.Literal[
    "GRADIENT_CURVE_UNSPECIFIED",
    "GRADIENT_CURVE_SINE",
    "GRADIENT_CURVE_EASE_IN",
    "GRADIENT_CURVE_EASE_OUT",
]


HueTurn = t.Literal[
    "HUE_TURN_UNSPECIFIED",
    "HUE_TURN_INCREASING",
    "HUE_TURN_DECREASING",
]


LineCap = t.Literal[
    "LINE_CAP_UNSPECIFIED",
    "LINE_CAP_BUTT",
    "LINE_CAP_ROUND",
    "LINE_CAP_SQUARE",
]


LineJoin = t.Literal[
    "LINE_JOIN_UNSPECIFIED",
    "LINE_JOIN_MITER",
    "LINE_JOIN_ROUND",
    "LINE_JOIN_BEVEL",
]


@dataclass(kw_only=True)
class Point:
    """The origin is the top left corner; angles are in degrees, clockwise from the x axis."""
    x: float
    y: float


class PointDict(t.TypedDict, total=False):
    """The origin is the top left corner; angles are in degrees, clockwise from the x axis."""
    x: float | None
    y: float | None


@dataclass(kw_only=True)
class Bounds:
    """Right and bottom are exclusive."""
    left: float
    top: float
    right: float
    bottom: float


@dataclass(kw_only=True)
class Paint:
    """A paint is what a shape is filled or stroked with. Default: opaque black."""
    color: str | None
    hatch: Hatch | None
    gradient: Gradient | None
    image: ImageSource | None
    """The image is tiled from the origin."""
    blend: Blend
    """Default BLEND_NORMAL."""
    opacity: float | None
    """The opacity is from 0 to 1. Default 1."""
    channel_indexes: builtins.list[int]
    """Only these channels of the image change, numbered from 0. Default: all."""
    offset_x: int
    """Moves a hatch or an image to the right and down."""
    offset_y: int
    matrix: builtins.list[float]
    """Scales, rotates or shears an image, before the offset. As in the `affine` step, a, b, c, d and
    optionally e, f move (x, y) to (ax + cy + e, bx + dy + f)."""


class PaintDict(t.TypedDict, total=False):
    """A paint is what a shape is filled or stroked with. Default: opaque black."""
    color: str | None
    hatch: HatchDict | Hatch | None
    gradient: GradientDict | Gradient | None
    image: ImageSourceDict | ImageSource | None
    """The image is tiled from the origin."""
    blend: Blend | None
    """Default BLEND_NORMAL."""
    opacity: float | None
    """The opacity is from 0 to 1. Default 1."""
    channel_indexes: t.Sequence[int] | None
    """Only these channels of the image change, numbered from 0. Default: all."""
    offset_x: int | None
    """Moves a hatch or an image to the right and down."""
    offset_y: int | None
    matrix: t.Sequence[float] | None
    """Scales, rotates or shears an image, before the offset. As in the `affine` step, a, b, c, d and
    optionally e, f move (x, y) to (ax + cy + e, bx + dy + f)."""


@dataclass(kw_only=True)
class Hatch:
    """A hatch is an 8 by 8 pattern that is tiled from the origin."""
    name: str | None
    """Names a built-in pattern, such as "check1x1", "stipple" or "cross2"."""
    rows: bytes | None
    """Each of the eight bytes is a row, whose high bit is the left pixel."""
    foreground: str
    """The default colours are black on white."""
    background: str


class HatchDict(t.TypedDict, total=False):
    """A hatch is an 8 by 8 pattern that is tiled from the origin."""
    name: str | None
    """Names a built-in pattern, such as "check1x1", "stipple" or "cross2"."""
    rows: bytes | None
    """Each of the eight bytes is a row, whose high bit is the left pixel."""
    foreground: str | None
    """The default colours are black on white."""
    background: str | None


@dataclass(kw_only=True)
class Gradient:
    """Whole coordinates name pixels."""
    start: Point | None
    """Default: the origin."""
    end: Point | None
    """The end must differ from `start`."""
    stops: builtins.list[GradientStop]
    """Two stops at one offset make a sharp edge. Default: black to white."""
    radial: bool
    """Draws circles around `start`, which reach the last stop at `end`."""
    shape: GradientShape
    """A shape cannot be combined with `radial`. Default: straight."""
    repeat: GradientRepeat
    """The revolution and conical shapes cannot repeat. Default: none."""
    super_sample: int
    """Averages this many points along each side of a pixel, which smooths sharp
    edges. 1 to 4; default 1."""


class GradientDict(t.TypedDict, total=False):
    """Whole coordinates name pixels."""
    start: PointDict | Point | None
    """Default: the origin."""
    end: PointDict | Point | None
    """The end must differ from `start`."""
    stops: t.Sequence[GradientStopDict | GradientStop] | None
    """Two stops at one offset make a sharp edge. Default: black to white."""
    radial: bool | None
    """Draws circles around `start`, which reach the last stop at `end`."""
    shape: GradientShape | None
    """A shape cannot be combined with `radial`. Default: straight."""
    repeat: GradientRepeat | None
    """The revolution and conical shapes cannot repeat. Default: none."""
    super_sample: int | None
    """Averages this many points along each side of a pixel, which smooths sharp
    edges. 1 to 4; default 1."""


@dataclass(kw_only=True)
class GradientStop:
    offset: float
    """The offset is from 0 to 1."""
    color: str
    middle: float | None
    """`middle`, `curve` and `hue_turn` control the transition to the next stop, so the last stop
    takes none of them. `middle` is where the colours are mixed equally: 0 to 1; default 0.5."""
    curve: GradientCurve
    hue_turn: HueTurn
    """By default, the colours are interpolated in RGB."""


class GradientStopDict(t.TypedDict, total=False):
    offset: float | None
    """The offset is from 0 to 1."""
    color: str | None
    middle: float | None
    """`middle`, `curve` and `hue_turn` control the transition to the next stop, so the last stop
    takes none of them. `middle` is where the colours are mixed equally: 0 to 1; default 0.5."""
    curve: GradientCurve | None
    hue_turn: HueTurn | None
    """By default, the colours are interpolated in RGB."""


@dataclass(kw_only=True)
class Draw:
    """Draws one shape. What falls outside the image is clipped. No pixel is painted twice, and the
    image keeps its channels. Coordinates and radii lie within 10,000,000 of 0."""
    line: Polyline | None
    box: Box | None
    arc: Arc | None
    polygon: Polygon | None
    flood: FloodFill | None
    pixels: Points | None
    """Each point is rounded to the nearest pixel."""
    path: SvgPath | None
    samples: SampleBlock | None
    """A sample block takes no paint."""
    paint: Paint | None
    antialias: bool | None
    """Default true. Without it, every pixel is painted fully or not at all."""
    outline: bool
    """Draws a box's, arc's, polygon's or path's edge instead of filling it."""
    line_width: float
    """Sets the width of lines and outlines. Default 1; at most 32,767."""
    line_cap: LineCap
    """Shapes the ends of lines, open outlines and dashes. Default: butt."""
    line_join: LineJoin
    """Shapes the corners of lines, and of the outlines of polygons and paths. Default: miter."""
    dashes: builtins.list[float]
    """These lengths in pixels alternate between dashes and gaps. A list of odd length is repeated
    once. Default: a solid line."""
    dash_offset: float
    """The line starts this far into the dash pattern."""


class DrawDict(t.TypedDict, total=False):
    """Draws one shape. What falls outside the image is clipped. No pixel is painted twice, and the
    image keeps its channels. Coordinates and radii lie within 10,000,000 of 0."""
    line: PolylineDict | Polyline | None
    box: BoxDict | Box | None
    arc: ArcDict | Arc | None
    polygon: PolygonDict | Polygon | None
    flood: FloodFillDict | FloodFill | None
    pixels: PointsDict | Points | None
    """Each point is rounded to the nearest pixel."""
    path: SvgPathDict | SvgPath | None
    samples: SampleBlockDict | SampleBlock | None
    """A sample block takes no paint."""
    paint: PaintDict | Paint | None
    antialias: bool | None
    """Default true. Without it, every pixel is painted fully or not at all."""
    outline: bool | None
    """Draws a box's, arc's, polygon's or path's edge instead of filling it."""
    line_width: float | None
    """Sets the width of lines and outlines. Default 1; at most 32,767."""
    line_cap: LineCap | None
    """Shapes the ends of lines, open outlines and dashes. Default: butt."""
    line_join: LineJoin | None
    """Shapes the corners of lines, and of the outlines of polygons and paths. Default: miter."""
    dashes: t.Sequence[float] | None
    """These lengths in pixels alternate between dashes and gaps. A list of odd length is repeated
    once. Default: a solid line."""
    dash_offset: float | None
    """The line starts this far into the dash pattern."""


@dataclass(kw_only=True)
class Points:
    points: builtins.list[Point]


class PointsDict(t.TypedDict, total=False):
    points: t.Sequence[PointDict | Point] | None


@dataclass(kw_only=True)
class Polyline:
    """Whole coordinates name pixels."""
    points: builtins.list[Point]
    """A line needs at least two points."""
    skip_end: bool
    """Leaves the last pixel out."""


class PolylineDict(t.TypedDict, total=False):
    """Whole coordinates name pixels."""
    points: t.Sequence[PointDict | Point] | None
    """A line needs at least two points."""
    skip_end: bool | None
    """Leaves the last pixel out."""


@dataclass(kw_only=True)
class Box:
    """Right and bottom are exclusive, as everywhere. A missing edge is the image's. Its outline lies
    inside it."""
    left: int | None
    top: int | None
    right: int | None
    bottom: int | None
    corner_radius: float
    """The radius is reduced to at most half the shorter side."""


class BoxDict(t.TypedDict, total=False):
    """Right and bottom are exclusive, as everywhere. A missing edge is the image's. Its outline lies
    inside it."""
    left: int | None
    top: int | None
    right: int | None
    bottom: int | None
    corner_radius: float | None
    """The radius is reduced to at most half the shorter side."""


@dataclass(kw_only=True)
class Arc:
    """An arc is a circle, or a slice of one. Its outline is the curve alone. Filled without
    anti-aliasing, it takes every pixel that it touches."""
    center: Point | None
    """A pixel's middle is at x.5. Default: the image's centre."""
    radius: float | None
    """Default: a third of the image's shorter side."""
    start_degrees: float
    """The angle is clockwise from the x axis. Default 0."""
    end_degrees: float | None
    """Default 360. If it is less than `start_degrees`, the arc passes through 0."""


class ArcDict(t.TypedDict, total=False):
    """An arc is a circle, or a slice of one. Its outline is the curve alone. Filled without
    anti-aliasing, it takes every pixel that it touches."""
    center: PointDict | Point | None
    """A pixel's middle is at x.5. Default: the image's centre."""
    radius: float | None
    """Default: a third of the image's shorter side."""
    start_degrees: float | None
    """The angle is clockwise from the x axis. Default 0."""
    end_degrees: float | None
    """Default 360. If it is less than `start_degrees`, the arc passes through 0."""


@dataclass(kw_only=True)
class Polygon:
    """Whole coordinates name the corners between pixels."""
    rings: builtins.list[Points]
    """Each ring has at least three points, and is closed."""
    nonzero: bool
    """Fill by the nonzero winding rule instead of even-odd."""


class PolygonDict(t.TypedDict, total=False):
    """Whole coordinates name the corners between pixels."""
    rings: t.Sequence[PointsDict | Points] | None
    """Each ring has at least three points, and is closed."""
    nonzero: bool | None
    """Fill by the nonzero winding rule instead of even-odd."""


@dataclass(kw_only=True)
class FloodFill:
    """Spreads up, down, left and right over the seed's colour, or up to a border colour."""
    seed: Point | None
    """The seed must be a pixel of the image."""
    border: str
    """The fill stops at this colour. By default, it stops at any colour but the seed's."""


class FloodFillDict(t.TypedDict, total=False):
    """Spreads up, down, left and right over the seed's colour, or up to a border colour."""
    seed: PointDict | Point | None
    """The seed must be a pixel of the image."""
    border: str | None
    """The fill stops at this colour. By default, it stops at any colour but the seed's."""


@dataclass(kw_only=True)
class SvgPath:
    """Whole coordinates name the corners between pixels."""
    commands: str
    """The syntax is that of SVG's `d` attribute: "M10 10h80a40 40 0 0 1-80 0z"."""
    nonzero: bool | None
    """Fill by the nonzero winding rule instead of even-odd. Default true, as in SVG."""


class SvgPathDict(t.TypedDict, total=False):
    """Whole coordinates name the corners between pixels."""
    commands: str | None
    """The syntax is that of SVG's `d` attribute: "M10 10h80a40 40 0 0 1-80 0z"."""
    nonzero: bool | None
    """Fill by the nonzero winding rule instead of even-odd. Default true, as in SVG."""


@dataclass(kw_only=True)
class SampleBlock:
    """Overwrites samples, pixel by pixel and row by row; the last row may be short."""
    left: int
    top: int
    width: int
    """A row has this many pixels. Default: all are in one row."""
    channel_indexes: builtins.list[int]
    """Each pixel's samples go to these channels, numbered from 0. With `indexes`, only these channels
    change. Default: all, in order."""
    eight_bit: bytes | None
    sixteen_bit: Numbers | None
    """Each sample is from 0 to 65,535."""
    floats: Numbers | None
    """Each sample is from 0 to 1."""
    indexes: bytes | None
    """Each pixel has one byte, which picks one of `colors`."""
    colors: builtins.list[str]
    """The palette for `indexes` has 1 to 256 colours."""


class SampleBlockDict(t.TypedDict, total=False):
    """Overwrites samples, pixel by pixel and row by row; the last row may be short."""
    left: int | None
    top: int | None
    width: int | None
    """A row has this many pixels. Default: all are in one row."""
    channel_indexes: t.Sequence[int] | None
    """Each pixel's samples go to these channels, numbered from 0. With `indexes`, only these channels
    change. Default: all, in order."""
    eight_bit: bytes | None
    sixteen_bit: NumbersDict | Numbers | None
    """Each sample is from 0 to 65,535."""
    floats: NumbersDict | Numbers | None
    """Each sample is from 0 to 1."""
    indexes: bytes | None
    """Each pixel has one byte, which picks one of `colors`."""
    colors: t.Sequence[str] | None
    """The palette for `indexes` has 1 to 256 colours."""


ErrorReason = t.Literal[
    "ERROR_REASON_UNSPECIFIED",
    "ERROR_REASON_API_KEY_INVALID",
    "ERROR_REASON_SCOPE_MISSING",
    "ERROR_REASON_FIELD_INVALID",
    "ERROR_REASON_LIMIT_EXCEEDED",
    "ERROR_REASON_NOT_FOUND",
    "ERROR_REASON_ALREADY_EXISTS",
    "ERROR_REASON_ETAG_MISMATCH",
    "ERROR_REASON_OVERLOADED",
    "ERROR_REASON_STORAGE_UNAVAILABLE",
    "ERROR_REASON_IMAGE_UNREADABLE",
    "ERROR_REASON_FETCH_FORBIDDEN",
    "ERROR_REASON_FETCH_FAILED",
    "ERROR_REASON_LOGIN_FAILED",
    "ERROR_REASON_LOGIN_LOCKED",
    "ERROR_REASON_SECOND_FACTOR_REQUIRED",
    "ERROR_REASON_TEMPLATE_INVALID",
    "ERROR_REASON_PASSWORD_WEAK",
    "ERROR_REASON_WOULD_LOSE_DATA",
    "ERROR_REASON_DEFINITION_CONFLICT",
    "ERROR_REASON_INTERNAL",
    "ERROR_REASON_WORKER_FAILED",
    "ERROR_REASON_SHUTTING_DOWN",
    "ERROR_REASON_DEADLINE_EXCEEDED",
    "ERROR_REASON_REQUEST_MALFORMED",
    "ERROR_REASON_RESUME_TOKEN_EXPIRED",
    "ERROR_REASON_SESSION_INSUFFICIENT",
    "ERROR_REASON_TOKEN_INVALID",
    "ERROR_REASON_MAIL_NOT_CONFIGURED",
    "ERROR_REASON_ACCESS_DENIED",
    "ERROR_REASON_IN_USE",
    "ERROR_REASON_EMAIL_UNCONFIRMED",
    "ERROR_REASON_LAST_CREDENTIAL",
]


LoginMethod = t.Literal[
    "LOGIN_METHOD_UNSPECIFIED",
    "LOGIN_METHOD_PASSWORD",
    "LOGIN_METHOD_PROVIDER",
    "LOGIN_METHOD_PASSKEY",
    "LOGIN_METHOD_MAIL",
]


ProviderPreset = t.Literal[
    "PROVIDER_PRESET_UNSPECIFIED",
    "PROVIDER_PRESET_GOOGLE",
    "PROVIDER_PRESET_GITHUB",
    "PROVIDER_PRESET_APPLE",
    "PROVIDER_PRESET_MICROSOFT",
    "PROVIDER_PRESET_GITLAB",
]


@dataclass(kw_only=True)
class LoginProvider:
    """An OpenID Connect or OAuth 2 provider."""
    name: str
    """The name by which calls choose it, such as "google"."""
    preset: ProviderPreset
    issuer: str
    """An OpenID Connect issuer, whose endpoints are discovered. With `oauth`, it is the URL that names
    the provider in its users' identities. With a preset, it replaces the preset's host."""
    client_id: str
    client_secret: str
    """It is never returned, and is stored encrypted under the server's secret. If it is empty, the stored
    one stays, but a changed issuer or token URL needs it again. For Apple, it is the text of the key's .p8 file."""
    scopes: builtins.list[str]
    """Default: those that give the user's id, e-mail address and name; with `oauth`, none."""
    trust_email: bool | None
    """Whether an address that the provider has confirmed counts as confirmed here, and so may join the account
    that has confirmed it too. Default: true for Google, GitHub, Apple and GitLab at their own hosts."""
    oauth: OauthEndpoints | None
    """The endpoints of a plain OAuth 2 provider, which has no discovery and no ID tokens."""
    claim_fields: dict[str, str]
    """The fields that a new user gets, each with its claim, such as `{"avatar": "picture"}`. They must be
    `self_service_fields`. Default: none."""
    tenant: str
    """For Microsoft: a tenant's id, "organizations", "consumers" or "common". Default "common"."""
    team_id: str
    """For Apple: the id of your developer team."""
    key_id: str
    """For Apple: the id of the key in `client_secret`."""
    basic_auth: bool
    """Sends the client secret by HTTP Basic authentication. By default it goes in the request's body,
    unless discovery says that the issuer does not read it there."""


class LoginProviderDict(t.TypedDict, total=False):
    """An OpenID Connect or OAuth 2 provider."""
    name: str | None
    """The name by which calls choose it, such as "google"."""
    preset: ProviderPreset | None
    issuer: str | None
    """An OpenID Connect issuer, whose endpoints are discovered. With `oauth`, it is the URL that names
    the provider in its users' identities. With a preset, it replaces the preset's host."""
    client_id: str | None
    client_secret: str | None
    """It is never returned, and is stored encrypted under the server's secret. If it is empty, the stored
    one stays, but a changed issuer or token URL needs it again. For Apple, it is the text of the key's .p8 file."""
    scopes: t.Sequence[str] | None
    """Default: those that give the user's id, e-mail address and name; with `oauth`, none."""
    trust_email: bool | None
    """Whether an address that the provider has confirmed counts as confirmed here, and so may join the account
    that has confirmed it too. Default: true for Google, GitHub, Apple and GitLab at their own hosts."""
    oauth: OauthEndpointsDict | OauthEndpoints | None
    """The endpoints of a plain OAuth 2 provider, which has no discovery and no ID tokens."""
    claim_fields: t.Mapping[str, str] | None
    """The fields that a new user gets, each with its claim, such as `{"avatar": "picture"}`. They must be
    `self_service_fields`. Default: none."""
    tenant: str | None
    """For Microsoft: a tenant's id, "organizations", "consumers" or "common". Default "common"."""
    team_id: str | None
    """For Apple: the id of your developer team."""
    key_id: str | None
    """For Apple: the id of the key in `client_secret`."""
    basic_auth: bool | None
    """Sends the client secret by HTTP Basic authentication. By default it goes in the request's body,
    unless discovery says that the issuer does not read it there."""


@dataclass(kw_only=True)
class OauthEndpoints:
    """A plain OAuth 2 provider. A claim is a member of the user's JSON, and a dot leads into an object: "data.id"."""
    authorization_url: str
    token_url: str
    user_info_url: str
    """This URL returns the user as JSON, for the access token."""
    subject_claim: str
    """The claim with the user's id, which must never change or pass to another user. Default "id"."""
    email_claim: str
    """Default "email"."""
    email_verified_claim: str
    """The claim that is true if the provider has confirmed the address. Default "email_verified"."""


class OauthEndpointsDict(t.TypedDict, total=False):
    """A plain OAuth 2 provider. A claim is a member of the user's JSON, and a dot leads into an object: "data.id"."""
    authorization_url: str | None
    token_url: str | None
    user_info_url: str | None
    """This URL returns the user as JSON, for the access token."""
    subject_claim: str | None
    """The claim with the user's id, which must never change or pass to another user. Default "id"."""
    email_claim: str | None
    """Default "email"."""
    email_verified_claim: str | None
    """The claim that is true if the provider has confirmed the address. Default "email_verified"."""


@dataclass(kw_only=True)
class RedirectPolicy:
    """The URLs to which a login may redirect."""
    callback_urls: builtins.list[str]
    """Your pages that call FinishProviderLogin, as they are registered with the providers."""
    return_urls: builtins.list[str]
    """The other origins or URLs to which a `return_url` may lead. A path on your own site needs no entry."""


class RedirectPolicyDict(t.TypedDict, total=False):
    """The URLs to which a login may redirect."""
    callback_urls: t.Sequence[str] | None
    """Your pages that call FinishProviderLogin, as they are registered with the providers."""
    return_urls: t.Sequence[str] | None
    """The other origins or URLs to which a `return_url` may lead. A path on your own site needs no entry."""


@dataclass(kw_only=True)
class LinkedIdentity:
    """An account at a provider, which is its issuer and subject."""
    provider: str
    """The provider's name in the user type. It is empty if the type no longer has the issuer. An import
    needs either this or `issuer`."""
    issuer: str
    subject: str
    """The user's id at the issuer."""
    email: str
    """The address that the provider gave last."""
    create_time: dt.datetime | None


class LinkedIdentityDict(t.TypedDict, total=False):
    """An account at a provider, which is its issuer and subject."""
    provider: str | None
    """The provider's name in the user type. It is empty if the type no longer has the issuer. An import
    needs either this or `issuer`."""
    issuer: str | None
    subject: str | None
    """The user's id at the issuer."""
    email: str | None
    """The address that the provider gave last."""
    create_time: dt.datetime | None


@dataclass(kw_only=True)
class PasskeyPolicy:
    """The settings of passkeys (WebAuthn)."""
    origins: builtins.list[str]
    """The origins of your pages that use passkeys, such as "https://example.com". There must be 1 to 20."""
    rp_id: str
    """The domain to which passkeys are bound. Each origin must be on it or on a subdomain. Changing it makes the stored
    passkeys unusable, and so needs `replace`. Default: the first origin's host."""
    rp_name: str
    """The name that the browser shows. Default: the site's."""
    challenge_for: dt.timedelta
    """How long the options of a registration or a login last, from a second to an hour. Default 10 minutes."""


class PasskeyPolicyDict(t.TypedDict, total=False):
    """The settings of passkeys (WebAuthn)."""
    origins: t.Sequence[str] | None
    """The origins of your pages that use passkeys, such as "https://example.com". There must be 1 to 20."""
    rp_id: str | None
    """The domain to which passkeys are bound. Each origin must be on it or on a subdomain. Changing it makes the stored
    passkeys unusable, and so needs `replace`. Default: the first origin's host."""
    rp_name: str | None
    """The name that the browser shows. Default: the site's."""
    challenge_for: dt.timedelta | None
    """How long the options of a registration or a login last, from a second to an hour. Default 10 minutes."""


@dataclass(kw_only=True)
class Passkey:
    """A passkey as a list shows it."""
    id: str
    """The credential's id, in base64url."""
    name: str
    create_time: dt.datetime
    last_use_time: dt.datetime | None
    backed_up: bool
    """The passkey is synced between devices."""
    user_verified: bool
    """The device verified the user, as by a PIN or a fingerprint, when it created the passkey. Only such a passkey can
    satisfy the second factor."""
    rp_id: str
    """The domain to which the passkey is bound. It works only while this is the type's `rp_id`, which is the default
    in an import."""


class PasskeyDict(t.TypedDict, total=False):
    """A passkey as a list shows it."""
    id: str | None
    """The credential's id, in base64url."""
    name: str | None
    create_time: dt.datetime | None
    last_use_time: dt.datetime | None
    backed_up: bool | None
    """The passkey is synced between devices."""
    user_verified: bool | None
    """The device verified the user, as by a PIN or a fingerprint, when it created the passkey. Only such a passkey can
    satisfy the second factor."""
    rp_id: str | None
    """The domain to which the passkey is bound. It works only while this is the type's `rp_id`, which is the default
    in an import."""


@dataclass(kw_only=True)
class PortablePasskey:
    """A passkey with all that checking it takes."""
    passkey: Passkey
    public_key: bytes
    """The key is in the COSE format."""
    user_handle: bytes
    """The id by which the device knows the user, of 1 to 64 bytes."""
    sign_count: int
    """The signature counter of the last use. It stays 0 on a device that does not count."""
    transports: builtins.list[str]
    """How the browser reaches the device, such as "internal" or "usb"."""


class PortablePasskeyDict(t.TypedDict, total=False):
    """A passkey with all that checking it takes."""
    passkey: PasskeyDict | Passkey | None
    public_key: bytes | None
    """The key is in the COSE format."""
    user_handle: bytes | None
    """The id by which the device knows the user, of 1 to 64 bytes."""
    sign_count: int | None
    """The signature counter of the last use. It stays 0 on a device that does not count."""
    transports: t.Sequence[str] | None
    """How the browser reaches the device, such as "internal" or "usb"."""


@dataclass(kw_only=True)
class MailLoginPolicy:
    """The settings of logins by mail."""
    login_url: str
    """Your page whose form calls LoginWithMail, in the form of a MailPolicy's `recovery_url`. Required."""
    login_token_for: dt.timedelta | None
    """How long a link and its code last. Default 10 minutes, and at most a day."""
    invitation_for: dt.timedelta | None
    """How long an invitation lasts. Default 7 days, and at most 90."""


class MailLoginPolicyDict(t.TypedDict, total=False):
    """The settings of logins by mail."""
    login_url: str | None
    """Your page whose form calls LoginWithMail, in the form of a MailPolicy's `recovery_url`. Required."""
    login_token_for: dt.timedelta | None
    """How long a link and its code last. Default 10 minutes, and at most a day."""
    invitation_for: dt.timedelta | None
    """How long an invitation lasts. Default 7 days, and at most 90."""


MailState = t.Literal[
    "MAIL_STATE_UNSPECIFIED",
    "MAIL_STATE_QUEUED",
    "MAIL_STATE_SENT",
    "MAIL_STATE_FAILED",
]


@dataclass(kw_only=True)
class Mailbox:
    address: str
    """Exactly one bare address, such as "ann@example.com", of at most 254 bytes. It need
    not be ASCII."""
    name: str
    """The display name, of at most 200 characters. Line breaks become spaces."""


class MailboxDict(t.TypedDict, total=False):
    address: str | None
    """Exactly one bare address, such as "ann@example.com", of at most 254 bytes. It need
    not be ASCII."""
    name: str | None
    """The display name, of at most 200 characters. Line breaks become spaces."""


class MailAttachmentDict(t.TypedDict, total=False):
    filename: str | None
    """The file's name, of at most 255 characters. Line breaks become spaces."""
    mime_type: str | None
    """A type such as "text/csv" or "text/calendar; method=REQUEST". By default it follows
    from the extension of `filename`, or else of `path`."""
    data: bytes | None
    path: str | None
    """The path of a template. Its output is escaped like a page of the same type."""
    content_id: str | None
    """The HTML can show the attachment as "cid:" followed by this id, which implies
    `inline`. It has up to 200 letters, digits and _.@-"""
    inline: bool | None
    """Asks the mail reader to show the attachment within the message."""


class SendMailRequestDict(t.TypedDict, total=False):
    """Each of the subject, the text and the HTML is a value, used as it is, or the
    path of a template. A text or an HTML is required."""
    to: t.Sequence[MailboxDict | Mailbox] | None
    """`to`, `cc` and `bcc` together need at least one recipient, and may have up to the
    limit mail_recipients."""
    cc: t.Sequence[MailboxDict | Mailbox] | None
    bcc: t.Sequence[MailboxDict | Mailbox] | None
    reply_to: t.Sequence[MailboxDict | Mailbox] | None
    sender: MailboxDict | Mailbox | None
    """The From header. Its address may be an alias from the site's config. The default is
    the config's mailer/from, or else the server's PLINTH_MAIL_FROM."""
    subject: str | None
    subject_path: str | None
    text: str | None
    text_path: str | None
    html: str | None
    html_path: str | None
    params: t.Mapping[str, str] | None
    """The templates' variables. This and `data` are refused if no part is a template."""
    data: t.Mapping[str, t.Any] | None
    """Lists and records for the templates, as in RenderPage."""
    attachments: t.Sequence[MailAttachmentDict] | None
    request_id: str | None
    """Makes a retry safe. While the first message's record is kept, the same request
    returns that record and sends nothing, and a different request with this id is
    refused. It has at most 200 bytes."""
    header_time: dt.datetime | None
    """The Date header, which is the present time by default. It does not delay the
    message."""


@dataclass(kw_only=True)
class SendMailResponse:
    mail: Mail


@dataclass(kw_only=True)
class RefusedRecipient:
    address: str
    error_message: str
    """The SMTP server's reply, or why the last attempt failed."""


@dataclass(kw_only=True)
class Mail:
    """The record of a message. Its body cannot be read."""
    id: str
    state: MailState
    message_id: str
    """The Message-ID header, which is the same in every attempt."""
    sender_address: str
    """The address in the From header."""
    recipients: builtins.list[str]
    """The addresses of to, cc and bcc, each once, with domains in ASCII."""
    subject: str
    attempt_count: int
    """The number of attempts so far, including one that is under way."""
    last_error_message: str
    """The latest failure, even if a later attempt succeeded."""
    accepted: builtins.list[str]
    """The recipients for which the SMTP server has accepted the message."""
    refused: builtins.list[RefusedRecipient]
    """The recipients that will never get the message."""
    create_time: dt.datetime
    next_attempt_time: dt.datetime | None
    """This is set while the message waits for an attempt."""
    end_time: dt.datetime | None
    """This is set once the message has been sent or has failed."""
    request_id: str
    """The request id that was passed to SendMail."""


class GetMailRequestDict(t.TypedDict, total=False):
    id: str | None


@dataclass(kw_only=True)
class GetMailResponse:
    mail: Mail


class ListMailRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None
    state: MailState | None
    """Lists only the messages in this state. By default, all are listed."""


@dataclass(kw_only=True)
class ListMailResponse:
    mails: builtins.list[Mail]
    next_page_token: str
    """This is empty on the last result page."""


class DeleteMailRequestDict(t.TypedDict, total=False):
    id: str | None


@dataclass(kw_only=True)
class DeleteMailResponse:
    mail: Mail
    """The record as it was before the deletion. If the message was queued with no
    `next_attempt_time`, an attempt was under way, and may still succeed."""


IdentityLevel = t.Literal[
    "IDENTITY_LEVEL_UNSPECIFIED",
    "IDENTITY_LEVEL_ANONYMOUS",
    "IDENTITY_LEVEL_IDENTIFIED",
    "IDENTITY_LEVEL_VERIFIED",
]


PasswordScheme = t.Literal[
    "PASSWORD_SCHEME_UNSPECIFIED",
    "PASSWORD_SCHEME_BCRYPT",
    "PASSWORD_SCHEME_SHA256",
    "PASSWORD_SCHEME_SHA1",
    "PASSWORD_SCHEME_MD5",
    "PASSWORD_SCHEME_CRYPT",
    "PASSWORD_SCHEME_PLAINTEXT",
    "PASSWORD_SCHEME_SHA512",
]


PasswordNormalization = t.Literal[
    "PASSWORD_NORMALIZATION_UNSPECIFIED",
    "PASSWORD_NORMALIZATION_NFKC",
    "PASSWORD_NORMALIZATION_SASLPREP",
]


AuditKind = t.Literal[
    "AUDIT_KIND_UNSPECIFIED",
    "AUDIT_KIND_USER_CREATED",
    "AUDIT_KIND_USER_IMPORTED",
    "AUDIT_KIND_USER_DELETED",
    "AUDIT_KIND_USER_DISABLED",
    "AUDIT_KIND_USER_ENABLED",
    "AUDIT_KIND_USER_UNLOCKED",
    "AUDIT_KIND_LOGIN",
    "AUDIT_KIND_LOGIN_FAILED",
    "AUDIT_KIND_LOGIN_LOCKED",
    "AUDIT_KIND_LOGIN_AS",
    "AUDIT_KIND_LOGOUT",
    "AUDIT_KIND_SESSIONS_REVOKED",
    "AUDIT_KIND_PASSWORD_CHANGED",
    "AUDIT_KIND_PASSWORD_SET",
    "AUDIT_KIND_PASSWORD_RESET",
    "AUDIT_KIND_RECOVERY_STARTED",
    "AUDIT_KIND_EMAIL_TOKEN_CREATED",
    "AUDIT_KIND_EMAIL_VERIFIED",
    "AUDIT_KIND_LOGIN_NAME_CHANGED",
    "AUDIT_KIND_TOTP_ENABLED",
    "AUDIT_KIND_TOTP_DISABLED",
    "AUDIT_KIND_BACKUP_CODES_RENEWED",
    "AUDIT_KIND_BACKUP_CODE_USED",
    "AUDIT_KIND_USER_TYPE_CHANGED",
    "AUDIT_KIND_USER_TYPE_DELETED",
    "AUDIT_KIND_USERS_EXPORTED",
    "AUDIT_KIND_CLIENT_ADDRESS_LOCKED",
    "AUDIT_KIND_IDENTITY_LINKED",
    "AUDIT_KIND_IDENTITY_UNLINKED",
    "AUDIT_KIND_PASSKEY_ADDED",
    "AUDIT_KIND_PASSKEY_DELETED",
    "AUDIT_KIND_LOGIN_MAIL_SENT",
    "AUDIT_KIND_USER_INVITED",
    "AUDIT_KIND_CREDENTIALS_CLEARED",
]


@dataclass(kw_only=True)
class PasswordPolicy:
    """New passwords are normalised (NFKC), and all of their up to 1,024 bytes count."""
    min_length: int
    """New passwords need at least this many characters. Default 8."""
    bcrypt_cost: int
    """New hashes have this cost; each step doubles the work. Default 12."""
    legacy_schemes: builtins.list[PasswordScheme]
    """These are tried in order on an imported hash that does not name its own scheme."""
    legacy_peppers: builtins.list[str]
    """These are tried in order on imported hashes; "" stands for no pepper. They are never
    returned, and are stored encrypted under the server's secret."""
    legacy_normalization: PasswordNormalization
    """How the old site normalised passwords, for hashes that do not say."""


class PasswordPolicyDict(t.TypedDict, total=False):
    """New passwords are normalised (NFKC), and all of their up to 1,024 bytes count."""
    min_length: int | None
    """New passwords need at least this many characters. Default 8."""
    bcrypt_cost: int | None
    """New hashes have this cost; each step doubles the work. Default 12."""
    legacy_schemes: t.Sequence[PasswordScheme] | None
    """These are tried in order on an imported hash that does not name its own scheme."""
    legacy_peppers: t.Sequence[str] | None
    """These are tried in order on imported hashes; "" stands for no pepper. They are never
    returned, and are stored encrypted under the server's secret."""
    legacy_normalization: PasswordNormalization | None
    """How the old site normalised passwords, for hashes that do not say."""


@dataclass(kw_only=True)
class LockoutPolicy:
    max_failures: int | None
    """This many failed logins in a row lock the name. Default 10; 0 turns locking off."""
    duration: dt.timedelta
    """How long a lock lasts. Default 15 minutes."""
    max_client_failures: int | None
    """This many failed logins from one client address (for IPv6, one /64) within `duration` lock
    the address for the rest of it. Failures without an address count against the API key,
    whose further failures are only delayed. Default 30; 0 turns both off."""


class LockoutPolicyDict(t.TypedDict, total=False):
    max_failures: int | None
    """This many failed logins in a row lock the name. Default 10; 0 turns locking off."""
    duration: dt.timedelta | None
    """How long a lock lasts. Default 15 minutes."""
    max_client_failures: int | None
    """This many failed logins from one client address (for IPv6, one /64) within `duration` lock
    the address for the rest of it. Failures without an address count against the API key,
    whose further failures are only delayed. Default 30; 0 turns both off."""


@dataclass(kw_only=True)
class SessionPolicy:
    verified_for: dt.timedelta
    """A verified session drops to identified after this idle time. Default 30 minutes."""
    extended_for: dt.timedelta
    """This replaces `verified_for` after a login with `extended`. Default 30 days."""
    identified_for: dt.timedelta
    """A user's session expires after this idle time. Default 400 days."""
    single_device: bool
    """A login drops the user's other sessions to identified."""
    verified_at_most: dt.timedelta
    """However active, a session is verified no longer than this after its login. Default 90 days."""
    identified_fields: builtins.list[str]
    """A session that is only identified shows these fields of the user. Default: none."""
    cookie_name: str
    """The default name is "plinth_" and the type's name. The cookie is HttpOnly, Secure,
    SameSite=Lax and Path=/."""
    cookie_domain: str
    """Default: none, so the cookie is only for the host that set it."""
    recent_for: dt.timedelta
    """How long a login counts as recent, for sensitive changes. Default 10 minutes."""
    anonymous_for: dt.timedelta
    """An anonymous session expires after this idle time. Default 30 days."""


class SessionPolicyDict(t.TypedDict, total=False):
    verified_for: dt.timedelta | None
    """A verified session drops to identified after this idle time. Default 30 minutes."""
    extended_for: dt.timedelta | None
    """This replaces `verified_for` after a login with `extended`. Default 30 days."""
    identified_for: dt.timedelta | None
    """A user's session expires after this idle time. Default 400 days."""
    single_device: bool | None
    """A login drops the user's other sessions to identified."""
    verified_at_most: dt.timedelta | None
    """However active, a session is verified no longer than this after its login. Default 90 days."""
    identified_fields: t.Sequence[str] | None
    """A session that is only identified shows these fields of the user. Default: none."""
    cookie_name: str | None
    """The default name is "plinth_" and the type's name. The cookie is HttpOnly, Secure,
    SameSite=Lax and Path=/."""
    cookie_domain: str | None
    """Default: none, so the cookie is only for the host that set it."""
    recent_for: dt.timedelta | None
    """How long a login counts as recent, for sensitive changes. Default 10 minutes."""
    anonymous_for: dt.timedelta | None
    """An anonymous session expires after this idle time. Default 30 days."""


@dataclass(kw_only=True)
class LoginField:
    field: str
    """A field of the user, "#id", or a child's field: "Nicknames/nickname"."""
    condition: Filter | None
    """Only users that match can log in by this field."""


class LoginFieldDict(t.TypedDict, total=False):
    field: str | None
    """A field of the user, "#id", or a child's field: "Nicknames/nickname"."""
    condition: FilterDict | Filter | None
    """Only users that match can log in by this field."""


@dataclass(kw_only=True)
class MailPolicy:
    """The settings of the recovery and verification mail that Identity sends."""
    recovery_url: str
    """Your page that calls ResetPassword: an http or https URL of up to 500
    characters. The token replaces "{token}", or else is added as the query value
    "token". SendRecoveryMail needs it."""
    verification_url: str
    """Your page that calls ConfirmEmail, in the form of `recovery_url`. SendVerificationMail
    needs it."""
    sender: Mailbox | None
    """The mailbox in the From header. Default: the server's PLINTH_MAIL_FROM."""
    max_per_user: int
    """A user gets at most this many recovery messages in an hour, and as many verification
    messages. It also limits the verifications for one mailbox, whoever asks. Default 5."""
    max_per_client: int
    """One client_address (for IPv6, its /64) may make this many calls in an hour. Default 20."""
    send_notices: bool
    """Tells a user by mail when their password, address, second factor, passkeys or linked providers change."""
    locale_field: str
    """The top-level field that holds a user's locale, for mail whose request gives none. Default: none."""


class MailPolicyDict(t.TypedDict, total=False):
    """The settings of the recovery and verification mail that Identity sends."""
    recovery_url: str | None
    """Your page that calls ResetPassword: an http or https URL of up to 500
    characters. The token replaces "{token}", or else is added as the query value
    "token". SendRecoveryMail needs it."""
    verification_url: str | None
    """Your page that calls ConfirmEmail, in the form of `recovery_url`. SendVerificationMail
    needs it."""
    sender: MailboxDict | Mailbox | None
    """The mailbox in the From header. Default: the server's PLINTH_MAIL_FROM."""
    max_per_user: int | None
    """A user gets at most this many recovery messages in an hour, and as many verification
    messages. It also limits the verifications for one mailbox, whoever asks. Default 5."""
    max_per_client: int | None
    """One client_address (for IPv6, its /64) may make this many calls in an hour. Default 20."""
    send_notices: bool | None
    """Tells a user by mail when their password, address, second factor, passkeys or linked providers change."""
    locale_field: str | None
    """The top-level field that holds a user's locale, for mail whose request gives none. Default: none."""


@dataclass(kw_only=True)
class UserType:
    """The settings for one type of user. They are returned with their defaults filled in."""
    name: str
    """The name is a lowercase letter and up to 62 more letters, digits or underscores. Default
    "user"."""
    collection: str
    """The collection of the type's users, such as "/Customers". It is required, except that
    "user" has the default "/Users". Types may share one only if each has a `user_filter` of
    its own."""
    login_fields: builtins.list[LoginField]
    """The fields are tried in order, and the first that matches exactly one user decides. Default
    "email"."""
    collation: Collation
    """How login names match. Default COLLATION_IGNORE_CASE."""
    password: PasswordPolicy
    lockout: LockoutPolicy
    session: SessionPolicy
    open_signup: bool
    """Whether identity:login may create such users, as it may the built-in "user"."""
    self_service_fields: builtins.list[str]
    """What identity:login may set on a user, besides the login fields. Default: nothing."""
    user_filter: Filter | None
    """A user must match it to log in, and to stay verified."""
    email_field: str
    """The top-level field that holds the user's e-mail address. Default "email". UpdateProfile,
    and CreateUser without a `password_hash`, refuse what mail could not go to."""
    recovery_token_for: dt.timedelta
    """How long a recovery token lasts. Default 1 hour."""
    email_token_for: dt.timedelta
    """How long an e-mail token lasts. Default 24 hours."""
    mail: MailPolicy
    protected_fields: builtins.list[str]
    """The fields that only identity:admin can write: "role", "plan.tier", or a child's,
    "Groups/name". Default: "role", "roles", "admin" and "is_admin". What `user_filter`
    and the login fields' conditions read is protected too, unless it is a login field,
    the `email_field` or in `self_service_fields`."""
    providers: builtins.list[LoginProvider]
    """The providers through which users may log in. Default: none."""
    redirects: RedirectPolicy | None
    """Where a login through a provider may lead back to."""
    passkeys: PasskeyPolicy | None
    """Turns passkeys on."""
    mail_login: MailLoginPolicy | None
    """Turns logins by mail, and invitations, on."""
    require_confirmed_email: bool
    """A user must have confirmed their address to log in, and to stay verified. A sign-up then does
    not tell whether its address is taken."""
    require_second_factor: bool
    """Every login needs a one-time code or a passkey with user verification. A user who has neither
    gets a session that can only set one up."""


class UserTypeDict(t.TypedDict, total=False):
    """The settings for one type of user. They are returned with their defaults filled in."""
    name: str | None
    """The name is a lowercase letter and up to 62 more letters, digits or underscores. Default
    "user"."""
    collection: str | None
    """The collection of the type's users, such as "/Customers". It is required, except that
    "user" has the default "/Users". Types may share one only if each has a `user_filter` of
    its own."""
    login_fields: t.Sequence[LoginFieldDict | LoginField] | None
    """The fields are tried in order, and the first that matches exactly one user decides. Default
    "email"."""
    collation: Collation | None
    """How login names match. Default COLLATION_IGNORE_CASE."""
    password: PasswordPolicyDict | PasswordPolicy | None
    lockout: LockoutPolicyDict | LockoutPolicy | None
    session: SessionPolicyDict | SessionPolicy | None
    open_signup: bool | None
    """Whether identity:login may create such users, as it may the built-in "user"."""
    self_service_fields: t.Sequence[str] | None
    """What identity:login may set on a user, besides the login fields. Default: nothing."""
    user_filter: FilterDict | Filter | None
    """A user must match it to log in, and to stay verified."""
    email_field: str | None
    """The top-level field that holds the user's e-mail address. Default "email". UpdateProfile,
    and CreateUser without a `password_hash`, refuse what mail could not go to."""
    recovery_token_for: dt.timedelta | None
    """How long a recovery token lasts. Default 1 hour."""
    email_token_for: dt.timedelta | None
    """How long an e-mail token lasts. Default 24 hours."""
    mail: MailPolicyDict | MailPolicy | None
    protected_fields: t.Sequence[str] | None
    """The fields that only identity:admin can write: "role", "plan.tier", or a child's,
    "Groups/name". Default: "role", "roles", "admin" and "is_admin". What `user_filter`
    and the login fields' conditions read is protected too, unless it is a login field,
    the `email_field` or in `self_service_fields`."""
    providers: t.Sequence[LoginProviderDict | LoginProvider] | None
    """The providers through which users may log in. Default: none."""
    redirects: RedirectPolicyDict | RedirectPolicy | None
    """Where a login through a provider may lead back to."""
    passkeys: PasskeyPolicyDict | PasskeyPolicy | None
    """Turns passkeys on."""
    mail_login: MailLoginPolicyDict | MailLoginPolicy | None
    """Turns logins by mail, and invitations, on."""
    require_confirmed_email: bool | None
    """A user must have confirmed their address to log in, and to stay verified. A sign-up then does
    not tell whether its address is taken."""
    require_second_factor: bool | None
    """Every login needs a one-time code or a passkey with user verification. A user who has neither
    gets a session that can only set one up."""


@dataclass(kw_only=True)
class Session:
    level: IdentityLevel
    user: StoredObject | None
    """The user is unset in an anonymous session."""
    name: str
    """The name that the user logged in by, as it is stored."""
    verified_until: dt.datetime | None
    """The session drops to identified at this time, if it stays idle."""
    login_time: dt.datetime | None
    """When the user last logged in or reauthenticated, by any method: check it before a sensitive action."""
    id: str
    """The id names the session in lists, and is no secret. It is empty if the token is unknown."""
    data: dict[str, t.Any]
    """Your own data, such as a cart."""
    data_etag: str
    """Pass this as UpdateSessionData's `etag`."""
    email_verified: bool
    """Whether the user's present address has been confirmed."""
    impersonated: bool
    """The session was started by LoginAs."""
    login_method: LoginMethod
    """How the user last proved who they are."""
    needs_second_factor: bool
    """The type requires a second factor, and the user has none. The session is only identified until they set one up."""


class PutUserTypeRequestDict(t.TypedDict, total=False):
    user_type: UserTypeDict | UserType | None
    etag: str | None
    """The etag from GetUserType. With it the call may drop settings, and fails with ETAG_MISMATCH
    if the type has changed since."""
    replace: bool | None
    """Drops the settings that the request leaves out, whatever is stored."""


@dataclass(kw_only=True)
class PutUserTypeResponse:
    user_type: UserType
    etag: str
    """Pass this to the next PutUserType."""


class CreateUserRequestDict(t.TypedDict, total=False):
    user_type: str | None
    id: str | None
    """An id is generated if this is empty. Choosing one needs identity:admin once
    an access rule or an owner_field names the type's users by id."""
    fields: t.Mapping[str, t.Any] | None
    password: str | None
    password_hash: str | None
    """A hash from another system, replaced by a current one at the first login.
    Needs identity:admin."""
    locale: str | None
    """The locale of the mail's templates, as a BCP 47 tag. Default: the user's, by `locale_field`."""


@dataclass(kw_only=True)
class CreateUserResponse:
    user: StoredObject
    """With `needs_confirmation`, the user is empty unless the key has identity:admin."""
    needs_confirmation: bool
    """The type has `require_confirmed_email`, so tell the visitor to open their mail."""


class LoginRequestDict(t.TypedDict, total=False):
    user_type: str | None
    name: str | None
    password: str | None
    extended: bool | None
    """This is "remember me": the session stays verified for the type's `extended_for`."""
    previous_token: str | None
    """The browser's present token, if any. It ends; its session data carries over
    if it was anonymous or this user's."""
    client_address: str | None
    """The visitor's address and user agent are used for throttling, the audit trail and the list
    of sessions."""
    user_agent: str | None
    one_time_code: str | None
    """A code from the user's authenticator app, or a backup code. Only a user with a second
    factor is asked for it."""
    skip_conditions: bool | None
    """Ignores the login fields' conditions. Needs identity:admin."""


@dataclass(kw_only=True)
class LoginResponse:
    session: Session
    token: str
    """The token is opaque. The server stores only its digest."""
    set_cookies: builtins.list[str]
    """Ready values for Set-Cookie headers."""


class CheckSessionRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None


@dataclass(kw_only=True)
class CheckSessionResponse:
    session: Session
    set_cookies: builtins.list[str]
    """This is set when the cookie is due to be renewed or cleared. For a minute after a login has
    replaced a token, that token does not clear the cookie."""


class LogoutRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    soft: bool | None
    """Keeps the session at the level identified. By default the session ends."""


@dataclass(kw_only=True)
class LogoutResponse:
    session: Session
    set_cookies: builtins.list[str]


@dataclass(kw_only=True)
class Account:
    """A user as an administrator sees one."""
    user: StoredObject
    has_password: bool
    has_imported_hash: bool
    """The password's hash was imported, and no login has replaced it with a current one yet."""
    disabled: bool
    totp_enabled: bool
    email_verified: bool
    failure_count: int
    """Recent failed logins in a row, over all of the user's names."""
    lock_expire_time: dt.datetime | None
    """This is set while one of the user's names, or the second factor, is locked."""
    last_login_time: dt.datetime | None
    passkey_count: int
    providers: builtins.list[str]
    """The names of the providers that are linked to the user."""


@dataclass(kw_only=True)
class SessionInfo:
    """A session as a list shows it, without its token, user or data."""
    id: str
    level: IdentityLevel
    create_time: dt.datetime
    last_seen_time: dt.datetime
    """The time is accurate to within a minute."""
    client_address: str
    user_agent: str
    current: bool
    """This is the session of the request's token."""
    impersonated: bool


@dataclass(kw_only=True)
class PortableUser:
    """A user with all their credentials. Guard it as you would the database."""
    user: StoredObject
    """In an import, its id, fields and times are used, and a path must end in the id."""
    password_hash: str
    disabled: bool
    email_verified: bool
    totp_secret: str
    """The secret is in base 32. It is empty without a second factor."""
    backup_code_digests: builtins.list[str]
    """The digests are SHA-256, in hex. They need a `totp_secret`."""
    identities: builtins.list[LinkedIdentity]
    passkeys: builtins.list[PortablePasskey]


class PortableUserDict(t.TypedDict, total=False):
    """A user with all their credentials. Guard it as you would the database."""
    user: StoredObjectDict | StoredObject | None
    """In an import, its id, fields and times are used, and a path must end in the id."""
    password_hash: str | None
    disabled: bool | None
    email_verified: bool | None
    totp_secret: str | None
    """The secret is in base 32. It is empty without a second factor."""
    backup_code_digests: t.Sequence[str] | None
    """The digests are SHA-256, in hex. They need a `totp_secret`."""
    identities: t.Sequence[LinkedIdentityDict | LinkedIdentity] | None
    passkeys: t.Sequence[PortablePasskeyDict | PortablePasskey] | None


@dataclass(kw_only=True)
class AuditEvent:
    create_time: dt.datetime
    kind: AuditKind
    user_type: str
    user_id: str
    """The id is empty if the name was unknown. What was typed is never stored."""
    api_key_id: str
    """The id of the calling key, or "root" for the root key. It is empty if the server acted by
    itself."""
    client_address: str
    user_agent: str
    login_method: LoginMethod
    """This is set for a login, and for a failed one."""


class ReauthenticateRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    password: str | None
    one_time_code: str | None
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class ReauthenticateResponse:
    session: Session
    token: str
    """This token replaces the request's."""
    set_cookies: builtins.list[str]


class StartSessionRequestDict(t.TypedDict, total=False):
    user_type: str | None
    data: t.Mapping[str, t.Any] | None


@dataclass(kw_only=True)
class StartSessionResponse:
    session: Session
    token: str
    set_cookies: builtins.list[str]


class UpdateSessionDataRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    data: t.Mapping[str, t.Any] | None
    """Top-level fields to set."""
    remove_fields: t.Sequence[str] | None
    """The paths of the values to remove, as in PutObject: "cart.tea"."""
    increments: t.Mapping[str, float] | None
    """The amounts to add, by path, as in PutObject. A missing field counts as 0."""
    etag: str | None
    """If set, the change happens only while the data still has this etag."""
    set_fields: t.Mapping[str, t.Any] | None
    """Values to set by path, as in PutObject."""


@dataclass(kw_only=True)
class UpdateSessionDataResponse:
    data: dict[str, t.Any]
    etag: str


class AddStatusMessageRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    message: str | None


@dataclass(kw_only=True)
class AddStatusMessageResponse:
    pass


class TakeStatusMessagesRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None


@dataclass(kw_only=True)
class TakeStatusMessagesResponse:
    messages: builtins.list[str]


class ListSessionsRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListSessionsResponse:
    sessions: builtins.list[SessionInfo]
    next_page_token: str
    """The token is empty on the last result page."""


class RevokeSessionsRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    session_id: str | None
    all: bool | None
    """Ends all sessions except that of `token`. It must be true."""


@dataclass(kw_only=True)
class RevokeSessionsResponse:
    revoked_count: int


class UpdateProfileRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    fields: t.Mapping[str, t.Any] | None
    remove_fields: t.Sequence[str] | None
    """The paths of the fields to remove, as in PutObject."""
    etag: str | None
    """The etag of the user object, as in PutObject."""


@dataclass(kw_only=True)
class UpdateProfileResponse:
    user: StoredObject


class ChangePasswordRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    current_password: str | None
    """A user who has no password leaves this empty, and needs a recent login."""
    new_password: str | None
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class ChangePasswordResponse:
    pass


class CreateRecoveryTokenRequestDict(t.TypedDict, total=False):
    user_type: str | None
    name: str | None
    """A login name, as in LoginRequest."""
    client_address: str | None
    """The visitor's address and user agent go into the audit trail. The caller must limit how
    much mail a visitor can cause."""
    user_agent: str | None


@dataclass(kw_only=True)
class CreateRecoveryTokenResponse:
    recovery_token: str
    """The token is empty, and there is no error, if no enabled user has the name. The other fields are then unset."""
    user: StoredObject | None
    expire_time: dt.datetime | None


class SendRecoveryMailRequestDict(t.TypedDict, total=False):
    user_type: str | None
    name: str | None
    """A login name, as in LoginRequest."""
    client_address: str | None
    """The visitor's address and user agent. Past `max_per_client` the call fails with OVERLOADED."""
    user_agent: str | None
    locale: str | None
    """The locale of the mail's templates, as a BCP 47 tag. Default: the user's, by `locale_field`."""


@dataclass(kw_only=True)
class SendRecoveryMailResponse:
    pass


class ResetPasswordRequestDict(t.TypedDict, total=False):
    user_type: str | None
    recovery_token: str | None
    new_password: str | None
    client_address: str | None
    """The visitor's address and user agent go into the audit trail."""
    user_agent: str | None


@dataclass(kw_only=True)
class ResetPasswordResponse:
    user_id: str


class CreateEmailTokenRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    new_email: str | None
    """Replaces the address once it is confirmed. With `token`, it needs a recent login."""


@dataclass(kw_only=True)
class CreateEmailTokenResponse:
    email_token: str
    email: str
    """Send the token to this address."""
    expire_time: dt.datetime


class SendVerificationMailRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session. Past `max_per_user` the call fails with OVERLOADED."""
    user_id: str | None
    """Needs identity:recover. `max_per_user` applies as it does with `token`."""
    name: str | None
    """A login name, for a user who cannot log in yet. The call then answers as SendRecoveryMail
    does, and sends nothing to an address that is verified already."""
    new_email: str | None
    """This replaces the address once it is confirmed. With `token`, it needs a recent login. It
    cannot be used with `name`."""
    client_address: str | None
    """The visitor's address and user agent. Past `max_per_client` the call fails with OVERLOADED."""
    user_agent: str | None
    locale: str | None
    """The locale of the mail's templates, as a BCP 47 tag. Default: the user's, by `locale_field`."""


@dataclass(kw_only=True)
class SendVerificationMailResponse:
    pass


class ConfirmEmailRequestDict(t.TypedDict, total=False):
    user_type: str | None
    email_token: str | None
    token: str | None
    """The visitor's session, if any. An identified one of the link's account is enough."""
    password: str | None
    """The account's password, for a visitor without such a session. A wrong one counts as a
    failed login. The user need not pass `user_filter`."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class ConfirmEmailResponse:
    user_id: str
    email: str


class StartTotpRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    issuer: str | None
    """The name that the app shows, of up to 200 characters. Default: the site's."""


@dataclass(kw_only=True)
class StartTotpResponse:
    secret: str
    """The secret is in base 32."""
    url: str
    """An otpauth:// URL, to show as a QR code."""


class ConfirmTotpRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    one_time_code: str | None


@dataclass(kw_only=True)
class ConfirmTotpResponse:
    backup_codes: builtins.list[str]
    """The codes are shown only once. Each can be used once in place of a one-time code."""


class RenewBackupCodesRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None


@dataclass(kw_only=True)
class RenewBackupCodesResponse:
    backup_codes: builtins.list[str]
    """The codes are shown only once. Each can be used once in place of a one-time code."""


class DisableTotpRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""


@dataclass(kw_only=True)
class DisableTotpResponse:
    pass


class GetUserTypeRequestDict(t.TypedDict, total=False):
    name: str | None
    """Default "user"."""


@dataclass(kw_only=True)
class GetUserTypeResponse:
    user_type: UserType
    etag: str
    """Pass this to PutUserType."""
    providers_with_secret: builtins.list[str]
    """The names of the type's providers whose client secret is set."""


class ListUserTypesRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListUserTypesResponse:
    user_types: builtins.list[UserType]
    next_page_token: str
    """The token is empty on the last result page."""


class DeleteUserTypeRequestDict(t.TypedDict, total=False):
    name: str | None
    """The name is required, even for "user"."""
    delete_credentials: bool | None
    """Required if the type has users with passwords or logins, which are deleted."""
    etag: str | None
    """If set, the type is deleted only while it still has this etag from GetUserType."""


@dataclass(kw_only=True)
class DeleteUserTypeResponse:
    pass


class GetUserRequestDict(t.TypedDict, total=False):
    user_type: str | None
    user_id: str | None
    name: str | None
    """A login name. The login fields' conditions are ignored."""


@dataclass(kw_only=True)
class GetUserResponse:
    account: Account


class ListUsersRequestDict(t.TypedDict, total=False):
    user_type: str | None
    filter: FilterDict | Filter | None
    """The filter applies to the users' objects, as in a search. Default: all users."""
    page_size: int | None
    """Default 100. A result page of large users ends early."""
    page_token: str | None


@dataclass(kw_only=True)
class ListUsersResponse:
    accounts: builtins.list[Account]
    next_page_token: str
    """The token is empty on the last result page."""


class SetPasswordRequestDict(t.TypedDict, total=False):
    user_type: str | None
    user_id: str | None
    password: str | None
    password_hash: str | None
    """A hash from another system, as in CreateUser."""


@dataclass(kw_only=True)
class SetPasswordResponse:
    pass


class SetUserDisabledRequestDict(t.TypedDict, total=False):
    user_type: str | None
    user_id: str | None
    disabled: bool | None
    """False, the default, enables the user."""


@dataclass(kw_only=True)
class SetUserDisabledResponse:
    pass


class UnlockUserRequestDict(t.TypedDict, total=False):
    user_type: str | None
    user_id: str | None


@dataclass(kw_only=True)
class UnlockUserResponse:
    pass


class DeleteUserRequestDict(t.TypedDict, total=False):
    user_type: str | None
    user_id: str | None
    recursive: bool | None
    """Required if the user has objects beneath it."""


@dataclass(kw_only=True)
class DeleteUserResponse:
    pass


class LoginAsRequestDict(t.TypedDict, total=False):
    user_type: str | None
    user_id: str | None
    name: str | None
    """A login name, as in LoginRequest."""
    skip_conditions: bool | None
    """Ignores the login fields' conditions."""
    client_address: str | None
    """The visitor's address and user agent go into the audit trail and the list of sessions."""
    user_agent: str | None


@dataclass(kw_only=True)
class LoginAsResponse:
    session: Session
    token: str
    set_cookies: builtins.list[str]


class HashPasswordRequestDict(t.TypedDict, total=False):
    user_type: str | None
    password: str | None


@dataclass(kw_only=True)
class HashPasswordResponse:
    password_hash: str


class ImportUsersRequestDict(t.TypedDict, total=False):
    user_type: str | None
    users: t.Sequence[PortableUserDict | PortableUser] | None
    """An error has the user's index as the metadata `write`."""
    mode: ImportMode | None
    """By default an id that exists is an error.
    IMPORT_MODE_REPLACE also ends the user's sessions."""
    validate_only: bool | None
    """Checks and counts the users as an import would, and stores nothing. Each request is checked
    without the users of earlier ones."""


@dataclass(kw_only=True)
class ImportUsersResponse:
    imported_count: int
    """The totals of the stream so far."""
    skipped_count: int


class ExportUsersRequestDict(t.TypedDict, total=False):
    user_type: str | None


@dataclass(kw_only=True)
class ExportUsersResponse:
    users: builtins.list[PortableUser]
    """The users of one response fit into one ImportUsersRequest."""
    exported_count: int
    """The number of users exported so far, including these."""
    total_count: int


class ListAuditEventsRequestDict(t.TypedDict, total=False):
    user_type: str | None
    """`user_type`, `user_id` and `kind` narrow the list. Here, an empty type means every type."""
    user_id: str | None
    kind: AuditKind | None
    """Default: every kind."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListAuditEventsResponse:
    events: builtins.list[AuditEvent]
    next_page_token: str
    """The token is empty on the last result page."""


class FinishLoginRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of the session that began the login."""
    one_time_code: str | None
    """A code from the user's authenticator app, or a backup code."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class FinishLoginResponse:
    session: Session
    token: str
    """This token replaces the request's."""
    set_cookies: builtins.list[str]
    return_url: str
    """This is the `return_url` of a login through a provider."""


class StartProviderLoginRequestDict(t.TypedDict, total=False):
    user_type: str | None
    provider: str | None
    """The name of one of the type's providers."""
    token: str | None
    """The browser's present token, if any."""
    callback_url: str | None
    """One of the type's `redirects.callback_urls`. Default: the first."""
    return_url: str | None
    """Where the visitor should go afterwards: a path on your site, or a URL that `redirects.return_urls` allows. Default "/"."""
    extended: bool | None
    """This is "remember me", as in LoginRequest."""
    reauthenticate: bool | None
    """Accepts only the user of the request's session."""
    link: bool | None
    """Links the provider's account to the session's user, and logs nobody in. It needs a recent login."""


@dataclass(kw_only=True)
class StartProviderLoginResponse:
    url: str
    """Redirect the visitor to this URL."""
    token: str
    """The session's token, which is new if the request had none that is valid."""
    set_cookies: builtins.list[str]


class FinishProviderLoginRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of the session that began the login."""
    url: str | None
    """The URL that the provider has sent the visitor to, or only its query. Pass a posted form as a query."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class FinishProviderLoginResponse:
    session: Session
    token: str
    """This token replaces the request's."""
    set_cookies: builtins.list[str]
    return_url: str
    """Redirect the visitor here."""
    is_new_user: bool
    """The login has created the user."""


class ListIdentitiesRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListIdentitiesResponse:
    identities: builtins.list[LinkedIdentity]
    next_page_token: str
    """The token is empty on the last result page."""


class UnlinkIdentityRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    issuer: str | None
    subject: str | None


@dataclass(kw_only=True)
class UnlinkIdentityResponse:
    pass


class StartPasskeyRegistrationRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None


@dataclass(kw_only=True)
class StartPasskeyRegistrationResponse:
    options: dict[str, t.Any]
    """WebAuthn's PublicKeyCredentialCreationOptionsJSON."""


class FinishPasskeyRegistrationRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    credential: t.Mapping[str, t.Any] | None
    """WebAuthn's RegistrationResponseJSON."""
    name: str | None
    """The name to list it under, of up to 100 characters. Default "Passkey"."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class FinishPasskeyRegistrationResponse:
    passkey: Passkey


class StartPasskeyLoginRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The browser's present token, if any."""
    name: str | None
    """Accepts only the user with this login name. With or without one, the browser offers the passkeys that it has
    for the site, so the answer does not tell whether a user has the name."""
    extended: bool | None
    """This is "remember me", as in LoginRequest."""
    reauthenticate: bool | None
    """Accepts only the user of the request's session."""


@dataclass(kw_only=True)
class StartPasskeyLoginResponse:
    options: dict[str, t.Any]
    """WebAuthn's PublicKeyCredentialRequestOptionsJSON."""
    token: str
    """The session's token, which is new if the request had none that is valid."""
    set_cookies: builtins.list[str]


class FinishPasskeyLoginRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of the session that began the login."""
    credential: t.Mapping[str, t.Any] | None
    """WebAuthn's AuthenticationResponseJSON."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class FinishPasskeyLoginResponse:
    session: Session
    token: str
    """This token replaces the request's."""
    set_cookies: builtins.list[str]
    return_url: str
    """This is the `return_url` of a login through a provider, if the passkey was its second factor."""


class ListPasskeysRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListPasskeysResponse:
    passkeys: builtins.list[Passkey]
    next_page_token: str
    """The token is empty on the last result page."""


class RenamePasskeyRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    passkey_id: str | None
    name: str | None
    """The name is required, and has up to 100 characters."""


@dataclass(kw_only=True)
class RenamePasskeyResponse:
    passkey: Passkey


class DeletePasskeyRequestDict(t.TypedDict, total=False):
    user_type: str | None
    token: str | None
    """The token of a verified session."""
    user_id: str | None
    """Needs identity:admin."""
    passkey_id: str | None


@dataclass(kw_only=True)
class DeletePasskeyResponse:
    pass


class SendLoginMailRequestDict(t.TypedDict, total=False):
    user_type: str | None
    email: str | None
    """An address that no user has gets a mail too if the type has `open_signup`. Its user is created by LoginWithMail."""
    locale: str | None
    """The locale of the mail's templates, as a BCP 47 tag. Default: the user's, by `locale_field`."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class SendLoginMailResponse:
    pass


class LoginWithMailRequestDict(t.TypedDict, total=False):
    user_type: str | None
    login_token: str | None
    """The token from the link. Give either this, or `email` and `code`."""
    email: str | None
    code: str | None
    """The short code from the mail."""
    token: str | None
    """The browser's present token, if any."""
    extended: bool | None
    """This is "remember me", as in LoginRequest."""
    reauthenticate: bool | None
    """Accepts only the user of the request's session."""
    client_address: str | None
    """The visitor's address and user agent, as in LoginRequest."""
    user_agent: str | None


@dataclass(kw_only=True)
class LoginWithMailResponse:
    session: Session
    token: str
    """This token replaces the request's."""
    set_cookies: builtins.list[str]
    is_new_user: bool
    """The login has created the user."""


class InviteUserRequestDict(t.TypedDict, total=False):
    user_type: str | None
    email: str | None
    fields: t.Mapping[str, t.Any] | None
    """The new user's other fields. If a user has the address already, they must equal that user's."""
    locale: str | None
    """The locale of the mail's templates, as a BCP 47 tag. Default: the user's, by `locale_field`."""


@dataclass(kw_only=True)
class InviteUserResponse:
    user: StoredObject


PageImageKind = t.Literal[
    "PAGE_IMAGE_KIND_UNSPECIFIED",
    "PAGE_IMAGE_KIND_IMG",
    "PAGE_IMAGE_KIND_META",
]


class GrabRequestDict(t.TypedDict, total=False):
    """Names an image by `url`, or by its position in the document at `page_url`. If the
    document has no such image, the call fails with ERROR_REASON_NOT_FOUND."""
    page_url: str | None
    """The document that is searched for images. Its URL is sent as the referrer."""
    pattern: str | None
    """A regular expression (RE2) that the image's absolute URL must match.
    It may match any part, and have 1,024 characters. Default: any image."""
    index: int | None
    """The index of the wanted match, from 0, in document order."""
    expand_time: bool | None
    """Expands strftime codes such as %Y in the URL and pattern, in UTC.
    A percent sign is then written %%, in `url` and `page_url` too."""
    url: str | None
    """The image itself, in place of `pattern`, `index` and `kinds`. No page is
    fetched: `page_url` is then only the referrer, and the base of a relative URL."""
    fetch: FetchOptionsDict | FetchOptions | None
    """The options for the origin of `url`, or else of `page_url`. An image on another origin gets only the user agent."""
    max_attempts: int | None
    """How often the document and the image are each tried while the failure is temporary: 1 to 10. Default: the server's
    PLINTH_FETCH_ATTEMPTS, which is 3 unless set."""
    reference_time: dt.datetime | None
    """The time for `expand_time`. Default: now."""
    kinds: t.Sequence[PageImageKind] | None
    """Only images of these kinds count. Default: all."""


@dataclass(kw_only=True)
class GrabResponse:
    url: str
    """The image's URL as the document or the request gives it, before any redirect."""
    data: bytes
    """The file as it came, up to the limit file_message_bytes."""
    info: ImageInfo
    """The `mime_type` in it is detected from the bytes."""
    md5: str
    """The MD5 of `data`, in hex."""
    modify_time: dt.datetime | None
    """The origin's Last-Modified. It is unset if the origin sent none."""
    origin_mime_type: str
    """The type in the origin's Content-Type, right or wrong. It is empty if the origin sent none."""


class ResolveGrabRequestDict(t.TypedDict, total=False):
    """All the fields but `head` mean the same as in GrabRequest."""
    page_url: str | None
    pattern: str | None
    index: int | None
    expand_time: bool | None
    url: str | None
    fetch: FetchOptionsDict | FetchOptions | None
    max_attempts: int | None
    reference_time: dt.datetime | None
    kinds: t.Sequence[PageImageKind] | None
    head: bool | None
    """Also asks for the image's headers. By default its origin is not called,
    so `fetch` and `max_attempts` apply only to the document."""


@dataclass(kw_only=True)
class ResolveGrabResponse:
    url: str
    modify_time: dt.datetime | None
    """With `head`, these two fields are set as in GrabResponse."""
    origin_mime_type: str


class ListPageImagesRequestDict(t.TypedDict, total=False):
    """The fields up to `kinds` mean the same as in GrabRequest."""
    page_url: str | None
    pattern: str | None
    expand_time: bool | None
    fetch: FetchOptionsDict | FetchOptions | None
    max_attempts: int | None
    reference_time: dt.datetime | None
    """Default: the time of the call that had no `page_token`."""
    kinds: t.Sequence[PageImageKind] | None
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListPageImagesResponse:
    images: builtins.list[PageImage]
    """The images that match."""
    page_url: str
    """The document's URL after any redirects."""
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last match."""


@dataclass(kw_only=True)
class PageImage:
    url: str
    """The absolute http or https URL of the image's largest file that matches the pattern."""
    kind: PageImageKind
    alt: str
    other_urls: builtins.list[str]
    """The image's other files, from srcset, <source> and the like, the largest first."""
    index: int
    """The `index` that picks this image in Grab, with the same `pattern` and `kinds`."""


TextDirection = t.Literal[
    "TEXT_DIRECTION_UNSPECIFIED",
    "TEXT_DIRECTION_LEFT_TO_RIGHT",
    "TEXT_DIRECTION_RIGHT_TO_LEFT",
    "TEXT_DIRECTION_TOP_TO_BOTTOM",
]


Hyphenation = t.Literal[
    "HYPHENATION_UNSPECIFIED",
    "HYPHENATION_SOFT",
    "HYPHENATION_AUTO",
    "HYPHENATION_NONE",
]


WordBreak = t.Literal[
    "WORD_BREAK_UNSPECIFIED",
    "WORD_BREAK_NORMAL",
    "WORD_BREAK_KEEP_ALL",
]


VerticalAlign = t.Literal[
    "VERTICAL_ALIGN_UNSPECIFIED",
    "VERTICAL_ALIGN_TOP",
    "VERTICAL_ALIGN_CENTER",
    "VERTICAL_ALIGN_BOTTOM",
]


Justify = t.Literal[
    "JUSTIFY_UNSPECIFIED",
    "JUSTIFY_START",
    "JUSTIFY_LEFT",
    "JUSTIFY_RIGHT",
    "JUSTIFY_CENTER",
    "JUSTIFY_FILL",
]


HorizontalAnchor = t.Literal[
    "HORIZONTAL_ANCHOR_UNSPECIFIED",
    "HORIZONTAL_ANCHOR_START",
    "HORIZONTAL_ANCHOR_LEFT",
    "HORIZONTAL_ANCHOR_CENTER",
    "HORIZONTAL_ANCHOR_RIGHT",
    "HORIZONTAL_ANCHOR_END",
]


VerticalAnchor = t.Literal[
    "VERTICAL_ANCHOR_UNSPECIFIED",
    "VERTICAL_ANCHOR_BASELINE",
    "VERTICAL_ANCHOR_TOP",
    "VERTICAL_ANCHOR_CENTER",
    "VERTICAL_ANCHOR_BOTTOM",
]


DocumentFormat = t.Literal[
    "DOCUMENT_FORMAT_UNSPECIFIED",
    "DOCUMENT_FORMAT_SVG",
    "DOCUMENT_FORMAT_PDF",
]


@dataclass(kw_only=True)
class TextStyle:
    font: str
    """Names a font family. Default "sans-serif". An unknown family is NOT_FOUND."""
    size: float
    """The font size is the em, in pixels: 0.1 to 4,096. Default 16."""
    color: str
    """Default black."""
    weight: int
    """The weight is from 100 to 900. Default 400. The family's nearest weight is used."""
    italic: bool
    """If the family has no italic, its upright is slanted."""
    width_scale: float
    """Stretches the glyphs sideways: 0.1 to 10. Default 1."""
    language: str
    """This BCP 47 tag chooses the rules of hyphenation, and a font's local letter forms."""
    fallbacks: builtins.list[str]
    """Up to 16 families are tried in order for the characters that `font` lacks. The built-in ones
    follow."""
    underline: bool
    strike_through: bool
    letter_spacing: float
    """Adds pixels between letters: -10,000 to 10,000. It turns ligatures off. Letters that join, as
    Arabic's do, get none."""
    paint: Paint | None
    """A paint is given in place of `color`. Its `channel_indexes` draw into only some channels."""
    outline: TextOutline | None
    shadow: TextShadow | None
    antialias: bool | None
    """Default true. Without it, every pixel is painted fully or not at all."""


class TextStyleDict(t.TypedDict, total=False):
    font: str | None
    """Names a font family. Default "sans-serif". An unknown family is NOT_FOUND."""
    size: float | None
    """The font size is the em, in pixels: 0.1 to 4,096. Default 16."""
    color: str | None
    """Default black."""
    weight: int | None
    """The weight is from 100 to 900. Default 400. The family's nearest weight is used."""
    italic: bool | None
    """If the family has no italic, its upright is slanted."""
    width_scale: float | None
    """Stretches the glyphs sideways: 0.1 to 10. Default 1."""
    language: str | None
    """This BCP 47 tag chooses the rules of hyphenation, and a font's local letter forms."""
    fallbacks: t.Sequence[str] | None
    """Up to 16 families are tried in order for the characters that `font` lacks. The built-in ones
    follow."""
    underline: bool | None
    strike_through: bool | None
    letter_spacing: float | None
    """Adds pixels between letters: -10,000 to 10,000. It turns ligatures off. Letters that join, as
    Arabic's do, get none."""
    paint: PaintDict | Paint | None
    """A paint is given in place of `color`. Its `channel_indexes` draw into only some channels."""
    outline: TextOutlineDict | TextOutline | None
    shadow: TextShadowDict | TextShadow | None
    antialias: bool | None
    """Default true. Without it, every pixel is painted fully or not at all."""


@dataclass(kw_only=True)
class TextOutline:
    """An outline is drawn around the outside of the glyphs. It takes no space in the layout."""
    width: float
    """The width is in pixels: more than 0, up to 1,000."""
    color: str
    """Default black."""


class TextOutlineDict(t.TypedDict, total=False):
    """An outline is drawn around the outside of the glyphs. It takes no space in the layout."""
    width: float | None
    """The width is in pixels: more than 0, up to 1,000."""
    color: str | None
    """Default black."""


@dataclass(kw_only=True)
class TextShadow:
    """The glyphs and their outline cast the shadow. It takes no space in the layout."""
    x: float
    """The offset is in pixels to the right and down, within 10,000 of 0."""
    y: float
    blur: float
    """The blur is the Gaussian's sigma, in pixels: 0 to 100."""
    color: str
    """Default: black at half opacity."""


class TextShadowDict(t.TypedDict, total=False):
    """The glyphs and their outline cast the shadow. It takes no space in the layout."""
    x: float | None
    """The offset is in pixels to the right and down, within 10,000 of 0."""
    y: float | None
    blur: float | None
    """The blur is the Gaussian's sigma, in pixels: 0 to 100."""
    color: str | None
    """Default: black at half opacity."""


@dataclass(kw_only=True)
class TextSpan:
    """A span is a piece of text with a style of its own. It inherits unset fields from the surrounding
    TextStyle."""
    text: str
    font: str
    size: float
    color: str
    weight: int
    italic: bool | None
    language: str
    underline: bool | None
    strike_through: bool | None
    letter_spacing: float | None
    paint: Paint | None
    """A paint is given in place of `color`."""


class TextSpanDict(t.TypedDict, total=False):
    """A span is a piece of text with a style of its own. It inherits unset fields from the surrounding
    TextStyle."""
    text: str | None
    font: str | None
    size: float | None
    color: str | None
    weight: int | None
    italic: bool | None
    language: str | None
    underline: bool | None
    strike_through: bool | None
    letter_spacing: float | None
    paint: PaintDict | Paint | None
    """A paint is given in place of `color`."""


@dataclass(kw_only=True)
class TextBlock:
    """A block is text wrapped into a box. LF, CR, CRLF, VT, FF, U+0085, U+2028 and U+2029 each end a
    paragraph. A word wider than the box is split between graphemes. Coordinates and lengths may be
    up to 1,000,000,000 pixels."""
    text: str
    style: TextStyle | None
    left: float
    """`left` and `top` give the box's top left corner, in pixels. Default 0."""
    top: float
    width: float
    """The width is required, except on an image, where it defaults to the space up to the right edge."""
    height: float | None
    """Only whole lines that fit are laid out. Default: no limit. Columns need it."""
    justify: Justify
    line_gap: float
    """Adds pixels between lines: -100,000 to 100,000. It never moves a line above the one before."""
    max_lines: int | None
    """Default: no limit."""
    ellipsis: str
    """This text, such as "…", ends the last line when visible text is left over. It has up to 100
    characters. Words are dropped to make it fit; it is left out if no grapheme fits beside it."""
    spans: builtins.list[TextSpan]
    """Spans are given in place of `text`, and wrap as one text."""
    line_height: float
    """Sets the distance between baselines, as a multiple of the size: 0.1 to 100. Default: the font's
    ascent and descent, each rounded up. Larger spans make a line taller."""
    tab_stops: builtins.list[float]
    """Up to 1,000 stops are given in ascending order, in pixels from a line's start. Past the last,
    tabs stop at every eighth space."""
    hyphenation: Hyphenation
    balance: bool
    """Makes each paragraph's lines as even as they can be, without adding one.
    A paragraph that goes on beyond the box is left as it is."""
    vertical_align: VerticalAlign
    """The centre and the bottom need `height`. With any value, RenderText keeps all of `height`."""
    direction: TextDirection
    min_size: float
    """Shrinks the style's size, and the spans' with it, until the text fits
    `height` and `max_lines` with no word split; but not below this. It tries
    quarters of a pixel. Letter spacing shrinks too. Default: no shrinking."""
    word_break: WordBreak


class TextBlockDict(t.TypedDict, total=False):
    """A block is text wrapped into a box. LF, CR, CRLF, VT, FF, U+0085, U+2028 and U+2029 each end a
    paragraph. A word wider than the box is split between graphemes. Coordinates and lengths may be
    up to 1,000,000,000 pixels."""
    text: str | None
    style: TextStyleDict | TextStyle | None
    left: float | None
    """`left` and `top` give the box's top left corner, in pixels. Default 0."""
    top: float | None
    width: float | None
    """The width is required, except on an image, where it defaults to the space up to the right edge."""
    height: float | None
    """Only whole lines that fit are laid out. Default: no limit. Columns need it."""
    justify: Justify | None
    line_gap: float | None
    """Adds pixels between lines: -100,000 to 100,000. It never moves a line above the one before."""
    max_lines: int | None
    """Default: no limit."""
    ellipsis: str | None
    """This text, such as "…", ends the last line when visible text is left over. It has up to 100
    characters. Words are dropped to make it fit; it is left out if no grapheme fits beside it."""
    spans: t.Sequence[TextSpanDict | TextSpan] | None
    """Spans are given in place of `text`, and wrap as one text."""
    line_height: float | None
    """Sets the distance between baselines, as a multiple of the size: 0.1 to 100. Default: the font's
    ascent and descent, each rounded up. Larger spans make a line taller."""
    tab_stops: t.Sequence[float] | None
    """Up to 1,000 stops are given in ascending order, in pixels from a line's start. Past the last,
    tabs stop at every eighth space."""
    hyphenation: Hyphenation | None
    balance: bool | None
    """Makes each paragraph's lines as even as they can be, without adding one.
    A paragraph that goes on beyond the box is left as it is."""
    vertical_align: VerticalAlign | None
    """The centre and the bottom need `height`. With any value, RenderText keeps all of `height`."""
    direction: TextDirection | None
    min_size: float | None
    """Shrinks the style's size, and the spans' with it, until the text fits
    `height` and `max_lines` with no word split; but not below this. It tries
    quarters of a pixel. Letter spacing shrinks too. Default: no shrinking."""
    word_break: WordBreak | None


@dataclass(kw_only=True)
class TextLabel:
    """A label is one line of text anchored to a point. Tabs and line ends count as spaces."""
    text: str
    style: TextStyle | None
    at: Point | None
    """Default: (0, 0)."""
    horizontal: HorizontalAnchor
    """The anchors say which part of the text lies at the point. Default: the start of the baseline."""
    vertical: VerticalAnchor
    spans: builtins.list[TextSpan]
    """Spans are given in place of `text`."""
    direction: TextDirection


class TextLabelDict(t.TypedDict, total=False):
    """A label is one line of text anchored to a point. Tabs and line ends count as spaces."""
    text: str | None
    style: TextStyleDict | TextStyle | None
    at: PointDict | Point | None
    """Default: (0, 0)."""
    horizontal: HorizontalAnchor | None
    """The anchors say which part of the text lies at the point. Default: the start of the baseline."""
    vertical: VerticalAnchor | None
    spans: t.Sequence[TextSpanDict | TextSpan] | None
    """Spans are given in place of `text`."""
    direction: TextDirection | None


@dataclass(kw_only=True)
class TextLine:
    """For a column, `left` is its middle, `baseline` its top and `width` its length."""
    text: str
    """The text is as drawn, in logical order: with its hyphen or ellipsis, and without the space or
    line end that it broke at, control characters or unused soft hyphens."""
    left: float
    baseline: float
    width: float
    bounds: Bounds
    """The line box is as wide and as high as the line."""


@dataclass(kw_only=True)
class Layout:
    lines: builtins.list[TextLine]
    bounds: Bounds
    """The bounds have the box's width and the lines' total height."""
    consumed: int
    """This many Unicode code points of the text were laid out."""
    remaining_text: str
    """This text did not fit, and can be passed to the next box."""
    remaining_spans: builtins.list[TextSpan]
    """If the text came as spans, this is the remaining text with its styles. Pass on one of the two."""
    size: float
    """This is the style's font size, after any shrinking."""
    ink: Bounds | None
    """The ink bounds enclose the glyphs and their underlines, without outline or shadow. They are
    unset if nothing shows."""
    missing_characters: str
    """Lists once each character of the lines that no font has. They are drawn as boxes."""
    box_too_small: bool
    """If true, the box has no space for one line, so nothing was consumed."""


class RegisterFontRequestDict(t.TypedDict, total=False):
    data: bytes | None
    """The file may be TTF, OTF, WOFF or WOFF2."""
    family: str | None
    """The name has up to 200 characters, and is case-insensitive. Default: the name inside the file.
    It may hide a built-in family."""
    weight: int | None
    """The weight is from 100 to 900. Default: the file's own; a variable font then serves every
    weight that it has."""
    italic: bool | None
    """Default: the file's own."""
    etag: str | None
    """Replaces the file of that family, weight and slant that has this etag, whatever its characters.
    The call fails with ERROR_REASON_ETAG_MISMATCH if there is none, or if the new file is a version
    of another one."""
    replace: bool | None
    """Replaces the files with mostly the same characters, without an `etag`. Any others stay."""


@dataclass(kw_only=True)
class RegisterFontResponse:
    family: str
    weight: int
    italic: bool
    font: Font
    """This is the font as ListFonts returns it. The fields above repeat some of its fields."""


@dataclass(kw_only=True)
class Font:
    family: str
    weight: int
    italic: bool
    update_time: dt.datetime | None
    """The font was registered or last replaced at this time. It is unset for a built-in font."""
    min_weight: int
    """The font covers this range of weights. Both are `weight`, unless the font is variable."""
    max_weight: int
    size_bytes: int
    """This is the size of the file that GetFont returns."""
    etag: str
    """This names the file in RegisterFont, GetFont and DeleteFont. For a built-in font, it is the
    name of a subset, such as "latin", or empty if the font is one TTF file."""
    unicode_range: str
    """Lists the file's characters as CSS does, such as "U+20-7E,U+A0". Beyond 4,096 ranges, the
    smallest gaps are closed. It is empty for a built-in TTF file, and for a file that release 0.1.0
    stored, until a file is next registered for its weight and slant. A built-in subset has the range
    for which it is used, and may lack some of those characters."""


class GetFontRequestDict(t.TypedDict, total=False):
    """Names a font as ListFonts does. The call fails with NOT_FOUND if there is none with exactly this
    weight and slant. A built-in variable font is found by any of its weights."""
    family: str | None
    weight: int | None
    """The weight is from 100 to 900. Default 400."""
    italic: bool | None
    built_in: bool | None
    """Reads one of the fonts that every site has, in place of the site's own."""
    etag: str | None
    """Picks one of several files of this weight and slant. Default: the first that ListFonts gives."""


@dataclass(kw_only=True)
class GetFontResponse:
    font: Font
    data: bytes
    """A site's file is TTF or OTF, since WOFF and WOFF2 files are unpacked when they are registered.
    A built-in subset is WOFF2."""
    mime_type: str
    """The type is "font/ttf", "font/otf" or "font/woff2"."""


class ListFontsRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None
    built_in: bool | None
    """Lists the fonts that every site has, in place of the site's own."""


@dataclass(kw_only=True)
class ListFontsResponse:
    fonts: builtins.list[Font]
    next_page_token: str
    """The token is empty on the last page."""


class DeleteFontRequestDict(t.TypedDict, total=False):
    """The call fails with NOT_FOUND if no font matches."""
    family: str | None
    weight: int | None
    """The weight is from 100 to 900. Default: every weight."""
    italic: bool | None
    """Default: both."""
    etag: str | None
    """Deletes only the file with this etag. Default: every file."""


@dataclass(kw_only=True)
class DeleteFontResponse:
    deleted_count: int
    """This many files were deleted."""


class MeasureTextRequestDict(t.TypedDict, total=False):
    text: str | None
    """Tabs and line ends count as spaces. Spaces at its ends are measured too."""
    style: TextStyleDict | TextStyle | None


@dataclass(kw_only=True)
class MeasureTextResponse:
    advance: float
    """The pen moves this many pixels."""
    ink: Bounds | None
    """The ink bounds are relative to the left end of the baseline. They are unset if nothing shows."""
    ascent: float
    """The ascent and the descent are the font's, and are both positive."""
    descent: float
    missing_characters: str
    """Lists once each character that no font has, as in Layout."""


class WrapTextRequestDict(t.TypedDict, total=False):
    block: TextBlockDict | TextBlock | None


@dataclass(kw_only=True)
class WrapTextResponse:
    layout: Layout


class RenderTextRequestDict(t.TypedDict, total=False):
    block: TextBlockDict | TextBlock | None
    background: str | None
    """Default: transparent."""
    output: ImageOutputDict | ImageOutput | None
    """Default: PNG."""
    document_format: DocumentFormat | None
    """A document format is given in place of `output`; the two together are refused."""
    padding: int | None
    """Adds this many pixels on every side. Default 0."""


@dataclass(kw_only=True)
class RenderTextResponse:
    image: EncodedImage | None
    layout: Layout
    document: Document | None
    """With `document_format`, this is set in place of `image`."""
    origin: Point
    """This is the image's top left corner, in the layout's coordinates."""


@dataclass(kw_only=True)
class Document:
    data: bytes
    format: DocumentFormat
    mime_type: str
    width: int
    """The width and the height are those of one page, in pixels."""
    height: int
    pages: int


class FlowTextRequestDict(t.TypedDict, total=False):
    block: TextBlockDict | TextBlock | None
    """The block says where the text lies on each page. It needs a `height`, and takes no `ellipsis`
    or `min_size`."""
    page_width: int | None
    """Default: the box, with its `left` as a margin on both sides."""
    page_height: int | None
    """Default: the box, with its `top` as a margin above and below."""
    background: str | None
    """Default: white."""
    output: ImageOutputDict | ImageOutput | None
    """Default: PNG."""
    document_format: DocumentFormat | None
    """A document format is given in place of `output`; the two together are refused."""


@dataclass(kw_only=True)
class FlowTextResponse:
    """The stream has one message for each page, with its image or SVG. For a PDF they have only the
    layouts, and the one file follows: join the `document.data` of the rest."""
    page: int
    """Pages are numbered from 0."""
    layout: Layout | None
    """The layout has no remaining text."""
    image: EncodedImage | None
    document: Document | None


Fit = t.Literal[
    "FIT_UNSPECIFIED",
    "FIT_INSIDE",
    "FIT_OUTSIDE",
    "FIT_STRETCH",
    "FIT_COVER",
    "FIT_PAD",
]


Kernel = t.Literal[
    "KERNEL_UNSPECIFIED",
    "KERNEL_LANCZOS",
    "KERNEL_NEAREST",
    "KERNEL_AREA",
]


Gravity = t.Literal[
    "GRAVITY_UNSPECIFIED",
    "GRAVITY_CENTER",
    "GRAVITY_TOP",
    "GRAVITY_TOP_RIGHT",
    "GRAVITY_RIGHT",
    "GRAVITY_BOTTOM_RIGHT",
    "GRAVITY_BOTTOM",
    "GRAVITY_BOTTOM_LEFT",
    "GRAVITY_LEFT",
    "GRAVITY_TOP_LEFT",
    "GRAVITY_ATTENTION",
]


@dataclass(kw_only=True)
class Step:
    """One change to an image. Steps take effect in the order given, and any may repeat."""
    resize: Resize | None
    crop: Crop | None
    rotate: Rotate | None
    flip: Flip | None
    overlay: Overlay | None
    convert: Convert | None
    map: MapChannels | None
    blur: Blur | None
    convolve: Convolve | None
    draw: Draw | None
    text: TextBlock | None
    label: TextLabel | None
    combine: Combine | None
    sharpen: Sharpen | None
    adjust: Adjust | None
    invert: Invert | None
    auto_levels: AutoLevels | None
    noise: Noise | None
    mosaic: Mosaic | None
    trim: Trim | None
    pad: Pad | None
    flatten: Flatten | None
    round_corners: RoundCorners | None
    affine: Affine | None


class StepDict(t.TypedDict, total=False):
    """One change to an image. Steps take effect in the order given, and any may repeat."""
    resize: ResizeDict | Resize | None
    crop: CropDict | Crop | None
    rotate: RotateDict | Rotate | None
    flip: FlipDict | Flip | None
    overlay: OverlayDict | Overlay | None
    convert: ConvertDict | Convert | None
    map: MapChannelsDict | MapChannels | None
    blur: BlurDict | Blur | None
    convolve: ConvolveDict | Convolve | None
    draw: DrawDict | Draw | None
    text: TextBlockDict | TextBlock | None
    label: TextLabelDict | TextLabel | None
    combine: CombineDict | Combine | None
    sharpen: SharpenDict | Sharpen | None
    adjust: AdjustDict | Adjust | None
    invert: InvertDict | Invert | None
    auto_levels: AutoLevelsDict | AutoLevels | None
    noise: NoiseDict | Noise | None
    mosaic: MosaicDict | Mosaic | None
    trim: TrimDict | Trim | None
    pad: PadDict | Pad | None
    flatten: FlattenDict | Flatten | None
    round_corners: RoundCornersDict | RoundCorners | None
    affine: AffineDict | Affine | None


@dataclass(kw_only=True)
class Resize:
    """Give a size, a factor or a geometry. Sizes round to the nearest pixel, and are at least 1."""
    width: int
    """With only one of the two the other follows, unless `fit` is FIT_STRETCH, which keeps it."""
    height: int
    fit: Fit
    """Default FIT_INSIDE."""
    factor: float
    """Multiplies the size: 0.5 halves it."""
    y_factor: float
    """The vertical factor. Default: `factor`."""
    geometry: str
    """ImageMagick's notation: "320x200", "320x200!", "25%", "800x600>"."""
    no_enlarge: bool
    """Never scales up. FIT_COVER and FIT_STRETCH may then give less than the box."""
    kernel: Kernel
    """Default KERNEL_LANCZOS."""
    background: str
    """The colour that FIT_PAD pads with. Default: transparent, which adds an alpha channel."""
    gravity: Gravity
    """This applies to FIT_COVER and FIT_PAD. Default: the centre."""
    focal_point: Point | None
    """For FIT_COVER, in place of `gravity`: the point to keep as near the middle
    as it can be, in fractions (0 to 1) of the image's width and height."""


class ResizeDict(t.TypedDict, total=False):
    """Give a size, a factor or a geometry. Sizes round to the nearest pixel, and are at least 1."""
    width: int | None
    """With only one of the two the other follows, unless `fit` is FIT_STRETCH, which keeps it."""
    height: int | None
    fit: Fit | None
    """Default FIT_INSIDE."""
    factor: float | None
    """Multiplies the size: 0.5 halves it."""
    y_factor: float | None
    """The vertical factor. Default: `factor`."""
    geometry: str | None
    """ImageMagick's notation: "320x200", "320x200!", "25%", "800x600>"."""
    no_enlarge: bool | None
    """Never scales up. FIT_COVER and FIT_STRETCH may then give less than the box."""
    kernel: Kernel | None
    """Default KERNEL_LANCZOS."""
    background: str | None
    """The colour that FIT_PAD pads with. Default: transparent, which adds an alpha channel."""
    gravity: Gravity | None
    """This applies to FIT_COVER and FIT_PAD. Default: the centre."""
    focal_point: PointDict | Point | None
    """For FIT_COVER, in place of `gravity`: the point to keep as near the middle
    as it can be, in fractions (0 to 1) of the image's width and height."""


@dataclass(kw_only=True)
class Crop:
    """Right and bottom are exclusive; a missing edge is the image's. A size with
    neither of its edges is centred, with an odd pixel cut from the left or the top.
    The area is clipped to the image, and must not be empty."""
    left: int | None
    top: int | None
    right: int | None
    bottom: int | None
    width: int | None
    """The width is ignored if both left and right are given, and the height if both top and bottom are."""
    height: int | None


class CropDict(t.TypedDict, total=False):
    """Right and bottom are exclusive; a missing edge is the image's. A size with
    neither of its edges is centred, with an odd pixel cut from the left or the top.
    The area is clipped to the image, and must not be empty."""
    left: int | None
    top: int | None
    right: int | None
    bottom: int | None
    width: int | None
    """The width is ignored if both left and right are given, and the height if both top and bottom are."""
    height: int | None


@dataclass(kw_only=True)
class Rotate:
    """Multiples of 90 are exact; at other angles the image grows to hold its corners."""
    degrees: float
    """The angle, clockwise."""
    background: str
    """The colour of the new corners. Default: transparent, which adds an alpha channel."""


class RotateDict(t.TypedDict, total=False):
    """Multiples of 90 are exact; at other angles the image grows to hold its corners."""
    degrees: float | None
    """The angle, clockwise."""
    background: str | None
    """The colour of the new corners. Default: transparent, which adds an alpha channel."""


@dataclass(kw_only=True)
class Flip:
    horizontal: bool
    """Swaps left and right."""
    vertical: bool
    """Swaps top and bottom."""


class FlipDict(t.TypedDict, total=False):
    horizontal: bool | None
    """Swaps left and right."""
    vertical: bool | None
    """Swaps top and bottom."""


@dataclass(kw_only=True)
class Overlay:
    """Lays another image over this one, which keeps its size and channels: colour
    on a gray image turns gray, as with CHANNEL_PRESET_GRAY."""
    source: ImageSource | None
    """From an animation, the first frame is used, or the one that `page` picks."""
    steps: builtins.list[Step]
    """The steps to apply to the source first, to crop or scale it."""
    left: int
    """With `gravity`, these are margins: from the edge that it names towards the
    middle, or from the middle to the right and down."""
    top: int
    blend: Blend
    """Default BLEND_NORMAL. BLEND_REPLACE pastes."""
    opacity: float | None
    """The opacity, from 0 to 1. Default 1."""
    mask: ImageSource | None
    """The mask is aligned with the source, and its first channel scales the source's alpha."""
    gravity: Gravity
    """Default: the top left corner."""
    tile: bool
    """Repeats the source in every direction, from where it is placed."""
    tile_gap: int
    """The number of pixels between the tiles."""
    relative_width: float
    """0 to 1: after its steps, scales the source to this share of the image's
    width, so that one watermark suits every size."""
    channel_indexes: builtins.list[int]
    """Only these channels of the image change, numbered from 0. Default: all."""


class OverlayDict(t.TypedDict, total=False):
    """Lays another image over this one, which keeps its size and channels: colour
    on a gray image turns gray, as with CHANNEL_PRESET_GRAY."""
    source: ImageSourceDict | ImageSource | None
    """From an animation, the first frame is used, or the one that `page` picks."""
    steps: t.Sequence[StepDict | Step] | None
    """The steps to apply to the source first, to crop or scale it."""
    left: int | None
    """With `gravity`, these are margins: from the edge that it names towards the
    middle, or from the middle to the right and down."""
    top: int | None
    blend: Blend | None
    """Default BLEND_NORMAL. BLEND_REPLACE pastes."""
    opacity: float | None
    """The opacity, from 0 to 1. Default 1."""
    mask: ImageSourceDict | ImageSource | None
    """The mask is aligned with the source, and its first channel scales the source's alpha."""
    gravity: Gravity | None
    """Default: the top left corner."""
    tile: bool | None
    """Repeats the source in every direction, from where it is placed."""
    tile_gap: int | None
    """The number of pixels between the tiles."""
    relative_width: float | None
    """0 to 1: after its steps, scales the source to this share of the image's
    width, so that one watermark suits every size."""
    channel_indexes: t.Sequence[int] | None
    """Only these channels of the image change, numbered from 0. Default: all."""


@dataclass(kw_only=True)
class Combine:
    """Builds a new image from channels of this one and of others. The result is
    as wide as the narrowest of them and as high as the shortest, from the top left."""
    channel_sources: builtins.list[ChannelSource]
    """One entry for each new channel, so one to four: gray, gray and alpha, RGB or RGBA."""


class CombineDict(t.TypedDict, total=False):
    """Builds a new image from channels of this one and of others. The result is
    as wide as the narrowest of them and as high as the shortest, from the top left."""
    channel_sources: t.Sequence[ChannelSourceDict | ChannelSource] | None
    """One entry for each new channel, so one to four: gray, gray and alpha, RGB or RGBA."""


@dataclass(kw_only=True)
class ChannelSource:
    source: ImageSource | None
    """Default: the image so far."""
    steps: builtins.list[Step]
    """The steps to apply to `source` first."""
    channel_index: int
    """The index of the channel to take, from 0."""


class ChannelSourceDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    """Default: the image so far."""
    steps: t.Sequence[StepDict | Step] | None
    """The steps to apply to `source` first."""
    channel_index: int | None
    """The index of the channel to take, from 0."""


@dataclass(kw_only=True)
class Trim:
    """Cuts off a border of one colour. An image of only that colour stays whole.
    An animation loses only what is border in every frame."""
    color: str
    """The border's colour. Default: that of the top left pixel. All fully transparent pixels count as equal."""
    tolerance: float
    """0 to 1: how far a sample may be from the colour's. A JPEG needs about 0.05."""


class TrimDict(t.TypedDict, total=False):
    """Cuts off a border of one colour. An image of only that colour stays whole.
    An animation loses only what is border in every frame."""
    color: str | None
    """The border's colour. Default: that of the top left pixel. All fully transparent pixels count as equal."""
    tolerance: float | None
    """0 to 1: how far a sample may be from the colour's. A JPEG needs about 0.05."""


@dataclass(kw_only=True)
class Pad:
    """Adds pixels at each edge."""
    left: int
    top: int
    right: int
    bottom: int
    background: str
    """Default: transparent, which adds an alpha channel."""


class PadDict(t.TypedDict, total=False):
    """Adds pixels at each edge."""
    left: int | None
    top: int | None
    right: int | None
    bottom: int | None
    background: str | None
    """Default: transparent, which adds an alpha channel."""


@dataclass(kw_only=True)
class RoundCorners:
    radius: float
    """The radius in pixels. It is capped at half the shorter side, which makes a square a circle."""
    background: str
    """The colour of what is cut away. Default: transparent, which adds an alpha channel."""


class RoundCornersDict(t.TypedDict, total=False):
    radius: float | None
    """The radius in pixels. It is capped at half the shorter side, which makes a square a circle."""
    background: str | None
    """The colour of what is cut away. Default: transparent, which adds an alpha channel."""


@dataclass(kw_only=True)
class Affine:
    """Moves each point (x, y) to (ax + cy + e, bx + dy + f), sampling bilinearly."""
    matrix: builtins.list[float]
    """The numbers a, b, c and d, and with a size also e and f, in the order of CSS and SVG."""
    width: int
    """The size of the result; give both sides or neither. Default: just enough to hold the corners."""
    height: int
    background: str
    """The colour where the image does not reach. Default: transparent, which adds an alpha channel."""


class AffineDict(t.TypedDict, total=False):
    """Moves each point (x, y) to (ax + cy + e, bx + dy + f), sampling bilinearly."""
    matrix: t.Sequence[float] | None
    """The numbers a, b, c and d, and with a size also e and f, in the order of CSS and SVG."""
    width: int | None
    """The size of the result; give both sides or neither. Default: just enough to hold the corners."""
    height: int | None
    background: str | None
    """The colour where the image does not reach. Default: transparent, which adds an alpha channel."""


@dataclass(kw_only=True)
class Mirror:
    """Keeps copies of the images that a collection's objects name, and writes their URLs back."""
    name: str
    """A name is a lowercase letter and up to 62 more lowercase letters, digits or underscores."""
    collection: str
    """The collection to mirror, such as "/Products" or "/Shops/*/Products". It cannot be changed later."""
    source_field: str
    """The field that holds the image's URL. It may lie inside JSON: "supplier.photo"."""
    image: MirrorTarget | None
    """The image itself. With no steps it keeps its size. Required unless there are thumbnails."""
    thumbnails: builtins.list[MirrorTarget]
    """A thumbnail with no steps is resized to "50%". Together with `image`, their number is limited by `variants`."""
    base_url: str
    """Relative source URLs are resolved against it. Default: they are errors."""
    min_width: int | None
    """An image is too small if it is below both of these, or has a side of 1. Default 10 each."""
    min_height: int | None
    min_period: dt.timedelta | None
    """A URL that was checked this recently is not checked again. Default 0; at most a year."""
    clear_on_error: bool
    """Removes the written URL when the source is not a usable URL or image. Default: the last good one stays."""
    clear_on_missing: bool
    """Removes the written URL when the origin answers 404 or 410."""
    fetch: FetchOptions | None
    """The password and the cookies are never returned, so give them at each PutMirror."""
    credential_origins: builtins.list[str]
    """The only origins that get the user, password and cookies, such as "https://example.com". The list is required if
    `fetch` has any of those, and holds at most 100."""
    max_origin_connections: int
    """The maximum number of concurrent requests to one origin: 1 to 16. Default 4."""
    origin_delay: dt.timedelta | None
    """The minimum time between the starts of two requests to one origin. Default 0; at most a minute."""
    run_every: dt.timedelta | None
    """The time from the end of one full run to the start of the next: a second to a year. Default: no schedule."""
    follow_changes: bool
    """Handles objects as they are written and deleted."""
    keep_unused_for: dt.timedelta | None
    """How long an image outlasts its last use by an object. Default a week; at most a year."""


class MirrorDict(t.TypedDict, total=False):
    """Keeps copies of the images that a collection's objects name, and writes their URLs back."""
    name: str | None
    """A name is a lowercase letter and up to 62 more lowercase letters, digits or underscores."""
    collection: str | None
    """The collection to mirror, such as "/Products" or "/Shops/*/Products". It cannot be changed later."""
    source_field: str | None
    """The field that holds the image's URL. It may lie inside JSON: "supplier.photo"."""
    image: MirrorTargetDict | MirrorTarget | None
    """The image itself. With no steps it keeps its size. Required unless there are thumbnails."""
    thumbnails: t.Sequence[MirrorTargetDict | MirrorTarget] | None
    """A thumbnail with no steps is resized to "50%". Together with `image`, their number is limited by `variants`."""
    base_url: str | None
    """Relative source URLs are resolved against it. Default: they are errors."""
    min_width: int | None
    """An image is too small if it is below both of these, or has a side of 1. Default 10 each."""
    min_height: int | None
    min_period: dt.timedelta | None
    """A URL that was checked this recently is not checked again. Default 0; at most a year."""
    clear_on_error: bool | None
    """Removes the written URL when the source is not a usable URL or image. Default: the last good one stays."""
    clear_on_missing: bool | None
    """Removes the written URL when the origin answers 404 or 410."""
    fetch: FetchOptionsDict | FetchOptions | None
    """The password and the cookies are never returned, so give them at each PutMirror."""
    credential_origins: t.Sequence[str] | None
    """The only origins that get the user, password and cookies, such as "https://example.com". The list is required if
    `fetch` has any of those, and holds at most 100."""
    max_origin_connections: int | None
    """The maximum number of concurrent requests to one origin: 1 to 16. Default 4."""
    origin_delay: dt.timedelta | None
    """The minimum time between the starts of two requests to one origin. Default 0; at most a minute."""
    run_every: dt.timedelta | None
    """The time from the end of one full run to the start of the next: a second to a year. Default: no schedule."""
    follow_changes: bool | None
    """Handles objects as they are written and deleted."""
    keep_unused_for: dt.timedelta | None
    """How long an image outlasts its last use by an object. Default a week; at most a year."""


@dataclass(kw_only=True)
class MirrorTarget:
    """One URL that a mirror writes."""
    url_field: str
    """The top-level field that gets the URL. No mirror of these objects may read it, and no other may write it."""
    steps: builtins.list[Step]
    """The steps to apply to the original. Images that they hold as bytes are stored, and replaced by their ids.
    A `url` source is returned without its password, cookies and the URL's own user, so give them at each PutMirror."""
    output: ImageOutput | None
    """With no format, each browser gets the best one that it names."""
    source_field: str
    """A source field for this target alone. Where that field is empty, and by default, the mirror's is used."""


class MirrorTargetDict(t.TypedDict, total=False):
    """One URL that a mirror writes."""
    url_field: str | None
    """The top-level field that gets the URL. No mirror of these objects may read it, and no other may write it."""
    steps: t.Sequence[StepDict | Step] | None
    """The steps to apply to the original. Images that they hold as bytes are stored, and replaced by their ids.
    A `url` source is returned without its password, cookies and the URL's own user, so give them at each PutMirror."""
    output: ImageOutputDict | ImageOutput | None
    """With no format, each browser gets the best one that it names."""
    source_field: str | None
    """A source field for this target alone. Where that field is empty, and by default, the mirror's is used."""


@dataclass(kw_only=True)
class MirrorStatus:
    run: MirrorRun | None
    """The current run, or else the last one. It is unset before the first run."""
    next_run_time: dt.datetime | None
    """This is unset without a schedule, and until a full run of this definition has ended."""
    image_id_prefix: str
    """The prefix of the ids of the mirror's stored images."""
    deleting: bool
    """Whether a DeleteMirror has begun. If it was interrupted, call it again."""


@dataclass(kw_only=True)
class MirrorRun:
    start_time: dt.datetime
    end_time: dt.datetime | None
    """This is unset until the run ends."""
    total_count: int
    """The number of objects found so far. At the end, it is the sum of the next three counts."""
    updated_count: int
    """The number of objects that were written to, with no error."""
    unchanged_count: int
    failed_count: int
    """The number of objects that failed. ListMirrorItems has their errors."""
    download_count: int
    """The number of files that were downloaded."""


class PutMirrorRequestDict(t.TypedDict, total=False):
    mirror: MirrorDict | Mirror | None
    """Replaces the mirror of its name. If it is new or changed, and has a schedule or
    follows changes, a run starts. An equal definition changes nothing. One that
    leaves out a stored part fails with ERROR_REASON_WOULD_LOSE_DATA and names
    it, unless there is an `etag` or `replace`."""
    etag: str | None
    """If set, the write happens only while the mirror still has this etag, and may
    then drop what GetMirror shows. A write that changes nothing passes this check."""
    replace: bool | None
    """Drops whatever the request leaves out, including the secrets that are never returned."""


@dataclass(kw_only=True)
class PutMirrorResponse:
    mirror: Mirror
    """The mirror, with its defaults filled in."""
    status: MirrorStatus
    etag: str
    """A value for the `etag` of PutMirror, which changes whenever `mirror` does."""


class GetMirrorRequestDict(t.TypedDict, total=False):
    name: str | None


@dataclass(kw_only=True)
class GetMirrorResponse:
    mirror: Mirror
    status: MirrorStatus
    etag: str
    """A value for the `etag` of PutMirror, which changes whenever `mirror` does."""


class ListMirrorsRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListMirrorsResponse:
    mirrors: builtins.list[Mirror]
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


class DeleteMirrorRequestDict(t.TypedDict, total=False):
    name: str | None
    delete_images: bool | None
    """Also removes the mirror's URLs from the objects, and deletes its images at once. This needs objects:write. By
    default the URLs stay, and the images stay as ordinary stored images."""


@dataclass(kw_only=True)
class DeleteMirrorResponse:
    pass


class RunMirrorRequestDict(t.TypedDict, total=False):
    """If a run is in progress and does all that this request asks for, the call joins it. Otherwise the call waits for that
    run to end, and starts its own."""
    name: str | None
    path: str | None
    """Limits the run to this object. If it does not exist, the run counts 0. Default: all objects."""
    force_download: bool | None
    """Downloads every image, without asking whether it has changed and whatever min_period says."""
    force_scale: bool | None
    """Drops the cached results, so that each is made again."""


@dataclass(kw_only=True)
class RunMirrorResponse:
    """A response is sent at the start, and whenever the counts change. The last one has an end_time."""
    run: MirrorRun


class ListMirrorItemsRequestDict(t.TypedDict, total=False):
    name: str | None
    failed_only: bool | None
    """Lists only the items that have an error."""
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListMirrorItemsResponse:
    items: builtins.list[MirrorItem]
    """The items, ordered by path."""
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


@dataclass(kw_only=True)
class MirrorItem:
    """The outcome for one object."""
    path: str
    fields: builtins.list[MirroredField]
    """The fields that hold one of the mirror's URLs."""
    edited_fields: builtins.list[str]
    """The fields that are left alone, as someone has put another value there."""
    error: MirrorError | None
    """The first error of the last attempt, if it had one."""
    check_time: dt.datetime | None
    """The time of the last attempt. It is unset before the first."""
    due_time: dt.datetime | None
    """The time of the next attempt, if one is pending."""


@dataclass(kw_only=True)
class MirroredField:
    field: str
    url: str
    image_id: str
    """The id of the stored original."""


@dataclass(kw_only=True)
class MirrorError:
    reason: ErrorReason
    """IMAGE_UNREADABLE also stands for an image that is too small."""
    message: str
    temporary: bool
    """Whether the error may go away by itself. A temporary error clears no URL."""
    http_status: int
    """The origin's HTTP status, if that caused the error."""


SampleType = t.Literal[
    "SAMPLE_TYPE_UNSPECIFIED",
    "SAMPLE_TYPE_EIGHT_BIT",
    "SAMPLE_TYPE_SIXTEEN_BIT",
    "SAMPLE_TYPE_FLOAT",
    "SAMPLE_TYPE_INDEX",
]


class ReadPixelsRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    steps: t.Sequence[StepDict | Step] | None
    area: CropDict | Crop | None
    """The area is clipped to the image. For a scan line, give `top` and a `height` of 1."""
    points: PointsDict | Points | None
    """Each point must lie in the image."""
    type: SampleType | None
    """Default: eight bits. Indexes need a source with a palette, and steps that make no other colours."""
    channel_indexes: t.Sequence[int] | None
    """The channels to give, from 0, in any order and with repeats. Default: all."""


@dataclass(kw_only=True)
class ReadPixelsResponse:
    samples: builtins.list[float]
    """The samples, pixel by pixel, row by row."""
    width: int
    """The size of what was read. Points are returned as one row."""
    height: int
    channels: int
    """The number of samples for each pixel."""
    colors: builtins.list[str]
    """With indexes, this holds the source's colours as "#rrggbbaa". Of two equal colours, the first one's index is used."""


class CompareRequestDict(t.TypedDict, total=False):
    first: ImageSourceDict | ImageSource | None
    first_steps: t.Sequence[StepDict | Step] | None
    second: ImageSourceDict | ImageSource | None
    second_steps: t.Sequence[StepDict | Step] | None
    tolerance: float | None
    """0 to 1: pixels whose samples are all this near count as equal. Default 0."""
    difference_output: ImageOutputDict | ImageOutput | None
    """Set this to get `difference`. Its default format is PNG."""


@dataclass(kw_only=True)
class CompareResponse:
    """Gray is compared with colour as RGB, and an image without alpha counts as opaque."""
    sum_of_squared_differences: float
    """The sum runs over all samples, including alpha, on a scale of 0 to 255. `tolerance` does not affect it."""
    ssim: float
    """The structural similarity of the images in gray, on a middle gray background. It is 1 for equal images."""
    differing_pixel_count: int
    """The number of pixels that differ by more than `tolerance`."""
    difference: EncodedImage | None
    """The second image's pixels where they differ; transparent elsewhere."""


class PredictSizeRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    steps: t.Sequence[StepDict | Step] | None


@dataclass(kw_only=True)
class PredictSizeResponse:
    width: int
    height: int
    channels: int
    """The number of channels before encoding, which may add or drop some."""


class MakePlaceholderRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    steps: t.Sequence[StepDict | Step] | None


@dataclass(kw_only=True)
class MakePlaceholderResponse:
    placeholder: Placeholder


@dataclass(kw_only=True)
class Placeholder:
    thumb_hash: bytes
    """About 25 bytes, which any ThumbHash library turns into a blurred image."""
    data_url: str
    """That image, as a "data:" URL of a few hundred characters."""
    dominant_color: str
    """The commonest visible colour, as "#rrggbb"; "transparent" if there is none."""


SpoolSkipReason = t.Literal[
    "SPOOL_SKIP_REASON_UNSPECIFIED",
    "SPOOL_SKIP_REASON_DUPLICATE",
    "SPOOL_SKIP_REASON_TOO_SMALL",
    "SPOOL_SKIP_REASON_OVER_LIMIT",
    "SPOOL_SKIP_REASON_NOT_FETCHED",
    "SPOOL_SKIP_REASON_UNREADABLE",
]


@dataclass(kw_only=True)
class Spool:
    """A pool of images, and how it is filled. It is returned with its defaults filled in."""
    name: str
    """A name is a lowercase letter and up to 62 more lowercase letters, digits or underscores."""
    source: SpoolSource | None
    """The source is required, and is stored encrypted."""
    max_run_images: int
    """The maximum number of images that one run adds: 1 to 100. Default 3."""
    max_results: int
    """Images are picked at random from this many of the first results: 1 to 1,000. Default 50."""
    consume: bool | None
    """Every word is used once before any is used again. Default true."""
    max_attempts: int
    """The maximum number of words that a run tries, and of rounds of downloads for each: 1 to 10. Default 5."""
    min_width: int | None
    """Narrower images are left out. Default 160."""
    min_height: int | None
    """Shorter images are left out. Default 120."""
    max_used_bytes: int
    """The maximum total size of the files, past which the oldest are deleted. Up to 64 GiB; default 100 MiB."""
    max_file_bytes: int
    """Larger files are left out. With 0, the default, only `max_used_bytes` and the limit stream_bytes apply."""


class SpoolDict(t.TypedDict, total=False):
    """A pool of images, and how it is filled. It is returned with its defaults filled in."""
    name: str | None
    """A name is a lowercase letter and up to 62 more lowercase letters, digits or underscores."""
    source: SpoolSourceDict | SpoolSource | None
    """The source is required, and is stored encrypted."""
    max_run_images: int | None
    """The maximum number of images that one run adds: 1 to 100. Default 3."""
    max_results: int | None
    """Images are picked at random from this many of the first results: 1 to 1,000. Default 50."""
    consume: bool | None
    """Every word is used once before any is used again. Default true."""
    max_attempts: int | None
    """The maximum number of words that a run tries, and of rounds of downloads for each: 1 to 10. Default 5."""
    min_width: int | None
    """Narrower images are left out. Default 160."""
    min_height: int | None
    """Shorter images are left out. Default 120."""
    max_used_bytes: int | None
    """The maximum total size of the files, past which the oldest are deleted. Up to 64 GiB; default 100 MiB."""
    max_file_bytes: int | None
    """Larger files are left out. With 0, the default, only `max_used_bytes` and the limit stream_bytes apply."""


@dataclass(kw_only=True)
class SpoolSource:
    """Where a spool searches. The password, the cookies, the values of the headers and
    the template's own user are never returned, so give them at each PutSpool."""
    url_template: str
    """A URL with {word} in its path or query. {count} there stands for `max_results`."""
    json_path: str
    """If set, the answer is JSON, and this leads to its URLs: up to 32 member names
    joined by dots, such as "hits.urls.large". "*" is every member. Lists are
    entered wherever they are met, and "$" alone is an answer that is a list of URLs.
    If empty, the answer is a page, and the results are its <img>s."""
    pattern: str
    """A regular expression (RE2) that a result's absolute URL must match, as in Grab."""
    fetch: FetchOptions | None
    """The options for the search's origin. An image on another origin gets only the user agent."""
    headers: dict[str, str]
    """Up to 16 more headers for the search's origin, such as Authorization or X-Api-Key.
    None may be empty."""


class SpoolSourceDict(t.TypedDict, total=False):
    """Where a spool searches. The password, the cookies, the values of the headers and
    the template's own user are never returned, so give them at each PutSpool."""
    url_template: str | None
    """A URL with {word} in its path or query. {count} there stands for `max_results`."""
    json_path: str | None
    """If set, the answer is JSON, and this leads to its URLs: up to 32 member names
    joined by dots, such as "hits.urls.large". "*" is every member. Lists are
    entered wherever they are met, and "$" alone is an answer that is a list of URLs.
    If empty, the answer is a page, and the results are its <img>s."""
    pattern: str | None
    """A regular expression (RE2) that a result's absolute URL must match, as in Grab."""
    fetch: FetchOptionsDict | FetchOptions | None
    """The options for the search's origin. An image on another origin gets only the user agent."""
    headers: t.Mapping[str, str] | None
    """Up to 16 more headers for the search's origin, such as Authorization or X-Api-Key.
    None may be empty."""


class SpoolDictionaryDict(t.TypedDict, total=False):
    """The words of all three fields together: 1 to 500,000 different ones, of up to
    200 characters. A word may be a phrase. Blank ones and repeats are dropped."""
    words: t.Sequence[str] | None
    text: str | None
    """A text with one word on each line."""
    data: bytes | None
    """A file with one word on each line: UTF-8, or UTF-16 with a byte-order mark."""


@dataclass(kw_only=True)
class SpoolCounters:
    run_count: int
    """The number of RunSpool calls, including those that failed."""
    added_count: int
    """The number of images ever added, including those since taken or deleted."""
    first_run_time: dt.datetime | None
    """When the first and the last run began. Both are unset before the first run."""
    last_run_time: dt.datetime | None


class SpoolCountersDict(t.TypedDict, total=False):
    run_count: int | None
    """The number of RunSpool calls, including those that failed."""
    added_count: int | None
    """The number of images ever added, including those since taken or deleted."""
    first_run_time: dt.datetime | None
    """When the first and the last run began. Both are unset before the first run."""
    last_run_time: dt.datetime | None


@dataclass(kw_only=True)
class SpoolStatus:
    counters: SpoolCounters
    uptime: dt.timedelta | None
    """The time from the first run to the last, and from the last until now. Both are unset before the first run."""
    lag: dt.timedelta | None
    image_count: int
    """The number and the total size of the images in the pool."""
    used_bytes: int
    word_count: int
    """The number of words in the dictionary."""
    unused_word_count: int
    """With `consume`, the number of words that are left before it starts over. Otherwise it equals `word_count`."""


@dataclass(kw_only=True)
class SpoolImage:
    image_id: str
    """The id of a stored image, which any call can use. Until the image is taken, the spool may delete it."""
    info: ImageInfo
    """The image's info, without its tags."""
    size_bytes: int
    word: str
    """The word whose search found the image."""
    url: str
    """The URL that the image came from. It needs images:write, as a search may repeat its API key there."""
    create_time: dt.datetime


class PutSpoolRequestDict(t.TypedDict, total=False):
    """A request that would drop a stored setting, word or counter fails with
    ERROR_REASON_WOULD_LOSE_DATA and names it, unless it has an `etag` or `replace`."""
    spool: SpoolDict | Spool | None
    """Replaces the definition of that name. The images stay, as far as `max_used_bytes` allows."""
    dictionary: SpoolDictionaryDict | None
    """A new spool needs a dictionary; an existing one keeps its own by default. If the words differ from before,
    `consume` starts over."""
    counters: SpoolCountersDict | SpoolCounters | None
    """Replaces all four counters, to carry them over from elsewhere or to reset them. By default they stay."""
    etag: str | None
    """If set, the write happens only while the spool still has this etag, and may
    then drop what GetSpool or ListSpoolWords shows. A write that changes nothing passes this check."""
    replace: bool | None
    """Drops whatever the request leaves out, including the secrets that are never returned."""


@dataclass(kw_only=True)
class PutSpoolResponse:
    spool: Spool
    status: SpoolStatus
    etag: str
    """A value for the `etag` of PutSpool, which changes whenever `spool` or the dictionary does."""


class GetSpoolRequestDict(t.TypedDict, total=False):
    name: str | None


@dataclass(kw_only=True)
class GetSpoolResponse:
    spool: Spool
    status: SpoolStatus
    etag: str
    """A value for the `etag` of PutSpool, which changes whenever `spool` or the dictionary does."""


class ListSpoolsRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListSpoolsResponse:
    spools: builtins.list[Spool]
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


class ListSpoolWordsRequestDict(t.TypedDict, total=False):
    name: str | None
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None
    """A token is refused once the dictionary's words have changed."""


@dataclass(kw_only=True)
class ListSpoolWordsResponse:
    words: builtins.list[str]
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


class DeleteSpoolRequestDict(t.TypedDict, total=False):
    name: str | None


@dataclass(kw_only=True)
class DeleteSpoolResponse:
    pass


class RunSpoolRequestDict(t.TypedDict, total=False):
    name: str | None


@dataclass(kw_only=True)
class RunSpoolResponse:
    """If all searches fail, the call fails with the last one's error. A run that finds nothing new is not an error."""
    added: builtins.list[SpoolImage]
    """The images that are new in the pool."""
    searches: builtins.list[SpoolSearch]
    """One search for each word that was tried, in order."""
    skipped: builtins.list[SpoolSkip]
    """The first 1,000 results that were tried and not added."""
    evicted_count: int
    """How many of the oldest images were deleted to make room."""
    status: SpoolStatus


@dataclass(kw_only=True)
class SpoolSearch:
    word: str
    result_count: int
    """How many different URLs the search gave, up to `max_results`."""
    error_message: str
    """Why the search failed, if it did."""


@dataclass(kw_only=True)
class SpoolSkip:
    url: str
    """The first 1,024 characters of the URL."""
    reason: SpoolSkipReason
    message: str
    """An explanation for people to read."""


class ListSpoolImagesRequestDict(t.TypedDict, total=False):
    name: str | None
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListSpoolImagesResponse:
    images: builtins.list[SpoolImage]
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


class TakeFromSpoolRequestDict(t.TypedDict, total=False):
    name: str | None
    request_id: str | None
    """An idempotency key of up to 200 bytes, such as a UUID. A call that repeats it gets the same image, for as long as
    the image and the spool exist."""


@dataclass(kw_only=True)
class TakeFromSpoolResponse:
    image: SpoolImage | None
    """The oldest image, or unset if the pool is empty. It has left the pool, and stays stored until you call DeleteImage."""


class StoreImageRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    """A file is stored as it is, so `page` is refused. A blank or raw image is stored as a PNG."""


@dataclass(kw_only=True)
class StoreImageResponse:
    image_id: str
    info: ImageInfo


class UploadImageRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    """Only the first message has a source, to give `limits` and `allow_partial`. It has no `kind`."""
    chunk: bytes | None
    """The next bytes of the file."""


@dataclass(kw_only=True)
class UploadImageResponse:
    image_id: str
    info: ImageInfo


@dataclass(kw_only=True)
class StoredImage:
    image_id: str
    info: ImageInfo
    """ListImages leaves out its tags."""
    size_bytes: int
    sha256: str
    """The SHA-256 of the file, in hex."""
    placeholder: Placeholder
    create_time: dt.datetime


class DownloadImageRequestDict(t.TypedDict, total=False):
    image_id: str | None


@dataclass(kw_only=True)
class DownloadImageResponse:
    image: StoredImage | None
    """Only the first message has this."""
    chunk: bytes
    """The next bytes of the file."""


class GetImageRequestDict(t.TypedDict, total=False):
    image_id: str | None


@dataclass(kw_only=True)
class GetImageResponse:
    image: StoredImage


class ListImagesRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """The maximum number of results to return. Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListImagesResponse:
    images: builtins.list[StoredImage]
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


class DeleteImageRequestDict(t.TypedDict, total=False):
    image_id: str | None
    force: bool | None
    """Also takes the image out of the objects that hold it, as ON_DELETE_SET_NULL would. It
    needs the scope objects:write, and the call still fails if such a field is required."""


@dataclass(kw_only=True)
class DeleteImageResponse:
    pass


class DeliverRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    steps: t.Sequence[StepDict | Step] | None
    output: ImageOutputDict | ImageOutput | None
    """With no format, each browser gets the smallest one that its Accept header names. Until that has been made in the
    background, after the second request, it gets one that is quick to encode."""
    expire_time: dt.datetime | None
    """The URL answers 410 from then on. Default: never."""
    max_age: dt.timedelta | None
    """How long browsers may keep the image. Default, and at most: the server's setting."""
    public_cache: bool | None
    """Lets CDNs and other shared caches keep the image although the URL expires.
    By default such a URL is `Cache-Control: private`, and any other `public`."""


@dataclass(kw_only=True)
class DeliverResponse:
    url: str
    """Equal requests get the same URL."""
    width: int
    """The size of the result. It is 0 if the request has a `url` source, which this call does not fetch."""
    height: int


class DeliverSetRequestDict(t.TypedDict, total=False):
    """The fields up to `max_age` mean the same as in DeliverRequest."""
    source: ImageSourceDict | ImageSource | None
    steps: t.Sequence[StepDict | Step] | None
    """The resize to each width comes after these steps."""
    output: ImageOutputDict | ImageOutput | None
    expire_time: dt.datetime | None
    max_age: dt.timedelta | None
    widths: t.Sequence[int] | None
    """A width above the image's own is reduced to that. Default: 320, 640, 960, 1280 and 1920."""
    sizes: str | None
    """The HTML `sizes` attribute, which says how wide the image is shown. Default "100vw"."""
    alt: str | None
    """The alternative text for `html_attributes`."""
    eager: bool | None
    """Turns lazy loading off, for an image at the top of the web page."""
    public_cache: bool | None
    """This means the same as in DeliverRequest."""


@dataclass(kw_only=True)
class DeliverSetResponse:
    images: builtins.list[DeliveredImage]
    """The images, from the narrowest to the widest."""
    srcset: str
    """The value of the HTML `srcset` attribute."""
    sizes: str
    placeholder: Placeholder
    html_attributes: str
    """The escaped attributes src, srcset, sizes, width, height, alt, loading and decoding. If the image has no alpha, a
    style that shows the placeholder behind it is added."""
    error: DeliverSetError | None
    """In a BatchDeliverSet with `allow_failures`, this is set if the request failed. All the other fields are then empty."""


@dataclass(kw_only=True)
class DeliverSetError:
    """The error with which DeliverSet would have failed."""
    code: int
    """The number of the gRPC status, such as 5 for NOT_FOUND."""
    reason: ErrorReason
    message: str
    metadata: dict[str, str]
    """The values that ErrorReason lists for the reason."""


class BatchDeliverSetRequestDict(t.TypedDict, total=False):
    requests: t.Sequence[DeliverSetRequestDict] | None
    """The number of requests is limited by `named_images` (100)."""
    allow_failures: bool | None
    """A request that fails, as for a missing image, gets a response with an `error`, which you must test for. Without
    this, it fails the call, and the message names the request. A missing scope, and a server that is busy or has a
    fault, fail the call either way."""


@dataclass(kw_only=True)
class BatchDeliverSetResponse:
    responses: builtins.list[DeliverSetResponse]
    """One response for each request, in order."""


@dataclass(kw_only=True)
class DeliveredImage:
    url: str
    width: int
    height: int


class GetCacheStatusRequestDict(t.TypedDict, total=False):
    url: str | None
    """A URL that Deliver returned."""


@dataclass(kw_only=True)
class GetCacheStatusResponse:
    results: builtins.list[CachedResult]
    """One result for each set of formats that browsers have accepted. The list is empty if nothing is cached."""


@dataclass(kw_only=True)
class CachedResult:
    mime_type: str
    size_bytes: int
    create_time: dt.datetime
    provisional: bool
    """The result is in a format that is quick to encode, and a smaller one replaces it after it is requested again."""


class PurgeCacheRequestDict(t.TypedDict, total=False):
    url: str | None
    """Drops the results of a URL that Deliver returned, in every format."""
    image_id: str | None
    """Drops every result that was made with this stored image."""
    source_url: str | None
    """Drops every result that was made with this `url` source, which is then fetched again."""


@dataclass(kw_only=True)
class PurgeCacheResponse:
    purged_count: int
    """The number of results that were dropped."""


class FrameDict(t.TypedDict, total=False):
    """One frame of an animation, page of a TIFF or size of an icon."""
    source: ImageSourceDict | ImageSource | None
    """From an animation or a multi-page file, the first frame is used, or the one that `page` picks."""
    steps: t.Sequence[StepDict | Step] | None
    tags: t.Mapping[str, str] | None
    """Tags that override those of ImageOutput for this frame alone."""
    delay: dt.timedelta | None
    """How long a frame of an animation shows: 0 to 65.535 seconds, in whole milliseconds. Default 0.1.
    GIF rounds it to hundredths of a second, and WebP writes 0.01 or less as 0.1."""


class AssembleRequestDict(t.TypedDict, total=False):
    frames: t.Sequence[FrameDict] | None
    """At least one frame is required. They may differ in size and channels. An animation is as large as its largest
    frames; smaller ones lie at the top left, with transparency around them."""
    output: ImageOutputDict | ImageOutput | None
    """The format must be GIF, WebP, PNG, TIFF, ICO or CUR. The default format and the metadata are the first frame's."""
    play_count: int | None
    """How often an animation plays, up to 65,535. Default 0: for ever."""


@dataclass(kw_only=True)
class AssembleResponse:
    image: EncodedImage
    """Its size and channels are an animation's, or else the first page's."""


class SplitRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    """With `page`, only that one is returned."""
    steps: t.Sequence[StepDict | Step] | None
    """The steps to apply to each page."""
    output: ImageOutputDict | ImageOutput | None
    """The output options of each file."""


@dataclass(kw_only=True)
class SplitResponse:
    images: builtins.list[EncodedImage]
    """The images, in the source's order. Each frame is complete, as a viewer shows it."""
    delays: builtins.list[dt.timedelta]
    """For an animation, how long each of `images` shows."""
    play_count: int
    """How often the animation plays; 0 is for ever."""


class ListFormatsRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """The maximum number of results to return. Default 100, which is all of them."""
    page_token: str | None


@dataclass(kw_only=True)
class ListFormatsResponse:
    formats: builtins.list[FormatInfo]
    """The formats, in the order of ImageFormat."""
    next_page_token: str
    """The `page_token` for the next results. It is empty after the last one."""


@dataclass(kw_only=True)
class FormatInfo:
    """Every format is read. The fields after `writable` tell what can be written."""
    format: ImageFormat
    mime_type: str
    writable: bool
    alpha: bool
    """Whether it keeps transparency."""
    multi_page: bool
    """Whether Assemble writes it."""
    animation: bool
    """Whether its pages are an animation's frames."""
    bit_depths: builtins.list[int]
    """The values that ImageOutput.bits_per_sample takes."""
    option_names: builtins.list[str]
    """The format-specific fields of ImageOutput that this format accepts, such as "progressive"."""
    tag_names: builtins.list[str]
    """The names that ImageOutput.tags takes. N stands for a number: "png_textN_key"."""


class InspectRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None


@dataclass(kw_only=True)
class InspectResponse:
    info: ImageInfo


class TransformRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    steps: t.Sequence[StepDict | Step] | None
    output: ImageOutputDict | ImageOutput | None


@dataclass(kw_only=True)
class TransformResponse:
    image: EncodedImage
    layouts: builtins.list[StepLayout]
    """One layout for each `text` and `label` step, in order."""


@dataclass(kw_only=True)
class StepLayout:
    step: str
    """The step's path, such as "steps[2].text" or "steps[0].overlay.steps[1].label"."""
    layout: Layout
    """The layout, in the coordinates of the image that the step drew on."""


class VariantDict(t.TypedDict, total=False):
    steps: t.Sequence[StepDict | Step] | None
    output: ImageOutputDict | ImageOutput | None


class TransformManyRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    variants: t.Sequence[VariantDict] | None


@dataclass(kw_only=True)
class TransformManyResponse:
    images: builtins.list[EncodedImage]
    """One image for each variant, in order."""
    layouts: builtins.list[StepLayout]
    """The layouts of all the variants, with paths such as "variants[1].steps[2].text"."""


class InspectStreamRequestDict(t.TypedDict, total=False):
    source: ImageSourceDict | ImageSource | None
    """Only the first message has a source, to give `page` and `allow_partial`. It has no `kind`."""
    chunk: bytes | None
    """The next bytes of the file."""


@dataclass(kw_only=True)
class InspectStreamResponse:
    info: ImageInfo


class TransformStreamRequestDict(t.TypedDict, total=False):
    request: TransformRequestDict | None
    """Only the first message has this. Where the file follows in chunks, the source
    has no `kind`, or is `raw` with no `data`."""
    chunk: bytes | None
    """The next bytes of the file."""


@dataclass(kw_only=True)
class TransformStreamResponse:
    response: TransformResponse | None
    """Only the first message has this. The image's `data` is empty."""
    chunk: bytes
    """The next bytes of the result."""


class BackupRequestDict(t.TypedDict, total=False):
    this_site_only: bool | None
    """Backs up only the call's site, which restores as an installation of its own.
    Such a backup never holds the secrets, which all sites share."""
    omit_secrets: bool | None
    """Leaves out the secrets. A restore must then be given the secret.
    By default they are in the file, so that it is enough to restore from."""
    skip_lost_files: bool | None
    """Continues when the storage has lost a file, and records its loss. By default
    that fails the backup with ERROR_REASON_NOT_FOUND."""


@dataclass(kw_only=True)
class BackupResponse:
    chunk: bytes
    """The next bytes of the file, at most 1 MiB."""


@dataclass(kw_only=True)
class SecretUse:
    """How one secret is used. What other servers did in the last 10 seconds may not show yet."""
    id: str
    """The id is six hexadecimal digits that reveal nothing of the secret."""
    sealing_server_count: int
    """The number of running servers whose PLINTH_SECRET it is."""
    opening_server_count: int
    """The number of running servers that have it, also in PLINTH_OTHER_SECRETS."""
    stored_value_counts: dict[str, int]
    """How many stored values are sealed with it, by their kind, such as "second factors"."""
    last_seal_time: dt.datetime | None
    """The last time that a server ran with it as PLINTH_SECRET. It is unset if none has."""
    last_open_time: dt.datetime | None
    """The last time that it opened an image's URL, a token or a stored value."""
    removable: bool
    """Whether no server seals with it and nothing stored needs it. The image URLs
    and tokens that it sealed stop working when it is removed."""


class ListSecretsRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None
    """The `next_page_token` of the previous response."""


@dataclass(kw_only=True)
class ListSecretsResponse:
    secrets: builtins.list[SecretUse]
    """The secrets, ordered by id."""
    next_page_token: str
    """This is empty on the last page."""


@dataclass(kw_only=True)
class HeldText:
    """Text that the server holds until the run that received it ends. The server remembers who
    wrote each piece of it, so pass it on by its number."""
    number: int
    text: str
    """The characters, before any automatic escaping."""


class ObjectTextPartDict(t.TypedDict, total=False):
    outside: str | None
    """Outside text, which automatic escaping guards as it does a visitor's."""
    trusted: str | None
    """The author's text, which can be markup, a template or a mode. Without pages:write it
    is only printed as it is, like content of the type text/html."""
    held_number: int | None
    """The number of a HeldText of this run."""
    guard: bool | None
    """Guards the part's outside text even in a page with ESCAPING_EXPLICIT."""


class ObjectTextDict(t.TypedDict, total=False):
    """Text that one of the caller's objects gives to the server. Its parts are joined."""
    parts: t.Sequence[ObjectTextPartDict] | None


class ObjectArgumentsDict(t.TypedDict, total=False):
    args: t.Mapping[str, ObjectTextDict] | None


@dataclass(kw_only=True)
class ObjectRun:
    """Asks the caller to run one of its objects. The caller sends any number of steps, one at a
    time, and then a result or a failure."""
    name: str
    args: dict[str, HeldText]
    """The tag's arguments."""


class ObjectCallDict(t.TypedDict, total=False):
    """Runs another object, as if its tag stood in place of the running one. Before the answer, the
    server may start further runs. If it fails, the page fails, and no answer comes."""
    name: str | None
    """Within an object that overrides a built-in one, its own name means the built-in one."""
    args: t.Mapping[str, ObjectTextDict] | None
    rows: t.Sequence[ObjectArgumentsDict] | None
    """If there are rows, the object runs once for each, with the row's arguments added to
    `args`. The answer is all their texts."""
    built_in: bool | None
    """Runs the built-in object of that name, even if the site or the caller overrides it."""


class ClipboardEntryDict(t.TypedDict, total=False):
    name: str | None
    """A slash-separated path."""
    value: t.Any | None
    """The value is stored as the request's `data` is. Without one, the entry is deleted."""


@dataclass(kw_only=True)
class ObjectAnswer:
    """The answer to a call, or to a read or write of the clipboard."""
    text: HeldText | None
    """What the call printed, or the clipboard's text."""
    value: t.Any | None
    """The clipboard's text, list or record. It is not set if there is none."""


Escaping = t.Literal[
    "ESCAPING_UNSPECIFIED",
    "ESCAPING_AUTO",
    "ESCAPING_EXPLICIT",
]


TemplateSyntax = t.Literal[
    "TEMPLATE_SYNTAX_UNSPECIFIED",
    "TEMPLATE_SYNTAX_XAO",
    "TEMPLATE_SYNTAX_CAM",
]


@dataclass(kw_only=True)
class Template:
    path: str
    text: str
    """The text is empty in a list."""
    escaping: Escaping
    syntax: TemplateSyntax
    update_time: dt.datetime | None
    """A built-in template has no update time."""
    etag: str
    """The etag changes with the text, the escaping or the syntax."""
    built_in: bool
    """The template ships with Plinth, and is not the site's own."""
    size_bytes: int
    """The size of the text in UTF-8."""


class PutTemplateRequestDict(t.TypedDict, total=False):
    path: str | None
    """A path such as "/index.html" or "/bits/row". Its extension gives a page's type, which is
    HTML by default. A template at "/objects/Name" can be called as <%Name%>."""
    text: str | None
    escaping: Escaping | None
    """Default ESCAPING_AUTO."""
    syntax: TemplateSyntax | None
    """Default TEMPLATE_SYNTAX_XAO."""
    etag: str | None
    """If set, the write happens only while GetTemplate would still give this etag.
    A write that changes nothing passes this check and the next, so it can be repeated."""
    create_only: bool | None
    """Fails with ALREADY_EXISTS if the site has a template of its own at the path."""
    replace: bool | None
    """Lets an omitted `escaping` or `syntax` reset the stored template's to the
    default. Without it or `etag`, that is WOULD_LOSE_DATA."""


@dataclass(kw_only=True)
class PutTemplateResponse:
    template: Template


class GetTemplateRequestDict(t.TypedDict, total=False):
    path: str | None


@dataclass(kw_only=True)
class GetTemplateResponse:
    template: Template


class ListTemplatesRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None
    folder: str | None
    """Lists only the templates beneath this folder, such as "/bits". Default: all."""
    built_in: bool | None
    """Lists the templates that every site has, in place of the site's own."""


@dataclass(kw_only=True)
class ListTemplatesResponse:
    templates: builtins.list[Template]
    next_page_token: str
    """The token is empty on the last result page."""
    etag: str
    """The etag covers all the site's templates in the folder, for ReplaceTemplates. It is set on
    the first result page only, and not with `built_in`."""


class DeleteTemplateRequestDict(t.TypedDict, total=False):
    path: str | None
    etag: str | None
    """If set, the template is deleted only while it still has this etag."""


@dataclass(kw_only=True)
class DeleteTemplateResponse:
    pass


class ReplaceTemplatesRequestDict(t.TypedDict, total=False):
    templates: t.Sequence[PutTemplateRequestDict] | None
    """If one template is refused, for example for its etag, nothing changes."""
    folder: str | None
    """All the templates must lie beneath this folder, and none elsewhere is touched. Default: the
    whole site. To delete every template, set it to "/"."""
    etag: str | None
    """The etag from ListTemplates for the same folder. With it the call may drop what it omits,
    and fails with ETAG_MISMATCH if a template there has been added, changed or deleted since."""
    replace: bool | None
    """Drops what the request omits: other templates, and a stored `escaping` or `syntax`."""


@dataclass(kw_only=True)
class ReplaceTemplatesResponse:
    deleted_count: int
    """The number of templates that were deleted."""


@dataclass(kw_only=True)
class QueryValues:
    """The values of one name in a query, in their order."""
    values: builtins.list[str]


class QueryValuesDict(t.TypedDict, total=False):
    """The values of one name in a query, in their order."""
    values: t.Sequence[str] | None


class PageCachingDict(t.TypedDict, total=False):
    """A page is cached only if its render read no cookie, query value or session, and wrote
    nothing. A preview is never cached."""
    key: str | None
    """Change this key when the page's data changes. The path, params, data, url and view, the API
    key's scopes and the site's templates are part of the cache key too."""
    lifetime: dt.timedelta | None
    """The lifetime is required, and can be from a millisecond to a day."""


class PageServingDict(t.TypedDict, total=False):
    """What a web server knows about a request. The server then applies the config's
    path_deny_table, path_mapping_table, auto_before, auto_after, write_on_get and editors,
    redirects "/about" to "/about/", and shows the not-found page and the error page."""
    query_string: str | None
    """The URL's query as it was received, without the "?". Its values are added to `query`,
    unless there is a `form`. One that is not UTF-8 is read in the config's charset."""
    form: bytes | None
    """The body of a POST, as application/x-www-form-urlencoded. It is read as `query_string` is."""
    same_origin_get: bool | None
    """The request is a GET that the visitor made from one of the site's own pages, and is no
    prefetch. It may write if the config's write_on_get names its path."""
    has_file: bool | None
    """The web server has a public file at the path. If no mapping or template has the path, the
    response names that file in place of the not-found page."""
    editor: bool | None
    """The web server knows that the visitor is an editor, whatever the config's editors says."""


@dataclass(kw_only=True)
class StaticFile:
    """A file that the web server sends by itself."""
    path: str
    """The visitor's path, normalised."""
    directory: str
    """The folder that a maptodir mapping names, or "." if it names none. The file is at `path`
    beneath it. It is empty for the public file of `has_file`."""
    charset: str
    """The config's charset, for a file that is text. It is empty if the config has none."""


class RenderPageRequestDict(t.TypedDict, total=False):
    path: str | None
    """Paths under /bits/ and /objects/ are fragments for other templates, and
    NOT_FOUND here. One that ends in "/" means its index.html."""
    template: str | None
    """A template's own text, rendered as HTML. Needs pages:write."""
    params: t.Mapping[str, str] | None
    """The template's variables."""
    query: t.Mapping[str, str] | None
    """The visitor's query or form values."""
    cookies: t.Mapping[str, str] | None
    """The visitor's cookies, with their values decoded."""
    view: ContentViewDict | None
    """The view of the content that the template reads. Default: what is live."""
    escaping: Escaping | None
    """This applies only to `template`. A stored template has its own setting."""
    allow_writes: bool | None
    """Lets the template write, log in and send mail, as far as the key may."""
    url: str | None
    """The address that the visitor asked for, less the query."""
    repeated_query: t.Mapping[str, QueryValuesDict | QueryValues] | None
    """The query names that have several values. A name may be here or in `query`."""
    data: t.Mapping[str, t.Any] | None
    """Lists and records for loops. The clipboard starts with this data."""
    syntax: TemplateSyntax | None
    """This applies only to `template`. A stored template has its own setting."""
    caching: PageCachingDict | None
    """By default the page is neither cached nor taken from the cache."""
    client_address: str | None
    """The visitor's address and user agent are used for logins, as in Identity's LoginRequest."""
    user_agent: str | None
    serving: PageServingDict | None
    """With this, `path` is a visitor's request to a whole site, and the site's config decides
    how it is answered. A page that is missing or fails is then a response, not an error."""


@dataclass(kw_only=True)
class RenderPageResponse:
    text: str
    mime_type: str
    set_cookies: builtins.list[str]
    """Ready values for Set-Cookie headers."""
    redirect_url: str
    """This is set if the template redirects."""
    http_status: int
    """The status is 200, unless the template sets another, redirects or fails."""
    headers: dict[str, str]
    """The headers that the template set, by their names in lower case."""
    error: PageError | None
    """This is set if the page failed. `text` is then the site's error template."""
    cached: bool
    """The page came from the cache."""
    next_change_time: dt.datetime | None
    """If the page read content: when the site's next scheduled release may change it, so that a
    cache can keep it until then. It is unset if there is none, and in a view with `as_of`."""
    file: StaticFile | None
    """With `serving`: answer with this file, as no page was rendered."""
    needs_confirmation: bool
    """With `serving`: the path is in the config's write_on_get and the page tried to write, but
    the request had no `same_origin_get`. Offer the visitor a link to the same address."""


class RenderStartDict(t.TypedDict, total=False):
    page: RenderPageRequestDict | None
    """A page that has run one of the caller's objects is never cached."""
    objects: t.Sequence[str] | None
    """The names of the caller's objects, up to 1,000. To take the name of a built-in object, or
    of one in /objects/, the key needs pages:write."""


class RenderPageWithObjectsRequestDict(t.TypedDict, total=False):
    run_number: int | None
    """The run that this step belongs to. A step of a run that has run out of time is dropped."""
    start: RenderStartDict | None
    """The first message, and no other, has this."""
    call: ObjectCallDict | None
    get_clipboard: str | None
    """Reads the clipboard at a slash-separated path."""
    set_clipboard: ClipboardEntryDict | None
    result: ObjectTextDict | None
    """Ends the run with what the object prints."""
    failure: str | None
    """Ends the run, and fails the page with TEMPLATE_INVALID and this message."""


@dataclass(kw_only=True)
class RenderPageWithObjectsResponse:
    run_number: int
    """The run that starts, or whose step is answered. Runs count from 1."""
    run: ObjectRun | None
    answer: ObjectAnswer | None
    page: RenderPageResponse | None
    """The last response has this, and ends every run. The caller then ends its stream, for which
    the server waits up to a second."""
    visit: PageVisit | None
    """This comes with the first run of the page, and of the error page, and holds for later runs."""


@dataclass(kw_only=True)
class PageVisit:
    """What the visitor sent, and whether the page may write, as the page's templates see it."""
    url: str
    query: dict[str, str]
    repeated_query: dict[str, QueryValues]
    cookies: dict[str, str]
    allow_writes: bool
    """An object that writes by calls of its own should do so only if this is set."""


@dataclass(kw_only=True)
class PageError:
    """The error that the call would have failed with if the site had no error template."""
    reason: ErrorReason
    message: str


MadeKeys = t.Literal[
    "MADE_KEYS_UNSPECIFIED",
    "MADE_KEYS_REVOKE",
    "MADE_KEYS_KEEP",
]


@dataclass(kw_only=True)
class Site:
    name: str
    """The name is a lowercase letter followed by lowercase letters, digits or
    underscores, and has at most 63 characters."""
    config: dict[str, t.Any]
    """Free-form values that templates can read, such as base_url. Do not put secrets here."""
    create_time: dt.datetime
    storage: Storage
    config_etag: str
    """This changes whenever `config` does. Pass it as SetSiteConfig's `etag`."""


@dataclass(kw_only=True)
class Storage:
    """A site's storage usage and quota. A write that would exceed the quota fails
    with ERROR_REASON_LIMIT_EXCEEDED and the limit "site_quota_bytes"."""
    quota_bytes: int
    """The quota, or 0 if there is none."""
    quota_is_default: bool
    """Whether the site has no quota of its own, and follows the server's."""
    used_bytes: int
    """The sum of the next five fields."""
    object_bytes: int
    """The size of the objects, including users."""
    content_bytes: int
    """The size of the content, with its drafts and history."""
    image_bytes: int
    """The size of the stored images. The cache does not count."""
    font_bytes: int
    template_bytes: int


@dataclass(kw_only=True)
class RateLimit:
    """How fast a key may call. A call past it fails with ERROR_REASON_OVERLOADED,
    whose RetryInfo says when the next one can pass. A stream is one call."""
    calls_per_second: float
    """The sustained rate, from 0.001 to 1,000,000."""
    burst: int
    """The calls that may come at once after a pause, at most 1,000,000.
    Default: a second's worth, and no more than the calling key's own."""
    api_key_id: str
    """Output only. The key whose limit this is: this one, or one from which it
    descends. That key and all that descend from it share the limit."""


class RateLimitDict(t.TypedDict, total=False):
    """How fast a key may call. A call past it fails with ERROR_REASON_OVERLOADED,
    whose RetryInfo says when the next one can pass. A stream is one call."""
    calls_per_second: float | None
    """The sustained rate, from 0.001 to 1,000,000."""
    burst: int | None
    """The calls that may come at once after a pause, at most 1,000,000.
    Default: a second's worth, and no more than the calling key's own."""
    api_key_id: str | None
    """Output only. The key whose limit this is: this one, or one from which it
    descends. That key and all that descend from it share the limit."""


@dataclass(kw_only=True)
class ApiKey:
    id: str
    label: str
    scopes: builtins.list[str]
    """The key's scopes, such as "objects:read". The `scope` option in options.proto lists them."""
    create_time: dt.datetime
    expire_time: dt.datetime | None
    """This is unset if the key never expires."""
    revoke_time: dt.datetime | None
    """This is set once the key is revoked."""
    rate_limit: RateLimit | None
    """The tightest limit that applies to the key. It is unset if there is none."""
    maker_id: str
    """The key that made this one; empty for the root key. For a key from release
    0.1.0, the nearest key from which it is known to descend."""
    paths: builtins.list[str]
    """The collections and subtrees that the key's object scopes reach. If there are none, they reach all."""


class GetCallerRequestDict(t.TypedDict, total=False):
    pass


@dataclass(kw_only=True)
class GetCallerResponse:
    site: str
    """The name of the call's site."""
    api_key: ApiKey | None
    """The calling key. It is unset for the root key."""
    scopes: builtins.list[str]
    """Every scope that the caller has, implied ones too; "root" for the root key."""
    server_version: str
    limits: dict[str, int]
    """The server's limits, by the names that ERROR_REASON_LIMIT_EXCEEDED gives in its metadata."""


class CreateSiteRequestDict(t.TypedDict, total=False):
    """`name` and `config` follow the rules of the same fields in Site."""
    name: str | None
    config: t.Mapping[str, t.Any] | None
    quota_bytes: int | None
    """The storage quota, as in SetSiteQuotaRequest."""


@dataclass(kw_only=True)
class CreateSiteResponse:
    site: Site


class GetSiteRequestDict(t.TypedDict, total=False):
    pass


@dataclass(kw_only=True)
class GetSiteResponse:
    site: Site


class ListSitesRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None


@dataclass(kw_only=True)
class ListSitesResponse:
    sites: builtins.list[Site]
    next_page_token: str
    """This is empty on the last page."""


class DeleteSiteRequestDict(t.TypedDict, total=False):
    name: str | None


@dataclass(kw_only=True)
class DeleteSiteResponse:
    pass


class SetSiteConfigRequestDict(t.TypedDict, total=False):
    config: t.Mapping[str, t.Any] | None
    """The new configuration, as in Site. Default: empty."""
    etag: str | None
    """If set, the write happens only while the site still has this `config_etag`.
    A write that changes nothing passes this check, so it can be repeated."""
    replace: bool | None
    """Drops the stored values that `config` leaves out, without an `etag`."""


@dataclass(kw_only=True)
class SetSiteConfigResponse:
    site: Site


class SetSiteQuotaRequestDict(t.TypedDict, total=False):
    quota_bytes: int | None
    """The quota, or 0 for none. If it is unset, the site follows the server's default."""


@dataclass(kw_only=True)
class SetSiteQuotaResponse:
    site: Site


class CreateApiKeyRequestDict(t.TypedDict, total=False):
    label: str | None
    """A note for people, of at most 200 characters."""
    scopes: t.Sequence[str] | None
    """The key's scopes. At least one is required."""
    expire_time: dt.datetime | None
    """The expiry must be in the future, and no later than the calling key's own,
    which is the default."""
    rate_limit: RateLimitDict | RateLimit | None
    """The limit must not exceed the calling key's own, against which the new key's
    calls count as well. For a key made by the root key, the default is the server's."""
    paths: t.Sequence[str] | None
    """Limits the key's object scopes to these collections or subtrees, which must lie within
    the calling key's own. Default: the calling key's. An id may be "*", and there may be 100.
    A key with paths has neither identity:admin nor identity:recover, even by the scope "*"."""


@dataclass(kw_only=True)
class CreateApiKeyResponse:
    api_key: ApiKey
    secret: str
    """The key itself. It is shown only once, as the server stores only its digest."""


class GetApiKeyRequestDict(t.TypedDict, total=False):
    id: str | None


@dataclass(kw_only=True)
class GetApiKeyResponse:
    api_key: ApiKey


class ListApiKeysRequestDict(t.TypedDict, total=False):
    page_size: int | None
    """Default 100."""
    page_token: str | None
    include_ended: bool | None
    """Also lists revoked and expired keys."""


@dataclass(kw_only=True)
class ListApiKeysResponse:
    api_keys: builtins.list[ApiKey]
    next_page_token: str
    """This is empty on the last page."""


class RevokeApiKeyRequestDict(t.TypedDict, total=False):
    id: str | None
    made_keys: MadeKeys | None
    """This is required if a key that the revoked key made, directly or through
    others, is still valid."""


@dataclass(kw_only=True)
class RevokeApiKeyResponse:
    made_key_ids: builtins.list[str]
    """The valid keys that `made_keys` applied to, oldest first."""
