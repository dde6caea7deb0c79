import { onBothDatabases, SYSTEM } from "./test/support/suite.mjs";

// Loading the SDK and the libraries anew for each file would take a fifth of the time.
export default await onBothDatabases({ include: ["test/**/*.test.ts"], exclude: SYSTEM, isolate: false });
