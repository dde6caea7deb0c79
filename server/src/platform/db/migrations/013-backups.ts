export const backups = `
  -- The secrets that stored values may be sealed under, with when a server last sealed and last opened with each.
  create table secrets (
    fingerprint text collate "C" primary key,
    seal_time timestamptz(3) not null default now(),
    open_time timestamptz(3)
  );
  insert into secrets (fingerprint) select secret_fingerprint from installation;
  alter table installation drop secret_fingerprint;
  insert into installation default values on conflict do nothing;

  -- The running servers, with the fingerprints of their secrets. Each seals with its first.
  create table secret_holders (
    id uuid primary key,
    fingerprints text[] not null,
    expire_time timestamptz not null
  );

  -- While a backup is being read, no blob is deleted. A backup begins by taking the lock, so it waits for those that are going.
  create table running_backups (
    id uuid primary key,
    expire_time timestamptz not null
  );
  create function keep_blob_for_backups() returns trigger language plpgsql as $$
  begin
    perform pg_advisory_xact_lock_shared(hashtext('plinth backups'));
    if exists (select from running_backups where expire_time > now()) then return null; end if;
    return old;
  end $$;
  create trigger keep_for_backups before delete on blobs for each row execute function keep_blob_for_backups();
`;
