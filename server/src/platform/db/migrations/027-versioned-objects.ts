// The tables of services/object-store/versions/, which explains them.
export const versionedObjects = `
  -- A row is one version of an object in one locale, and holds from valid_from until before valid_to. A draft has
  -- infinity for both. etag is the version's id. The other columns are those of objects.
  create table object_versions (
    site_id integer not null references sites on delete cascade,
    size integer not null,
    create_time timestamptz(3) not null,
    update_time timestamptz(3) not null,
    valid_from timestamptz(3) not null,
    valid_to timestamptz(3) not null,
    shape bytea not null,
    key text collate "C" not null,
    locale text collate "C" not null,
    etag text collate "C" not null,
    fields jsonb not null,
    terms jsonb not null,
    words tsvector,
    primary key (site_id, key, valid_to, locale, valid_from)
  );
  -- A count or a sort of a whole view skips the history through this. The shape comes first, so that no look-up by key uses it.
  create index object_versions_by_validity on object_versions (shape, site_id, valid_to, valid_from);
  create index object_versions_by_word on object_versions using gin (words) with (gin_pending_list_limit = 256)
    where words is not null;

  -- These are the versions' index entries and links. They repeat the validity, so that a scan skips other times' entries
  -- without reading their versions.
  create table version_entries (
    site_id integer not null references sites on delete cascade,
    irregular boolean not null,
    valid_from timestamptz(3) not null,
    valid_to timestamptz(3) not null,
    entry bytea not null,
    key text collate "C" not null,
    locale text collate "C" not null,
    primary key (site_id, key, valid_to, locale, valid_from, entry)
  );
  create index version_entries_ascending on version_entries (site_id, entry, key, valid_to, valid_from, locale);
  create index version_entries_descending on version_entries (site_id, entry desc, key, valid_to, valid_from, locale);
  -- With fewer columns than the two above, a plan made without statistics would prefer one of those, and read all of it.
  create index version_entries_irregular on version_entries (site_id, entry, key, valid_to, valid_from, locale) where irregular;
`;
