import { expect, onTestFinished, test, vi } from "vitest";
import { checkPems } from "../../../server/dist/transport/tls/pem.js";
import { hasOpenssl, selfSigned } from "../../support/certificates.ts";

const DAY_MS = 86_400_000;

test.runIf(hasOpenssl)("a certificate serves only with its own key, and while it is valid", () => {
  const [own, other] = [selfSigned("DNS:localhost"), selfSigned("DNS:localhost")];
  const files = { cert: { variable: "CERT", path: "cert.pem" }, key: { variable: "KEY", path: "key.pem" } };
  const check = (key) => checkPems({ cert: String(own.cert), key: String(key) }, files);
  const end = check(own.key).getTime();
  expect(() => check(other.key)).toThrow("key.pem (KEY) is not the key");
  onTestFinished(() => void vi.useRealTimers());
  vi.setSystemTime(end);
  expect(() => check(own.key)).toThrow("expired");
  vi.setSystemTime(end - 3 * DAY_MS);
  expect(() => check(own.key)).toThrow("not valid before");
});
