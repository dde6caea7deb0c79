import type { CompatServiceDefinition, ServiceImplementation } from "nice-grpc";
import type { ApiKey } from "#gen/sites.js";

export interface Caller {
  site: { id: number; name: string };
  /** With the implied ones. */
  scopes: ReadonlySet<string>;
  /** Unset for the root key. */
  key: ApiKey | undefined;
}

export interface Authenticator {
  /** Throws unless the key is valid now, for that site. */
  authenticate(key: string, siteName: string | undefined): Promise<Caller>;
}

/** The methods of a service. Each gets a checked request, the caller, and a signal that tells it to stop. */
export type Handlers<Service extends CompatServiceDefinition> = ServiceImplementation<Service, { caller: Caller }>;
