import { quote } from "../../api/errors.js";
import { UsageError } from "../shell/failures.js";
import { CONTENT_SETTINGS } from "./content-settings.js";
import { CONTENT_TYPES } from "./content-types.js";
import { DEFINITIONS } from "./definitions.js";
import { FileProblem, type Json } from "./json.js";
import { listSection } from "./list-section.js";
import type { Section } from "./section.js";
import { SITE_CONFIG } from "./site-config.js";
import { USER_TYPES } from "./user-types.js";

/** The sections, in the order in which the file holds them and their steps are tried. */
export const SECTIONS: Section[] = [
  listSection(USER_TYPES), // A definition's rules name user types.
  listSection(DEFINITIONS),
  CONTENT_SETTINGS, // A type's references may need a fallback locale.
  listSection(CONTENT_TYPES),
  SITE_CONFIG,
];

const KEYS = SECTIONS.map(({ key }) => key);

/** Returns the sections that --only names, or all of them. */
export function chosenSections(only: string[] = KEYS): Section[] {
  const unknown = only.find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw new UsageError(`--only takes ${KEYS.join(", ")}, not ${quote(unknown)}.`);
  return SECTIONS.filter(({ key }) => only.includes(key));
}

export function checkSectionKeys(contents: Json): void {
  const unknown = Object.keys(contents).find((key) => !KEYS.includes(key));
  if (unknown !== undefined)
    throw new FileProblem([unknown], `${quote(unknown)} is not a section; the sections are ${KEYS.join(", ")}`);
}
