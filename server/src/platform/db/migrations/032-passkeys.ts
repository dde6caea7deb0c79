export const passkeys = `
  -- The id is the credential's, in base64url. A passkey works only while its rp_id is that of the user type.
  create table passkeys (
    site_id integer not null,
    user_type text collate "C" not null,
    id text collate "C" not null,
    account_id bigint not null,
    number bigint not null generated always as identity,
    name text not null,
    rp_id text not null,
    public_key bytea not null,
    user_handle bytea not null,
    sign_count bigint not null,
    transports text[] not null,
    user_verified boolean not null,
    backed_up boolean not null,
    create_time timestamptz(3) not null,
    last_use_time timestamptz(3),
    primary key (site_id, user_type, id),
    foreign key (site_id, account_id) references accounts on delete cascade
  );
  create index passkeys_by_account on passkeys (site_id, account_id, number);
`;
