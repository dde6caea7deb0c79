// A caller's objects run in the caller's own program. The render waits at such a tag, asks for a run over the call's
// stream, and goes on with the result, so no foreign code runs here and nothing is rendered twice. While it runs, an object
// may call others, which may start further runs. Runs nest as calls do: only the innermost one may send a step.
import type { RenderPageWithObjectsRequest, RenderStart } from "#gen/pages.js";
import type { Context } from "../../../api/caller.js";
import { invalidField, quote } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import { OBJECTS } from "../objects/table.js";
import type { Renderer } from "../renderer.js";
import type { PageObject } from "../run/call.js";
import { Exchange, type Response } from "./exchange.js";
import { ObjectRun } from "./object-run.js";

const MAX_OBJECTS = 1000;

export async function* renderWithObjects(
  renderer: Renderer,
  requests: AsyncIterable<RenderPageWithObjectsRequest>,
  context: Context,
): AsyncIterable<Response> {
  const steps = requests[Symbol.asyncIterator]();
  const step = (await steps.next()).value?.step as RenderPageWithObjectsRequest["step"];
  if (step?.$case !== "start") throw invalidField("start", "must be in the first message");
  const { page, objects }: RenderStart = step.value;
  if (!page) throw invalidField("start.page", "is required");
  await checkNames(objects, renderer, context);
  yield {};
  const exchange = new Exchange(steps);
  const objectNamed =
    (name: string): PageObject =>
    (call) =>
      new ObjectRun(exchange, call).run(name);
  const table = new Map(objects.map((name) => [name, objectNamed(name)]));
  yield* exchange.responsesUntil(renderer.renderPage(page, context, table));
}

/** An override changes what the site's templates do, such as a login check, and so needs the scope that changes them. */
async function checkNames(names: string[], renderer: Renderer, { caller }: Context): Promise<void> {
  if (names.length > MAX_OBJECTS)
    throw invalidField("start.objects", `has ${names.length} names; at most ${MAX_OBJECTS} are allowed`);
  const templates = caller.scopes.has("pages:write") ? undefined : await renderer.sets.current(caller.site.id);
  for (const name of names) {
    if (!/^[\w.:]{1,200}$/.test(name) || /^(End$|(XAO::DO::)?Web::)/.test(name))
      throw invalidField("start.objects", `must hold names of tags, such as "Price", not ${quote(name)}`);
    if (templates && (OBJECTS.has(name) || templates.find(`/objects/${name}`)))
      requireScope(caller, "pages:write", `overriding the object ${name}`);
  }
}
