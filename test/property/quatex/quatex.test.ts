import fc from "fast-check";
import { expect, test } from "vitest";
import { estimate, type QuatexQuestions, type QueryEstimate } from "../../../src/analysis/estimate/index.js";
import { InputError } from "../../../src/diagnostic/errors.js";
import { at, atom, constant, eventually, explicit, time } from "../../analysis/explicit-model.js";

/** Counts from 0 to 10, one step in two units of time. */
const counter = explicit(
  { choices: (state) => (state < 10 ? [[[1, state + 1]]] : []), pace: () => constant(2) },
  {
    n: atom("n", (state) => state, "number"),
    final: atom("final", (_, view) => view.final),
    "at(3)": at(3),
    "at(3.0) {}": at(3),
    later: eventually(at(3)),
  },
  [time, atom("even", (state) => state % 2 === 0)],
);

const FILES: Record<string, string> = {
  lib: 'import "main"; import "lib"; Twice(x) = 2 * x; Unused() = s.rval("of another model");',
};

async function run(text: string, options: Partial<QuatexQuestions> = {}, model = counter): Promise<QueryEstimate[]> {
  const resolve = (name: string): { name: string; text: string } | undefined =>
    name in FILES || name === "main" ? { name, text: FILES[name] } : undefined;
  const asked = { quatex: { name: "main", text }, constants: { k: 3, δ: 0.5 }, resolve, ...options };
  return (await estimate(model, asked, { seed: 1, samples: model === counter ? 2 : undefined })).results;
}

test.each<[string, number[]]>([
  ["execTime ( ) = { s.rval( 1 ) } ; ;\r\neval E[ # execTime ( ) ] ;", [2]],
  ["f(t) = if {s.getTime() > t} then {s.sat(2)} else # f({t}) fi ; eval E[ f({3.0}) ] ; eval E[ f(5) ]", [1, 0]],
  [
    'At(x, o) = if (s.rval("steps") == x) then s.rval(o) else #At(x, o) fi; eval parametric(E[At(x, "n")], E[At(x, "time")], x, 1, 2, 5);',
    [1, 3, 5, 2, 6, 10],
  ],
  ['Sum(total) = if s.rval("final") then total else #Sum(total + s.rval("n")) fi; eval E[Sum(0)];', [45]],
  ['Keep(x) = x - s.rval("n"); eval E[#Keep(s.rval("n"))];', [-1]],
  ['Go(k) = if k == 0 then s.rval("n") else #Go(k - 1) fi; eval E[Go(50)];', [10]],
  ['import "lib"; /* a ; comment */ eval E[Twice($k) + 1] with delta = $δ / 2; // another', [7]],
  [
    'Go(i, k) = if i < k then #Go(i + 1, k) else s.rval(f"at({k:g})") + s.rval(f"at({$k}) {{}}") fi; eval E[Go(0, 3)];',
    [2],
  ],
  ["eval E[1 + 2 * 3 - 8 / 2 / 2 - 7 % 4]; eval E[!0 && 1 < 2 == true || 1 / 0]; eval E[-max(1e1, .5)];", [2, 1, -10]],
  ['Fact(n) = if n == 0 then 1 else n * Fact(n - 1) fi; eval E[Fact(5)]; eval E["a;" == "a;"];', [120, 1]],
  ["Día(número) = número;\u00a0eval parametric(E[Día(x)], x, 0.1, 0.1, 0.3);", [0.1, 0.2, 0.3]],
  ["eval parametric(E[x], x, -0.3, 0.1, 0.1);", [-0.3, -0.2, -0.1, 0, 0.1]],
  ["eval parametric(E[x], x, -1000.1, 500, 0);", [-1000.1, -500.1, -0.1]],
  ["eval E[{1 > 2 ? 3 : 0 ? 4 : 5 + 1}]; eval E[{1 || 0 ? 1 ? 7 : 8 : 9}];", [6, 7]],
  ['F() = s.rval("completed") == 1 ? s.rval("n") : #F(); eval E[F()];', [10]],
  [
    "abs(x) = 0; eval E[{Math.abs(-2)}]; eval E[Math.round(-2.5)]; eval E[Math.rint(2.5)]; eval E[Math.floorMod(-7, 4)];" +
      "eval E[Math.cos(Math.PI)]; eval E[Math.max(Math.signum(-3), Math.log10(100))];",
    [2, -2, 2, 1, -1, 2],
  ],
  [`eval E[${"(".repeat(150)}1${")".repeat(150)}${" + 1".repeat(5000)}];`, [5001]],
])("case %#", async (text, means) => expect((await run(text)).map(({ mean }) => mean)).toEqual(means));

test("with --step run, # goes to the end", async () => {
  expect(await run("execTime() = s.rval(1); eval E[ # execTime() ];", { step: "run" })).toMatchObject([
    { query: "# execTime()", mean: 20 },
  ]);
});

test("discard conditions on the other runs, and each query has its own width", async () => {
  const die = explicit({ choices: (state) => (state === 0 ? [[1, 2, 3, 4].map((face) => [0.25, face])] : []) }, {}, [
    atom("face", (state) => state, "number"),
  ]);
  const text =
    "F() = if s.rval(1) > 2 then discard else s.rval(1) == 1 fi; eval parametric(E[#F()], w, 0.02, 0.02, 0.04) with delta = w;";
  for (const { low, high, kind, samples, discarded, parameter } of await run(text, {}, die)) {
    expect([kind, low! < 0.5 && 0.5 < high!]).toEqual(["probability", true]);
    expect((high! - low!) / 2 / parameter!).toBeCloseTo(1, 1);
    expect(discarded! / samples).toBeCloseTo(1, 0);
  }
  expect((await run("eval E[discard];", {}, die))[0].reason).toMatch(/discarded/);
});

test.each([
  ['F() = if s.rval("time") > 99 then 1 else #F() fi; eval E[F()];', /ended at time 20.*F still waits/],
  ["F(x) = #F(x + 1); eval E[F(0)];", /F still waits/],
  ["F() = F(); eval E[F()];", /put # before/],
  ["F() = 1 + F(); eval E[F()];", /nest over/],
])("%s is inconclusive", async (text, reason) => expect((await run(text))[0].reason).toMatch(reason));

test.each([
  ["eval E[ 1 + ];", 13, /expected an expression/],
  ["F(x) = if x = 1 then 1 else 0 fi;", 13, /Write ==/],
  ["F(x) = if x then 1 else 0; eval E[1];", 26, /ends with fi/],
  ["F() = 1 eval E[F()];", 9, /semicolon/],
  ["eval E[s.rval(“n”)];", 15, /straight double quotes/],
  ["eval E[0,5];", 9, /Write 0.5, with a point/],
  ["eval E[1,000];", 9, /Write 1000, with no comma, or 1.000/],
  ["f(x) = x; eval E[f(0,5)];", 18, /If 0,5 is one number, write 0.5/],
  ["Eval E[1];", 6, /Write eval for Eval/],
  ["eval e[1];", 6, /Write E for e/],
  ["F() = If 1 then 1 else 0 fi;", 10, /Write if for If/],
  ["eval E[2 ≥ 1];", 10, /Write >= for ≥/],
  ["Steps() = 1; eval E[Step()];", 21, /Did you mean Steps/],
  ["eval E[Math.asb(1)];", 8, /Did you mean Math.abs/],
  ["eval E[1 ? 2];", 13, /":"/],
  ["F(x) = x; eval E[F()];", 18, /takes 1 argument, not 0/],
  ["F() = 1; F() = 2;", 10, /defined twice/],
  ["F() = #F(); eval E[1 + F()];", 24, /uses # or discard/],
  ["F() = 1; eval E[1 + #F()];", 21, /whole result/],
  ["eval E[s.rval(3)];", 15, /no observation 3/],
  ['eval E[s.rval("m")];', 16, /unknown name m/],
  ['eval E[s.rval("later")];', 15, /whole run/],
  ['eval E["n"];', 8, /is a string/],
  ["eval E[$constructor];", 8, /-D constructor=/],
  ['import "gone";', 8, /cannot find gone/],
  ["eval parametric(E[x], x, 0, 0, 1);", 29, /step must be above 0/],
  ["eval parametric(E[x], x, 0, 1e-9, 1);", 1, /over 10000 queries/],
  ["eval E[1] with delta = s.rval(1);", 24, /before any run/],
  ["F() = 1;", 9, /no query/],
  [`eval E[${"(".repeat(5000)}`, 207, /200 levels/],
])("error %#", async (text, column, words) => {
  const error = (await run(text).catch((thrown: unknown) => thrown)) as InputError;
  expect(`${error.message} ${error.hint}`).toMatch(words);
  expect(error).toMatchObject({ name: "InputError", line: 1, column });
});

const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
const seed = Number(process.env.FUZZ_SEED ?? 4);

test("any mutation gives a result or a located error", { timeout: numRuns * 200 }, () => {
  const words =
    'F ( x ) = if { s . rval ( "n" ) >= x } then ! x else # F ( x ) fi ; eval parametric ( E [ F ( y ) ] , y , 1 , 1 , $k ) with delta = 1 ;'.split(
      " ",
    );
  const edits = fc.array(
    fc.tuple(fc.nat(words.length - 1), fc.constantFrom("", "discard", 'f"{', "/*", "\\", "0,5", "≥", "Eval", ...words)),
    { maxLength: 2 },
  );
  return fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const text = changes.reduce((list, [place, word]) => list.with(place, word), words).join(" ");
      const outcome = await run(text).catch((error: unknown) => error);
      expect(Array.isArray(outcome) || (outcome instanceof InputError && outcome.line === 1)).toBe(true);
    }),
    { seed, numRuns },
  );
});
