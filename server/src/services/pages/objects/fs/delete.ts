import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import type { Text } from "../../text/text.js";
import { isObject, ObjectCache, type PathParts, pathOf } from "./objects.js";
import { Schema } from "./schema.js";

function checkName(call: Call, argument: string, input: string | undefined): string {
  const name = call.required(argument, input);
  if (name.includes("/") || name === "*") throw invalidTag(`${argument} must be one name or id, not ${quote(name)}`);
  return name;
}

/** Deletes an object with everything beneath it. */
export async function deleteObject(call: Call, collection: PathParts, argument = "id"): Promise<Text> {
  if (isObject(collection))
    throw invalidTag(`${quote(pathOf(collection))} is an object's path, and not a collection's`);
  const parts = [...collection, checkName(call, argument, call.string(argument))];
  const objects = ObjectCache.of(call.render);
  await objects.store.deleteObject({ path: pathOf(parts), recursive: true });
  objects.recordDeleted(parts);
  return [];
}

/** In a collection, this deletes an object. In an object, it removes a field, or else empties a child collection. */
export async function deleteProperty(call: Call, parts: PathParts): Promise<Text> {
  if (!isObject(parts)) return deleteObject(call, parts, "name");
  const name = checkName(call, "name", call.trusted("name"));
  const objects = ObjectCache.of(call.render);
  call.render.recordWrite("delete-property");
  if (Object.hasOwn((await objects.get(parts)).fields ?? {}, name)) {
    const { object } = await objects.store.putObject({
      path: pathOf(parts),
      mode: "WRITE_MODE_UPDATE",
      // Backquotes make the path one name, whatever it holds.
      removeFields: [`\`${name.replaceAll("`", "``")}\``],
    });
    objects.recordWritten(object);
  } else {
    (await Schema.of(call, parts.slice(0, -1))).field(name);
    await emptyCollection(call, [...parts, name]);
  }
  return [];
}

async function emptyCollection({ render }: Call, collection: PathParts): Promise<void> {
  const objects = ObjectCache.of(render);
  const pageSize = Math.min(render.limits.page_size, render.limits.batch_objects);
  const request = { collection: pathOf(collection), fields: ["#id"], pageSize, ignoreDefaults: true };
  for (;;) {
    await render.pause();
    const page = await objects.store.search(request);
    if (!page.objects.length) return;
    await objects.store.commit({
      writes: page.objects.map(({ path }) => ({ kind: { $case: "delete", value: { path, recursive: true } } })),
    });
    objects.recordDeleted(collection);
  }
}
