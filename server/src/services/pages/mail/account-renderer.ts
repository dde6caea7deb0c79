// Any text in a message can carry its link away: an unclosed `<img src="` before the link is enough. So Identity's mail
// has a renderer of its own, which can reach nothing that a key without identity:admin can write: no other template,
// no site config and no service.
import type { Context } from "../../../api/caller.js";
import { quote } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { invalidTag } from "../errors.js";
import { Renderer } from "../renderer.js";
import { ACCOUNT_MAIL_FOLDERS, HTML, isAccountMail } from "../templates/paths.js";
import type { TemplateSet, TemplateSets } from "../templates/sets.js";
import { partRenderer, TEXT } from "./part-renderer.js";

function refuse(what: string): never {
  const folders = ACCOUNT_MAIL_FOLDERS.join(", ");
  throw invalidTag(`Identity's mail cannot read ${what}, which other keys can change; keep all its text in ${folders}`);
}

/** Returns the function that renders the subject, the text and the HTML in a folder of templates. */
export function accountMailRenderer(sets: TemplateSets, limits: Limits) {
  async function current(siteId: number): Promise<TemplateSet> {
    const all = await sets.current(siteId);
    function find(path: string) {
      if (isAccountMail(path)) return all.find(path);
      // Every tag looks here first, and must get the built-in object.
      return path.startsWith("/objects/") ? undefined : refuse(`the template ${quote(path)}`);
    }
    return { ...all, find };
  }
  const renderer = new Renderer(
    { current },
    {
      limits,
      callLocally: ({ fullName }) => refuse(fullName),
      readConfig: () => refuse("the site's config"),
      resolveCookies: () => refuse("a session"),
    },
  );
  return async (folder: string, params: Record<string, string>, context: Context) => {
    const renderPart = await partRenderer(renderer, { params }, context);
    const render = (name: string, mimeType: string) => renderPart(`${folder}/${name}`, mimeType, "template");
    return {
      subject: await render("subject", TEXT),
      text: await render("text", TEXT),
      html: await render("html", HTML),
    };
  };
}
