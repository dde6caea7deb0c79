import { invalidTag } from "../../errors.js";
import type { PageObject } from "../../run/call.js";
import { addMessage, showData, showMessages } from "./session.js";
import { check, login, logout } from "./status.js";
import { VisitorSession } from "./visitor-session.js";

const MODES = { check, login, logout, "show-data": showData, "show-messages": showMessages, "add-message": addMessage };

export const identifyUser: PageObject = async (call) => {
  const mode = call.mode(MODES, "check");
  if (call.isOn("without_cookies"))
    throw invalidTag("without_cookies is not offered; call Identity itself for a token");
  return mode(call, await VisitorSession.of(call));
};
identifyUser.usage = {
  modes: MODES,
  writes: { login: "login", logout: "logout", "add-message": "session", "show-messages": "session" },
};
