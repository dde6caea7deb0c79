// The test copies this folder to app/notes/probe of the example, for the cases that the example itself has no use for.
import { nextSessions } from "plinth-sdk/next";
import { plinth } from "../../../lib/plinth";

export const counts = { checks: 0 };

export const { currentVisit } = nextSessions({
  identity: {
    ...plinth.identity,
    checkSession(request, options) {
      counts.checks++;
      return plinth.identity.checkSession(request, options);
    },
  },
});
