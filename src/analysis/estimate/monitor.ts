import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import type { Atom, Compound, Formula, Query, StateView } from "../../property/query.js";
import { trackerOf, type Tracker } from "./progression.js";

/** Finds the value of one query on one run after another. Null stands for a run that is discarded. */
export interface Monitor {
  /** Whether it must see the states before the last. It may turn false during a run. */
  readonly watching: boolean;
  start(): void;
  /** Sees the next state, and gives the value once that is settled. */
  see(state: StateView): number | null | undefined;
  /** The value, given that the state seen last is final, or has now reached its horizon. */
  end(state: StateView): number | null;
  /** The next time at which the run must stop for it. It is shown the state at that time through `reach`. */
  readonly due?: number;
  reach?(state: StateView): number | null | undefined;
}

/** For a query that has one value a run, or such a query under a `given`. */
export function monitorOf(query: Query): Monitor {
  if (query.kind === "when") return new FirstMoment(query.value, query.condition);
  if (query.kind === "at") return new FixedMoment(query.value, query.time);
  if (query.kind === "given") return conditional(monitorOf(query.query), monitorOf(query.condition));
  if (query.kind === "compound") {
    return new Combination(query.operands.map(monitorOf), (operand) => +query.value(operand));
  }
  if (query.kind === "quantile" && query.of.kind !== "record") return monitorOf(query.of);
  if (query.kind !== "formula") throw new Error(`${query.text} has no value on a run of finite length`);
  const { formula } = query;
  return formula.kind === "atom" ? new LastMoment(formula.atom) : new Truth(formula);
}

class LastMoment implements Monitor {
  readonly watching = false;

  constructor(private readonly atom: Atom) {}

  start(): void {}

  see(): undefined {}

  end(state: StateView): number {
    return +this.atom.value(state);
  }
}

class FirstMoment implements Monitor {
  readonly watching = true;

  constructor(
    private readonly value: Atom,
    private readonly condition: Atom,
  ) {}

  start(): void {}

  see(state: StateView): number | undefined {
    return this.condition.value(state) === true ? +this.value.value(state) : undefined;
  }

  end(state: StateView): number {
    const value = state.horizon === undefined ? undefined : this.see(state);
    if (value !== undefined) return value;
    const { text } = this.condition;
    throw new Inconclusive(
      state.final
        ? `a run ended and ${text} never held; 'eventually ${text}' gives the chance that it does`
        : `a run reached the horizon before ${text} held; raise --until, or ask 'eventually ${text}'`,
      { kind: state.final ? "unsupported" : "horizon" },
    );
  }
}

class FixedMoment implements Monitor {
  readonly watching = false;

  constructor(
    private readonly atom: Atom,
    readonly due: number,
  ) {}

  start(): void {}

  see(): undefined {}

  reach(state: StateView): number {
    return +this.atom.value(state);
  }

  end(state: StateView): number {
    const { due } = this;
    if (state.horizon === undefined || state.horizon >= due) return this.reach(lastingTo(state, due));
    throw new Inconclusive(`a run reached the horizon, ${state.time}, before time ${due}; raise --until to ${due}`, {
      kind: "horizon",
    });
  }
}

/** The same state, at a later time. */
export const lastingTo = (state: StateView, time: number): StateView =>
  Object.create(state, { time: { value: time } }) as StateView;

/** A monitor whose value, or whose failure, is kept until somebody asks for it. */
export class Operand {
  settled = false;
  private outcome: number | Error = 0;

  constructor(readonly monitor: Monitor) {}

  start(): void {
    this.settled = false;
    this.monitor.start();
  }

  /** Returns whether this settles it. */
  show(method: "see" | "reach" | "end", state: StateView): boolean {
    const { monitor } = this;
    if (this.settled || (method === "see" && !monitor.watching)) return false;
    if (method === "reach" && !(monitor.due! <= state.time)) return false;
    try {
      const value = monitor[method]!(state);
      if (value === undefined) return false;
      this.outcome = value!;
    } catch (error) {
      if (error instanceof Interrupted || !(error instanceof Inconclusive || error instanceof InputError)) throw error;
      this.outcome = error;
    }
    return (this.settled = true);
  }

  get value(): number {
    if (typeof this.outcome !== "number") throw this.outcome;
    return this.outcome;
  }
}

export function earliestDue(operands: readonly Operand[]): number {
  let due = Infinity;
  for (const { settled, monitor } of operands) if (!settled) due = Math.min(due, monitor.due ?? Infinity);
  return due;
}

const conditional = (query: Monitor, condition: Monitor): Monitor =>
  new Combination([condition, query], (operand) => (operand(0) === 1 ? operand(1) : null));

/** Thrown through an expression that asks for an operand too early. It is made once, as a stack trace is slow to take. */
const UNSETTLED = new Error("an operand has no value yet");

/** A function of other monitors. An operand that it does not ask for need have no value. */
class Combination implements Monitor {
  private readonly operands: Operand[];
  /** The operand that it asked for in vain. */
  private awaited?: Operand;

  constructor(
    monitors: readonly Monitor[],
    private readonly combine: (operand: Parameters<Compound["value"]>[0]) => number | null,
  ) {
    this.operands = monitors.map((monitor) => new Operand(monitor));
  }

  get watching(): boolean {
    return this.operands.some(({ settled, monitor }) => !settled && monitor.watching);
  }

  get due(): number {
    return earliestDue(this.operands);
  }

  start(): void {
    this.awaited = this.operands[0];
    for (const operand of this.operands) operand.start();
  }

  see(state: StateView): number | null | undefined {
    return this.show("see", state);
  }

  reach(state: StateView): number | null | undefined {
    return this.show("reach", state);
  }

  end(state: StateView): number | null {
    return this.show("end", state) as number | null;
  }

  private show(method: "see" | "reach" | "end", state: StateView): number | null | undefined {
    for (const operand of this.operands) operand.show(method, state);
    if (!this.awaited!.settled) return undefined;
    try {
      return this.combine(this.operand);
    } catch (error) {
      if (error === UNSETTLED) return undefined;
      throw error;
    }
  }

  private readonly operand = (index: number): number => {
    this.awaited = this.operands[index];
    if (!this.awaited.settled) throw UNSETTLED;
    return this.awaited.value;
  };
}

class Truth implements Monitor {
  readonly watching = true;
  private readonly tracker: Tracker;

  constructor(private readonly formula: Formula) {
    this.tracker = trackerOf(formula);
  }

  start(): void {
    this.tracker.start();
  }

  see(state: StateView): number | undefined {
    const value = this.tracker.see(state);
    return value === undefined ? undefined : +value;
  }

  end(state: StateView): number {
    const value = (state.horizon === undefined ? undefined : this.tracker.see(state)) ?? this.tracker.end(state);
    if (value !== undefined) return +value;
    const latest = lastDeadline(this.formula);
    const advice =
      latest < Infinity
        ? `raise --until to ${latest}`
        : "let deadlines start only while they can end in time, as in always (p and time <= 90 implies " +
          "eventually within 10 q) with --until 100";
    throw new Inconclusive(`a run reached the horizon, ${state.time}, while a deadline was open; ${advice}`, {
      kind: "horizon",
    });
  }
}

/** The time by which every deadline has passed. It is infinite if one can start at any time, and 0 if there is none. */
function lastDeadline(formula: Formula): number {
  if (formula.kind === "atom") return 0;
  const inner = Math.max(
    ...("operand" in formula ? [formula.operand] : [formula.left, formula.right]).map(lastDeadline),
  );
  if (formula.kind === "within") return formula.deadline + inner;
  return inner === 0 || formula.kind === "not" || formula.kind === "and" || formula.kind === "or" ? inner : Infinity;
}
