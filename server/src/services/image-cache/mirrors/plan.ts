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
  /** Its name in errors. */
  label: string;
  /** The key of `urlField` in an object. */
  name: string;
  /** The first of these that is not empty has its source. */
  sources: { label: string; field: Field }[];
}

export interface MirrorRow {
  id: string;
  site_id: number;
  name: string;
  definition: string;
}

/** A checked definition, ready for use. */
export class Plan {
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

  static open(keyring: Keyring, { id, site_id, name, definition }: MirrorRow): Plan {
    const encoded = keyring.open<string>(DEFINITION_PURPOSE, definition, [site_id, name]);
    if (!encoded) throw new Error(`the mirror ${name} cannot be decrypted`);
    return new Plan(id, site_id, Mirror.decode(Buffer.from(encoded, "base64")));
  }

  /** It may hold a password. */
  static seal(keyring: Keyring, siteId: number, mirror: Mirror): string {
    return keyring.seal(DEFINITION_PURPOSE, Buffer.from(Mirror.encode(mirror).finish()).toString("base64"), [
      siteId,
      mirror.name,
    ]);
  }

  get imagePrefix(): string {
    return `mirrored_${this.id.replaceAll("-", "").slice(-12)}_`;
  }

  /** Without its secrets. */
  get shown(): Mirror {
    const mirror = Mirror.create(this.mirror);
    const sources = referencesIn(mirror).sources.map(({ source }) => source);
    for (const holder of [mirror, ...sources]) holder.fetch = withoutSecrets(holder.fetch);
    for (const { kind } of sources) if (kind?.$case === "url") kind.value = withoutLogin(kind.value);
    return mirror;
  }

  /** Leaves out the secrets, which could otherwise be guessed against it. */
  get etag(): string {
    return etagOf(this.shown);
  }

  /** Of the object `o`, the fields that the mirror reads and writes. */
  get ownFields(): Fragment {
    const names = this.targets.flatMap((target) => [target.name, ...namesRead(target)]);
    return sql`(select coalesce(jsonb_object_agg(name, o.fields -> name), '{}') from unnest(${names}::text[]) name)`;
  }

  get fingerprint(): Fragment {
    return sql`encode(sha256(convert_to(${this.ownFields}::text, 'UTF8')), 'base64')`;
  }
}

/** The top-level fields in which its sources lie. */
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
