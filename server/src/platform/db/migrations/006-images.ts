export const images = `
  -- summary is a StoredImage in protobuf, and tags its tags as JSON.
  create table images (
    site_id integer not null references sites on delete cascade,
    id text collate "C" not null,
    number bigint not null generated always as identity,
    blob_id uuid not null references blobs,
    summary bytea not null,
    tags text not null,
    create_time timestamptz(3) not null default now(),
    primary key (site_id, id),
    unique (site_id, number)
  );
  create index images_by_blob on images (blob_id);
  create trigger count_uses after insert or delete or update of blob_id on images
    for each row execute function count_blob_uses();

  -- A small JPEG of a large photograph, from which its small results are made.
  create table image_reductions (
    site_id integer not null,
    image_id text collate "C" not null,
    blob_id uuid not null references blobs,
    primary key (site_id, image_id),
    foreign key (site_id, image_id) references images on delete cascade
  );
  create index image_reductions_by_blob on image_reductions (blob_id);
  create trigger count_uses after insert or delete or update of blob_id on image_reductions
    for each row execute function count_blob_uses();

  -- What a delivered URL stands for, where that is too long for the URL itself.
  create table recipes (
    site_id integer not null references sites on delete cascade,
    digest bytea not null,
    data bytea not null,
    expire_time timestamptz not null,
    primary key (site_id, digest)
  );
  create index recipes_by_time on recipes (expire_time);

  -- A result of a recipe or, with no recipe, the copy of a fetched source. Each owns its file.
  -- The entry with the earliest keep_time is evicted first.
  create table cache_entries (
    site_id integer not null references sites on delete cascade,
    key text collate "C" not null,
    recipe text collate "C",
    sources text[] not null,
    file_id uuid not null,
    size bigint not null,
    digest text not null,
    details jsonb not null,
    hits integer not null default 0,
    keep_time timestamptz not null default now(),
    create_time timestamptz(3) not null default now(),
    primary key (site_id, key)
  );
  create index cache_entries_by_recipe on cache_entries (site_id, recipe);
  create index cache_entries_by_source on cache_entries using gin (sources);
  create index cache_entries_by_time on cache_entries (keep_time);

  -- A job that is waiting may yet read a source, unless its site is gone. A result that is gone is just made again.
  create function loosen_cache_file() returns trigger language plpgsql as $$
  declare
    is_awaited boolean := old.recipe is null and exists (select from sites where id = old.site_id);
  begin
    insert into loose_files values (
      old.file_id, old.site_id, now() + case when is_awaited then interval '5 minutes' else interval '0' end
    );
    return null;
  end $$;
  create trigger loosen_file after delete or update of file_id on cache_entries
    for each row execute function loosen_cache_file();
`;
