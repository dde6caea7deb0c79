export const sharedDatabase = `
  -- The time at which each job of the JobScheduler last started.
  create table recurring_jobs (
    name text collate "C" primary key,
    start_time timestamptz not null
  );

  -- Messages and mirrors are taken by their own due times and leases, so nothing waits in the schema pgboss any more.
  drop trigger drop_job on mail;
  drop trigger drop_job on mirrors;
  drop function drop_mail_job(), drop_mirror_job();

  -- A publication of all tables forbids deleting from one that has neither this nor a primary key.
  alter table storage_changes replica identity full;

  -- The key is that of lockUntilCommit(tx, "backups") in platform/db/sql/advisory-locks.ts.
  create or replace function keep_blob_for_backups() returns trigger language plpgsql as $$
  begin
    perform pg_advisory_xact_lock_shared(hashtext('plinth:' || tg_table_schema || ':backups'), 0);
    if exists (select from running_backups where expire_time > now()) then return null; end if;
    return old;
  end $$;
`;
