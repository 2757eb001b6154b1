// A queue without the engine, quick enough for hundreds of estimates. Its state is the number of jobs.
import type { Specification } from "../../../src/analysis/specification.js";
import type { Simulator } from "../../../src/analysis/transition-system.js";
import type { Atom, Query } from "../../../src/property/query.js";
import { atom } from "../explicit-model.js";

export interface Queue {
  /** The rate of arrivals in one run. Service has rate 1. */
  load(random: () => number): number;
  readonly first?: number;
  /** A run ends with this many jobs, or with none. */
  readonly top?: number;
}

class QueueSimulator implements Simulator {
  term = 0;
  steps = 0;
  horizon: number | undefined = undefined;
  readonly stuck = false;
  onStep = undefined;
  onRecord: Simulator["onRecord"] = undefined;
  private clock = 0;
  private due = 0;
  private load = 0;
  private random = Math.random;
  private readonly births: number[] = [];

  constructor(private readonly queue: Queue) {}

  get time(): number {
    return this.horizon ?? this.clock;
  }

  get final(): boolean {
    return this.queue.top !== undefined && (this.term === 0 || this.term === this.queue.top);
  }

  fired(): number {
    return 0;
  }

  restart(random: () => number): void {
    this.load = this.queue.load(random);
    this.births.length = 0;
    this.resume(random, this.queue.first ?? 0, 0, 0);
  }

  save(): (random: () => number) => void {
    const { term, clock, steps } = this;
    return (random) => this.resume(random, term, clock, steps);
  }

  advance(until: number): "moved" | "final" | "horizon" {
    this.horizon = this.due > until ? until : undefined;
    if (this.final) return "final";
    if (this.horizon !== undefined) return "horizon";
    const arrives = this.term === 0 || this.random() * (this.load + 1) < this.load;
    if (this.onRecord !== undefined) {
      if (arrives) this.births.push(this.due);
      else this.onRecord("latency", this.due - this.births.shift()!);
    }
    this.resume(this.random, this.term + (arrives ? 1 : -1), this.due, this.steps + 1);
    return "moved";
  }

  private resume(random: () => number, jobs: number, clock: number, steps: number): void {
    this.random = random;
    this.term = jobs;
    this.clock = clock;
    this.steps = steps;
    this.horizon = undefined;
    this.due = clock - Math.log(1 - random()) / (this.load + (jobs > 0 ? 1 : 0));
  }
}

export function queueModel(queue: Queue): Specification {
  const jobs = atom("jobs", (state) => state, "number");
  const of = (leaf: Atom): Query & { kind: "formula" } => ({
    kind: "formula",
    text: leaf.text,
    formula: { kind: "atom", atom: leaf },
  });
  const full = of(atom("full", (state) => state === queue.top)).formula;
  const queries: Query[] = [
    of(jobs),
    { kind: "longrun", text: "longrun jobs", value: jobs },
    { kind: "average", text: "average(latency)", record: "latency" },
    { kind: "quantile", text: "quantile(0.99, latency)", share: 0.99, of: { kind: "record", name: "latency" } },
    {
      kind: "quantile",
      text: "quantile(0.99, time)",
      share: 0.99,
      of: of(atom("time", (_, { time }) => time, "number")),
    },
    { kind: "formula", text: "eventually full", formula: { kind: "eventually", operand: full } },
  ];
  return {
    assertions: [],
    observation: () => undefined,
    parseQuery: (source) => queries.find(({ text }) => text === source.text)!,
    system: async () => ({
      simulator: () => new QueueSimulator(queue),
      graph: () => {
        throw new Error("this model has only runs");
      },
      describe: () => ({ blocked: [], observed: {} }),
    }),
  };
}
