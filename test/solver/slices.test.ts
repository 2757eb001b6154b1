import fc from "fast-check";
import { expect, test } from "vitest";
import { ConstraintTerms } from "../../src/builtin/constraint-terms.js";
import { Solver } from "../../src/solver/index.js";
import type { Term } from "../../src/term/term.js";
import { theory } from "./theory.js";

const terms = new ConstraintTerms(theory.signature);
const at = (index: number): Term => terms.variable("V", "Int", index);

/** Over 120 variables in groups of three, with a rare bridge, so that a store of 45 has many components. */
const constraint = fc
  .tuple(
    fc.nat(39),
    fc.nat(2),
    fc.nat(2),
    fc.nat(9),
    fc.constantFrom("<", "<=", "==", "!="),
    fc.integer({ min: -1, max: 4 }),
  )
  .map(([group, i, j, kind, relation, bound]) => {
    const other = kind === 0 ? 3 * group + 3 : 3 * group + ((i + 1 + (j % 2)) % 3);
    const right = kind < 6 ? terms.binary("+", at(other), bound) : bound;
    return terms.binary(relation as "<", at(3 * group + i), right);
  });

test("slices give the answers of the whole store, and an answer changes only where `affected` says", () => {
  const seen = { changed: 0, spared: 0, inconsistent: 0, large: 0 };
  const list = (length: number) => fc.array(fc.noBias(constraint), { minLength: length, maxLength: length });
  for (const [told, others] of fc.sample(fc.tuple(list(45), list(3)), { seed: 1, numRuns: 6 })) {
    const [sliced, whole] = [new Solver(), new Solver({ slices: false })];
    const goals = [...others, told[33], told[38], told[44]];
    let before = terms.store([]);
    let answers = goals.map(() => false);
    for (const count of [1, 2, 12, 30, 33, 34, 35, 38, 39, 40, 44, 45]) {
      const store = terms.store(told.slice(0, count));
      const affected = sliced.affected(before, store);
      const expected = goals.map((goal) => whole.entails(store, goal));
      expect(goals.map((goal) => sliced.entails(store, goal))).toEqual(expected);
      expect(sliced.satisfiable(store)).toBe(whole.satisfiable(store));
      expect(sliced.uniqueValue(store, at(count))).toEqual(whole.uniqueValue(store, at(count)));
      expect(whole.affected(before, store)).toBeUndefined();
      goals.forEach((goal, i) => {
        const isSpared = affected !== undefined && !sliced.linksOf(goal).some((link) => affected.includes(link));
        if (isSpared) expect(expected[i]).toBe(answers[i]);
        seen.spared += Number(isSpared);
        seen.changed += Number(affected !== undefined && expected[i] !== answers[i]);
      });
      if (count > 32) seen[affected === undefined ? "inconsistent" : "large"]++;
      [before, answers] = [store, expected];
    }
  }
  expect(Object.entries(seen).filter(([, count]) => count === 0)).toEqual([]);
});

test("what a tell affects is its own component, however large the store", () => {
  const told = Array.from({ length: 500 }, (_, i) => terms.binary(">", at(i), 0));
  const bridge = terms.binary("<", at(7), at(8));
  const solver = new Solver();
  const affected = solver.affected(terms.store(told), terms.store([...told, bridge]));
  expect(affected?.sort()).toEqual(solver.linksOf(bridge).sort());
  expect(solver.affected(terms.store([...told, bridge]), terms.store(told))).toBeUndefined();
});
