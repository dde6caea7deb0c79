import { connect, redirectProviderPost } from "plinth-sdk";
import { expect, test } from "vitest";
import { withAnn } from "../support/identity.ts";
import { checkLoginFlows } from "../support/login-flows.ts";

test("a visit logs in by each method, with only identity:login", { timeout: 120_000 }, () =>
  checkLoginFlows(async ({ address, key, cookie, method, args }) => {
    const plinth = connect({ address, key });
    const visit = await plinth.visit(cookie);
    const outcome = await visit[method](...args).then(
      (result) => ({ result }),
      (error) => (error.reason ? { reason: error.reason } : Promise.reject(error)),
    );
    plinth.close();
    return { ...outcome, setCookies: visit.setCookies };
  }),
);

test("a visit keeps the session that a start has made for it", async () => {
  const { site } = await withAnn({ passkeys: { origins: ["https://shop.example"] } });
  const visit = await site.visit("plinth_user=ended");
  await visit.startPasskeyLogin();
  const { token } = visit.ref;
  await visit.addMessage("Hello");
  expect([visit.ref.token, visit.setCookies]).toEqual([token, [expect.stringContaining(`plinth_user=${token};`)]]);
});

test("a provider's post becomes a redirect that stays on the callback", async () => {
  const post = (body) =>
    redirectProviderPost(new Request("https://shop.example//evil.example/", { method: "POST", body }));
  const form = new URLSearchParams({ code: "a&b\r\n#", user: '{"name":"Zoë"}' });
  const { status, headers } = await post(form);
  expect([status, headers.get("location")]).toEqual([303, `?${form}`]);
  expect((await post(new URLSearchParams({ code: "x".repeat(9000) }))).status).toBe(413);
  expect((await post("plain text")).status).toBe(415);
});
