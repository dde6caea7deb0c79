import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { hasOpenssl, selfSigned } from "../support/certificates.ts";
import { newFolder, ownServer, ROOT_KEY } from "../support/plinth.ts";

async function paste({ banner }, cwd, env = {}) {
  const options = { cwd, env: { PATH: process.env.PATH, ...env } };
  return JSON.parse((await promisify(execFile)("sh", ["-c", /curl .*/.exec(banner)[0]], options)).stdout);
}

test("the curl line works as pasted on a fresh server, in any folder", async () => {
  const server = await ownServer({ PLINTH_DATA_DIR: `${newFolder()}/it's $here`, PLINTH_ROOT_KEY: "" });
  expect(await paste(server, "/")).toMatchObject({ site: "default", limits: { steps: "1000" } });
  expect((await (await fetch(/OpenAPI +(\S+)/.exec(server.banner)[1])).json()).openapi).toBe("3.1.0");
});

test.skipIf(!hasOpenssl).each([
  ["TLS", "DNS:*.shop.example"],
  ["mutual TLS", "IP:127.0.0.1"],
])("it works under %s, with a certificate for %s", async (kind, name) => {
  const [folder, own, caller] = [newFolder(), selfSigned(name), selfSigned("URI:urn:shop")];
  const files = {
    "my cert.pem": own.cert,
    "key.pem": own.key,
    "client.pem": caller.cert,
    "client-key.pem": caller.key,
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  const server = await ownServer({
    PLINTH_GRPC_TLS_CERT: join(folder, "my cert.pem"),
    PLINTH_GRPC_TLS_KEY: join(folder, "key.pem"),
    PLINTH_GRPC_TLS_CLIENT_CA: kind === "TLS" ? "" : join(folder, "client.pem"),
  });
  expect(server.banner).not.toContain(ROOT_KEY);
  expect((await paste(server, folder, { PLINTH_ROOT_KEY: ROOT_KEY })).site).toBe("default");
});
