export const rebuilds = `
  -- Derived data that a migration has outdated, and that only a service's own code can make again.
  create table pending_rebuilds (
    site_id integer not null references sites on delete cascade,
    name text collate "C" not null,
    primary key (site_id, name)
  );
`;
