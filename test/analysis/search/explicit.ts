// A specification whose graph is written out. A state is a name, and an atom is a test of that name.
import type { Specification } from "../../../src/analysis/specification.js";
import { type GraphOptions, START, type StateGraph } from "../../../src/analysis/transition-system.js";
import type { Atom, Formula, Query, StateView } from "../../../src/property/query.js";

export interface Arrow {
  to: string;
  event?: number;
  cancelled?: number[];
}

export interface Drawing {
  first?: string[];
  arrows(state: string): Iterable<string | Arrow>;
  pending?(state: string): number[];
  assertions?: Query[];
}

export const table =
  (rows: Record<string, (string | Arrow)[]>): Drawing["arrows"] =>
  (state) =>
    rows[state] ?? [];

function graphOf({ first = ["a"], arrows, pending }: Drawing, { reduction }: GraphOptions): StateGraph {
  const names: string[] = [];
  const numbers = new Map<string, number>();
  function* from(state: number): Generator<Arrow> {
    for (const each of state === START ? first : arrows(names[state]))
      yield typeof each === "string" ? { to: each } : each;
  }
  return {
    get size() {
      return names.length;
    },
    reduced: reduction !== undefined,
    *successors(state) {
      let choice = 0;
      for (const { to, event = -1, cancelled } of from(state)) {
        if (!numbers.has(to)) numbers.set(to, names.push(to) - 1);
        yield { target: numbers.get(to)!, choice: choice++, probability: 1, event, cancelled };
      }
    },
    view: (state) => ({ term: names[state], final: from(state).next().done }) as StateView,
    pace: () => ({ kind: "immediate" }),
    pending: (state) => pending?.(names[state]) ?? [],
    isDue: () => false,
    steps(state, index) {
      for (const { to } of from(state)) if (index-- === 0) return [{ rule: "to", space: "/", process: to }];
      throw new RangeError("no such transition");
    },
  };
}

/** `asked` collects the options of the graphs that are made. Names with the same first letter have one solution key. */
export function explicit(drawing: Drawing, asked: GraphOptions[] = []): Specification {
  return {
    assertions: drawing.assertions ?? [],
    observation: () => undefined,
    parseQuery() {
      throw new Error("queries are made by hand");
    },
    system: async () => ({
      simulator() {
        throw new Error("there is only a graph");
      },
      graph: (options) => (asked.push(options), graphOf(drawing, options)),
      describe: ({ term }) => ({ blocked: [], observed: {}, term: String(term) }),
      solutionKey: ({ term }) => String(term)[0],
    }),
  };
}

export const at = (pattern: RegExp, more: Partial<Atom> = {}): Formula => ({
  kind: "atom",
  atom: {
    text: pattern.source,
    type: "boolean",
    counters: [],
    value: ({ term }) => pattern.test(String(term)),
    ...more,
  },
});

export const query = (formula: Formula, text = "query"): Query => ({ kind: "formula", text, formula });

export const route = (steps: readonly { process: string }[]): string => steps.map(({ process }) => process).join(" ");
