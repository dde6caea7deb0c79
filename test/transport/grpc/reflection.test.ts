import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { ROOT_KEY, refused, sharedAddress } from "../../support/plinth.ts";
import { field, rawCall } from "../../support/wire.ts";

const keyless = { address: sharedAddress };

test.each(["v1", "v1alpha"])(
  "reflection %s lists the services and gives their comments, without a key",
  async (version) => {
    const ask = async (request) =>
      (
        await rawCall(keyless, `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`, request)
      ).body.toString();
    expect(await ask(field(7, "*"))).toMatch(/plinth\.v1\.Sites.*plinth\.v1\.ImageOps.*grpc\.health\.v1\.Health/s);
    expect(await ask(field(4, "plinth.v1.ImageOps"))).toContain("from the header alone");
  },
);

test("health answers for the server and for each service, without a key", async () => {
  const check = (service) => rawCall(keyless, "/grpc.health.v1.Health/Check", field(1, service));
  for (const service of ["", "plinth.v1.ImageOps"]) expect((await check(service)).body.toString("hex")).toBe("0801");
  await refused(check("plinth.v1.Nothing"), "NOT_FOUND");
});

describe.runIf(process.env.REQUIRE_GRPCURL || !spawnSync("grpcurl", ["-version"]).error)("grpcurl", () => {
  const shell = (line) => promisify(execFile)("sh", ["-c", line]);

  test("shows comments, health and an error's reason", async () => {
    const grpcurl = (args) =>
      shell(`grpcurl -plaintext -H "authorization: Bearer ${ROOT_KEY}" ${sharedAddress} ${args}`);
    expect((await grpcurl("describe plinth.v1.Resize")).stdout).toContain("ImageMagick's notation");
    expect((await grpcurl("grpc.health.v1.Health/Check")).stdout).toContain("SERVING");
    const { stderr } = await grpcurl("plinth.v1.ImageOps/Inspect").catch((error) => error);
    expect(stderr).toContain('"reason": "ERROR_REASON_FIELD_INVALID"');
  });
});
