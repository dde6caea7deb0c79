import type { ContentView, Entry } from "#sdk";
import { targetPlacer } from "#sdk/objects/expand.js";
import { runSearch, type Searchable, type SearchFlags } from "../objects/run-search.js";
import type { Cli } from "../shell/context.js";

interface EntryFlags extends SearchFlags {
  locale?: string;
  fallback?: string[];
  preview?: boolean;
  asOf?: Date;
}

export function searchEntries(cli: Cli, prefix: string, filter: string | undefined, flags: EntryFlags) {
  const { locale, preview, asOf } = flags;
  const kind: ContentView["kind"] = asOf
    ? { $case: "asOf", value: asOf }
    : preview
      ? { $case: "preview", value: true }
      : undefined;
  const scope = {
    prefix,
    locale,
    view: { kind },
    fallback: flags.fallback && { locales: flags.fallback.filter(Boolean) },
  };
  const source: Searchable<Entry> = {
    noun: "entry",
    plural: "entries",
    columns: { NAME: ({ name }) => name, LOCALE: ({ locale }) => locale, FIELDS: ({ fields }) => fields },
    toLine: (entry) => entry,
    keyColumns: ["#name", "#locale"],
    toCsv: ({ name, locale, fields = {}, createTime, updateTime }) => ({
      values: fields,
      builtIn: {
        "#name": name,
        "#locale": locale,
        "#create_time": createTime?.toISOString(),
        "#update_time": updateTime?.toISOString(),
      },
    }),
    async search(criteria) {
      const page = await cli.plinth.content.searchContent({ ...criteria, ...scope });
      const included = [...page.includedEntries, ...page.includedObjects];
      const fieldsOf = targetPlacer({ included, expansions: page.expansions });
      return { ...page, rows: page.entries.map((entry) => ({ ...entry, fields: fieldsOf(entry) })) };
    },
  };
  return runSearch(cli, source, filter, flags);
}
