import { BlockList } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isPublic } from "../../../server/src/platform/fetch/addresses.ts";
import { isListed, mayDial, parseHostRule } from "../../../server/src/platform/fetch/host-list.ts";

// Only text is judged here: nothing in this file opens a socket.

const words = (text) => text.trim().split(/\s+/);
const dotted = (number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join(".");
const groups = (number) => `${(number >>> 16).toString(16)}:${(number & 0xffff).toString(16)}`;
const numberOf = (address) => address.split(".").reduce((sum, byte) => sum * 256 + Number(byte), 0);

const SPECIAL = words(`0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 168.63.129.16/32 169.254.0.0/16 172.16.0.0/12
  192.0.0.0/24 192.0.2.0/24 192.31.196.0/24 192.52.193.0/24 192.88.99.0/24 192.168.0.0/16 192.175.48.0/24 198.18.0.0/15
  198.51.100.0/24 203.0.113.0/24 224.0.0.0/4 240.0.0.0/4`).map((range) => range.split("/"));

test("an IPv4 address has one verdict in all its forms", () => {
  const special = new BlockList();
  for (const [base, bits] of SPECIAL) special.addSubnet(base, Number(bits));
  const edges = SPECIAL.flatMap(([base, bits]) =>
    [-1, 0, 2 ** (32 - bits) - 1, 2 ** (32 - bits)].map((step) => (numberOf(base) + step) >>> 0),
  );
  const property = fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), (number) => {
    const forms = [
      dotted(number),
      `::ffff:${dotted(number)}`,
      `[::FFFF:${groups(number)}]`,
      `64:ff9b::${groups(number)}`,
      `2002:${groups(number)}::1`,
      `2001:0:808:808::${groups(~number)}`,
      `2001:0:${groups(number)}::f7f7:f7f7`,
    ];
    for (const form of forms) expect(isPublic(form), form).toBe(!special.check(dotted(number)));
  });
  fc.assert(property, { seed: 8, numRuns: 500, examples: edges.map((edge) => [edge]) });
});

test("only the ordinary part of IPv6 is public", () => {
  const refused = words(`:: ::1 ::8.8.8.8 ::ffff:0:808:808 64:ff9b:1::808:808 100::1 2001:2::1 2001:10::1 2001:db8::1
    3fff::1 4000::1 5f00::1 fc00::1 fdff::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 example.com 010.8.8.8 8.8.8`);
  expect(refused.filter(isPublic)).toEqual([]);
  expect(words("2606:4700::1 [2a00:1450::e] 2001:4860::8888").map(isPublic)).toEqual([true, true, true]);
});

test.each([
  ["files.lan", "files.lan", 81, "10.0.0.1", true],
  ["Files.LAN.", "files.lan.", 81, "10.0.0.1", true],
  ["bücher.lan", "xn--bcher-kva.lan", 80, "10.0.0.1", true],
  ["files.lan", "a.files.lan", 80, "10.0.0.1", false],
  ["files.lan", "10.0.0.1", 80, "10.0.0.1", false],
  ["files.lan:80", "files.lan", 80, "10.0.0.1", true],
  ["files.lan:80", "files.lan", 81, "10.0.0.1", false],
  ["10.0.0.1:80", "files.lan", 80, "10.0.0.1", true],
  ["10.0.0.1:80", "files.lan", 80, "10.0.0.2", false],
  ["10.0.0.0/8", "files.lan", 80, "::ffff:10.9.9.9", true],
  ["10.0.0.0/8", "files.lan", 80, "64:ff9b::a00:1", false],
  ["::ffff:10.0.0.0/104", "files.lan", 80, "10.9.9.9", true],
  ["127.0.0.1", "[::7f00:1]", 80, "::127.0.0.1", false],
  ["::1", "[::1]", 80, "::1", true],
  ["[::1]:80", "[::1]", 81, "::1", false],
  ["fd00::/8", "files.lan", 80, "fd12::1", true],
  ["::/0", "files.lan", 80, "10.0.0.1", false],
  ["files.lan", "example.com", 80, "8.8.8.8", true],
])("with %s allowed, %s port %i at %s: %s", (entry, host, port, address, verdict) => {
  expect(mayDial([parseHostRule(entry)], { host, port }, address)).toBe(verdict);
});

test("a range holds the addresses that share its prefix", () => {
  const any = fc.integer({ min: 0, max: 2 ** 32 - 1 });
  const property = fc.property(any, fc.nat(32), fc.nat(31), (base, bits, flipped) => {
    const host = dotted(base ^ (1 << (31 - flipped)));
    expect(isListed([parseHostRule(`${dotted(base)}/${bits}`)], { host, port: 80 })).toBe(flipped >= bits);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

test("what is no host, port or range is no rule", () => {
  const wrong = words("* *.lan .lan http://a a/b a/8 a:0 a:65536 a: 10.1 010.0.0.1 8080 10.0.0.0/33 ::/129 [a] u@a");
  expect(wrong.filter(parseHostRule)).toEqual([]);
});
