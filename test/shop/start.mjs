// Runs what `npm run example` runs, and reads what it prints, as its user would.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { freePort } from "../support/postgres.mjs";

export default async function setup(project) {
  const env = { ...process.env, PORT: await freePort() };
  const example = spawn(process.execPath, ["scripts/example/main.mjs"], { env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(example, "exit");
  let printed = "";
  await new Promise((resolve, reject) => {
    example.stdout.on("data", (text) => {
      printed += text;
      if (printed.includes("Ctrl-C")) resolve();
    });
    void ended.then(() => reject(new Error("The example did not start.")));
  });
  const told = (label) => new RegExp(`${label} +(.*)`).exec(printed)[1];
  project.provide("example", {
    shop: told("Shop"),
    mail: told("Mail"),
    editors: told("Editors").split(", "),
    password: told("Password"),
  });
  return async () => {
    example.kill();
    await ended;
  };
}
