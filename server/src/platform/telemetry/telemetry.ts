import type { Log } from "./log.js";
import type { Metrics } from "./metrics.js";
import type { TelemetrySettings } from "./settings.js";
import type { Tracing } from "./tracing.js";

/** At least one of the two is set. */
export interface Telemetry {
  metrics: Metrics | undefined;
  tracing: Tracing | undefined;
}

/** Returns undefined if metrics and traces are both off. Then no library is loaded, and nothing is wrapped. */
export async function startTelemetry(settings: TelemetrySettings, log: Log): Promise<Telemetry | undefined> {
  const metrics = settings.metricsAddress && new (await import("./metrics.js")).Metrics();
  const tracing = settings.isTraced ? new (await import("./tracing.js")).Tracing(log) : undefined;
  return (metrics || tracing) && { metrics, tracing };
}

/** Returns a log whose lines name the trace of the current request. */
export function withTraceIds(log: Log, telemetry: Telemetry | undefined): Log {
  const tracing = telemetry?.tracing;
  return tracing ? log.child({}, { formatters: { log: (entry) => ({ traceId: tracing.traceId, ...entry }) } }) : log;
}
