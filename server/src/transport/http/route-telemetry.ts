import type { Route } from "../../api/route.js";
import type { Telemetry } from "../../platform/telemetry/telemetry.js";

/** As nginx logs a client that left before its answer. */
const CLIENT_GONE = 499;

/** Only a route's own path is recorded: the rest is a URL that opens a picture. */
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
