import { withAnn } from "./identity.ts";
import { mailingServer, newAddress } from "./mail.ts";

/** Starts a server with SMTP for a test file. `shop` makes a site on it that has logins by mail, and the user "ann". */
export async function mailLoginShops() {
  const { smtp, server } = await mailingServer();
  const read = new Map();

  /** Waits for the next message to an address, and picks out its token and its code. */
  async function next(address) {
    const index = read.get(address) ?? 0;
    read.set(address, index + 1);
    const message = await smtp.arrival(address, index);
    return {
      ...message,
      loginToken: /token=([\w-]+)/.exec(message.text)?.[1],
      code: /^\d{8}$/m.exec(message.text)?.[0],
    };
  }

  async function shop(type = {}) {
    const email = newAddress();
    const isOff = "mailLogin" in type && !type.mailLogin;
    const mailLogin = isOff ? undefined : { loginUrl: "https://shop.example/login", ...type.mailLogin };
    const made = await withAnn({ ...type, mailLogin }, { address: server.address, fields: { email } });
    async function ask(address = email, more = {}) {
      await made.bff.sendLoginMail({ email: address, ...more });
      return next(address.toLowerCase());
    }
    return { ...made, email, next, ask };
  }
  return { shop, smtp, server };
}
