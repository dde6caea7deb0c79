// OpenTelemetry tracing. This file is loaded only when traces are on.
import { AsyncLocalStorage } from "node:async_hooks";
import {
  type Attributes,
  type Context,
  DiagLogLevel,
  diag,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  type Tracer,
  trace,
} from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { VERSION } from "../../api/version.js";
import type { Log } from "./log.js";

/** An import or a watch makes queries without end, and must not push other calls' spans out of the queue. */
const MAX_CHILDREN = 200;

type HeaderReader = (name: string) => string | undefined;

/** The span of one call or HTTP request. */
export interface ServerSpan {
  traceId: string;
  /** Spans that `work` starts become its children. */
  within<T>(work: () => T): T;
  end(attributes: Attributes, isFailure: boolean): void;
}

interface ChildSpan {
  setAttribute(key: string, value: number): void;
  end(hasFailed: boolean): void;
}

interface Parent {
  context: Context;
  traceId: string;
  childrenLeft: number;
  /** Timers and background work that a call began still see it after its end. */
  hasEnded: boolean;
}

export class Tracing {
  private readonly provider: BasicTracerProvider;
  private readonly tracer: Tracer;
  private readonly propagator = new W3CTraceContextPropagator();
  private readonly current = new AsyncLocalStorage<Parent>();

  constructor(private readonly log: Log) {
    const warn = (problem: string) => log.warn({ problem }, "OpenTelemetry");
    diag.setLogger({ error: warn, warn, info() {}, debug() {}, verbose() {} }, DiagLogLevel.WARN);
    this.provider = new BasicTracerProvider({
      resource: defaultResource()
        .merge(resourceFromAttributes({ "service.name": "plinth", "service.version": VERSION }))
        .merge(detectResources({ detectors: [envDetector] })),
      spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
    });
    this.tracer = this.provider.getTracer("plinth", VERSION);
  }

  get traceId(): string | undefined {
    return this.parent?.traceId;
  }

  /** Starts a server span, which continues the caller's trace if it sent a valid `traceparent`. */
  serve(name: string, attributes: Attributes, header: HeaderReader): ServerSpan {
    const remote = this.propagator.extract(ROOT_CONTEXT, undefined, { get: (_, key) => header(key), keys: () => [] });
    const span = this.tracer.startSpan(name, { kind: SpanKind.SERVER, attributes }, remote);
    const parent = {
      context: trace.setSpan(remote, span),
      traceId: span.spanContext().traceId,
      childrenLeft: span.isRecording() ? MAX_CHILDREN : 0,
      hasEnded: false,
    };
    return {
      traceId: parent.traceId,
      within: (work) => this.current.run(parent, work),
      end(outcome, isFailure) {
        parent.hasEnded = true;
        if (isFailure) span.setStatus({ code: SpanStatusCode.ERROR });
        span.setAttributes(outcome).end();
      },
    };
  }

  /** Starts a span within the current call, if there is one. It records no error message, which may quote a request. */
  startChild(name: string, attributes: Attributes): ChildSpan | undefined {
    const { parent } = this;
    if (!parent?.childrenLeft) return undefined;
    parent.childrenLeft--;
    const span = this.tracer.startSpan(name, { attributes }, parent.context);
    return {
      setAttribute: (key, value) => void span.setAttribute(key, value),
      end(hasFailed) {
        if (hasFailed) span.setStatus({ code: SpanStatusCode.ERROR });
        span.end();
      },
    };
  }

  /** Exports the spans that are still queued. */
  async stop(): Promise<void> {
    await this.provider.shutdown().catch((err) => this.log.warn({ err }, "the last spans were not sent"));
  }

  private get parent(): Parent | undefined {
    const parent = this.current.getStore();
    return parent?.hasEnded ? undefined : parent;
  }
}
