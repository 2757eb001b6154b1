import { expect, test } from "vitest";
import { sortOf } from "../../src/term/sorts.js";
import { loadRun } from "./load.js";

const { reduce, term, run } = loadRun(`fmod M is pr INT .
  sorts List Row Bag Tree .  subsorts Nat < Row Bag .
  vars N K : Nat .  var I : Int .  vars L M : List .  var R : Row .  var B : Bag .
  op nil : -> List .  op cons : Nat List -> List .  op stuck : -> [List] .
  op none : -> Row .  op __ : Row Row -> Row [assoc id: none] .
  op empty : -> Bag .  op _;_ : Bag Bag -> Bag [assoc comm id: empty] .
  op from : Int Nat [List] -> List .
  eq from(I, 0, T:[List]) = T:[List] .  eq from(I, s K, T:[List]) = cons(I, from(I + -1, K, T:[List])) .
  op evens : List -> List .  eq evens(nil) = nil .
  eq evens(cons(N, L)) = if 2 divides N then cons(N, cons(0, evens(L))) else evens(L) fi .
  op until : List -> List .  eq until(cons(N, L)) = cons(N, if N == 2 then nil else until(L) fi) .
  op sum : List Nat -> Nat .  eq sum(nil, K) = K .  eq sum(cons(N, L), K) = sum(L, K + N) .
  op row : Nat -> Row .  eq row(0) = none .  eq row(s N) = N (N * 2) row(N) .
  op total : Row Nat -> Nat .  eq total(none, K) = K .  eq total(N R, K) = total(R, K + N) .
  op bag : Nat -> Bag .  eq bag(0) = empty .  eq bag(s N) = bag(N) ; 7 .
  op count : Bag Nat -> Nat .  eq count(empty, K) = K .  eq count(N ; B, K) = count(B, s K) .
  op leaf : -> Tree .  op fork : Tree Nat Tree -> Tree .  op put : Nat Tree -> Tree .
  eq put(N, leaf) = fork(leaf, N, leaf) .
  eq put(N, fork(T:Tree, K, U:Tree)) = if N < K then fork(put(N, T:Tree), K, U:Tree) else fork(T:Tree, K, put(N, U:Tree)) fi .
  ops even odd : Nat -> Bool .  op again : Nat Nat Bool -> Bool .
  eq even(0) = true .  eq even(s N) = again(N, 0, true) .  eq again(N, K, true) = odd(N) .
  eq odd(N) = if N == 0 then false else even(sd(N, 1)) fi .
  ops keep skip : List -> List .
  eq keep(nil) = nil .  eq keep(cons(N, L)) = if N > 1 then cons(N, skip(L)) else skip(L) fi .
  eq skip(nil) = nil .  eq skip(cons(N, L)) = keep(L) .
  ${Array.from({ length: 30 }, (_, i) => `op hop${i} : Nat -> Nat .  eq hop${i}(0) = ${i} .  eq hop${i}(s N) = hop${(i + 1) % 30}(N) .`).join("\n")}
endfm`);

test.each([
  ["evens(from(4, 4, nil))", "cons(4, cons(0, cons(2, cons(0, nil))))"],
  ["until(from(4, 4, nil))", "cons(4, cons(3, cons(2, nil)))"],
  ["until(from(9, 2, nil))", "cons(9, cons(8, until(nil)))"],
  ["row(3)", "2 4 1 2 0 0"],
  ["put(3, put(1, put(4, put(2, leaf))))", "fork(fork(leaf, 1, leaf), 2, fork(fork(leaf, 3, leaf), 4, leaf))"],
  // Each of these would overflow the stack of a test.
  ["sum(evens(from(200000, 200000, nil)), 0)", String(100000 * 100001)],
  ["total(row(200000), 0)", String((3 * 200000 * 199999) / 2)],
  ["count(bag(200000), 0)", "200000"],
  ["even(200001)", "false"],
  ["odd(200001)", "true"],
  ["sum(keep(from(200000, 200000, nil)), 0)", String(100000 * 100001)],
  ["hop7(200000)", String(200007 % 30)],
])("%s is %s", (source, result) => expect(reduce(source)).toBe(result));

test.each([
  ["from(3, 3, nil)", "List"],
  ["from(3, 3, stuck)", "[List]"],
  ["from(1, 3, nil)", "[List]"], // the last element is -1
])("%s has the sort %s", (source, sort) => expect(sortOf(term(source), run.signature).name).toBe(sort));
