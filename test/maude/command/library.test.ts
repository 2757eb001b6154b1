// What Maude 3.2 lacks, so that transcripts/library.maude cannot have it. The answers are those of the manual of 3.5.
import fc from "fast-check";
import { expect, test } from "vitest";
import { solveOverNaturals } from "../../../src/builtin/hilbert-basis.js";
import { results, sscc } from "./harness.js";

const SHAPES = `fmod SHAPES is inc INITIAL-EQUALITY-PREDICATE . sort S . ops a b : -> S . ops g h twice : S -> S .
  op pair : S S -> S . op both : S S -> S [comm] . op _+_ : S S -> S [assoc comm] . op __ : S S -> S [assoc] .
  vars A B C : S . eq twice(A) = pair(A, A) . op odd : S -> S . eq odd(a) = b . endfm`;

const PATHS = `load model-checker
  mod PATHS is inc MODEL-CHECKER+ . ops start left right : -> State . op won : -> Prop .
  rl start => left . rl start => right . eq right |= won = true . endm`;

test.each([
  ["select CONVERSION .", 'rat("007", 10)', "7"],
  ["select CONVERSION .", 'rat("-00/010", 10)', "0"],
  ["select CONVERSION .", 'rat("-06/004", 10)', "-3/2"],
  ["select CONVERSION .", 'rat("1/00", 10)', 'rat("1/00", 10)'],
  ["select STRING-OPS .", 'trim("\\t a b\\n") + trimStart(" c ") + trimEnd(" d ")', '"a bc  d"'],
  [
    "select STRING-OPS .",
    'isPunctuation("_") and isControl("\\177") and not isGraphic(" ") and isBlank("\\t")',
    "true",
  ],
  ["select STRING-OPS .", 'startsWith("maude", "ma") and not endsWith("e", "de") and isHexadecimalDigit("F")', "true"],
  [SHAPES, "twice(A) .=. pair(B, a)", "a .=. A and A .=. B"],
  [SHAPES, "g(A) .=. h(B)", "false"],
  [SHAPES, "g(h(A)) .=. A", "false"],
  [SHAPES, "odd(A) .=. b", "b .=. odd(A)"],
  [SHAPES, "both(A, g(B)) .=. both(g(B), C)", "A .=. C"],
  [SHAPES, "g(A) + a + B .=. a + g(A) + C", "B .=. C"],
  [SHAPES, "g(A) + g(B) .=. h(A) + C", "false"],
  [SHAPES, "g(A) B a .=. g(C) C b", "false"],
  [PATHS, "modelCheck+(start, E (<> won))", "witness({start,unlabeled}, {right,deadlock})"],
  [PATHS, "modelCheck+(start, A (<> won))", "counterexample({start,unlabeled}, {left,deadlock})"],
  [PATHS, "modelCheck+(left, E (<> won))", "false"],
  ["fmod L{X :: TRIV} is pr (LIST + SET){X} . endfm fmod M is pr L{Nat} . endfm", "size(1 1) + | 1, 1 |", "3"],
  ["fmod M is sort S . op open_endv : S -> S . op a : -> S . endfm", "open a endv", "open a endv"],
  [
    `fmod M is pr FLOAT . sort Small . subsort Small < Float .
     op _/_ : Small Small ~> Float [prec 31 gather (E e) special (id-hook FloatOpSymbol (/))] . endfm`,
    "1.0 / 4.0",
    "2.5e-1",
  ],
  ["load time\nfmod M is inc TIME . endfm", "2 ms", "2000000"],
])("case %#", async (before, term, value) => {
  const { out, errors } = await sscc(`${before}\nred ${term} .`);
  expect(errors).toEqual([]);
  expect(results(out).map((each) => each.replace(/^\S+ /, ""))).toEqual([value]);
});

test("=># finds the states with two different successors", async () => {
  const { out } = await sscc(`mod FORKS is sort S . ops a b c d e : -> S .
    rl a => b . rl [again] : a => b . rl b => c . rl b => d . rl c => d . rl c => c . rl d => e . endm
    search a =># X:S . search [, 1] a =># X:S .`);
  expect(out.match(/(?<=X:S --> ).*|No more/g)).toEqual(["b", "c", "No more", "b", "No more"]);
});

test("external objects can be imported, and a message to one is refused under erewrite", async () => {
  const { out, errors } = await sscc(`load file\nload process\nload prng\nload metaInterpreter
    mod HELLO is inc STD-STREAM + PROCESS + PRNG + META-INTERPRETER + LOOP-MODE .
      op me : -> Oid . op go : -> Msg . rl go => write(stdout, me, "hello") . endm
    rew <> go .
    erew <> go .`);
  expect(results(out)).toEqual(['Configuration: <> write(stdout, me, "hello")']);
  expect(errors).toMatchObject([{ line: 8, message: "sscc does not support external objects (write to stdout)" }]);
});

test("a statement that could not tell two copies of a built-in sort apart is refused", async () => {
  const { errors } = await sscc(`load machine-int
    mod M is pr NAT . pr RENAMED-INT . rl s N:Nat => N:Nat . endm
    rew (2).MachineInt .`);
  expect(errors).toMatchObject([{ line: 2, message: expect.stringContaining("of which there are two copies") }]);
});

test("the minimal solutions of a linear system are those that trying every vector finds", () => {
  const MOST = 9;
  const row = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 5, maxLength: 5 });
  const digits = Array.from({ length: MOST + 1 }, (_, i) => i);
  const vectors = [0, 1, 2, 3].reduce<number[][]>(
    (starts) => starts.flatMap((start) => digits.map((each) => [...start, each])),
    [[]],
  );
  const minimal = (found: number[][]): string[] =>
    found
      .filter((one) => !found.some((other) => other !== one && other.every((each, i) => each <= one[i])))
      .map(String);
  const inRange = (found: (readonly bigint[])[]): string[] =>
    found
      .filter((one) => one.every((each) => each <= MOST))
      .map(String)
      .sort();
  let solutions = 0;
  for (const rows of fc.sample(fc.array(row, { minLength: 1, maxLength: 2 }), { seed: 1, numRuns: 40 })) {
    const solving = (times: number): number[][] =>
      vectors.filter((x) =>
        rows.every((each) => x.reduce((sum, value, i) => sum + value * each[i], 0) === times * each[4]),
      );
    const [matrix, right] = [rows.map((each) => each.slice(0, 4).map(BigInt)), rows.map((each) => BigInt(each[4]))];
    const { particular, homogeneous } = solveOverNaturals(matrix, right, () => undefined);
    expect(inRange(particular), String(rows)).toEqual(minimal(solving(1)).sort());
    expect(inRange(homogeneous), String(rows)).toEqual(minimal(solving(0).slice(1)).sort());
    solutions += particular.length + homogeneous.length;
  }
  expect(solutions).toBeGreaterThan(100);
});
