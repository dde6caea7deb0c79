import type { PGlite } from "@electric-sql/pglite";

/** The status with which PostgreSQL leaves its loop for an ordinary error. */
const ORDINARY_ERROR = 100;

/**
 * PGlite swallows PostgreSQL's abort after a PANIC, and goes on: it then answers every statement with no rows and no
 * error, or spins. `end` is called in its place, and must not return.
 */
export function onCrash(pglite: PGlite, end: (error: unknown) => never): void {
  const module = pglite.Module as unknown as { _PostgresMainLoopOnce(): void };
  const step = module._PostgresMainLoopOnce;
  module._PostgresMainLoopOnce = () => {
    try {
      step();
    } catch (error) {
      if ((error as { status?: number }).status === ORDINARY_ERROR) throw error;
      end(error);
    }
  };
}
