import { Inconclusive } from "../../diagnostic/errors.js";
import { type Atom, atomsOf, type Counter, type Formula, type Query, type StateView } from "../../property/query.js";
import { argumentsOf } from "../../term/build.js";
import { toNumber } from "../../term/literal.js";
import { reachabilityOf } from "../reachability.js";
import type { GraphCounter, GraphOptions } from "../transition-system.js";

/** A sum of multiples of counters. */
export type Terms = readonly { readonly factor: number; readonly counter: GraphCounter }[];

/** The payoff of a run that ends before the condition of a `when` holds. */
export const MISSED = Infinity;

export interface Stopping {
  /** What it is that a run without a value never does. */
  readonly stopping: string;
  /** For `E when F`: the reason that a run has no value, if it ends first, and the question to ask instead. */
  readonly missing?: string;
  readonly instead?: string;
}

export type Goal =
  /** The mean of the payoff and the sum. */
  | ({ readonly kind: "total" } & Stopping)
  /** The mean payoff, where a run that never stops, or misses the deadline, is worth `forEver`. */
  | { readonly kind: "chance"; readonly forEver: number; readonly deadline: number }
  | { readonly kind: "formula"; readonly formula: Formula }
  /** The mean of the state's value and the sum, at that time. */
  | { readonly kind: "at"; readonly deadline: number }
  /** The first sum over the second, in the limit. A final state's payoff is what the first grows by in a unit of time. */
  | { readonly kind: "rate" }
  | { readonly kind: "average"; readonly record: string }
  /** Of the time until a payoff of 1. */
  | ({ readonly kind: "quantile"; readonly share: number } & Stopping);

/** The runs that a `given` keeps. */
export interface Condition {
  readonly text: string;
  readonly formula: Formula;
  /** Where a run has to settle the formula in a finite time, or else has no truth value: what such a run never does. */
  readonly stopping?: string;
}

/** A query as a payoff where runs stop, and sums on the way there. */
export interface Objective {
  readonly goal: Goal;
  /** The payoff, if the query is settled in this state whatever follows. Absent if only the end settles it. */
  stop?(state: StateView): number | undefined;
  /** The payoff in a final state that did not settle it so. For `at`, the value of any state. */
  end(state: StateView): number;
  readonly sums: readonly Terms[];
  /** Under which a confluent model gives it the same value in one order of events as in all. */
  readonly reduction?: GraphOptions["reduction"];
  readonly given?: Condition;
  /** The answer is 1 less the goal's value. */
  readonly complemented?: boolean;
}

const TIME: Terms = [{ factor: 1, counter: { kind: "time" } }];

const truthOf = (text: string, value: (state: StateView) => boolean): Atom => ({
  text,
  type: "boolean",
  counters: [],
  value,
});

const FINAL = truthOf("final", (state) => state.final);

function checkUncounted({ counters, text }: Atom): void {
  if (counters.length === 0) return;
  const advice = counters.some(({ kind }) => kind === "time") ? " (for a deadline, write eventually within T F)" : "";
  throw new Inconclusive(
    `${text} depends on the run so far, and exact can only add up time, steps, fired, total and integral${advice}`,
  );
}

export function finiteValue(atom: Atom, state: StateView): number {
  const value = +atom.value(state);
  if (!Number.isFinite(value)) throw new Inconclusive(`${atom.text} is ${value} in some runs, which has no mean`);
  return value;
}

/** What the terms grow by in a unit of time spent in the state. */
export function flowOf(terms: Terms, state: () => StateView): number {
  let flow = 0;
  for (const { factor, counter } of terms) {
    if (counter.kind === "time") flow += factor;
    else if (counter.kind === "integral") flow += factor * finiteValue(counter.atom, state());
  }
  return flow;
}

/**
 * The gauges that the query only adds up. A graph reports them in its transitions, and so has finitely many states even
 * if they grow for ever. There are none if any other part of the query reads one of them.
 */
export function gaugesOf(query: Query): Counter[] {
  const asked = query.kind === "given" ? query.query : query;
  const isValue = asked.kind === "when" || asked.kind === "at" || asked.kind === "rate";
  const sum = isValue
    ? asked.value
    : asked.kind === "formula" && asked.formula.kind === "atom"
      ? asked.formula.atom
      : undefined;
  if (sum?.rewards === undefined) return [];
  const counters = sum.rewards.terms.map(({ counter }) => counter);
  const others = [
    sum.rewards.rest,
    ...counters.flatMap((counter) => (counter.kind === "integral" ? [counter.atom] : [])),
    ...atomsOf(query).filter((atom) => atom !== sum),
  ];
  const read = new Set(others.flatMap(({ reads = [] }) => reads));
  const gauges = counters.filter((counter) => counter.kind === "gauge");
  return gauges.some(({ readers }) => readers.some((key) => read.has(key))) ? [] : gauges;
}

/** With `reported`, the graph takes the gauges out of the states. Otherwise they are part of the rest. */
function linear(atom: Atom, reported: boolean): { rest: Atom; terms: Terms } {
  if (atom.rewards === undefined) checkUncounted(atom);
  const { rest, terms } = atom.rewards ?? { rest: atom, terms: [] };
  for (const { counter } of terms) if (counter.kind === "integral") checkUncounted(counter.atom);
  const kept = terms.filter(({ factor, counter }) => factor !== 0 && (reported || counter.kind !== "gauge"));
  if (reported || !terms.some(({ counter }) => counter.kind === "gauge")) return { rest, terms: kept };
  const value = (state: StateView): number =>
    terms.reduce((sum, { factor, counter }) => {
      const element = counter.kind === "gauge" ? counter.elementIn(state.term) : undefined;
      return element === undefined ? sum : sum + factor * toNumber(argumentsOf(element).at(-1)!)!;
    }, +rest.value(state));
  return { rest: { ...rest, value }, terms: kept };
}

function stoppingAt(condition: Atom | undefined): Stopping {
  if (condition === undefined) return { stopping: "end" };
  checkUncounted(condition);
  const { text } = condition;
  const instead = `; 'eventually ${text}' gives the chance of getting there, and 'given eventually ${text}' leaves the others out`;
  return { stopping: `reach ${text}`, missing: `some runs end before ${text} holds${instead}`, instead };
}

function totalObjective(atom: Atom, reported: boolean, condition?: Atom): Objective {
  const stopping = stoppingAt(condition);
  const { rest, terms } = linear(atom, reported);
  const mayBeInfinite = terms.length > 0 && terms.every(({ factor }) => factor > 0);
  return {
    goal: { kind: "total", ...stopping },
    stop: condition && ((state) => (condition.value(state) === true ? finiteValue(rest, state) : undefined)),
    end(state) {
      if (condition && !mayBeInfinite) throw new Inconclusive(stopping.missing!);
      return condition ? MISSED : finiteValue(rest, state);
    },
    sums: [terms],
    reduction: !condition && terms.every(({ counter }) => counter.kind === "steps") ? "ends" : undefined,
  };
}

function atObjective(atom: Atom, reported: boolean, time: number): Objective {
  const goal = { kind: "at", deadline: time } as const;
  if (!reported && atom.counters.length > 0 && atom.counters.every(({ kind }) => kind === "time")) {
    const then = (state: StateView): StateView => Object.create(state, { time: { value: time } }) as StateView;
    return { goal, end: (state) => finiteValue(atom, then(state)), sums: [[]] };
  }
  const { rest, terms } = linear(atom, reported);
  return { goal, end: (state) => finiteValue(rest, state), sums: [terms] };
}

function rateObjective(terms: Terms): Objective {
  return { goal: { kind: "rate" }, end: (state) => flowOf(terms, () => state), sums: [terms, TIME] };
}

function quantileObjective({ share, of }: Query & { kind: "quantile" }): Objective {
  const unsupported = new Inconclusive("exact takes the quantiles of time and of time when F only");
  const atom =
    of.kind === "when" ? of.value : of.kind === "formula" && of.formula.kind === "atom" ? of.formula.atom : undefined;
  const [term, another] = atom?.rewards?.terms ?? [];
  if (term?.counter.kind !== "time" || term.factor !== 1 || another !== undefined) throw unsupported;
  const condition = of.kind === "when" ? of.condition : undefined;
  const reached = (state: StateView): number => {
    if (+atom!.rewards!.rest.value(state) !== 0) throw unsupported;
    return 1;
  };
  return {
    goal: { kind: "quantile", share, ...stoppingAt(condition) },
    stop: condition && ((state) => (condition.value(state) === true ? reached(state) : undefined)),
    end: (state) => (condition ? MISSED : reached(state)),
    sums: [],
  };
}

function checkUntimed(formula: Formula, reason: string): void {
  if (formula.kind === "within") throw new Inconclusive(reason);
  if (formula.kind === "atom") return checkUncounted(formula.atom);
  for (const part of "operand" in formula ? [formula.operand] : [formula.left, formula.right])
    checkUntimed(part, reason);
}

function formulaObjective(formula: Formula, isConditional: boolean): Objective {
  const question = reachabilityOf(formula);
  if (question === undefined) {
    checkUntimed(
      formula,
      "exact takes a deadline only as eventually within T F, or its negation, over a state expression",
    );
    return { goal: { kind: "formula", formula }, end: () => 0, sums: [] };
  }
  const { negated, stay, goal, deadline } = question;
  if (stay) checkUncounted(stay.atom);
  checkUncounted(goal.atom);
  if (isConditional && deadline === Infinity) return { goal: { kind: "formula", formula }, end: () => 0, sums: [] };
  const sought = goal.wanted ? goal.atom : goal.atom.negation;
  // A condition weighs the runs that stop, and cannot weigh those that are late.
  const complemented = negated && isConditional;
  const [reached, missed] = negated && !complemented ? [0, 1] : [1, 0];
  return {
    goal: { kind: "chance", forEver: missed, deadline },
    stop(state) {
      if (goal.atom.value(state) === goal.wanted) return reached;
      return stay && stay.atom.value(state) !== stay.wanted ? missed : undefined;
    },
    end: () => missed,
    sums: [],
    complemented,
    reduction:
      stay || deadline !== Infinity ? undefined : sought?.onlyAtEnd ? "ends" : sought?.stable ? "growth" : undefined,
  };
}

function conditionOf(query: Query): Condition {
  const { text } = query;
  const first = (moment: Atom, value: Atom): Condition => {
    checkUncounted(value);
    const left: Formula = { kind: "not", operand: { kind: "atom", atom: moment } };
    const both = truthOf(text, (state) => moment.value(state) === true && value.value(state) === true);
    const { stopping } = stoppingAt(moment === FINAL ? undefined : moment);
    return { text, formula: { kind: "until", left, right: { kind: "atom", atom: both } }, stopping };
  };
  const timed = "exact takes no deadline and no query in parentheses after given";
  if (query.kind === "when") return first(query.condition, query.value);
  if (query.kind !== "formula") throw new Inconclusive(timed);
  if (query.formula.kind === "atom") return first(FINAL, query.formula.atom);
  checkUntimed(query.formula, timed);
  return { text, formula: query.formula };
}

export function objectiveOf(query: Query, reported = gaugesOf(query).length > 0, isConditional = false): Objective {
  switch (query.kind) {
    case "formula":
      return query.formula.kind === "atom"
        ? totalObjective(query.formula.atom, reported)
        : formulaObjective(query.formula, isConditional);
    case "when":
      return totalObjective(query.value, reported, query.condition);
    case "at":
      return atObjective(query.value, reported, query.time);
    case "longrun":
      checkUncounted(query.value);
      return rateObjective([{ factor: 1, counter: { kind: "integral", atom: query.value } }]);
    case "rate":
      // What is in the state is bounded if the graph is finite, and so adds nothing to a rate.
      return rateObjective(linear(query.value, reported).terms);
    case "average": {
      const sums = (["total", "records"] as const).map((kind) => [
        { factor: 1, counter: { kind, name: query.record } },
      ]);
      return { goal: { kind: "average", record: query.record }, end: () => 0, sums };
    }
    case "quantile":
      return quantileObjective(query);
    case "given":
      return { ...objectiveOf(query.query, reported, true), reduction: undefined, given: conditionOf(query.condition) };
    case "compound":
      throw new Inconclusive("exact takes no query in parentheses as an operand");
  }
}
