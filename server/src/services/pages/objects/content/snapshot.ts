import { ContentDefinition, type ContentItem, type ContentVersion, type ContentView } from "#gen/content.js";
import type { Call } from "../../run/call.js";
import type { Render } from "../../run/render.js";
import { plain, type Text } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import { ContentLookahead } from "../prefetch/lookahead.js";
import { ReadCache } from "../prefetch/read-cache.js";

/** After this many items have been read one by one, a result page of all items is read in one call. */
const MAX_SINGLE_READS = 3;

export const secondsOf = (time: Date | undefined): number => Math.floor((time?.getTime() ?? 0) / 1000);

/** Reads content for one render, as of one instant. Only the render's own releases move that instant. */
export class ContentSnapshot {
  static of(render: Render): ContentSnapshot {
    return render.once(ContentSnapshot, () => new ContentSnapshot(render));
  }

  readonly service;
  /** This is true if the request's view shows drafts. No template can turn it on. */
  readonly hasDrafts: boolean;
  time: Date;
  private readonly caches = new Map<string, ReadCache<ContentVersion>>();
  private readonly items = new Map<string, ContentItem | undefined>();
  private readonly lookahead = new ContentLookahead();

  private constructor(private readonly render: Render) {
    this.service = render.service(ContentDefinition);
    const { kind, previewToken } = render.request.view ?? {};
    this.hasDrafts = kind ? kind.value === true : Boolean(previewToken);
    this.time = kind?.$case === "asOf" ? kind.value : render.templates.time;
    // The reads are as of an instant, so they tell no time of their own. Any key that reads content may know the site's.
    if (kind?.$case !== "asOf" && render.caller.scopes.has("content:read"))
      render.nextChangeTime = render.templates.nextReleaseTime;
  }

  /** This view holds what is live at the render's instant. */
  get liveView(): ContentView {
    return { previewToken: this.render.request.view?.previewToken ?? "", kind: { $case: "asOf", value: this.time } };
  }

  /** The key may be one that can read drafts and scheduled versions, on a page that is no preview. */
  shows({ withdrawn, publishTime }: ContentVersion): boolean {
    return !withdrawn && (this.hasDrafts || (publishTime !== undefined && publishTime <= this.time));
  }

  /** Not every mode reads through the view, so Content is first asked whether the caller may have it. */
  async checkView(): Promise<void> {
    const { request, templates } = this.render;
    const { view } = request;
    const isFuture = view?.kind?.$case === "asOf" && view.kind.value > templates.time;
    if (this.hasDrafts || isFuture)
      await this.render.once(view, () => this.service.batchGetContent({ names: [], view }));
  }

  version(call: Call, name: Text, locale: string, withDrafts: boolean): Promise<ContentVersion | undefined> {
    const key = `${withDrafts} ${locale}`;
    const cache =
      this.caches.get(key) ??
      new ReadCache<ContentVersion>(
        this.render,
        (names) => this.load(names, locale, withDrafts),
        ({ text }) => text.length,
      );
    this.caches.set(key, cache);
    return cache.get(plain(name), name, () => this.lookahead.take(call, locale));
  }

  /** Returns an item's metadata for editors, or undefined if it is missing or the key lacks content:preview. */
  async item(name: string, locale: string): Promise<ContentItem | undefined> {
    if (!this.render.caller.scopes.has("content:preview")) return undefined;
    const key = `${locale} ${name}`;
    if (!this.items.has(key) && this.items.size === MAX_SINGLE_READS) {
      const view: ContentView = { kind: { $case: "preview", value: true }, previewToken: "" };
      const { items } = await this.service.listItems({ view, pageSize: this.render.limits.page_size });
      for (const item of items) this.cacheItem(`${item.locale} ${item.name}`, item);
    }
    if (!this.items.has(key)) this.cacheItem(key, (await ifFound(this.service.getItem({ name, locale })))?.item);
    return this.items.get(key);
  }

  recordWrite(releaseTime?: Date): void {
    for (const cache of this.caches.values()) cache.clear();
    this.items.clear();
    if (!releaseTime || this.render.request.view?.kind?.$case === "asOf") return;
    this.time = releaseTime;
  }

  private cacheItem(key: string, item: ContentItem | undefined): void {
    this.render.hold(JSON.stringify(item ?? key).length);
    this.items.set(key, item);
  }

  private async load(names: string[], locale: string, withDrafts: boolean): Promise<Map<string, ContentVersion>> {
    const view = withDrafts ? this.render.request.view : this.liveView;
    const { versions } = await this.service.batchGetContent({ names, locale, view });
    return new Map(versions.map((version) => [version.name, version]));
  }
}
