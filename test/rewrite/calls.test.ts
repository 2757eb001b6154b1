// Remembered calls give the results and the counts of rewrites that plain calls do.
import fc from "fast-check";
import { expect, test } from "vitest";
import { drawsOf } from "../../src/builtin/random.js";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { hashOf } from "../../src/term/order.js";
import { loadRun } from "./load.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

function reduceWith(switches: string, text: string, subject: string) {
  const { run, reduce } = loadRun(text, { shortcuts: shortcutsOf(switches) });
  let prints = 0;
  run.tracer = { statement: () => prints++, conjunct() {}, builtin() {} };
  drawsOf(run).count = 0;
  return { result: reduce(subject), rewrites: run.rewrites, prints, executed: run.meter.executed };
}

const fibonacci = (base: string, declarations = "") => `mod F is pr RANDOM . pr COUNTER . var N : Nat .
  op fib : Nat -> Nat . ${declarations}
  eq fib(0) = 0 . eq fib(1) = ${base} . eq fib(s s N) = fib(s N) + fib(N) .
endm`;

test("a recursion that repeats its calls takes about linear work, and counts the rewrites of all its calls", () => {
  const numbers = [0n, 1n];
  while (numbers.length <= 2000) numbers.push(numbers.at(-1)! + numbers.at(-2)!);
  const { result, rewrites, executed } = reduceWith("", fibonacci("1"), "fib(60)");
  expect([result, rewrites]).toEqual([String(numbers[60]), 2 * Number(numbers[61]) - 1]);
  expect(executed).toBeLessThan(5000);
  expect(reduceWith("", fibonacci("1"), "fib(900)")).toMatchObject({ result: String(numbers[900]), rewrites: 1e15 });
});

test.each([
  ["draws", "random(7) rem 3", ""],
  ["prints", "one", 'op one : -> Nat . eq one = 1 [print "one"] .'],
  ["has a memo operator", "one", "op one : -> Nat [memo] . eq one = 1 ."],
  [
    "takes a lazy argument apart",
    "open(box(1))",
    "sort Box . op box : Nat -> Box [strat (0)] . op open : Box -> Nat . eq open(box(N)) = N .",
  ],
  [
    "has a membership that prints",
    "half(2)",
    "sort Even . subsort Even < Nat . op half : Nat -> Nat . cmb N : Even if N rem 2 = 0 [print N] . eq half(E:Even) = 1 .",
  ],
])("every call is made of an operator that %s", (_, base, declarations) => {
  const [remembering, plain] = ["", "no-calls"].map((each) =>
    reduceWith(each, fibonacci(base, declarations), "fib(17)"),
  );
  expect(remembering).toEqual(plain);
});

test("a call in a membership's condition, which sees only the sort so far, is not taken for the same call outside", () => {
  const text = `fmod M is pr NAT . sorts Box Good . subsort Good < Box . op box : Nat -> Box [ctor] .
    op grade : Box -> Nat . ops slow sum : Nat Nat -> Nat . vars N K : Nat . var B : Box . var G : Good .
    eq slow(0, K) = K . eq slow(s N, K) = slow(N, K) .
    eq grade(G) = slow(40, 1) . eq grade(B) = slow(40, 0) [owise] .
    cmb box(N) : Good if grade(box(N)) = 0 .
    eq sum(0, K) = K . eq sum(s N, K) = sum(N, if box(N rem 3) :: Good then K + grade(box(N rem 3)) else K fi) .
  endfm`;
  expect(reduceWith("", text, "sum(3000, 0)").result).toBe("3000");
});

/** Terms of sort T over X and Y, which may call the functions below `level`. */
const terms = (level: number, depth: number): fc.Arbitrary<string> => {
  const leaf = fc.constantFrom("X", "Y", "a", "b", "num(N rem 2)", "real(1.0)", "real(2.0)", "name('p)", "name('q)");
  if (depth === 0) return leaf;
  const pair = fc.tuple(terms(level, depth - 1), terms(level, depth - 1));
  const call = fc.tuple(fc.nat(level), pair).map(([other, [x, y]]) => `f${other}(N, small(${x}), small(${y}))`);
  const built = fc
    .tuple(fc.constantFrom("_;_", "_&_", "pair", "both"), pair)
    .map(([op, [x, y]]) => `${op}(small(${x}), small(${y}))`);
  return fc.oneof(call, call, built);
};

const functionAt = (level: number) =>
  fc.tuple(fc.constantFrom("X ; Y", "X & Y", "pair(X, Y)", "both(X, Y)"), terms(level, 2), terms(level, 2)).map(
    ([shape, one, other]) => `op f${level} : Nat T T -> T . eq f${level}(0, X, Y) = pair(X, Y) .
      eq f${level}(s N, ${shape}, Z) = ${one} . eq f${level}(s N, X, Y) = ${other} [owise] .`,
  );

const BASE = `pr NAT . pr FLOAT . pr QID . sort T . ops a b : -> T . op num : Nat -> T . op real : Float -> T .
  op name : Qid -> T . op _;_ : T T -> T [assoc] . op _&_ : T T -> T [assoc comm] . op pair : T T -> T .
  op both : T T -> T [comm] . vars X Y Z : T . var N : Nat .
  op small : T -> T . eq small(pair(pair(X, Y), Z)) = both(Y, Z) . eq small(X ; Y ; Z) = Y & X .
  eq small(both(both(X, Y), Z)) = X ; Y . eq small(X) = X [owise] .`;

test("generated functions on lists, multisets and literals", { timeout: 0 }, () => {
  const programs = fc.tuple(functionAt(0), functionAt(1), functionAt(2));
  let shortened = 0;
  for (const functions of fc.sample(fc.noBias(programs), { seed: 11, numRuns: 25 * ROUNDS })) {
    const text = `fmod G is ${BASE} ${functions.join("\n")} endfm`;
    const [remembering, plain] = ["", "no-calls"].map((each) => {
      const { run, term } = loadRun(text, { shortcuts: shortcutsOf(each) });
      const results = [];
      for (let n = 1; n < 14 && run.rewrites < 20_000; n++) results.push(term(`f2(${n}, a ; b, num(1) & a & a)`));
      return { hashes: results.map(hashOf), rewrites: run.rewrites, executed: run.meter.executed };
    });
    expect(remembering, text).toMatchObject({ hashes: plain.hashes, rewrites: plain.rewrites });
    if (remembering.executed < 0.8 * plain.executed) shortened++;
  }
  expect(shortened).toBeGreaterThan(12 * ROUNDS);
});
