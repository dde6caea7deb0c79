import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import type { Limits } from "../../../api/limits.js";
import { type Database, prepared } from "../../../platform/db/database.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { siteNextChange } from "../../content/index.js";
import { builtInTemplates } from "./built-in.js";
import type { TemplateRow } from "./rows.js";
import { StoredTemplate } from "./stored.js";

/** A template set holds all of a site's templates at one instant. */
export interface TemplateSet {
  version: string;
  /** This is that instant by the database's clock, which also dates Content's releases. */
  time: Date;
  /** This is the time of Content's first release after that instant. */
  nextReleaseTime?: Date;
  /** Returns the site's own template, or else the built-in one. */
  find(path: string): StoredTemplate | undefined;
}

interface Loaded {
  version: string;
  own: Map<string, { etag: string; template: StoredTemplate }>;
}

const selectVersion = prepared<{ version: string | null; time: Date; next_release_time: Date | null }>(
  "select_templates_version",
  `select (select version from template_sets where site_id = $1), date_trunc('milliseconds', clock_timestamp()) as time,
    ${siteNextChange("$1")} as next_release_time`,
);

/** Caches sites' parsed templates. Each render reads their version, so a change is live at once on every replica. */
export class TemplateSets {
  private readonly builtIn = new Map(builtInTemplates().map((row) => [row.path, new StoredTemplate(row)]));
  private readonly sites: LRUCache<number, Loaded>;
  private readonly loads = new SingleFlight<Loaded>();

  constructor(
    private readonly database: Database,
    limits: Limits,
  ) {
    const sizeCalculation = ({ own }: Loaded) =>
      [...own.values()].reduce((size, { template }) => size + template.text.length + 200, 200);
    this.sites = new LRUCache({ maxSize: 2 * limits.site_template_bytes + 200 * limits.templates, sizeCalculation });
  }

  async current(siteId: number): Promise<TemplateSet> {
    const [state] = await selectVersion(this.database.sql, [siteId]);
    const wanted = state?.version ?? "";
    const known = this.sites.get(siteId) ?? { version: "", own: new Map() };
    const { version, own } =
      known.version === wanted ? known : await this.loads.join(`${siteId} ${wanted}`, () => this.load(siteId, known));
    return {
      version,
      time: state?.time as Date,
      nextReleaseTime: state?.next_release_time ?? undefined,
      find: (path) => own.get(path)?.template ?? this.builtIn.get(path),
    };
  }

  /** Reads only the texts that have changed. */
  private async load(siteId: number, known: Loaded): Promise<Loaded> {
    const etags = JSON.stringify(Object.fromEntries(Array.from(known.own, ([path, { etag }]) => [path, etag])));
    const { rows } = await sql<Omit<TemplateRow, "text"> & { version: string; etag: string; text: string | null }>`
      select version, path, etag, escaping, syntax, case when etag is distinct from ${etags}::jsonb ->> path then text end as text
      from template_sets left join templates using (site_id) where site_id = ${siteId}
    `.execute(this.database.of(siteId).sql);
    const loaded: Loaded = { version: rows[0]?.version ?? "", own: new Map() };
    for (const { path, etag, text, escaping, syntax } of rows) {
      const entry =
        text === null ? known.own.get(path) : { etag, template: new StoredTemplate({ path, text, escaping, syntax }) };
      if (entry) loaded.own.set(path, entry);
    }
    this.sites.set(siteId, loaded);
    return loaded;
  }
}
