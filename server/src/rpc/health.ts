import { HealthServiceImpl, HealthState } from "nice-grpc-server-health";
import { notFound } from "../errors.js";

const WATCH_MS = 500;

/** Whether this server should be sent calls: its database answers, and it is not stopping. */
export class Health {
  private readonly state = HealthState();
  private readonly services = [""];
  private isDraining = false;

  constructor(private readonly databaseAnswers: () => Promise<boolean>) {
    this.state.setMaxListeners(0);
  }

  add(service: string): void {
    this.services.push(service);
    this.state.setStatus("healthy", service);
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

  /** Of grpc.health.v1.Health. Of nice-grpc's context, they use only the signal. */
  handlers(): ReturnType<typeof HealthServiceImpl> {
    const { check, watch } = HealthServiceImpl(this.state);
    const refresh = () => this.isReady();
    return {
      check: async (request, context) => {
        if (!this.services.includes(request.service)) throw notFound("service", request.service);
        await refresh();
        return check(request, context);
      },
      async *watch(request, context) {
        await refresh();
        const timer = setInterval(refresh, WATCH_MS);
        try {
          yield* watch(request, context);
        } finally {
          clearInterval(timer);
        }
      },
    };
  }

  private report(isReady: boolean): void {
    for (const service of this.services) this.state.setStatus(isReady ? "healthy" : "unhealthy", service);
  }
}
