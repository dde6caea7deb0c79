import type { Context } from "../../../api/caller.js";

/**
 * Renders the templates `subject`, `text` and `html` of a folder, which a site may have overridden. The renderer must
 * read nothing that a key without identity:admin can write, as any text in a message could carry its link away.
 */
export type RenderAccountMail = (
  folder: string,
  params: Record<string, string>,
  context: Context,
) => Promise<{ subject: string; text: string; html: string }>;
