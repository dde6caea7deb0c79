export const mirrors = `
  -- definition is a sealed plinth.v1.Mirror. followed is the last change seen, and null if it follows none.
  -- Whoever has the lease works on the mirror, and alone writes its items, but for miss_picture.
  create table mirrors (
    id uuid primary key default gen_random_uuid(),
    site_id integer not null references sites on delete cascade,
    name text collate "C" not null,
    definition text not null,
    grace interval not null,
    followed bigint,
    epoch uuid not null,
    next_run_time timestamptz(3),
    deleting boolean not null default false,
    lease uuid,
    lease_time timestamptz not null default now(),
    unique (site_id, name)
  );

  -- scanned is the last key that was made due, and null once all are.
  create table mirror_runs (
    id bigint primary key generated always as identity,
    mirror_id uuid not null references mirrors on delete cascade,
    options jsonb not null,
    scanned text collate "C" default '',
    total integer not null default 0,
    updated integer not null default 0,
    unchanged integer not null default 0,
    failed integer not null default 0,
    downloads integer not null default 0,
    start_time timestamptz(3) not null default now(),
    end_time timestamptz(3)
  );
  create index mirror_runs_by_mirror on mirror_runs (mirror_id, id);
  create unique index mirror_runs_open on mirror_runs (mirror_id) where end_time is null;

  -- One for each object, and the queue of work. seen is a digest of the fields that the mirror reads and writes.
  -- holds has the keys of its sources and the ids of its pictures.
  create table mirror_items (
    mirror_id uuid not null references mirrors on delete cascade,
    key text collate "C" not null,
    path text collate "C" not null,
    in_run boolean not null,
    due_time timestamptz(3),
    check_time timestamptz(3),
    seen text,
    fields jsonb not null default '[]',
    holds text[] not null default '{}',
    error jsonb,
    primary key (mirror_id, key)
  );
  create index mirror_items_due on mirror_items (mirror_id, in_run, due_time, key) where due_time is not null;
  create index mirror_items_failed on mirror_items (mirror_id, key) where error is not null;
  create index mirror_items_by_hold on mirror_items using gin (holds) with (fastupdate = off);

  -- What is known of a URL.
  create table mirror_sources (
    mirror_id uuid not null references mirrors on delete cascade,
    key text collate "C" not null,
    state jsonb not null,
    check_time timestamptz(3) not null,
    primary key (mirror_id, key)
  );

  -- Sources and pictures that are deleted at that time, unless an item holds them.
  create table mirror_leftovers (
    mirror_id uuid not null references mirrors on delete cascade,
    hold text collate "C" not null,
    delete_time timestamptz not null,
    primary key (mirror_id, hold)
  );
  create index mirror_leftovers_by_time on mirror_leftovers (mirror_id, delete_time);

  create function release_mirror_holds() returns trigger language plpgsql as $$
  begin
    insert into mirror_leftovers
    select id, hold, now() + grace from mirrors, (select unnest(old.holds) except select unnest(new.holds)) released (hold)
    where id = old.mirror_id
    on conflict (mirror_id, hold) do update set delete_time = excluded.delete_time;
    return null;
  end $$;
  create trigger release_changed after update of holds on mirror_items
    for each row when (not old.holds <@ new.holds) execute function release_mirror_holds();
  create trigger release_deleted after delete on mirror_items
    for each row execute function release_mirror_holds();

  -- The objects that showed a deleted picture become due, so that it is fetched again.
  create function miss_mirrored_picture() returns trigger language plpgsql as $$
  begin
    update mirror_items set due_time = least(due_time, now())
    where holds @> array[old.id collate "default"] and (select not deleting from mirrors where id = mirror_id);
    return null;
  end $$;
  create trigger miss_picture after delete on images
    for each row when (starts_with(old.id, 'mirrored_')) execute function miss_mirrored_picture();

  -- An origin's Retry-After.
  create table mirror_pauses (
    site_id integer not null references sites on delete cascade,
    origin text collate "C" not null,
    end_time timestamptz not null,
    primary key (site_id, origin)
  );
`;
