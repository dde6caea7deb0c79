// Runs before each test file. The files share a process, and with it their imports.
import { afterAll, expect } from "vitest";
import { unsetFields } from "./always-set.ts";
import { openClients } from "./clients.ts";

afterAll(() => {
  for (const client of openClients) client.close();
  openClients.clear();
  const unset = [...unsetFields];
  unsetFields.clear();
  expect(unset, "responses lacked fields that are marked always_set").toEqual([]);
});
