import { sql } from "kysely";
import pg from "pg";
import { expect, test, vi } from "vitest";
import { Database } from "../../../server/dist/platform/db/database.js";
import { isRetryable, translateError } from "../../../server/dist/platform/db/errors.js";

const failure = (fields) => Object.assign(new pg.DatabaseError("failed", 0, "error"), fields);

test.each([
  [{ code: "08006" }, "STORAGE_UNAVAILABLE"],
  [{ code: "53100" }, "STORAGE_UNAVAILABLE"],
  [{ code: "25006" }, "STORAGE_UNAVAILABLE"],
  [{ code: "XX000", file: "md.c" }, "STORAGE_UNAVAILABLE"],
  [{ code: "57014" }, "DEADLINE_EXCEEDED"],
  [{ code: "PLQ01", detail: "10 11" }, "LIMIT_EXCEEDED"],
  [{ code: "23503", constraint: "objects_site_id_fkey" }, "NOT_FOUND"],
  [{ code: "23503", constraint: "images_blob_id_fkey" }, undefined],
  [{ code: "42601" }, undefined],
])("the database's error %o has the reason %s", (fields, reason) => {
  expect(translateError(failure(fields)).reason).toBe(reason);
});

test("a transaction is repeated after a deadlock or a conflict of snapshots, and nothing else", () => {
  expect(["40P01", "40001", "23505"].map((code) => isRetryable(failure({ code })))).toEqual([true, true, false]);
});

test("when the database is unreachable, those who wait for a connection fail without trying", async () => {
  const watchdog = { connect: vi.fn().mockRejectedValue(new Error("away")) };
  const database = new Database({ pool: { max: 1 }, watchdog });
  const outcomes = await Promise.allSettled([1, 2].map(() => sql`select 1`.execute(database.sql)));
  expect(outcomes.map(({ reason }) => reason.cause.message)).toEqual(["away", "away"]);
  expect(watchdog.connect).toHaveBeenCalledOnce();
});
