// Any text in a message can carry its link away: an unclosed `<img src="` before the link is enough. So Identity's mail
// has a renderer of its own, which can reach nothing that a key without identity:admin can write: no other template,
// no site config and no service.
import { quote } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { fault } from "../faults.js";
import { Renderer } from "../renderer.js";
import { ACCOUNT_MAIL_FOLDERS, isAccountMail } from "../templates/paths.js";
import type { TemplateSet, TemplateSets } from "../templates/sets.js";

function refuse(what: string): never {
  const folders = ACCOUNT_MAIL_FOLDERS.join(", ");
  throw fault(`Identity's mail cannot read ${what}, which other keys can change; keep all its text in ${folders}`);
}

export function accountRenderer(sets: TemplateSets, limits: Limits): Renderer {
  async function current(siteId: number): Promise<TemplateSet> {
    const all = await sets.current(siteId);
    function find(path: string) {
      if (isAccountMail(path)) return all.find(path);
      // Every tag looks here first, and must get the built-in object.
      return path.startsWith("/objects/") ? undefined : refuse(`the template ${quote(path)}`);
    }
    return { ...all, find };
  }
  return new Renderer(
    { current },
    { limits, callLocally: ({ fullName }) => refuse(fullName), readConfig: () => refuse("the site's config") },
  );
}
