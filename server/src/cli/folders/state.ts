import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../../lib/digest.js";
import { CliError } from "../shell/failures.js";
import { decodeText } from "../shell/text-files.js";
import { saveFile } from "../shell/write-file.js";
import type { Document, Traits } from "./remote.js";

/**
 * This metadata cannot be read from a document's file. Editors add CRLF and a byte-order mark, so a push keeps those
 * only if the document already had them.
 */
export interface TextForm {
  traits: Traits;
  crlf?: true;
  bom?: true;
}

export const formOf = ({ text, traits }: Document): TextForm => ({
  traits,
  crlf: text.includes("\r") || undefined,
  bom: text.startsWith("\uFEFF") || undefined,
});

export const digestOf = (document: Document | undefined): string | undefined =>
  document && digest(JSON.stringify(Object.entries(document.traits).sort()) + document.text).toString("hex");

/** The state of the last sync is kept in a hidden file in the folder. No path in that file is ever opened. */
export class SyncState {
  readonly forms: Map<string, TextForm>;
  /** This maps each key to the digest of the version that the folder and this site last had in common. */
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

  /** Records that both sides now have this document, or that neither has one. */
  markInSync(key: string, document: Document | undefined): void {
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
    return saveFile(this.path, `${JSON.stringify(stored, null, 2)}\n`, { replace: true });
  }
}
