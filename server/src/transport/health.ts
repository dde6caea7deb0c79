import { EventEmitter, on } from "node:events";
import type { HealthCheckResponse, HealthDefinition } from "#grpc/health/v1/health.js";
import { notFound } from "../api/errors.js";
import type { Handlers } from "../api/service.js";

const WATCH_MS = 500;

/** Implements gRPC health checks. The server is ready while its database answers and it is not stopping. */
export class Health {
  private readonly events = new EventEmitter().setMaxListeners(0);
  private wasReady: boolean | undefined;
  private isDraining = false;

  constructor(
    private readonly serviceNames: readonly string[],
    private readonly databaseAnswers: () => Promise<boolean>,
  ) {}

  /** Marks the server as not ready from now on. */
  drain(): void {
    this.isDraining = true;
    this.report(false);
  }

  async isReady(): Promise<boolean> {
    const isReady = !this.isDraining && (await this.databaseAnswers()) && !this.isDraining;
    this.report(isReady);
    return isReady;
  }

  handlers(): Handlers<HealthDefinition> {
    return {
      check: async ({ service }) => {
        if (!this.knows(service)) throw notFound("service", service);
        return this.answer(service, await this.isReady());
      },
      watch: ({ service }, { signal }) => this.watch(service, signal),
    };
  }

  private async *watch(service: string, signal: AbortSignal): AsyncIterable<HealthCheckResponse> {
    await this.isReady();
    const changes = on(this.events, "change", { signal });
    const timer = setInterval(() => this.isReady(), WATCH_MS);
    try {
      yield this.answer(service, this.wasReady);
      for await (const [isReady] of changes) if (this.knows(service)) yield this.answer(service, isReady);
    } finally {
      clearInterval(timer);
      await changes.return?.();
    }
  }

  /** The empty name stands for the server as a whole. */
  private knows(service: string): boolean {
    return !service || this.serviceNames.includes(service);
  }

  private answer(service: string, isReady: boolean | undefined): HealthCheckResponse {
    return { status: !this.knows(service) ? "SERVICE_UNKNOWN" : isReady ? "SERVING" : "NOT_SERVING" };
  }

  private report(isReady: boolean): void {
    if (isReady === this.wasReady) return;
    this.wasReady = isReady;
    this.events.emit("change", isReady);
  }
}
