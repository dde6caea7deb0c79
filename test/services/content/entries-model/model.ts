// A model of typed entries. It keeps whole releases, and works out each view and each rule from scratch.
// An item's key is "name@locale", and its value is its fields, or null in a release that withdraws it.

export const nameOf = (key) => key.split("@")[0];
export const isArticle = (name) => name.startsWith("articles/");
export const linkTo = (name) => `See [this](plinth:entry/${name}), not \`[that](plinth:entry/articles/none)\`.`;
export const linkIn = ({ body }) => body?.match(/plinth:entry\/([^)]+)/)[1];

/** The articles' type varies by these options. */
export const articleFields = ({ isUnique, isCapped, isIndexed, hasDefault, noteType }) => [
  { name: "title", type: "FIELD_TYPE_TEXT", required: true, searchWeight: 1 },
  { name: "slug", type: "FIELD_TYPE_SLUG", unique: isUnique },
  { name: "rank", type: "FIELD_TYPE_INTEGER", indexed: isIndexed, maxValue: isCapped ? 2 : undefined },
  { name: "tags", type: "FIELD_TYPE_TEXT", list: true, indexed: isIndexed },
  { name: "kind", type: "FIELD_TYPE_TEXT", indexed: isIndexed, defaultValue: hasDefault ? "post" : undefined },
  { name: "note", type: noteType === "string" ? "FIELD_TYPE_TEXT" : "FIELD_TYPE_INTEGER" },
  { name: "author", type: "FIELD_TYPE_TEXT", references: "authors/" },
  { name: "product", type: "FIELD_TYPE_TEXT", references: "/Products" },
  { name: "body", type: "FIELD_TYPE_MARKDOWN" },
];

export class Model {
  /** These are the options of the articles' type, which is undefined while it is deleted. The authors' type is constant. */
  type = undefined;
  fallback = [];
  products = [];
  drafts = {};
  /** `{ id, time, isScheduled, items }`, by time. */
  releases = [];

  copy() {
    return Object.assign(new Model(), structuredClone({ ...this }));
  }

  get scheduled() {
    return this.releases.filter(({ isScheduled }) => isScheduled);
  }

  /** Returns the time of the last release that has come. */
  get now() {
    return this.releases.findLast(({ isScheduled }) => !isScheduled)?.time ?? 0;
  }

  at(time) {
    return withoutNulls(
      Object.assign({}, ...this.releases.filter((one) => one.time <= time).map(({ items }) => items)),
    );
  }

  get preview() {
    return Object.assign(this.at(this.now), ...this.scheduled.map(({ items }) => withoutNulls(items)), this.drafts);
  }

  /** Adds a release, unless it is empty. One without a time comes now. */
  release(items, time, dropsLater) {
    const release = { time: time ?? this.now + 0.5, isScheduled: Boolean(time), items };
    this.releases = [...this.releases, release].sort((a, b) => a.time - b.time);
    for (const later of this.scheduled.filter((one) => one.time > release.time))
      for (const key of dropsLater) if (later.items[key]) delete later.items[key];
    this.releases = this.releases.filter((one) => Object.keys(one.items).length);
    return release;
  }

  hasWrongType(key, { note, tags = [] }) {
    if (!this.type || !isArticle(key)) return false;
    return !Array.isArray(tags) || (note !== undefined && typeof note !== this.type.noteType);
  }

  /** Returns each broken rule as `{ rule, names }`, now and after each scheduled release. An error must give one of the names. */
  violations() {
    const broken = [];
    const check = (holds, rule, ...names) => holds || broken.push({ rule, names: names.map(nameOf) });
    for (const [key, fields] of Object.entries(this.drafts)) check(!this.hasWrongType(key, fields), "type", key);
    for (const time of [this.now, ...this.scheduled.map((one) => one.time)]) {
      const live = Object.entries(this.at(time));
      const articles = live.filter(([key]) => this.type && isArticle(key));
      for (const [key, fields] of articles) {
        const chain = chainOf(key.split("@")[1], this.fallback);
        const isLive = (name) => live.some(([other]) => chain.some((locale) => other === `${name}@${locale}`));
        const { title, rank, slug, author, product } = fields;
        check(!this.hasWrongType(key, fields), "type", key);
        check(title && !(this.type.isCapped && rank > 2), "rule", key);
        check(!author || isLive(`authors/${author}`), "reference", key);
        check(!fields.body || isLive(linkIn(fields)), "reference", key);
        check(!product || this.products.includes(product), "reference", key);
        for (const [other, its] of this.type.isUnique && slug ? articles : [])
          check(nameOf(other) === nameOf(key) || its.slug !== slug, "unique", key, other);
      }
    }
    return broken;
  }

  /** Returns the entries that a reader of `items` sees, in the order of their names. */
  entries(items, locale, fallback = this.fallback) {
    const chain = chainOf(locale, fallback);
    return [...new Set(Object.keys(items).map(nameOf))].sort().flatMap((name) => {
      const locale = chain.find((tag) => items[`${name}@${tag}`]);
      const defaults = isArticle(name) && this.type?.hasDefault ? { kind: "post" } : {};
      const stored = items[`${name}@${locale}`];
      return stored ? { name, locale, stored, fields: { ...defaults, ...stored } } : [];
    });
  }
}

const chainOf = (locale, fallback) => [...[locale, ...fallback].flatMap((tag) => [tag, tag.split("-")[0]]), ""];

const withoutNulls = (items) => Object.fromEntries(Object.entries(items).filter(([, fields]) => fields));
