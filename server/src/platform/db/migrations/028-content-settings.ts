export const contentSettings = `
  create table content_settings (
    site_id integer primary key references sites on delete cascade,
    fallback_locales text[] not null
  );
`;
