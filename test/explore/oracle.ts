// LTL by its definition, on a path that ends in a loop.
import fc from "fast-check";
import type { Ltl } from "../../src/explore/ltl/index.js";

/** The truth of the formula at each of `length` positions, where the last is followed by `loop`. */
export function truthOnLasso(
  formula: Ltl,
  length: number,
  loop: number,
  holds: (position: number, atom: number) => boolean,
): boolean[] {
  const positions = Array.from({ length }, (_, i) => i);
  const next = (i: number): number => (i + 1 < length ? i + 1 : loop);
  const of = (part: Ltl): boolean[] => truthOnLasso(part, length, loop, holds);
  const not = (values: boolean[]): boolean[] => values.map((value) => !value);
  const until = (left: boolean[], right: boolean[]): boolean[] =>
    positions.map((i) => {
      for (let hops = 0; hops < length && left[i] && !right[i]; hops++) i = next(i);
      return right[i];
    });
  const always = positions.map(() => true);
  switch (formula.kind) {
    case "true":
      return always;
    case "false":
      return not(always);
    case "atom":
      return positions.map((i) => holds(i, formula.index));
    case "not":
      return not(of(formula.operand));
    case "next":
      return of(formula.operand).map((_, i, values) => values[next(i)]);
    case "eventually":
      return until(always, of(formula.operand));
    case "always":
      return not(until(always, not(of(formula.operand))));
    default: {
      const [left, right] = [of(formula.left), of(formula.right)];
      if (formula.kind === "until") return until(left, right);
      if (formula.kind === "release") return not(until(not(left), not(right)));
      return positions.map((i) => (formula.kind === "and" ? left[i] && right[i] : left[i] || right[i]));
    }
  }
}

export const formulas = (atoms: number, binary: ("and" | "or" | "until" | "release")[]): fc.Arbitrary<Ltl> =>
  fc.letrec<{ formula: Ltl }>((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: "max" },
      { weight: 2, arbitrary: fc.nat(atoms - 1).map((index): Ltl => ({ kind: "atom", index })) },
      {
        weight: 4,
        arbitrary: fc.record({ kind: fc.constantFrom("not", "next", "always", "eventually"), operand: tie("formula") }),
      },
      {
        weight: 3,
        arbitrary: fc.record({ kind: fc.constantFrom(...binary), left: tie("formula"), right: tie("formula") }),
      },
    ),
  })).formula;

export interface Hop {
  state: number;
  index: number;
}

/** Every lasso of at most `longest` transitions, as its hops and the position that the last one goes back to. */
export function* lassos(
  first: number,
  successors: (state: number) => readonly number[],
  longest: number,
  hops: Hop[] = [],
): Generator<[hops: Hop[], loop: number]> {
  for (const [loop, { state }] of hops.entries()) if (state === first) yield [hops, loop];
  if (hops.length === longest) return;
  if (successors(first).length === 0) yield [[...hops, { state: first, index: -1 }], hops.length];
  for (const [index, target] of successors(first).entries()) {
    yield* lassos(target, successors, longest, [...hops, { state: first, index }]);
  }
}
