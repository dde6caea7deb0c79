import { quote } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import { invalidTag, withLocation } from "../errors.js";
import { locationIn, type Template } from "../syntax/template.js";
import type { Node, Tag } from "../syntax/xao.js";
import { asArgument } from "../text/argument.js";
import { guarded, type Piece, sizeOf, type Text, type Variables } from "../text/text.js";
import { Call, type PageObject, type Runner, type Scope } from "./call.js";
import { runCam } from "./cam.js";
import type { Render } from "./render.js";

/** Runs the templates of one render. */
export class Interpreter implements Runner {
  constructor(
    private readonly render: Render,
    private readonly builtIns: ReadonlyMap<string, PageObject>,
  ) {}

  async run(template: Template, variables: Variables, outer?: Scope): Promise<Text> {
    const depth = (outer?.depth ?? 0) + 1;
    checkLimit(this.render.limits, "render_depth", depth, "the depth of templates within templates");
    const waiting = this.render.pause();
    if (waiting) await waiting;
    const scope = {
      template,
      outer,
      variables,
      escapes: template.escapes || Boolean(outer?.escapes),
      depth,
      within: outer?.within ?? [],
      rows: outer?.rows,
      held: { size: 0 },
    };
    const { parsed } = template;
    if (parsed.syntax === "cam") return runCam(parsed, scope, this.render, this);
    const text = await this.expand(parsed.nodes, scope);
    this.render.hold(-scope.held.size);
    return text;
  }

  async invoke(name: string, call: Call): Promise<Text> {
    const { templates, limits } = this.render;
    checkLimit(limits, "render_depth", call.scope.depth, "the depth of templates within templates");
    const shortName = name.replace(/^(XAO::DO::)?Web::/, "");
    const builtIn = this.builtIns.get(shortName);
    const callerObject = this.render.callerObjects?.get(shortName) as PageObject | undefined;
    if (callerObject && !(builtIn && call.scope.within.includes(shortName)))
      return callerObject(call.with({ scope: { ...call.scope, within: [...call.scope.within, shortName] } }));
    const siteObject = builtIn && call.scope.within.includes(name) ? undefined : templates.find(`/objects/${name}`);
    if (siteObject) {
      const within = [...call.scope.within, name];
      return this.run(siteObject.ready(limits), call.variables(call.args), { ...call.scope, within });
    }
    if (!builtIn) throw invalidTag(`there is no variable or object ${quote(name)}`);
    return builtIn(call);
  }

  private async expand(nodes: Node[], scope: Scope): Promise<Text> {
    const { render } = this;
    const { template } = scope;
    const output = render.builder();
    for (const node of nodes) {
      if (render.reply.redirectUrl || render.isStopped) break;
      if (typeof node === "string") output.addTrusted(node);
      else if (node.kind === "hole") output.add([template.holes[node.index] as Piece]);
      else {
        const location = () => locationIn(template, node.offset);
        try {
          const waiting = render.pause();
          if (waiting) await waiting;
          let text = scope.variables.get(node.name);
          if (!text && node.kind === "variable") throw invalidTag(`there is no variable ${quote(node.name)}`);
          text ??= await this.call(node, scope, output.size);
          if (scope.escapes) text = guarded(text, location);
          const flagged = node.flag ? render.flagged(text, node.flag) : text;
          output.add(flagged instanceof Promise ? await flagged : flagged);
        } catch (error) {
          throw withLocation(error, location);
        }
      }
    }
    return output.finish();
  }

  private argument(value: Node[], scope: Scope): Text | Promise<Text> {
    const [first] = value;
    if (value.length === 1 && typeof first === "string") return [{ text: first }];
    // What an object sets within an argument holds for that argument alone.
    const hasCalls = value.some((node) => typeof node !== "string" && node.kind === "call");
    return this.expand(value, hasCalls ? { ...scope, variables: new Map(scope.variables) } : scope);
  }

  /** `pendingSize` is the size of the output so far, which stays in memory during this call. */
  private async call(tag: Tag, scope: Scope, pendingSize: number): Promise<Text> {
    const args: Variables = new Map();
    let held = pendingSize;
    this.render.hold(held);
    try {
      for (const { name, value } of tag.args) {
        const text = await asArgument(await this.argument(value, scope), () => this.render.pause());
        args.set(name, text);
        held += sizeOf(text);
        this.render.hold(sizeOf(text));
      }
      // The render ended while the arguments were expanded, so they are incomplete.
      if (this.render.reply.redirectUrl || this.render.isStopped) return [];
      const locationOf = (argument?: string) =>
        locationIn(scope.template, (tag.args.findLast(({ name }) => name === argument) ?? tag).offset);
      return await this.invoke(tag.name, new Call(this.render, args, scope, locationOf, this));
    } finally {
      this.render.hold(-held);
    }
  }
}
