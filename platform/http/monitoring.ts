import type { Reply } from "../actions/transport.js";
import type { Log } from "../support/log.js";
import type { HttpRequest } from "./request.js";

export type RecordRequest = (request: HttpRequest, status: number, reply?: Reply) => void;

/** One line for each request. It has no path, query or cookie, because those hold run ids and answers. */
export function requestLog(log: Log, metrics: Metrics | undefined): RecordRequest {
  return ({ id, method, startedAt }, status, reply) => {
    const milliseconds = performance.now() - startedAt;
    const action = reply?.action;
    const event = reply?.event ?? undefined;
    const duration = Math.round(milliseconds * 100) / 100;
    log[levelOf(status)]({ requestId: id, method, action, event, status, duration }, "request");
    metrics?.observe({ action: action ?? "", method, status }, milliseconds / 1000);
  };
}

function levelOf(status: number): keyof Log {
  // The cause has an error line of its own, under the same request id.
  if (status >= 500) return "warn";
  // A form that is rendered again with its errors is an ordinary page.
  return status >= 400 && status !== 422 ? "info" : "debug";
}

interface Metrics {
  readonly contentType: string;
  observe(labels: { action: string; method: string; status: number }, seconds: number): void;
  text(): Promise<string>;
}

/** Prometheus metrics in a registry of their own, so that two applications in one process keep theirs apart. */
export async function createMetrics(): Promise<Metrics> {
  const { Gauge, Histogram, Registry } = await import("prom-client");
  const registry = new Registry();
  const durations = new Histogram({
    name: "awning_request_duration_seconds",
    help: "The time from a request's headers to its answer.",
    labelNames: ["action", "method", "status"],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10],
    registers: [registry],
  });
  // prom-client's default metrics start observers that can never be stopped.
  const gauge = (name: string, help: string, read: () => number): void => {
    new Gauge({
      name,
      help,
      registers: [registry],
      collect() {
        this.set(read());
      },
    });
  };
  gauge("process_resident_memory_bytes", "Resident memory.", () => process.memoryUsage.rss());
  gauge("nodejs_heap_size_used_bytes", "Heap in use.", () => process.memoryUsage().heapUsed);
  gauge("process_start_time_seconds", "When the process started.", () => Math.round(performance.timeOrigin / 1000));
  return {
    contentType: registry.contentType,
    observe: (labels, seconds) => durations.observe(labels, seconds),
    text: () => registry.metrics(),
  };
}
