import type { ColumnType, Generated } from "kysely";

/** Read as a value, written as JSON text: pg would send an array as a PostgreSQL array. */
type Jsonb<T> = ColumnType<T, string, string>;

/** The tables that the query builder reaches. The rest are reached by SQL of their own, which types its rows. */
export interface Tables {
  migrations: { version: number; breaking: boolean };
  installation: { secret_fingerprint: string };
  sites: {
    id: Generated<number>;
    name: string;
    config: Jsonb<Record<string, unknown>>;
    create_time: Generated<Date>;
  };
  api_keys: {
    site_id: number;
    id: string;
    number: Generated<number>;
    digest: Buffer;
    label: string;
    scopes: string[];
    create_time: Generated<Date>;
    expire_time: Date | null;
    revoke_time: Date | null;
  };
  store_state: {
    site_id: number;
    epoch: Generated<string>;
    last_change: Generated<number>;
    pruned_through: Generated<number>;
    definitions_version: Generated<string>;
  };
  definitions: { site_id: number; key: string; definition: Buffer };
  write_requests: { site_id: number; request_id: string; digest: Buffer; result: Buffer; time: Date };
}
