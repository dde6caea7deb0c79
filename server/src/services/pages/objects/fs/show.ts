import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { outside, type Text } from "../../text/text.js";
import { addFields, blankOf, FieldList, fieldOf, fieldText } from "./fields.js";
import { type IdentifiedUser, isObject, ObjectCache, type PathParts, pathOf, StoreHandle } from "./objects.js";
import { getFrom, type Source } from "./source.js";

export async function showProperty(call: Call, parts: PathParts, source: Source, user?: IdentifiedUser): Promise<Text> {
  if (isObject(parts)) throw invalidTag(`${quote(pathOf(parts))} is an object's path, and names no field`);
  const [owner, name] = [parts.slice(0, -1), parts.at(-1) as string];
  const fallback = call.args.get("default");
  // In XAO, `default` does not stand in for a missing object.
  const object = user?.shown ?? (await (fallback && call.scope.escapes ? source.find(owner) : getFrom(source, owner)));
  const value = object && fieldOf(object, name);
  if (typeof value === "string") return outside(value);
  const schema = await source.schema(owner.slice(0, -1));
  if (value !== undefined) return outside(fieldText(value, schema, name));
  const blank = blankOf(schema, name);
  return fallback ?? outside(blank);
}

export async function showHash(call: Call, parts: PathParts, source: Source, user?: IdentifiedUser): Promise<Text> {
  if (!isObject(parts)) throw invalidTag(`${quote(pathOf(parts))} is not an object's path`);
  const template = call.required("template", call.template());
  const fallback = call.template("default.");
  const object = user?.shown ?? (await (fallback && call.scope.escapes ? source.find(parts) : getFrom(source, parts)));
  if (!object) return call.show(fallback);
  const fields = new FieldList(call, await source.schema(parts.slice(0, -1)));
  const names = fields.namesFor([object]);
  const alias = call.trusted("as");
  if (alias) call.render.clipboard.set(alias, user ?? new StoreHandle(ObjectCache.of(call.render), parts, object));
  return call.show(template, addFields(new Map(), object, names, fields.valuesOf(object, names)));
}
