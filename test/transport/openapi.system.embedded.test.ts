// Checks the document itself, and then a real call of every method against it. The calls are the fuzzer's examples.
import { validate } from "@readme/openapi-parser";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { afterAll, expect, test } from "vitest";
import { mailingServer } from "../support/mail.ts";
import { startOrigin } from "../support/origin.ts";
import { ROOT_KEY } from "../support/plinth.ts";
import { methods, services } from "../support/wire.ts";
import { methodNamed } from "../system/limits/calls.ts";
import { newDice } from "../system/limits/fuzz/dice.ts";
import { EXAMPLES } from "../system/limits/fuzz/examples.ts";
import { guessedMessage } from "../system/limits/fuzz/mutate.ts";
import { ROUTES, seedSite } from "../system/limits/fuzz/site.ts";

const origin = await startOrigin(ROUTES, { forFile: true });
afterAll(origin.close);
const { server, smtp } = await mailingServer({ PLINTH_FETCH_ALLOW: origin.host });
const served = await fetch(`http://${server.address}/openapi.json`);
const document = await served.json();

// Strict mode refuses a keyword or a format that it does not know.
const ajv = new Ajv({ allowUnionTypes: true, inlineRefs: false, keywords: ["components"], formats: { uint64: true } });
addFormats(ajv).addSchema({ components: document.components }, "api");
const validators = new Map();
function problemsOf(schema, value) {
  const text = JSON.stringify(schema).replaceAll("#/", "api#/");
  if (!validators.has(text)) validators.set(text, ajv.compile(JSON.parse(text)));
  return validators.get(text)(value) ? [] : validators.get(text).errors;
}

/** Sends a request, or a list of them, and checks all that is sent and received. It reads only the first line of a watch. */
async function send(site, { parent, name }, request) {
  const path = `/${parent.typeName}/${name}`;
  const { requestBody, responses } = document.paths[path].post;
  const type = Array.isArray(request) ? "application/jsonl" : "application/json";
  const lines = [request].flat().map((message) => JSON.stringify(message));
  const response = await fetch(`http://${server.address}${path}`, {
    method: "POST",
    headers: { authorization: `Bearer ${ROOT_KEY}`, "plinth-site": site, "content-type": type },
    body: lines.join("\n"),
  });
  let text = "";
  for await (const part of response.body.pipeThrough(new TextDecoderStream())) {
    text += part;
    if (name.startsWith("Watch") && text.endsWith("\n")) break;
  }
  const messages = text.match(/.+/g)?.map((line) => JSON.parse(line)) ?? [];
  const { content } = responses[response.status] ?? document.components.responses.Error;
  const { schema } = content[response.headers.get("content-type")];
  for (const message of messages) expect.soft(problemsOf(schema, message), `${name}'s response`).toEqual([]);
  const requestProblems = lines.flatMap((line) => problemsOf(requestBody.content[type].schema, JSON.parse(line)));
  return { status: response.status, messages, requestProblems };
}

const callerFor = (site) => async (name, request) => {
  const { status, messages, requestProblems } = await send(site, methodNamed(name), request ?? {});
  expect({ status, requestProblems }, `${name}: ${messages[0]?.message}`).toEqual({ status: 200, requestProblems: [] });
  return messages[0];
};

test("it is valid OpenAPI 3.1, served without a key and only on the API address", async () => {
  expect(served.headers.get("content-type")).toBe("application/json");
  expect(await validate(structuredClone(document))).toMatchObject({ valid: true, warnings: [] });
  const { info, ...broken } = structuredClone(document);
  expect((await validate({ ...broken, info: { ...info, version: 1 } })).valid).toBe(false);
  expect((await fetch(`${server.httpUrl}/openapi.json`)).status).toBe(404);
});

test("it has every method with its scope, and the protos' comments", () => {
  const listed = Object.entries(document.paths).map(([path, { post }]) => [path, post.security[0].apiKey[0]]);
  expect(listed.sort()).toEqual(methods.map(({ path, scope }) => [path, scope]).sort());
  expect(document.paths["/plinth.v1.ImageOps/Inspect"].post.description).toContain("from the header alone");
  const { Mail, Resize, ErrorReason } = document.components.schemas;
  expect(Mail.properties.messageId.description).toContain("The Message-ID header");
  expect(JSON.stringify(Resize)).toContain("ImageMagick's notation");
  expect(ErrorReason.description).toContain("- `ERROR_REASON_NOT_FOUND`: ");
});

test.each(services.map((service) => [service.name, service]))("real calls of %s fit it", async (_, service) => {
  const site = await seedSite({ callerFor }, origin);
  for (const method of service.methods) {
    const world = { ...site, smtp, dice: newDice(method.name), fresh: method.name.toLowerCase() };
    const example = await EXAMPLES[method.name]?.(world);
    // A guessed request may be refused, which checks the error's schema.
    const request = example ?? guessedMessage(method.input, site.known);
    const { status, requestProblems } = await send(site.name, method, request);
    expect.soft(requestProblems, `${method.name}'s request`).toEqual([]);
    if (example) expect.soft(status, method.name).toBe(200);
  }
});

test.each([
  ["an unknown field", "GetObject", { pth: "/a" }],
  ["two members of a oneof", "SendMail", { subject: "a", subjectPath: "/a" }],
  ["two members of a message that is one oneof", "Inspect", { source: { data: "", imageId: "a" } }],
  ["an unknown enum value", "ListMail", { state: "SENT" }],
  ["a negative count", "ListMail", { pageSize: -1 }],
  ["a time that is none", "CreateApiKey", { expireTime: "tomorrow" }],
  ["a duration without its unit", "CreatePreviewToken", { lifetime: "60" }],
  ["a map's value of another type", "RenderPage", { template: "a", params: { A: 1 } }],
  ["bytes that are not base64", "Inspect", { source: { data: "%%%" } }],
])("the server and the schemas both refuse %s", async (_, name, request) => {
  const { status, requestProblems } = await send("default", methodNamed(name), request);
  expect(status).toBe(400);
  expect(requestProblems).not.toEqual([]);
});

test("a stream that fails after it began fits it", async () => {
  const objects = (path) => ({ objects: [{ path, fields: {} }] });
  const { status, messages } = await send("default", methodNamed("Import"), [objects("/Teas/a"), { objects: 1 }]);
  expect([status, messages.at(-1).error?.code]).toEqual([200, "invalid_argument"]);
});
