import { describe, expect, test } from "vitest";
import { Inconclusive } from "../../src/diagnostic/errors.js";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { Sampling } from "../../src/rewrite/chance.js";
import { sortOf } from "../../src/term/sorts.js";
import { loadRun } from "./load.js";

describe("equations", () => {
  const { reduce, term, run } = loadRun(`fmod M is pr INT . pr EXT-BOOL .
    sorts Bag List Stream Even Thing .  subsorts Int < Bag List .  subsort Even < Nat .
    vars N M : Nat .  var I : Int .  var B : Bag .  vars L R : List .  var S : Stream .
    op none : -> Bag .  op _;_ : Bag Bag -> Bag [assoc comm id: none] .
    op nil : -> List .  op __ : List List -> List [assoc id: nil] .
    ops sum slow loop : Nat -> Nat .  op power : Nat Nat -> Nat .
    eq sum(0) = 0 .  eq sum(s N) = s N + sum(N) .
    op count : Nat Nat -> Nat .  eq count(0, M) = M .  eq count(s N, M) = count(N, M + 2) .
    eq power(N, 0) = 1 .  eq power(N, s M) = N * power(N, M) .
    op fib : Nat -> Nat [memo] .  eq fib(0) = 0 .  eq fib(1) = 1 .  eq fib(s s N) = fib(N) + fib(s N) .
    eq slow(0) = 1 .  eq slow(s N) = slow(N) + slow(N) .
    eq loop(N) = loop(N) .
    op sign : Int -> Int .  eq sign(I) = 0 [owise] .  eq sign(s N) = 1 .  eq sign(- Z:NzNat) = -1 .
    op pair : Bag Nat -> Nat .  ceq pair(B, M) = N if N ; K:Nat ; C:Bag := B /\\ N + K:Nat = M /\\ N < K:Nat .
    op order : List -> List .  ceq order(L N M R) = order(L M N R) if M < N .  eq order(L) = L [owise] .
    op _::_ : Nat Stream -> Stream [strat (1 0)] .  op from : Nat -> Stream .  op nth : Nat Stream -> Nat .
    eq from(N) = N :: from(N + 1) .  eq nth(0, N :: S) = N .  eq nth(s M, N :: S) = nth(M, S) .
    op atom : Nat -> Thing .  op _&_ : Thing Thing -> Thing [assoc comm] .  op upto : Nat -> Thing .
    eq atom(N) & atom(N) = atom(N + 1) .  eq upto(1) = atom(0) .  eq upto(s s N) = atom(0) & upto(s N) .
    op wide : Nat -> Thing .  eq wide(0) = atom(0) .  eq wide(s N) = atom(s N) & wide(N) .
    op _>>_ : Thing Thing -> Thing [assoc] .  eq atom(N) >> atom(N) = atom(N) .
  endfm`);

  test.each([
    ["sum(100)", "5050"],
    ["count(1000000, 0)", "2000000"], // a loop, or it would overflow the stack
    ["power(3, 40)", String(3n ** 40n)],
    ["(9007199254740991 + 2) + -3", "9007199254740990"],
    ["fib(100)", "354224848179261915075"],
    ["slow(60)", String(2n ** 60n)], // a repeated call is made once
    ["-7 rem 7 == 0 * -1", "true"],
    ["sign(-5) sign(0) sign(9)", "-1 0 1"],
    ["pair(1 ; 4 ; 6 ; 9, 15)", "6"],
    ["order(3 1 4 1 5 9 2 6)", "1 1 2 3 4 5 6 9"],
    ["nth(5, from(10))", "15"],
    ["if 1 < 2 then 3 else loop(0) fi", "3"],
    ["1 > 2 and-then loop(0) == 0", "false"],
    ["if X:Bool then 1 + 1 else sum(2) fi", "if X:Bool then 2 else 3 fi"],
    ["1 + X:Nat + 2", "X:Nat + 3"],
    ["upto(11)", "atom(0) & atom(1) & atom(3)"], // 11 in binary
    ["wide(500) & atom(0)", "atom(501)"], // a carry through a large bag
    ["atom(1) >> atom(2) >> atom(2) >> atom(2) >> atom(1)", "atom(1) >> atom(2) >> atom(1)"],
  ])("%s is %s", (source, result) => expect(reduce(source)).toBe(result));

  test("a term outside an operator's domain has only a kind, and matches no variable of a sort", () => {
    expect(sortOf(term("sum(-1)"), run.signature).isKind).toBe(true);
    expect(reduce("sign(1 quo 0)")).toBe("sign(1 quo 0)");
  });

  test("equations that never end can be stopped", () => {
    let polls = 0;
    const poll = () => {
      if (++polls === 3) throw new Inconclusive("stopped");
    };
    const { reduce } = loadRun("fmod M is pr NAT . op loop : Nat -> Nat . eq loop(N:Nat) = loop(N:Nat + 1) . endfm", {
      poll,
    });
    expect(() => reduce("loop(1)")).toThrow("stopped");
  });
});

test("an operator with very many equations still loops on itself", () => {
  const cases = Array.from(
    { length: 40 },
    (_, i) => `op c${i} : -> C . eq f(c${i}, s N, M) = f(c${(i + 1) % 40}, N, M + ${i}) .`,
  );
  const { reduce } = loadRun(`fmod M is pr NAT . sort C . vars N M : Nat . op f : C Nat Nat -> Nat .
    ${cases.join("\n")} eq f(X:C, 0, M) = M . endfm`);
  expect(reduce("f(c0, 400000, 0)")).toBe(String(10_000 * 780));
});

test("adjacent list variables are not empty while there are elements for them, as in Maude", () => {
  const { reduce } = loadRun(`fmod M is pr LIST{Nat} . op twice : List{Nat} -> List{Nat} .
    eq twice(N:Nat) = 2 * N:Nat .  eq twice(L:List{Nat} R:NeList{Nat}) = twice(L:List{Nat}) twice(R:NeList{Nat}) . endfm`);
  expect(reduce("twice(1 2 3)")).toBe("2 4 6");
});

test("a term with much sharing is never walked as a tree", () => {
  const { reduce } = loadRun(`fmod M is pr SET*{Nat} . op ordinal : Nat -> Set{Nat} .
    eq ordinal(0) = {} .  eq ordinal(s N:Nat) = union({ordinal(N:Nat)}, ordinal(N:Nat)) . endfm`);
  expect(reduce("| ordinal(60) |")).toBe("60");
});

test("a bag too large for one leaf is still matched in Maude's order", () => {
  const { reduce } = loadRun(`fmod M is pr LIST{Nat} . pr SET{Nat} . var N : Nat . var S : Set{Nat} .
    op upto : Nat -> Set{Nat} .  eq upto(0) = empty .  eq upto(s N) = s N, upto(N) .
    op evens : Set{Nat} -> List{Nat} .  ceq evens((N, S)) = N evens(S) if N rem 2 = 0 .  eq evens(S) = nil [owise] . endfm`);
  expect(reduce("evens(upto(400))")).toBe(Array.from({ length: 200 }, (_, i) => 2 * i + 2).join(" "));
});

test("equations apply to numbers too", () => {
  const { reduce } = loadRun("fmod M is pr NAT . eq s s s s s N:Nat = N:Nat . endfm");
  expect(reduce("3 * 4")).toBe("2");
  expect(loadRun("fmod M is pr NAT . eq 3 = 0 . endfm").reduce("100")).toBe("1");
});

describe("memberships", () => {
  const { term, run, reduce } = loadRun(`fmod M is pr NAT .
    sorts Even Sorted List .  subsort Even < NzNat .  subsorts Nat < Sorted < List .
    op __ : List List -> List [assoc] .  vars N M : Nat .
    cmb Z:NzNat : Even if Z:NzNat rem 2 = 0 .
    cmb N M : Sorted if N <= M .
    cmb N M L:List : Sorted if N <= M /\\ M L:List : Sorted .
    op half : Nat -> Nat .  eq half(E:Even) = E:Even quo 2 .
  endfm`);
  test.each([
    ["1 2 2 7", "Sorted"],
    ["1 3 2 7", "List"],
  ])("%s has the sort %s", (source, sort) => expect(sortOf(term(source), run).name).toBe(sort));
  test("a number can have one", () => expect(reduce("half(10) half(5)")).toBe("5 half(5)"));
});

test("a membership may apply to an identity that is a number", () => {
  const { reduce } = loadRun(`fmod M is pr INT . vars X Y : Int . op f : Int Int -> Int [assoc comm id: 1] .
    cmb f(X, Y) : NzInt if X =/= Y .  op g : Int -> Int .  eq g(f(0, X)) = X . endfm`);
  expect(reduce("g(f(0, 2)) + g(0)")).toBe("3");
});

describe("rules", () => {
  const { run, term, print, reduce } = loadRun(`load chance
    mod M is pr NAT . pr CHANCE .
    sorts S Soup .  subsort S < Soup .  ops a b c : -> S .  op none : -> Soup .
    op __ : Soup Soup -> Soup [assoc comm id: none] .  op _;_ : S S -> S [assoc] .
    op box : Soup -> S .  op ice : Soup -> S [frozen] .  op n : Nat -> S .  ops coin dice probe : -> S .
    op reaches : S -> S .  op twice : -> Bool .
    rl a => b .  rl b b => c .  rl c ; c => a .  crl n(N:Nat) => n(N:Nat + 1) if N:Nat < 3 .
    op p : Nat S -> S .  op tag : S -> S .  eq tag(X:S) = p(1, X:S) .
    crl reaches(X:S) => n(N:Nat) if X:S => n(N:Nat) /\\ N:Nat > 1 .
    rl coin => if flip(1/2) then a else b fi .
    crl dice => n(N:Nat) if N:Nat := 4 + uniform(3) .
    eq twice = uniform(1000000) == uniform(1000000) .
  endm`);

  test.each([
    ["a a", ["a b"]],
    ["a b b", ["a c", "b b b"]],
    ["box(a) ice(a)", ["box(b) ice(a)"]],
    ["tag(a)", ["p(1, b)"]],
    ["c ; c ; c", ["a ; c", "c ; a"]],
    ["reaches(n(0))", ["n(2)", "n(3)", "reaches(n(1))"]],
    ["coin dice", ["a dice", "b dice", "coin n(4)", "coin n(5)", "coin n(6)"]],
  ])("%s rewrites to %j", (source, results) => {
    const found = Array.from(run.transitions(term(source)), ({ result }) => print(result));
    expect(found.sort()).toEqual(results);
  });

  test("two draws that are written alike are two draws", () => {
    const draws = [0.1, 0.2];
    expect(run.using({ chance: new Sampling(() => draws.pop()!) }, () => reduce("twice"))).toBe("false");
  });
});

test("no name or string of a user's reaches the generated code", () => {
  const sources: string[] = [];
  const host = { onSource: (source: string) => sources.push(source), shortcuts: shortcutsOf("compiled") };
  const { reduce } = loadRun(
    `fmod M is pr STRING . sort zzS . subsort String < zzS .
    op zz$f : zzS -> zzS . eq [zzLabel] : zz$f(zzX:String) = zzX:String + "zz\\"; throw 1; //" . endfm`,
    host,
  );
  expect(reduce('zz$f("a")')).toBe('"azz\\"; throw 1; //"');
  expect(sources.length).toBeGreaterThan(0);
  expect(sources.join()).not.toContain("zz");
});
