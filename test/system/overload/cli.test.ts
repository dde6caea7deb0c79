import { expect, test } from "vitest";
import { runCli } from "../../support/cli.ts";
import { client, uniqueName } from "../../support/plinth.ts";

test("the command line sets quotas and rate limits, and refuses what it cannot read", async () => {
  const name = uniqueName();
  const { sites } = client({ site: name });
  async function after(command) {
    expect(await runCli(command)).toMatchObject({ code: 0 });
    const { storage, config } = (await sites.getSite({})).site;
    return [storage.quotaBytes, storage.quotaIsDefault, config];
  }
  expect(await after(`sites create ${name} --quota 1.5GiB`)).toEqual([1.5 * 2 ** 30, false, {}]);
  expect(await after(`sites update ${name} --quota 2kB --config {"a":1}`)).toEqual([2000, false, { a: 1 }]);
  expect(await after(`sites update ${name} --config {"a":2}`)).toEqual([2000, false, { a: 2 }]);
  expect(await after(`sites update ${name} --quota none`)).toEqual([0, false, { a: 2 }]);
  expect(await after(`sites update ${name} --quota default`)).toEqual([0, true, { a: 2 }]);

  const create = `keys create --site ${name} --scope objects:read`;
  await after(`${create} --rate 30/m --burst 7`);
  expect((await runCli(`keys list --site ${name}`)).stdout).toContain("0.5/s, burst 7");

  for (const [command, complaint] of [
    [`sites update ${name} --quota 0`, "above 0"],
    [`sites update ${name} --quota 5G`, "500MB"],
    [`sites update ${name}`, "--config, --quota"],
    [`${create} --rate 0/s`, "above 0"],
    [`${create} --burst 3`, "--burst needs --rate"],
  ]) {
    expect(await runCli(command)).toMatchObject({ code: 2, stderr: expect.stringContaining(complaint) });
  }
});
