// What is asked of each example of version 1. answers.json holds what this gave with that version's library.
import type { LanguageName, load as Load } from "../../src/index.js";

const CHAINS: Record<string, [init: string, query: string]> = {
  "chains/die.maude": ["start", "S:State == face(6)"],
  "chains/haddad-monmege.maude": ["middle(8, 7/10)", "S:State == end(left)"],
  "chains/herman.maude": ["setup(5, nil)", "fired(step)"],
  "chains/leader.maude": ["round(3, 2)", "fired(pick)"],
  "chains/ruin.maude": ["purse(5, 10, 1/2)", "steps"],
};

const rounded = (value: unknown) => (typeof value === "number" ? value.toPrecision(9) : value);

export async function answers(load: typeof Load, name: string, text: string, rules?: string) {
  const [init, query = "steps"] = CHAINS[name] ?? [];
  const model = await load(text, { language: name.split(".")[1] as LanguageName, init, rules });
  const { outcome, time, steps, spaces, observed } = await model.run({ seed: 1, maxSteps: 100 });
  // Its states never end, and grow quickly.
  const maxStates = name === "source.stcc" ? 30 : 300;
  const { min, max } = await model.exact(query, { maxStates });
  const stuck = (await model.search("stuck", { maxStates })).outcome;
  const found = { outcome, time, steps, spaces, observed, min, max, stuck };
  return JSON.parse(JSON.stringify(found, (_, value) => rounded(value)));
}
