// Maps content to files: the item "home/intro" in German and HTML is home/intro@de.html.
import { posix } from "node:path";
import { type ContentItem, paginate } from "#sdk";
import { checkLocale } from "../../services/content/offline.js";
import { makeRelease, type ScheduledChoice } from "../content/release.js";
import type { Cli } from "../shell/context.js";
import { CliError } from "../shell/failures.js";
import { fromFileName, toFileName } from "./file-names.js";
import { CHANGED_MEANWHILE, type Document, type Remote, readEach, type Traits, unlessChanged } from "./remote.js";

const TYPES = new Map([
  [".txt", "text/plain"],
  [".html", "text/html"],
  [".md", "text/markdown"],
  [".json", "application/json"],
  [".css", "text/css"],
  [".js", "text/javascript"],
  [".csv", "text/csv"],
  [".xml", "application/xml"],
  [".svg", "image/svg+xml"],
  [".yaml", "application/yaml"],
]);

const typeOf = (file: string) => TYPES.get(posix.extname(file).toLowerCase());
const extensionOf = (mimeType = "") =>
  [...TYPES].find(([, type]) => type === mimeType.split(";")[0]?.trim().toLowerCase())?.[0] ?? ".txt";

const keyOfItem = ({ name, locale }: { name: string; locale: string }) => `${name}@${locale}`;
const itemOf = (key: string) => ({
  name: key.slice(0, key.lastIndexOf("@")),
  locale: key.slice(key.lastIndexOf("@") + 1),
});

const isInRelease = ({ live, nextPublishTime }: ContentItem) => live || nextPublishTime !== undefined;

export class ContentRemote implements Remote {
  readonly kind = "content";
  private readonly items = new Map<string, ContentItem>();
  private readonly withdrawn = new Set<ContentItem>();

  constructor(
    private readonly cli: Cli,
    private readonly notes: { comment?: string; author?: string } = {},
    private readonly scheduled?: ScheduledChoice,
  ) {}

  private get content() {
    return this.cli.plinth.content;
  }

  keyOf(file: string): string | undefined {
    if (!typeOf(file)) return undefined;
    const stem = file.slice(0, file.lastIndexOf("."));
    const [suffix = "", locale = ""] = /@(?=.{2,64}$)([a-z]{2,8}(?:-[a-z\d]{1,8})*)$/i.exec(stem) ?? [];
    const name = fromFileName(stem.slice(0, stem.length - suffix.length));
    return keyOfItem({ name, locale: checkLocale(locale, "locale") });
  }

  fileOf(key: string, { mimeType }: Traits): string {
    const { name, locale } = itemOf(key);
    return toFileName(name, (locale && `@${locale}`) + extensionOf(mimeType), /@/g);
  }

  traitsOf(file: string, known: Traits | undefined): Traits {
    const suits = known && extensionOf(known.mimeType) === posix.extname(file).toLowerCase();
    return suits ? known : { mimeType: typeOf(file) as string };
  }

  /** Reads each item's newest text: its draft, or else what is scheduled, or else what is live. */
  async readAll(): Promise<Map<string, Document>> {
    const request = { view: { kind: { $case: "preview", value: true } }, state: "ITEM_STATE_ANY" } as const;
    for await (const item of paginate(this.content.listItems, request, "items")) this.items.set(keyOfItem(item), item);
    return readEach(this.cli, [...this.items.keys()], async (key) => {
      const id = this.items.get(key)?.version?.id;
      const { version } = id ? await this.content.getVersion({ id }) : {};
      return version && { text: version.text, traits: { mimeType: version.mimeType } };
    });
  }

  async save(key: string, { text, traits }: Document): Promise<void> {
    const { etag } = this.items.get(key) ?? (await this.createItem(key));
    await unlessChanged(
      this.content.saveDraft({ ...itemOf(key), ...this.notes, text, mimeType: traits.mimeType, etag }),
    );
  }

  /** Entries may refer to each other, so they are withdrawn together, as one release. */
  async prepareRemoval(keys: string[]): Promise<void> {
    const prefixes: string[] = [];
    for await (const { prefix } of paginate(this.content.listContentTypes, {}, "types")) prefixes.push(prefix);
    const entries = keys
      .map((key) => this.items.get(key) as ContentItem)
      .filter((item) => isInRelease(item) && prefixes.some((prefix) => item.name.startsWith(prefix)));
    if (entries.length) await this.withdraw(entries);
  }

  async remove(key: string): Promise<void> {
    const item = this.items.get(key) as ContentItem;
    const { name, locale, hasDraft, version } = item;
    const isReleased = isInRelease(item);
    let { etag } = item;
    if (isReleased && !this.withdrawn.has(item)) await this.withdraw([item]);
    if (!hasDraft) return;
    if (isReleased) {
      const { item: now } = await this.content.getItem({ name, locale });
      if (!now || now.version?.id !== version?.id) throw new CliError(CHANGED_MEANWHILE);
      etag = now.etag;
    }
    await unlessChanged(this.content.discardDraft({ item: { name, locale, etag } }));
  }

  private async withdraw(items: ContentItem[]): Promise<void> {
    const request = { items: items.map(({ name, locale, etag }) => ({ name, locale, etag })), ...this.notes };
    await makeRelease(this.scheduled, (scheduled) => unlessChanged(this.content.unpublish({ ...request, scheduled })));
    for (const item of items) this.withdrawn.add(item);
  }

  /** Creates an item without a text, to get an etag for its first draft. */
  private async createItem(key: string): Promise<ContentItem> {
    const { item } = await this.content.updateItem(itemOf(key));
    if (!item || item.hasDraft || item.live || item.nextPublishTime) throw new CliError(CHANGED_MEANWHILE);
    return item;
  }
}
