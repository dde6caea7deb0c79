// Runs a template in CAM::Template's syntax.
import { posix } from "node:path";
import { notFound } from "../../../api/errors.js";
import { withLocation } from "../errors.js";
import type { CamNode, CamTemplate } from "../syntax/cam.js";
import { locationIn } from "../syntax/template.js";
import { guarded, isTrue, plain, type Text, trusted } from "../text/text.js";
import type { Runner, Scope } from "./call.js";
import { type ClipboardValue, fromJson, textOf } from "./clipboard.js";
import type { Render } from "./render.js";

/** These are the rows of the running loops, the innermost first. */
type Rows = Map<string, ClipboardValue>[];

export function runCam(parsed: CamTemplate, scope: Scope, render: Render, runner: Runner): Promise<Text> {
  const { template } = scope;

  async function lookUp(name: string, rows: Rows): Promise<ClipboardValue | undefined> {
    const variable = scope.variables.get(name);
    const fallback = parsed.defaults.get(name);
    return (
      rows.find((row) => row.has(name))?.get(name) ??
      (variable && { text: variable }) ??
      scope.rows?.find((row) => row.has(name))?.get(name) ??
      render.clipboard.get(name) ??
      fromJson(addressPart(name, render)) ??
      fromJson(await render.setting(name), trusted) ??
      fromJson(fallback, trusted)
    );
  }

  async function evaluate(node: Exclude<CamNode, string>, rows: Rows): Promise<Text> {
    if (node.kind === "include") {
      const path = posix.resolve(posix.dirname(template.origin.path || "/"), node.path).normalize("NFC");
      const included = render.templates.find(path);
      if (!included) throw notFound("template", path);
      const variables = new Map(scope.variables);
      for (const row of rows.toReversed())
        for (const [name, clip] of row) if (textOf(clip)) variables.set(name, textOf(clip) as Text);
      return runner.run(included.ready(render.limits), variables, { ...scope, rows: [...rows, ...(scope.rows ?? [])] });
    }
    const value = await lookUp(node.name, rows);
    const text = textOf(value);
    if (node.kind === "variable") return text ?? [];
    if (node.kind !== "loop") {
      const isSet = Array.isArray(value) ? value.length > 0 : text ? isTrue(plain(text)) : value !== undefined;
      return isSet === (node.kind === "if") ? expand(node.body, rows) : [];
    }
    if (!Array.isArray(value)) return text ?? [];
    const output = render.builder();
    for (const item of value) {
      await render.pause();
      output.add(await expand(node.body, [item instanceof Map ? item : new Map([[node.name, item]]), ...rows]));
    }
    return output.finish();
  }

  async function expand(nodes: CamNode[], rows: Rows): Promise<Text> {
    const output = render.builder();
    for (const node of nodes) {
      if (render.reply.redirectUrl || render.isStopped) break;
      if (typeof node === "string") {
        output.addTrusted(node);
        continue;
      }
      const location = () => locationIn(template, node.offset);
      const pending = output.size;
      try {
        await render.pause();
        render.hold(pending);
        const text = await evaluate(node, rows);
        render.hold(-pending);
        output.add(scope.escapes ? guarded(text, location) : text);
      } catch (error) {
        throw withLocation(error, location);
      }
    }
    return output.finish();
  }
  return expand(parsed.nodes, []);
}

/** Returns the page's own address, under the names that CAM::App gives it. */
function addressPart(name: string, { visitor }: Render): string | undefined {
  const { url } = visitor;
  if (!url) return undefined;
  if (name === "myURL") return url.href;
  if (name === "cgiurl") return new URL(".", url).href.slice(0, -1);
  if (name !== "fullURL") return undefined;
  const query = new URLSearchParams(
    [...visitor.read().query].flatMap(([key, values]) => values.map((value): [string, string] => [key, value])),
  );
  return query.size ? `${url.href}?${query}` : url.href;
}
