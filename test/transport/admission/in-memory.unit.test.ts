// Drives admission through a transport that is only an object in memory.
import { expect, onTestFinished, test, vi } from "vitest";
import { ErrorInfo } from "../../../sdk/dist/gen/google/rpc/error_details.js";
import { ObjectStoreDefinition } from "../../../sdk/dist/gen/plinth/v1/object_store.js";
import { currentCallScope } from "../../../server/dist/api/call-scope.js";
import { PlinthError } from "../../../server/dist/api/errors.js";
import { readSettings } from "../../../server/dist/config/settings.js";
import { Admission } from "../../../server/dist/transport/admission/admission.js";
import { EndpointTable } from "../../../server/dist/transport/admission/endpoints.js";

const { getObject, watch } = ObjectStoreDefinition.methods;
const settings = readSettings({ PLINTH_MAX_MESSAGE_BYTES: "100" });
const endpoints = new EndpointTable(settings.limits);
endpoints.addService(ObjectStoreDefinition, {
  async getObject({ path }) {
    if (path === "/bug") throw new Error("a secret");
    return { object: { path, id: String(currentCallScope().siteId), fields: {} } };
  },
  async *watch(_request, { signal }) {
    yield { resumeToken: "first" };
    await new Promise((resolve) => signal.addEventListener("abort", resolve));
  },
});

function start() {
  const keys = new Map(Object.entries({ reader: ["objects:read"], mailer: ["mail:send"] }));
  const authenticator = {
    async authenticate(key) {
      if (!keys.has(key)) throw new PlinthError("API_KEY_INVALID", "no such key");
      return { site: { id: 7, name: "shop" }, scopes: new Set(keys.get(key)), key: { id: key } };
    },
    countCall() {},
    onAccessEnded: vi.fn(),
  };
  const log = { info: vi.fn(), error: vi.fn() };
  const admission = new Admission(settings, { authenticator }, { log });
  onTestFinished(() => admission.drain([], 0));

  function call({ name, requestType, responseType }, request, key = "reader") {
    const unread = [Buffer.from(requestType.encode(requestType.create(request)).finish())];
    const responses = [];
    let listener = null;
    const ended = new Promise((resolve) =>
      admission.serve(endpoints.methods.get(`/plinth.v1.ObjectStore/${name}`), {
        protocol: "memory",
        start: (given) => (listener = given),
        header: (header) => ({ authorization: `Bearer ${key}`, "x-request-id": "r1" })[header],
        hasHeader: () => false,
        read() {
          if (unread[0]) listener.onMessageSize(unread[0].length);
          listener.onMessage(unread.shift());
        },
        write(message, onDrain) {
          responses.push(responseType.decode(message));
          onDrain();
        },
        close: ({ code, message, details: [info] }, trailers) =>
          resolve({ code, message, reason: info && ErrorInfo.decode(info.value).reason, trailers }),
      }),
    );
    return { ended, responses, unread, cancel: () => listener.cancel() };
  }
  function revoke(key) {
    keys.delete(key);
    authenticator.onAccessEnded.mock.calls[0][0]();
  }
  return { admission, call, log, revoke };
}

test("a call reaches its handler in its call scope, and is answered and logged", async () => {
  const { call, log } = start();
  const { ended, responses } = call(getObject, { path: "/Teas/sencha" });
  expect(await ended).toEqual({ code: 0, message: "OK", trailers: { "x-request-id": "r1" } });
  expect(responses).toMatchObject([{ object: { path: "/Teas/sencha", id: "7" } }]);
  expect(log.info.mock.calls).toMatchObject([[{ requestId: "r1", site: "shop", key: "reader", status: "OK" }, "call"]]);
});

test.each([
  ["API_KEY_INVALID", "stranger", {}, 1],
  ["SCOPE_MISSING", "mailer", {}, 1],
  ["LIMIT_EXCEEDED", "reader", { path: "/".repeat(100) }, 0],
  ["FIELD_INVALID", "reader", { path: "/\0" }, 0],
])("%s ends a call before its handler starts", async (reason, key, request, unreadCount) => {
  const { ended, unread } = start().call(getObject, request, key);
  expect(await ended).toMatchObject({ reason: `ERROR_REASON_${reason}`, trailers: { "plinth-started": "false" } });
  expect(unread).toHaveLength(unreadCount);
});

test("a handler's exception is logged, and hidden from the caller", async () => {
  const { call, log } = start();
  const { reason, message } = await call(getObject, { path: "/bug" }).ended;
  expect(reason).toBe("ERROR_REASON_INTERNAL");
  expect(message).not.toContain("secret");
  expect(log.error.mock.calls[0][0].err.message).toBe("a secret");
});

test.each([
  ["a cancellation", { code: 1 }, (_server, stream) => stream.cancel()],
  ["a revoked key", { reason: "ERROR_REASON_API_KEY_INVALID" }, ({ revoke }) => revoke("reader")],
  ["a drain", { reason: "ERROR_REASON_SHUTTING_DOWN" }, ({ admission }) => admission.drain([], 10)],
])("%s ends an open stream", async (_cause, outcome, interrupt) => {
  const server = start();
  const stream = server.call(watch, {});
  await vi.waitFor(() => expect(stream.responses).toHaveLength(1));
  await interrupt(server, stream);
  expect(await stream.ended).toMatchObject(outcome);
});
