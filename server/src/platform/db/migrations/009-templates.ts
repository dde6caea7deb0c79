export const templates = `
  -- The version changes with every write to the site's templates. Its row is their lock.
  create table template_sets (
    site_id integer primary key references sites on delete cascade,
    version uuid not null default gen_random_uuid()
  );

  -- The etag is a digest of the text, the escaping and the syntax.
  create table templates (
    site_id integer not null references sites on delete cascade,
    path text collate "C" not null,
    text text not null,
    escaping text not null check (escaping in ('auto', 'explicit')),
    syntax text not null check (syntax in ('xao', 'cam')),
    size integer not null,
    etag text not null,
    update_time timestamptz(3) not null default now(),
    primary key (site_id, path)
  );
`;
