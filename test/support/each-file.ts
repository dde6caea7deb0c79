// Runs before each test file. The files share a process, and with it their imports.
import { afterAll } from "vitest";
import { openClients } from "./clients.ts";

afterAll(() => {
  for (const client of openClients) client.close();
  openClients.clear();
});
