// The server checks one batch at a time, so what two users of a file must not share is checked here.
import type { FieldDefinition, PortableUser, UserType } from "#sdk";
import { digest } from "../../lib/digest.js";
import { namesIn, ResolvedUserType } from "../../services/identity/checks.js";
import { Path } from "../../services/object-store/offline.js";
import { FileError } from "../records/index.js";

export class Clashes {
  /** This maps the digest of each value that must be unique to the row or line that has it. */
  private readonly holders = new Map<string, number>();
  private readonly type: ResolvedUserType;

  constructor(
    type: UserType,
    private readonly defined: FieldDefinition[],
    private readonly unit: string,
  ) {
    this.type = new ResolvedUserType(type, []);
  }

  check({ user, identities }: PortableUser, at: number): void {
    const { id = "", fields = {} } = user ?? {};
    const path = new Path([...this.type.collection.parts, id]);
    for (const name of namesIn(this.type, path, { fields })) this.claim("login name", name.digest.toString("hex"), at);
    for (const { issuer, subject } of identities) this.claim("link to a provider", [issuer, subject], at);
    for (const { name, unique, uniquePerParent } of this.defined)
      if (unique || uniquePerParent)
        for (const value of [fields[name] ?? []].flat()) this.claim(`"${name}"`, value, at);
  }

  private claim(what: string, value: unknown, at: number): void {
    const key = digest(JSON.stringify([what, value]), 12).toString("latin1");
    const holder = this.holders.get(key) ?? at;
    if (holder !== at) throw new FileError(`the user has the same ${what} as in ${this.unit} ${holder}`);
    this.holders.set(key, at);
  }
}
