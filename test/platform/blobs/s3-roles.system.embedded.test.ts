import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { store } from "../../support/delivery.ts";
import { quadrants } from "../../support/images.ts";
import { newFolder, newSite, ownServer } from "../../support/plinth.ts";
import { mockS3, serveOnLoopback } from "./mock-s3.ts";

/**
 * Starts a bucket and one mock of the instance metadata service, the container endpoint and STS. `env` points every
 * endpoint of AWS's credential chain at that mock, and hides this machine's own variables and profiles.
 */
async function mockAws() {
  const aws = { s3: await mockS3(), paths: [], issued: 0, lifetimeMs: 3_600_000, hasRole: true };
  const issue = () => ({
    AccessKeyId: `ROLE${++aws.issued}`,
    SecretAccessKey: "role-secret",
    Token: `token-${aws.issued}`,
    Expiration: new Date(Date.now() + aws.lifetimeMs).toISOString(),
  });
  const url = await serveOnLoopback(async (request, response) => {
    const { url: path, headers } = request;
    const form = new URLSearchParams(await text(request));
    aws.paths.push(path);
    const isInstance = headers["x-aws-ec2-metadata-token"] === "session";
    if (!aws.hasRole) response.writeHead(404).end();
    else if (path === "/latest/api/token") response.end("session");
    else if (isInstance && path.endsWith("/security-credentials/")) response.end("plinth");
    else if (isInstance || headers.authorization === "pod-token") response.end(JSON.stringify(issue()));
    else if (form.get("WebIdentityToken") === "pod-token") {
      const { Token: SessionToken, ...rest } = issue();
      const tag = (name, inner) => `<${name}>${inner}</${name}>`;
      const fields = Object.entries({ ...rest, SessionToken }).map((entry) => tag(...entry));
      const result = tag("AssumeRoleWithWebIdentityResult", tag("Credentials", fields.join("")));
      response.end(tag("AssumeRoleWithWebIdentityResponse", result));
    } else response.writeHead(403).end();
  });
  const home = newFolder();
  const tokenFile = join(home, "token");
  writeFileSync(tokenFile, "pod-token");
  const inherited = Object.keys(process.env).filter((name) => name.startsWith("AWS_"));
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    NODE_OPTIONS: `--import=${new URL("loopback-only.mjs", import.meta.url)}`,
    HOME: home,
    AWS_CONFIG_FILE: join(home, "config"),
    AWS_SHARED_CREDENTIALS_FILE: join(home, "credentials"),
    AWS_EC2_METADATA_SERVICE_ENDPOINT: url,
    AWS_ENDPOINT_URL: url,
    AWS_REGION: "eu-west-1",
    PLINTH_S3_URL: aws.s3.settings.PLINTH_S3_URL,
    PLINTH_S3_CREDENTIALS: "aws",
    PLINTH_S3_TIMEOUT_SECONDS: "30",
    PLINTH_WORKERS: "1",
  };
  /** The key id and the session token of the newest request to the bucket. */
  function signer() {
    const { headers } = aws.s3.requests.at(-1);
    return [/Credential=(\w+)/.exec(headers.authorization)[1], headers["x-amz-security-token"]];
  }
  return Object.assign(aws, { url, tokenFile, env, signer });
}

const storeImage = async (site, side) => store(site, await quadrants(side, side).png().toBuffer());

test.each([
  [
    "a container's endpoint, as on ECS and with EKS Pod Identity",
    ({ url, tokenFile }) => ({
      AWS_CONTAINER_CREDENTIALS_FULL_URI: `${url}/container`,
      AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: tokenFile,
    }),
    "/container",
  ],
  [
    "a web identity token, as on EKS",
    ({ tokenFile }) => ({
      AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile,
      AWS_ROLE_ARN: "arn:aws:iam::123456789012:role/plinth",
    }),
    "/",
  ],
])("requests are signed with the role from %s", async (_, envFor, path) => {
  const aws = await mockAws();
  const server = await ownServer({ ...aws.env, ...envFor(aws) });
  expect([aws.signer(), aws.paths]).toEqual([["ROLE1", "token-1"], [path]]);
  await server.stop();
  expect(JSON.stringify(server.log())).not.toMatch(/role-secret|token-1/);
});

test("an EC2 role is renewed before it expires and when S3 rejects it, and is cached otherwise", async () => {
  const aws = await mockAws();
  aws.lifetimeMs = 30_000;
  const site = await newSite((await ownServer(aws.env)).address);
  const first = aws.issued;
  aws.lifetimeMs = 3_600_000;
  for (const side of [8, 10]) await storeImage(site, side);
  expect(aws.signer()).toEqual([`ROLE${first + 1}`, `token-${first + 1}`]);

  aws.s3.intercept = ({ headers }) => headers["x-amz-security-token"] === `token-${first + 1}` && [400, "ExpiredToken"];
  await storeImage(site, 12);
  expect(aws.signer()).toEqual([`ROLE${first + 2}`, `token-${first + 2}`]);
});

test("a missing role stops the start", async () => {
  const aws = await mockAws();
  aws.hasRole = false;
  await expect(ownServer(aws.env)).rejects.toThrow(/no AWS credentials were found.*PLINTH_S3_CREDENTIALS=aws/);
  expect(aws.s3.requests).toEqual([]);
});

test("no role is looked for unless the setting asks", async () => {
  const aws = await mockAws();
  const env = { ...aws.env, PLINTH_S3_CREDENTIALS: "" };
  await expect(ownServer(env)).rejects.toThrow("PLINTH_S3_ACCESS_KEY_ID must be set");
  await ownServer({ ...env, ...aws.s3.settings });
  expect([aws.signer(), aws.paths]).toEqual([["id", undefined], []]);
});
