import { counterText, type StateView } from "../../property/query.js";
import type {
  GraphCounter,
  GraphOptions,
  Pace,
  StateGraph,
  Transition,
  TransitionSystem,
} from "../transition-system.js";
import { withRoom } from "./arrays.js";

export type Branch = Pick<Transition, "target" | "choice" | "probability" | "fired">;

/** What `exact` explores: a state graph, or its product with a formula. */
export interface Source {
  readonly reduced: boolean;
  successors(state: number): Iterable<Branch>;
  view(state: number): StateView;
  pace(state: number): Pace;
  /** The place of a counter in a branch's `fired`, or -1 if it is not one that branches report. */
  indexOf(counter: GraphCounter): number;
}

const keyOf = (counter: GraphCounter): string =>
  counter.kind === "records" ? `records ${counter.name}` : counterText(counter);

/** A state graph. If it `remembers`, the rules are applied once to each state, however often it is explored. */
export class GraphSource implements Source {
  readonly graph: StateGraph;
  private readonly keys: string[];
  /** By state, from the start on: where its branches begin, plus 1, and how many it has. */
  private first = new Int32Array(0);
  private count = new Int32Array(0);
  private branches = 0;
  private target = new Int32Array(0);
  private choice = new Int32Array(0);
  private probability = new Float64Array(0);
  private fired = new Float64Array(0);
  private readonly paces: Pace[] = [];

  constructor(
    readonly system: TransitionSystem,
    options: GraphOptions,
    private readonly remembers: boolean,
  ) {
    const reported = (options.counters ?? []).filter(({ kind }) => !["time", "steps", "integral"].includes(kind));
    const counters = new Map(reported.map((counter) => [keyOf(counter), counter]));
    this.keys = [...counters.keys()];
    this.graph = system.graph({ ...options, counters: counters.size > 0 ? [...counters.values()] : undefined });
  }

  get reduced(): boolean {
    return this.graph.reduced;
  }

  indexOf(counter: GraphCounter): number {
    return this.keys.indexOf(keyOf(counter));
  }

  view(state: number): StateView {
    return this.graph.view(state);
  }

  pace(state: number): Pace {
    if (!this.remembers) return this.graph.pace(state);
    return (this.paces[state] ??= this.graph.pace(state));
  }

  successors(state: number): Iterable<Branch> {
    if (!this.remembers) return this.graph.successors(state);
    return this.first[state + 1] > 0 ? this.recall(state + 1) : this.remember(state);
  }

  private *remember(state: number): Generator<Branch> {
    const first = this.branches;
    const width = this.keys.length;
    for (const branch of this.graph.successors(state)) {
      const at = this.branches++;
      (this.target = withRoom(this.target, at + 1))[at] = branch.target;
      (this.choice = withRoom(this.choice, at + 1))[at] = branch.choice;
      (this.probability = withRoom(this.probability, at + 1))[at] = branch.probability;
      if (width > 0) (this.fired = withRoom(this.fired, (at + 1) * width)).set(branch.fired ?? [], at * width);
      yield branch;
    }
    (this.first = withRoom(this.first, state + 2))[state + 1] = first + 1;
    (this.count = withRoom(this.count, state + 2))[state + 1] = this.branches - first;
  }

  private recall(row: number): Branch[] {
    const width = this.keys.length;
    const branches: Branch[] = [];
    for (let at = this.first[row] - 1, end = at + this.count[row]; at < end; at++) {
      const fired = width === 0 ? undefined : [...this.fired.subarray(at * width, (at + 1) * width)];
      branches.push({ target: this.target[at], choice: this.choice[at], probability: this.probability[at], fired });
    }
    return branches;
  }
}
