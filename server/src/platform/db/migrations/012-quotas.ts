/** Every row counts for this much more than it holds, so that empty things cannot be stored without end. */
const ROW = 100;
const lengths = (...columns: string[]) => columns.map((column) => `octet_length(${column})::bigint`).join(" + ");
const FILE = "(select size from blobs where id = blob_id)";

/** What a site's quota counts: a table, its column of storage_usage, and the bytes of a row. */
const COUNTED = [
  ["objects", "objects", `${ROW} + size + ${lengths("path")}`],
  ["content_items", "content", `${ROW} + ${lengths("name", "locale", "description", "instruction", "preview_url")}`],
  // A withdrawal has no text and counts for nothing, so that a full site can still unpublish.
  ["content_versions", "content", `coalesce(${ROW} + ${lengths("text", "comment", "author")}, 0)`],
  ["images", "images", `${ROW} + ${FILE}`],
  ["fonts", "fonts", `${ROW} + ${FILE}`],
  ["templates", "templates", `${ROW} + size + ${lengths("path")}`],
] as const;
const KINDS = ["objects", "content", "images", "fonts", "templates"];
const SUMS = KINDS.map((kind) => `coalesce(sum(bytes) filter (where kind = '${kind}'), 0) as ${kind}`).join(", ");

function countingTriggers([table, kind, bytes]: (typeof COUNTED)[number]): string {
  const added = `select site_id, ${bytes} as bytes from added`;
  const removed = `select site_id, -(${bytes}) as bytes from removed`;
  const note = (rows: string) => `insert into storage_changes (site_id, kind, bytes)
    select site_id, '${kind}', sum(bytes) from (${rows}) changed group by site_id having sum(bytes) <> 0`;
  const run = `execute function count_stored_${table}()`;
  return `
    create function count_stored_${table}() returns trigger language plpgsql as $$
    begin
      if tg_op = 'INSERT' then ${note(added)};
      elsif tg_op = 'DELETE' then ${note(removed)};
      else ${note(`${added} union all ${removed}`)};
      end if;
      return null;
    end $$;
    create trigger count_inserted after insert on ${table} referencing new table as added ${run};
    create trigger count_updated after update on ${table} referencing old table as removed new table as added ${run};
    create trigger count_removed after delete on ${table} referencing old table as removed ${run};`;
}

export const quotas = `
  -- first_key_id is the key, made by the root key, from which this one descends; null if it is such a key itself.
  -- rate_limits has the limits given to the keys of that line, as plinth.v1.RateLimit in JSON, this key's last.
  alter table api_keys add first_key_id text collate "C", add rate_limits jsonb not null default '[]';

  -- What all replicas have spent of a key's rate limit: the calls ever, and when the allowance is whole again.
  -- Losing a row only forgives a burst.
  create table key_allowances (
    site_id integer not null,
    key_id text collate "C" not null,
    calls bigint not null,
    full_time timestamptz not null,
    primary key (site_id, key_id),
    foreign key (site_id, key_id) references api_keys on delete cascade
  );

  -- In bytes; 0 is no quota. A site without one of its own has the installation's, which a server writes as it starts.
  alter table sites add storage_quota bigint;
  alter table installation add storage_quota bigint not null default 0;

  -- Derived from the counted tables, in bytes. A site that has stored nothing may have no row.
  -- After rows were changed with the triggers off, "select recount_storage()" puts it right.
  create table storage_usage (
    site_id integer primary key references sites on delete cascade,
    ${KINDS.map((kind) => `${kind} bigint not null`).join(", ")},
    total bigint not null generated always as (${KINDS.join(" + ")}) stored
  );

  -- What open transactions have added and removed. Each takes its rows out as it commits, so others see it empty.
  create table storage_changes (
    transaction_id xid8 not null default pg_current_xact_id(),
    site_id integer not null,
    kind text not null,
    bytes bigint not null
  );
  create index storage_changes_by_transaction on storage_changes (transaction_id);
  ${COUNTED.map(countingTriggers).join("\n")}

  -- db/failures.ts knows this error code.
  create function check_storage_quota(site integer, wanted bigint) returns void language plpgsql as $$
  declare
    quota bigint := (select coalesce(s.storage_quota, (select i.storage_quota from installation i where only_row)) from sites s where id = site);
  begin
    if quota > 0 and wanted > quota then
      raise 'the storage quota is exceeded' using errcode = 'PLQ01', detail = quota || ' ' || wanted;
    end if;
  end $$;

  -- It runs at the commit, so a transaction is judged by its net growth, and locks the site's usage only while it commits.
  create function settle_storage() returns trigger language plpgsql as $$
  declare
    change record;
    used bigint;
  begin
    for change in
      with taken as (delete from storage_changes where transaction_id = pg_current_xact_id() returning *)
      select site_id, sum(bytes) as growth, ${SUMS} from taken group by site_id order by site_id
    loop
      insert into storage_usage as u select id, ${KINDS.map((kind) => `change.${kind}`).join(", ")} from sites where id = change.site_id
      on conflict (site_id) do update set ${KINDS.map((kind) => `${kind} = u.${kind} + excluded.${kind}`).join(", ")}
      returning total into used;
      if change.growth > 0 then perform check_storage_quota(change.site_id, used); end if;
    end loop;
    return null;
  end $$;
  create constraint trigger settle after insert on storage_changes deferrable initially deferred
    for each row execute function settle_storage();

  -- Counts every site anew, and refuses nothing. Writers wait for it at their commits.
  create function recount_storage() returns void language sql as $$
    lock table storage_usage in exclusive mode;
    delete from storage_changes;
    delete from storage_usage;
    insert into storage_usage select site_id, ${SUMS} from (
      ${COUNTED.map(([table, kind, bytes]) => `select site_id, '${kind}' as kind, ${bytes} as bytes from ${table}`).join(" union all ")}
    ) stored group by site_id;
  $$;
  select recount_storage();
`;
