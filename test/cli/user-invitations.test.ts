import { expect, test } from "vitest";
import { runCli } from "../support/cli.ts";
import { newAddress } from "../support/mail.ts";
import { mailLoginShops } from "../support/mail-login.ts";

const { shop, server } = await mailLoginShops();

test("an invited user logs in by the mailed link", async () => {
  const { site, bff, next } = await shop();
  const email = newAddress();
  const env = { PLINTH_GRPC_ADDRESS: server.address, PLINTH_SITE: site.site };
  expect((await runCli(`users invite ${email} --fields []`, { env })).code).toBe(2);
  const { json } = await runCli(`users invite ${email} --fields {"role":"editor"} --json`, { env });
  const { session } = await bff.loginWithMail({ loginToken: (await next(email)).loginToken });
  expect(session.user).toMatchObject({ id: json[0].userId, fields: { email, role: "editor" } });
});
