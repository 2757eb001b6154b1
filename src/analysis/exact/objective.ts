import { Inconclusive } from "../../diagnostic/errors.js";
import { type Atom, type Counter, type Query, type StateView, atomsOf } from "../../property/query.js";
import { reachabilityOf } from "../reachability.js";
import type { GraphOptions } from "../transition-system.js";

/** A query as a payoff where runs stop, and rewards on the way there. */
export interface Objective {
  readonly atoms: readonly Atom[];
  /** The payoff, if the query is settled in this state whatever follows. Absent if only the end settles it. */
  stop?(state: StateView): number | undefined;
  /** The payoff in a final state that did not settle it so. */
  end(state: StateView): number;
  readonly terms: readonly { readonly factor: number; readonly counter: Counter }[];
  /** What a run is worth if it never stops, or misses the deadline. Without it, there is no value for such a run. */
  readonly forEver?: number;
  /** What it is that such a run never does. */
  readonly stopping: string;
  /** For `E when F`: the question to ask where some runs have no value, as the end of a sentence. */
  readonly instead?: string;
  readonly deadline: number;
  /** Under which a confluent model gives it the same value in one order of events as in all. */
  readonly reduction?: GraphOptions["reduction"];
}

function checkUncounted({ counters, text }: Atom): void {
  if (counters.length === 0) return;
  const advice = counters.some(({ kind }) => kind === "time") ? " (for a deadline, write eventually within T F)" : "";
  throw new Inconclusive(
    `${text} depends on the run so far, and exact can only add up time, steps, fired and total${advice}`,
  );
}

function valueObjective(atom: Atom, condition?: Atom): Objective {
  if (condition) checkUncounted(condition);
  if (atom.rewards === undefined) checkUncounted(atom);
  const { rest, terms } = atom.rewards ?? { rest: atom, terms: [] };
  const payoff = (state: StateView): number => {
    const value = +rest.value(state);
    if (!Number.isFinite(value)) throw new Inconclusive(`${atom.text} is ${value} in some runs, which has no mean`);
    return value;
  };
  const instead = condition && `; 'eventually ${condition.text}' gives the chance of getting there`;
  return {
    instead,
    atoms: condition ? [atom, condition] : [atom],
    stop: condition && ((state) => (condition.value(state) === true ? payoff(state) : undefined)),
    end(state) {
      if (condition) throw new Inconclusive(`some runs end before ${condition.text} holds${instead}`);
      return payoff(state);
    },
    terms: terms.filter(({ factor }) => factor !== 0),
    stopping: condition ? `reach ${condition.text}` : "end",
    deadline: Infinity,
    reduction: !condition && terms.every(({ counter }) => counter.kind === "steps") ? "ends" : undefined,
  };
}

export function objectiveOf(query: Query): Objective {
  if (atomsOf(query).some(({ counters }) => counters.some(({ kind }) => kind === "integral"))) {
    throw new Inconclusive("exact takes no integral");
  }
  if (query.kind !== "when" && query.kind !== "formula") throw new Inconclusive(`exact takes no ${query.kind} query`);
  if (query.kind === "when") return valueObjective(query.value, query.condition);
  if (query.formula.kind === "atom") return valueObjective(query.formula.atom);
  const question = reachabilityOf(query.formula);
  if (question === undefined) {
    throw new Inconclusive("exact takes one eventually, always, until or eventually within, over state expressions");
  }
  const { negated, stay, goal, deadline } = question;
  const atoms = stay ? [stay.atom, goal.atom] : [goal.atom];
  atoms.forEach(checkUncounted);
  const sought = goal.wanted ? goal.atom : goal.atom.negation;
  const [reached, missed] = negated ? [0, 1] : [1, 0];
  return {
    atoms,
    stop(state) {
      if (goal.atom.value(state) === goal.wanted) return reached;
      return stay && stay.atom.value(state) !== stay.wanted ? missed : undefined;
    },
    end: () => missed,
    terms: [],
    forEver: missed,
    stopping: "end",
    deadline,
    reduction:
      stay || deadline !== Infinity ? undefined : sought?.onlyAtEnd ? "ends" : sought?.stable ? "growth" : undefined,
  };
}
