import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { ConstraintTerms } from "../../src/builtin/constraint-terms.js";
import { Inconclusive } from "../../src/diagnostic/errors.js";
import { showConstraint, Solver } from "../../src/solver/index.js";
import { Z3Solver } from "../../src/solver/z3-solver.js";
import { rational } from "../../src/term/literal.js";
import type { Term } from "../../src/term/term.js";
import { print, reduce, solver, store, theory } from "./theory.js";

const terms = new ConstraintTerms(theory.signature);
const shown = (conjuncts: Term[] | undefined): string[] | undefined => conjuncts?.map(showConstraint).sort();

// On a busy machine, vitest gives up on a worker that does not turn its event loop for a minute.
afterEach(() => setImmediate());
afterEach(() => void vi.restoreAllMocks());

test.each([
  ["X === 2 * Y", "X =/== 7", true],
  ["X === 2 * Y & Z === X + 1", "Z mod 2 === 1", true],
  ["X === 2 * Y", "X mod 4 === 0", false],
  ["W < X & X < Y & Y < Z", "W + 3 <= Z", true],
  ["W < X & X < Y & Y < Z", "W + 4 <= Z", false],
  ["0 < X & X < 1", "false", true],
  ["0 < R & R < 1", "false", false],
  ["X > 9007199254740992", "X >= 9007199254740993", true],
  ["X > 9007199254740992", "X >= 9007199254740994", false],
  ["X === 100000000000000000000000000001", "X mod 10 === 1", true],
  ["X < Y & Y < X & Z === 0", "Z === 1", true],
  ["X < Y & Z === 0", "Z === 1", false],
  ["false & A", "B", true],
  ["emptyStore", "A or not A", true],
  ["emptyStore", "A", false],
  ["A & (A implies B)", "B & A", true],
  ["A xor B", "A =/== B", true],
  ["X === -7", "X div 2 === -4 and X mod 2 === 1 and X div -2 === 4", true],
  ["X === 7", "X / 2 === 7/2", true],
  ["R === X + 1/2", "R =/== Y", true],
  ["3 * R === 1", "R === 1/3 and R > 3333333333333333/10000000000000000", true],
  ["R * R === 2 & R > 0", "R > 7/5 and R < 3/2", true],
  ["R * R + S * S < 1", "R * S < 1/2", true],
  ["X * X === 2", "false", true],
  ["X * Y === 6 & X > 1 & Y > X", "X === 2", true],
  ["Load(1) > 0", "Load(1) >= 1", true],
  ["Load(1) > 0", "Load(2) >= 1", false],
  ['int("X") > 0', "X > 0", false],
  ['int("V") > 0', 'real("V") > 0', false],
  ['int("a) (assert false") > 0', "false", false],
  // One quotient by 0 has one value, though these conjuncts share no variable.
  ["number(1) div X === 5 & X === 0 & Y === 0", "number(1) div Y === 5", true],
])("%s entails %s: %s", (facts, goal, expected) => expect(reduce(`entails(${facts}, ${goal})`)).toBe(expected));

test.each([
  ["check-sat(X > 0 & Y < X)", true],
  ["check-unsat(X > 0 & A & X < 1)", true],
  ["equivalent(X > 0 & X < 2, X === 1)", true],
  ["equivalent(X > 0, X > 1)", false],
  ["size(emptyStore)", 1],
  ["size(W > 0 & Z < 15)", 3],
  ["size(conjuncts(A and (X + 1 > Y and A)))", 3],
  ["size(not (A or X > 0) & A === B)", 8],
  ["valueIn(X + Y === 5 & X - Y === 1, X * Y)", 6],
  ["determines(X > 0 & X < 3, X)", false],
  ["determines(X === 1 & A & not A, X)", false],
  ["determines(R * R === 2, R)", false],
])("%s is %s", (term, expected) => expect(reduce(term)).toBe(expected));

test("a question about something that is no constraint stays as it is", () => {
  expect(print(reduce("check-sat(opaque)"))).toBe("check-sat(opaque)");
  expect(solver.isConstraint(store("A & opaque"))).toBe(false);
});

test("valid and pooled", () => {
  expect(["emptyStore", "true & X >= X", "X > 0"].map((each) => solver.valid(store(each)))).toEqual([
    true,
    true,
    false,
  ]);
  const stores = [store("X > Y"), store("Y > 5")];
  expect(["X > 6", "X > 7"].map((goal) => solver.pooledEntails(stores, store(goal)))).toEqual([true, false]);
});

test("a query that is too hard is inconclusive, unless the store is inconsistent elsewhere", () => {
  const cubes = "X * X * X + Y * Y * Y + Z * Z * Z === 33";
  expect(() => reduce(`check-sat(${cubes})`)).toThrow(Inconclusive);
  expect(() => reduce(`entails(${cubes}, A)`)).toThrow(/could not decide.*Z \* Z \* Z == 33/);
  expect(reduce(`entails(${cubes} & B & not B, A)`)).toBe(true);
});

test("reasons", () => {
  expect(shown(solver.unsatCore(store("X < 5 & X < 20 & Y === X & Y >= 10 & A")))).toEqual([
    "X < 5",
    "Y == X",
    "Y >= 10",
  ]);
  expect(solver.unsatCore(store("X < 5"))).toBeUndefined();
  expect(shown(solver.entailingConjuncts(store("X > 0 & X > Y & Y > 9"), store("X > 5")))).toEqual(["X > Y", "Y > 9"]);
  expect(shown(solver.entailingConjuncts(store("R * R < 1 & R < 7"), store("R < 2")))).toEqual(["R * R < 1"]);
  expect(solver.entailingConjuncts(store("X > 0"), store("A or not A"))).toEqual([]);
  expect(solver.entailingConjuncts(store("X > 0"), store("X > 1"))).toBeUndefined();
  expect(solver.witness(store("X > 0 & 3 * R === 1 & not A"), store("X > 1"))).toEqual({
    A: "false",
    R: "1/3",
    X: "1",
  });
  expect(solver.witness(store("R * R === 2"), store("R < 0"))).toEqual({ R: "1.414213562373…" });
  expect(() => solver.uniqueValue(store("R * R === 2 & R > 0"), reduce("R"))).toThrow("not rational");
});

test("members of a family share their queries", () => {
  const before = solver.statistics.queries;
  for (let i = 0; i < 100; i++) {
    const member = terms.variable("Heat", "Int", i);
    expect(solver.entails(terms.binary(">", member, 41), terms.binary(">", member, 40))).toBe(true);
  }
  expect(solver.statistics.queries - before).toBe(1);
});

test("a sum of 2,000 terms", () => {
  const x = terms.variable("N", "Int");
  let sum = x;
  for (let i = 0; i < 2_000; i++) sum = terms.binary("+", sum, 1);
  expect(solver.witness(terms.binary("==", sum, 2_007), terms.truth(false))).toEqual({ N: "7" });
});

// Over variables from 0 to 2, every question can also be answered by trying all values.
const NAMES = ["a", "b", "c", "d"];
const TESTS = {
  "<": (x, y) => x < y,
  "==": (x, y) => x === y,
  "!=": (x, y) => x !== y,
  ">=": (x, y) => x >= y,
} satisfies Record<string, (x: number, y: number) => boolean>;
const ASSIGNMENTS = Array.from({ length: 81 }, (_, n) => NAMES.map((_, i) => Math.floor(n / 3 ** i) % 3));

const variable = (i: number): Term => terms.variable(NAMES[i], "Int");
const comparison = fc
  .tuple(fc.nat(3), fc.constantFrom("<", "==", "!=", ">="), fc.option(fc.nat(3), { freq: 2 }), fc.nat(2))
  .map(([left, operator, right, offset]) => ({
    term: terms.binary(operator, variable(left), right === null ? offset : terms.binary("+", variable(right), offset)),
    holds: (values: number[]) => TESTS[operator](values[left], (right === null ? 0 : values[right]) + offset),
  }));
const bounds = NAMES.map((_, i) => {
  const outside = terms.binary("or", terms.binary("<", variable(i), 0), terms.binary(">", variable(i), 2));
  return terms.not(outside);
});

test("slicing, caching and incremental solving agree with trying all values", () => {
  const property = fc.property(fc.array(comparison, { maxLength: 7 }), comparison, (facts, goal) => {
    for (let count = 0; count <= facts.length; count++) {
      const told = facts.slice(0, count);
      const whole = terms.store([...bounds, ...told.map(({ term }) => term)]);
      const allowed = ASSIGNMENTS.filter((values) => told.every(({ holds }) => holds(values)));
      expect(solver.entails(whole, goal.term)).toBe(allowed.every(goal.holds));
      expect(solver.satisfiable(whole)).toBe(allowed.length > 0);
      if (count < facts.length) continue;
      const values = solver.witness(whole, goal.term);
      const core = solver.entailingConjuncts(whole, goal.term);
      expect(values === undefined).toBe(core !== undefined);
      if (core === undefined) {
        expect(allowed.filter((each) => !goal.holds(each))).toContainEqual(NAMES.map((name) => Number(values![name])));
        continue;
      }
      expect(solver.entails(terms.store(core), goal.term)).toBe(true);
      for (const spared of core) {
        expect(solver.entails(terms.store(core.filter((each) => each !== spared)), goal.term)).toBe(false);
      }
    }
  });
  fc.assert(property, { seed: 2, numRuns: 120 });
});

test("large stores that grow side by side keep their own answers", () => {
  const at = (i: number): Term => terms.variable("Link", "Int", i);
  const told: Term[][] = [[], []];
  for (let i = 1; i <= 210; i++) {
    for (const [side, conjuncts] of told.entries()) {
      conjuncts.push(terms.binary(">", at(i), terms.binary("+", at(i - 1), side)));
      if (i % 50 > 1 && i < 205) continue;
      const gap = (least: number): Term => terms.binary(">=", terms.binary("-", at(i), at(0)), least);
      const most = i * (side + 1);
      expect([most, most + 1].map((least) => solver.entails(terms.store(conjuncts), gap(least)))).toEqual([
        true,
        false,
      ]);
    }
  }
  const clash = terms.store([...told[0], terms.binary("<", at(2), at(0))]);
  expect(shown(solver.unsatCore(clash))).toEqual([
    "Link[1] > Link[0] + 0",
    "Link[2] < Link[0]",
    "Link[2] > Link[1] + 0",
  ]);
  expect(solver.satisfiable(terms.store(told[0]))).toBe(true);
});

test("many new components are found consistent by one query", () => {
  const bounds = Array.from({ length: 100 }, (_, i) => terms.binary(">", terms.variable("Cell", "Int", i), 500 + i));
  const before = solver.statistics.queries;
  expect(solver.satisfiable(terms.store(bounds))).toBe(true);
  expect(solver.statistics.queries - before).toBe(1);
  expect(solver.satisfiable(terms.store([...bounds, store("2 * X === 7"), store("Y > 77"), store("Z > 78")]))).toBe(
    false,
  );
});

const [p, q] = ["P", "Q"].map((name) => terms.variable(name, "Int"));
const real = terms.variable("U", "Real");
const binary = terms.binary.bind(terms);

test.each<[string, (a: number, b: number) => [facts: Term[], goal: Term, entailed: boolean]]>([
  ["offsets", (a, b) => [[binary(">", p, binary("+", q, a)), binary(">=", q, b)], binary(">", p, 7), a + b >= 7]],
  ["divisibility", (a, b) => [[binary("==", binary("*", 3, p), a)], binary("<", p, b), a % 3 !== 0 || a < 3 * b]],
  [
    "a gap",
    (a, b) => [
      [binary(">", p, a), binary("<", p, b), binary("!=", p, 0)],
      terms.truth(false),
      b - a <= 1 || (a === -1 && b === 1),
    ],
  ],
  ["reals", (a, b) => [[binary(">", binary("/", real, 2), rational(a, 3))], binary(">", real, b), 2 * a >= 3 * b]],
  ["a goal that may be a fact", (a, b) => [[binary("<=", q, a)], binary("<=", q, b), a <= b]],
])("queries that differ in their numbers are soon answered without solving: %s", (_, instance) => {
  const checks = vi.spyOn(Z3Solver.prototype, "check");
  for (let i = 0; i < 900; i++) {
    const [facts, goal, entailed] = instance((i % 30) - 15, ((i + Math.floor(i / 30)) % 30) - 15);
    expect([i, solver.entails(terms.store(facts), goal)]).toEqual([i, entailed]);
  }
  expect(checks.mock.calls.length).toBeLessThan(250);
});

test("a coefficient or a modulus is never left open", () => {
  for (let k = 2; k < 120; k++) {
    expect(solver.satisfiable(binary("==", binary("*", k, q), 720))).toBe(720 % k === 0);
    expect(solver.entails(binary("==", q, 720), binary("==", binary("mod", q, k), 0))).toBe(720 % k === 0);
  }
});

test("a solution of a large store is extended while it can be, and never stands in for a refutation", () => {
  const at = (i: number): Term => terms.variable("Stage", "Int", i);
  const told = Array.from({ length: 200 }, (_, i) => binary(">", at(i + 1), at(i)));
  const spans = (least: number): boolean =>
    solver.entails(terms.store(told), binary(">=", at(260), binary("+", at(0), least)));
  const asserted = vi.spyOn(Z3Solver.prototype, "assertQuery");
  for (let i = 201; i < 260; i++) {
    told.push(binary(">", at(i), at(i - 1)));
    expect(spans(260)).toBe(false);
  }
  expect(asserted.mock.calls.filter(([{ facts, goal }]) => facts.length === 1 && goal).length).toBeGreaterThan(50);
  told.push(binary(">", at(260), at(259)));
  expect([spans(260), spans(261)]).toEqual([true, false]);
  told.push(binary(">", at(100), binary("+", at(99), 5)));
  expect([spans(265), spans(266)]).toEqual([true, false]);
  told.push(binary("<", at(260), binary("+", at(0), 266)));
  expect(solver.satisfiable(terms.store(told))).toBe(true);
  told.push(binary(">", at(7), binary("+", at(6), 1)));
  expect(solver.satisfiable(terms.store(told))).toBe(false);
});

test("what was undecided under a low limit is decided under a higher one", () => {
  const ask = (limit: number) =>
    new Solver({ limit }).entails(store("X < Y & Y < Z & Z < X + 3"), reduce("Y === X + 1"));
  expect(() => ask(5)).toThrow("raise --solver-limit, which is 5");
  expect(ask(100_000)).toBe(true);
  expect(() => ask(0.5)).toThrow("--solver-limit must be a whole number");
});
