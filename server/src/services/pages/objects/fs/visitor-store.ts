// A served page reads and writes as its visitor wherever a collection has rules or an owner. The store decides where that
// is, and reports when a rule asks who the visitor is. Only then does the page count as personal, and stay out of the cache.
import { ObjectStoreDefinition } from "#gen/object_store.js";
import type { ActingFor } from "../../../../api/caller.js";
import type { LocalClient } from "../../../../api/service.js";
import type { Render } from "../../run/render.js";
import { definitionsOf } from "./definitions.js";

type Client = LocalClient<ObjectStoreDefinition>;

/** This is the ObjectStore client of one render. */
export class VisitorStore {
  private visitor: Promise<ActingFor | undefined> | undefined;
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
    this.visitor = undefined;
    this.client = undefined;
  }

  /** Returns the visitor for whom a call that reaches objects must act. */
  actingFor(): Promise<ActingFor | undefined> {
    this.visitor ??= this.findVisitor();
    return this.visitor;
  }

  private current(): Promise<Client> {
    this.client ??= this.actingFor().then((visitor) => this.render.serviceFor(visitor, ObjectStoreDefinition));
    return this.client;
  }

  private async findVisitor(): Promise<ActingFor | undefined> {
    const { render } = this;
    const { request, reply, caller } = render;
    if (!request.served || caller.actingFor || !(await mayHaveRules(render))) return caller.actingFor;
    // `Render.cookie` would keep even a page that meets no rule out of the cache.
    const cookies = new Map([...Object.entries(request.cookies), ...reply.cookies]);
    const users = cookies.size ? await render.engine.resolveCookies(render.context, (name) => cookies.get(name)) : [];
    const served = { users, onUserRead: () => void render.visitor.read() };
    return { user: users[0], served };
  }
}

/** A site that has no rules is spared the look-up of sessions. */
async function mayHaveRules(render: Render): Promise<boolean> {
  if (!render.caller.scopes.has("objects:read")) return true;
  return (await definitionsOf(render)).some(({ ownerField, rules }) => ownerField || rules);
}
