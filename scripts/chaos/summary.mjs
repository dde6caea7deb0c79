// Formats a run's results as Markdown tables.
const SHOWN_PROBLEMS = 20;

const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;
const line = (...cells) => `| ${cells.join(" | ")} |`;

export const HEADING = `${line("Database", "Fault", "Failed calls", "Longest call", "Recovery")}\n| --- | --- | --: | --: | --: |`;

export const faultLine = (database, { name, skipped, failed, longestMs, recoveryMs }) =>
  skipped
    ? line(database, name, `SKIPPED: ${skipped}`, "", "")
    : line(database, name, failed, seconds(longestMs), seconds(recoveryMs));

export function verdict({ database, ledger, load, stage, rows }, ms) {
  const writes = [...ledger.writes.keys()].flatMap((kind) => ledger.of(kind));
  const acknowledged = writes.filter(({ acknowledgedAt }) => acknowledgedAt).length;
  const { arrivals } = stage.inbox;
  const problems = [...new Set(ledger.problems)];
  const skipped = rows.filter((row) => row.skipped).length;
  return [
    "",
    line("Database", "Acknowledged writes", "In doubt", "Changes watched", "Mail sent twice", "Problems", "Time"),
    "| --- | --: | --: | --: | --: | --: | --: |",
    line(
      database,
      acknowledged,
      writes.length - acknowledged,
      load.watch.changes.length,
      arrivals.length - new Set(arrivals).size,
      problems.length,
      seconds(ms),
    ),
    "",
    ...problems.slice(0, SHOWN_PROBLEMS).map((problem) => `PROBLEM: ${problem}`),
    ...(problems.length ? ["The server's last errors:", ...stage.server.errorLines] : []),
    `${database}: ${problems.length ? "FAILED" : "passed"}${skipped ? `, with ${skipped} faults skipped` : ""}`,
  ].join("\n");
}
