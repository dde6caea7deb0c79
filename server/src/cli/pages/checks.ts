// Tells the owner at the start what would otherwise show only when a page fails.
import type { GetCallerResponse } from "#sdk";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT } from "../shell/failures.js";

/** These are the scopes that templates can use, with what needs each. */
const USES = {
  "objects:read": "reading objects",
  "objects:write": "deleting objects",
  "content:read": "showing content",
  "content:preview": "previews",
  "content:write": "saving drafts",
  "content:publish": "publishing",
  "identity:login": "logins",
  "mail:send": "Mailer",
  "images:use": "Image",
  "text:use": "TextImage",
};

export async function checkKey(cli: Cli): Promise<GetCallerResponse> {
  const caller = await cli.plinth.sites.getCaller({});
  if (!caller.scopes.includes("pages:render"))
    throw new CliError("The key lacks the scope pages:render, which serving needs.", EXIT.denied);
  const missing = Object.entries(USES).filter(([scope]) => !caller.scopes.includes(scope));
  if (missing.length) {
    const text = `The key lacks ${missing.map(([scope, use]) => `${scope} (${use})`).join(", ")}. A page that needs one fails.`;
    cli.note(text, { note: text, missingScopes: missing.map(([scope]) => scope) });
  }
  if (!caller.apiKey) cli.note("This is the root key. In production, serve with a key from `plinth keys create`.");
  return caller;
}

/** After a move, base_url may still name the old site, which would then get the new one's forms. */
export async function checkBaseUrl(cli: Cli, caller: GetCallerResponse, url: string): Promise<void> {
  if (!caller.scopes.includes("site:admin")) return;
  const baseUrl = (await cli.plinth.sites.getSite({})).site.config?.base_url;
  if (typeof baseUrl === "string" && URL.canParse(baseUrl) && new URL(baseUrl).origin !== new URL(url).origin)
    cli.note(`The config's base_url is ${baseUrl}, so links and forms that use it lead there, and not to ${url}.`);
}
