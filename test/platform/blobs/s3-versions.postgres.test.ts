import { AwsClient } from "aws4fetch";
import { expect, test } from "vitest";
import { newS3Prefix, s3Url } from "../../support/plinth.ts";
import { newStore } from "./support.ts";

test.skipIf(!s3Url)("a real versioned bucket keeps nothing of a removed file", async () => {
  const { PLINTH_S3_ACCESS_KEY_ID: accessKeyId, PLINTH_S3_SECRET_ACCESS_KEY: secretAccessKey } = newS3Prefix();
  const s3 = new AwsClient({ accessKeyId, secretAccessKey, service: "s3", retries: 0 });
  const bucket = `${s3Url}-versioned`;
  await s3.fetch(bucket, { method: "PUT" });
  const body = "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>";
  await s3.fetch(`${bucket}?versioning`, { method: "PUT", body });
  const listed = async () =>
    (await (await s3.fetch(`${bucket}?versions`)).text()).match(/(?<=<Key>)[^<]*[^/](?=<\/Key>)/g);

  const store = await newStore({ PLINTH_S3_URL: bucket });
  for (const key of ["1/gone", "1/gone", "1/kept"]) await store.write(key, Buffer.from(key));
  expect(await listed()).toEqual(["1/gone", "1/gone", "1/kept"]);
  await store.remove("1/gone");
  expect(await listed()).toEqual(["1/kept"]);
});
