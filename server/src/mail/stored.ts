// What a rotation of the secret and a restore need of the waiting messages.
import { sql } from "kysely";
import type { Tx } from "../db/database.js";
import type { Jobs } from "../jobs/jobs.js";
import type { TimedQueue } from "../jobs/timed-queue.js";
import { sealedColumn } from "../secrets/sealed-values.js";
import { BODY_PURPOSE } from "./attempt.js";

export const SEALED_BY_MAIL = [
  sealedColumn<{ id: string }>({
    name: "waiting messages",
    table: "mail",
    column: "body",
    key: ["id"],
    purpose: BODY_PURPOSE,
    atOnce: 1,
  }),
];

export const openMailQueue = (jobs: Jobs) => jobs.timedQueue("mail");

/** Gives each waiting message its job, which a backup does not carry. */
export async function requeueMail(tx: Tx, queue: TimedQueue): Promise<void> {
  for (let after: string | undefined = "00000000-0000-0000-0000-000000000000"; after; ) {
    const { rows }: { rows: { id: string; seconds: number }[] } = await sql<{ id: string; seconds: number }>`
      select id, greatest(0, floor(extract(epoch from due_time - now())))::float8 as seconds from mail
      where due_time is not null and id > ${after} order by id limit 1000
    `.execute(tx);
    for (const { id, seconds } of rows) await queue.put(tx, id, seconds);
    after = rows.at(-1)?.id;
  }
}
