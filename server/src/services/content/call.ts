import type { Caller, Context } from "../../api/caller.js";
import type { Sql } from "../../platform/db/database.js";
import type { ContentRepository } from "./repository.js";

/** A `ContentCall` is the context of one call to Content. */
export class ContentCall {
  readonly caller: Caller;
  readonly siteId: number;

  constructor(
    readonly repository: ContentRepository,
    readonly context: Context,
  ) {
    this.caller = context.caller;
    this.siteId = context.caller.site.id;
  }

  get sql(): Sql {
    return this.repository.database.of(this.siteId).sql;
  }

  /** Tells whether the caller may know of drafts and of the future. */
  get mayPreview(): boolean {
    return this.caller.scopes.has("content:preview");
  }
}
