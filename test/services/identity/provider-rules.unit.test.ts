import fc from "fast-check";
import { LoginProvider } from "plinth-sdk";
import { expect, test } from "vitest";
import { githubMetadata } from "../../../server/dist/services/identity/providers/github.js";
import { authorityOf, withProviderDefaults } from "../../../server/dist/services/identity/providers/presets.js";
import { returnUrlOf } from "../../../server/dist/services/identity/providers/redirects.js";

test("no return URL that is accepted leads a browser away from the listed places", () => {
  const redirects = { callbackUrls: ["https://shop.example/callback"], returnUrls: ["https://app.example/welcome"] };
  const starts = ["", "/", "https://shop.example", "https://app.example", "https://app.example/welcome"];
  const pieces = [..."/\\.@:?#\t\n ", "//", "..", "%2e", "%2f", "%5c", "evil.example", "https:", "javascript:", "／"];
  const urls = fc.tuple(fc.constantFrom(...starts), fc.array(fc.constantFrom(...pieces), { maxLength: 6 }));
  let acceptedCount = 0;
  fc.assert(
    fc.property(urls, ([start, rest]) => {
      let accepted = "";
      try {
        accepted = returnUrlOf(redirects, start + rest.join(""));
      } catch (error) {
        return void expect(error.reason).toBe("FIELD_INVALID");
      }
      acceptedCount++;
      const { origin, pathname } = new URL(accepted, "https://shop.example/callback");
      expect(origin + pathname).toMatch(/^https:\/\/(shop\.example\/|app\.example\/welcome$)/);
      expect(accepted).toMatch(/^[!-~]+$/);
    }),
    { seed: 1, numRuns: 20_000 },
  );
  expect(acceptedCount).toBeGreaterThan(2000);
});

test.each([
  ["GOOGLE", "https://accounts.google.com", true],
  ["GITHUB", "https://github.com", true],
  ["APPLE", "https://appleid.apple.com", true],
  ["MICROSOFT", "https://login.microsoftonline.com/common/v2.0", false],
  ["GITLAB", "https://gitlab.com", true],
])("the preset %s is at %s, and is trusted nowhere else", (name, authority, isTrusted) => {
  const at = (issuer) => withProviderDefaults(LoginProvider.fromPartial({ preset: `PROVIDER_PRESET_${name}`, issuer }));
  expect([authorityOf(at("")), at("").trustEmail]).toEqual([authority, isTrusted]);
  expect(at("https://own.example").trustEmail).toBe(false);
});

test("github.com has its API on another host", () => {
  expect(githubMetadata("https://github.com").userinfo_endpoint).toBe("https://api.github.com/user");
});
