// The journal records the digest of all that an import has stored. The next run compares the dump, the site and the journal,
// and so knows which side has changed a thing. The file is JSON Lines: a header, and then [kind, name, digest], of which the
// last for each name counts. An entry is written after its change, so a crash can only make a later run more careful.
import { appendFileSync, createReadStream, existsSync } from "node:fs";
import { inputOf, spool } from "../records/input-file.js";
import { CliError } from "../shell/failures.js";
import { DiskMap } from "./disk-map.js";
import { linesOf } from "./dump.js";

type Entry = [kind: string, name: string, digest: string];

export class Journal {
  private readonly digests = new DiskMap();
  private unsaved = "";

  /** `header` names the site. Without `isWritable`, the file stays as it is. */
  constructor(
    readonly path: string,
    private readonly header: string,
    private readonly isWritable: boolean,
  ) {}

  async load(): Promise<void> {
    for await (const [kind, name, digest] of this.entries()) this.digests.set(`${kind} ${name}`, digest);
  }

  /** Creates the file if it is missing. It is private, as a weak password can be guessed from its digest. */
  create(): void {
    if (this.isWritable) appendFileSync(this.path, existsSync(this.path) ? "" : `${this.header}\n`, { mode: 0o600 });
  }

  get(kind: string, name: string): string | undefined {
    return this.digests.get(`${kind} ${name}`);
  }

  /** The entry reaches the file with the next `save`. */
  set(kind: string, name: string, digest = ""): void {
    if ((this.get(kind, name) ?? "") === digest) return;
    this.digests.set(`${kind} ${name}`, digest);
    // The line break comes first, so that an entry never continues one that a crash has cut off.
    if (this.isWritable) this.unsaved += `\n${JSON.stringify([kind, name, digest])}`;
  }

  save(): void {
    if (this.unsaved) appendFileSync(this.path, this.unsaved, { mode: 0o600 });
    this.unsaved = "";
  }

  /** Yields each name of a kind once. */
  async *names(kind: string): AsyncIterable<string> {
    const listed = new DiskMap();
    try {
      for await (const [itsKind, name] of this.entries())
        if (itsKind === kind && this.get(kind, name) && !listed.set(name, "listed")) yield name;
    } finally {
      listed.close();
    }
  }

  close(): void {
    this.digests.close();
  }

  private async *entries(): AsyncIterable<Entry> {
    if (!existsSync(this.path)) return;
    // The lines come from a copy, as a caller may append to the file while it reads them.
    const input = await inputOf(await spool(createReadStream(this.path)));
    try {
      let isFirst = true;
      for await (const line of linesOf(input)) {
        if (isFirst && line !== this.header)
          throw new CliError(`${this.path} is not the journal of an import into this site. Nothing was changed.`);
        isFirst = false;
        if (/^\[.*,"[\da-f]*"\]$/s.test(line)) yield JSON.parse(line);
      }
    } finally {
      await input.close();
    }
  }
}
