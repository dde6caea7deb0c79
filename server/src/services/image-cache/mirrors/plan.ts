import { sql } from "kysely";
import { Mirror, type MirrorTarget } from "#gen/image_mirrors.js";
import { etagOf } from "../../../api/replacing.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { withoutLogin, withoutSecrets } from "../../../platform/fetch/secrets.js";
import type { Keyring } from "../../../platform/secrets/keyring.js";
import { referencesIn } from "../../assets/index.js";
import { type Field, Path, parseOwnField } from "../../object-store/index.js";

export const DEFINITION_PURPOSE = "mirror definition";

export interface Target extends MirrorTarget {
  /** The path of the target's field, for error messages. */
  label: string;
  /** The key of `urlField` in an object. */
  name: string;
  /** The first of these fields that is not empty holds the source URL. */
  sources: { label: string; field: Field }[];
}

export interface MirrorRow {
  id: string;
  site_id: number;
  name: string;
  definition: string;
}

/** A validated mirror definition, with its paths and fields parsed. */
export class MirrorPlan {
  readonly collection: Path;
  readonly targets: Target[];

  constructor(
    readonly id: string,
    readonly siteId: number,
    readonly mirror: Mirror,
  ) {
    this.collection = Path.trusted(mirror.collection);
    this.targets = targetsOf(mirror);
  }

  static open(keyring: Keyring, { id, site_id, name, definition }: MirrorRow): MirrorPlan {
    const encoded = keyring.open<string>(DEFINITION_PURPOSE, definition, [site_id, name]);
    if (!encoded) throw new Error(`the mirror ${name} cannot be decrypted`);
    return new MirrorPlan(id, site_id, Mirror.decode(Buffer.from(encoded, "base64")));
  }

  /** A definition is stored encrypted, as it may hold a password. */
  static seal(keyring: Keyring, siteId: number, mirror: Mirror): string {
    const encoded = Buffer.from(Mirror.encode(mirror).finish()).toString("base64");
    return keyring.seal(DEFINITION_PURPOSE, encoded, [siteId, mirror.name]);
  }

  get imagePrefix(): string {
    return `mirrored_${this.id.replaceAll("-", "").slice(-12)}_`;
  }

  /** The definition without its secrets, as calls return it. */
  get redacted(): Mirror {
    const mirror = Mirror.create(this.mirror);
    const sources = referencesIn(mirror).sources.map(({ source }) => source);
    for (const holder of [mirror, ...sources]) holder.fetch = withoutSecrets(holder.fetch);
    for (const { kind } of sources) if (kind?.$case === "url") kind.value = withoutLogin(kind.value);
    return mirror;
  }

  /** The etag leaves out the secrets, because guesses could otherwise be checked against it. */
  get etag(): string {
    return etagOf(this.redacted);
  }

  /** Selects, from the object with the alias `o`, the fields that the mirror reads and writes. */
  get ownFields(): Fragment {
    const names = this.targets.flatMap((target) => [target.name, ...namesRead(target)]);
    return sql`(select coalesce(jsonb_object_agg(name, o.fields -> name), '{}') from unnest(${names}::text[]) name)`;
  }

  /** Selects a digest of `ownFields`, by which an item tells whether they have changed. */
  get fingerprint(): Fragment {
    return sql`encode(sha256(convert_to(${this.ownFields}::text, 'UTF8')), 'base64')`;
  }
}

/** Returns the top-level fields that hold a target's sources. */
export const namesRead = ({ sources }: Target): string[] => sources.flatMap(({ field }) => field.names.slice(0, 1));

export function targetsOf({ image, thumbnails, sourceField }: Mirror): Target[] {
  const source = (text: string, where: string) => ({ label: text, field: parseOwnField(text, where) });
  const main = source(sourceField, "mirror.source_field");
  const toTarget = (target: MirrorTarget, label: string) => ({
    ...target,
    label,
    name: parseOwnField(target.urlField, `${label}.url_field`).names[0] ?? "",
    sources: target.sourceField ? [source(target.sourceField, `${label}.source_field`), main] : [main],
  });
  return [
    ...(image ? [toTarget(image, "mirror.image")] : []),
    ...thumbnails.map((thumbnail, at) => toTarget(thumbnail, `mirror.thumbnails[${at}]`)),
  ];
}
