import type { ColumnType, Generated } from "kysely";

/** Read as a value, written as JSON text: pg would send an array as a PostgreSQL array. */
type Jsonb<T> = ColumnType<T, string, string>;

/** The schema as the migrations leave it. */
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
}
