import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { scratch } from "../support/plinth.ts";

export const NPM_SETTINGS = { npm_config_prefer_offline: "true", npm_config_audit: "false" };

/** Runs a shell script, and returns what it printed. A failure's message holds all of its output. */
export async function shell(script, cwd = ".", env = {}) {
  try {
    return (await promisify(execFile)("sh", ["-ec", script], { cwd, env: { ...process.env, ...env } })).stdout;
  } catch (error) {
    error.message += error.stdout;
    throw error;
  }
}

/** Returns the first code sample under a heading of a page. */
export function sample(page, heading, language = "sh") {
  const section = readFileSync(page, "utf8").split(`# ${heading}\n`)[1];
  return section.split(`\`\`\`${language}\n`)[1].split("```")[0];
}

/** Creates a git repository of the working tree as it is now, with nothing installed or built. */
export async function freshClone() {
  const clone = mkdtempSync(join(scratch, "clone-"));
  const files = (await shell("git ls-files -z --cached --others --exclude-standard")).split("\0");
  for (const file of files.filter(existsSync)) cpSync(file, join(clone, file));
  await shell("git init -q; git add .; git -c user.name=test -c user.email=test@example.com commit -qm Test", clone);
  return clone;
}

/** Creates an empty project outside the checkout, and runs the commands under a heading of docs/start/installing.md. */
export async function projectAfter(heading) {
  const project = mkdtempSync(join(scratch, "project-"));
  writeFileSync(join(project, "package.json"), '{ "private": true }');
  const commands = sample("docs/start/installing.md", heading).replace("/path/to/plinth", await freshClone());
  await shell(commands, project, NPM_SETTINGS);
  return project;
}
