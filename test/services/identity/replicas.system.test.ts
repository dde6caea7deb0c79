import { expect, test } from "vitest";
import { ANN, withAnn } from "../../support/identity.ts";
import { client, ownServer, postgresUrl } from "../../support/plinth.ts";
import { outcomes } from "../../support/store.ts";

test.runIf(postgresUrl)("wrong guesses at once on two replicas get no more tries than the limit", async () => {
  const first = await ownServer();
  const { site, bff, admin } = await withAnn({}, { address: first.address });
  const other = client({ address: (await ownServer(first.settings)).address, site: site.site }).identity;
  const guess = (n) => [bff, other][n % 2].login({ name: ANN.name, password: `guess ${n}` });
  expect(await outcomes(50, guess)).toEqual([...Array(10).fill("LOGIN_FAILED"), ...Array(40).fill("LOGIN_LOCKED")]);
  expect((await admin.listAuditEvents({ kind: "AUDIT_KIND_LOGIN_LOCKED" })).events).toHaveLength(1);
});
