// The rule that each table has one owner, and that only the owner's code names it. Others go through its entry file.
//
// Backups and site deletion find their tables in PostgreSQL's catalog, and quotas are counted by the migrations'
// triggers, so they reach all tables without naming any.
import { parseSync, Visitor } from "oxc-parser";

/** Each folder of server/src, with the tables that it owns. */
const OWNERS = {
  "platform/blobs": "blobs loose_files",
  "platform/db": "migrations pending_rebuilds",
  "platform/queue": "recurring_jobs",
  "platform/secrets": "secrets secret_holders",
  "services/assets": "fonts images image_reductions",
  "services/content": `content_items content_releases content_versions content_earlier_drafts content_history_changes
    content_settings`,
  "services/identity":
    "user_types linked_identities unlinked_issuers accounts passkeys login_names sessions replaced_tokens account_tokens login_mails account_notices login_failures audit_events mail_counts login_challenges pending_signups",
  "services/image-cache": `recipes cache_entries render_leases spools spool_words spool_images
    mirrors mirror_runs mirror_items mirror_sources mirror_leftovers mirror_pauses`,
  "services/installation": "running_backups unfinished_restore",
  "services/mail": "mail",
  "services/object-store": `store_state definitions objects index_entries changes write_requests
    search_indexes search_tails search_segments search_blocks object_versions version_entries`,
  "services/pages": "template_sets templates",
  "services/sites": "installation sites api_keys key_allowances storage_usage storage_changes",
};

/** Any code may read these, as rows refer to them. Only the owner may write them. */
const READ_BY_ALL = ["sites", "blobs"];

/** The files that may name another owner's tables. */
const EXCEPTIONS = {
  // The upgrade of a 0.1.0 installation checks its secret before anything is migrated.
  "platform/db/postgres/schema.ts": ["secrets"],
  // A backup reads the schema's version and its list of tables.
  "services/installation/catalog.ts": ["migrations"],
  "services/installation/snapshot.ts": ["migrations"],
  // A restore runs without the services. It starts a new epoch of the change log, and adds the default site.
  "services/installation/restore.ts": ["store_state", "mirrors", "sites"],
  // Deleting a site releases its files at once.
  "services/sites/delete-site.ts": ["loose_files"],
};

const MIGRATIONS = "platform/db/migrations/";
const CREATE_TABLE = /\bcreate (?:unlogged )?table (?:if not exists )?(\w+)/g;
/** Tells SQL from prose in a string that has no `sql` tag. */
const LOOKS_LIKE_SQL = /\b(select|join|insert into|delete from|update \w+( \w+)? set)\s|^\s*from \w+ \w+ where/;
/** Kysely's methods, and Plinth's own functions, that take the name of a table. */
const READING_CALL = /^(selectFrom|\w+Join|from|using|table|id|rowByKey)$/;
const WRITING_CALL = /^(insertInto|updateTable|deleteFrom|mergeInto|deleteInSlices|sweepRows)$/;

const ownerOf = new Map(
  Object.entries(OWNERS).flatMap(([folder, tables]) => tables.split(/\s+/).map((table) => [table, folder])),
);

/** Returns a sentence for each table that has no owner, and each use of another's table. `sources` maps paths to code. */
export function brokenTableRules(sources) {
  const problems = [];
  for (const [file, code] of sources) {
    for (const [, table] of code.matchAll(CREATE_TABLE))
      if (!ownerOf.has(table)) problems.push(`${file} creates the table ${table}, which has no owner.`);
    if (file.startsWith(MIGRATIONS)) continue;
    for (const { table, isWrite } of tablesNamedIn(file, code)) {
      const owner = ownerOf.get(table);
      if (!owner || file.startsWith(`${owner}/`) || EXCEPTIONS[file]?.includes(table)) continue;
      if (isWrite || !READ_BY_ALL.includes(table))
        problems.push(`${file} ${isWrite ? "writes" : "reads"} the table ${table}, which belongs to ${owner}.`);
    }
  }
  return [...new Set(problems)];
}

function tablesNamedIn(file, code) {
  const uses = [];
  const textOf = ({ quasis }) => quasis.map(({ value }) => value.raw).join(" ? ");
  const addUntagged = (text) => LOOKS_LIKE_SQL.test(text) && uses.push(...tablesInSql(text));
  function addName(node, isWrite) {
    for (const { value } of node.elements ?? [node])
      if (typeof value === "string") uses.push({ table: value.split(" ")[0], isWrite });
  }
  new Visitor({
    TaggedTemplateExpression: ({ quasi }) => uses.push(...tablesInSql(textOf(quasi))),
    TemplateLiteral: (node) => addUntagged(textOf(node)),
    Literal: ({ value }) => typeof value === "string" && addUntagged(value),
    Property: ({ key, value }) => key.name === "table" && addName(value, true),
    CallExpression({ callee, arguments: args }) {
      const name = callee.property?.name ?? callee.name ?? "";
      if (READING_CALL.test(name) || WRITING_CALL.test(name))
        for (const argument of args) addName(argument, WRITING_CALL.test(name));
    },
  }).visit(parseSync(file, code).program);
  return uses;
}

/** Finds the words that stand where SQL expects a table: after certain keywords, and after a comma of a `from` list. */
function* tablesInSql(text) {
  const tokens =
    text
      .toLowerCase()
      .replace(/'[^']*'/g, "?")
      .match(/\w+|[(),?]/g) ?? [];
  /** For each open parenthesis, whether a `from` list is being read. */
  const inFromList = [false];
  for (const [index, token] of tokens.entries()) {
    if (token === "(") inFromList.unshift(false);
    else if (token === ")") inFromList.shift();
    else if (/^(from|using)$/.test(token)) inFromList[0] = true;
    else if (/^(select|where|group|order|set|returning)$/.test(token)) inFromList[0] = false;
    const isWrite =
      /^(into|update|table|truncate)$/.test(token) || (token === "from" && tokens[index - 1] === "delete");
    if (isWrite || /^(from|join|using)$/.test(token) || (token === "," && inFromList[0]))
      yield { table: tokens[index + 1], isWrite };
  }
}
