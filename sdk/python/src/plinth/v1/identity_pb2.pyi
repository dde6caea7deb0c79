import datetime

from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf import struct_pb2 as _struct_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from plinth.v1 import login_methods_pb2 as _login_methods_pb2
from plinth.v1 import mail_pb2 as _mail_pb2
from plinth.v1 import object_store_pb2 as _object_store_pb2
from plinth.v1 import options_pb2 as _options_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class IdentityLevel(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    IDENTITY_LEVEL_UNSPECIFIED: _ClassVar[IdentityLevel]
    IDENTITY_LEVEL_ANONYMOUS: _ClassVar[IdentityLevel]
    IDENTITY_LEVEL_IDENTIFIED: _ClassVar[IdentityLevel]
    IDENTITY_LEVEL_VERIFIED: _ClassVar[IdentityLevel]

class PasswordScheme(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PASSWORD_SCHEME_UNSPECIFIED: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_BCRYPT: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_SHA256: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_SHA1: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_MD5: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_CRYPT: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_PLAINTEXT: _ClassVar[PasswordScheme]
    PASSWORD_SCHEME_SHA512: _ClassVar[PasswordScheme]

class PasswordNormalization(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PASSWORD_NORMALIZATION_UNSPECIFIED: _ClassVar[PasswordNormalization]
    PASSWORD_NORMALIZATION_NFKC: _ClassVar[PasswordNormalization]
    PASSWORD_NORMALIZATION_SASLPREP: _ClassVar[PasswordNormalization]

class AuditKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    AUDIT_KIND_UNSPECIFIED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_CREATED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_IMPORTED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_DELETED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_DISABLED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_ENABLED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_UNLOCKED: _ClassVar[AuditKind]
    AUDIT_KIND_LOGIN: _ClassVar[AuditKind]
    AUDIT_KIND_LOGIN_FAILED: _ClassVar[AuditKind]
    AUDIT_KIND_LOGIN_LOCKED: _ClassVar[AuditKind]
    AUDIT_KIND_LOGIN_AS: _ClassVar[AuditKind]
    AUDIT_KIND_LOGOUT: _ClassVar[AuditKind]
    AUDIT_KIND_SESSIONS_REVOKED: _ClassVar[AuditKind]
    AUDIT_KIND_PASSWORD_CHANGED: _ClassVar[AuditKind]
    AUDIT_KIND_PASSWORD_SET: _ClassVar[AuditKind]
    AUDIT_KIND_PASSWORD_RESET: _ClassVar[AuditKind]
    AUDIT_KIND_RECOVERY_STARTED: _ClassVar[AuditKind]
    AUDIT_KIND_EMAIL_TOKEN_CREATED: _ClassVar[AuditKind]
    AUDIT_KIND_EMAIL_VERIFIED: _ClassVar[AuditKind]
    AUDIT_KIND_LOGIN_NAME_CHANGED: _ClassVar[AuditKind]
    AUDIT_KIND_TOTP_ENABLED: _ClassVar[AuditKind]
    AUDIT_KIND_TOTP_DISABLED: _ClassVar[AuditKind]
    AUDIT_KIND_BACKUP_CODES_RENEWED: _ClassVar[AuditKind]
    AUDIT_KIND_BACKUP_CODE_USED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_TYPE_CHANGED: _ClassVar[AuditKind]
    AUDIT_KIND_USER_TYPE_DELETED: _ClassVar[AuditKind]
    AUDIT_KIND_USERS_EXPORTED: _ClassVar[AuditKind]
    AUDIT_KIND_CLIENT_ADDRESS_LOCKED: _ClassVar[AuditKind]
    AUDIT_KIND_IDENTITY_LINKED: _ClassVar[AuditKind]
    AUDIT_KIND_IDENTITY_UNLINKED: _ClassVar[AuditKind]
    AUDIT_KIND_PASSKEY_ADDED: _ClassVar[AuditKind]
    AUDIT_KIND_PASSKEY_DELETED: _ClassVar[AuditKind]
    AUDIT_KIND_LOGIN_MAIL_SENT: _ClassVar[AuditKind]
    AUDIT_KIND_USER_INVITED: _ClassVar[AuditKind]
    AUDIT_KIND_CREDENTIALS_CLEARED: _ClassVar[AuditKind]
IDENTITY_LEVEL_UNSPECIFIED: IdentityLevel
IDENTITY_LEVEL_ANONYMOUS: IdentityLevel
IDENTITY_LEVEL_IDENTIFIED: IdentityLevel
IDENTITY_LEVEL_VERIFIED: IdentityLevel
PASSWORD_SCHEME_UNSPECIFIED: PasswordScheme
PASSWORD_SCHEME_BCRYPT: PasswordScheme
PASSWORD_SCHEME_SHA256: PasswordScheme
PASSWORD_SCHEME_SHA1: PasswordScheme
PASSWORD_SCHEME_MD5: PasswordScheme
PASSWORD_SCHEME_CRYPT: PasswordScheme
PASSWORD_SCHEME_PLAINTEXT: PasswordScheme
PASSWORD_SCHEME_SHA512: PasswordScheme
PASSWORD_NORMALIZATION_UNSPECIFIED: PasswordNormalization
PASSWORD_NORMALIZATION_NFKC: PasswordNormalization
PASSWORD_NORMALIZATION_SASLPREP: PasswordNormalization
AUDIT_KIND_UNSPECIFIED: AuditKind
AUDIT_KIND_USER_CREATED: AuditKind
AUDIT_KIND_USER_IMPORTED: AuditKind
AUDIT_KIND_USER_DELETED: AuditKind
AUDIT_KIND_USER_DISABLED: AuditKind
AUDIT_KIND_USER_ENABLED: AuditKind
AUDIT_KIND_USER_UNLOCKED: AuditKind
AUDIT_KIND_LOGIN: AuditKind
AUDIT_KIND_LOGIN_FAILED: AuditKind
AUDIT_KIND_LOGIN_LOCKED: AuditKind
AUDIT_KIND_LOGIN_AS: AuditKind
AUDIT_KIND_LOGOUT: AuditKind
AUDIT_KIND_SESSIONS_REVOKED: AuditKind
AUDIT_KIND_PASSWORD_CHANGED: AuditKind
AUDIT_KIND_PASSWORD_SET: AuditKind
AUDIT_KIND_PASSWORD_RESET: AuditKind
AUDIT_KIND_RECOVERY_STARTED: AuditKind
AUDIT_KIND_EMAIL_TOKEN_CREATED: AuditKind
AUDIT_KIND_EMAIL_VERIFIED: AuditKind
AUDIT_KIND_LOGIN_NAME_CHANGED: AuditKind
AUDIT_KIND_TOTP_ENABLED: AuditKind
AUDIT_KIND_TOTP_DISABLED: AuditKind
AUDIT_KIND_BACKUP_CODES_RENEWED: AuditKind
AUDIT_KIND_BACKUP_CODE_USED: AuditKind
AUDIT_KIND_USER_TYPE_CHANGED: AuditKind
AUDIT_KIND_USER_TYPE_DELETED: AuditKind
AUDIT_KIND_USERS_EXPORTED: AuditKind
AUDIT_KIND_CLIENT_ADDRESS_LOCKED: AuditKind
AUDIT_KIND_IDENTITY_LINKED: AuditKind
AUDIT_KIND_IDENTITY_UNLINKED: AuditKind
AUDIT_KIND_PASSKEY_ADDED: AuditKind
AUDIT_KIND_PASSKEY_DELETED: AuditKind
AUDIT_KIND_LOGIN_MAIL_SENT: AuditKind
AUDIT_KIND_USER_INVITED: AuditKind
AUDIT_KIND_CREDENTIALS_CLEARED: AuditKind

class PasswordPolicy(_message.Message):
    __slots__ = ("min_length", "bcrypt_cost", "legacy_schemes", "legacy_peppers", "legacy_normalization")
    MIN_LENGTH_FIELD_NUMBER: _ClassVar[int]
    BCRYPT_COST_FIELD_NUMBER: _ClassVar[int]
    LEGACY_SCHEMES_FIELD_NUMBER: _ClassVar[int]
    LEGACY_PEPPERS_FIELD_NUMBER: _ClassVar[int]
    LEGACY_NORMALIZATION_FIELD_NUMBER: _ClassVar[int]
    min_length: int
    bcrypt_cost: int
    legacy_schemes: _containers.RepeatedScalarFieldContainer[PasswordScheme]
    legacy_peppers: _containers.RepeatedScalarFieldContainer[str]
    legacy_normalization: PasswordNormalization
    def __init__(self, min_length: _Optional[int] = ..., bcrypt_cost: _Optional[int] = ..., legacy_schemes: _Optional[_Iterable[_Union[PasswordScheme, str]]] = ..., legacy_peppers: _Optional[_Iterable[str]] = ..., legacy_normalization: _Optional[_Union[PasswordNormalization, str]] = ...) -> None: ...

class LockoutPolicy(_message.Message):
    __slots__ = ("max_failures", "duration", "max_client_failures")
    MAX_FAILURES_FIELD_NUMBER: _ClassVar[int]
    DURATION_FIELD_NUMBER: _ClassVar[int]
    MAX_CLIENT_FAILURES_FIELD_NUMBER: _ClassVar[int]
    max_failures: int
    duration: _duration_pb2.Duration
    max_client_failures: int
    def __init__(self, max_failures: _Optional[int] = ..., duration: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., max_client_failures: _Optional[int] = ...) -> None: ...

class SessionPolicy(_message.Message):
    __slots__ = ("verified_for", "extended_for", "identified_for", "single_device", "verified_at_most", "identified_fields", "cookie_name", "cookie_domain", "recent_for", "anonymous_for")
    VERIFIED_FOR_FIELD_NUMBER: _ClassVar[int]
    EXTENDED_FOR_FIELD_NUMBER: _ClassVar[int]
    IDENTIFIED_FOR_FIELD_NUMBER: _ClassVar[int]
    SINGLE_DEVICE_FIELD_NUMBER: _ClassVar[int]
    VERIFIED_AT_MOST_FIELD_NUMBER: _ClassVar[int]
    IDENTIFIED_FIELDS_FIELD_NUMBER: _ClassVar[int]
    COOKIE_NAME_FIELD_NUMBER: _ClassVar[int]
    COOKIE_DOMAIN_FIELD_NUMBER: _ClassVar[int]
    RECENT_FOR_FIELD_NUMBER: _ClassVar[int]
    ANONYMOUS_FOR_FIELD_NUMBER: _ClassVar[int]
    verified_for: _duration_pb2.Duration
    extended_for: _duration_pb2.Duration
    identified_for: _duration_pb2.Duration
    single_device: bool
    verified_at_most: _duration_pb2.Duration
    identified_fields: _containers.RepeatedScalarFieldContainer[str]
    cookie_name: str
    cookie_domain: str
    recent_for: _duration_pb2.Duration
    anonymous_for: _duration_pb2.Duration
    def __init__(self, verified_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., extended_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., identified_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., single_device: _Optional[bool] = ..., verified_at_most: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., identified_fields: _Optional[_Iterable[str]] = ..., cookie_name: _Optional[str] = ..., cookie_domain: _Optional[str] = ..., recent_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., anonymous_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ...) -> None: ...

class LoginField(_message.Message):
    __slots__ = ("field", "condition")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    CONDITION_FIELD_NUMBER: _ClassVar[int]
    field: str
    condition: _object_store_pb2.Filter
    def __init__(self, field: _Optional[str] = ..., condition: _Optional[_Union[_object_store_pb2.Filter, _Mapping]] = ...) -> None: ...

class MailPolicy(_message.Message):
    __slots__ = ("recovery_url", "verification_url", "sender", "max_per_user", "max_per_client", "send_notices", "locale_field")
    RECOVERY_URL_FIELD_NUMBER: _ClassVar[int]
    VERIFICATION_URL_FIELD_NUMBER: _ClassVar[int]
    SENDER_FIELD_NUMBER: _ClassVar[int]
    MAX_PER_USER_FIELD_NUMBER: _ClassVar[int]
    MAX_PER_CLIENT_FIELD_NUMBER: _ClassVar[int]
    SEND_NOTICES_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_FIELD_NUMBER: _ClassVar[int]
    recovery_url: str
    verification_url: str
    sender: _mail_pb2.Mailbox
    max_per_user: int
    max_per_client: int
    send_notices: bool
    locale_field: str
    def __init__(self, recovery_url: _Optional[str] = ..., verification_url: _Optional[str] = ..., sender: _Optional[_Union[_mail_pb2.Mailbox, _Mapping]] = ..., max_per_user: _Optional[int] = ..., max_per_client: _Optional[int] = ..., send_notices: _Optional[bool] = ..., locale_field: _Optional[str] = ...) -> None: ...

class UserType(_message.Message):
    __slots__ = ("name", "collection", "login_fields", "collation", "password", "lockout", "session", "open_signup", "self_service_fields", "user_filter", "email_field", "recovery_token_for", "email_token_for", "mail", "protected_fields", "providers", "redirects", "passkeys", "mail_login", "require_confirmed_email", "require_second_factor")
    NAME_FIELD_NUMBER: _ClassVar[int]
    COLLECTION_FIELD_NUMBER: _ClassVar[int]
    LOGIN_FIELDS_FIELD_NUMBER: _ClassVar[int]
    COLLATION_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    LOCKOUT_FIELD_NUMBER: _ClassVar[int]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    OPEN_SIGNUP_FIELD_NUMBER: _ClassVar[int]
    SELF_SERVICE_FIELDS_FIELD_NUMBER: _ClassVar[int]
    USER_FILTER_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_FIELD_NUMBER: _ClassVar[int]
    RECOVERY_TOKEN_FOR_FIELD_NUMBER: _ClassVar[int]
    EMAIL_TOKEN_FOR_FIELD_NUMBER: _ClassVar[int]
    MAIL_FIELD_NUMBER: _ClassVar[int]
    PROTECTED_FIELDS_FIELD_NUMBER: _ClassVar[int]
    PROVIDERS_FIELD_NUMBER: _ClassVar[int]
    REDIRECTS_FIELD_NUMBER: _ClassVar[int]
    PASSKEYS_FIELD_NUMBER: _ClassVar[int]
    MAIL_LOGIN_FIELD_NUMBER: _ClassVar[int]
    REQUIRE_CONFIRMED_EMAIL_FIELD_NUMBER: _ClassVar[int]
    REQUIRE_SECOND_FACTOR_FIELD_NUMBER: _ClassVar[int]
    name: str
    collection: str
    login_fields: _containers.RepeatedCompositeFieldContainer[LoginField]
    collation: _object_store_pb2.Collation
    password: PasswordPolicy
    lockout: LockoutPolicy
    session: SessionPolicy
    open_signup: bool
    self_service_fields: _containers.RepeatedScalarFieldContainer[str]
    user_filter: _object_store_pb2.Filter
    email_field: str
    recovery_token_for: _duration_pb2.Duration
    email_token_for: _duration_pb2.Duration
    mail: MailPolicy
    protected_fields: _containers.RepeatedScalarFieldContainer[str]
    providers: _containers.RepeatedCompositeFieldContainer[_login_methods_pb2.LoginProvider]
    redirects: _login_methods_pb2.RedirectPolicy
    passkeys: _login_methods_pb2.PasskeyPolicy
    mail_login: _login_methods_pb2.MailLoginPolicy
    require_confirmed_email: bool
    require_second_factor: bool
    def __init__(self, name: _Optional[str] = ..., collection: _Optional[str] = ..., login_fields: _Optional[_Iterable[_Union[LoginField, _Mapping]]] = ..., collation: _Optional[_Union[_object_store_pb2.Collation, str]] = ..., password: _Optional[_Union[PasswordPolicy, _Mapping]] = ..., lockout: _Optional[_Union[LockoutPolicy, _Mapping]] = ..., session: _Optional[_Union[SessionPolicy, _Mapping]] = ..., open_signup: _Optional[bool] = ..., self_service_fields: _Optional[_Iterable[str]] = ..., user_filter: _Optional[_Union[_object_store_pb2.Filter, _Mapping]] = ..., email_field: _Optional[str] = ..., recovery_token_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., email_token_for: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., mail: _Optional[_Union[MailPolicy, _Mapping]] = ..., protected_fields: _Optional[_Iterable[str]] = ..., providers: _Optional[_Iterable[_Union[_login_methods_pb2.LoginProvider, _Mapping]]] = ..., redirects: _Optional[_Union[_login_methods_pb2.RedirectPolicy, _Mapping]] = ..., passkeys: _Optional[_Union[_login_methods_pb2.PasskeyPolicy, _Mapping]] = ..., mail_login: _Optional[_Union[_login_methods_pb2.MailLoginPolicy, _Mapping]] = ..., require_confirmed_email: _Optional[bool] = ..., require_second_factor: _Optional[bool] = ...) -> None: ...

class Session(_message.Message):
    __slots__ = ("level", "user", "name", "verified_until", "login_time", "id", "data", "data_etag", "email_verified", "impersonated", "login_method", "needs_second_factor")
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VERIFIED_UNTIL_FIELD_NUMBER: _ClassVar[int]
    LOGIN_TIME_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    DATA_ETAG_FIELD_NUMBER: _ClassVar[int]
    EMAIL_VERIFIED_FIELD_NUMBER: _ClassVar[int]
    IMPERSONATED_FIELD_NUMBER: _ClassVar[int]
    LOGIN_METHOD_FIELD_NUMBER: _ClassVar[int]
    NEEDS_SECOND_FACTOR_FIELD_NUMBER: _ClassVar[int]
    level: IdentityLevel
    user: _object_store_pb2.StoredObject
    name: str
    verified_until: _timestamp_pb2.Timestamp
    login_time: _timestamp_pb2.Timestamp
    id: str
    data: _struct_pb2.Struct
    data_etag: str
    email_verified: bool
    impersonated: bool
    login_method: _login_methods_pb2.LoginMethod
    needs_second_factor: bool
    def __init__(self, level: _Optional[_Union[IdentityLevel, str]] = ..., user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ..., name: _Optional[str] = ..., verified_until: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., login_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., id: _Optional[str] = ..., data: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., data_etag: _Optional[str] = ..., email_verified: _Optional[bool] = ..., impersonated: _Optional[bool] = ..., login_method: _Optional[_Union[_login_methods_pb2.LoginMethod, str]] = ..., needs_second_factor: _Optional[bool] = ...) -> None: ...

class PutUserTypeRequest(_message.Message):
    __slots__ = ("user_type", "etag", "replace")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    user_type: UserType
    etag: str
    replace: bool
    def __init__(self, user_type: _Optional[_Union[UserType, _Mapping]] = ..., etag: _Optional[str] = ..., replace: _Optional[bool] = ...) -> None: ...

class PutUserTypeResponse(_message.Message):
    __slots__ = ("user_type", "etag")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    user_type: UserType
    etag: str
    def __init__(self, user_type: _Optional[_Union[UserType, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class CreateUserRequest(_message.Message):
    __slots__ = ("user_type", "id", "fields", "password", "password_hash", "locale")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_HASH_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    id: str
    fields: _struct_pb2.Struct
    password: str
    password_hash: str
    locale: str
    def __init__(self, user_type: _Optional[str] = ..., id: _Optional[str] = ..., fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., password: _Optional[str] = ..., password_hash: _Optional[str] = ..., locale: _Optional[str] = ...) -> None: ...

class CreateUserResponse(_message.Message):
    __slots__ = ("user", "needs_confirmation")
    USER_FIELD_NUMBER: _ClassVar[int]
    NEEDS_CONFIRMATION_FIELD_NUMBER: _ClassVar[int]
    user: _object_store_pb2.StoredObject
    needs_confirmation: bool
    def __init__(self, user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ..., needs_confirmation: _Optional[bool] = ...) -> None: ...

class LoginRequest(_message.Message):
    __slots__ = ("user_type", "name", "password", "extended", "previous_token", "client_address", "user_agent", "one_time_code", "skip_conditions")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    EXTENDED_FIELD_NUMBER: _ClassVar[int]
    PREVIOUS_TOKEN_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    ONE_TIME_CODE_FIELD_NUMBER: _ClassVar[int]
    SKIP_CONDITIONS_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    name: str
    password: str
    extended: bool
    previous_token: str
    client_address: str
    user_agent: str
    one_time_code: str
    skip_conditions: bool
    def __init__(self, user_type: _Optional[str] = ..., name: _Optional[str] = ..., password: _Optional[str] = ..., extended: _Optional[bool] = ..., previous_token: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ..., one_time_code: _Optional[str] = ..., skip_conditions: _Optional[bool] = ...) -> None: ...

class LoginResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class CheckSessionRequest(_message.Message):
    __slots__ = ("user_type", "token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ...) -> None: ...

class CheckSessionResponse(_message.Message):
    __slots__ = ("session", "set_cookies")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    session: Session
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class LogoutRequest(_message.Message):
    __slots__ = ("user_type", "token", "soft")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SOFT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    soft: bool
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., soft: _Optional[bool] = ...) -> None: ...

class LogoutResponse(_message.Message):
    __slots__ = ("session", "set_cookies")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    session: Session
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class Account(_message.Message):
    __slots__ = ("user", "has_password", "has_imported_hash", "disabled", "totp_enabled", "email_verified", "failure_count", "lock_expire_time", "last_login_time", "passkey_count", "providers")
    USER_FIELD_NUMBER: _ClassVar[int]
    HAS_PASSWORD_FIELD_NUMBER: _ClassVar[int]
    HAS_IMPORTED_HASH_FIELD_NUMBER: _ClassVar[int]
    DISABLED_FIELD_NUMBER: _ClassVar[int]
    TOTP_ENABLED_FIELD_NUMBER: _ClassVar[int]
    EMAIL_VERIFIED_FIELD_NUMBER: _ClassVar[int]
    FAILURE_COUNT_FIELD_NUMBER: _ClassVar[int]
    LOCK_EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    LAST_LOGIN_TIME_FIELD_NUMBER: _ClassVar[int]
    PASSKEY_COUNT_FIELD_NUMBER: _ClassVar[int]
    PROVIDERS_FIELD_NUMBER: _ClassVar[int]
    user: _object_store_pb2.StoredObject
    has_password: bool
    has_imported_hash: bool
    disabled: bool
    totp_enabled: bool
    email_verified: bool
    failure_count: int
    lock_expire_time: _timestamp_pb2.Timestamp
    last_login_time: _timestamp_pb2.Timestamp
    passkey_count: int
    providers: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ..., has_password: _Optional[bool] = ..., has_imported_hash: _Optional[bool] = ..., disabled: _Optional[bool] = ..., totp_enabled: _Optional[bool] = ..., email_verified: _Optional[bool] = ..., failure_count: _Optional[int] = ..., lock_expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., last_login_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., passkey_count: _Optional[int] = ..., providers: _Optional[_Iterable[str]] = ...) -> None: ...

class SessionInfo(_message.Message):
    __slots__ = ("id", "level", "create_time", "last_seen_time", "client_address", "user_agent", "current", "impersonated")
    ID_FIELD_NUMBER: _ClassVar[int]
    LEVEL_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    LAST_SEEN_TIME_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    CURRENT_FIELD_NUMBER: _ClassVar[int]
    IMPERSONATED_FIELD_NUMBER: _ClassVar[int]
    id: str
    level: IdentityLevel
    create_time: _timestamp_pb2.Timestamp
    last_seen_time: _timestamp_pb2.Timestamp
    client_address: str
    user_agent: str
    current: bool
    impersonated: bool
    def __init__(self, id: _Optional[str] = ..., level: _Optional[_Union[IdentityLevel, str]] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., last_seen_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ..., current: _Optional[bool] = ..., impersonated: _Optional[bool] = ...) -> None: ...

class PortableUser(_message.Message):
    __slots__ = ("user", "password_hash", "disabled", "email_verified", "totp_secret", "backup_code_digests", "identities", "passkeys")
    USER_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_HASH_FIELD_NUMBER: _ClassVar[int]
    DISABLED_FIELD_NUMBER: _ClassVar[int]
    EMAIL_VERIFIED_FIELD_NUMBER: _ClassVar[int]
    TOTP_SECRET_FIELD_NUMBER: _ClassVar[int]
    BACKUP_CODE_DIGESTS_FIELD_NUMBER: _ClassVar[int]
    IDENTITIES_FIELD_NUMBER: _ClassVar[int]
    PASSKEYS_FIELD_NUMBER: _ClassVar[int]
    user: _object_store_pb2.StoredObject
    password_hash: str
    disabled: bool
    email_verified: bool
    totp_secret: str
    backup_code_digests: _containers.RepeatedScalarFieldContainer[str]
    identities: _containers.RepeatedCompositeFieldContainer[_login_methods_pb2.LinkedIdentity]
    passkeys: _containers.RepeatedCompositeFieldContainer[_login_methods_pb2.PortablePasskey]
    def __init__(self, user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ..., password_hash: _Optional[str] = ..., disabled: _Optional[bool] = ..., email_verified: _Optional[bool] = ..., totp_secret: _Optional[str] = ..., backup_code_digests: _Optional[_Iterable[str]] = ..., identities: _Optional[_Iterable[_Union[_login_methods_pb2.LinkedIdentity, _Mapping]]] = ..., passkeys: _Optional[_Iterable[_Union[_login_methods_pb2.PortablePasskey, _Mapping]]] = ...) -> None: ...

class AuditEvent(_message.Message):
    __slots__ = ("create_time", "kind", "user_type", "user_id", "api_key_id", "client_address", "user_agent", "login_method")
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    API_KEY_ID_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    LOGIN_METHOD_FIELD_NUMBER: _ClassVar[int]
    create_time: _timestamp_pb2.Timestamp
    kind: AuditKind
    user_type: str
    user_id: str
    api_key_id: str
    client_address: str
    user_agent: str
    login_method: _login_methods_pb2.LoginMethod
    def __init__(self, create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., kind: _Optional[_Union[AuditKind, str]] = ..., user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., api_key_id: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ..., login_method: _Optional[_Union[_login_methods_pb2.LoginMethod, str]] = ...) -> None: ...

class ReauthenticateRequest(_message.Message):
    __slots__ = ("user_type", "token", "password", "one_time_code", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    ONE_TIME_CODE_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    password: str
    one_time_code: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., password: _Optional[str] = ..., one_time_code: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class ReauthenticateResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class StartSessionRequest(_message.Message):
    __slots__ = ("user_type", "data")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    data: _struct_pb2.Struct
    def __init__(self, user_type: _Optional[str] = ..., data: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class StartSessionResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class UpdateSessionDataRequest(_message.Message):
    __slots__ = ("user_type", "token", "data", "remove_fields", "increments", "etag", "set_fields")
    class IncrementsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELDS_FIELD_NUMBER: _ClassVar[int]
    INCREMENTS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    SET_FIELDS_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    data: _struct_pb2.Struct
    remove_fields: _containers.RepeatedScalarFieldContainer[str]
    increments: _containers.ScalarMap[str, float]
    etag: str
    set_fields: _struct_pb2.Struct
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., data: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., remove_fields: _Optional[_Iterable[str]] = ..., increments: _Optional[_Mapping[str, float]] = ..., etag: _Optional[str] = ..., set_fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class UpdateSessionDataResponse(_message.Message):
    __slots__ = ("data", "etag")
    DATA_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    data: _struct_pb2.Struct
    etag: str
    def __init__(self, data: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., etag: _Optional[str] = ...) -> None: ...

class AddStatusMessageRequest(_message.Message):
    __slots__ = ("user_type", "token", "message")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    message: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

class AddStatusMessageResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class TakeStatusMessagesRequest(_message.Message):
    __slots__ = ("user_type", "token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ...) -> None: ...

class TakeStatusMessagesResponse(_message.Message):
    __slots__ = ("messages",)
    MESSAGES_FIELD_NUMBER: _ClassVar[int]
    messages: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, messages: _Optional[_Iterable[str]] = ...) -> None: ...

class ListSessionsRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "page_size", "page_token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    page_size: int
    page_token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListSessionsResponse(_message.Message):
    __slots__ = ("sessions", "next_page_token")
    SESSIONS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    sessions: _containers.RepeatedCompositeFieldContainer[SessionInfo]
    next_page_token: str
    def __init__(self, sessions: _Optional[_Iterable[_Union[SessionInfo, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RevokeSessionsRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "session_id", "all")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_ID_FIELD_NUMBER: _ClassVar[int]
    ALL_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    session_id: str
    all: bool
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., session_id: _Optional[str] = ..., all: _Optional[bool] = ...) -> None: ...

class RevokeSessionsResponse(_message.Message):
    __slots__ = ("revoked_count",)
    REVOKED_COUNT_FIELD_NUMBER: _ClassVar[int]
    revoked_count: int
    def __init__(self, revoked_count: _Optional[int] = ...) -> None: ...

class UpdateProfileRequest(_message.Message):
    __slots__ = ("user_type", "token", "fields", "remove_fields", "etag")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELDS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    fields: _struct_pb2.Struct
    remove_fields: _containers.RepeatedScalarFieldContainer[str]
    etag: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., remove_fields: _Optional[_Iterable[str]] = ..., etag: _Optional[str] = ...) -> None: ...

class UpdateProfileResponse(_message.Message):
    __slots__ = ("user",)
    USER_FIELD_NUMBER: _ClassVar[int]
    user: _object_store_pb2.StoredObject
    def __init__(self, user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ...) -> None: ...

class ChangePasswordRequest(_message.Message):
    __slots__ = ("user_type", "token", "current_password", "new_password", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    CURRENT_PASSWORD_FIELD_NUMBER: _ClassVar[int]
    NEW_PASSWORD_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    current_password: str
    new_password: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., current_password: _Optional[str] = ..., new_password: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class ChangePasswordResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class CreateRecoveryTokenRequest(_message.Message):
    __slots__ = ("user_type", "name", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    name: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., name: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class CreateRecoveryTokenResponse(_message.Message):
    __slots__ = ("recovery_token", "user", "expire_time")
    RECOVERY_TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    recovery_token: str
    user: _object_store_pb2.StoredObject
    expire_time: _timestamp_pb2.Timestamp
    def __init__(self, recovery_token: _Optional[str] = ..., user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ..., expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SendRecoveryMailRequest(_message.Message):
    __slots__ = ("user_type", "name", "client_address", "user_agent", "locale")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    name: str
    client_address: str
    user_agent: str
    locale: str
    def __init__(self, user_type: _Optional[str] = ..., name: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ..., locale: _Optional[str] = ...) -> None: ...

class SendRecoveryMailResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ResetPasswordRequest(_message.Message):
    __slots__ = ("user_type", "recovery_token", "new_password", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    RECOVERY_TOKEN_FIELD_NUMBER: _ClassVar[int]
    NEW_PASSWORD_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    recovery_token: str
    new_password: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., recovery_token: _Optional[str] = ..., new_password: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class ResetPasswordResponse(_message.Message):
    __slots__ = ("user_id",)
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: str
    def __init__(self, user_id: _Optional[str] = ...) -> None: ...

class CreateEmailTokenRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "new_email")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NEW_EMAIL_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    new_email: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., new_email: _Optional[str] = ...) -> None: ...

class CreateEmailTokenResponse(_message.Message):
    __slots__ = ("email_token", "email", "expire_time")
    EMAIL_TOKEN_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    email_token: str
    email: str
    expire_time: _timestamp_pb2.Timestamp
    def __init__(self, email_token: _Optional[str] = ..., email: _Optional[str] = ..., expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class SendVerificationMailRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "name", "new_email", "client_address", "user_agent", "locale")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEW_EMAIL_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    name: str
    new_email: str
    client_address: str
    user_agent: str
    locale: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., name: _Optional[str] = ..., new_email: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ..., locale: _Optional[str] = ...) -> None: ...

class SendVerificationMailResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ConfirmEmailRequest(_message.Message):
    __slots__ = ("user_type", "email_token", "token", "password", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    EMAIL_TOKEN_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    email_token: str
    token: str
    password: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., email_token: _Optional[str] = ..., token: _Optional[str] = ..., password: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class ConfirmEmailResponse(_message.Message):
    __slots__ = ("user_id", "email")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_NUMBER: _ClassVar[int]
    user_id: str
    email: str
    def __init__(self, user_id: _Optional[str] = ..., email: _Optional[str] = ...) -> None: ...

class StartTotpRequest(_message.Message):
    __slots__ = ("user_type", "token", "issuer")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    ISSUER_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    issuer: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., issuer: _Optional[str] = ...) -> None: ...

class StartTotpResponse(_message.Message):
    __slots__ = ("secret", "url")
    SECRET_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    secret: str
    url: str
    def __init__(self, secret: _Optional[str] = ..., url: _Optional[str] = ...) -> None: ...

class ConfirmTotpRequest(_message.Message):
    __slots__ = ("user_type", "token", "one_time_code")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    ONE_TIME_CODE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    one_time_code: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., one_time_code: _Optional[str] = ...) -> None: ...

class ConfirmTotpResponse(_message.Message):
    __slots__ = ("backup_codes",)
    BACKUP_CODES_FIELD_NUMBER: _ClassVar[int]
    backup_codes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, backup_codes: _Optional[_Iterable[str]] = ...) -> None: ...

class RenewBackupCodesRequest(_message.Message):
    __slots__ = ("user_type", "token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ...) -> None: ...

class RenewBackupCodesResponse(_message.Message):
    __slots__ = ("backup_codes",)
    BACKUP_CODES_FIELD_NUMBER: _ClassVar[int]
    backup_codes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, backup_codes: _Optional[_Iterable[str]] = ...) -> None: ...

class DisableTotpRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ...) -> None: ...

class DisableTotpResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetUserTypeRequest(_message.Message):
    __slots__ = ("name",)
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class GetUserTypeResponse(_message.Message):
    __slots__ = ("user_type", "etag", "providers_with_secret")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    PROVIDERS_WITH_SECRET_FIELD_NUMBER: _ClassVar[int]
    user_type: UserType
    etag: str
    providers_with_secret: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, user_type: _Optional[_Union[UserType, _Mapping]] = ..., etag: _Optional[str] = ..., providers_with_secret: _Optional[_Iterable[str]] = ...) -> None: ...

class ListUserTypesRequest(_message.Message):
    __slots__ = ("page_size", "page_token")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListUserTypesResponse(_message.Message):
    __slots__ = ("user_types", "next_page_token")
    USER_TYPES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_types: _containers.RepeatedCompositeFieldContainer[UserType]
    next_page_token: str
    def __init__(self, user_types: _Optional[_Iterable[_Union[UserType, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class DeleteUserTypeRequest(_message.Message):
    __slots__ = ("name", "delete_credentials", "etag")
    NAME_FIELD_NUMBER: _ClassVar[int]
    DELETE_CREDENTIALS_FIELD_NUMBER: _ClassVar[int]
    ETAG_FIELD_NUMBER: _ClassVar[int]
    name: str
    delete_credentials: bool
    etag: str
    def __init__(self, name: _Optional[str] = ..., delete_credentials: _Optional[bool] = ..., etag: _Optional[str] = ...) -> None: ...

class DeleteUserTypeResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class GetUserRequest(_message.Message):
    __slots__ = ("user_type", "user_id", "name")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    name: str
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., name: _Optional[str] = ...) -> None: ...

class GetUserResponse(_message.Message):
    __slots__ = ("account",)
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    account: Account
    def __init__(self, account: _Optional[_Union[Account, _Mapping]] = ...) -> None: ...

class ListUsersRequest(_message.Message):
    __slots__ = ("user_type", "filter", "page_size", "page_token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    filter: _object_store_pb2.Filter
    page_size: int
    page_token: str
    def __init__(self, user_type: _Optional[str] = ..., filter: _Optional[_Union[_object_store_pb2.Filter, _Mapping]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListUsersResponse(_message.Message):
    __slots__ = ("accounts", "next_page_token")
    ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    accounts: _containers.RepeatedCompositeFieldContainer[Account]
    next_page_token: str
    def __init__(self, accounts: _Optional[_Iterable[_Union[Account, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class SetPasswordRequest(_message.Message):
    __slots__ = ("user_type", "user_id", "password", "password_hash")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_HASH_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    password: str
    password_hash: str
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., password: _Optional[str] = ..., password_hash: _Optional[str] = ...) -> None: ...

class SetPasswordResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class SetUserDisabledRequest(_message.Message):
    __slots__ = ("user_type", "user_id", "disabled")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    DISABLED_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    disabled: bool
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., disabled: _Optional[bool] = ...) -> None: ...

class SetUserDisabledResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class UnlockUserRequest(_message.Message):
    __slots__ = ("user_type", "user_id")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ...) -> None: ...

class UnlockUserResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DeleteUserRequest(_message.Message):
    __slots__ = ("user_type", "user_id", "recursive")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    RECURSIVE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    recursive: bool
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., recursive: _Optional[bool] = ...) -> None: ...

class DeleteUserResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class LoginAsRequest(_message.Message):
    __slots__ = ("user_type", "user_id", "name", "skip_conditions", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SKIP_CONDITIONS_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    name: str
    skip_conditions: bool
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., name: _Optional[str] = ..., skip_conditions: _Optional[bool] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class LoginAsResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class HashPasswordRequest(_message.Message):
    __slots__ = ("user_type", "password")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    PASSWORD_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    password: str
    def __init__(self, user_type: _Optional[str] = ..., password: _Optional[str] = ...) -> None: ...

class HashPasswordResponse(_message.Message):
    __slots__ = ("password_hash",)
    PASSWORD_HASH_FIELD_NUMBER: _ClassVar[int]
    password_hash: str
    def __init__(self, password_hash: _Optional[str] = ...) -> None: ...

class ImportUsersRequest(_message.Message):
    __slots__ = ("user_type", "users", "mode", "validate_only")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    users: _containers.RepeatedCompositeFieldContainer[PortableUser]
    mode: _object_store_pb2.ImportMode
    validate_only: bool
    def __init__(self, user_type: _Optional[str] = ..., users: _Optional[_Iterable[_Union[PortableUser, _Mapping]]] = ..., mode: _Optional[_Union[_object_store_pb2.ImportMode, str]] = ..., validate_only: _Optional[bool] = ...) -> None: ...

class ImportUsersResponse(_message.Message):
    __slots__ = ("imported_count", "skipped_count")
    IMPORTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_COUNT_FIELD_NUMBER: _ClassVar[int]
    imported_count: int
    skipped_count: int
    def __init__(self, imported_count: _Optional[int] = ..., skipped_count: _Optional[int] = ...) -> None: ...

class ExportUsersRequest(_message.Message):
    __slots__ = ("user_type",)
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    def __init__(self, user_type: _Optional[str] = ...) -> None: ...

class ExportUsersResponse(_message.Message):
    __slots__ = ("users", "exported_count", "total_count")
    USERS_FIELD_NUMBER: _ClassVar[int]
    EXPORTED_COUNT_FIELD_NUMBER: _ClassVar[int]
    TOTAL_COUNT_FIELD_NUMBER: _ClassVar[int]
    users: _containers.RepeatedCompositeFieldContainer[PortableUser]
    exported_count: int
    total_count: int
    def __init__(self, users: _Optional[_Iterable[_Union[PortableUser, _Mapping]]] = ..., exported_count: _Optional[int] = ..., total_count: _Optional[int] = ...) -> None: ...

class ListAuditEventsRequest(_message.Message):
    __slots__ = ("user_type", "user_id", "kind", "page_size", "page_token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    user_id: str
    kind: AuditKind
    page_size: int
    page_token: str
    def __init__(self, user_type: _Optional[str] = ..., user_id: _Optional[str] = ..., kind: _Optional[_Union[AuditKind, str]] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListAuditEventsResponse(_message.Message):
    __slots__ = ("events", "next_page_token")
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    events: _containers.RepeatedCompositeFieldContainer[AuditEvent]
    next_page_token: str
    def __init__(self, events: _Optional[_Iterable[_Union[AuditEvent, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class FinishLoginRequest(_message.Message):
    __slots__ = ("user_type", "token", "one_time_code", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    ONE_TIME_CODE_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    one_time_code: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., one_time_code: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class FinishLoginResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies", "return_url")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    RETURN_URL_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    return_url: str
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ..., return_url: _Optional[str] = ...) -> None: ...

class StartProviderLoginRequest(_message.Message):
    __slots__ = ("user_type", "provider", "token", "callback_url", "return_url", "extended", "reauthenticate", "link")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    PROVIDER_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    CALLBACK_URL_FIELD_NUMBER: _ClassVar[int]
    RETURN_URL_FIELD_NUMBER: _ClassVar[int]
    EXTENDED_FIELD_NUMBER: _ClassVar[int]
    REAUTHENTICATE_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    provider: str
    token: str
    callback_url: str
    return_url: str
    extended: bool
    reauthenticate: bool
    link: bool
    def __init__(self, user_type: _Optional[str] = ..., provider: _Optional[str] = ..., token: _Optional[str] = ..., callback_url: _Optional[str] = ..., return_url: _Optional[str] = ..., extended: _Optional[bool] = ..., reauthenticate: _Optional[bool] = ..., link: _Optional[bool] = ...) -> None: ...

class StartProviderLoginResponse(_message.Message):
    __slots__ = ("url", "token", "set_cookies")
    URL_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    url: str
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, url: _Optional[str] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class FinishProviderLoginRequest(_message.Message):
    __slots__ = ("user_type", "token", "url", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    URL_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    url: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., url: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class FinishProviderLoginResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies", "return_url", "is_new_user")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    RETURN_URL_FIELD_NUMBER: _ClassVar[int]
    IS_NEW_USER_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    return_url: str
    is_new_user: bool
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ..., return_url: _Optional[str] = ..., is_new_user: _Optional[bool] = ...) -> None: ...

class ListIdentitiesRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "page_size", "page_token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    page_size: int
    page_token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListIdentitiesResponse(_message.Message):
    __slots__ = ("identities", "next_page_token")
    IDENTITIES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    identities: _containers.RepeatedCompositeFieldContainer[_login_methods_pb2.LinkedIdentity]
    next_page_token: str
    def __init__(self, identities: _Optional[_Iterable[_Union[_login_methods_pb2.LinkedIdentity, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class UnlinkIdentityRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "issuer", "subject")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    ISSUER_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    issuer: str
    subject: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., issuer: _Optional[str] = ..., subject: _Optional[str] = ...) -> None: ...

class UnlinkIdentityResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class StartPasskeyRegistrationRequest(_message.Message):
    __slots__ = ("user_type", "token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ...) -> None: ...

class StartPasskeyRegistrationResponse(_message.Message):
    __slots__ = ("options",)
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    options: _struct_pb2.Struct
    def __init__(self, options: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ...) -> None: ...

class FinishPasskeyRegistrationRequest(_message.Message):
    __slots__ = ("user_type", "token", "credential", "name", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    credential: _struct_pb2.Struct
    name: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., credential: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., name: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class FinishPasskeyRegistrationResponse(_message.Message):
    __slots__ = ("passkey",)
    PASSKEY_FIELD_NUMBER: _ClassVar[int]
    passkey: _login_methods_pb2.Passkey
    def __init__(self, passkey: _Optional[_Union[_login_methods_pb2.Passkey, _Mapping]] = ...) -> None: ...

class StartPasskeyLoginRequest(_message.Message):
    __slots__ = ("user_type", "token", "name", "extended", "reauthenticate")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    EXTENDED_FIELD_NUMBER: _ClassVar[int]
    REAUTHENTICATE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    name: str
    extended: bool
    reauthenticate: bool
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., name: _Optional[str] = ..., extended: _Optional[bool] = ..., reauthenticate: _Optional[bool] = ...) -> None: ...

class StartPasskeyLoginResponse(_message.Message):
    __slots__ = ("options", "token", "set_cookies")
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    options: _struct_pb2.Struct
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, options: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ...) -> None: ...

class FinishPasskeyLoginRequest(_message.Message):
    __slots__ = ("user_type", "token", "credential", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    CREDENTIAL_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    credential: _struct_pb2.Struct
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., credential: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class FinishPasskeyLoginResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies", "return_url")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    RETURN_URL_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    return_url: str
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ..., return_url: _Optional[str] = ...) -> None: ...

class ListPasskeysRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "page_size", "page_token")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    page_size: int
    page_token: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListPasskeysResponse(_message.Message):
    __slots__ = ("passkeys", "next_page_token")
    PASSKEYS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    passkeys: _containers.RepeatedCompositeFieldContainer[_login_methods_pb2.Passkey]
    next_page_token: str
    def __init__(self, passkeys: _Optional[_Iterable[_Union[_login_methods_pb2.Passkey, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class RenamePasskeyRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "passkey_id", "name")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PASSKEY_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    passkey_id: str
    name: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., passkey_id: _Optional[str] = ..., name: _Optional[str] = ...) -> None: ...

class RenamePasskeyResponse(_message.Message):
    __slots__ = ("passkey",)
    PASSKEY_FIELD_NUMBER: _ClassVar[int]
    passkey: _login_methods_pb2.Passkey
    def __init__(self, passkey: _Optional[_Union[_login_methods_pb2.Passkey, _Mapping]] = ...) -> None: ...

class DeletePasskeyRequest(_message.Message):
    __slots__ = ("user_type", "token", "user_id", "passkey_id")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    PASSKEY_ID_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    token: str
    user_id: str
    passkey_id: str
    def __init__(self, user_type: _Optional[str] = ..., token: _Optional[str] = ..., user_id: _Optional[str] = ..., passkey_id: _Optional[str] = ...) -> None: ...

class DeletePasskeyResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class SendLoginMailRequest(_message.Message):
    __slots__ = ("user_type", "email", "locale", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    email: str
    locale: str
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., email: _Optional[str] = ..., locale: _Optional[str] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class SendLoginMailResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class LoginWithMailRequest(_message.Message):
    __slots__ = ("user_type", "login_token", "email", "code", "token", "extended", "reauthenticate", "client_address", "user_agent")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    LOGIN_TOKEN_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    EXTENDED_FIELD_NUMBER: _ClassVar[int]
    REAUTHENTICATE_FIELD_NUMBER: _ClassVar[int]
    CLIENT_ADDRESS_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    login_token: str
    email: str
    code: str
    token: str
    extended: bool
    reauthenticate: bool
    client_address: str
    user_agent: str
    def __init__(self, user_type: _Optional[str] = ..., login_token: _Optional[str] = ..., email: _Optional[str] = ..., code: _Optional[str] = ..., token: _Optional[str] = ..., extended: _Optional[bool] = ..., reauthenticate: _Optional[bool] = ..., client_address: _Optional[str] = ..., user_agent: _Optional[str] = ...) -> None: ...

class LoginWithMailResponse(_message.Message):
    __slots__ = ("session", "token", "set_cookies", "is_new_user")
    SESSION_FIELD_NUMBER: _ClassVar[int]
    TOKEN_FIELD_NUMBER: _ClassVar[int]
    SET_COOKIES_FIELD_NUMBER: _ClassVar[int]
    IS_NEW_USER_FIELD_NUMBER: _ClassVar[int]
    session: Session
    token: str
    set_cookies: _containers.RepeatedScalarFieldContainer[str]
    is_new_user: bool
    def __init__(self, session: _Optional[_Union[Session, _Mapping]] = ..., token: _Optional[str] = ..., set_cookies: _Optional[_Iterable[str]] = ..., is_new_user: _Optional[bool] = ...) -> None: ...

class InviteUserRequest(_message.Message):
    __slots__ = ("user_type", "email", "fields", "locale")
    USER_TYPE_FIELD_NUMBER: _ClassVar[int]
    EMAIL_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    LOCALE_FIELD_NUMBER: _ClassVar[int]
    user_type: str
    email: str
    fields: _struct_pb2.Struct
    locale: str
    def __init__(self, user_type: _Optional[str] = ..., email: _Optional[str] = ..., fields: _Optional[_Union[_struct_pb2.Struct, _Mapping]] = ..., locale: _Optional[str] = ...) -> None: ...

class InviteUserResponse(_message.Message):
    __slots__ = ("user",)
    USER_FIELD_NUMBER: _ClassVar[int]
    user: _object_store_pb2.StoredObject
    def __init__(self, user: _Optional[_Union[_object_store_pb2.StoredObject, _Mapping]] = ...) -> None: ...
