export const identity = `
  -- The definition is a plinth.v1.UserType without its peppers, which are sealed.
  create table user_types (
    site_id integer not null references sites on delete cascade,
    name text collate "C" not null,
    definition bytea not null,
    peppers text not null,
    primary key (site_id, name)
  );

  -- What logs a user object in, as one type of user. It goes with the object, and its id is never used again.
  -- password_version counts changes of the password, not upgrades of its hash. The TOTP secrets are sealed.
  create table accounts (
    site_id integer not null,
    id bigint not null generated always as identity,
    user_type text collate "C" not null,
    object_key text collate "C" not null,
    password_hash text,
    password_version integer not null default 0,
    disabled boolean not null default false,
    verified_email text,
    totp_secret text,
    totp_pending text,
    totp_step bigint not null default 0,
    backup_codes text[] not null default '{}',
    last_login_time timestamptz(3),
    primary key (site_id, id),
    unique (site_id, object_key, user_type),
    foreign key (site_id, object_key) references objects on delete cascade
  );

  -- Derived from the objects. The source is the user, or the child object that holds the name.
  create table login_names (
    site_id integer not null,
    user_type text collate "C" not null,
    digest bytea not null,
    field smallint not null,
    name text not null,
    user_key text collate "C" not null,
    source_key text collate "C" not null,
    primary key (site_id, source_key, user_type, field, digest),
    foreign key (site_id, source_key) references objects on delete cascade
  );
  create index login_names_by_digest on login_names (site_id, user_type, digest);
  create index login_names_by_user on login_names (site_id, user_key);

  -- Without an account it is anonymous. A user's was made by a login, at create_time.
  create table sessions (
    site_id integer not null references sites on delete cascade,
    digest bytea not null,
    id text not null,
    number bigint not null generated always as identity,
    user_type text collate "C" not null,
    account_id bigint,
    name text not null,
    extended boolean not null,
    impersonated boolean not null,
    create_time timestamptz(3) not null,
    seen_time timestamptz(3) not null,
    verified_until timestamptz(3),
    expire_time timestamptz(3) not null,
    data jsonb not null,
    data_version integer not null default 0,
    messages text[] not null,
    client_address text not null,
    user_agent text not null,
    primary key (site_id, digest),
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index sessions_by_account on sessions (site_id, account_id, number);
  create index sessions_by_expiry on sessions (expire_time);

  -- The tokens of sessions that a login has just replaced. They open nothing.
  create table replaced_tokens (
    site_id integer not null references sites on delete cascade,
    digest bytea not null,
    successor bytea not null,
    expire_time timestamptz(3) not null,
    primary key (site_id, digest)
  );
  create index replaced_tokens_by_expiry on replaced_tokens (expire_time);

  -- email is where the token was sent; replaces is the address that the user had then.
  create table account_tokens (
    site_id integer not null,
    account_id bigint not null,
    purpose text not null,
    digest bytea not null,
    email text not null,
    replaces text not null,
    expire_time timestamptz(3) not null,
    primary key (site_id, account_id, purpose),
    unique (site_id, digest),
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index account_tokens_by_expiry on account_tokens (expire_time);

  -- The digest is of a login name, known or not, or of a client's address.
  create table login_failures (
    site_id integer not null references sites on delete cascade,
    user_type text collate "C" not null,
    digest bytea not null,
    count integer not null,
    expire_time timestamptz(3) not null,
    primary key (site_id, user_type, digest)
  );
  create index login_failures_by_expiry on login_failures (expire_time);

  create table audit_events (
    site_id integer not null references sites on delete cascade,
    number bigint not null generated always as identity,
    time timestamptz(3) not null default now(),
    kind text not null,
    user_type text collate "C" not null,
    user_id text collate "C" not null,
    api_key_id text not null,
    client_address text not null,
    user_agent text not null,
    primary key (site_id, number)
  );
  create index audit_events_by_user on audit_events (site_id, user_id, number);
  create index audit_events_by_time on audit_events (time);
`;
