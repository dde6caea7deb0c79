import { sql } from "kysely";
import type { Tx } from "../database.js";

interface Securables {
  /** Whether the grants on the schema itself are revoked too. */
  includeSchema?: boolean;
  /** The names of tables, views and sequences. */
  relations?: string[];
  /** Each is a name with its argument types, such as `f(integer)`. */
  functions?: string[];
}

/**
 * Revokes all but the owner's rights on these objects. A database's default privileges can open every new object to
 * other roles, as Supabase's do to `anon`, and PostgreSQL lets everyone call a new function.
 */
export async function revokeGrants(tx: Tx, schema: string, objects: Securables): Promise<void> {
  const { includeSchema = false, relations = [], functions = [] } = objects;
  const { rows } = await sql<{ statement: string }>`
    with namespace as (select oid as id, nspname, nspowner, nspacl from pg_namespace where nspname = ${schema}),
    securables (name, owner, acl) as (
      select format('schema %I', nspname), nspowner, nspacl from namespace where ${includeSchema}
      union all
      select format('table %I.%I', nspname, relname), relowner, acl
      from namespace join pg_class c on relnamespace = id,
        lateral (select relacl union all select attacl from pg_attribute where attrelid = c.oid) acls (acl)
      where relname = any(${relations}::text[])
      union all
      select format('function %I.%s', nspname, signature), proowner, coalesce(proacl, acldefault('f', proowner))
      from namespace, unnest(${functions}::text[]) signature, pg_proc p
      where p.oid = to_regprocedure(format('%I.%s', nspname, signature))
    )
    select distinct format('revoke all on %s from %s cascade', name,
      case grantee when 0 then 'public' else grantee::regrole::text end) as statement
    from securables, aclexplode(acl) where grantee <> owner
  `.execute(tx);
  if (rows.length) await sql.raw(rows.map(({ statement }) => statement).join(";")).execute(tx);
}
