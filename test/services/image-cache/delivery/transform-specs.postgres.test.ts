import { randomBytes } from "node:crypto";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { deliver } from "../../../support/delivery.ts";
import { as, blank } from "../../../support/images.ts";
import { newSite, sharedSettings } from "../../../support/plinth.ts";

test("a request that is too long for its URL is kept until the last of its URLs expires", async () => {
  const site = await newSite();
  const output = as("JPEG", { tags: { jpeg_comment: randomBytes(1000).toString("hex") } });
  const [soon, late] = [new Date("2200-01-01"), new Date("2300-01-01")];
  for (const expireTime of [soon, late, soon])
    await deliver(site, blank({ width: 1, height: 1 }), [], { output, expireTime });

  const database = new pg.Client(sharedSettings.PLINTH_DATABASE_URL);
  await database.connect();
  onTestFinished(() => database.end());
  const query = "select expire_time from recipes join sites on sites.id = site_id where name = $1";
  expect((await database.query(query, [site.site])).rows).toEqual([{ expire_time: late }]);
});
