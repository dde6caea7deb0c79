export const content = `
  -- A preview token holds the number that its site had when it was made, and is valid only while that stays.
  alter table sites add preview_generation integer not null default 0;

  -- The revision changes with every write to the item's versions.
  create table content_items (
    site_id integer not null references sites on delete cascade,
    id bigint not null generated always as identity,
    name text collate "C" not null,
    locale text collate "C" not null,
    revision uuid not null default gen_random_uuid(),
    description text not null default '',
    instruction text not null default '',
    preview_url text not null default '',
    primary key (site_id, id),
    unique (site_id, name, locale)
  );

  create table content_releases (
    site_id integer not null references sites on delete cascade,
    publish_time timestamptz(3) not null,
    id text collate "C" not null default replace(gen_random_uuid()::text, '-', ''),
    comment text not null,
    author text not null,
    primary key (site_id, publish_time),
    unique (site_id, id)
  );

  -- Without a publish_time it is the draft; with one it belongs to the release of that time, and is live
  -- from then on until the item's next. Without a text it withdraws the item. words is for searching.
  create table content_versions (
    site_id integer not null,
    item_id bigint not null,
    id text collate "C" not null default replace(gen_random_uuid()::text, '-', ''),
    publish_time timestamptz(3),
    update_time timestamptz(3) not null,
    mime_type text not null,
    comment text not null,
    author text not null,
    text text,
    words text collate "C" not null,
    primary key (site_id, id),
    constraint one_version_a_time unique nulls not distinct (site_id, item_id, publish_time),
    foreign key (site_id, item_id) references content_items on delete cascade
  );
  create index content_versions_by_release on content_versions (site_id, publish_time);
`;
