import { onBothDatabases, SYSTEM } from "./support/suite.mjs";

export default await onBothDatabases({ include: SYSTEM });
