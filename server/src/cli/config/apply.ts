import { hasReason } from "#sdk";
import type { Cli } from "../shell/context.js";
import { CliError, EXIT, explain } from "../shell/failures.js";
import { counted } from "../shell/terminal.js";
import type { Change } from "./changes.js";
import { ConfigFile } from "./file.js";
import { makePlan, type Plan } from "./plan.js";
import type { Step } from "./section.js";

export interface ApplyFlags {
  only?: string[];
  drop?: boolean;
  dryRun?: boolean;
}

const SIGNS = { add: "+", change: "~", rename: ">", drop: "-" };
const PAST = { create: "Created", update: "Updated", delete: "Deleted" };

export async function diff(cli: Cli, name: string, { only }: ApplyFlags): Promise<void> {
  const { steps } = await showPlan(cli, name, only);
  if (steps.length) cli.exitCode = EXIT.failed;
}

export async function apply(cli: Cli, name: string, { only, drop, dryRun }: ApplyFlags): Promise<void> {
  const { site, steps, missingScopes } = await showPlan(cli, name, only);
  if (!steps.length) return;
  if (missingScopes.length)
    throw new CliError(`Nothing was changed, as the key lacks ${missingScopes.join(" and ")}.`, EXIT.denied);
  for (const step of steps) await step.preflight?.();
  const dropped = steps.flatMap(dropsOf);
  if (dropped.length && !drop) {
    const message = `Nothing was changed, as the plan drops ${dropped.join("; ")}. Keep that in the file, or add --drop.`;
    throw new CliError(message, EXIT.failed, { dropped });
  }
  if (dryRun) return cli.print({ site, applied: 0, dryRun }, `This was a dry run, and the site ${site} is unchanged.`);
  for (const [at, step] of steps.entries()) {
    await step.run().catch(async (error) => {
      throw await stopped(cli, error, steps.slice(0, at), step, steps.slice(at + 1));
    });
    await cli.print({ done: summaryOf(step) }, `${PAST[step.action]} ${step.subject}.`);
  }
  await cli.print({ site, applied: steps.length }, `Applied ${counted(steps.length, "step")} to the site ${site}.`);
}

async function showPlan(cli: Cli, name: string, only: string[] | undefined): Promise<Plan> {
  const file = await ConfigFile.require(cli, name);
  const plan = await makePlan(cli, file, only);
  const { site, steps } = plan;
  await cli.print({ site, plan: steps.map((step) => ({ ...summaryOf(step), changes: step.changes })) }, [
    steps.length ? `The plan for the site ${site}:` : `The site ${site} matches ${file.name}.`,
    ...steps.flatMap((step) => [`  ${titleOf(step)}`, ...step.changes.map((change) => `    ${lineOf(change)}`)]),
  ]);
  return plan;
}

const summaryOf = ({ section, name, action }: Step) => ({ section, name, action });
const titleOf = ({ action, subject }: Step) => `${action} ${subject}`;

function lineOf({ kind, path, from, to, hidden }: Change): string {
  const values = [from, to].filter((value) => value !== undefined).map((value) => JSON.stringify(value));
  const shown = hidden ? "(hidden)" : values.join(" -> ") + (kind === "change" && to === undefined ? " -> unset" : "");
  return `${SIGNS[kind]} ${path}${shown && `: ${shown}`}`;
}

function dropsOf({ action, subject, changes }: Step): string[] {
  if (action === "delete") return [subject];
  return changes.filter(({ kind }) => kind === "drop").map(({ path }) => `${path} of ${subject}`);
}

/** Says what was done, and what was not. A call that got no answer may have been carried out. */
async function stopped(cli: Cli, error: unknown, made: Step[], failed: Step, untried: Step[]): Promise<CliError> {
  const { message, exitCode, details } = explain(error, cli);
  const isUnknown = ["UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED", "UNKNOWN"].includes(details.status as string);
  const cause = hasReason(error, "ETAG_MISMATCH") ? "Someone else has changed it since the plan was made" : message;
  // The old rules fit only while no value has moved.
  const canUndo =
    !isUnknown &&
    !made.some(({ changes }) => changes.some(({ kind, path }) => kind === "rename" || path.endsWith("renamedFrom")));
  const isLast = (step: Step) => made.findLast(({ subject }) => subject === step.subject) === step;
  const done: Step[] = [];
  for (const step of made) {
    const isUndone = canUndo && isLast(step) && (await step.undo?.().catch(() => false));
    if (!isUndone) done.push(step);
  }
  const suspended = done.filter(
    (step) => step.undo && [failed, ...untried].some(({ subject }) => subject === step.subject),
  );
  const list = (steps: Step[]) => steps.map(titleOf).join(", ") || "nothing";
  const sentences = [
    `Could not ${titleOf(failed)}: ${cause.replace(/\.$/, "")}.`,
    ...(isUnknown ? ["That step may have been carried out all the same."] : []),
    done.length || isUnknown
      ? `Done: ${list(done)}. Not tried: ${list(untried)}. Another apply plans what is left.`
      : "Nothing was changed.",
    ...suspended.map(({ name }) => `Until then, the suspended rules of ${name} allow nobody.`),
  ];
  const steps = { done: done.map(summaryOf), failed: summaryOf(failed), untried: untried.map(summaryOf) };
  return new CliError(sentences.join(" "), exitCode, { ...details, ...steps });
}
