import pg from "pg";
import { expect, test, vi } from "vitest";
import { ConnectionTurns } from "../../server/dist/db/connection-turns.js";
import { isRetryable, translateFailure } from "../../server/dist/db/failures.js";

const failure = (fields) => Object.assign(new pg.DatabaseError("failed", 0, "error"), fields);

test.each([
  [{ code: "08006" }, "STORAGE_UNAVAILABLE"],
  [{ code: "53100" }, "STORAGE_UNAVAILABLE"],
  [{ code: "25006" }, "STORAGE_UNAVAILABLE"],
  [{ code: "XX000", file: "md.c" }, "STORAGE_UNAVAILABLE"],
  [{ code: "57014" }, "OVERLOADED"],
  [{ code: "PLQ01", detail: "10 11" }, "LIMIT_EXCEEDED"],
  [{ code: "23503", constraint: "objects_site_id_fkey" }, "NOT_FOUND"],
  [{ code: "23503", constraint: "images_blob_id_fkey" }, undefined],
  [{ code: "42601" }, undefined],
])("the database's error %o has the reason %s", (fields, reason) => {
  expect(translateFailure(failure(fields)).reason).toBe(reason);
});

test("a transaction is repeated after a deadlock or a conflict of snapshots, and nothing else", () => {
  expect(["40P01", "40001", "23505"].map((code) => isRetryable(failure({ code })))).toEqual([true, true, false]);
});

test("when the database is away, those who wait for a connection are told without trying", async () => {
  const turns = new ConnectionTurns(1, 10);
  const open = vi.fn().mockRejectedValue(new Error("away"));
  const outcomes = await Promise.allSettled([turns.connect(open), turns.connect(open)]);
  expect(outcomes.map(({ reason }) => reason.message)).toEqual(["away", "away"]);
  expect(open).toHaveBeenCalledOnce();
  expect(await turns.connect(async () => ({ id: 1, release() {} }))).toMatchObject({ id: 1 });
});
