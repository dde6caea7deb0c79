// Presents content as XAO stored it, for FS's modes: a list of items, each with its versions in the list "Data".
// Everything is read through Content, so the key's scopes and the request's view decide what is there.
import type { ContentItem, ContentVersion, ContentView } from "#gen/content.js";
import { FieldDefinition, type SearchRequest, StoredObject } from "#gen/object_store.js";
import { paginate } from "#sdk/paginate.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import { type PathParts, partsOf, pathOf, sizeOfObject } from "../fs/objects.js";
import { Schema } from "../fs/schema.js";
import type { ResultPage, Source } from "../fs/source.js";
import { ifFound } from "../if-found.js";
import { fieldsUsedBy, type Row, select } from "./select.js";
import { type ContentSnapshot, secondsOf } from "./snapshot.js";

const VERSIONS = "Data";

function declare(texts: string[], integers: string[] = []): Map<string, FieldDefinition> {
  const typeOf = (name: string) => (integers.includes(name) ? "FIELD_TYPE_INTEGER" : "FIELD_TYPE_TEXT");
  return new Map([...texts, ...integers].map((name) => [name, FieldDefinition.create({ name, type: typeOf(name) })]));
}

const ITEM_FIELDS = declare(["name", "description", "instruction", "preview_url", "current_id", "preview_id"]);
const VERSION_FIELDS = declare(["id", "text", "comment", "mime_type"], ["mod_time", "effective_time"]);

export class ContentRecords implements Source {
  readonly prefetches = false;
  private readonly locale: string;
  /** This is the size of what has been read, which `release` gives back to the render. */
  private held = 0;

  /** `root` is the path at which the list of items stands. */
  constructor(
    private readonly call: Call,
    private readonly snapshot: ContentSnapshot,
    private readonly root: PathParts,
  ) {
    this.locale = call.string("locale") ?? "";
  }

  async schema(collection: PathParts): Promise<Schema> {
    const definitions = [
      { pattern: this.root, fields: ITEM_FIELDS },
      { pattern: [...this.root, "*", VERSIONS], fields: VERSION_FIELDS },
    ];
    return new Schema(definitions, collection, true);
  }

  async find(parts: PathParts): Promise<StoredObject | undefined> {
    const [name, list, id, more] = parts.slice(this.root.length);
    if (!name || more) return undefined;
    if (!list) return (await this.items(name))[0];
    return list === VERSIONS && id ? (await this.versions(await this.items(name), true, id))[0] : undefined;
  }

  async search(request: Partial<SearchRequest>): Promise<ResultPage> {
    if (request.query?.trim()) throw invalidTag("query applies only to the store's collections");
    const [name, list, more] = partsOf(request.collection ?? "").slice(this.root.length);
    const used = fieldsUsedBy(request);
    if (more || (name && list !== VERSIONS)) return select([], request, this.call.render);
    const items: Row[] = await this.items(name === "*" ? undefined : name);
    if (name) {
      const versions = await this.versions(items, !request.fields?.length || used.includes("text"));
      return select(versions, request, this.call.render);
    }
    if (used.some((field) => field.startsWith(`${VERSIONS}/`)))
      for (const item of items) item.versions = await this.versions([item], used.includes(`${VERSIONS}/text`));
    return select(items, request, this.call.render);
  }

  release(): void {
    this.call.render.hold(-this.held);
  }

  /** Returns the items of which the view holds a version: all, or the one of this name. */
  private async items(name?: string): Promise<StoredObject[]> {
    const { hasDrafts, liveView } = this.snapshot;
    const live = await this.list(liveView, name);
    const shown = hasDrafts ? await this.list(this.call.render.request.view, name) : live;
    return [...new Map([...live, ...shown]).values()].map(({ name, version, ...notes }) =>
      this.record([name], {
        name,
        description: notes.description,
        instruction: notes.instruction,
        preview_url: notes.previewUrl,
        current_id: live.get(name)?.version?.id ?? "",
        preview_id: version && !version.publishTime ? version.id : "",
      }),
    );
  }

  private async list(view: ContentView | undefined, name?: string): Promise<Map<string, ContentItem>> {
    const { render } = this.call;
    const request = { view, locale: this.locale, prefix: name ?? "", pageSize: name ? 1 : render.limits.page_size };
    const items = new Map<string, ContentItem>();
    for await (const item of paginate(this.snapshot.service.listItems, request, "items")) {
      await render.pause();
      if (!name || item.name === name) items.set(item.name, item);
      this.hold(item.name.length + item.description.length + item.instruction.length + item.previewUrl.length);
      // A name sorts before all the others that start with it.
      if (name) break;
    }
    return items;
  }

  /** Returns the items' versions that the view may show: all, or the one of this id. */
  private async versions(items: StoredObject[], withTexts: boolean, id?: string): Promise<StoredObject[]> {
    const { snapshot, locale } = this;
    const { render } = this.call;
    const records: StoredObject[] = [];
    for (const item of items) {
      const request = { name: item.id, locale, pageSize: render.limits.page_size };
      for await (const listed of paginate(snapshot.service.listVersions, request, "versions")) {
        await render.pause();
        if (!snapshot.shows(listed) || (id && listed.id !== id)) continue;
        const version = withTexts ? (await ifFound(snapshot.service.getVersion({ id: listed.id })))?.version : listed;
        if (version) records.push(this.record([item.id, VERSIONS, version.id], fieldsOf(version)));
      }
    }
    return records;
  }

  private record(parts: PathParts, fields: Record<string, unknown>): StoredObject {
    // An item's name may hold a slash, which a part of a path cannot.
    const path = pathOf([...this.root, ...parts.map((part) => part.replaceAll("/", "%2F"))]);
    const object = StoredObject.create({ path, id: parts.at(-1), fields });
    this.hold(sizeOfObject(object));
    return object;
  }

  private hold(size: number): void {
    this.held += size;
    this.call.render.hold(size);
  }
}

const fieldsOf = ({ id, text, comment, mimeType, updateTime, publishTime }: ContentVersion) => ({
  id,
  text,
  comment,
  mime_type: mimeType,
  mod_time: secondsOf(updateTime),
  effective_time: secondsOf(publishTime),
});
