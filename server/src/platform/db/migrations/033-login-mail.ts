export const loginMail = `
  -- A login mail or an invitation. It has no account if it went to an address that no user had. The code's digest is keyed.
  create table login_mails (
    site_id integer not null references sites on delete cascade,
    user_type text collate "C" not null,
    digest bytea not null,
    code_digest bytea,
    address_digest bytea not null,
    email text not null,
    account_id bigint,
    expire_time timestamptz(3) not null,
    primary key (site_id, digest),
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index login_mails_by_address on login_mails (site_id, address_digest);
  create index login_mails_by_account on login_mails (site_id, account_id);
  create index login_mails_by_expiry on login_mails (expire_time);

  -- A notice waits here from the commit of its change until its message is in the outbox.
  create table account_notices (
    site_id integer not null references sites on delete cascade,
    id uuid not null default gen_random_uuid(),
    user_type text collate "C" not null,
    kind text not null,
    email text not null,
    is_confirmed boolean not null,
    locale text not null,
    due_time timestamptz(3) not null default now(),
    expire_time timestamptz(3) not null,
    primary key (site_id, id)
  );
  create index account_notices_by_due_time on account_notices (due_time);

  -- A password reset has proved this mailbox, without confirming the address.
  alter table accounts add column proven_email text;
`;
