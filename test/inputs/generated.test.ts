// A symbolic analysis against concrete ones, at every point of a grid. SSCC_ROUNDS=20 makes a long round.
import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../src/index.js";

const numRuns = 2 * Number(process.env.SSCC_ROUNDS ?? 1);
const GRID = [0, 1, 2].flatMap((A) => [-1, 0, 1].map((B) => ({ A, B })));

const number = fc.constantFrom("A", "B", "A + B", "2 * A - 1", "A / 2", "A mod 2", "c", "c + B", "1", "max(B, c)");
const relation = fc.constantFrom("<", "<=", "==", "!=", ">");
const test_ = fc.tuple(number, relation, number).map((parts) => parts.join(" "));
const constraint = fc
  .tuple(fc.constantFrom("X", "Y", "X + Y", "2 * X"), relation, number)
  .map((parts) => parts.join(" "));
const { process: anyProcess } = fc.letrec<{ process: string }>((tie) => ({
  process: fc.oneof(
    { maxDepth: 2, depthSize: "max" },
    fc.oneof(
      constraint.map((c) => `tell(${c})`),
      number.map((n) => `set c := ${n}`),
      number.map((n) => `send M(${n})`),
    ),
    fc.tuple(constraint, constraint, tie("process")).map(([c, d, p]) => `(tell(${c}) || ask ${d} -> ${p})`),
    fc.tuple(test_, tie("process"), tie("process")).map(([t, p, q]) => `(if ${t} then ${p} else ${q})`),
    fc.tuple(number, number, tie("process")).map(([m, n, p]) => `(send M(${m}) || take M(${n}) -> ${p})`),
    fc.tuple(test_, tie("process")).map(([t, p]) => `(set c := c + 1 where ${t} -> ${p})`),
    fc.tuple(tie("process"), tie("process")).map(([p, q]) => `exc { 0.5: ${p}, 0.5: ${q} }`),
  ),
}));
const query = fc.oneof(
  fc.constantFrom("stuck", "inconsistent(/)", "final and not stuck"),
  test_.map((t) => `final and ${t}`),
  constraint.map((c) => `knows(/, ${c})`),
);
const cases = fc.sample(fc.noBias(fc.tuple(anyProcess, constraint, query)), { seed: 16, numRuns });

test.each(cases)("%s, with the store %s, asked %s", async (run, store, asked) => {
  const text = `input A, B : Int where A >= 0
    var X, Y : Int  cell c = A  message M(x)  duration tell Exp(1), ask Exp(1)
    store ${store.replace(/\bc\b/, "A")}  run ${run}`;
  const model = await load(text);
  const { condition, solutions, reason } = await model.search(asked, { weakest: true, limit: 3 });
  const [verdict] = (await model.check(`eventually (${asked})`)).results;
  expect([reason, verdict.reason]).toEqual([undefined, undefined]);
  const judge = await load("var A, B : Int");
  const meets = async (constraint: string, { A, B }: Record<string, unknown>) =>
    (await judge.search(`knows(/, (A == ${A} and B == ${B}) implies (${constraint}))`)).outcome === "found";
  const given = [
    ...solutions.map(({ inputs }) => inputs!),
    ...(verdict.counterexample ? [verdict.counterexample.inputs!] : []),
  ];
  for (const params of [...GRID, ...given]) {
    const concrete = await load(text, { params });
    const isFound = (await concrete.search(asked)).outcome === "found";
    expect(await meets(condition!, params), `${condition} at ${JSON.stringify(params)}`).toBe(isFound);
    for (const solution of solutions) {
      if (solution.inputs === params) expect([isFound, await meets(solution.condition!, params)]).toEqual([true, true]);
    }
    const [{ outcome }] = (await concrete.check(`eventually (${asked})`)).results;
    if (verdict.outcome === "holds" || verdict.counterexample!.inputs === params) expect(outcome).toBe(verdict.outcome);
  }
});
