import type { LocaleOptions, ViewOptions } from "../content.js";
import type { ContentView, Entry } from "../gen/plinth/v1/content.js";
import type { Highlight } from "../gen/plinth/v1/object_store.js";
import type { DeepPartial } from "../message.js";
import type { CollectionOptions } from "../objects/reader.js";
import type { ResultPage } from "../objects/results.js";

/** Says which version of each entry a read sees. */
export interface EntryReadOptions extends ViewOptions, LocaleOptions {
  /** The view as Content's calls take it, in place of `preview`, `asOf` and `previewToken`. */
  view?: DeepPartial<ContentView>;
}

/** The view and the locales are the defaults of each call. */
export interface EntriesOptions<Fields> extends CollectionOptions<Fields>, EntryReadOptions {}

/** An entry in a view, with fields of your type. A draft may lack fields that the type requires. */
export interface EntryDoc<Fields> extends Omit<Entry, "fields"> {
  fields: Fields;
  /** A write with this etag fails unless this version is still the newest in the write's locale. */
  etag: string;
  /** When a scheduled release may next change the read that returned this entry. */
  nextChangeTime: Date | undefined;
  /** If `expand` names a Markdown or HTML field, this holds all the entries that the read included, by name. */
  linked?: Record<string, EntryDoc<Record<string, unknown>>>;
  /** Where the `query` matches the entry. Only a search with `highlight` sets this. */
  highlights?: Highlight[];
}

export interface EntryPage<Fields, Facet extends string = never> extends Omit<ResultPage<Fields, Facet>, "docs"> {
  docs: EntryDoc<Fields>[];
  /** When a scheduled release may next change the page or its facets. It is undefined if none is scheduled. */
  nextChangeTime: Date | undefined;
}

/** A draft may leave out any field, at any depth. */
export type Draft<Value> = Value extends string | number | boolean | Date | null | undefined
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly Draft<Item>[]
    : unknown extends Value
      ? Value
      : { [Name in keyof Value]?: Draft<Value[Name]> };
