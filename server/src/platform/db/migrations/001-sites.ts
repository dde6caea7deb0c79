export const sites = `
  create table installation (
    only_row boolean primary key default true check (only_row),
    secret_fingerprint text not null
  );

  -- Other tables refer to the id, which is never used again, so a site made anew inherits nothing.
  create table sites (
    id integer primary key generated always as identity,
    name text collate "C" not null unique,
    config jsonb not null,
    create_time timestamptz(3) not null default now()
  );
  insert into sites (name, config) values ('default', '{}');

  create table api_keys (
    site_id integer not null references sites on delete cascade,
    id text collate "C" not null,
    number bigint not null generated always as identity,
    digest bytea not null unique,
    label text not null,
    scopes text[] not null,
    create_time timestamptz(3) not null default now(),
    expire_time timestamptz(3),
    revoke_time timestamptz(3),
    primary key (site_id, id),
    unique (site_id, number)
  );
`;
