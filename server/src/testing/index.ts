// What `import … from "plinth"` gives.
export type { CaughtMail } from "../api/caught-mail.js";
export type { Mailbox } from "./mailbox.js";
export { startTestServer, type TestServer, type TestServerOptions } from "./test-server.js";
