// Prometheus metrics. This file is loaded only when metrics are on. No label's value comes from a request, so no caller
// can make the series grow.
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { VERSION } from "../../api/version.js";

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

export class Metrics {
  readonly registry = new Registry();
  readonly calls = this.counter("grpc_calls_total", "Calls that have ended", ["method", "status", "reason"]);
  readonly callSeconds = this.histogram("grpc_call_duration_seconds", "From a call's metadata to its status", [
    "method",
  ]);
  readonly openCalls = this.gauge("grpc_open_calls", "Calls and streams under way");
  readonly requests = this.counter("http_requests_total", "HTTP requests that have ended", ["route", "status"]);
  readonly requestSeconds = this.histogram("http_request_duration_seconds", "Until the last byte is sent", ["route"]);
  readonly workerTasks = this.gauge("worker_jobs", "Tasks that run in a worker process, or wait for one", ["lane"]);
  readonly workerSeconds = this.histogram("worker_job_duration_seconds", "A task with its wait", ["lane"]);
  readonly connectionsInUse = this.gauge("database_connections_in_use", "Held by a statement or a transaction");
  readonly connectionWaiters = this.gauge("database_waiting", "Statements and transactions that wait for a connection");
  readonly connectionWaitSeconds = this.histogram("database_wait_seconds", "The wait for a connection");

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    this.gauge("build_info", "The release", ["version"]).set({ version: VERSION }, 1);
  }

  /** Adds a gauge that is read at each scrape. */
  sample(name: string, help: string, read: () => number | Promise<number>): void {
    this.gauge(name, help, [], async (gauge) => gauge.set(await read()));
  }

  gauge(
    name: string,
    help: string,
    labelNames: string[] = [],
    collect?: (gauge: Gauge) => void | Promise<void>,
  ): Gauge {
    const gauge: Gauge = new Gauge({ ...this.describe(name, help, labelNames), collect: () => collect?.(gauge) });
    return gauge;
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter(this.describe(name, help, labelNames));
  }

  private histogram(name: string, help: string, labelNames: string[] = []): Histogram {
    return new Histogram({ ...this.describe(name, help, labelNames), buckets: SECONDS });
  }

  private describe(name: string, help: string, labelNames: string[]) {
    return { name: `plinth_${name}`, help, labelNames, registers: [this.registry] };
  }
}
