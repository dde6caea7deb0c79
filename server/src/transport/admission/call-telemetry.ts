import type { Telemetry } from "../../platform/telemetry/telemetry.js";
import type { ServerSpan } from "../../platform/telemetry/tracing.js";
import type { TransportCall } from "./transport-call.js";

/** The statuses that OpenTelemetry counts as the server's fault. */
const FAILURES = ["UNKNOWN", "DEADLINE_EXCEEDED", "UNIMPLEMENTED", "INTERNAL", "UNAVAILABLE", "DATA_LOSS"];

interface Outcome {
  requestId: string;
  site: string | undefined;
  status: string;
  reason: string | undefined;
}

export interface ObservedCall {
  span: ServerSpan | undefined;
  end(outcome: Outcome, code: number): void;
}

/** Starts a call's span and timer. `path` is always that of a registered method, so callers cannot add label values. */
export function observeCall({ metrics, tracing }: Telemetry, path: string, call: TransportCall): ObservedCall {
  const method = path.slice(1);
  const [service, name] = method.split("/");
  const attributes = { "rpc.system": call.protocol, "rpc.service": service, "rpc.method": name };
  // Health and reflection calls get no spans, which would drown the others.
  const span = service?.startsWith("plinth.")
    ? tracing?.serve(method, attributes, (header) => call.header(header))
    : undefined;
  const stopTimer = metrics?.callSeconds.startTimer({ method });
  metrics?.openCalls.inc();
  return {
    span,
    end({ requestId, site, status, reason }, code) {
      stopTimer?.();
      metrics?.openCalls.dec();
      metrics?.calls.inc({ method, status, reason: reason ?? "" });
      span?.end(
        { "rpc.grpc.status_code": code, "plinth.reason": reason, "plinth.site": site, "plinth.request_id": requestId },
        FAILURES.includes(status),
      );
    },
  };
}
