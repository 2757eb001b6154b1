import { START } from "../../../src/analysis/transition-system.js";
import { languages } from "../../../src/calculi/index.js";
import { createHost } from "../../../src/host/host.js";

export interface Ending {
  readonly time: number;
  readonly stuck: boolean;
  readonly values: readonly (number | boolean)[];
}

/** Every way in which a model with constant delays and no loop can end, with the values of the expressions there. */
export async function endingsOf(language: string, text: string, expressions: readonly string[]): Promise<Ending[]> {
  const specification = (await languages[language]())({ name: "generated", text }, {}, createHost());
  const atoms = expressions.map((expression) => {
    const query = specification.parseQuery({ name: "query", text: expression });
    if (query.kind !== "formula" || query.formula.kind !== "atom") throw new Error(`${expression} is no atom`);
    return query.formula.atom;
  });
  const graph = (await specification.system(atoms)).graph({ timing: "markov" });
  const endings: Ending[] = [];
  const reached = new Set([...graph.successors(START)].map(({ target }) => `${target} 0`));
  for (const key of reached) {
    const [state, time] = key.split(" ").map(Number);
    const pace = graph.pace(state);
    if (pace.kind === "final") {
      const view = graph.view(state);
      endings.push({ time, stuck: view.stuck, values: atoms.map((atom) => atom.value(view)) });
    }
    const later = time + (pace.kind === "constant" ? pace.numerator / pace.denominator : 0);
    for (const { target } of graph.successors(state)) reached.add(`${target} ${later}`);
  }
  return endings;
}

export const distinct = (endings: readonly Ending[]): string[] =>
  [
    ...new Set(endings.map(({ time, stuck, values }) => `${stuck ? "stuck" : "final"} at ${time}: ${values.join()}`)),
  ].sort();

/** The endings of the `index`th program of a batch, whose first expression says which program ran. */
export const ofProgram = (endings: readonly Ending[], index: number): string[] =>
  distinct(
    endings.filter(({ values }) => values[0] === index).map((each) => ({ ...each, values: each.values.slice(1) })),
  );

export const SEED = Number(process.env.FUZZ_SEED ?? 1);
