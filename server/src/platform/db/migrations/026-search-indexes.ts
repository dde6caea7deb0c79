// The tables of services/object-store/search/index/indexes.ts, which explains them.
export const searchIndexes = `
  -- key is the definition's. version changes with each write, and layout whenever the segments do.
  create table search_indexes (
    site_id integer not null references sites on delete cascade,
    key text collate "C" not null,
    version uuid not null default gen_random_uuid(),
    layout uuid not null default gen_random_uuid(),
    tail_rows integer not null,
    tail_bytes integer not null,
    is_merge_due boolean not null default false,
    is_purge_due boolean not null default false,
    primary key (site_id, key)
  );

  -- Each row is one write's texts as JSON, with the version that it gave the index.
  create table search_tails (
    site_id integer not null references sites on delete cascade,
    key text collate "C" not null,
    number integer not null,
    version uuid not null,
    entries text not null,
    primary key (site_id, key, number)
  );

  -- deleted has a bit for each document, or is empty.
  create table search_segments (
    site_id integer not null references sites on delete cascade,
    key text collate "C" not null,
    id uuid not null,
    language text not null,
    documents integer not null,
    bytes integer not null,
    deleted bytea not null,
    must_rewrite boolean not null default false,
    primary key (site_id, key, id)
  );

  -- Block 0 is a segment's head, and the others hold its postings.
  create table search_blocks (
    site_id integer not null references sites on delete cascade,
    segment uuid not null,
    number integer not null,
    data bytea not null,
    primary key (site_id, segment, number)
  );

  -- Compressing these would take longer than the rest of a write.
  alter table search_tails alter entries set storage external;
  alter table search_blocks alter data set storage external;
`;
