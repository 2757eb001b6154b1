import { expect, test } from "vitest";
import { runOf, moduleOf, tokens } from "./harness.js";

const BANK = `omod BANK is
  pr QID . subsort Qid < Oid .
  class Account | balance : Nat . class Savings | rate : Nat . class Closed .
  subclass Savings < Account .
  msgs credit reset close copy strict : Oid -> Msg .
  var A : Oid . var N : Nat .
  rl credit(A) < A : Account | balance : N > => < A : Account | balance : N + 1 > .
  rl reset(A) < A : Account | > => < A : Account | balance : 0 > .
  rl close(A) < A : Account | balance : N > => < A : Closed | > .
  rl copy(A) < A : Account | balance : N > => < A : Account | > < 'new : Account | balance : N > .
  rl strict(A) < A : Account | balance : N > => none [dnt] .
endom`;

function successors(module: string, state: string): string[] {
  const flat = moduleOf(module);
  const run = runOf(flat);
  const found: string[] = [];
  run.successors(run.evaluate(flat.parseTerm(tokens(state))), (next) => void found.push(flat.print(next)));
  return found;
}

test.each([
  ["credit", ["< 'a : Savings | balance : 6, rate : 2 >"]],
  ["reset", ["< 'a : Savings | balance : 0, rate : 2 >"]],
  ["close", ["< 'a : Closed | balance : 5, rate : 2 >"]],
  ["copy", ["< 'a : Savings | balance : 5, rate : 2 > < 'new : Account | balance : 5 >"]],
  ["strict", []],
])("%s on an object of a subclass, with an attribute that the rule leaves out", (message, expected) => {
  expect(successors(BANK, `${message}('a) < 'a : Savings | rate : 2, balance : 5 >`)).toEqual(expected);
});

test("a rule for a class does not apply to another", () => {
  expect(successors(BANK, "credit('a) < 'a : Closed | balance : 5 >")).toEqual([]);
});

test("classes, attributes and messages can be renamed", () => {
  const renamed = `${BANK} mod TEST is inc BANK * (class Account to Purse, attr balance to coins, msg credit to pay) . endm`;
  expect(successors(renamed, "pay('a) < 'a : Purse | coins : 1 >")).toEqual(["< 'a : Purse | coins : 2 >"]);
});
