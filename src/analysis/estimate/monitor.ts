import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import type { Atom, Formula, Query, StateView } from "../../property/query.js";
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
}

export function monitorOf(query: Query): Monitor {
  if (query.kind === "when") return new FirstMoment(query.value, query.condition);
  if (query.kind !== "formula") throw new InputError(`estimate takes no ${query.kind} query`);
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
