import { onBothDatabases, SYSTEM } from "./test/support/suite.mjs";

export default await onBothDatabases({
  include: ["test/**/*.test.ts"],
  exclude: SYSTEM,
  // Loading the SDK and the libraries anew for each file would take a fifth of the time.
  isolate: false,
  // Tests wait for servers and timers, so two would leave two cores idle for a quarter of the time.
  maxWorkers: 4,
});
