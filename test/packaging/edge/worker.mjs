// A Cloudflare Worker that uses the SDK. Each path runs one task, and answers with its result as JSON.
import { connect, hasReason, PlinthError, pageHandler, renderWithObjects, where, withCookies } from "plinth-sdk";
import { renderRichText } from "plinth-sdk/rich-text";

const failureOf = async (work) => {
  try {
    await work();
    return "no error";
  } catch (error) {
    return { ...error, isPlinthError: error instanceof PlinthError, name: error.name, message: error.message };
  }
};

const TASKS = {
  runtime: () => ({ agent: navigator.userAgent, buffer: typeof Buffer, process: typeof process }),

  async objects(plinth) {
    const teas = plinth.collection("/Teas", { dates: ["picked"] });
    await teas.put("sencha", { name: "煎茶", picked: new Date(7) });
    const { docs } = await teas.page({ filter: where("name").eq("煎茶") });
    return docs.map(({ id, fields }) => [id, fields.picked.getTime()]);
  },

  async entries(plinth) {
    const posts = plinth.entries("posts/");
    const { imageId } = await plinth.picture({ blank: { width: 8, height: 8 } }).store();
    await posts.define({ fields: [{ name: "body", type: "FIELD_TYPE_MARKDOWN" }] });
    await posts.saveDraft("a", { body: `*Tea* &copy; <script>a</script>![](plinth:image/${imageId})` });
    await posts.publish("a");
    return renderRichText(plinth, { markdown: (await posts.get("a")).fields.body });
  },

  async errors(plinth, request) {
    const { closedAddress, publicAddress } = await request.json();
    const callAt = (address) => connect({ address, key: "any", retries: 0 }).sites.getCaller({});
    const idleWatch = (options) => plinth.objectStore.watch({ path: "/Nothing" }, options);
    const exhaust = async (stream) => {
      for await (const _ of stream);
    };
    return {
      isNotFound: await plinth.objectStore.getObject({ path: "/Teas/none" }).catch((e) => hasReason(e, "NOT_FOUND")),
      refusal: await failureOf(() => plinth.sites.createSite({ name: "other" })),
      deadline: await failureOf(() => exhaust(idleWatch({ timeoutMs: 100 }))),
      abort: await failureOf(() => exhaust(idleWatch({ signal: AbortSignal.timeout(100) }))),
      noServer: await failureOf(() => callAt(closedAddress)),
      wrongPort: await failureOf(() => callAt(publicAddress)),
      path: await failureOf(() => plinth.picture({ path: "photo.jpg" }).inspect()),
      tls: await failureOf(() => connect({ key: "any", tls: {} })),
    };
  },

  async watch(plinth) {
    const orders = plinth.collection("/Orders");
    const seen = [];
    for await (const { kind, id } of orders.watch({ onStart: () => orders.put("first", {}) })) {
      if (seen.push(`${kind} ${id}`) === 2) break;
      await orders.delete(id);
    }
    return seen;
  },

  async page(plinth) {
    const Twice = (_, page) => page.show({ template: page.args.template }, [{ N: 1 }, { N: 2 }]);
    return (await renderWithObjects(plinth, { template: "<%Twice template='[<$N$>]'%>" }, { Twice })).text;
  },

  served: (plinth, request) => pageHandler(plinth, { maxBodyBytes: 1000 })(request),

  async upload(plinth, request) {
    const { imageId, info } = await plinth.picture(request.body).store();
    const pixels = await plinth.picture({ imageId }).resize({ width: 2 }).output("raw").toBuffer();
    return { imageId, width: info.width, resultType: pixels.constructor.name, resultBytes: pixels.length };
  },

  async failedUpload(plinth, request) {
    async function* chunks() {
      yield { chunk: new Uint8Array(await request.arrayBuffer()) };
      throw new Error("The visitor has left");
    }
    return failureOf(() => plinth.imageCache.uploadImage(chunks()));
  },

  async visit(plinth, request) {
    const visit = await plinth.visit(request);
    const wasVerified = visit.isVerified;
    if (!wasVerified) await visit.signUp(await request.json());
    return withCookies(Response.json({ wasVerified, email: visit.user.fields.email }), visit);
  },
};

// As in most Workers, one client serves all requests.
let client;

export default {
  async fetch(request, { ADDRESS, KEY }) {
    client ??= connect({ address: ADDRESS, key: KEY });
    const result = await TASKS[new URL(request.url).pathname.slice(1)](client, request);
    return result instanceof Response ? result : Response.json(result);
  },
};
