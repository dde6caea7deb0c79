import { quote } from "../../../../api/errors.js";
import { checkLimit } from "../../../../api/limits.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { isDistrusted, type Piece } from "../../text/text.js";
import { IdentifiedUser, isObject, ObjectCache, type PathParts, partsOf, StoreHandle } from "./objects.js";

/** Resolves `uri`, `base.clipboard` and `base.database` to a path in the store. */
export async function locate(call: Call): Promise<PathParts> {
  const uri = storePath(call, "uri");
  const base = await baseOf(call);
  if (!uri && !base) throw invalidTag("one of uri, base.clipboard and base.database is required");
  const parts = [...(uri.startsWith("/") ? [] : (base ?? [])), ...partsOf(uri)];
  checkLimit(call.render.limits, "path_depth", Math.floor(parts.length / 2), "the number of objects in the path");
  return parts;
}

/**
 * Returns the tag's base if it is an identified user of whom only the session's fields may be read. XAO's tags read
 * all.
 */
export function restrictedUser(call: Call): IdentifiedUser | undefined {
  const name = call.path("base.clipboard");
  const base = name && !call.string("uri")?.startsWith("/") && call.render.clipboard.get(name);
  return base instanceof IdentifiedUser && (base.escapes || call.scope.escapes) ? base : undefined;
}

function storePath(call: Call, argument: string): string {
  const path = call.path(argument) ?? "";
  const isStar = (piece: Piece) => isDistrusted(piece) && piece.text === "*";
  // A "*" would search the collection of every parent.
  if (call.args.get(argument)?.some(isStar) && partsOf(path).includes("*"))
    throw invalidTag(`text from outside the templates cannot put "*" in ${argument}`);
  // An empty value would turn the path into that of something else.
  if (call.scope.escapes && path.includes("//")) throw invalidTag(`${argument} has an empty part: ${quote(path)}`);
  return path;
}

async function baseOf(call: Call): Promise<PathParts | undefined> {
  const { render } = call;
  const name = call.path("base.clipboard");
  const path = storePath(call, "base.database");
  const clip = name ? render.clipboard.get(name) : undefined;
  if (clip instanceof StoreHandle) return clip.parts;
  if (clip) throw invalidTag(`the clipboard's ${quote(name)} is not a stored object or a collection`);
  if (name && !path) throw invalidTag(`the clipboard has nothing at ${quote(name)}, and there is no base.database`);
  if (!path) return undefined;
  const parts = partsOf(path);
  if (name) {
    const objects = ObjectCache.of(render);
    const object = isObject(parts) ? await objects.get(parts) : undefined;
    render.hold(path.length + 64 * name.split("/").length + name.length);
    render.clipboard.set(name, new StoreHandle(objects, parts, object));
  }
  return parts;
}
