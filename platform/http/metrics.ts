export interface Metrics {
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
