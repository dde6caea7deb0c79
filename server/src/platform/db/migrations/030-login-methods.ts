export const loginMethods = `
  -- A challenge is one step of a login that a browser has begun. It is found by the digest of its secret, is bound to the
  -- digest of that browser's session token, and is deleted when it is used.
  create table login_challenges (
    site_id integer not null references sites on delete cascade,
    user_type text not null,
    digest bytea not null,
    kind text not null,
    session_digest bytea not null,
    data jsonb not null,
    expire_time timestamptz(3) not null,
    primary key (site_id, digest)
  );
  create index login_challenges_by_session on login_challenges (site_id, session_digest);
  create index login_challenges_by_expiry on login_challenges (expire_time);
`;
