import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { newFolder } from "../support/plinth.ts";

/** Runs a user's test process. The server and its workers share its standard error, which ends when all have exited. */
function runTests(code, env = {}, flags = []) {
  const temporary = newFolder();
  const script = `import { startTestServer } from "plinth"; ${code}`;
  const child = spawn(process.execPath, [...flags, "--input-type=module", "-e", script], {
    env: { ...env, TMPDIR: temporary },
    detached: true,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, errors: text(child.stderr), left: () => readdirSync(temporary) };
}

const DRAW = 'await server.plinth.picture({ blank: { width: 8, height: 8 } }).output("png").toBuffer();';

test("the developer's settings are ignored, and disposing removes everything", async () => {
  const [own, project] = [newFolder(), newFolder()];
  const file = join(project, ".env");
  writeFileSync(file, "PLINTH_MAX_STEPS=many\n");
  writeFileSync(join(project, "load.cjs"), `process.loadEnvFile(${JSON.stringify(file)})`);
  const { child, errors } = runTests(
    `import { readdirSync } from "node:fs";
     const count = () => readdirSync(process.env.TMPDIR).length;
     const server = await startTestServer();
     const before = count();
     await server[Symbol.asyncDispose]();
     console.log(before, count(), await fetch(server.httpUrl).catch((error) => error.cause.code));
     await server.stop();`,
    { PLINTH_DATA_DIR: own, PLINTH_DATABASE_URL: "wrong", NODE_OPTIONS: `--require=${join(project, "load.cjs")}` },
    [`--env-file=${file}`],
  );
  expect([await text(child.stdout), await errors]).toEqual(["1 0 ECONNREFUSED\n", ""]);
  expect(readdirSync(own)).toEqual([]);
});

test("tests that forget to stop it still end, and leave nothing", async () => {
  const { errors, left } = runTests(`const server = await startTestServer(); ${DRAW} await server.mailbox.list();`);
  expect(await errors).toBe("");
  expect(left()).toEqual([]);
});

test.each(["starts", "serves"])("tests whose process group is killed while it %s leave nothing", async (moment) => {
  const { child, errors, left } = runTests(
    `const server = await startTestServer(); ${DRAW} console.log("serving"); setInterval(() => {}, 1000);`,
  );
  await expect.poll(left).toHaveLength(1);
  if (moment === "serves") await once(child.stdout, "data");
  process.kill(-child.pid, "SIGKILL");
  expect(await errors).toBe("");
  expect(left()).toEqual([]);
});
