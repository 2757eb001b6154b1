import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Inconclusive, type InputError } from "../../../src/diagnostic/errors.js";
import { wordsAfter } from "../../../src/maude/command/completion.js";
import { Session } from "../../../src/maude/command/session.js";
import { results, sscc } from "./harness.js";

const file = (path: string): string => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const solutions = (out: string, variable: string): string[] =>
  [...out.matchAll(new RegExp(`^${variable} --> (.*)`, "gm"))].map((found) => found[1]).sort();

describe("errors", () => {
  test.each([
    ["red in NAT : 1 + foo .", /foo/],
    ["red in NAT' : 1 .", /no module/],
    ["select NOWHERE .", /no module/],
    ["load nowhere", /no file nowhere/],
    ["load full-maude", /does not support Full Maude/],
    ["load full-maude.maude", /does not support Full Maude/],
    ["cont 1 .", /nothing to continue/],
    ["show path 0 .", /no search/],
    ["show view Nowhere .", /no view/],
    ["show moduels .", /no `show moduels`/],
    ["set tarce on .", /no switch/],
    ["search in NAT : 1 =>* N:Nat such that M:Nat > 0 .", /M:Nat is used in the condition before it is bound/],
    ["match in NAT : N:Nat <=? 1 such that M:Nat > 0 .", /M:Nat is used in the condition before it is bound/],
    ["debug red 1 .", /debugger/],
    ["check 1 < 2 .", /not an SMT formula/],
    ["smt-search 1 =>* 2 .", /needs a module of SMT formulas/],
    ["red in META-LEVEL : metaUnify(['NAT], 'X:Nat =? '0.Zero, '#, 0) .", /does not support metaUnify/],
  ])("%s is reported at its place, and the next command runs", async (command, message) => {
    const { out, errors } = await sscc(`\n${command}\nred in NAT : 1 + 1 .`);
    expect(errors).toMatchObject([{ name: "InputError", line: 2, message: expect.stringMatching(message) }]);
    expect(results(out)).toEqual(["NzNat: 2"]);
  });

  test("a result with only a kind names the argument that does not fit", async () => {
    const { errors, warnings } = await sscc("red in NAT : 1 + 7 quo (2 rem 2) .");
    expect(errors).toEqual([]);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/argument 2 of _quo_.*Zero.*NzNat/)]);
  });

  test("a recursion without end is reported, and the module lasts", async () => {
    const { out, errors } = await sscc(
      "fmod M is pr NAT . op f : Nat -> Nat . eq f(0) = 5 . eq f(s N:Nat) = 1 + f(s s N:Nat) . endfm\nred f(1) .\nred f(0) .",
    );
    expect(errors).toEqual([expect.any(RangeError)]);
    expect(results(out)).toEqual(["NzNat: 5"]);
  });
});

describe("files", () => {
  const files = {
    one: "fmod ONE is pr NAT . op x : -> Nat . eq x = 1 . endfm\nred x .",
    cycle: "load cycle",
    stop: "q",
  };

  test.each([
    ["load one\nload one .\nred x .", 3],
    ["sload one\nsload one\nred x .", 2],
    ["load one\nload stop\nred x .", 1],
    ["in one\neof\nred x .", 1],
  ])("%j gives %i results", async (text, count) => {
    const { out, errors } = await sscc(text, files);
    expect(errors).toEqual([]);
    expect(results(out)).toEqual(Array(count).fill("NzNat: 1"));
  });

  test("a file that loads itself is an error", async () => {
    expect((await sscc("load cycle", files)).errors).toMatchObject([{ file: "cycle", message: "cycle loads itself" }]);
  });

  test("a module may take the place of the prelude's, also for its importers", async () => {
    const text = `fmod LIST is sort L . op a : -> L . endfm\nred a .
      fmod A is sort S . ops x y z : -> S . eq x = y . endfm fmod B is pr A . endfm\nred x .
      fmod A is sort S . ops x y z : -> S . eq x = z . endfm\nred in B : x .`;
    expect(results((await sscc(text)).out)).toEqual(["L: a", "S: y", "S: z"]);
  });

  test("the seed of random is Maude's -random-seed", async () => {
    expect(results((await sscc("red in RANDOM : random(0) .", {}, { seed: 7 })).out)).toEqual(["NzNat: 327741615"]);
  });
});

describe("chance", () => {
  const coins = `load chance
    mod COINS is pr CHANCE . sort S . op __ : S S -> S [assoc comm] . ops coin done : Nat -> S . op n : Nat -> S .
      op timer : -> S . var I : Nat .
      rl coin(I) => if flip(1/2) then done(1) else done(0) fi .
      crl n(0) => n(5) if flip(1/3) .
      rl timer => if uniform(1.0) < 0.5 then n(1) else n(2) fi .
    endm\n`;

  test("a search follows every branch, of the first term too", async () => {
    const { out } = await sscc(`${coins}search coin(1) coin(2) =>! X:S .`);
    expect(solutions(out, "X:S")).toEqual(["done(0) done(0)", "done(0) done(1)", "done(1) done(1)"]);
    expect(solutions((await sscc(`${coins}search n(uniform(2)) =>* n(I) .`)).out, "I")).toEqual(["0", "1", "5"]);
  });

  test("the branches of thirty coins add up, and do not multiply", async () => {
    const many = Array.from({ length: 30 }, (_, i) => `coin(${i})`).join(" ");
    expect((await sscc(`${coins}search ${many} =>1 n(I) .`)).out).toMatch(/No solution.\nstates: 61 /);
  });

  test("a continuous draw makes a search inconclusive, never empty", async () => {
    const { out, errors } = await sscc(`${coins}search timer =>! n(3) .`);
    expect(errors).toEqual([expect.any(Inconclusive)]);
    expect(out).not.toContain("No solution");
  });

  test("rewrite samples, by the seed", async () => {
    const run = async (seed: number): Promise<string[]> =>
      results((await sscc(coins + "rew coin(1) .\n".repeat(20), {}, { seed })).out);
    const first = await run(1);
    expect(new Set(first)).toEqual(new Set(["S: done(0)", "S: done(1)"]));
    expect(await run(1)).toEqual(first);
    expect(await run(2)).not.toEqual(first);
  });
});

describe("SMT", () => {
  test.each([
    ["X:Integer > 0 and X:Integer < 1", "unsat"],
    ["X:Real > 0/1 and X:Real < 1/1", "sat"],
    ["2 * X:Integer === 2 * Y:Integer + 1", "unsat"],
    ["(B:Boolean ? 1 : 2) > 2", "unsat"],
    ["toReal(toInteger(X:Real)) < X:Real and isInteger(X:Real)", "unsat"],
    ["X:Integer divisible 3 and X:Integer mod 2 === 1", "sat"],
  ])("check %s is %s", async (formula, verdict) => {
    const { out, errors } = await sscc(`load smt\ncheck in REAL-INTEGER : ${formula} .`);
    expect(errors).toEqual([]);
    expect(out).toContain(`Result from sat solver is: ${verdict}\n`);
  });

  test("metaCheck decides entailment, as in the paper's appendix", async () => {
    const { out, errors } = await sscc(`load smt
      fmod UTIL is inc INTEGER . pr CONVERSION . pr META-LEVEL .
        op entails : Boolean Boolean -> Bool .
        eq entails(B:Boolean, C:Boolean) = not metaCheck(['INTEGER], upTerm(B:Boolean and not C:Boolean)) .
      endfm
      red entails(X:Integer > 4, X:Integer >= 5) .
      red entails(X:Integer > 4, X:Integer > 5) .
      red entails(true, X:Integer * 2 =/== -7) .`);
    expect(errors).toEqual([]);
    expect(results(out)).toEqual([true, false, true].map((value) => `Bool: (${value}).Bool`));
  });

  const gcd = `load smt
    mod GCD is pr INTEGER . sort S . op gcd : Integer Integer -> S . op done : Integer -> S . op any : -> S .
      vars X Y Z : Integer .
      crl gcd(X, Y) => gcd(X - Y, Y) if X > Y = true .
      crl gcd(X, Y) => gcd(X, Y - X) if X < Y = true .
      rl gcd(X, X) => done(X) .
      crl any => done(Z) if Z > 3 = true [nonexec] .
    endm\n`;

  test.each([
    ["gcd(12, 18) =>* done(6)", 1],
    ["gcd(12, 18) =>* done(Z) such that Z =/== 6 = true", 0],
    // Of 1 to 8, the numbers that share 2 with 10 are 2, 4, 6 and 8, each by a path of its own.
    ["gcd(10, Y) =>* done(2) such that Y > 0 and Y < 9 = true", 4],
    ["gcd(10, Y) =>1 S:S", 3],
    ["any =>+ done(3)", 0],
    ["any =>+ done(4)", 1],
    ["any =>* any such that X > X = true", 0],
  ])("smt-search %s has %i solutions", async (goal, count) => {
    const { out, errors } = await sscc(`${gcd}smt-search ${goal} .`);
    expect(errors).toEqual([]);
    expect(out.match(/^Solution/gm) ?? []).toHaveLength(count);
  });

  test("a solution of smt-search has its state and its constraint, and the search can go on", async () => {
    const { out } = await sscc(`${gcd}set show stats off .\nsmt-search [1] any =>+ S:S .\ncont .`);
    expect(out).toContain(
      "Solution 1\nstate: done(#1-Z:Integer)\nS:S --> done(#1-Z:Integer)\nwhere #1-Z:Integer > 3\n\nNo more solutions.",
    );
  });

  test("examples/knowledge.maude gives the answers of the paper's section 6", async () => {
    const { out, errors } = await sscc(file("examples/knowledge.maude"));
    expect(errors).toEqual([]);
    expect(out.match(/^(Solution 1|No solution)/gm)).toEqual([
      "Solution 1",
      "No solution",
      "Solution 1",
      "No solution",
    ]);
    expect(solutions(out, "B")).toEqual(["W === 5 & Y === 32", "X < 5 & X >= 10"]);
  });
});

test("the peer's sscc runs containers to the time that Maude gives", async () => {
  const { out, errors } = await sscc(`${file("bench/peer/sscc-peer.maude")}\nrew in PEER-CONTAINERS : runs(1) .`);
  expect(errors).toEqual([]);
  expect(Number(/totals\((\S+),/.exec(results(out)[0])![1])).toBeCloseTo(2.6, 12);
});

test("downTerm refuses a tower that would fill the memory", async () => {
  const { out, warnings } = await sscc("red in META-LEVEL : downTerm('s_^1000000000000['N:Nat], 7) .");
  expect(results(out)).toEqual(["NzNat: 7"]);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("nested too deeply")]);
});

test("the trace follows metaReduce into a module that has run before", async () => {
  const { out } = await sscc(`fmod A is sort S . ops a b : -> S . eq a = b . endfm
    red a .
    set trace on .
    red in META-LEVEL : metaReduce(['A], 'a.S) .`);
  expect(out).toContain("eq a = b .");
});

test("the library's modules merge no operators", async () => {
  const { warnings } = await sscc("load sscc\nload stcc\nfmod A is pr CONVERSION . pr META-LEVEL . pr STORE . endfm");
  expect(warnings).toEqual([]);
});

describe("a prompt", () => {
  const start = (): { session: Session; errors: InputError[] } => {
    const errors: InputError[] = [];
    const report = (error: unknown): unknown => errors.push(error as InputError);
    return { session: new Session({ write: () => {}, report, advise: report }), errors };
  };

  test("is told where an unfinished module starts", async () => {
    const { session, errors } = start();
    expect(await session.run({ name: "typed", text: "red 1 .\nfmod A is\n sort S .\n" }, "typed", true)).toBe(8);
    expect(errors).toEqual([]);
  });

  test.each([
    ["", "search"],
    ["select ", "QID-LIST"],
    ["set show ", "timing"],
    ["show ", "modules"],
    ["red 1 + ", "decFloat"],
    ["red in NAT-LIST : ", "reverse"],
  ])("offers after %j the word %s", (before, word) => {
    expect(wordsAfter(start().session.workspace, before)).toContain(word);
  });
});

// Maude gives these results too, but with warnings, so they are not among the transcripts.
describe("a variable whose sort only a membership gives to a number", () => {
  const big = "pr NAT . sorts Big Huge . subsorts Huge < Big < NzNat . op a : -> Nat . mb 5 : Big . mb X:Big : Huge .";

  test.each([
    [`fmod M is ${big} eq X:Huge = a . endfm red 5 . red 4 .`, ["Nat: a", "NzNat: 4"]],
    [`mod M is ${big} rl X:Huge => a . endm rew 5 . rew 7 .`, ["Nat: a", "NzNat: s_^2(a)"]],
  ])("%s", async (text, expected) => expect(results((await sscc(text)).out)).toEqual(expected));
});
