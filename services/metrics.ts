/** Prometheus metrics. All but the two histograms are read when scraped, so an idle service does nothing. */
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { DiskStore } from "../cache/disk/store.js";
import type { CompileEvent } from "../model/job.js";
import { within } from "../model/wait.js";
import type { Documents } from "./documents.js";

export interface Watched {
  documents: Documents;
  disk: DiskStore;
  /** The processes that a worker here keeps running, by kind. */
  processes(): Record<string, number>;
}

type Reading = number | [labels: Record<string, string>, value: number][];

interface Series {
  name: string;
  help: string;
  labelNames?: string[];
  read(): Reading | Promise<Reading>;
}

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

function seriesOf({ documents, disk, processes }: Watched): Series[] {
  return [
    {
      name: "figtex_cache_requests_total",
      help: "Documents and renditions asked for, by whether the store had them.",
      labelNames: ["kind", "result"],
      read: () =>
        Object.entries(documents.tally).flatMap(([kind, results]) =>
          Object.entries(results).map(([result, count]): [Record<string, string>, number] => [
            { kind, result },
            count,
          ]),
        ),
    },
    {
      name: "figtex_queue_depth",
      help: "Jobs waiting or running; NaN while the queue cannot be reached.",
      read: async () => (await within(1000, documents.queue.depth()).catch(() => NaN)) ?? NaN,
    },
    {
      name: "figtex_warm_processes",
      help: "Engine processes that are kept running.",
      labelNames: ["kind"],
      read: () => Object.entries(processes()).map(([kind, count]) => [{ kind }, count]),
    },
    {
      name: "figtex_store_cache_bytes",
      help: "The size on disk of what the cap covers.",
      read: () => disk.figures.cacheBytes,
    },
    {
      name: "figtex_store_evictions_total",
      help: "Entries removed to keep within the cap.",
      read: () => disk.figures.evicted,
    },
    {
      name: "figtex_store_damaged_total",
      help: "Reads that found an entry damaged.",
      read: () => disk.figures.damaged,
    },
    {
      name: "process_cpu_seconds_total",
      help: "CPU time of this process, without its engines.",
      read: () => Object.values(process.cpuUsage()).reduce((sum, micros) => sum + micros / 1e6, 0),
    },
    {
      name: "process_resident_memory_bytes",
      help: "Memory of this process, without its engines.",
      read: () => process.memoryUsage.rss(),
    },
    {
      name: "process_start_time_seconds",
      help: "When this process started, in seconds since 1970.",
      read: () => Math.round(performance.timeOrigin / 1000),
    },
  ];
}

export class Metrics {
  readonly registry = new Registry();

  private readonly requests = new Histogram({
    name: "figtex_http_request_duration_seconds",
    help: "Time to answer a request.",
    labelNames: ["method", "route", "status"],
    buckets: BUCKETS,
    registers: [this.registry],
  });

  private readonly compiles = new Histogram({
    name: "figtex_compile_duration_seconds",
    help: "Time to compile a document, by engine; the outcome is ok or the problem's code.",
    labelNames: ["engine", "outcome"],
    buckets: BUCKETS,
    registers: [this.registry],
  });

  answered(labels: { method: string; route: string; status: number }, seconds: number): void {
    this.requests.observe(labels, seconds);
  }

  compiled({ engine, seconds, problem }: CompileEvent): void {
    this.compiles.observe({ engine, outcome: problem?.code ?? "ok" }, seconds);
  }

  watch(watched: Watched): void {
    for (const { read, ...series } of seriesOf(watched)) {
      const collect = async (): Promise<void> => {
        const reading = await read();
        metric.reset();
        for (const [labels, value] of typeof reading === "number" ? [[{}, reading] as const] : reading) {
          if (metric instanceof Gauge) metric.set(labels, value);
          else metric.inc(labels, value);
        }
      };
      const options = { ...series, collect, registers: [this.registry] };
      const metric: Counter | Gauge = series.name.endsWith("_total")
        ? new Counter(options)
        : new Gauge(options);
    }
  }
}
