import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CliError } from "../shell/failures.js";
import { decodeText } from "../shell/text-files.js";
import { writeWhole } from "../shell/write-file.js";
import type { Document, Traits } from "./remote.js";

/** What a file cannot say of its document. Editors add CRLF and a byte-order mark, so they count only if it had them. */
export interface Form {
  traits: Traits;
  crlf?: true;
  bom?: true;
}

export const formOf = ({ text, traits }: Document): Form => ({
  traits,
  crlf: text.includes("\r") || undefined,
  bom: text.startsWith("\uFEFF") || undefined,
});

export const digestOf = (document: Document | undefined): string | undefined =>
  document &&
  createHash("sha256")
    .update(JSON.stringify(Object.entries(document.traits).sort()))
    .update(document.text)
    .digest("hex")
    .slice(0, 32);

/** A folder's memory, in a hidden file. It holds no path that is ever opened. */
export class State {
  readonly forms: Map<string, Form>;
  /** By key, the digest of what the folder and this site last had in common. */
  readonly bases: Map<string, string>;
  private readonly path: string;
  private readonly sites: Record<string, Record<string, string>>;

  constructor(
    folder: string,
    kind: string,
    private readonly site: string,
  ) {
    this.path = join(folder, `.plinth-${kind}.json`);
    try {
      const stored = existsSync(this.path) ? JSON.parse(decodeText(readFileSync(this.path))) : { forms: {}, sites: {} };
      this.sites = stored.sites;
      this.forms = new Map(Object.entries(stored.forms));
      this.bases = new Map(Object.entries(this.sites[site] ?? {}));
    } catch (error) {
      throw new CliError(
        `${this.path} is damaged. Restore it, or delete it and pull again. ${(error as Error).message}`,
      );
    }
  }

  /** Notes that both sides now have this document, or that neither has one. */
  agree(key: string, document: Document | undefined): void {
    if (document) {
      this.forms.set(key, formOf(document));
      this.bases.set(key, digestOf(document) as string);
    } else {
      this.forms.delete(key);
      this.bases.delete(key);
    }
  }

  save(): Promise<void> {
    const sorted = <Value>(map: Map<string, Value>) =>
      Object.fromEntries([...map].sort(([a], [b]) => (a < b ? -1 : 1)));
    const stored = { forms: sorted(this.forms), sites: { ...this.sites, [this.site]: sorted(this.bases) } };
    return writeWhole(this.path, `${JSON.stringify(stored, null, 2)}\n`, { replace: true });
  }
}
