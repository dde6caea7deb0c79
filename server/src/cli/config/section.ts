// A section is one top-level key of the config file. It reads its part of a site, and plans the steps that change it.
import type { Plinth } from "#sdk";
import type { Limits } from "../../api/limits.js";
import type { ResolvedUserType } from "../../services/identity/offline.js";
import type { Catalog } from "../../services/object-store/checks.js";
import type { Change } from "./changes.js";
import type { Placeholders } from "./placeholders.js";

export interface Section {
  key: string;
  /** Returns the section as the file holds it. `previous` is what the file had. */
  pull(plinth: Plinth, previous: unknown): Promise<unknown>;
  /** Returns the steps that make the site match `given`, in their best order. It throws FileProblems. */
  plan(plinth: Plinth, given: unknown, planning: Planning): Promise<Step[]>;
}

export interface Planning {
  limits: Limits;
  placeholders: Placeholders;
}

/** A model of the site, on which the steps are tried before any of them runs. */
export interface Rehearsal {
  limits: Limits;
  catalog: Catalog;
  /** This is undefined if the key may not read the user types. */
  userTypes: Map<string, ResolvedUserType> | undefined;
}

/** A step is one call that changes the site. */
export interface Step {
  section: string;
  /** The subject completes "create …": "the definition /Recipes". */
  subject: string;
  name: string;
  action: "create" | "update" | "delete";
  changes: Change[];
  scopes: string[];
  /** Makes the step on the model, or throws and leaves the model as it was. */
  rehearse(site: Rehearsal): void;
  /** Throws if the site's data shows that the server would refuse the step. */
  preflight?(): Promise<void>;
  run(): Promise<unknown>;
  /** A step that suspends rules for a rename has this, which puts them back. */
  undo?(): Promise<unknown>;
  /** Returns two steps that do the same, the first of which depends on nothing. They break a cycle. */
  split?(): [Step, Step] | undefined;
}
