import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasOpenssl, selfSigned } from "../../support/certificates.ts";
import { quadrants } from "../../support/images.ts";
import { redirect, startOrigin } from "../../support/origin.ts";
import { newFolder, newSite, ownServer, refused } from "../../support/plinth.ts";
import { basic, startProxy } from "./support.ts";

test("by default, the server does not fetch from loopback", async () => {
  const origin = await startOrigin();
  const { imageOps } = await newSite();
  for (const url of [origin.url(), `http://localhost:${origin.port}/`])
    await refused(imageOps.inspect({ source: { kind: { $case: "url", value: url } } }), "FETCH_FORBIDDEN");
  expect(origin.sockets).toEqual([]);
});

test.runIf(hasOpenssl)("fetches over TLS, directly and through an https proxy, and checks certificates", async () => {
  const routes = { "/a%20b.png": await quadrants(30, 20).png().toBuffer() };
  const [forName, forAddress] = [selfSigned("DNS:localhost"), selfSigned("IP:127.0.0.1")];
  const direct = await startOrigin(routes, { tls: forName });
  const far = await startOrigin(routes, { tls: forName });
  const untrusted = await startOrigin(routes, { tls: selfSigned("IP:127.0.0.1") });
  const closed = await startOrigin(routes);
  routes["/go"] = redirect(closed.url());
  const proxy = await startProxy([far, untrusted], { tls: forAddress });
  const authorities = join(newFolder(), "authorities.pem");
  writeFileSync(authorities, Buffer.concat([forName.cert, forAddress.cert]));
  const server = await ownServer({
    NODE_EXTRA_CA_CERTS: authorities,
    PLINTH_FETCH_ALLOW: [direct.host, far.host, untrusted.host].join(),
    PLINTH_FETCH_PROXY: proxy.setting,
    PLINTH_FETCH_NO_PROXY: `localhost:${direct.port}`,
  });
  const { imageOps } = await newSite(server.address);
  const inspect = (url, fetch = {}) => imageOps.inspect({ source: { kind: { $case: "url", value: url }, fetch } });
  const named = ({ port }, path = "/a b.png") => `https://localhost:${port}${path}`;

  for (const origin of [direct, far]) {
    expect(await inspect(named(origin), { user: "a", password: "b" })).toMatchObject({
      info: { width: 30, height: 20 },
    });
    expect(origin.requests[0].headers.authorization).toBe(basic("a:b"));
  }
  expect(proxy.asked()).toEqual([`CONNECT ${far.host}`]);
  for (const url of [far.url(), untrusted.url()]) {
    const error = await refused(inspect(url), "FETCH_FAILED", { url, temporary: "false" });
    expect(error.message).toContain("certificate");
  }
  await refused(inspect(named(far, "/go")), "FETCH_FORBIDDEN");
  await refused(inspect(named(direct, "/gone")), "FETCH_FAILED", { http_status: "404" });
  await refused(inspect(named(direct), { userAgent: "a\nb" }), "FIELD_INVALID", { field: "source.fetch.user_agent" });
  expect(closed.sockets).toEqual([]);
});
