import { describe, expect, test } from "vitest";
import { results, sscc } from "../command/harness.js";

const DOOR = `mod DOOR is pr NAT . sort S . ops shut ajar open : -> S . op at : Nat -> S .
  rl [push] : shut => ajar . rl [push] : shut => open . rl [push] : ajar => open . rl at(s N:Nat) => at(N:Nat) .
endm
select META-LEVEL .\n`;

const module = (parts: string): string => `fmod 'M is nil sorts 'S . none ${parts} endfm`;

describe("a malformed meta-term stays unreduced, with a warning", () => {
  test.each([
    ["metaReduce(['DOR], 'shut.S)", "there is no module `DOR`"],
    ["upSorts('DOR, true)", "there is no module `DOR`"],
    ["upView('Door)", "there is no view or parameter `Door`"],
    ["metaReduce(['DOOR], 'shut)", "'shut is neither a constant, as 'shut.Sort is, nor a variable"],
    ["metaReduce(['DOOR], 'shut.Door)", "DOOR has no sort Door"],
    ["metaReduce(['DOOR], 'shut.Nat)", "DOOR has no constant shut of sort Nat"],
    ["metaReduce(['DOOR], 'at['3.Nat])", "A number is written 's_^3['0.Zero]"],
    ["metaReduce(['DOOR], 'at['shut.S])", "DOOR has no operator at on [S]"],
    ["metaReduce(['DOOR], 'at[empty])", "'at has no arguments"],
    ["metaReduce(['DOOR], T:Term)", "T:Term is not a meta-term"],
    ["metaReduce(M:Module, 'shut.S)", "M:Module is not a module"],
    ["metaRewrite(['DOOR], 'shut.S, 0)", "its bound is 0"],
    ["metaMatch(['DOOR], 'N:Nat, 'shut.S, nil, 0)", "'shut.S is not of the kind [Nat], but of [S]"],
    ["metaApply(['DOOR], 'shut.S, 'push, 'N:NzNat <- '0.Zero, 0)", "N has the sort NzNat, which 0 does not have"],
    ["metaApply(['DOOR], 'shut.S, 'push, 'X:S <- 'shut.S ; 'X:S <- 'open.S, 0)", "X is given two values"],
    ["metaSearch(['DOOR], 'shut.S, 'X:S, nil, '1, 1, 0)", "'1 is not one of '+ '* '! '#"],
    ["metaSearch(['DOOR], 'shut.S, 'X:S, 'Y:S = 'X:S, '*, 1, 0)", "Y is used before it is bound"],
    ["maximalSorts(['DOOR], 'S)", "S is a sort, and a kind is needed"],
    [
      `getKinds(${module("op 'a : nil -> 'T [none] . none none")})`,
      "the sort T, which it neither declares nor imports",
    ],
    [`getKinds(${module("op 'a : nil -> 'S [owise] . none none")})`, "owise is not an attribute of an operator"],
    [`getKinds(${module("none none eq 'X:S = 'b.S [none] .")})`, "M has no constant b of sort S"],
    ["getKinds(fmod 'M is nil sorts 'S . subsort 'S < 'S . none none none endfm)", "makes a cycle of subsorts"],
  ])("%s", async (call, words) => {
    const { out, errors, warnings } = await sscc(`${DOOR}red ${call} .`);
    const [name] = call.split("(");
    expect(errors).toEqual([]);
    expect(out.replace(/\s+/g, "")).toContain(`]:${name}(`);
    expect(warnings[0]).toMatchObject({ line: 5, message: expect.stringContaining(`${name} failed: `) });
    expect(warnings[0].message).toContain(words);
  });

  test("but wellFormed only answers", async () => {
    const { out, warnings } = await sscc(`${DOOR}red wellFormed(['DOR]) . red wellFormed(['DOOR], 'shut.Nat) .`);
    expect([results(out), warnings]).toEqual([["Bool: false", "Bool: false"], []]);
  });
});

test("solution n + 1 goes on from solution n, and an earlier one starts again", async () => {
  const call = (n: number): string => `getTerm(metaSearch(['DOOR], upTerm(at(1000)), 'X:S, nil, '*, unbounded, ${n}))`;
  const commands = [500, 501, 501, 2].map((n) => `red downTerm(${call(n)}, shut) .`).join("\n");
  const { out } = await sscc(`${DOOR}mod BOTH is pr DOOR . pr META-LEVEL . endm\n${commands}`);
  expect(results(out)).toEqual(["S: at(500)", "S: at(499)", "S: at(499)", "S: at(998)"]);
  expect(out.match(/(?<=rewrites: )\d+/g)).toEqual(["500", "1", "0", "2"]);
});

test("a module is built once for equal terms, and again once an import is redefined", async () => {
  const version = (n: number): string => `fmod V is pr NAT . op v : -> Nat [memo] . eq v = ${n} . endfm\n`;
  const ask = "red in META-LEVEL : getType(metaReduce(['V], 'v.Nat)) .\n";
  const { out } = await sscc(version(0) + ask + ask + version(1) + ask);
  expect(results(out)).toEqual(["Sort: 'Zero", "Sort: 'Zero", "Sort: 'NzNat"]);
  expect(out.match(/(?<=rewrites: )\d+/g)).toEqual(["1", "0", "1"]);
});

test("the meta-level works under a renaming, and on itself", async () => {
  const { out } =
    await sscc(`fmod R is pr META-LEVEL * (op _[_] to apply, op _;_ : QidSet QidSet -> QidSet to _&_) . endfm
    red lesserSorts(['NAT], getType(metaReduce(['NAT], apply('_+_, ('N:Nat, '0.Zero))))) .
    red in META-LEVEL : downTerm(getTerm(metaReduce(['META-LEVEL],
      'metaReduce[upTerm(['NAT]), upTerm('_+_['s_['0.Zero], 's_['0.Zero]])])), {'lost.S, 'S}) .`);
  expect(results(out)).toEqual(["NeSortSet: 'NzNat & 'Zero", "ResultPair: {'s_^2['0.Zero],'NzNat}"]);
});

test.each([
  ["metaSearch(['DOOR], 'shut.S, 'X:S, nil, '#, unbounded, 0)", "{'shut.S,'S,'X:S<-'shut.S}"],
  ["metaSearch(['DOOR], 'shut.S, 'X:S, nil, '#, unbounded, 1)", "(failure).ResultTriple?"],
  ["metaPrintToString(['DOOR], 'N:Nat, 'at['sd['N:Nat, '0.Zero]], mixfix with-sorts, none)", '"at(sd(N,(0).Zero))"'],
  ["metaPrettyPrint(['DOOR], none, 'at['0.Zero], mixfix, 'at)", "'at'`('...'`)"],
])("%s, which Maude 3.2 lacks", async (call, answer) => {
  const { out } = await sscc(`${DOOR}red ${call} .`);
  expect(out.replace(/^[^]*result \S+:|\s+/g, "")).toBe(answer);
});

test("metaSmtSearch numbers its fresh variables from the one given", async () => {
  const { out } = await sscc(`load smt
    mod RISE is pr INTEGER . sort S . op at : Integer -> S . vars X Y : Integer .
      crl at(X) => at(Y) if Y > X = true [nonexec] . endm
    red in META-LEVEL : metaSmtSearch(['RISE], 'at['0.Integer], 'at['Z:Integer], nil, '+, 41, 1, 0) .`);
  expect(out.replace(/\s+/g, "")).toMatch(
    /SmtResult:\{'at\['#42-Y:Integer\],.*'_>_\['#42-Y:Integer,'0.Integer\].*,42\}$/,
  );
});

test("a module may mention what is left out, and a call is refused by name", async () => {
  const { out, errors } = await sscc(`fmod U is pr META-LEVEL . op unifies : Bool -> Bool .
      eq unifies(B:Bool) = if B:Bool then metaUnify(['NAT], 'X:Nat =? '0.Zero, '#, 0) :: UnificationPair else false fi .
    endfm
    red unifies(false) .
    red unifies(true) .`);
  expect(results(out)).toEqual(["Bool: false"]);
  expect(errors).toMatchObject([{ line: 5, message: "sscc does not support metaUnify" }]);
});

test.each(["metaReduce(['COIN], 'toss.Bool)", "metaApply(['COIN], 'held.Bool, 'throw, none, 0)"])(
  "a search follows both branches of a draw inside %s",
  async (call) => {
    const { out, errors } = await sscc(`load chance
      mod COIN is pr CHANCE . ops toss held : -> Bool . eq toss = flip(1/2) . rl [throw] : held => toss . endm
      mod BET is pr META-LEVEL . sort S . op bet : -> S . op seen : Term -> S . rl bet => seen(getTerm(${call})) . endm
      search bet =>! seen(T:Term) .`);
    expect(errors).toEqual([]);
    expect(out.match(/(?<=T:Term --> ).*/g)?.sort()).toEqual(["'false.Bool", "'true.Bool"]);
  },
);
