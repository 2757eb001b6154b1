import { expect, test } from "vitest";
import { Inconclusive } from "../../src/diagnostic/errors.js";
import { load } from "../../src/index.js";
import { GrowthLimit } from "../../src/system/growth.js";

type Cost = (state: number) => number;

/** Explores a chain, and gives the number of states after which it was stopped, if it was. */
function stoppedAfter(states: number, rewrites: Cost, size: Cost = () => 1, grows = true): number | undefined {
  const [run, graph] = [{ rewrites: 0 }, { size: 0 }];
  const limit = new GrowthLimit(run, graph, size);
  function* transitions(state: number) {
    run.rewrites += rewrites(state);
    if (grows) graph.size++;
    yield state + 1;
  }
  for (let state = 0; state < states; state++) {
    try {
      Array.from(limit.watch(state, transitions(state)));
    } catch (error) {
      if (error instanceof Inconclusive && error.kind === "work") return state;
      throw error;
    }
  }
  return undefined;
}

// The work is 5n²/2 or n³/3, and the limit falls between 150 and 300 million.
test.each<[string, Cost, Cost, number, number]>([
  ["rewrites grow in proportion to their number", (state) => 5 * state, () => 1, 7700, 11_000],
  ["rewrites grow as its square", (state) => state ** 2, () => 1, 765, 970],
  ["size grows", () => 1, (state) => 5 * state, 7700, 11_000],
])("states whose %s are given up", (_, rewrites, size, least, most) => {
  const states = stoppedAfter(100_000, rewrites, size);
  expect(states).toBeGreaterThan(least);
  expect(states).toBeLessThan(most);
});

test.each<[string, number, Cost, boolean]>([
  ["are costly, but all alike", 10_000, () => 250_000, true],
  ["grow, but come to an end soon", 7000, (state) => 5 * state, true],
  ["grow, but stay cheap", 200_000, (state) => 250 + state / 120, true],
  ["are all known", 20_000, (state) => 5 * state, false],
])("states that %s are not", (_, states, rewrites, grows) => {
  expect(stoppedAfter(states, rewrites, undefined, grows)).toBeUndefined();
});

test("search, check and exact are then inconclusive, at a state that the work alone decides", async () => {
  // Each state is one element larger than the last.
  const text = `mod GROW is pr NAT . sorts Bag State . subsort Nat < Bag . var N : Nat . var B : Bag .
    op __ : Bag Bag -> Bag [assoc comm] . op state : Nat Bag -> State . op init : -> State .
    eq init = state(1, 0) . rl state(N, B) => state(s N, N B) . endm`;
  const model = await load(text, { language: "maude", init: "init" });
  const stopped = { outcome: "unknown", reason: expect.stringContaining("the states keep growing") };
  const [searched, exact] = [await model.search("final"), await model.exact("steps")];
  const [checked] = (await model.check("always not final")).results;
  for (const result of [searched, checked, exact]) expect(result).toMatchObject(stopped);
  expect(checked.states).toBe(searched.states);
  const maxStates = searched.states + 100;
  const { states, reason } = await model.search("final", { maxStates });
  expect([states, reason]).toEqual([maxStates, expect.stringContaining("raise --max-states")]);
});

test("a wide model whose stores fill up is searched to its end", async () => {
  const model = await load("var A : Bool run for i in 1..2500 { tell(A) in i }");
  expect(await model.search("stuck")).toMatchObject({ outcome: "none", states: 5001 });
});

test("large states of one size are not given up because later ones have more transitions", () => {
  const [run, graph] = [{ rewrites: 0 }, { size: 0 }];
  const limit = new GrowthLimit(run, graph, () => 70_000);
  function* transitions(state: number) {
    graph.size++;
    yield* state < 100 ? [0] : [0, 1, 2, 3];
  }
  const counts = Array.from({ length: 10_000 }, (_, state) => [...limit.watch(state, transitions(state))].length);
  expect(counts.at(-1)).toBe(4);
});
