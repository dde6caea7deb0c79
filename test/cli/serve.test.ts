import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { blank, transform } from "../support/pictures.ts";
import { ownServer, refused, sharedAddress } from "../support/plinth.ts";
import { launchServer, MAIN } from "../support/server-process.mjs";

test("every wrong setting is named at once", async () => {
  const wrong = {
    PLINTH_GRPC_ADDRESS: "50051",
    PLINTH_MAX_STEPS: "many",
    PLINTH_MAX_SIDE_PIXELS: "70000",
    PLINTH_ROOT_KEY: "tiny",
    PLINTH_DATABASE_URL: "mysql://user:hidden-word@host/db",
    PLINTH_LOG_LEVEL: "loud",
  };
  const error = await launchServer(wrong).catch((thrown) => thrown);
  expect(error.code).toBe(1);
  for (const name of Object.keys(wrong)) expect(error.message).toContain(name);
  expect(error.message).not.toMatch(/tiny|hidden-word/);
});

test.each(["PLINTH_GRPC_ADDRESS", "PLINTH_HTTP_ADDRESS"])("a port in use names %s", async (name) => {
  await expect(ownServer({ [name]: sharedAddress })).rejects.toThrow(new RegExp(`${name}.*EADDRINUSE`));
});

test("a limit follows its setting, and a misspelt setting is warned of", async () => {
  const server = await ownServer({ PLINTH_MAX_RESULT_PIXELS: "99", PLINTH_MAX_STEP: "5", PLINTH_SITE: "a" });
  expect((await server.root.sites.getCaller({})).limits.result_pixels).toBe(99);
  await refused(transform(server.root, blank({ width: 10, height: 10 })), "LIMIT_EXCEEDED", {
    maximum: "99",
    actual: "100",
  });
  expect(server.log()).toContainEqual(expect.objectContaining({ level: "warn", variable: "PLINTH_MAX_STEP" }));
  expect(server.log()).not.toContainEqual(expect.objectContaining({ variable: "PLINTH_SITE" }));
});

test("an unknown command exits with 2", () => {
  expect(spawnSync(process.execPath, [MAIN, "serv"], { encoding: "utf8" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Unknown command 'serv'"),
  });
});
