// Runs a served page: auto_before, the page itself and auto_after, in one render.
import { withLocation } from "../errors.js";
import { OBJECTS } from "../objects/table.js";
import { Call } from "../run/call.js";
import { fromJson } from "../run/clipboard.js";
import { Interpreter } from "../run/interpreter.js";
import type { Render } from "../run/render.js";
import { parseTemplate, startOf } from "../syntax/template.js";
import type { StoredTemplate } from "../templates/stored.js";
import { fromVisitor, type Text, trusted, type Variables } from "../text/text.js";
import { asText, type ConfiguredObject, type ServingConfig } from "./config.js";
import type { PageDescription } from "./routes.js";

export interface ServedPage {
  description: PageDescription;
  body: StoredTemplate | ConfiguredObject;
  variables: Variables;
}

/** Without `config`, the page runs without auto_before and auto_after. */
export async function runPage(render: Render, page: ServedPage, config?: ServingConfig): Promise<Text> {
  const { clipboard, reply, visitor } = render;
  clipboard.set("pagedesc", fromJson(page.description, fromVisitor));
  if (visitor.url) {
    clipboard.set("active_url", fromJson(`http://${visitor.url.host}`));
    clipboard.set("active_url_secure", fromJson(`https://${visitor.url.host}`));
  }
  const interpreter = new Interpreter(render, OBJECTS);
  const output = render.builder();
  const hasEnded = () => render.isStopped || Boolean(reply.redirectUrl);
  const runHooks = async (hooks: ConfiguredObject[] = []) => {
    for (const hook of hooks) if (!hasEnded()) output.add(await invoke(interpreter, render, hook, new Map()));
  };

  await runHooks(config?.hooks("auto_before"));
  if (hasEnded()) return output.finish();
  const { body, description } = page;
  const variables = new Map(page.variables);
  for (const name of ["prefix", "fullpath"] as const) variables.set(name, fromVisitor(description[name]));
  if ("name" in body) {
    output.add(await invoke(interpreter, render, body, variables.set("path", fromVisitor(description.path))));
  } else output.add(await interpreter.run(body.ready(render.limits), variables));

  // As in XAO, auto_after also follows a page that has stopped or redirected. The page's redirect stands.
  const { redirectUrl, status } = reply;
  render.isStopped = false;
  reply.redirectUrl = "";
  await runHooks(config?.hooks("auto_after"));
  if (redirectUrl) Object.assign(reply, { redirectUrl, status });
  return output.finish();
}

/** Calls an object as a tag in an explicit template would. The config's text is trusted, as a template's is. */
async function invoke(interpreter: Interpreter, render: Render, object: ConfiguredObject, variables: Variables) {
  const origin = startOf(`the config's ${object.key}`);
  const template = { parsed: parseTemplate("", "xao", origin, render.limits), origin, escapes: false, holes: [] };
  const args = new Map(variables);
  for (const [name, value] of Object.entries(object.args)) args.set(name, trusted(asText(value)));
  const name = object.name.replace(/^(XAO::DO::)?Web::/, "");
  // No template's flag escapes what the caller's own object prints here, so automatic escaping does.
  const escapes = Boolean(render.callerObjects?.has(name)) && !OBJECTS.has(name);
  const scope = { template, outer: undefined, variables, escapes, depth: 1, within: [], held: { size: 0 } };
  try {
    return await interpreter.invoke(name, new Call(render, args, scope, () => origin, interpreter));
  } catch (error) {
    throw withLocation(error, () => origin);
  }
}
