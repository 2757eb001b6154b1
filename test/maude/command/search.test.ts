import { expect, test } from "vitest";
import { hasMaude, maude, sscc, withoutStatistics } from "./harness.js";

const TOKENS = `mod TOKENS is
  sorts Token Bag . subsort Token < Bag .
  ops a b c d : -> Token .
  op f : Token -> Token .
  op __ : Bag Bag -> Bag [assoc comm] .
  rl [ab] : a => b .
  rl [ba] : b b => a a .
  rl [bc] : b => c .
  crl [fd] : f(T:Token) => d if T:Token => c .
endm
`;

const GOALS = ["=>* T:Token B:Bag", "=>+ a B:Bag", "=>1 B:Bag", "=>! B:Bag"];
const command = (bounds: string, goal: string): string => `search ${bounds} a a b f(a) ${goal} .\n`;
const solutions = (out: string): string[] => out.match(/^(Solution .*\nstates: \d+|\S+ --> .*|No more.*)/gm)!;
const rewrites = (out: string): number[] => [...out.matchAll(/rewrites: (\d+)/g)].map(([, count]) => Number(count));

test.each(GOALS)("%s gives the same solutions for the same rewrites, at once and one at a time", async (goal) => {
  const { out: whole } = await sscc(TOKENS + command("", goal));
  const count = whole.match(/^Solution/gm)!.length;
  const { out: singly, errors } = await sscc(TOKENS + command("[1]", goal) + "continue 1 .\n".repeat(count));
  expect(errors).toEqual([]);
  expect(solutions(singly)).toEqual(solutions(whole));
  expect(rewrites(singly).reduce((a, b) => a + b)).toBe(rewrites(whole).at(-1));
});

test.skipIf(!hasMaude)("bounded searches, their paths and their graphs are Maude's", async () => {
  const bounds = ["[7]", "[, 1]", "[, 2]", "[5, 9]"];
  const commands = GOALS.flatMap((goal) => bounds.map((each) => `${command(each, goal)}show path 1 .\n`));
  const graphs = ["", "[, 2]", "[, 3]"].map((each) => `${command(each, GOALS[3])}show search graph .\n`);
  const text = TOKENS + [...commands, ...graphs].join("");
  expect(withoutStatistics((await sscc(text)).out)).toBe(withoutStatistics(maude(text)));
});

test("continue makes no successor twice", async () => {
  const loud = "mod M is pr NAT . sort S . op s : -> S . op t : Nat -> S . var N : Nat .";
  const rules = [1, 2, 3].map((n) => `crl s => t(N) if N := ${n} [print "made " N] .`).join("\n");
  const { out } = await sscc(
    `${loud}\n${rules}\nendm\nset print attribute on .\nsearch [1] s =>1 X:S .\ncont 1 .\ncont 1 .`,
  );
  expect(out.match(/^(made|Solution) \d/gm)).toEqual([1, 2, 3].flatMap((n) => [`made ${n}`, `Solution ${n}`]));
});
