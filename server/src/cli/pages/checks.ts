// Tells the owner at the start what would otherwise show only when a page fails.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { GetCallerResponse } from "#sdk";
import { TemplateRemote } from "../folders/template-remote.js";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";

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

interface Served {
  project?: string | undefined;
  trustedProxies: number;
}

export async function checkConfig(cli: Cli, caller: GetCallerResponse, served: Served, url: string): Promise<void> {
  if (!caller.scopes.includes("site:admin")) return;
  const { base_url: baseUrl, path_mapping_table: mappings } = (await cli.plinth.sites.getSite({})).site.config ?? {};
  // After a move, base_url may still name the old site, which would then get the new one's forms.
  const origin = typeof baseUrl === "string" && URL.canParse(baseUrl) && new URL(baseUrl).origin;
  if (origin && origin !== new URL(url).origin && !served.trustedProxies)
    cli.note(`The config's base_url is ${baseUrl}, so links and forms that use it lead there, and not to ${url}.`);
  for (const [path, mapping] of Object.entries(Object(mappings))) {
    const { type, directory = "." } = Object(mapping);
    if (type !== "maptodir") continue;
    const folder = served.project && resolve(cli.path(served.project), String(directory));
    if (!folder) cli.note(`${path} is mapped to a folder, and fails without --project.`);
    else if (!existsSync(folder)) cli.note(`${path} is mapped to ${folder}, which does not exist. Check --project.`);
  }
}

export async function checkStoredTemplates(cli: Cli, caller: GetCallerResponse, objects: string[]): Promise<void> {
  if (!caller.scopes.includes("pages:write")) return;
  const stored = [...(await new TemplateRemote(cli).readAll())];
  if (!stored.length)
    return cli.note(`The site ${caller.site} has no templates. \`plinth templates push\` stores some.`);
  const { checkTemplates } = await import("../../services/pages/offline.js");
  const sources = stored.flatMap(([path, { text, traits }]) => (traits.syntax === "cam" ? [] : { path, text }));
  const unknown = checkTemplates(sources, { objects }).problems.filter(({ kind }) => kind === "unknown-object");
  const names = [...new Set(unknown.map(({ name }) => name))];
  if (names.length)
    cli.note(`Templates use ${counted(names.length, "object")} that --objects does not give: ${names.join(", ")}.`);
}
