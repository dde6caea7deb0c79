export const fonts = `
  -- A site's equal files are one blob. It has no key to its site, as its file must be deleted after the site is.
  create table blobs (
    id uuid primary key,
    site_id integer not null,
    digest text collate "C" not null,
    size bigint not null,
    uses integer not null default 0,
    use_time timestamptz not null default now(),
    unique (site_id, digest)
  );
  create index unused_blobs on blobs (use_time) where uses = 0;

  -- Files that may exist but are no blob: being written, or to be deleted.
  create table loose_files (
    id uuid primary key,
    site_id integer not null,
    delete_time timestamptz not null
  );
  create index loose_files_by_time on loose_files (delete_time);

  -- Every table with a blob_id has this trigger, which also sees the rows that a cascade deletes.
  create function count_blob_uses() returns trigger language plpgsql as $$
  begin
    if tg_op <> 'DELETE' then update blobs set uses = uses + 1 where id = new.blob_id; end if;
    if tg_op <> 'INSERT' then update blobs set uses = uses - 1, use_time = now() where id = old.blob_id; end if;
    return null;
  end $$;

  -- name is the family without its case. A variable font serves from least_weight to most_weight.
  create table fonts (
    site_id integer not null references sites on delete cascade,
    name text collate "C" not null,
    weight integer not null,
    italic boolean not null,
    family text not null,
    least_weight integer not null,
    most_weight integer not null,
    blob_id uuid not null references blobs,
    update_time timestamptz(3) not null default now(),
    primary key (site_id, name, weight, italic)
  );
  create index fonts_by_blob on fonts (blob_id);
  create trigger count_uses after insert or delete or update of blob_id on fonts
    for each row execute function count_blob_uses();
`;
