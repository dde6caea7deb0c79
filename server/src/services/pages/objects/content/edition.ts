import { ContentDefinition, type ContentItem, type ContentVersion, type ContentView } from "#gen/content.js";
import type { Render } from "../../run/render.js";
import { plain, type Text } from "../../text/text.js";
import { ifFound } from "../if-found.js";
import { Readings } from "../look-ahead/readings.js";

/** After so many items' notes, a page of all items is read in one call. */
const SINGLE_NOTES = 3;

/** The content as one render sees it: at one instant, which only its own releases move. */
export class Edition {
  static of(render: Render): Edition {
    return render.once(Edition, () => new Edition(render));
  }

  readonly service;
  /** The request's view shows drafts. No template can make it so. */
  readonly hasDrafts: boolean;
  time: Date;
  private readonly readings = new Map<string, Readings<ContentVersion>>();
  private readonly items = new Map<string, ContentItem | undefined>();

  private constructor(private readonly render: Render) {
    this.service = render.service(ContentDefinition);
    const { kind, previewToken } = render.request.view ?? {};
    this.hasDrafts = kind ? kind.value === true : Boolean(previewToken);
    this.time = kind?.$case === "asOf" ? kind.value : render.templates.time;
  }

  /** Not every mode reads through the view, so Content is first asked whether the caller may have it. */
  async checkView(): Promise<void> {
    const { request, templates } = this.render;
    const { view } = request;
    const isFuture = view?.kind?.$case === "asOf" && view.kind.value > templates.time;
    if (this.hasDrafts || isFuture)
      await this.render.once(view, () => this.service.batchGetContent({ names: [], view }));
  }

  version(name: Text, locale: string, withDrafts: boolean): Promise<ContentVersion | undefined> {
    const key = `${withDrafts} ${locale}`;
    const readings =
      this.readings.get(key) ??
      new Readings<ContentVersion>(
        this.render,
        (names) => this.load(names, locale, withDrafts),
        ({ text }) => text.length,
      );
    this.readings.set(key, readings);
    return readings.get(plain(name), name);
  }

  /** What editors are told of an item. Undefined too for a key that may not know. */
  async item(name: string, locale: string): Promise<ContentItem | undefined> {
    if (!this.render.caller.scopes.has("content:preview")) return undefined;
    const key = `${locale} ${name}`;
    if (!this.items.has(key) && this.items.size === SINGLE_NOTES) {
      const view: ContentView = { kind: { $case: "preview", value: true }, previewToken: "" };
      const { items } = await this.service.listItems({ view, pageSize: this.render.limits.page_size });
      for (const item of items) this.keepItem(`${item.locale} ${item.name}`, item);
    }
    if (!this.items.has(key)) this.keepItem(key, (await ifFound(this.service.getItem({ name, locale })))?.item);
    return this.items.get(key);
  }

  noteWrite(releaseTime?: Date): void {
    for (const readings of this.readings.values()) readings.clear();
    this.items.clear();
    if (!releaseTime || this.render.request.view?.kind?.$case === "asOf") return;
    this.time = releaseTime;
  }

  private keepItem(key: string, item: ContentItem | undefined): void {
    this.render.hold(JSON.stringify(item ?? key).length);
    this.items.set(key, item);
  }

  private async load(names: string[], locale: string, withDrafts: boolean): Promise<Map<string, ContentVersion>> {
    const given = this.render.request.view;
    const view = withDrafts ? given : { ...given, kind: { $case: "asOf" as const, value: this.time } };
    const { versions } = await this.service.batchGetContent({ names, locale, view });
    return new Map(versions.map((version) => [version.name, version]));
  }
}
