import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class LoginMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LOGIN_METHOD_UNSPECIFIED: _ClassVar[LoginMethod]
    LOGIN_METHOD_PASSWORD: _ClassVar[LoginMethod]
    LOGIN_METHOD_PROVIDER: _ClassVar[LoginMethod]
    LOGIN_METHOD_PASSKEY: _ClassVar[LoginMethod]
    LOGIN_METHOD_MAIL: _ClassVar[LoginMethod]

class ProviderPreset(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PROVIDER_PRESET_UNSPECIFIED: _ClassVar[ProviderPreset]
    PROVIDER_PRESET_GOOGLE: _ClassVar[ProviderPreset]
    PROVIDER_PRESET_GITHUB: _ClassVar[ProviderPreset]
    PROVIDER_PRESET_APPLE: _ClassVar[ProviderPreset]
    PROVIDER_PRESET_MICROSOFT: _ClassVar[ProviderPreset]
    PROVIDER_PRESET_GITLAB: _ClassVar[ProviderPreset]
LOGIN_METHOD_UNSPECIFIED: LoginMethod
LOGIN_METHOD_PASSWORD: LoginMethod
LOGIN_METHOD_PROVIDER: LoginMethod
LOGIN_METHOD_PASSKEY: LoginMethod
LOGIN_METHOD_MAIL: LoginMethod
PROVIDER_PRESET_UNSPECIFIED: ProviderPreset
PROVIDER_PRESET_GOOGLE: ProviderPreset
PROVIDER_PRESET_GITHUB: ProviderPreset
PROVIDER_PRESET_APPLE: ProviderPreset
PROVIDER_PRESET_MICROSOFT: ProviderPreset
PROVIDER_PRESET_GITLAB: ProviderPreset

class LoginProvider(_message.Message):
    __slots__ = ("name", "preset", "issuer", "client_id", "client_secret", "scopes", "trust_email", "oauth", "claim_fields", "tenant", "team_id", "key_id", "basic_auth")
    class ClaimFieldsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRESET_FIELD_NUMBER: _ClassVar[int]
    ISSUER_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ID_FIELD_NUMBER: _ClassVar[int]
    CLIENT_SECRET_FIELD_NUMBER: _ClassVar[int]
    SCOPES_FIELD_NUMBER: _ClassVar[int]
    TRUST_EMAIL_FIELD_NUMBER: _ClassVar[int]
    OAUTH_FIELD_NUMBER: _ClassVar[int]
    CLAIM_FIELDS_FIELD_NUMBER: _ClassVar[int]
    TENANT_FIELD_NUMBER: _ClassVar[int]
    TEAM_ID_FIELD_NUMBER: _ClassVar[int]
    KEY_ID_FIELD_NUMBER: _ClassVar[int]
    BASIC_AUTH_FIELD_NUMBER: _ClassVar[int]
    name: str
    preset: ProviderPreset
    issuer: str
    client_id: str
    client_secret: str
    scopes: _containers.RepeatedScalarFieldContainer[str]
    trust_email: bool
    oauth: OauthEndpoints
    claim_fields: _containers.ScalarMap[str, str]
    tenant: str
    team_id: str
    key_id: str
    basic_auth: bool
    def __init__(self, name: _Optional[str] = ..., preset: _Optional[_Union[ProviderPreset, str]] = ..., issuer: _Optional[str] = ..., client_id: _Optional[str] = ..., client_secret: _Optional[str] = ..., scopes: _Optional[_Iterable[str]] = ..., trust_email: _Optional[bool] = ..., oauth: _Optional[_Union[OauthEndpoints, _Mapping]] = ..., claim_fields: _Optional[_Mapping[str, str]] = ..., tenant: _Optional[str] = ..., team_id: _Optional[str] = ..., key_id: _Optional[str] = ..., basic_auth: _Optional[bool] = ...) -> None: ...

class OauthEndpoints(_message.Message):
    __slots__ = ("authorization_url", "token_url", "user_info_url", "subject_claim", "email_claim", "email_verified_claim")
    AUTHORIZATION_URL_FIELD_NUMBER: _ClassVar[int]
    TOKEN_URL_FIELD_NUMBER: _ClassVar[int]
    USER_INFO_URL_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_CLAIM_FIELD_NUMBER: _ClassVar[int]
    EMAIL_CLAIM_FIELD_NUMBER: _ClassVar[int]
    EMAIL_VERIFIED_CLAIM_FIELD_NUMBER: _ClassVar[int]
    authorization_url: str
    token_url: str
    user_info_url: str
    subject_claim: str
    email_claim: str
    email_verified_claim: str
    def __init__(self, authorization_url: _Optional[str] = ..., token_url: _Optional[str] = ..., user_info_url: _Optional[str] = ..., subject_claim: _Optional[str] = ..., email_claim: _Optional[str] = ..., email_verified_claim: _Optional[str] = ...) -> None: ...

class RedirectPolicy(_message.Message):
    __slots__ = ("callback_urls", "return_urls")
    CALLBACK_URLS_FIELD_NUMBER: _ClassVar[int]
    RETURN_URLS_FIELD_NUMBER: _ClassVar[int]
    callback_urls: _containers.RepeatedScalarFieldContainer[str]
    return_urls: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, callback_urls: _Optional[_Iterable[str]] = ..., return_urls: _Optional[_Iterable[str]] = ...) -> None: ...

class LinkedIdentity(_message.Message):
    __slots__ = ("provider", "issuer", "subject", "email", "create_time")
    PROVIDER_FIELD_NUMBER: _ClassVar[int]
    ISSUER_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    provider: str
    issuer: str
    subject: str
    email: str
    create_time: _timestamp_pb2.Timestamp
    def __init__(self, provider: _Optional[str] = ..., issuer: _Optional[str] = ..., subject: _Optional[str] = ..., email: _Optional[str] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class PasskeyPolicy(_message.Message):
    __slots__ = ("origins", "rp_id", "rp_name", "challenge_for")
    ORIGINS_FIELD_NUMBER: _ClassVar[int]
    RP_ID_FIELD_NUMBER: _ClassVar[int]
    RP_NAME_FIELD_NUMBER: _ClassVar[int]
    CHALLENGE_FOR_FIELD_NUMBER: _ClassVar[int]
    origins: _containers.RepeatedScalarFieldContainer[str]
    rp_id: str
    rp_name: str
    challenge_for: _duration_pb2.Duration
    def __init__(self, origins: _Optional[_Iterable[str]] = ..., rp_id: _Optional[str] = ..., rp_name: _Optional[str] = ..., challenge_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class Passkey(_message.Message):
    __slots__ = ("id", "name", "create_time", "last_use_time", "backed_up", "user_verified", "rp_id")
    ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    LAST_USE_TIME_FIELD_NUMBER: _ClassVar[int]
    BACKED_UP_FIELD_NUMBER: _ClassVar[int]
    USER_VERIFIED_FIELD_NUMBER: _ClassVar[int]
    RP_ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    name: str
    create_time: _timestamp_pb2.Timestamp
    last_use_time: _timestamp_pb2.Timestamp
    backed_up: bool
    user_verified: bool
    rp_id: str
    def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., last_use_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., backed_up: _Optional[bool] = ..., user_verified: _Optional[bool] = ..., rp_id: _Optional[str] = ...) -> None: ...

class PortablePasskey(_message.Message):
    __slots__ = ("passkey", "public_key", "user_handle", "sign_count", "transports")
    PASSKEY_FIELD_NUMBER: _ClassVar[int]
    PUBLIC_KEY_FIELD_NUMBER: _ClassVar[int]
    USER_HANDLE_FIELD_NUMBER: _ClassVar[int]
    SIGN_COUNT_FIELD_NUMBER: _ClassVar[int]
    TRANSPORTS_FIELD_NUMBER: _ClassVar[int]
    passkey: Passkey
    public_key: bytes
    user_handle: bytes
    sign_count: int
    transports: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, passkey: _Optional[_Union[Passkey, _Mapping]] = ..., public_key: _Optional[bytes] = ..., user_handle: _Optional[bytes] = ..., sign_count: _Optional[int] = ..., transports: _Optional[_Iterable[str]] = ...) -> None: ...

class MailLoginPolicy(_message.Message):
    __slots__ = ("login_url", "login_token_for", "invitation_for")
    LOGIN_URL_FIELD_NUMBER: _ClassVar[int]
    LOGIN_TOKEN_FOR_FIELD_NUMBER: _ClassVar[int]
    INVITATION_FOR_FIELD_NUMBER: _ClassVar[int]
    login_url: str
    login_token_for: _duration_pb2.Duration
    invitation_for: _duration_pb2.Duration
    def __init__(self, login_url: _Optional[str] = ..., login_token_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., invitation_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...
