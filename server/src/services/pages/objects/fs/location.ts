import { quote } from "../../../../api/errors.js";
import { checkLimit } from "../../../../api/limits.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import { isDistrusted, type Piece } from "../../text/text.js";
import { IdentifiedUser, isObject, Objects, type Parts, partsOf, StoreHandle } from "./objects.js";

/** Where `uri`, `base.clipboard` and `base.database` lead. */
export async function locate(call: Call): Promise<Parts> {
  const uri = storePath(call, "uri");
  const base = await baseOf(call);
  if (!uri && !base) throw fault("one of uri, base.clipboard and base.database is required");
  const parts = [...(uri.startsWith("/") ? [] : (base ?? [])), ...partsOf(uri)];
  checkLimit(call.render.limits, "path_depth", Math.floor(parts.length / 2), "the number of objects in the path");
  return parts;
}

/** The identified user that the tag starts from, if it may read only what the session shows. XAO's tags read all. */
export function restrictedUser(call: Call): IdentifiedUser | undefined {
  const name = call.path("base.clipboard");
  const base = name && !call.string("uri")?.startsWith("/") && call.render.clipboard.get(name);
  return base instanceof IdentifiedUser && (base.escapes || call.scope.escapes) ? base : undefined;
}

function storePath(call: Call, argument: string): string {
  const path = call.path(argument) ?? "";
  const isStar = (piece: Piece) => isDistrusted(piece) && piece.text === "*";
  // It would search every parent's collection.
  if (call.args.get(argument)?.some(isStar) && partsOf(path).includes("*"))
    throw fault(`text from outside the templates cannot put "*" in ${argument}`);
  // A value that is missing would make it the path of something else.
  if (call.scope.escapes && path.includes("//")) throw fault(`${argument} has an empty part: ${quote(path)}`);
  return path;
}

async function baseOf(call: Call): Promise<Parts | undefined> {
  const { render } = call;
  const name = call.path("base.clipboard");
  const path = storePath(call, "base.database");
  const clip = name ? render.clipboard.get(name) : undefined;
  if (clip instanceof StoreHandle) return clip.parts;
  if (clip) throw fault(`the clipboard's ${quote(name)} is not a stored object or a collection`);
  if (name && !path) throw fault(`the clipboard has nothing at ${quote(name)}, and there is no base.database`);
  if (!path) return undefined;
  const parts = partsOf(path);
  if (name) {
    const objects = Objects.of(render);
    const object = isObject(parts) ? await objects.get(parts) : undefined;
    render.hold(path.length + 64 * name.split("/").length + name.length);
    render.clipboard.set(name, new StoreHandle(objects, parts, object));
  }
  return parts;
}
