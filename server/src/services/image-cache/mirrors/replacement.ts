import type { Mirror, MirrorTarget, PutMirrorRequest } from "#gen/image_mirrors.js";
import { checkReplacement, droppedFields } from "../../../api/replacing.js";
import { referencesIn } from "../../assets/index.js";
import { checkSecretsKept, secretNames } from "../dropped-secrets.js";
import type { MirrorPlan } from "./plan.js";

const WHOLE_VALUES = ["steps", "minWidth", "minHeight"];

/** Throws if `next`, which is the request's mirror with its defaults, may not replace `stored`. */
export function checkMirrorReplacement(
  stored: MirrorPlan | undefined,
  next: MirrorPlan,
  request: PutMirrorRequest,
): void {
  const { name } = next.mirror;
  const [before, given, after] = [stored?.mirror, request.mirror, next.mirror].map((one) => one && comparable(one));
  const dropped = droppedFields(before, given, after, WHOLE_VALUES);
  checkReplacement({ kind: "mirror", name, etag: stored?.etag, isUnchanged: false, dropped }, request);
  if (stored && !request.replace) checkSecretsKept("mirror", name, secretsOf(stored.mirror), secretsOf(next.mirror));
}

function comparable(mirror: Mirror): object {
  // A thumbnail is identified by its URL field.
  const target = ({ urlField, ...rest }: MirrorTarget) => ({ ...rest, name: urlField });
  return {
    ...mirror,
    image: mirror.image && target(mirror.image),
    thumbnails: mirror.thumbnails.map(target),
  };
}

const secretsOf = (mirror: Mirror): string[] => [
  ...secretNames("", mirror.fetch),
  ...referencesIn(mirror).sources.flatMap(({ field, source: { fetch, kind } }) =>
    secretNames(`${field}.`, fetch, "url", kind?.$case === "url" ? kind.value : ""),
  ),
];
