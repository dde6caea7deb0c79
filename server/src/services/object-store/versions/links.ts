// What a version refers to: the targets of the store's links, and those of its rich text. This file needs no database.
import type { Definition } from "../definitions/definition.js";
import { locatedValues } from "../field-names.js";
import type { Fields } from "../objects.js";
import { isName, type Path } from "../paths.js";
import { entryPrefixOf, imageTarget, type Link, linksOf, linkWithin, targetOf } from "../references/links.js";
import { richTextLinks } from "./rich-text.js";

/** A value by which a version refers to something. */
export interface VersionClaim {
  link: Link;
  /** A "name" is rich text's link to an entry, whose type it does not say. An "unknown" is its mistyped URL. */
  kind: "object" | "entry" | "name" | "image" | "unknown";
  /** This is the value's place in the fields: "steps[2].photo". */
  place: string;
  value: unknown;
  /** It is undefined if the value cannot be an id. */
  target: string | undefined;
}

/** Rich text's entries are stored by the name, so they stay right when the target's type comes or goes. */
export const nameTarget = (name: string): string => `entry ${name}`;

export const versionLinkEntry = (target: string, link: Link): Buffer => Buffer.concat([entryPrefixOf(target), link.id]);

export const RICH_TEXT_FORMATS: Record<string, "markdown" | "html"> = {
  FIELD_TYPE_MARKDOWN: "markdown",
  FIELD_TYPE_HTML: "html",
};

const richTextByDefinition = new WeakMap<Definition, Link[]>();

function richTextFields(definition: Definition): Link[] {
  const links =
    richTextByDefinition.get(definition) ??
    [...definition.fields.values()]
      .filter(({ rules }) => RICH_TEXT_FORMATS[rules.type])
      .map((declared) => linkWithin(definition, declared));
  richTextByDefinition.set(definition, links);
  return links;
}

export const hasLinks = (definition: Definition): boolean =>
  linksOf(definition).length > 0 || richTextFields(definition).length > 0;

export function versionClaims(definition: Definition, path: Path, fields: Fields): VersionClaim[] {
  const valuesOf = ({ declared }: Link) => locatedValues(fields, declared.field.names);
  const declared = linksOf(definition).flatMap((link) => {
    const kind = !link.reference ? "image" : link.reference.target.isVersioned ? "entry" : "object";
    return valuesOf(link)
      .filter(({ value }) => value !== null)
      .map(
        ({ path: place, value }): VersionClaim => ({ link, kind, place, value, target: targetOf(link, path, value) }),
      );
  });
  const written = richTextFields(definition).flatMap((link) =>
    valuesOf(link).flatMap(({ path: place, value: text }) => {
      const found =
        typeof text === "string" ? richTextLinks(text, RICH_TEXT_FORMATS[link.declared.rules.type] ?? "html") : [];
      return found.map(({ kind, id: value }): VersionClaim => {
        if (kind === "entry") return { link, kind: "name", place, value, target: nameTarget(value) };
        return { link, kind, place, value, target: kind === "image" && isName(value) ? imageTarget(value) : undefined };
      });
    }),
  );
  return declared.concat(written);
}
