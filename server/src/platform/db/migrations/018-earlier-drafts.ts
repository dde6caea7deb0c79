/** An earlier draft counts as much as the draft did, so that a full site can still discard one. */
const BYTES = "100 + octet_length(text)::bigint + octet_length(comment) + octet_length(author)";

const noteChange = (rows: string, sign: string) => `
  insert into storage_changes (site_id, kind, bytes) select site_id, 'content', ${sign}sum(${BYTES}) from ${rows} group by site_id`;

export const earlierDrafts = `
  -- Texts that were replaced or discarded before they went live. Each keeps the id that it had as a version, and
  -- number counts up within its item. Rows are never updated.
  create table content_earlier_drafts (
    site_id integer not null,
    item_id bigint not null,
    number bigint not null,
    id text collate "C" not null default replace(gen_random_uuid()::text, '-', ''),
    update_time timestamptz(3) not null,
    discard_time timestamptz(3) not null,
    mime_type text not null,
    comment text not null,
    author text not null,
    text text not null,
    primary key (site_id, item_id, number),
    unique (id, site_id),
    foreign key (site_id, item_id) references content_items on delete cascade
  );

  create function count_stored_content_earlier_drafts() returns trigger language plpgsql as $$
  begin
    if tg_op = 'INSERT' then ${noteChange("added", "+")};
    else ${noteChange("removed", "-")};
    end if;
    return null;
  end $$;
  create trigger count_inserted after insert on content_earlier_drafts referencing new table as added
    execute function count_stored_content_earlier_drafts();
  create trigger count_removed after delete on content_earlier_drafts referencing old table as removed
    execute function count_stored_content_earlier_drafts();

  -- A site with an earlier draft has an item, so the first step has given it a row of storage_usage.
  alter function recount_storage() rename to recount_storage_without_earlier_drafts;
  create function recount_storage() returns void language sql as $$
    select recount_storage_without_earlier_drafts();
    update storage_usage u set content = content + stored.bytes
    from (select site_id, sum(${BYTES}) as bytes from content_earlier_drafts group by site_id) stored
    where u.site_id = stored.site_id;
  $$;

  -- When an import or a purge last changed what is or was live. Watchers are told of it.
  create table content_history_changes (
    site_id integer primary key references sites on delete cascade,
    change_time timestamptz(3) not null
  );
`;
