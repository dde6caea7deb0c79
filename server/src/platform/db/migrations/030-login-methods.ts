export const loginMethods = `
  -- A challenge is one step of a login that a browser has begun. It is found by the digest of its secret, is bound to the
  -- digest of that browser's session token, and is deleted when it is used.
  create table login_challenges (
    site_id integer not null,
    user_type text collate "C" not null,
    digest bytea not null,
    number bigint not null generated always as identity,
    kind text not null,
    session_digest bytea not null,
    account_id bigint,
    data jsonb not null,
    expire_time timestamptz(3) not null,
    primary key (site_id, digest),
    foreign key (site_id, session_digest) references sessions on delete cascade,
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index login_challenges_by_account on login_challenges (site_id, account_id) where account_id is not null;
  create index login_challenges_by_session on login_challenges (site_id, session_digest);
  create index login_challenges_by_expiry on login_challenges (expire_time);

  -- The latest sign-up with each login name, in a type that requires confirmed addresses. The account is the one that has
  -- the sign-up's address, whether or not the sign-up created it.
  create table pending_signups (
    site_id integer not null references sites on delete cascade,
    user_type text collate "C" not null,
    digest bytea not null,
    account_id bigint,
    password_hash text not null,
    primary key (site_id, user_type, digest),
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index pending_signups_by_account on pending_signups (site_id, account_id);

  -- Until now every login was by password, and every session of an account with TOTP had given a code.
  alter table sessions
    add column login_method text not null default 'LOGIN_METHOD_PASSWORD',
    add column has_second_factor boolean not null default false;
  update sessions set has_second_factor = true from accounts
    where accounts.site_id = sessions.site_id and accounts.id = account_id and totp_secret is not null;
  alter table audit_events add column login_method text not null default 'LOGIN_METHOD_UNSPECIFIED';
`;
