import type { Route } from "../../api/route.js";
import type { Telemetry } from "../../platform/telemetry/telemetry.js";

/** nginx logs this status for a client that left before its response. */
const CLIENT_GONE = 499;

/**
 * Adds spans and metrics to routes. Only a route's prefix is recorded, as the rest of a URL grants access to an image.
 */
export function observeRoutes(routes: Record<string, Route>, telemetry: Telemetry | undefined): Record<string, Route> {
  if (!telemetry) return routes;
  const { metrics, tracing } = telemetry;
  const observe =
    (route: string, answer: Route): Route =>
    (rest, request, response) => {
      const { method, headers } = request;
      const attributes = { "http.request.method": method, "http.route": route };
      const span = tracing?.serve(`${method} ${route}`, attributes, (name) => headers[name]?.toString());
      const stopTimer = metrics?.requestSeconds.startTimer({ route });
      response.once("close", () => {
        const status = response.headersSent ? response.statusCode : CLIENT_GONE;
        stopTimer?.();
        metrics?.requests.inc({ route, status });
        span?.end({ "http.response.status_code": status }, status >= 500);
      });
      return span ? span.within(() => answer(rest, request, response)) : answer(rest, request, response);
    };
  return Object.fromEntries(Object.entries(routes).map(([route, answer]) => [route, observe(route, answer)]));
}
