// These helpers send HTTP/1.1 requests to the API address, and read answers by the Connect protocol.
import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { buffer } from "node:stream/consumers";
import { Code } from "@connectrpc/connect";
import { onTestFinished } from "vitest";

/** Begins a request. `answer` resolves with its `status`, `headers` and whole `body`. */
export function startRequest({ address, key, site, tls, agent = false }, path, headers = {}, method = "POST") {
  const request = (tls ? httpsRequest : httpRequest)(`${tls ? "https" : "http"}://${address}${path}`, {
    ...tls,
    method,
    agent,
    headers: { ...(key && { authorization: `Bearer ${key}` }), ...(site && { "plinth-site": site }), ...headers },
  });
  const answer = new Promise((resolve, reject) => request.on("response", resolve).on("error", reject)).then(
    async (response) => ({ status: response.statusCode, headers: response.headers, body: await buffer(response) }),
  );
  answer.catch(() => {});
  return { request, answer };
}

/** Sends only a request's headers. The request ends with the test. */
export function openRequest(...args) {
  const started = startRequest(...args);
  started.request.flushHeaders();
  onTestFinished(() => void started.request.destroy());
  return started;
}

/** Sends a body, by default as JSON, and returns the answer with each of its `lines` parsed. */
export async function post(target, path, body, headers = {}, method = "POST") {
  const { request, answer } = startRequest(target, path, { "content-type": "application/json", ...headers }, method);
  request.end(body);
  const answered = await answer;
  const lines = String(answered.body).split("\n").filter(Boolean);
  return { ...answered, lines: lines.map((line) => JSON.parse(line)) };
}

/** Returns an answer's `messages` as bytes, and its `error` with the fields of the ErrorInfo. */
export function connectOutcome({ status, headers, body }) {
  if (!headers["content-type"].startsWith("application/connect+"))
    return status === 200 ? { messages: [body] } : { messages: [], error: toError(JSON.parse(body)) };
  const messages = [];
  for (let at = 0; at < body.length; at += 5 + messages.at(-1).length)
    messages.push(body.subarray(at + 5, at + 5 + body.readUInt32BE(at + 1)));
  const { error } = JSON.parse(messages.pop());
  return { messages, error: error && toError(error) };
}

function toError({ code, message, details }) {
  const name = code.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());
  return Object.assign(new Error(message), { code: Code[name], ...details[0]?.debug });
}
