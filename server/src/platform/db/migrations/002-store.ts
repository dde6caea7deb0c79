export const store = `
  -- A write locks its site's row until it commits, so changes are numbered in the order of their commits.
  create table store_state (
    site_id integer primary key references sites on delete cascade,
    epoch uuid not null default gen_random_uuid(),
    last_change bigint not null default 0,
    pruned_through bigint not null default 0,
    definitions_version uuid not null default gen_random_uuid()
  );

  -- The definition is a plinth.v1.CollectionDefinition.
  create table definitions (
    site_id integer not null references sites on delete cascade,
    key text collate "C" not null,
    definition bytea not null,
    primary key (site_id, key)
  );

  -- key: the path, shortened to fit an index. shape: a digest of the path's collection names.
  -- terms and words are derived from the fields, for searching.
  create table objects (
    site_id integer not null references sites on delete cascade,
    size integer not null,
    create_time timestamptz(3) not null,
    update_time timestamptz(3) not null,
    expire_time timestamptz(3),
    shape bytea not null,
    key text collate "C" not null,
    path text collate "C" not null,
    etag text not null,
    fields jsonb not null,
    terms jsonb not null,
    words tsvector,
    primary key (site_id, key)
  );
  create index objects_by_shape on objects (site_id, shape, key);
  create index objects_by_expiry on objects (site_id, expire_time) where expire_time is not null;
  -- Every search reads the whole list of pending entries, so it is kept short.
  create index objects_by_word on objects using gin (words) with (gin_pending_list_limit = 256) where words is not null;

  -- The declared indexes. An irregular entry is a shortened value or a list's, and cannot give an order.
  create table index_entries (
    site_id integer not null references sites on delete cascade,
    irregular boolean not null,
    entry bytea not null,
    key text collate "C" not null,
    primary key (site_id, key, entry)
  );
  create index index_entries_ascending on index_entries (site_id, entry, key);
  -- Ties go by ascending path in both directions.
  create index index_entries_descending on index_entries (site_id, entry desc, key);
  create index index_entries_irregular on index_entries (site_id, entry) where irregular;

  -- fields is null for a deletion.
  create table changes (
    site_id integer not null references sites on delete cascade,
    size integer not null,
    number bigint not null,
    commit_time timestamptz(3) not null,
    create_time timestamptz(3),
    update_time timestamptz(3),
    created boolean not null,
    path text collate "C" not null,
    etag text,
    fields json,
    primary key (site_id, number)
  );

  -- The result is a plinth.v1.CommitResponse.
  create table write_requests (
    site_id integer not null references sites on delete cascade,
    request_id text collate "C" not null,
    digest bytea not null,
    result bytea not null,
    time timestamptz(3) not null,
    primary key (site_id, request_id)
  );
  create index write_requests_by_time on write_requests (site_id, time);
`;
