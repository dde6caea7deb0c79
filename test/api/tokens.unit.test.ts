import { expect, test } from "vitest";
import { Pager } from "../../server/dist/api/paging.js";
import { Keyring } from "../../server/dist/platform/secrets/keyring.js";

const keyring = new Keyring("the secret of this test");

test("a sealed value opens only as it was written, for its purpose and its owner", () => {
  const sealed = keyring.seal("purpose", "value", 1);
  expect(keyring.open("purpose", sealed, 1)).toBe("value");
  expect(keyring.open("other", sealed, 1)).toBeUndefined();
  expect(keyring.open("purpose", sealed, 2)).toBeUndefined();
  for (const altered of [`${sealed}=`, ` ${sealed}`, sealed.slice(0, -4), ""])
    expect(keyring.open("purpose", altered, 1)).toBeUndefined();
});

test("a page token leads on through its own listing, and through no other", async () => {
  const pager = new Pager(keyring, { page_size: 10 });
  const fetch = async (after = 0, count = 0) => [1, 2, 3, 4].slice(after, after + count);
  const page = (site, pageToken) =>
    pager.page({ pageSize: 2, pageToken }, { boundTo: [site], fetch, cursor: (row) => row });
  const { rows, nextPageToken } = await page(1, "");
  expect(rows).toEqual([1, 2]);
  expect(await page(1, nextPageToken)).toEqual({ rows: [3, 4], nextPageToken: "" });
  await expect(page(2, nextPageToken)).rejects.toMatchObject({ metadata: { field: "page_token" } });
});
