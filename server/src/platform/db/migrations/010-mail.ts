export const mail = `
  -- A queued message has a sealed body, a due_time, and one job for that time. While it is being sent, the sender
  -- holds its lease, and keeps moving the time on. One with a token_expire_time holds a token of Identity's.
  create table mail (
    id uuid primary key,
    site_id integer not null references sites on delete cascade,
    number bigint not null generated always as identity,
    request_id text collate "C",
    request_digest bytea,
    message_id text not null,
    sender text not null,
    recipients text[] not null,
    subject text not null,
    body text,
    token_expire_time timestamptz(3),
    state text not null default 'MAIL_STATE_QUEUED',
    attempts integer not null default 0,
    last_error text not null default '',
    accepted text[] not null default '{}',
    refused jsonb not null default '[]',
    lease uuid,
    due_time timestamptz default now(),
    create_time timestamptz(3) not null default now(),
    end_time timestamptz(3)
  );
  create unique index mail_by_request on mail (site_id, request_id) where request_id is not null;
  create index mail_by_site on mail (site_id, number);
  create index mail_by_state on mail (site_id, state, number);
  create index mail_due on mail (due_time) where due_time is not null;
  create index mail_ended on mail (end_time) where end_time is not null;

  -- How much of Identity's mail a user, a mailbox or a client has caused lately. The digest says which.
  create table mail_counts (
    site_id integer not null references sites on delete cascade,
    digest bytea not null,
    count integer not null,
    expire_time timestamptz(3) not null,
    primary key (site_id, digest)
  );
  create index mail_counts_by_expiry on mail_counts (expire_time);
`;
