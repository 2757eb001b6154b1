import { expect, test } from "vitest";
import { load } from "../../src/index.js";
import { faultOf } from "../calculi/models.js";

const MODEL = `
cell n = 0
proc P = wait Exp(1) -> set n := n + 1 -> record gap = 2
run P`;

test.each([
  ["longrun time", "changes with time"],
  ["integral(integral(n))", "changes with time"],
  ["longrun n > 0 and n < 2", "is a number, not true or false"],
  ["longrun", "longrun needs an expression"],
  ["rate(n)", "rate takes a counter"],
  ["rate(time * time)", "rate takes a counter"],
  ["rate(steps + n)", "rate takes a counter"],
  ["average(gaps)", "no process records gaps"],
  ["average(n + 1)", "average takes the name of a record"],
  ["quantile(99, gap)", "between 0 and 1"],
  ["quantile(0.5, n > 0)", "quantile takes a number"],
  ["quantile(0.5, time) + 1", "cannot stand as an operand"],
  ["(time given final) + 1", "cannot stand as an operand"],
  ["time given n", "given takes a condition"],
  ["n at n", "n has no fixed value"],
  ["n at -1", "0 or more"],
  ["n at 1 when final", "one when or at"],
  ["(n at 1) at 2", "at takes a state expression"],
  ["eventually (n at 1) > 0", "at measures whole runs"],
  ["sum i in 1..2: integral(n + i)", "cannot stand under a quantifier"],
  ["(time when final) + (eventually final)", "expected a number"],
])("%s is refused", async (query, fault) => {
  const model = await load(MODEL);
  expect(await faultOf(() => model.estimate(query, { samples: 1 }))).toContain(fault);
});

test.each([
  ["longrun n", '"longrun"'],
  ["n > 0 at 1", '"at"'],
  ["(time when final) > 1", '"when"'],
  ["final given final", '"given"'],
  ["quantile(0.5, time when final)", '"quantile"'],
  ["integral(n) > 1", "integral(n)"],
])("search and check refuse %s", async (query, word) => {
  const model = await load(MODEL);
  expect(await faultOf(() => model.search(query))).toContain(`search cannot use ${word}`);
  expect(await faultOf(() => model.check(query))).toContain(`check cannot use ${word}`);
});

test.each(["at", "given", "longrun", "rate", "average", "quantile", "integral"])("%s is still a name", async (word) => {
  const model = await load(`
    param ${word} = 2
    for i in 1..${word} { run wait ${word} / 2 -> if ${word} - 1 == 1 then wait (${word}) -> 0 else 0 }
    expect ${word} is 2
    expect ${word} when final is 2`);
  const { results } = await model.estimate([`time + ${word}`, `${word} - time when final`], { samples: 1 });
  expect(results.map(({ mean }) => mean)).toEqual([5, -1]);
});
