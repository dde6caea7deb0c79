import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { readSettings } from "../../server/dist/config/settings.js";
import { listenHttp } from "../../server/dist/transport/http/server.js";
import { ownServer, sharedAddress } from "../support/plinth.ts";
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

test("a misspelt setting is warned of, and a gRPC port in use names its setting", async () => {
  const env = { PLINTH_GRPC_ADDRESS: sharedAddress, PLINTH_MAX_STEP: "5", PLINTH_SITE: "a" };
  const { message } = await ownServer(env).catch((thrown) => thrown);
  expect(message).toMatch(/PLINTH_GRPC_ADDRESS.*EADDRINUSE/);
  expect(message).toMatch(/"level":"warn".*"variable":"PLINTH_MAX_STEP"/);
  expect(message).not.toContain("PLINTH_SITE");
});

test("so does an HTTP port", async () => {
  const { httpAddress: address } = readSettings({ PLINTH_HTTP_ADDRESS: sharedAddress });
  const listening = listenHttp({ address, variable: "PLINTH_HTTP_ADDRESS" }, {}, async () => true, 0);
  await expect(listening).rejects.toThrow(/PLINTH_HTTP_ADDRESS.*EADDRINUSE/);
});

test("an unknown command exits with 2", () => {
  expect(spawnSync(process.execPath, [MAIN, "serv"], { encoding: "utf8" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Unknown command 'serv'"),
  });
});
