// A plan is the list of calls that make a site match the file. Each is first rehearsed on a model of the site, with the
// server's own checks. That finds mistakes before anything changes, and also an order in which every call is valid.
import type { Plinth } from "#sdk";
import type { Limits } from "../../api/limits.js";
import { definitionOfType } from "../../services/content/checks.js";
import { ResolvedUserType } from "../../services/identity/checks.js";
import { Catalog } from "../../services/object-store/checks.js";
import { Definition } from "../../services/object-store/offline.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { CONTENT_TYPES } from "./content-types.js";
import { DEFINITIONS } from "./definitions.js";
import type { ConfigFile } from "./file.js";
import { FileProblem, spell } from "./json.js";
import { noteLikelyMistakes, noteMissingSecrets } from "./notes.js";
import { Placeholders } from "./placeholders.js";
import type { Rehearsal, Step } from "./section.js";
import { checkSectionKeys, chosenSections } from "./sections.js";
import { USER_TYPES } from "./user-types.js";

export interface Plan {
  site: string;
  steps: Step[];
  /** The scopes that the steps need and the key lacks. */
  missingScopes: string[];
}

export function makePlan(cli: Cli, file: ConfigFile, only: string[] | undefined): Promise<Plan> {
  return file.locating(async () => {
    checkSectionKeys(file.contents);
    const sections = chosenSections(only).filter(({ key }) => key in file.contents);
    if (!sections.length) throw new UsageError(`${file.name} has no ${only?.join(" or ") ?? "section"}.`);
    const caller = await cli.plinth.sites.getCaller({});
    const has = (scope: string) => caller.scopes.includes(scope) || caller.scopes.includes("root");
    const planning = { limits: caller.limits as Limits, placeholders: new Placeholders(cli.host.env) };
    const steps: Step[] = [];
    for (const section of sections)
      steps.push(...(await section.plan(cli.plinth, file.contents[section.key], planning)));
    for (const place of planning.placeholders.unset)
      cli.note(`The file leaves ${spell(place)} to the site, which has no value for it.`);
    const model = steps.length ? await modelOf(cli.plinth, planning.limits, has) : undefined;
    const ordered = model ? inWorkingOrder(steps, model) : [];
    if (model) await noteLikelyMistakes(cli, ordered, model);
    if (sections.some(({ key }) => key === USER_TYPES.key))
      await noteMissingSecrets(cli, model ?? (await modelOf(cli.plinth, planning.limits, has)));
    for (const step of ordered)
      step.changes = step.changes.map(({ kind, path, ...values }) =>
        planning.placeholders.supplied(values.to) ? { kind, path, hidden: true } : { kind, path, ...values },
      );
    return {
      site: caller.site,
      steps: ordered,
      missingScopes: [...new Set(steps.flatMap(({ scopes }) => scopes))].filter((scope) => !has(scope)),
    };
  });
}

async function modelOf(plinth: Plinth, limits: Limits, has: (scope: string) => boolean): Promise<Rehearsal> {
  const definitions = has("objects:read") ? await DEFINITIONS.list(plinth) : [];
  const contentTypes = has("content:read") ? await CONTENT_TYPES.list(plinth) : [];
  const userTypes = has("identity:admin") ? await USER_TYPES.list(plinth) : undefined;
  return {
    limits,
    catalog: new Catalog([
      ...definitions.map(({ message }) => new Definition(message)),
      ...contentTypes.map(({ message }) => definitionOfType(message)),
    ]),
    userTypes: userTypes && new Map(userTypes.map(({ message }) => [message.name, new ResolvedUserType(message, [])])),
  };
}

/** If no order works, as when rules follow references in a circle, the steps that can be are split in two. */
function inWorkingOrder(steps: Step[], site: Rehearsal): Step[] {
  const start = { ...site, userTypes: site.userTypes && new Map(site.userTypes) };
  try {
    return rehearse(steps, site);
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    Object.assign(site, start);
    const parts = steps.map((step): Step[] => step.split?.() ?? [step]);
    return rehearse([...parts.flatMap((both) => both.slice(0, 1)), ...parts.flatMap((both) => both.slice(1))], site);
  }
}

/** Takes the first step that the model accepts, again and again. Deletions come last, unless one makes way. */
function rehearse(steps: Step[], site: Rehearsal): Step[] {
  const isDeletion = ({ action }: Step) => action === "delete";
  const waiting = [...steps.filter((step) => !isDeletion(step)), ...steps.filter(isDeletion).reverse()];
  const ordered: Step[] = [];
  while (waiting.length) {
    const problems: FileProblem[] = [];
    const at = waiting.findIndex((step, position) => {
      // The second half of a step waits for the first.
      if (waiting.slice(0, position).some(({ subject }) => subject === step.subject)) return false;
      try {
        step.rehearse(site);
        return true;
      } catch (error) {
        if (!(error instanceof FileProblem)) throw error;
        problems.push(error);
        return false;
      }
    });
    if (at < 0) throw problems[0];
    ordered.push(...waiting.splice(at, 1));
  }
  return ordered;
}
