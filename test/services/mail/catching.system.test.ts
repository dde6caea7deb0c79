import { expect, onTestFinished, test } from "vitest";
import { boxes, ended, mailRequest, newAddress, reply, startSmtp } from "../../support/mail.ts";
import { ownServer } from "../../support/plinth.ts";

const DEV = { flags: ["--dev"] };
const send = ({ root }, address, subject = "Hello") =>
  root.pages.sendMail(mailRequest({ to: boxes(address), subject, text: "\x1b[2JSee https://shop.example/1." }));

test("--dev sends nothing, then or later, and loses no real mail", async () => {
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  const [caught, forced, real] = [newAddress(), newAddress(), newAddress()];

  const dev = await ownServer(smtp.settings, DEV);
  expect(dev.banner).toContain("none is sent to PLINTH_SMTP_URL");
  await send(dev, caught);
  await expect.poll(dev.printed).toMatch(new RegExp(`To +${caught}\n.*Links +https://shop.example/1\n`, "s"));
  expect(dev.printed()).not.toContain("\x1b");
  await dev.stop();
  // Caught mail does not count as real.
  await (await ownServer(dev.settings, DEV)).stop();

  smtp.rules.set(real, () => Promise.reject(reply(451, "later")));
  const production = await ownServer(dev.settings);
  const waiting = await send(production, real);
  await production.stop();
  smtp.rules.clear();
  await expect(ownServer(dev.settings, DEV)).rejects.toThrow(/used to send real mail.*--force/);

  const copy = await ownServer(dev.settings, { flags: ["--dev", "--force"] });
  const { mail } = await copy.root.pages.getMail({ id: waiting.mail.id });
  await expect.poll(() => Date.now()).toBeGreaterThan(mail.nextAttemptTime.getTime());
  await send(copy, forced);
  expect(await copy.root.pages.getMail({ id: mail.id })).toEqual({ mail });
  await copy.stop();
  expect(smtp.seen).toEqual([]);

  const again = await ownServer(dev.settings);
  expect((await ended(again.root, waiting)).state).toBe("MAIL_STATE_SENT");
  await again.stop();
  expect(smtp.seen.map(({ recipients }) => recipients)).toEqual([[real]]);
  await expect(ownServer(dev.settings, DEV)).rejects.toThrow("used to send real mail");
});

test("--dev is refused with NODE_ENV=production, and --force without --dev", async () => {
  await expect(ownServer({ NODE_ENV: "production" }, DEV)).rejects.toThrow(/NODE_ENV is production.*--force/);
  await expect(ownServer({}, { flags: ["--force"] })).rejects.toMatchObject({ code: 2 });
});
