import { EventEmitter, on } from "node:events";
import type { HealthCheckResponse, HealthDefinition } from "#grpc/health/v1/health.js";
import { notFound } from "../api/errors.js";
import type { Handlers } from "../api/service.js";

const WATCH_MS = 500;

/** Whether this server should be sent calls: its database answers, and it is not stopping. */
export class Health {
  private readonly services = new Set([""]);
  private readonly findings = new EventEmitter().setMaxListeners(0);
  private lastFinding: boolean | undefined;
  private isDraining = false;

  constructor(private readonly databaseAnswers: () => Promise<boolean>) {}

  add(service: string): void {
    this.services.add(service);
  }

  /** From now on the server is not ready. */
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
        if (!this.services.has(service)) throw notFound("service", service);
        return this.answer(service, await this.isReady());
      },
      watch: ({ service }, { signal }) => this.watch(service, signal),
    };
  }

  private async *watch(service: string, signal: AbortSignal): AsyncIterable<HealthCheckResponse> {
    await this.isReady();
    const changes = on(this.findings, "change", { signal });
    const timer = setInterval(() => this.isReady(), WATCH_MS);
    try {
      yield this.answer(service, this.lastFinding);
      for await (const [isReady] of changes) if (this.services.has(service)) yield this.answer(service, isReady);
    } finally {
      clearInterval(timer);
      await changes.return?.();
    }
  }

  private answer(service: string, isReady: boolean | undefined): HealthCheckResponse {
    return { status: !this.services.has(service) ? "SERVICE_UNKNOWN" : isReady ? "SERVING" : "NOT_SERVING" };
  }

  private report(isReady: boolean): void {
    if (isReady === this.lastFinding) return;
    this.lastFinding = isReady;
    this.findings.emit("change", isReady);
  }
}
