// Points out what is valid in a plan, but is likely to be a mistake.
import { hasReason } from "#sdk";
import { quote } from "../../api/errors.js";
import { nearestWord } from "../../lib/text/nearest-word.js";
import { Path } from "../../services/object-store/offline.js";
import type { Cli } from "../shell/context.js";
import type { Rehearsal, Step } from "./section.js";

/** `site` is the model as the steps leave it. */
export async function noteLikelyMistakes(cli: Cli, steps: Step[], { catalog, userTypes }: Rehearsal): Promise<void> {
  const users = userTypes ? [...userTypes.values()].map(({ collection }) => collection) : [Path.trusted("/Users")];
  const known = [...catalog.all.map(({ collection }) => collection), ...users];
  const isEmpty = (collection: string) =>
    cli.plinth.objectStore.search({ collection, pageSize: 1, fields: ["#id"] }).then(
      ({ objects }) => !objects.length,
      (error) => (hasReason(error, "SCOPE_MISSING") ? false : Promise.reject(error)),
    );
  for (const { collection, fields } of [...catalog.all, ...catalog.versioned]) {
    const own = collection.isVersioned ? "contentTypes" : "definitions";
    const step = steps.findLast(({ section, name }) => section === own && name === collection.label);
    if (!step) continue;
    const [dropped, added] = ["drop", "add"].map((wanted) =>
      step.changes.find(
        ({ kind, path }) => kind === wanted && /^fields\[.*"\]$/.test(path) && !path.includes("allowedValues"),
      ),
    );
    if (dropped && added)
      cli.note(
        `${collection.label} drops ${dropped.path} and adds ${added.path}. If that is a rename, set renamedFrom on the new field, and its values move.`,
      );
    for (const {
      name,
      rules: { references },
    } of fields.values()) {
      if (
        !references.startsWith("/") ||
        known.some((one) => one.overlaps(Path.trusted(references))) ||
        !(await isEmpty(references))
      )
        continue;
      const nearest = nearestWord(
        references,
        known.map(({ text }) => text),
      );
      const hint = nearest ? ` Did you mean ${quote(nearest)}?` : "";
      cli.note(
        `The field ${quote(name)} of ${collection.label} references ${quote(references)}, which has no definition, user type or objects.${hint}`,
      );
    }
  }
}

/** A file cannot hold a provider's client secret, so a provider that it adds has none. */
export async function noteMissingSecrets(cli: Cli, { userTypes }: Rehearsal): Promise<void> {
  for (const [name, { settings }] of userTypes ?? []) {
    if (!settings.providers.length) continue;
    const withSecret = await cli.plinth.identity.getUserType({ name }).then(
      ({ providersWithSecret }) => providersWithSecret,
      (error): string[] | Promise<never> => (hasReason(error, "NOT_FOUND") ? [] : Promise.reject(error)),
    );
    for (const provider of settings.providers) {
      if (withSecret.includes(provider.name)) continue;
      const unless = provider.preset === "PROVIDER_PRESET_UNSPECIFIED" ? ", unless it takes public clients" : "";
      cli.note(
        `The provider ${quote(provider.name)} of the user type ${name} has no client secret, so its logins fail${unless}. Once the file is applied, run "plinth user-types set-secret ${name} ${provider.name} FILE".`,
      );
    }
  }
}
