import type { Route } from "../api/route.js";
import type { CallLocally, Handlers, ServiceDefinition } from "../api/service.js";
import type { Platform } from "../platform/index.js";
import type { PlatformSettings } from "../platform/settings/index.js";

/** What a service offers to the outside. The transports serve it, so a service knows none of them. */
export interface Endpoints {
  /** Adds a proto service's methods, on the API address. */
  addService<Service extends ServiceDefinition>(service: Service, handlers: Handlers<Service>): void;
  /** Adds a route for the paths that start with `prefix`, on the public HTTP address. */
  addRoute(prefix: string, route: Route): void;
  /** Makes a client that calls another service within this process, with the checks of a call from the network. */
  readonly callLocally: CallLocally;
  /** Returns the base URL of the routes. It is known once the server listens. */
  publicUrl(): string;
}

/**
 * What each service is given to wire itself: the platform, the endpoints, and the settings with its own among them.
 *
 *     export function startNotes(host: ServiceHost): void {
 *       host.endpoints.addService(NotesDefinition, notesHandlers(host.database));
 *     }
 */
export interface ServiceHost<OwnSettings = unknown> extends Platform {
  settings: PlatformSettings & OwnSettings;
  endpoints: Endpoints;
}
