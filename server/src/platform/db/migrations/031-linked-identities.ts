export const linkedIdentities = `
  -- The sealed secrets of the type's login providers, if it has any.
  alter table user_types add column client_secrets text;

  -- The accounts at providers through which a user logs in.
  create table linked_identities (
    site_id integer not null,
    user_type text collate "C" not null,
    issuer text collate "C" not null,
    subject text collate "C" not null,
    account_id bigint not null,
    email text not null,
    create_time timestamptz(3) not null default now(),
    primary key (site_id, user_type, issuer, subject),
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index linked_identities_by_account on linked_identities (site_id, account_id);

  -- The issuers that an account has unlinked. None of their identities joins it by its address again.
  create table unlinked_issuers (
    site_id integer not null,
    account_id bigint not null,
    issuer text collate "C" not null,
    primary key (site_id, account_id, issuer),
    foreign key (site_id, account_id) references accounts on delete cascade
  );

  -- A provider's confirmed address finds its account here, whether or not addresses are login names.
  create index accounts_by_verified_email on accounts (site_id, user_type, lower(verified_email collate "C"))
    where verified_email is not null;
`;
