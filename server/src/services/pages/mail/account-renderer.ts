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

/**
 * Returns the function that renders the subject, the text and the HTML in a folder of templates. It takes them from the
 * subfolder of the first of `locales` that has them, and otherwise from the folder itself.
 */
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
  return async (
    folder: string,
    locales: string[],
    paramsIn: (locale: string) => Record<string, string>,
    context: Context,
  ) => {
    const templates = await current(context.caller.site.id);
    const pathOf = (locale: string, part: string) => [folder, locale, part].filter(Boolean).join("/");
    const has = (locale: string, part: string) => !!templates.find(pathOf(locale, part));
    // The text and the HTML come from one locale, or a mail reader might show the one that is not translated.
    const bodyLocale = locales.find((locale) => has(locale, "text") || has(locale, "html")) ?? "";
    const subjectLocale = locales.find((locale) => has(locale, "subject")) ?? "";
    const renderPart = await partRenderer(renderer, { params: paramsIn(bodyLocale) }, context);
    const render = async (locale: string, part: string, mimeType: string) =>
      has(locale, part) ? renderPart(pathOf(locale, part), mimeType, "template") : "";
    return {
      subject: await render(subjectLocale, "subject", TEXT),
      text: await render(bodyLocale, "text", TEXT),
      html: await render(bodyLocale, "html", HTML),
      textPath: pathOf(bodyLocale, "text"),
    };
  };
}
