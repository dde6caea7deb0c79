import type { CaughtMail } from "../api/caught-mail.js";

/** What a test server's process tells the test's. It answers any message with `flushed`, after all earlier mail. */
export type ChildMessage =
  | { type: "serving"; address: string; httpUrl: string }
  | { type: "failed"; problem: string }
  | { type: "mail"; mail: CaughtMail }
  | { type: "flushed" };
