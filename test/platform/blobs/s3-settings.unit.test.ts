import { expect, test } from "vitest";
import { readSettings } from "../../../server/dist/config/settings.js";

const good = {
  PLINTH_S3_URL: "https://bucket.s3.example/",
  PLINTH_S3_ACCESS_KEY_ID: "id",
  PLINTH_S3_SECRET_ACCESS_KEY: "hidden",
};

test("a bucket's URL is of either style, with or without a prefix", () => {
  expect(readSettings({}).s3).toBeUndefined();
  for (const url of ["https://bucket.s3.example", "https://bucket.s3.example/a/b", "http://s3.example:9000/my.bucket"])
    expect(readSettings({ ...good, PLINTH_S3_URL: `${url}/` }).s3.url).toBe(url);
});

test.each([
  [{ PLINTH_S3_URL: "s3://bucket" }, "PLINTH_S3_URL must be an http"],
  [{ PLINTH_S3_URL: "https://id:hidden@s3.example/bucket" }, "PLINTH_S3_URL must be an http"],
  [{ PLINTH_S3_URL: "https://s3.example/bucket/a+b" }, "PLINTH_S3_URL must have only"],
  [{ PLINTH_S3_URL: "" }, "PLINTH_S3_SECRET_ACCESS_KEY is set, but PLINTH_S3_URL is not"],
  [{ PLINTH_S3_ACCESS_KEY_ID: "" }, "PLINTH_S3_ACCESS_KEY_ID must be set"],
  [{ PLINTH_S3_SECRET_ACCESS_KEY: "" }, "PLINTH_S3_SECRET_ACCESS_KEY must be set"],
  [{ PLINTH_S3_CREDENTIALS: "aws" }, "PLINTH_S3_CREDENTIALS is aws, so the key id"],
  [{ PLINTH_S3_CREDENTIALS: "role" }, "PLINTH_S3_CREDENTIALS must be one of keys, aws"],
  [{ PLINTH_S3_CREDENTIALS: "aws", PLINTH_S3_URL: "" }, "PLINTH_S3_CREDENTIALS is set, but PLINTH_S3_URL is not"],
  [{ PLINTH_S3_SESSION_TOKEN: "hidden\nhidden" }, "PLINTH_S3_SESSION_TOKEN must be printable"],
])("%o is refused, and no secret is repeated", (env, problem) => {
  expect(() => readSettings({ ...good, ...env })).toThrow(problem);
  expect(() => readSettings({ ...good, ...env })).not.toThrow("hidden");
});
