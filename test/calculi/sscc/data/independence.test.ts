// Leaving out orders of events that commute changes no answer.
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Model, load } from "../../../../src/index.js";
import { SPACES, type Tree, textOf } from "./oracle.js";
import { trees } from "./trees.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

const exchanges = (durations: string, clients: number): Promise<Model> =>
  load(`param n = ${clients}  message Request(back)  message Reply  ${durations}
    proc Server = take Request(?back) -> (Server || go back -> send Reply)
    proc Client(i) = let me = here -> (go /servers/i -> send Request(me) || take Reply -> set done := true)
    space servers { for i in 1..n { space i { run Server } } }
    for i in 1..n { space i { cell done = false run Client(i) } }`);

test.each(["", "duration tell 1, ask 2, in 1, out 1", "duration tell 0, ask Exp(1)"])(
  "twenty exchanges take a number of states that is linear, with %j",
  async (durations) => {
    const [few, many] = [await exchanges(durations, 10), await exchanges(durations, 20)];
    const deadlock = "final and not all i in 1..n: value(/i, done)";
    const [small, large] = [await few.search(deadlock), await many.search(deadlock, { maxStates: 2000 })];
    expect([large.outcome, large.reduced]).toEqual(["none", true]);
    expect(large.states).toBeLessThanOrEqual(2.1 * small.states);
  },
);

test("durations that bound one another's times leave every order in", async () => {
  const model = await exchanges("duration tell Unif(1, 2), ask 1, in 0, out 0", 3);
  expect(await model.search("stuck and false", { maxStates: 300 })).toMatchObject({ reduced: false });
});

test("the events that a question looks at come in every order", async () => {
  const model = await load(`message M var A : Bool cell n = 0
    run set n := 1 || mu P . wait Exp(1) -> 0 || tell(A) in r || 0 in new
    space p { cell n = 0 run set n := 1 } space q { run send M } space r { }`);
  const atoms = ["n == 1", "value(/p, n) == 1", "value(/q, size(M)) == 1", "knows(/r, A)", "(count s: true) == 5"];
  for (const [i, one] of atoms.entries()) {
    for (const other of [atoms[(i + 1) % 5], atoms[(i + 4) % 5]])
      expect(await model.search(`${one} and not (${other})`), one).toMatchObject({ outcome: "found" });
  }
  expect(await model.search(`${atoms.join(" and ")} and not final`)).toMatchObject({ outcome: "found" });
  expect((await model.check("next n == 0")).results[0].outcome).toBe("fails");
});

test("a loop does not put the other events off for ever", async () => {
  const model = await load("cell n = 0 run mu P . wait Exp(1) -> P || mu P . wait Exp(2) -> P || set n := 1");
  expect((await model.search("n == 1")).outcome).toBe("found");
  expect((await model.check("eventually n == 1")).results[0].outcome).toBe("holds");
});

const placed = fc
  .tuple(fc.constantFrom(...SPACES), trees(3))
  .map(([target, next]): Tree => ({ kind: "go", target, next }));

/** Beside the generated processes: a loop that nothing sees, one that writes, a family, a store, and a space that is made. */
const EXTRAS = [
  "",
  "run mu M . wait LENGTH -> M",
  "space p { run mu M . set b := (b + 1) mod 2 -> M }",
  "cell f[0..2] = 0 proc F(i) = set f[i] := f[(i + 1) mod 3] + 1 -> if i < 1 then go /q -> set b := 2 else 0 run F(0) || F(2)",
  "var A : Bool space q { run tell(A) || ask A within LENGTH -> set a := 2 else 0 } run 0 in new",
];

const ATOMS = [
  "a == 1",
  "value(/p, a) != value(/q, a)",
  "value(/q, size(M)) > size(M)",
  "value(/p, b) == 0",
  "(count s: true) == 3 and a == 1",
];

const cases = fc.sample(fc.noBias(fc.tuple(placed, placed, placed)), { seed: 19, numRuns: 8 * ROUNDS });

test(
  "generated models have the same answers with all orders",
  async () => {
    let skipped = 0;
    for (const [i, program] of cases.entries()) {
      const isConstant = i % 2 === 0;
      const extra = EXTRAS[i % EXTRAS.length].replace("LENGTH", isConstant ? "1" : "Exp(1)");
      const text = `${textOf(program, isConstant ? "constant" : "exponential")}\n${extra}`;
      const model = await load(text);
      const whole = await model.search("true", { all: true, maxStates: 300 });
      if (whole.reason !== undefined) continue;
      const seen = new Set(
        whole.solutions.map(
          ({ cells }) =>
            `a == ${cells!["/"].a} and value(/p, a) == ${cells!["/p"].a} and value(/q, b) == ${cells!["/q"].b}`,
        ),
      );
      for (const each of seen) expect((await model.search(each)).outcome, `${text}\n${each}`).toBe("found");
      const [p, q] = [ATOMS[(i >> 1) % ATOMS.length], ATOMS[(i >> 2) % ATOMS.length]];
      const answers = async (reduction: boolean): Promise<unknown[]> => {
        const ends = await model.search("final", { all: true, reduction });
        const found = [
          await model.search(p, { reduction }),
          await model.search(`(${q}) and not (${p}) and not final`, { reduction }),
        ];
        const formulas = [
          `always not ((${p}) and (${q}))`,
          `always ((${p}) implies eventually (${q}))`,
          `not (${p}) until (${q})`,
          `eventually always (${q})`,
        ];
        const checked = [];
        for (const formula of formulas) checked.push((await model.check(formula, { reduction })).results[0]);
        skipped += [ends, ...found, ...checked].filter(({ reduced }) => reduced).length;
        const states = ends.solutions.map(({ spaces, cells, mailboxes }) => JSON.stringify([spaces, cells, mailboxes]));
        return [states.sort(), ...[...found, ...checked].map(({ outcome }) => outcome)];
      };
      expect(await answers(true), text).toEqual(await answers(false));
    }
    expect(skipped).toBeGreaterThan(5 * ROUNDS);
  },
  60_000 * ROUNDS,
);
