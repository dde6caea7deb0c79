// Maps templates to files: "/bits/row" is bits/row.
import { type Escaping, hasReason, paginate, type TemplateSyntax } from "#sdk";
import type { Cli } from "../shell/context.js";
import { fromFileName, toFileName } from "./file-names.js";
import { type Document, type Remote, readEach, type Traits, unlessChanged } from "./remote.js";

export interface TemplateFlags {
  escaping?: string;
  syntax?: string;
}

export class TemplateRemote implements Remote {
  readonly kind = "templates";
  private readonly etags = new Map<string, string>();

  constructor(
    private readonly cli: Cli,
    private readonly flags: TemplateFlags = {},
  ) {}

  keyOf(file: string): string {
    return `/${fromFileName(file).normalize("NFC")}`;
  }

  fileOf(path: string): string {
    return toFileName(path.slice(1));
  }

  traitsOf(_file: string, known: Traits | undefined): Traits {
    const { escaping = known?.escaping ?? "auto", syntax = known?.syntax ?? "xao" } = this.flags;
    return { escaping, syntax };
  }

  async readAll(): Promise<Map<string, Document>> {
    const paths: string[] = [];
    for await (const { path } of paginate(this.cli.plinth.pages.listTemplates, {}, "templates")) paths.push(path);
    return readEach(this.cli, paths, (path) => this.read(path));
  }

  async save(path: string, { text, traits }: Document): Promise<void> {
    const escaping = `ESCAPING_${traits.escaping}`.toUpperCase() as Escaping;
    const syntax = `TEMPLATE_SYNTAX_${traits.syntax}`.toUpperCase() as TemplateSyntax;
    const etag = this.etags.get(path);
    await unlessChanged(this.cli.plinth.pages.putTemplate({ path, text, escaping, syntax, etag, createOnly: !etag }));
  }

  async remove(path: string): Promise<void> {
    await unlessChanged(this.cli.plinth.pages.deleteTemplate({ path, etag: this.etags.get(path) }));
  }

  /** Reads the site's own template. A built-in one counts as missing. */
  private async read(path: string): Promise<Document | undefined> {
    const { template } = await this.cli.plinth.pages.getTemplate({ path }).catch((error) => {
      if (hasReason(error, "NOT_FOUND") && error.metadata.kind !== "site") return { template: undefined };
      throw error;
    });
    if (!template || template.builtIn) return undefined;
    this.etags.set(path, template.etag);
    const short = (constant: string) => constant.slice(constant.lastIndexOf("_") + 1).toLowerCase();
    return { text: template.text, traits: { escaping: short(template.escaping), syntax: short(template.syntax) } };
  }
}
