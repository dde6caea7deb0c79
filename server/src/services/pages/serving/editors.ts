// On a served site only editors see drafts and change content. XAO left that to the web server's own login.
import { setPreviewFlag } from "../objects/content/preview.js";
import { statusOf, VisitorSession } from "../objects/identify-user/visitor-session.js";
import type { Render } from "../run/render.js";
import { isTrue } from "../text/text.js";
import { asText, type ServingConfig } from "./config.js";

/**
 * Gives an editor's render a preview view with the preview flag off, so that drafts show where a template asks for
 * them. A view that the caller has chosen stays as it is.
 */
export async function admitEditor(render: Render, config: ServingConfig): Promise<void> {
  const { request } = render;
  if (!request.served?.isEditor && !(await hasEditorSession(render, config))) return;
  request.served = { isEditor: true };
  if (request.view || !render.caller.scopes.has("content:preview")) return;
  request.view = { kind: { $case: "preview", value: true }, previewToken: "" };
  await setPreviewFlag(render, false);
}

/** The page's own IdentifyUser reuses the session that this reads. */
async function hasEditorSession(render: Render, config: ServingConfig): Promise<boolean> {
  for (const { type, field } of config.editors) {
    const cookieName = (await render.setting(`identify_user/${type}/cookie_name`)) ?? `plinth_${type}`;
    // Asking the visitor's session would keep every page out of the cache.
    if (!Object.hasOwn(render.request.cookies, String(cookieName))) continue;
    const session = await (await VisitorSession.ofType(render, type)).session();
    if (statusOf(session) === "verified" && (!field || isTrue(asText(session.user?.fields?.[field])))) return true;
  }
  return false;
}
