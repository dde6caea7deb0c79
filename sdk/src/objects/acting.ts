import { Metadata } from "nice-grpc-common";
import { invalidField } from "../error.js";
import type { ObjectStoreClient } from "../gen/plinth/v1/object_store.js";
import type { Options } from "../paginate.js";
import { type RetryOptions, withSession } from "../transport/connection.js";

/** Whom a call acts for: a visit, or a session's token. */
export type Visitor = { readonly ref: { readonly token: string } } | string;

type Store = ObjectStoreClient<RetryOptions>;

/** Each client that acts for a visitor leads back to the plain one, so that a second `as` replaces the first. */
const plainStores = new WeakMap<Store, Store>();

/** Returns a client whose calls act for the visitor. It reads a visit's token at each call, and so follows its logins. */
export function actingFor(given: Store, visitor: Visitor): Store {
  const tokenNow = () => (typeof visitor === "string" ? visitor : visitor?.ref?.token);
  if (typeof tokenNow() !== "string")
    throw invalidField("visit", 'must be an awaited visit or a session token; "" is an anonymous visitor');
  const store = plainStores.get(given) ?? given;
  const methods = (Object.keys(store) as (keyof Store)[]).map((name) => [
    name,
    (request: unknown, options: Options = {}) => {
      const metadata = withSession(Metadata(options.metadata), tokenNow());
      return Reflect.apply(store[name], store, [request, { ...options, metadata }]);
    },
  ]);
  const acting = Object.fromEntries(methods) as Store;
  plainStores.set(acting, store);
  return acting;
}
