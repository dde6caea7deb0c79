import { createServer as createWebServer } from "node:http";
import { createServer as createTlsServer } from "node:tls";
import { describe, expect, test } from "vitest";
import { PutObjectResponse } from "../../sdk/dist/index.js";
import { hasOpenssl, selfSigned } from "../support/certificates.ts";
import { newSite, refused, sharedAddress } from "../support/plinth.ts";
import { freePort } from "../support/postgres.mjs";
import { take } from "../support/store.ts";
import { clientOver, TRANSPORTS } from "../support/transports.ts";
import { listen, startRelay } from "./relay.ts";

const ALPN = ["h2", "http/1.1"];

async function expectUnreachable(call, why, neverStarted = expect.any(Boolean)) {
  const error = await refused(call, "UNSPECIFIED");
  expect(error.message).toMatch(/^Cannot reach Plinth at \S+:\d+\. /);
  expect(error.message).toMatch(why);
  expect(error).toMatchObject({ name: "PlinthError", status: "UNAVAILABLE", neverStarted });
}

test.each(TRANSPORTS)("over %s, an address may end in a slash", async (transport) => {
  const { sites } = clientOver(transport, { address: `http://${sharedAddress}/` });
  expect((await sites.getCaller({})).site).toBe("default");
});

test("gRPC refuses an address with a path", () => {
  expect(() => clientOver("grpc", { address: `http://${sharedAddress}/api` })).toThrow("cannot use the path");
});

describe.each(TRANSPORTS)("over %s, the error names", (transport) => {
  async function expectCause(address, why, neverStarted = undefined) {
    const { sites, objectStore } = clientOver(transport, { address });
    await expectUnreachable(sites.getCaller({}), why, neverStarted);
    await expectUnreachable(take(objectStore.export({ path: "/" })), why, neverStarted);
  }

  test("a key that is missing, cannot be sent, or is wrong", async () => {
    for (const key of [undefined, "", " \n"])
      expect(() => clientOver(transport, { key })).toThrow(/needs a key, and got.*variable/);
    expect(() => clientOver(transport, { key: "secret\u00e9" })).toThrow(
      /^connect\(\) needs a key of printable ASCII characters$/,
    );
    const wrong = clientOver(transport, { key: "wrong" }).sites.getCaller({});
    await expect(wrong).rejects.toMatchObject({ status: "UNAUTHENTICATED", message: expect.stringContaining("key") });
  });

  test("a server that is not there", async () => {
    await expectCause(`127.0.0.1:${await freePort()}`, "Nothing listens there", true);
  });

  test("Plinth's public HTTP address", async () => {
    const url = await (await newSite()).picture({ blank: { width: 1, height: 1 } }).toUrl();
    await expectCause(new URL(url).host, "Use the port of PLINTH_GRPC_ADDRESS");
    const response = await fetch(new URL("/plinth.v1.Sites/GetCaller", url), { method: "POST" });
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining("PLINTH_GRPC_ADDRESS")]);
  });

  test.each([
    [200, "text/html", "<h1>Welcome</h1>"],
    [404, "application/json", '{"code":404,"message":"Route not found"}'],
  ])("another web server, which answers %i in %s", async (status, type, body) => {
    const server = createWebServer((_, response) => response.writeHead(status, { "content-type": type }).end(body));
    await expectCause(await listen(server), "Use the port of PLINTH_GRPC_ADDRESS");
  });

  test("TLS against plain text", async () => {
    await expectCause(`https://${sharedAddress}`, /server (has none|may have no TLS)/);
  });

  test.runIf(hasOpenssl)("plain text against TLS", async () => {
    const { address } = await startRelay(createTlsServer, selfSigned("IP:127.0.0.1"));
    await expectCause(address, "if the server uses TLS, add https://");
  });
});

describe.each(["grpc", "http"])("over %s", (transport) => {
  const client = (options) => clientOver(transport, options);

  test.runIf(hasOpenssl)("TLS checks the proxy's certificate, and shows the client's", async () => {
    const [own, ours] = [selfSigned("DNS:localhost"), selfSigned("IP:127.0.0.1")];
    const { port } = await startRelay(createTlsServer, {
      ...own,
      ca: ours.cert,
      requestCert: true,
      ALPNProtocols: ALPN,
    });
    const call = (tls) => client({ address: `https://localhost:${port}`, tls }).sites.getCaller({});
    expect((await call({ ca: own.cert, ...ours })).site).toBe("default");
    await expectUnreachable(call(undefined), /certificate is not trusted.*tls\.ca/, true);
    await expectUnreachable(call({ ca: own.cert }), /tls\.cert and tls\.key/);
  });

  test.runIf(hasOpenssl)("TLS to an IP address needs a certificate for that address", async () => {
    async function callServerNamed(name) {
      const own = selfSigned(name);
      const { address } = await startRelay(createTlsServer, { ...own, ALPNProtocols: ALPN });
      return client({ address: `https://${address}`, tls: { ca: own.cert } }).sites.getCaller({});
    }
    expect((await callServerNamed("IP:127.0.0.1")).site).toBe("default");
    for (const name of ["IP:127.0.0.2", "DNS:unnamed.invalid"])
      await expect(callServerNamed(name)).rejects.toThrow("does not match certificate's altnames");
  });
});

describe.each(["http", "fetch"])("over %s", (transport) => {
  test("an address may have a path, and a redirect is not followed with the key", async () => {
    const paths = [];
    const server = createWebServer(({ url }, response) => {
      paths.push(url);
      response.writeHead(307, { location: "/elsewhere" }).end();
    });
    const { sites } = clientOver(transport, { address: `http://${await listen(server)}/api/` });
    await expect(sites.getCaller({})).rejects.toThrow("redirects to /elsewhere");
    expect(paths).toEqual(["/api/plinth.v1.Sites/GetCaller"]);
  });

  test("a proxy's own failure is repeated only where that is safe", async () => {
    let requests = 0;
    const server = createWebServer((_, response) => response.writeHead(502).end(`${++requests}`));
    const { objectStore } = clientOver(transport, { address: await listen(server), retries: 1 });
    await expectUnreachable(objectStore.putObject({ path: "/A/b" }), "HTTP 502", false);
    await expectUnreachable(objectStore.getObject({ path: "/A/b" }), "HTTP 502", false);
    expect(requests).toBe(3);
  });

  test("an unsafe call is not repeated when a keep-alive connection closes under it", async () => {
    const used = new WeakSet();
    let requests = 0;
    const server = createWebServer(({ socket }, response) => {
      requests++;
      if (used.has(socket)) return socket.destroy();
      used.add(socket);
      const stored = PutObjectResponse.encode(PutObjectResponse.create({ object: { fields: {} } })).finish();
      response.writeHead(200, { "content-type": "application/proto" }).end(stored);
    });
    const { objectStore } = clientOver(transport, { address: await listen(server), retries: 5 });
    let calls = 0;
    const call = () => ++calls && objectStore.putObject({ path: "/A/b" }).catch((error) => error);
    await expect.poll(call).toMatchObject({ status: "UNAVAILABLE", neverStarted: false });
    expect(requests).toBe(calls);
  });

  test("what only gRPC can use is refused", () => {
    for (const option of ["credentials", "channelOptions"])
      expect(() => clientOver(transport, { [option]: {} })).toThrow(new RegExp(`^${option} `));
    for (const address of ["unix:/run/plinth", "dns:///plinth:1", "https://user:secret@plinth", "plinth:port"])
      expect(() => clientOver(transport, { address })).toThrow('needs an address such as "host:port"');
  });
});

test("an unknown transport is refused, and so is what fetch cannot do", async () => {
  expect(() => clientOver("htp")).toThrow('"grpc" or "http"');
  expect(() => clientOver("fetch", { transport: "grpc" })).toThrow("over HTTP only");
  expect(() => clientOver("fetch", { tls: {} })).toThrow("tls needs the SDK's Node build");
  const plinth = clientOver("fetch");
  await expect(plinth.picture({ path: "photo.jpg" }).inspect()).rejects.toThrow("{ path } needs the SDK's Node build");
  const blank = plinth.picture({ blank: { width: 1, height: 1 } });
  await expect(blank.toFile("a.png")).rejects.toThrow("toFile() needs the SDK's Node build");
});
