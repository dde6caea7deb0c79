import { execFileSync, spawnSync } from "node:child_process";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { connect as dial } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { connect as dialTls } from "node:tls";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";
import { createLog } from "../../../server/dist/platform/telemetry/log.js";
import { listenHttp } from "../../../server/dist/transport/http/server.js";
import { loadCertificates } from "../../../server/dist/transport/tls/certificate.js";
import { hasOpenssl, selfSigned } from "../../support/certificates.ts";
import { runCli } from "../../support/cli.ts";
import { deliver, noisePng, store, stored } from "../../support/delivery.ts";
import { post } from "../../support/http-wire.ts";
import { client, newFolder, ownServer, ROOT_KEY, refused } from "../../support/plinth.ts";
import { frame, openCall, prefix } from "../../support/wire.ts";
import { seriesOf } from "./support.ts";

const TRANSFORM = "/plinth.v1.ImageOps/Transform";

/** Writes a server's files, and returns the settings that name them for these listeners. */
function newFiles(listeners, { cert, key }, clientCa = undefined) {
  const folder = newFolder();
  const write = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const env = {};
  for (const listener of listeners) {
    env[`PLINTH_${listener}_TLS_CERT`] = write("cert.pem", cert);
    env[`PLINTH_${listener}_TLS_KEY`] = write("key.pem", key);
    if (clientCa && listener !== "HTTP") env[`PLINTH_${listener}_TLS_CLIENT_CA`] = write("clients.pem", clientCa);
  }
  return { env, folder, write };
}

const byName = (address) => address.replace("127.0.0.1", "localhost");

async function visit(url, tls) {
  const [response] = await once(get(byName(url), { ...tls, agent: false }), "response");
  return { status: response.statusCode, data: await buffer(response) };
}

describe.skipIf(!hasOpenssl)("TLS", () => {
  test("each listener serves it, and the edge's guards hold under it", async () => {
    const own = selfSigned("DNS:localhost");
    const { env, folder, write } = newFiles(["GRPC", "HTTP", "METRICS"], own);
    const server = await ownServer({ ...env, PLINTH_METRICS_ADDRESS: "127.0.0.1:0" });
    const [address, tls] = [byName(server.address), { ca: own.cert }];
    const root = client({ address, tls });

    const url = await deliver(root, stored(await store(root, await noisePng(700))), [{ resize: { width: 20 } }]);
    expect(url.startsWith(`${server.httpUrl}/i/`)).toBe(true);
    expect(server.httpUrl).toMatch(/^https:/);
    expect((await visit(url, tls)).data.toString("latin1", 1, 4)).toBe("PNG");
    expect((await visit(`${server.httpUrl}/readyz`, tls)).status).toBe(200);
    expect(seriesOf(String((await visit(server.metricsUrl, tls)).data))).toMatchObject({
      'plinth_tls_expiry_timestamp_seconds{listener="grpc"}': Date.parse(new X509Certificate(own.cert).validTo) / 1000,
    });
    await expect(server.root.sites.getCaller({})).rejects.toMatchObject({ status: "UNAVAILABLE" });
    await expect(fetch(url.replace("https", "http"))).rejects.toThrow();

    const oversized = openCall(root, TRANSFORM);
    oversized.stream.write(prefix(2 ** 25 + 1));
    await refused(oversized.outcome, "LIMIT_EXCEEDED", { limit: "file_message_bytes", actual: `${2 ** 25 + 1}` });
    const inflating = openCall(root, TRANSFORM, { "grpc-encoding": "gzip" });
    inflating.stream.end(frame(gzipSync(Buffer.alloc(33 * 2 ** 20)), true));
    await refused(inflating.outcome, "LIMIT_EXCEEDED", { limit: "file_message_bytes" });
    const { stream, flushed } = openCall(root, TRANSFORM);
    // A call that comes before the connection's first settings are acknowledged widens nothing.
    await flushed();
    const headers = { ":method": "POST", ":path": TRANSFORM, "content-type": "application/grpc" };
    stream.session.request({ ...headers, authorization: `Bearer ${ROOT_KEY}` }).on("error", () => {});
    await expect.poll(() => stream.session.remoteSettings?.initialWindowSize).toBe(2 ** 20);
    await refused(openCall({ address, tls }, TRANSFORM).outcome, "API_KEY_INVALID");

    // A client that offers both versions, as curl and proxies do, gets HTTP/2, on which gRPC works too.
    const socket = dialTls({
      host: "localhost",
      port: address.split(":")[1],
      ...tls,
      ALPNProtocols: ["http/1.1", "h2"],
    });
    await once(socket, "secureConnect");
    expect(socket.alpnProtocol).toBe("h2");
    socket.destroy();

    const listed = await runCli(["sites", "list", "--address", address, "--tls-ca", write("ca.pem", own.cert)]);
    expect(listed).toMatchObject({ code: 0, stdout: expect.stringContaining("default") });
    if (process.env.REQUIRE_GRPCURL || !spawnSync("grpcurl", ["-version"]).error) {
      const command = `grpcurl -cacert ca.pem -H "authorization: Bearer $PLINTH_ROOT_KEY" ${address} plinth.v1.Sites/GetCaller`;
      const options = { cwd: folder, env: { PATH: process.env.PATH, PLINTH_ROOT_KEY: ROOT_KEY } };
      expect(JSON.parse(execFileSync("sh", ["-c", command], options)).site).toBe("default");
    }
  });

  test("mutual TLS admits the trusted alone, and renewed files are taken up while connections stay", async () => {
    const [own, caller, stranger] = ["DNS:localhost", "URI:urn:shop", "URI:urn:other"].map(selfSigned);
    const { env, write } = newFiles(["GRPC", "HTTP", "METRICS"], own, caller.cert);
    const server = await ownServer({ ...env, PLINTH_METRICS_ADDRESS: "127.0.0.1:0" });
    const address = byName(server.address);
    const connectAs = (identity, { cert: ca }, key = ROOT_KEY) => client({ address, key, tls: { ...identity, ca } });
    const shutOut = (plinth) => expect(plinth.sites.getCaller({})).rejects.toMatchObject({ status: "UNAVAILABLE" });

    const overHttp = (identity, { cert: ca }) =>
      post({ address, key: ROOT_KEY, tls: { ...identity, ca } }, "/plinth.v1.Sites/GetCaller", "{}");
    expect((await overHttp(caller, own)).lines).toMatchObject([{ site: "default" }]);
    for (const identity of [{}, stranger]) await expect(overHttp(identity, own)).rejects.toThrow();

    const early = connectAs(caller, own);
    expect((await early.sites.getCaller({})).site).toBe("default");
    await shutOut(connectAs({}, own));
    await shutOut(connectAs(stranger, own));
    const sdkOverHttp = (identity) => client({ address, transport: "http", tls: { ...identity, ca: own.cert } });
    expect((await sdkOverHttp(caller).sites.getCaller({})).site).toBe("default");
    await shutOut(sdkOverHttp(stranger));
    await refused(connectAs(caller, own, "no-such-key").sites.getCaller({}), "API_KEY_INVALID");
    expect((await visit(`${server.httpUrl}/healthz`, { ca: own.cert })).status).toBe(200);
    await expect(visit(server.metricsUrl, { ca: own.cert })).rejects.toThrow();
    expect((await visit(server.metricsUrl, { ...caller, ca: own.cert })).status).toBe(200);
    const flags = Object.entries({ ca: own.cert, ...caller }).flatMap(([name, pem]) => [
      `--tls-${name}`,
      write(`caller-${name}.pem`, pem),
    ]);
    expect(await runCli(["sites", "list", "--address", address, ...flags])).toMatchObject({ code: 0 });

    const renewed = selfSigned("DNS:localhost");
    const logged = (start) => server.log().filter(({ msg }) => msg.startsWith(start));
    write("cert.pem", renewed.cert);
    await expect.poll(() => logged("TLS files unusable")).toHaveLength(3);
    expect(logged("TLS files unusable")[0].problem).toContain("is not the key of");
    expect((await connectAs(caller, own).sites.getCaller({})).site).toBe("default");

    write("clients.pem", stranger.cert);
    write("key.pem", renewed.key);
    await expect.poll(() => logged("TLS files renewed")).toHaveLength(3);
    expect((await connectAs(stranger, renewed).sites.getCaller({})).site).toBe("default");
    await shutOut(connectAs(caller, renewed));
    await shutOut(connectAs({}, renewed));
    expect((await overHttp(stranger, renewed)).status).toBe(200);
    await expect(overHttp(caller, renewed)).rejects.toThrow();
    expect((await visit(`${server.httpUrl}/healthz`, { ca: renewed.cert })).status).toBe(200);
    expect((await early.sites.getCaller({})).site).toBe("default");
    expect(await server.stop()).toBe(0);
  });

  test("a connection that has not begun its handshake does not hold the stop up", async () => {
    const own = selfSigned("DNS:localhost");
    const { http: certificate } = await loadCertificates(
      readSettings(newFiles(["HTTP"], own).env).tls,
      createLog("silent"),
    );
    const server = await listenHttp({ address: { host: "127.0.0.1", port: 0 }, certificate }, {}, async () => true, 0);
    const socket = dial(server.address.port, "127.0.0.1");
    await once(socket, "connect");
    // Connections are accepted in order.
    await visit(`https://localhost:${server.address.port}/healthz`, { ca: own.cert });
    const stopped = server.stop();
    await expect.poll(() => socket.resume().destroyed).toBe(true);
    await stopped;
  });

  test("a file that cannot serve stops the start, and the error names it", async () => {
    const [own, other] = ["DNS:localhost", "DNS:other"].map(selfSigned);
    const locked = { type: "pkcs8", format: "pem", cipher: "aes-128-cbc", passphrase: "words" };
    const keyFile = newFiles([], own).write("key.pem", own.key);
    const expired = execFileSync("openssl", ["x509", "-signkey", keyFile, "-days", "0"], {
      input: own.cert,
      stdio: "pipe",
    });
    const damaged = `${own.cert}-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n`;
    for (const [name, text, message] of [
      ["cert.pem", undefined, /Cannot read .*cert.pem \(PLINTH_GRPC_TLS_CERT\): ENOENT/],
      ["cert.pem", own.key, /\(PLINTH_GRPC_TLS_CERT\) holds no certificate/],
      ["cert.pem", expired, /\(PLINTH_GRPC_TLS_CERT\) expired at 2/],
      ["cert.pem", damaged, /Certificate 2 in .* is damaged/],
      ["key.pem", own.cert, /\(PLINTH_GRPC_TLS_KEY\) holds no private key/],
      ["key.pem", other.key, /\(PLINTH_GRPC_TLS_KEY\) is not the key of/],
      ["key.pem", createPrivateKey(own.key).export(locked), /has a passphrase/],
      ["clients.pem", "", /\(PLINTH_GRPC_TLS_CLIENT_CA\) holds no certificate/],
    ]) {
      const { env, folder, write } = newFiles(["GRPC"], own, other.cert);
      if (text === undefined) rmSync(join(folder, name));
      else write(name, text);
      await expect(loadCertificates(readSettings(env).tls, { child() {} })).rejects.toThrow(message);
    }
    const { env } = newFiles(["HTTP"], { ...own, key: other.key });
    await expect(ownServer(env)).rejects.toThrow(/^Plinth cannot start\. \S+ \(PLINTH_HTTP_TLS_KEY\) is not the key/);
  });
});
