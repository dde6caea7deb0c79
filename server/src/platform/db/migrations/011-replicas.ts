export const replicas = `
  -- Who is making the cache entry of that key. Unlogged, as a lost lease costs no more than a second render.
  create unlogged table render_leases (
    site_id integer not null references sites on delete cascade,
    key text collate "C" not null,
    holder uuid not null,
    expire_time timestamptz not null,
    primary key (site_id, key)
  );

  -- A job goes with the row that it is for, also through a cascade. pg-boss makes its tables after these.
  create function drop_mail_job() returns trigger language plpgsql as $$
  begin
    if to_regclass('pgboss.job') is not null then delete from pgboss.job where name = 'mail' and id = old.id; end if;
    return null;
  end $$;
  create trigger drop_job after delete on mail
    for each row when (old.due_time is not null) execute function drop_mail_job();

  create function drop_mirror_job() returns trigger language plpgsql as $$
  begin
    if to_regclass('pgboss.job') is not null then
      delete from pgboss.job where name = 'mirrors' and singleton_key = old.id::text;
      delete from pgboss.archive where name = 'mirrors' and singleton_key = old.id::text;
    end if;
    return null;
  end $$;
  create trigger drop_job after delete on mirrors for each row execute function drop_mirror_job();
`;
