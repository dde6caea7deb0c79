export const spools = `
  -- definition is a Spool in protobuf without its source, which is sealed. Every change of a spool locks this row.
  -- drawn counts the words consumed since the dictionary was last changed. image_count and used_bytes are the pool's.
  create table spools (
    site_id integer not null references sites on delete cascade,
    name text collate "C" not null,
    definition bytea not null,
    source text not null,
    words_digest text not null default '',
    word_count integer not null default 0,
    drawn bigint not null default 0,
    image_count integer not null default 0,
    used_bytes bigint not null default 0,
    run_count bigint not null default 0,
    added_count bigint not null default 0,
    first_run_time timestamptz(3),
    last_run_time timestamptz(3),
    primary key (site_id, name)
  );

  -- The shuffled dictionary in parts of equal length, a word on each line.
  create table spool_words (
    site_id integer not null,
    spool text collate "C" not null,
    part integer not null,
    words text not null,
    primary key (site_id, spool, part),
    foreign key (site_id, spool) references spools on delete cascade
  );

  -- The stored pictures that are in a pool or, with taken_by, were taken under that request id. url is sealed.
  create table spool_images (
    site_id integer not null,
    image_id text collate "C" not null,
    spool text collate "C" not null,
    number bigint not null generated always as identity,
    size bigint not null,
    digest text collate "C" not null,
    url text collate "C" not null,
    url_digest text collate "C" not null,
    word text not null,
    taken_by text collate "C",
    primary key (site_id, image_id),
    unique (site_id, spool, taken_by),
    foreign key (site_id, spool) references spools on delete cascade,
    foreign key (site_id, image_id) references images on delete cascade
  );
  create index pooled_by_age on spool_images (site_id, spool, number) include (size) where taken_by is null;
  create unique index pooled_by_digest on spool_images (site_id, spool, digest) where taken_by is null;
  create unique index pooled_by_url on spool_images (site_id, spool, url_digest) where taken_by is null;

  -- Once a statement, as each update of a row slows the next in its transaction.
  create function count_pooled() returns trigger language plpgsql as $$
  declare
    direction integer := tg_argv[0];
    pool record;
  begin
    for pool in select site_id, spool, count(*) as images, sum(size) as bytes from changed where taken_by is null group by 1, 2 loop
      update spools set image_count = image_count + direction * pool.images, used_bytes = used_bytes + direction * pool.bytes
      where site_id = pool.site_id and name = pool.spool;
    end loop;
    return null;
  end $$;
  create trigger count_added after insert on spool_images referencing new table as changed execute function count_pooled('1');
  create trigger count_deleted after delete on spool_images referencing old table as changed execute function count_pooled('-1');
  -- An update takes a picture, or seals its URL anew.
  create trigger count_taken after update on spool_images referencing old table as changed execute function count_pooled('-1');
  create trigger count_kept after update on spool_images referencing new table as changed execute function count_pooled('1');
`;
