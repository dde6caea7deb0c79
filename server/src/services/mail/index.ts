export { checkMailbox, isAddress, parseMailbox } from "./addresses.js";
export { checkCounts, type Message } from "./compose.js";
export { type Outbox, openOutbox } from "./outbox.js";
export { SEALED_BY_MAIL } from "./stored.js";
