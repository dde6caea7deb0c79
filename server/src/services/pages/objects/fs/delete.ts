import type { StoredObject } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import type { Text } from "../../text/text.js";
import { isObject, Objects, type Parts, pathOf } from "./objects.js";
import { Schema } from "./schema.js";

function checkName(call: Call, argument: string, given: string | undefined): string {
  const name = call.required(argument, given);
  if (name.includes("/") || name === "*") throw fault(`${argument} must be one name or id, not ${quote(name)}`);
  return name;
}

/** With all beneath it. */
export async function deleteObject(call: Call, collection: Parts, argument = "id"): Promise<Text> {
  if (isObject(collection)) throw fault(`${quote(pathOf(collection))} is an object's path, and not a collection's`);
  const parts = [...collection, checkName(call, argument, call.string(argument))];
  const objects = Objects.of(call.render);
  await objects.store.deleteObject({ path: pathOf(parts), recursive: true });
  objects.noteDeleted(parts);
  return [];
}

/** Of a collection, an object; of an object, a field, or else all of a collection. */
export async function deleteProperty(call: Call, parts: Parts): Promise<Text> {
  if (!isObject(parts)) return deleteObject(call, parts, "name");
  const name = checkName(call, "name", call.own("name"));
  const objects = Objects.of(call.render);
  call.render.noteWrite("delete-property");
  if (Object.hasOwn((await objects.get(parts)).fields ?? {}, name)) {
    const { object } = await objects.store.putObject({
      path: pathOf(parts),
      mode: "WRITE_MODE_UPDATE",
      // Backquotes make the path one name, whatever it holds.
      removeFields: [`\`${name.replaceAll("`", "``")}\``],
    });
    objects.noteWritten(object as StoredObject);
  } else {
    (await Schema.of(call, parts.slice(0, -1))).field(name);
    await emptyCollection(call, [...parts, name]);
  }
  return [];
}

async function emptyCollection({ render }: Call, collection: Parts): Promise<void> {
  const objects = Objects.of(render);
  const pageSize = Math.min(render.limits.page_size, render.limits.batch_objects);
  const request = { collection: pathOf(collection), fields: ["#id"], pageSize, ignoreDefaults: true };
  for (;;) {
    await render.pause();
    const page = await objects.store.search(request);
    if (!page.objects.length) return;
    await objects.store.commit({
      writes: page.objects.map(({ path }) => ({ kind: { $case: "delete", value: { path, recursive: true } } })),
    });
    objects.noteDeleted(collection);
  }
}
