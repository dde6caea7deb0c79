import { expect, test } from "vitest";
import { ownServer } from "../support/plinth.ts";
import { patternOf, samples } from "./markdown.ts";

const PAGE = "docs/start/testing.md";

test("`plinth serve --dev` prints mail as the manual shows", async () => {
  const [[{ code }], [shown]] = [samples(PAGE, "sh"), samples(PAGE, "text")];
  const server = await ownServer({}, { flags: code.replace("plinth serve", "").trim().split(" ") });
  const { identity } = server.root;
  await identity.putUserType({ userType: { openSignup: true, mail: { recoveryUrl: "http://localhost:3000/reset" } } });
  await identity.createUser({ fields: { email: "ann@example.com" } });
  await identity.sendRecoveryMail({ name: "ann@example.com" });
  await expect.poll(() => server.printed().slice(server.banner.length)).toMatch(patternOf(shown.code));
});
