// Finds the writes that would repeat a unique value or a login name of the site's. A real run learns this from the
// server's refusal, and a dry run has to search.
import { paginate } from "#sdk";
import { namesIn, type ResolvedUserType } from "../../services/identity/checks.js";
import { type Definition, entriesOf, Path, UNWRITTEN_ROOT } from "../../services/object-store/offline.js";
import type { Values } from "./dump.js";
import { digestOf, type Job } from "./job.js";

interface Write {
  path: Path;
  fields: Values;
  stored: { fields?: Values | undefined } | undefined;
}

/** A claim is a value that only one `owner` may have. A search of `collection` for `field` finds any other. */
interface Claim {
  key: string;
  owner: string;
  what: string;
  collection: Path;
  field: string;
  value: unknown;
}

export class ClashFinder {
  /** `types` are the user types that the site has already. */
  constructor(
    private readonly job: Job,
    private readonly definitions: Definition[],
    private readonly types: ResolvedUserType[],
  ) {}

  /** Returns the writes that clash with nothing, and reports the others. */
  async filter<One extends Write>(writes: One[]): Promise<One[]> {
    const { marks, report } = this.job;
    const newClaims = new Map<One, Claim[]>();
    for (const write of writes) {
      const { path, fields, stored } = write;
      marks.set(`rewritten ${path.text}`, stored ? "updated" : "created");
      const had = new Set(this.claimsOf(path, stored?.fields).map(({ key }) => key));
      newClaims.set(
        write,
        this.claimsOf(path, fields).filter(({ key }) => !had.has(key)),
      );
      if (stored) for (const claim of this.claimsOf(path, fields)) if (had.has(claim.key)) this.take(claim);
    }
    await this.findOwners([...newClaims.values()].flat());
    return writes.filter((write) => {
      const claims = newClaims.get(write) ?? [];
      const taken = claims.find(({ key, owner }) => (marks.get(key) ?? digestOf(owner)) !== digestOf(owner));
      if (taken)
        report.skip("object", `${write.path.text} (another has its ${taken.what})`, "Plinth refuses these objects:");
      else for (const claim of claims) this.take(claim);
      return !taken;
    });
  }

  private take({ key, owner }: Claim): void {
    this.job.marks.set(key, digestOf(owner) as string);
  }

  /** Marks the claims of the stored objects that have these values, and that the import leaves as they are. */
  private async findOwners(claims: Claim[]): Promise<void> {
    const { cli, marks } = this.job;
    const searches = new Map<string, Claim[]>();
    for (const claim of claims) {
      if (marks.get(`rewritten ${claim.collection.up.text}`) === "created") continue;
      const key = `${claim.collection.text} ${claim.field}`;
      const same = searches.get(key) ?? [];
      same.push(claim);
      searches.set(key, same);
    }
    for (const same of searches.values()) {
      const { collection, field } = same[0] as Claim;
      const condition = { field, operator: "OPERATOR_EQ" as const, values: same.map(({ value }) => value) };
      const request = { collection: collection.text, filter: { condition }, ignoreDefaults: true };
      for await (const { path, fields } of paginate(cli.plinth.objectStore.search, request, "objects"))
        if (!marks.get(`rewritten ${path}`))
          for (const claim of this.claimsOf(Path.trusted(path), fields)) this.take(claim);
    }
  }

  private claimsOf(path: Path, fields: Values | undefined): Claim[] {
    if (!fields || path.isRoot) return [];
    const claims: Claim[] = [];
    const definition = this.definitions.find(({ collection }) => collection.covers(path.up));
    for (const index of definition?.indexes ?? []) {
      const { label, unique } = index;
      if (!definition || !unique || !Object.hasOwn(fields, label)) continue;
      const collection = unique === "site" ? definition.collection : path.up;
      for (const { bytes, uniqueIn } of entriesOf(
        index,
        { ...UNWRITTEN_ROOT, path: path.text, fields },
        path.up,
        definition.collection,
      ))
        if (uniqueIn)
          claims.push({
            key: `claim ${bytes.toString("hex")}`,
            owner: path.text,
            what: label,
            collection,
            field: label,
            value: fields[label],
          });
    }
    for (const type of this.types)
      for (const { digest, field: at, name, user_key } of namesIn(type, path, { fields })) {
        const { source, field } = type.nameFields[at] as ResolvedUserType["nameFields"][number];
        const key = `claim ${type.name} ${digest.toString("hex")}`;
        claims.push({
          key,
          owner: user_key,
          what: "login name",
          collection: source,
          field: field.builtIn ?? field.names.join("."),
          value: name,
        });
      }
    return claims;
  }
}
