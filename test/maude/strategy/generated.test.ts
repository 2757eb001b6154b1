import fc from "fast-check";
import { expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { hasMaude, maude, results, sscc, withoutStatistics } from "../command/harness.js";
import { MODULE, strategies, terms } from "./generate.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);

/** The solutions of each command, in their order. */
const answers = (out: string): string[][] => withoutStatistics(out).split("=".repeat(42)).slice(1).map(results);

test.skipIf(!hasMaude).each(["srew", "dsrew"])("%s gives Maude's solutions, in Maude's order", async (command) => {
  const cases = fc.sample(fc.tuple(terms, strategies()), { seed: command.length, numRuns: 250 * ROUNDS });
  const commands = cases.map(([term, strategy]) => `${command} ${term} using ${strategy} .`);
  const text = `${MODULE}${commands.join("\n")}\n`;
  const { out, errors } = await sscc(text);
  expect(errors).toEqual([]);
  const [ours, theirs] = [answers(out), answers(maude(text))];
  expect(theirs.filter((solutions) => solutions.length > 1).length).toBeGreaterThan(commands.length / 10);
  const differing = commands.map((each, i) => [each, ours[i], theirs[i]]).filter(([, a, b]) => String(a) !== String(b));
  expect(differing.sort(([a], [b]) => a.length - b.length).slice(0, 3)).toEqual([]);
});

test("a strategy that is printed, or sent through the meta-level, is the same strategy", async () => {
  const cases = fc.sample(fc.tuple(terms, strategies(true)), { seed: 1, numRuns: 40 * ROUNDS });
  const solve = async (written: readonly string[]): Promise<string[][]> => {
    const { out, errors } = await sscc(`${MODULE}${written.join("\n")}\n`, {}, { width: undefined });
    expect(errors).toEqual([]);
    return [out.match(/^srewrite .*/gm)!, ...answers(out).map((each) => each.toSorted())];
  };
  const first = await solve(cases.map(([term, strategy]) => `srew ${term} using ${strategy} .`));
  expect(await solve(first[0])).toEqual(first);

  const reflected = await sscc(
    `${MODULE}
     smod CASES is protecting PLANS . vars I J : Item . vars B C : Bag . vars R S : Row . vars T U : Thing . var N : Nat .
       strat case : Nat @ Thing . ${cases.map(([, strategy], i) => `sd case(${i}) := ${strategy} .`).join("\n")}
     endsm
     fmod COUNT is protecting META-LEVEL . protecting PLANS .
       op count : Term Nat Nat -> Nat .
       eq count(T:Term, I:Nat, N:Nat) =
         if metaSrewrite(upModule('CASES, true), T:Term, 'case[[upTerm(I:Nat)]], breadthFirst, N:Nat) == failure
         then N:Nat else count(T:Term, I:Nat, s N:Nat) fi .
     endfm
     ${cases.map(([term], i) => `red count(upTerm(${term.includes("[") ? `(${term}).Thing` : `(${term}).Bag`}), ${i}, 0) .`).join("\n")}\n`,
  );
  expect([...reflected.errors, ...reflected.warnings]).toEqual([]);
  expect(results(reflected.out).map((each) => Number(each.split(": ")[1]))).toEqual(
    first.slice(1).map(({ length }) => length),
  );
});

test("the final states of a model under a strategy are the solutions of srewrite", async () => {
  const cases = fc.sample(fc.tuple(terms, strategies(true)), { seed: 2, numRuns: 60 * ROUNDS });
  const commands = cases.map(([term, strategy]) => `srew ${term} using ${strategy} .\n`);
  const solutions = answers((await sscc(MODULE + commands.join(""))).out);
  for (const [i, [init, strategy]] of cases.entries()) {
    const model = await load(MODULE, { language: "maude", init, strategy, onWarning: () => {} });
    const found = await model.search("final and not stuck", { all: true });
    const expected = solutions[i].map((each) => each.replace(/^\S+ /, ""));
    expect([commands[i], found.solutions.map(({ term }) => term).sort()]).toEqual([commands[i], expected.sort()]);
  }
});
