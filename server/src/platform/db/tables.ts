import type { ColumnType, Generated } from "kysely";
import type { RateLimit } from "#gen/sites.js";

/** A `jsonb` column is read as a value but written as JSON text, because pg would send an array as a PostgreSQL array. */
type Jsonb<T> = ColumnType<T, string, string>;

/** The tables that Kysely's query builder is used on. The others are queried by raw SQL, which declares its row types. */
export interface Tables {
  migrations: { version: number; breaking: boolean };
  secrets: { fingerprint: string; seal_time: Generated<Date>; open_time: Date | null };
  sites: {
    id: Generated<number>;
    name: string;
    config: Jsonb<Record<string, unknown>>;
    create_time: Generated<Date>;
    storage_quota: number | null;
  };
  api_keys: {
    site_id: number;
    id: string;
    number: Generated<number>;
    digest: Buffer;
    label: string;
    scopes: string[];
    paths: string[];
    create_time: Generated<Date>;
    expire_time: Date | null;
    revoke_time: Date | null;
    first_key_id: string | null;
    maker_id: string | null;
    rate_limits: Jsonb<RateLimit[]>;
  };
  fonts: {
    site_id: number;
    name: string;
    weight: number;
    italic: boolean;
    family: string;
    least_weight: number;
    most_weight: number;
    coverage: Buffer | null;
    edition: string | null;
    blob_id: string;
    update_time: Generated<Date>;
  };
  images: {
    site_id: number;
    id: string;
    number: Generated<number>;
    blob_id: string;
    summary: Buffer;
    tags: string;
    is_outdated: Generated<boolean>;
    create_time: Generated<Date>;
  };
  recipes: { site_id: number; digest: Buffer; data: Buffer; expire_time: Date };
  spools: {
    site_id: number;
    name: string;
    definition: Buffer;
    source: string;
    words_digest: Generated<string>;
    word_count: Generated<number>;
    drawn: Generated<number>;
    image_count: Generated<number>;
    used_bytes: Generated<number>;
    run_count: Generated<number>;
    added_count: Generated<number>;
    first_run_time: Date | null;
    last_run_time: Date | null;
  };
  spool_words: { site_id: number; spool: string; part: number; words: string };
  spool_images: {
    site_id: number;
    image_id: string;
    spool: string;
    number: Generated<number>;
    size: number;
    digest: string;
    url: string;
    url_digest: string;
    word: string;
    taken_by: string | null;
  };
  store_state: {
    site_id: number;
    epoch: Generated<string>;
    last_change: Generated<number>;
    pruned_through: Generated<number>;
    definitions_version: Generated<string>;
  };
  definitions: { site_id: number; key: string; definition: Buffer };
  write_requests: {
    site_id: number;
    request_id: string;
    digest: Buffer;
    result: Buffer;
    tree_keys: string[];
    time: Date;
  };
  user_types: { site_id: number; name: string; definition: Buffer; peppers: string; client_secrets: string | null };
  unlinked_issuers: { site_id: number; account_id: number; issuer: string };
  linked_identities: {
    site_id: number;
    user_type: string;
    issuer: string;
    subject: string;
    account_id: number;
    email: string;
    create_time: Generated<Date>;
  };
  accounts: {
    site_id: number;
    id: Generated<number>;
    user_type: string;
    object_key: string;
    password_hash: string | null;
    password_version: Generated<number>;
    disabled: Generated<boolean>;
    verified_email: string | null;
    proven_email: string | null;
    totp_secret: string | null;
    totp_pending: string | null;
    totp_step: Generated<number>;
    backup_codes: Generated<string[]>;
    last_login_time: Date | null;
  };
  passkeys: {
    site_id: number;
    user_type: string;
    id: string;
    account_id: number;
    number: Generated<number>;
    name: string;
    rp_id: string;
    public_key: Buffer;
    user_handle: Buffer;
    sign_count: number;
    transports: string[];
    user_verified: boolean;
    backed_up: boolean;
    create_time: Date;
    last_use_time: Date | null;
  };
  login_names: {
    site_id: number;
    user_type: string;
    digest: Buffer;
    field: number;
    name: string;
    user_key: string;
    source_key: string;
  };
  sessions: {
    site_id: number;
    digest: Buffer;
    id: string;
    number: Generated<number>;
    user_type: string;
    account_id: number | null;
    name: string;
    extended: boolean;
    impersonated: boolean;
    create_time: Date;
    seen_time: Date;
    verified_until: Date | null;
    expire_time: Date;
    data: Jsonb<Record<string, unknown>>;
    data_version: Generated<number>;
    messages: string[];
    client_address: string;
    user_agent: string;
    login_method: Generated<string>;
    has_second_factor: Generated<boolean>;
  };
  pending_signups: {
    site_id: number;
    user_type: string;
    digest: Buffer;
    account_id: number | null;
    password_hash: string;
  };
  login_challenges: {
    site_id: number;
    user_type: string;
    digest: Buffer;
    kind: string;
    session_digest: Buffer;
    account_id: number | null;
    data: Jsonb<unknown>;
    expire_time: Date;
  };
  account_tokens: {
    site_id: number;
    account_id: number;
    purpose: "recovery" | "email";
    digest: Buffer;
    email: string;
    replaces: string;
    expire_time: Date;
  };
  login_mails: {
    site_id: number;
    user_type: string;
    digest: Buffer;
    code_digest: Buffer | null;
    address_digest: Buffer;
    email: string;
    account_id: number | null;
    expire_time: Date;
  };
  account_notices: {
    site_id: number;
    id: Generated<string>;
    user_type: string;
    kind: string;
    email: string;
    is_confirmed: boolean;
    locale: string;
    due_time: Generated<Date>;
    expire_time: Date;
  };
  replaced_tokens: { site_id: number; digest: Buffer; successor: Buffer; expire_time: Date };
  login_failures: { site_id: number; user_type: string; digest: Buffer; count: number; expire_time: Date };
  audit_events: {
    site_id: number;
    number: Generated<number>;
    time: Generated<Date>;
    kind: string;
    user_type: string;
    user_id: string;
    api_key_id: string;
    login_method: Generated<string>;
    client_address: string;
    user_agent: string;
  };
}
