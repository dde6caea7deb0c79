export const contentSettings = `
  -- fallback_chain is fallback_locales with their parents, as a look-up tries them.
  create table content_settings (
    site_id integer primary key references sites on delete cascade,
    fallback_locales text[] not null,
    fallback_chain text[] not null
  );
`;
