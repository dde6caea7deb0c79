import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boxes, ended, mailingServer, mailRequest, newAddress, reply } from "../../support/mail.ts";
import { put, render } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";

const { smtp, server } = await mailingServer({
  PLINTH_MAIL_ATTEMPTS: "3",
  PLINTH_MAX_MAIL_BYTES: "300000",
  PLINTH_MAX_MAIL_RECIPIENTS: "5",
  PLINTH_MAX_MAIL_ATTACHMENTS: "4",
});
const site = await newSite(server.address);
const send = (request, { pages } = site) =>
  pages.sendMail(mailRequest({ to: boxes(newAddress()), text: "Hello", ...request }));
const arrivalOf = async (sent, owner = site) => {
  const { messageId, state, lastErrorMessage } = await ended(owner, await sent);
  expect(state, lastErrorMessage).toBe("MAIL_STATE_SENT");
  return smtp.seen.find((message) => message.messageId === messageId);
};
const headerNames = ({ headerLines }) => headerLines.map(({ key }) => key).sort();

describe("a message", () => {
  test("is rendered from templates", async () => {
    const { pages } = site;
    await pages.putTemplate({ path: "/bits/shipped.txt", text: "<$NAME$>, your order is on its way." });
    await pages.putTemplate({ path: "/bits/shipped.html", text: "<p><$NAME$>, your order is on its way.</p>" });
    const { mail } = await send({
      to: [{ address: "ann@example.com", name: "Ann" }],
      subject: "Order 1042",
      textPath: "/bits/shipped.txt",
      htmlPath: "/bits/shipped.html",
      params: { NAME: "Ann & Bo" },
      attachments: [{ filename: "invoice.csv", data: Buffer.from("tea,2\n") }],
      requestId: "shipped-1042",
    });
    expect(mail.state).toBe("MAIL_STATE_QUEUED");
    const message = await arrivalOf({ mail });
    expect(message).toMatchObject({
      subject: "Order 1042",
      text: "Ann & Bo, your order is on its way.",
      html: "<p>Ann &amp; Bo, your order is on its way.</p>",
      from: { value: [{ name: "The Shop", address: "shop@example.com" }] },
      attachments: [{ filename: "invoice.csv", contentType: "text/csv", content: Buffer.from("tea,2\n") }],
    });
    expect(await ended(site, { mail })).toMatchObject({
      attemptCount: 1,
      accepted: ["ann@example.com"],
      lastErrorMessage: "",
    });
  });

  test("has copies, a hidden copy, inline and rendered attachments, and any script", async () => {
    await put(site, {
      "/bits/subject": "\ufeffЗаказ <$N$>\r\n",
      "/bits/rows.csv": '<%Clipboard mode="show" name="order/item"%>,2',
    });
    const picture = randomBytes(5000);
    const message = await arrivalOf(
      send({
        sender: { address: "büro@bücher.example", name: 'Müller, "Zoë"' },
        to: [{ address: " ann@例え.example ", name: "山田 😀" }],
        cc: boxes("bo@example.com"),
        bcc: boxes("hidden@example.com", "bo@example.com"),
        replyTo: boxes("help@example.com"),
        subjectPath: "/bits/subject",
        params: { N: "<7>" },
        data: { order: { item: "tea, green" } },
        text: "one\n.\n<$N$> é",
        html: '<img src="cid:logo">',
        headerTime: new Date("2020-01-02T03:04:05Z"),
        attachments: [
          { filename: "счёт.png", data: picture, contentId: "logo" },
          { path: "/bits/rows.csv" },
          { filename: "/etc/hostname" },
        ],
      }),
    );
    expect(message).toMatchObject({
      subject: "Заказ <7>",
      sender: "büro@bücher.example",
      recipients: ["ann@例え.example", "bo@example.com", "hidden@example.com"],
      from: { value: [{ name: 'Müller, "Zoë"' }] },
      to: { value: [{ name: "山田 😀" }] },
      replyTo: { text: "help@example.com" },
      text: "one\n.\n<$N$> é",
      date: new Date("2020-01-02T03:04:05Z"),
      attachments: [
        { filename: "счёт.png", cid: "logo", related: true, contentType: "image/png", content: picture },
        { contentType: "text/csv", content: Buffer.from('"tea, green",2') },
        { size: 0 },
      ],
    });
    expect(message.raw).not.toContain("hidden@");
  });

  test("gets no header and no recipient from its names, subject or file names", async () => {
    const expected = headerNames(await arrivalOf(send({ subject: "s", attachments: [{ filename: "f" }] })));
    const bits = [
      "\r\n",
      "\n",
      "\r",
      "\u2028",
      "\u0085",
      "Bcc: x@example.com",
      ", <y@example.com>",
      '"',
      "\\",
      "é",
      ";",
    ];
    const text = fc.array(fc.constantFrom(...bits), { maxLength: 6 }).map((parts) => `a${parts.join("")}`);
    const texts = [...fc.sample(text, { seed: 1, numRuns: 15 }), "=?utf-8?q?=0D=0ABcc:_x@example.com?="];
    const check = async (name) => {
      const to = [{ address: newAddress(), name }];
      const sender = { address: "shop@example.com", name };
      const message = await arrivalOf(send({ to, sender, subject: name, attachments: [{ filename: name }] }));
      expect(headerNames(message)).toEqual(expected);
      expect(message.recipients).toEqual([to[0].address]);
      expect(message.to.value.map(({ address }) => address)).toEqual(message.recipients);
      expect(message.raw).not.toMatch(/^Bcc/im);
    };
    await Promise.all(texts.map(check));
  });

  test.each([
    ...["a@example.com\r\nBcc: b@example.com", "a@example.com,b@example.com", "A <a@example.com>", "a", "a@", ""]
      .concat("a@exa\nmple.com", "a@b..example", "a@[127.0.0.1]", `${"a".repeat(250)}@example.com`)
      .map((address) => ["cc[0].address", { cc: boxes(address) }]),
    ["sender.address", { sender: { address: "nobody" } }],
    ["reply_to[0].name", { replyTo: [{ address: "a@example.com", name: "n".repeat(201) }] }],
    ["to", { to: [] }],
    ["text", { text: "" }],
    ["text_path", { textPath: "" }],
    ["params", { text: "<$NAME$>", params: { NAME: "Ann" } }],
    ["data", { data: { name: "Ann" } }],
    ["html_path", { htmlPath: "../secret" }],
    ["subject", { subject: "s".repeat(901) }],
    ["request_id", { requestId: "r".repeat(201) }],
    ["attachments[0].mime_type", { attachments: [{ mimeType: "text/plain\r\nBcc: b@example.com" }] }],
    ["attachments[0].mime_type", { attachments: [{ mimeType: "multipart/mixed" }] }],
    ["attachments[0].content_id", { attachments: [{ contentId: "a>\r\nX: y" }] }],
  ])("is refused for its %s, case %$", async (field, request) => {
    await refused(send(request), "FIELD_INVALID", { field });
  });

  test("is refused past a limit, or for its template, and nothing is queued", async () => {
    const own = await newSite(server.address);
    await put(own, { "/bits/a": "<$MISSING$>", "/bits/mailing": '<%Mailer to="a@example.com" template="x"%>' });
    const past = (request, limit) => refused(send(request, own), "LIMIT_EXCEEDED", { limit });
    await past({ bcc: boxes(...Array.from({ length: 5 }, newAddress)) }, "mail_recipients");
    await past({ replyTo: boxes(...Array.from({ length: 6 }, newAddress)) }, "mail_recipients");
    await past({ attachments: [{ data: Buffer.alloc(300_000) }] }, "mail_bytes");
    await past({ attachments: Array(5).fill({}) }, "mail_attachments");
    await refused(send({ htmlPath: "/bits/none" }, own), "NOT_FOUND", { name: "/bits/none" });
    await refused(send({ htmlPath: "/bits/a" }, own), "TEMPLATE_INVALID", { path: "/bits/a", line: "1" });
    expect((await refused(send({ htmlPath: "/bits/mailing" }, own), "TEMPLATE_INVALID")).message).toMatch(
      "allow_writes",
    );
    expect((await own.pages.listMail({})).mails).toEqual([]);
  });

  test("reads only what the calling key may", async () => {
    await put(site, { "/bits/greeting": '<%Content name="greeting"%>' });
    const key = await newKey(site, ["mail:send"]);
    await refused(send({ htmlPath: "/bits/greeting" }, key), "SCOPE_MISSING", { scope: "content:read" });
  });

  test("is sent once for a request id, and each site has its own ids and records", async () => {
    const [one, other] = [await newSite(server.address), await newSite(server.address)];
    const request = { to: boxes(newAddress()), requestId: "r", attachments: [{ data: Buffer.from("a") }] };
    const answers = await Promise.all([1, 2, 3, 4].map(() => send(request, one)));
    const { id } = await ended(one, answers[0]);
    expect([...answers, await send(request, one)].map(({ mail }) => mail.id)).toEqual(Array(5).fill(id));
    const changed = { ...request, attachments: [{ data: Buffer.from("b") }] };
    await refused(send(changed, one), "FIELD_INVALID", { field: "request_id" });
    expect(smtp.to(request.to[0].address)).toHaveLength(1);

    await refused(other.pages.getMail({ id }), "NOT_FOUND");
    await refused(other.pages.getMail({ id: "1" }), "NOT_FOUND");
    await refused(send({ htmlPath: "/bits/shipped.html" }, other), "NOT_FOUND");
    const ids = [(await send(request, other)).mail.id, (await send({}, other)).mail.id];
    const first = await other.pages.listMail({ pageSize: 1 });
    const rest = await other.pages.listMail({ pageToken: first.nextPageToken });
    expect([...first.mails, ...rest.mails].map((mail) => mail.id)).toEqual(ids.toReversed());
    expect((await one.pages.listMail({ state: "MAIL_STATE_SENT" })).mails).toHaveLength(1);
    expect((await one.pages.listMail({ state: "MAIL_STATE_FAILED" })).mails).toEqual([]);
  });

  test("follows the site's config", async () => {
    const own = await newSite(server.address);
    const from = { default: "Shop <a@shop.example>", help: "help@shop.example" };
    const mailer = { from, subject_prefix: "[test]", override_to: "qa@shop.example", override_except: ["@staff."] };
    await own.sites.setSiteConfig({ config: { mailer } });
    const diverted = await arrivalOf(send({ subject: "Hi", bcc: boxes("bo@staff.example") }, own), own);
    const recipients = ["qa@shop.example", "bo@staff.example"];
    expect(diverted).toMatchObject({ subject: "[test] Hi", sender: "a@shop.example", recipients });
    expect((await send({ sender: { address: "help" } }, own)).mail.senderAddress).toBe("help@shop.example");
    await own.sites.setSiteConfig({
      config: { mailer: { override_from: "qa@shop.example", subject_suffix: "(copy)" } },
      replace: true,
    });
    const { mail } = await send({ subject: "Hi", sender: { address: "a@shop.example" } }, own);
    expect(mail).toMatchObject({ senderAddress: "qa@shop.example", subject: "Hi (copy)" });
    await own.sites.setSiteConfig({ config: { mailer: { override_to: "qa" } }, replace: true });
    await refused(send({}, own), "MAIL_NOT_CONFIGURED", { setting: "mailer/override_to" });
  });
});

describe.concurrent("a failure", () => {
  /** An address that meets these replies at a stage, one an attempt, and is then accepted. */
  function failing(at, ...codes) {
    const address = newAddress();
    smtp.rules.set(address, (stage) => {
      if (stage === at && codes.length) throw reply(codes.shift(), "not so");
    });
    return address;
  }

  test("that passes is retried, later each time, with the same bytes", async ({ expect }) => {
    const address = failing("data", 451, 451);
    const mail = await ended(site, await send({ to: boxes(address) }));
    expect(mail).toMatchObject({
      state: "MAIL_STATE_SENT",
      attemptCount: 3,
      lastErrorMessage: expect.stringMatching("451 not so"),
    });
    expect(new Set(smtp.to(address, smtp.seen).map(({ raw }) => raw)).size).toBe(1);
    const waits = server.log().flatMap((line) => (line.mail === mail.id ? line.retrySeconds : []));
    expect(waits).toEqual([1, 2]);
  });

  test("of some recipients sends nothing twice to the others", async ({ expect }) => {
    const [good, later, bad] = [newAddress(), failing("to", 450), failing("to", 550)];
    const mail = await ended(site, await send({ to: boxes(good, later, bad) }));
    const refused = [{ address: bad, errorMessage: expect.stringMatching("550") }];
    expect(mail).toMatchObject({ state: "MAIL_STATE_SENT", attemptCount: 2, accepted: [good, later], refused });
    expect([good, later, bad].map((address) => smtp.to(address).length)).toEqual([1, 1, 0]);
  });

  test.for(["from", "to", "data"])("that is permanent, at %s, is not retried", async (stage, { expect }) => {
    const address = failing(stage, 554);
    const mail = await ended(site, await send({ sender: { address }, to: boxes(address) }));
    expect(mail).toMatchObject({ state: "MAIL_STATE_FAILED", attemptCount: 1, accepted: [], refused: [{ address }] });
    expect(mail.nextAttemptTime).toBeUndefined();
  });

  test("is not retried once the message is deleted, which frees its request id", async ({ expect }) => {
    let go = () => {};
    const isDeleted = new Promise((resolve) => {
      go = resolve;
    });
    const request = { to: boxes(newAddress()), requestId: "withdrawn" };
    const [{ address }] = request.to;
    smtp.rules.set(address, (stage) => stage === "data" && isDeleted.then(() => Promise.reject(reply(451, "later"))));
    const { id } = (await send(request)).mail;
    await expect.poll(() => smtp.to(address, smtp.seen)).toHaveLength(1);
    await refused((await newSite(server.address)).pages.deleteMail({ id }), "NOT_FOUND");
    const { mail } = await site.pages.deleteMail({ id });
    expect(mail).toMatchObject({ state: "MAIL_STATE_QUEUED", attemptCount: 1, nextAttemptTime: undefined });
    smtp.rules.delete(address);
    go();
    for (const call of [site.pages.getMail, site.pages.deleteMail]) await refused(call({ id }), "NOT_FOUND");

    // One that fails later, and twice, has ended long after the first would have been tried again.
    await ended(site, await send({ to: boxes(failing("data", 451, 451)) }));
    expect(smtp.to(address, smtp.seen)).toHaveLength(1);
    expect((await send(request)).mail.id).not.toBe(id);
  });

  test("of the sender, for now, is not blamed on the recipients", async ({ expect }) => {
    const mail = await ended(site, await send({ sender: { address: failing("from", 451) } }));
    expect(mail).toMatchObject({ state: "MAIL_STATE_SENT", attemptCount: 2 });
  });

  test("that lasts ends with the last attempt", async ({ expect }) => {
    const mail = await ended(site, await send({ to: boxes(failing("to", 450, 450, 450)) }));
    expect(mail).toMatchObject({ state: "MAIL_STATE_FAILED", attemptCount: 3 });
  });
});

describe("the Mailer object", () => {
  const mailed = async (template, more) => {
    expect(await render(site, template, { allowWrites: true, ...more })).toBe("");
    return arrivalOf({ mail: (await site.pages.listMail({ pageSize: 1 })).mails[0] });
  };

  test("takes XAO's arguments", async () => {
    await put(site, { "/bits/note": "<b><$WHO$></b>" });
    const message = await mailed(
      `<%Mailer to='"Lee, Ann" <a@example.com>, b@example.com' cc="c@example.com" bcc="d@example.com" replyto="e@example.com"
        from="Desk <desk@example.com>" subject="For <$WHO$>" path="/bits/note" html.path="/bits/note" WHO="<$WHO$>"
        date="Mon, 4 May 2020 10:00:00 +0000"
        attachment.1.type="text/plain" attachment.1.filename="a.txt" attachment.1.path="/bits/note" attachment.1.WHO="me"
        attachment.2.type="text/csv" attachment.2.path="/bits/note" attachment.2.unparsed%>`,
      { params: { WHO: "<i>&" } },
    );
    expect(message).toMatchObject({
      recipients: ["a", "b", "c", "d"].map((name) => `${name}@example.com`),
      to: { value: [{ name: "Lee, Ann" }, {}] },
      replyTo: { text: "e@example.com" },
      sender: "desk@example.com",
      subject: "For <i>&",
      date: new Date("2020-05-04T10:00Z"),
      text: "<b><i>&</b>",
      html: "<b>&lt;i&gt;&amp;</b>",
    });
    expect(message.attachments.map(({ content }) => String(content))).toEqual(["<b>me</b>", "<b><$WHO$></b>"]);
  });

  test("lets outside text be one recipient at most", async () => {
    const tag = (to) => `<%Mailer to="${to}" template="Hi"%>`;
    const recipients = async (to, V) => (await mailed(tag(to), { params: { V } })).recipients;
    expect(await recipients("<$V$>, b@example.com", "Ann <a@example.com>")).toEqual(["a@example.com", "b@example.com"]);
    expect(await recipients("<$V$> <a@example.com>", "x@example.com, <y@example.com>,")).toEqual(["a@example.com"]);
    expect(await recipients("<$V$>@example.com", "a")).toEqual(["a@example.com"]);
    expect(await recipients("<$V/raw$>", "a@example.com, b@example.com")).toHaveLength(2);
    for (const V of [
      "a@example.com, b@example.com",
      "a@example.com\r\nBcc: b@example.com",
      "<a@a.example>,<b@b.example>",
    ]) {
      const error = await refused(recipients("<$V$>", V), "TEMPLATE_INVALID");
      expect(error.message).toMatch("must be one e-mail address");
    }
  });

  test("needs allow_writes and mail:send", async () => {
    const tag = '<%Mailer to="a@example.com" template="Hi"%>';
    expect((await refused(render(site, tag), "TEMPLATE_INVALID")).message).toMatch("allow_writes");
    const writer = await newKey(site, ["pages:write"]);
    await refused(render(writer, tag, { allowWrites: true }), "SCOPE_MISSING", { scope: "mail:send" });
  });
});

test("with no SMTP server, the calls say so", async () => {
  const bare = await newSite();
  const setting = { setting: "PLINTH_SMTP_URL" };
  expect((await refused(send({}, bare), "MAIL_NOT_CONFIGURED", setting)).code).toBe(9);
  await refused(bare.identity.sendRecoveryMail({ name: "ann" }), "MAIL_NOT_CONFIGURED", setting);
  expect((await bare.pages.listMail({})).mails).toEqual([]);
});
