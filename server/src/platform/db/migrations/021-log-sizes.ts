export const logSizes = `
  -- change_bytes is the size of the site's changes up to counted_through, and request_bytes that of its write_requests.
  -- erasures counts the statements that took changes out of the middle of the log, which replicas may hold in memory.
  alter table store_state add change_bytes bigint not null default 0, add counted_through bigint not null default 0,
    add request_bytes bigint not null default 0, add erasures bigint not null default 0;

  -- A result that is stored without its fields has the numbers of the changes that hold them.
  -- The records that exist already count for nothing, and are gone in a day.
  alter table write_requests add size integer not null default 0, add after_change bigint, add through_change bigint;

  -- The path is stored twice, as it is indexed.
  create function change_size(size integer, path text) returns bigint language sql immutable
    as $$ select 150::bigint + size + 2 * octet_length(path) $$;

  create function count_removed_changes() returns trigger language plpgsql as $$
  begin
    update store_state s set change_bytes = change_bytes - bytes, erasures = erasures + is_erasure::integer from (
      select site_id, bool_or(number > pruned_through) as is_erasure,
        coalesce(sum(change_size(size, path)) filter (where number <= counted_through), 0) as bytes
      from removed join store_state using (site_id) group by site_id
    ) gone where s.site_id = gone.site_id;
    return null;
  end $$;
  create trigger count_removed after delete on changes referencing old table as removed
    execute function count_removed_changes();
`;
