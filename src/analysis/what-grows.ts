// Says why a state graph is too large: which of its states' parts grow, or else which take the most values.
// It looks at a sample of the states, so it is advice and no proof.
import { Inconclusive, type StopKind } from "../diagnostic/errors.js";
import type { StateDescription, StateGraph, TransitionSystem } from "./transition-system.js";
import { evenlySpread } from "./random.js";

const TOO_LARGE: readonly StopKind[] = ["states", "work", "memory"];
const FEWEST_STATES = 100;
const SAMPLES = 12;
/** Large states are slow to describe, so fewer are sampled. */
const MOST_PARTS = 1000;
const MOST_NAMED = 3;
const LONGEST_PROCESS = 60;

/** The size of each part of a state, by the words that name it. */
function censusOf({
  spaces = {},
  cells = {},
  mailboxes = {},
  pending = [],
  blocked,
}: StateDescription): Map<string, number> {
  const sizes = new Map<string, number>();
  const count = (part: string): void => void sizes.set(part, (sizes.get(part) ?? 0) + 1);
  const at = (path: string): string => (path === "" ? "" : ` in ${path}`);
  for (const [path, values] of Object.entries(cells)) {
    for (const [name, value] of Object.entries(values))
      if (typeof value === "number") sizes.set(`the cell ${name}${at(path)}`, value);
    sizes.set(`the number of cells${at(path)}`, Object.keys(values).length);
  }
  for (const [path, messages] of Object.entries(mailboxes)) sizes.set(`the mailbox${at(path)}`, messages.length);
  for (const [path, store] of Object.entries(spaces)) sizes.set(`the store${at(path)}`, store.length);
  sizes.set("the number of spaces", Object.keys(spaces).length);
  for (const { space, process } of [...pending, ...blocked]) {
    const text = process.length > LONGEST_PROCESS ? `${process.slice(0, LONGEST_PROCESS)}…` : process;
    // Processes that differ only in their numbers are of one kind.
    count(`the number of processes like \`${text.replace(/(?<![\p{L}\d_])(\d*\.\d+|[1-9]\d*)/gu, "_")}\`${at(space)}`);
  }
  return sizes;
}

function sampled(system: TransitionSystem, graph: StateGraph, from: number, to: number): Map<string, number>[] {
  const stateAt = (i: number): number => Math.floor(to - 1 - evenlySpread(i) * (to - 1 - from));
  const sample: Map<string, number>[] = [];
  for (let parts = 0; sample.length < SAMPLES && parts < MOST_PARTS; parts += sample.at(-1)!.size)
    sample.push(censusOf(system.describe(graph.view(stateAt(sample.length)))));
  return sample;
}

function diagnosis(system: TransitionSystem, graph: StateGraph): string {
  const { size } = graph;
  if (system.describe(graph.view(0)).term !== undefined) return "";
  const stages = [1 / 25, 1 / 5, 1].map((share) => sampled(system, graph, (share * size) / 2, Math.ceil(share * size)));
  const parts = [...new Set(stages.flat().flatMap((census) => [...census.keys()]))].map((part) => {
    const values = stages.map((stage) => stage.map((census) => census.get(part) ?? 0));
    const peaks = values.map((each) => each.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)));
    const [early, middle, late] = peaks.map(Math.abs);
    return {
      part,
      reached: peaks[2],
      rise: early < middle && middle < late ? late - early : 0,
      values: new Set(values.flat()).size,
    };
  });
  const growing = parts.filter(({ rise }) => rise > 0).sort((a, b) => b.rise - a.rise);
  if (growing.length > 0) {
    const named = growing.slice(0, MOST_NAMED).map(({ part, reached }) => `${part} (to ${reached})`);
    return `. What grows: ${named.join(", ")}`;
  }
  const varied = parts.filter(({ values }) => values > 1).sort((a, b) => b.values - a.values);
  const named = varied.slice(0, MOST_NAMED).map(({ part }) => part);
  return named.length === 0 ? "" : `. No part was seen to grow; what varies most: ${named.join(", ")}`;
}

/** Where a graph's size stopped its exploring, this adds a sentence on the cause. */
export function withWhatGrows(stop: Inconclusive, system: TransitionSystem, graph: StateGraph): Inconclusive {
  if (!TOO_LARGE.includes(stop.kind) || graph.size < FEWEST_STATES) return stop;
  try {
    return new Inconclusive(stop.message + diagnosis(system, graph), { kind: stop.kind, cause: stop.cause });
  } catch (error) {
    if (error instanceof Inconclusive) return stop;
    throw error;
  }
}
