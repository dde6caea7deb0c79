import type { Telemetry } from "../../platform/telemetry/telemetry.js";
import type { HeaderReader, ServerSpan } from "../../platform/telemetry/tracing.js";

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

/** `path` is a registered method's: grpc-js answers the others itself. */
export function observeCall({ metrics, tracing }: Telemetry, path: string, header: HeaderReader): ObservedCall {
  const method = path.slice(1);
  const [service, name] = method.split("/");
  // Health and reflection calls would drown the others.
  const span = service?.startsWith("plinth.")
    ? tracing?.serve(method, { "rpc.system": "grpc", "rpc.service": service, "rpc.method": name }, header)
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
