import fc from "fast-check";
import { expect, test } from "vitest";
import { START } from "../../src/explore/graph.js";
import { BreadthFirst } from "../../src/explore/search.js";
import { StateStore } from "../../src/explore/store.js";

/** Row 0 holds the first states, and row s + 1 the successors of s. */
const graphs = fc
  .integer({ min: 1, max: 150 })
  .chain((n) => fc.array(fc.array(fc.nat(n - 1), { maxLength: 4 }), { minLength: n + 1, maxLength: n + 1 }));

const graphOf = (rows: number[][]) => ({
  successors: (state: number) => rows[state + 1].map((target) => ({ target })),
});

function reached(search: BreadthFirst): number[] {
  const states = [];
  do while (search.follow()) if (search.isNew) states.push(search.target);
  while (search.advance());
  return states;
}

/** By relaxing every arc as often as there are states. */
function distances(rows: number[][]): number[] {
  const distance = rows.map((_, row) => (row === 0 ? -1 : Infinity));
  for (let round = 0; round < rows.length; round++)
    rows.forEach((targets, row) =>
      targets.forEach((t) => (distance[t + 1] = Math.min(distance[t + 1], distance[row] + 1))),
    );
  return distance.slice(1);
}

test("every reachable state comes once, nearest first, with a shortest path", () => {
  const property = fc.property(graphs, (rows) => {
    const search = new BreadthFirst(graphOf(rows));
    const [states, distance] = [reached(search), distances(rows)];
    expect(states.map((state) => distance[state])).toEqual(distance.filter(Number.isFinite).sort((a, b) => a - b));
    for (const end of states) {
      const path = search.pathTo(end);
      expect(path).toHaveLength(distance[end] + 1);
      expect([START, ...path.map(({ state, index }) => rows[state + 1][index])]).toEqual([
        ...path.map(({ state }) => state),
        end,
      ]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a state that is subsumed is not explored, which makes an infinite graph finite", () => {
  const chain = { successors: (state: number) => [{ target: state + 1 }] };
  const search = new BreadthFirst(chain, (state) => (state < 3 ? undefined : state % 3));
  expect(reached(search)).toEqual([0, 1, 2]);
  expect(search.target).toBe(0);
  expect(search.pathTo(3)).toEqual([{ state: START, index: 0 }]);
});

test("arcs are made when they are asked for, and made again only after an exception", () => {
  const made: number[] = [];
  let fails = true;
  const search = new BreadthFirst({
    *successors() {
      for (let target = 0; ; target++) {
        if (target === 2 && fails) throw new Error("not yet");
        made.push(target);
        yield { target };
      }
    },
  });
  expect([search.follow(), search.follow(), made]).toEqual([{ target: 0 }, { target: 1 }, [0, 1]]);
  expect(() => search.follow()).toThrow("not yet");
  fails = false;
  expect([search.follow(), search.follow(), made]).toEqual([{ target: 2 }, { target: 3 }, [0, 1, 0, 1, 2, 3]]);
});

test("a store numbers pairs of a term and a tag in the order met, while it is small and once it is large", () => {
  const property = fc.property(fc.array(fc.tuple(fc.nat(12), fc.nat(2)), { minLength: 30 }), (pairs) => {
    const store = new StateStore();
    const distinct = [...new Set(pairs.map(String))];
    for (const [term, tag] of pairs) {
      const state = store.intern(term, tag);
      expect([state, store.termOf(state), store.tagOf(state)]).toEqual([distinct.indexOf(`${term},${tag}`), term, tag]);
    }
    expect(store.size).toBe(distinct.length);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
