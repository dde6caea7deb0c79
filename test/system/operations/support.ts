import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { onTestFinished } from "vitest";

/** Parses a scrape into an object that maps each series, in Prometheus's notation, to its value. */
export const seriesOf = (text) =>
  Object.fromEntries([...text.matchAll(/^([^#\s].*) (\S+)$/gm)].map(([, series, value]) => [series, Number(value)]));

export const scrape = async ({ metricsUrl }) => seriesOf(await (await fetch(metricsUrl)).text());

/** Decodes a message into a list of values for each field number. */
function fieldsOf(bytes = new Uint8Array()) {
  const fields = {};
  for (const reader = new BinaryReader(bytes); reader.pos < reader.len; ) {
    const [number, type] = reader.tag();
    fields[number] ??= [];
    if (type === WireType.LengthDelimited) fields[number].push(Buffer.from(reader.bytes()));
    else fields[number].push(type === WireType.Varint ? Number(reader.int64()) : reader.skip(type));
  }
  return fields;
}

/** Text and whole numbers are decoded, and anything else stays bytes. */
const attributesOf = (pairs = []) =>
  Object.fromEntries(
    pairs.map(fieldsOf).map(({ 1: [key], 2: [value] }) => {
      const { 1: text, 3: integer } = fieldsOf(value);
      return [String(key), text ? String(text[0]) : (integer?.[0] ?? value)];
    }),
  );

/** The numbers are those of OTLP's trace.proto. */
function spansOf(body) {
  return fieldsOf(body)[1].flatMap((batch) => {
    const {
      1: [resource],
      2: scopes,
    } = fieldsOf(batch);
    return scopes
      .flatMap((scope) => fieldsOf(scope)[2].map(fieldsOf))
      .map((span) => ({
        resource: attributesOf(fieldsOf(resource)[1]),
        traceId: span[1][0].toString("hex"),
        id: span[2][0].toString("hex"),
        state: span[3]?.toString(),
        parentId: span[4]?.[0].toString("hex"),
        name: String(span[5]),
        isServer: span[6][0] === 2,
        attributes: attributesOf(span[9]),
        hasFailed: fieldsOf(span[15]?.[0])[3]?.[0] === 2,
      }));
  });
}

/** Starts a collector for OTLP over HTTP, which keeps the `requests` and their `spans`. It answers with `status`. */
export async function startCollector() {
  const collector = { url: "", status: 200, requests: [], spans: [] };
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    collector.requests.push({ path: request.url, headers: request.headers, body });
    collector.spans.push(...spansOf(body));
    response.writeHead(collector.status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  collector.url = `http://127.0.0.1:${server.address().port}`;
  return collector;
}
