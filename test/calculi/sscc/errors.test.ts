import { describe, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { faultOf, runOf } from "../models.js";

const HEAD = "var A, B : Bool  var Count, N[] : Int  var R : Real\n";

test.each([
  ["run tell(Z > 1)", "2:10 Z is not declared. Declare it, as in var Z : Int."],
  ["proc Unused = tell(Cuont > 1)", "2:20 Cuont is not declared. Did you mean Count?"],
  ["run tell(Count + A > 1)", "2:18 expected an Int or a Real, but A is a Bool."],
  ["run tell(Count == A)", "2:10 this compares an Int with a Bool."],
  ["run ask Count -> 0", "2:9 expected a constraint, but Count is an Int."],
  ["store R mod 2 == 0", "2:7 mod takes Ints, but R is a Real."],
  ["store N > 0", "2:7 N is a family of variables"],
  ["store N[Count] > 0", "2:9 Count is a variable, which cannot be an index"],
  ["store N[1/2] > 0", "2:9 expected a whole number"],
  ["store always A", "2:7 always A cannot stand in a constraint"],
  ["var Z : Integer", "2:9 there is no sort Integer. Did you mean Int?"],
  ["proc A = 0", "2:6 A is already declared, as a variable on line 1."],
  ["var ask : Int", "2:5 ask is a keyword, so it cannot be a name."],
  ["observe time = 1", "2:9 time is a keyword"],
  ["observe a = b observe b = a", "is defined by itself"],
  ["assert time", "2:8 expected true or false, but time is a number"],
  ["proc P = exc { 0.6: 0, 0.3: 0 }", "2:10 the weights of this exc add up to 0.9, not 1. Use ind"],
  ["proc P(w) = exc { w: 0, w: 0 } run P(1/3)", "2:13 the weights of this exc add up to 2/3, not 1"],
  ["run ind { 1.5: 0 }", "2:11 this weight is 1.5"],
  ["duration tell Norm(1, -2)", "2:23"],
  ["proc P = wait Exp(0) -> 0", "2:19"],
  ["param r = 0 proc P = Q proc Q = wait Exp(r) -> 0 run ask A -> P", "2:42 the rate of Exp"],
  ["run wait -> 0", '2:10 expected an expression, but found "->"'],
  ["run ask A and -> 0", '2:15 expected an expression, but found "->"'],
  ["run tell(A).tell(B)", '2:12 unexpected ".". Declarations need no terminator. For a sequence'],
  ["store N[1] > 0 store N[12] > 0.5 store N[123] > 0.25 + A", "2:56 expected an Int or a Real"],
  ["store Count1 > 0 var Count1 : Int store Count22 > 0", "2:41 Count22 is not declared"],
  ["duration in -1", "2:13"],
  ["duration tell Normal(1, 2)", "2:15 there is no distribution Normal. Did you mean Norm?"],
  ["duration tell Discrete(0.5: 1, 0.4: 2)", "0.9"],
  ["duration tell 1, tell 2", "2:18 the duration of tell in this space is given twice"],
  ["factor -1", "2:8 the factor cannot be negative"],
  ["run mu X . (tell(A) || X)", "2:24 unguarded recursion: X starts itself again"],
  ["proc P = watch A -> Q proc Q = exc { 1: P }", "unguarded recursion: P starts itself again through Q"],
  ["proc P = mu X . (P || ask A -> X)", "unguarded recursion"],
  ["run Wokrer proc Worker = 0", "2:5 there is no process Wokrer. Did you mean Worker?"],
  ["proc P(i) = 0 run P", "2:19 P takes 1 argument, not 0"],
  ["proc P(i) = 0 in i run P(true)", "2:18 expected a whole number or a name for the space, but i is true"],
  ["proc P(i) = wait (i + 1) -> 0 run P(alice)", "2:19 expected a number, but i is the name alice"],
  ["run if Count > 0 then 0 else 0", "2:8 Count is a constraint variable, which cannot stand here"],
  ["run 0 in Count", "2:10 Count is a constraint variable"],
  ["run 0 in (1/2)", "2:11 expected a whole number or a name for the space"],
  ["run wait k -> 0\nparam k = 1", "2:10 the parameter k is used before it is declared"],
  ["space k { }\nparam k = 1", "2:7 the parameter k is used before it is declared"],
  ["param j = k\nparam k = 1", "2:11 the parameter k is used before it is declared"],
  ["param k = 1 / 0", "2:11 1 / 0 divides by zero"],
  ["space 1 { proc P = 0 }", "2:11 proc cannot stand inside a space"],
  ["run (tell(A) || 0\nobserve a = 1", "2:5 this ( is never closed"],
  ["space 1 { run tell(A }", "2:19 this ( is never closed"],
  ["run tell(A))", "2:12 this ) closes nothing"],
  ["run tell(Count = 1)", "2:16 = does not compare. Write =="],
  ["run Tell(A)", "2:5 there is no process Tell. Did you mean tell?"],
  ["run Ask A -> 0", "2:5 Ask is not a keyword. Keywords are in lower case: ask."],
  ["run 0\nobserv a = 1", "Did you mean observe"],
  ["run exc { 0,5: 0, 0,5: 0 }", "2:11 0,5 has a decimal comma. Write 0.5"],
  ["duration tell Exp(0,5)", "2:19 0,5 has a decimal comma. Write 0.5"],
  ["factor 1,000", "2:8 1,000 has a comma in it. Write 1000, with no comma, or 1.000"],
  ["duration tell 0,5", "2:15 0,5 has a decimal comma"],
  ["run 0 in “alice”", "2:10 “ is a curly quote"],
  ["store A && B", "2:9 && is not an operator. For conjunction, write and."],
  ["run ask A => 0", "2:11 => is not an operator. Write -> for the arrow."],
  ["run ask A within 1 -> 0", "write else 0"],
  ["run tell(A) ||", '2:15 expected a process after "||"'],
  ["# note", "2:1 # does not start a comment"],
])("%s", async (text, fault) => expect(await faultOf(() => runOf(HEAD + text))).toContain(fault));

test("a value in a branch that is not taken is no fault", async () => {
  const text = "param n = 0 proc P = if n > 0 then wait Exp(n) -> exc { 1 / n: tell(N[1 / n] > 1 / n) } else 0 run P";
  expect((await runOf(HEAD + text)).outcome).toBe("final");
});

test.each([
  [{ cont: 1 }, "the model has no parameter cont. Did you mean count?"],
  [{ count: "0,5" }, "Write 0.5, with a point."],
  [{ count: Infinity }, "must be a number"],
])("the parameters %j are refused", async (params, fault) => {
  expect(await faultOf(() => load("param count = 1", { language: "sscc", params }))).toContain(fault);
});

test("rules that lack the calculus's operators are refused", async () => {
  const rules = "mod M is sort S . endm";
  expect(await faultOf(() => load("run 0", { language: "sscc", rules }))).toContain("has no operator");
});

describe("limits", () => {
  const nested = (open: string, inner: string, close: string, depth: number): string =>
    open.repeat(depth) + inner + close.repeat(depth);

  test.each<[string, (depth: number) => string]>([
    ["groups", (depth) => `run ${nested("(ask true within 1 -> 0 || ", "0", " else 0)", depth)}`],
    ["choices", (depth) => `run ${nested("exc { 1: ", "0", " }", depth)}`],
    ["sums", (depth) => `store Count > ${nested("(Count + -", "1", ")", depth)}`],
    ["spaces", (depth) => nested("space 1 { ", "", "}", depth)],
  ])("%s nest 200 deep and no more", async (_, text) => {
    expect(await faultOf(() => load(HEAD + text(200), { language: "sscc" }))).toBe("accepted");
    expect(await faultOf(() => load(HEAD + text(201), { language: "sscc" }))).toContain("more than 200 levels");
  });

  test.each([
    ["brackets", `run ${"(".repeat(1e6)}`, "more than 200 levels"],
    ["prefixes", `store ${"not ".repeat(3000)} A`, "more than 200 levels"],
    ["tests", `run ${nested("if true then ", "0", " else 0", 3000)}`, "more than 200 levels"],
    ["a range", "run for i in 1..1000000000 { 0 }", "more than a million terms"],
    ["ranges", "for i in 1..2000 { for j in 1..2000 { if false { } } }", "more than a million terms"],
    ["runs", "for i in 1..2000 { run for j in 1..2000 { tell(N[i] > j) } }", "more than a million terms"],
    ["a number", "param p = 1e999999999", "too many digits"],
    [
      "squares",
      `param p0 = 99 ${Array.from({ length: 40 }, (_, i) => `param p${i + 1} = p${i} * p${i}`).join(" ")}`,
      "digits",
    ],
  ])("too much of %s is refused", async (_, text, fault) => {
    expect(await faultOf(() => load(HEAD + text, { language: "sscc" }))).toContain(fault);
  });

  test("a long chain is no nesting", async () => {
    const chain = (each: (i: number) => string, between: string): string =>
      Array.from({ length: 1200 }, (_, i) => each(i)).join(between);
    const run = await runOf(
      `${HEAD} store ${chain((i) => `Count > ${i} + 1`, " and ")} run ${chain((i) => `tell(N[${i}] > 0)`, " || ")}`,
    );
    expect(run.spaces!["/"]).toHaveLength(2400);
  });
});
