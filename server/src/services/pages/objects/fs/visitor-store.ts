// A served page reads and writes as its visitor wherever a collection has rules or an owner. The store decides where that
// is, and reports when a rule asks who the visitor is. Only then does the page count as personal, and stay out of the cache.
import { ObjectStoreDefinition } from "#gen/object_store.js";
import type { LocalClient } from "../../../../api/service.js";
import type { Render } from "../../run/render.js";
import { definitionsOf } from "./definitions.js";

type Client = LocalClient<ObjectStoreDefinition>;

/** This is the ObjectStore client of one render. */
export class VisitorStore {
  private client: Promise<Client> | undefined;

  constructor(private readonly render: Render) {}

  readonly batchGetObjects: Client["batchGetObjects"] = async (request) =>
    (await this.current()).batchGetObjects(request);
  readonly search: Client["search"] = async (request) => (await this.current()).search(request);
  readonly putObject: Client["putObject"] = async (request) => (await this.current()).putObject(request);
  readonly deleteObject: Client["deleteObject"] = async (request) => (await this.current()).deleteObject(request);
  readonly commit: Client["commit"] = async (request) => (await this.current()).commit(request);

  /** Makes the next call find the visitor's sessions again. */
  forgetVisitor(): void {
    this.client = undefined;
  }

  private current(): Promise<Client> {
    this.client ??= this.connect();
    return this.client;
  }

  private async connect(): Promise<Client> {
    const { render } = this;
    const { request, reply, caller } = render;
    if (!request.served || caller.actingFor || !(await mayHaveRules(render)))
      return render.service(ObjectStoreDefinition);
    // `Render.cookie` would keep even a page that meets no rule out of the cache.
    const cookies = new Map([...Object.entries(request.cookies), ...reply.cookies]);
    const users = cookies.size ? await render.engine.resolveCookies(render.context, (name) => cookies.get(name)) : [];
    const served = { users, onUserRead: () => void render.visitor.read() };
    return render.serviceFor({ user: users[0], served }, ObjectStoreDefinition);
  }
}

/** A site that has no rules is spared the look-up of sessions. */
async function mayHaveRules(render: Render): Promise<boolean> {
  if (!render.caller.scopes.has("objects:read")) return true;
  return (await definitionsOf(render)).some(({ ownerField, rules }) => ownerField || rules);
}
