import fc from "fast-check";
import { expect, test } from "vitest";
import { Sampling } from "../../src/rewrite/chance.js";
import { loadRun } from "./load.js";

const MODULE = `mod M is pr NAT . pr EXT-BOOL .
  sorts S Box .  ops a b dead : -> S .  op f : S S -> S .  op ice : S -> S [frozen] .
  op _&_ : S S -> S [assoc comm] .  op _;_ : S S -> S [assoc] .
  op size : S -> Nat .  eq size(dead) = 0 .
  op box : Nat -> Box .  op flag : Bool -> Box .  op unknown : -> Bool .
  op later : Nat -> Box [strat (0)] .
  rl a => b .  rl f(b, b) => dead .
endm`;

function successorsIn(text: string) {
  const { run, term, print } = loadRun(text);
  const of = (subject: ReturnType<typeof term>) => {
    const found: (typeof subject)[] = [];
    run.successors(subject, (result) => void found.push(result));
    return found;
  };
  return { run, term, print, of };
}

test.each([
  ["box(size(a))", ["box(size(b))"]],
  ["box(1 + size(a))", ["box(1 + size(b))"]],
  ["later(size(dead) + size(a))", ["later(size(b) + size(dead))"]],
  ["flag(unknown and-then size(a) > 0)", ["flag(unknown and-then size(b) > 0)"]],
  ["box(if unknown then size(a) else 0 fi)", ["box(if unknown then size(b) else 0 fi)"]],
])("a rule applies under a function that is first left unreduced after a search: %s", (source, results) => {
  const { term, print, of } = successorsIn(MODULE);
  expect(of(term("box(size(dead))"))).toEqual([]);
  expect(of(term(source)).map((each) => print(each))).toEqual(results);
});

test("a term that shares parts with terms already searched has the successors of a fresh copy", () => {
  const { tree } = fc.letrec<{ tree: string }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "dead", "dead"),
      fc
        .tuple(tie("tree"), tie("tree"))
        .chain(([x, y]) => fc.constantFrom(`f(${x}, ${y})`, `(${x} & ${y})`, `(${x} ; ${y})`)),
      tie("tree").map((x) => `f(ice(a), ${x})`),
    ),
  }));
  const marking = successorsIn(MODULE);
  // An engine that traces marks nothing.
  const plain = successorsIn(MODULE);
  plain.run.tracing = true;
  const agrees = fc.property(tree, fc.nat(), (source, choice) => {
    for (let state = marking.term(source); ;) {
      marking.run.successors(state, () => true);
      const next = marking.of(state);
      const expected = plain.of(plain.term(marking.print(state)));
      expect(next.map((each) => marking.print(each))).toEqual(expected.map((each) => plain.print(each)));
      if (next.length === 0) return;
      state = next[choice % next.length];
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 100 });
});

test("a rule whose condition draws is tried again where it has failed", () => {
  const { run, term, of } = successorsIn(
    "load chance\nmod M is pr CHANCE . sort S . ops a b : -> S . op g : S -> S . crl a => b if flip(1/2) . endm",
  );
  const draws = [0.1, 0.9];
  const chance = new Sampling(() => draws.pop()!);
  const subject = term("g(a)");
  expect(run.using({ chance }, () => [of(subject).length, of(subject).length])).toEqual([0, 1]);
});
