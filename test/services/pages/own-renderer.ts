import { RenderPageRequest } from "plinth-sdk";
import { PlinthError } from "../../../server/dist/api/errors.js";
import { LIMITS } from "../../../server/dist/api/limits.js";
import { Renderer } from "../../../server/dist/services/pages/renderer.js";
import { StoredTemplate } from "../../../server/dist/services/pages/templates/stored.js";

const DEFAULTS = Object.fromEntries(Object.entries(LIMITS).map(([name, limit]) => [name, limit.default]));

function asOnServer({ reason, message, metadata }) {
  throw new PlinthError(reason.replace("ERROR_REASON_", ""), message, metadata);
}

/**
 * Renders in this process, with the site's server for the other services, so that a test can see its calls and act
 * between them. `around` gets each call's name and request, and a function that makes it. `templates` has texts by their paths.
 */
export function ownRenderer(site, { limits = {}, templates = {}, around = (_name, _request, send) => send() } = {}) {
  const callLocally = (service, _context, admit) => {
    const client = site[service.name.replace(/^./, (letter) => letter.toLowerCase())];
    const calls = Object.entries(service.methods).map(([key, { name, options }]) => [
      key,
      async (request) => {
        admit({ name, onlyReads: options.idempotencyLevel === "NO_SIDE_EFFECTS" });
        return around(name, request, () => client[key](request).catch(asOnServer));
      },
    ]);
    return Object.fromEntries(calls);
  };
  const stored = Object.entries(templates).map(
    ([path, text]) => new StoredTemplate({ path, text, escaping: "auto", syntax: "xao" }),
  );
  const find = (path) => stored.find(({ row }) => row.path === path);
  const sets = { current: async () => ({ version: "", time: new Date(), find }) };
  const parts = { limits: { ...DEFAULTS, render_seconds: 60, ...limits }, callLocally, readConfig: async () => ({}) };
  const renderer = new Renderer(sets, parts);
  const caller = { site: { id: 0, name: site.site }, scopes: new Set(["pages:write", "objects:read"]) };
  return async (value, { signal = new AbortController().signal, ...more } = {}) => {
    const request = RenderPageRequest.create({ source: { $case: "template", value }, ...more });
    return (await renderer.renderPage(request, { caller, signal })).text;
  };
}
