// npm run chaos -- --help
import { randomInt } from "node:crypto";
import { Command, InvalidArgumentError, Option } from "commander";
import { findBinaries } from "../../test/support/postgres.mjs";
import { FAULTS } from "./faults.mjs";
import { Run } from "./run.mjs";
import { Stage } from "./stage.mjs";
import { faultLine, HEADING, verdict } from "./summary.mjs";

const DATABASES = ["embedded", "postgres"];
const NAMES = [...Object.keys(FAULTS), "kill"];

function wholeNumber(text) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1 to 999999999.");
  return Number(text);
}

function faultNames(text) {
  const unknown = text.split(",").find((name) => !NAMES.includes(name));
  if (unknown !== undefined) throw new InvalidArgumentError(`There is no "${unknown}"; there are ${NAMES.join(", ")}.`);
  return text.split(",");
}

const given = new Command("npm run chaos --")
  .description("Runs a mixed load through faults, and checks that nothing acknowledged is lost.")
  .addOption(new Option("--database <name>", "only this one").choices(DATABASES))
  .option("--faults <names>", `only these, with commas: ${NAMES.join(", ")}`, faultNames)
  .option("--kills <count>", "of the server, on each database (default: 100, or 4 with --short)", wholeNumber)
  .option("--seed <number>", "for the data and the moments (default: random)", wholeNumber)
  .option("--short", "few kills, and brief faults")
  .parse()
  .opts();
const options = {
  faults: given.faults ?? NAMES,
  kills: given.kills ?? (given.short ? 4 : 100),
  seed: given.seed ?? randomInt(1, 1e6),
  holdMs: given.short ? 300 : 5000,
};
if (process.platform !== "linux") throw new Error("This finds the server's workers in /proc, and so needs Linux.");

let stage;
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stage.close().finally(() => process.exit(1)));

console.log(`Seed ${options.seed}`);
for (const database of given.database ? [given.database] : DATABASES) {
  if (database === "postgres" && !findBinaries()) {
    console.log("\npostgres: SKIPPED, as no PostgreSQL 15 or later is installed");
    if (given.database || process.env.REQUIRE_POSTGRES) process.exitCode = 1;
    continue;
  }
  const began = performance.now();
  stage = new Stage();
  try {
    await stage.open(database);
    const run = new Run(stage, database, options);
    console.log(`\n${HEADING}`);
    await run.perform((row) => console.log(faultLine(database, row)));
    console.log(verdict(run, performance.now() - began));
    if (run.ledger.problems.length) process.exitCode = 1;
  } finally {
    await stage.close();
  }
}
