import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { strftime as formatTime } from "../../../server/dist/lib/text/strftime.js";

const invalid = (problem, argument) => new Error(`${argument} ${problem}`);
const strftime = (text, time, options = {}) => formatTime(text, time, { ...options, invalid });

const times = fc.date({ min: new Date("1975-01-01"), max: new Date("2024-12-31"), noInvalidDate: true });
const hasGnuDate = /GNU/.test(spawnSync("date", ["--version"], { encoding: "utf8" }).stdout ?? "");

test.runIf(hasGnuDate).each(["UTC", "America/St_Johns", "Asia/Kathmandu"])("it agrees with GNU date in %s", (zone) => {
  const codes = [..."aAbBcCdDeFgGhHIjklmMpPrRsStTuUVwWxXyYz%", ..."-d _m 0e ^a ^B 6Y _5j 12A Ey Od :z".split(" ")];
  const format = codes.map((code) => `%${code}`).join("|");
  const newYears = Array.from({ length: 140 }, (_, n) => new Date(Date.UTC(2000 + (n % 20), 0, (n % 7) - 2)));
  const sample = [...fc.sample(times, { seed: 1, numRuns: 200 }), ...newYears];
  const input = sample.map((time) => time.toISOString()).join("\n");
  const env = { PATH: process.env.PATH, TZ: zone, LC_ALL: "C" };
  const { stdout } = spawnSync("date", ["-f", "-", `+${format}`], { input, env, encoding: "utf8" });
  expect(sample.map((time) => strftime(format, time, { zone }))).toEqual(stdout.trimEnd().split("\n"));
});

test("a time written with its offset reads back, and text with doubled percent signs stays", () => {
  const zones = fc.constantFrom(undefined, "Europe/Paris", "Australia/Lord_Howe", "America/Los_Angeles");
  const property = fc.property(times, zones, fc.string({ unit: "grapheme" }), (time, zone, text) => {
    expect(Date.parse(strftime("%FT%T%:z", time, { zone }))).toBe(time.getTime() - time.getMilliseconds());
    expect(strftime(`%%Y${text.replaceAll("%", "%%")}`, time)).toBe(`%Y${text}`);
  });
  fc.assert(property, { seed: 2 });
});

test("zones are named, and unknown codes and zones are refused", () => {
  const time = new Date("2024-07-01T02:00:00Z");
  expect([strftime("%d %Z", time), strftime("%d %Z", time, { zone: "America/New_York" })]).toEqual([
    "01 UTC",
    "30 EDT",
  ]);
  for (const format of ["%Q", "100%", "a%20.gif"]) expect(() => strftime(format, time)).toThrow(/no time code/);
  expect(() => strftime("%Y", time, { zone: "Mars/Olympus" })).toThrow(/zone must be an IANA/);
});
