// Small models given as functions, so that an analysis can be tested without the engine.
import type { Specification } from "../../src/analysis/specification.js";
import { START, type Pace, type Simulator, type StateGraph } from "../../src/analysis/transition-system.js";
import { InputError } from "../../src/diagnostic/errors.js";
import type { Atom, Formula, Query, StateView, Value } from "../../src/property/query.js";

export type Choice = readonly (readonly [probability: number, target: number])[];

/** States are numbers, and the first is 0. A state with no choice is final. */
export interface Explicit {
  choices(state: number): readonly Choice[];
  /** One time unit, by default. */
  pace?(state: number): Pace;
  /** For runs: replaces the pace. */
  draw?(state: number, random: () => number): number;
}

export const exponential = (rate: number): Pace => ({ kind: "exponential", rate });
export const constant = (numerator: number, denominator = 1): Pace => ({ kind: "constant", numerator, denominator });
export const immediate: Pace = { kind: "immediate" };

export function atom(
  text: string,
  value: (state: number, view: StateView) => Value,
  type: Atom["type"] = "boolean",
): Atom {
  return { text, type, counters: [], value: (view) => value(view.term as unknown as number, view) };
}

const zero = atom("0", () => 0, "number");
export const [time, steps] = (["time", "steps"] as const).map((kind): Atom => ({
  ...atom(kind, (_, view) => view[kind], "number"),
  counters: [{ kind }],
  rewards: { rest: zero, terms: [{ factor: 1, counter: { kind } }] },
}));

export const is = (leaf: Atom): Formula => ({ kind: "atom", atom: leaf });
export const at = (state: number): Formula => is(atom(`at(${state})`, (present) => present === state));
export const eventually = (operand: Formula): Formula => ({ kind: "eventually", operand });
export const within = (deadline: number, operand: Formula): Formula => ({ kind: "within", deadline, operand });
export const not = (operand: Formula): Formula => ({ kind: "not", operand });
export const queryOf = (asked: Formula | Atom, text = "Q"): Query => ({
  kind: "formula",
  text,
  formula: "kind" in asked ? asked : is(asked),
});

function simulatorOf(model: Explicit): Simulator {
  let [state, random] = [0, Math.random];
  const duration = (): number => {
    if (model.draw) return model.draw(state, random);
    const pace = model.pace?.(state) ?? constant(1);
    if (pace.kind === "exponential") return -Math.log(1 - random()) / pace.rate;
    return pace.kind === "constant" ? pace.numerator / pace.denominator : 0;
  };
  const simulator = {
    time: 0,
    steps: 0,
    horizon: undefined as number | undefined,
    stuck: false,
    onStep: undefined,
    fired: () => 0,
    get term() {
      return state as never;
    },
    get final() {
      return model.choices(state).length === 0;
    },
    restart(stream: () => number) {
      random = stream;
      state = simulator.time = simulator.steps = 0;
      simulator.horizon = undefined;
    },
    advance(until: number) {
      const choices = model.choices(state);
      if (choices.length === 0) return "final";
      const arrival = simulator.time + duration();
      if (arrival > until) {
        simulator.time = simulator.horizon = until;
        return "horizon";
      }
      const choice = choices[choices.length === 1 ? 0 : Math.floor(random() * choices.length)];
      let index = 0;
      for (let left = choice.length === 1 ? 0 : random(); index < choice.length - 1 && (left -= choice[index][0]) >= 0;)
        index++;
      state = choice[index][1];
      simulator.time = arrival;
      simulator.steps++;
      return "moved";
    },
  } satisfies Simulator;
  return simulator;
}

function graphOf(model: Explicit): StateGraph {
  const states = [0];
  const numbers = new Map([[0, 0]]);
  return {
    get size() {
      return states.length;
    },
    reduced: false,
    *successors(from) {
      const choices: readonly Choice[] = from === START ? [[[1, 0]]] : model.choices(states[from]);
      for (const [choice, branches] of choices.entries()) {
        for (const [probability, state] of branches) {
          if (!numbers.has(state)) numbers.set(state, states.push(state) - 1);
          yield { target: numbers.get(state)!, choice, probability, event: -1 };
        }
      }
    },
    view: (number) => ({ term: states[number], final: model.choices(states[number]).length === 0 }) as never,
    pace: (number) =>
      model.choices(states[number]).length === 0 ? { kind: "final" } : (model.pace?.(states[number]) ?? constant(1)),
    pending: () => [],
    isDue: () => false,
    steps: () => [],
  };
}

/** A query's text is its name in `named`. */
export function explicit(
  model: Explicit,
  named: Record<string, Query | Formula | Atom> = {},
  observed: Atom[] = [],
): Specification {
  return {
    assertions: [],
    observation: (index) => observed[index - 1],
    parseQuery(source) {
      const found = named[source.text];
      if (found === undefined)
        throw new InputError(`unknown name ${source.text}`, { source, start: 0, end: source.text.length });
      return "kind" in found && (found.kind === "when" || found.kind === "formula")
        ? found
        : queryOf(found, source.text);
    },
    system: async () => ({
      simulator: () => simulatorOf(model),
      graph: () => graphOf(model),
      describe: () => ({ blocked: [], observed: {} }),
    }),
  };
}
