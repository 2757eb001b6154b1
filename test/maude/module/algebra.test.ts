import { describe, expect, test } from "vitest";
import { maudeFiles } from "../../../src/generated/maudeFiles.js";
import { builtinSource } from "../../../src/maude/module/library.js";
import { loadTheory } from "../../../src/maude/module/load.js";
import { showModule, showView } from "../../../src/maude/module/show.js";
import { enter, moduleOf, reduce } from "./harness.js";

const MONOID = `
fth MONOID is sort M . op e : -> M . op _*_ : M M -> M [assoc id: e] . endfth
view Monoid from TRIV to MONOID is sort Elt to M . endv
view Sum from MONOID to NAT is sort M to Nat . op e to 0 . op _*_ to _+_ . endv
view Text from MONOID to STRING is sort M to String . vars X Y : M . op e to term "" . op X * Y to term Y + X . endv
fmod FOLD{X :: MONOID} is
  pr LIST{Monoid}{X} .
  op fold : List{Monoid}{X} -> X$M . op cube : X$M -> X$M .
  var A : X$M . var L : List{Monoid}{X} .
  eq fold(nil) = e . eq fold(A L) = A * fold(L) . eq cube(A) = A * A * A .
endfm
fmod PAIR{X :: TRIV, Y :: TRIV} is
  sort Pair{X, Y} . op <_;_> : X$Elt Y$Elt -> Pair{X, Y} . op first : Pair{X, Y} -> X$Elt .
  eq first(< A:X$Elt ; B:Y$Elt >) = A:X$Elt .
endfm
view Pair{X :: TRIV, Y :: TRIV} from TRIV to PAIR{X, Y} is sort Elt to Pair{X, Y} . endv
fmod SWAP{X :: TRIV, Y :: TRIV} is
  pr PAIR{X, Y} + PAIR{Y, X} .
  op swap : Pair{X, Y} -> Pair{Y, X} .
  eq swap(< A:X$Elt ; B:Y$Elt >) = < B:Y$Elt ; A:X$Elt > .
endfm
fth POINTED is sort E . op origin : -> E [pconst] . endfth
view One from POINTED to NAT is sort E to Nat . op origin to term 1 . endv
view Two from POINTED to NAT is sort E to Nat . op origin to term 2 . endv
fmod BOTH{X :: POINTED, Y :: POINTED} is
  sort Both . op b : X$E Y$E -> Both . op both{X, Y} : -> Both . eq both{X, Y} = b(X$origin, Y$origin) .
endfm`;

test.each([
  ["FOLD{Sum}", "fold(1 2 3) + cube(5)", "NzNat: 21"],
  ["FOLD{Text}", 'fold("a" "b" "c")', 'String: "cba"'],
  ["FOLD{Sum}", "1 2", "NeList{Monoid}{Sum}: 1 2"],
  ["SWAP{Nat, Qid}", "swap(< 1 ; 'a >)", "Pair{Qid,Nat}: < 'a ; 1 >"],
  ["LIST{Pair{Nat, Bool}}", "first(last(< 1 ; true > < 2 ; false >))", "NzNat: 2"],
  ["LIST{Pair{Monoid, Nat}{Sum}}", "reverse(< 1 ; 2 >)", "Pair{Monoid,Nat}{Sum}: < 1 ; 2 >"],
  ["BOTH{Two, One}", "both{Two, One}", "Both: b(2, 1)"],
  ["LIST{Nat} * (sort NeList{Nat} to Row, op __ to _;_, op nil to end)", "reverse(1 ; end ; 2)", "Row: 2 ; 1"],
  ["(LIST * (op size to length)){Qid}", "length('a 'b)", "NzNat: 2"],
  [
    "(LIST{Nat} + LIST{Qid}) * (op head : List{Qid} -> Qid to top)",
    "top('a 'b) == 'a and head(1 2) == 1",
    "Bool: true",
  ],
  ["NAT * (op _+_ to _plus_ [prec 1])", "2 * 3 plus 4", "NzNat: 14"],
  ["SORTABLE-LIST{Nat<}", "sort(3 1 2)", "NeList{Nat<}: 1 2 3"],
])("in %s, %s is %s", (expression, term, result) => {
  expect(reduce(moduleOf(`${MONOID} fmod TEST is pr ${expression} . endfm`), term)).toBe(result);
});

test("rules come once each, the module's own first, however many paths import them", () => {
  const flat = moduleOf(`
    mod DROP{X :: TRIV} is pr LIST{X} . rl [drop] : E:X$Elt L:List{X} => L:List{X} . endm
    mod VIA{Y :: TRIV} is inc DROP{Y} . rl [via] : nil => nil . endm
    mod TEST is inc VIA{Nat} * (label via to renamed) . inc DROP{Nat} . rl [own] : 1 => 2 . endm`);
  expect(flat.theory.rules.map(({ label }) => label)).toEqual(["own", "drop", "renamed"]);
});

test("overloadings share their attributes, and nonexec statements do not run", () => {
  const flat = moduleOf(`fmod A is sorts E S . subsort E < S . ops a b z : -> E .
    op _+_ : S S -> S [assoc comm id: z] . op _+_ : E E -> E [ditto] . eq a = b [nonexec] . endfm`);
  expect(reduce(flat, "b + z + a")).toBe("E: a + b");
});

describe("a redefinition", () => {
  test("reaches the modules that import it, through views too", () => {
    const { database } = enter(`
      fmod A is sort S . op a : -> S . endfm
      view A from TRIV to A is sort Elt to S . endv
      fmod B is pr LIST{A} . endfm
      fmod A is sort S . ops a b : -> S . eq a = b . endfm`);
    expect(reduce(database.flat("B"), "a a")).toBe("NeList{A}: b b");
  });

  test("may replace a module of the prelude", () => {
    expect(reduce(moduleOf("fmod NAT is sort Nat . op 0 : -> Nat . op s_ : Nat -> Nat . endfm"), "s s 0")).toBe(
      "Nat: s s 0",
    );
    expect(reduce(moduleOf("fmod BOOL is sort B . op true : -> B . endfm"), "true")).toBe("B: true");
  });
});

describe("a module that is bound to Maude's own code", () => {
  const hooked = (name: string): string =>
    `fmod ${name} is sort S . op f : S -> S [special (id-hook SomeSymbol (f))] . endfm`;

  test("gives way to ours of the same name", () => {
    const { errors, warnings, flat } = enter(hooked("MODEL-CHECKER"));
    expect([errors.length, warnings.length]).toEqual([0, 1]);
    expect(flat.signature.opsNamed("modelCheck")).toHaveLength(1);
  });

  test("is otherwise refused, but only when it is used", () => {
    expect(enter(hooked("OTHER")).errors).toHaveLength(0);
    expect(enter(`${hooked("OTHER")} fmod A is pr OTHER . endfm`).errors[0].message).toContain("hook SomeSymbol");
  });
});

test.each([
  ["fmod A is sort S . op f : S -> S [strat (1 2 0)] . endfm", "names an argument"],
  ["fmod A is sort S . op f : S S -> S [assoc idem] . endfm", "idem is ignored"],
  ["fmod A is pr NAT * (op foo to bar) . endfm", "no such operator"],
  ["view V from TRIV to NAT is sort Elt to Nat . sort Nat to Nat . endv", "no sort `Nat`"],
])("what Maude passes over is only a warning: %s", (text, words) => {
  const { errors, warnings } = enter(text);
  expect([errors.length, ...warnings.map(({ message }) => message)]).toEqual([0, expect.stringContaining(words)]);
});

test("imported operators that a subsort makes into one get a warning, once", () => {
  const { errors, warnings } = enter(`
    fmod A is pr INT . pr FLOAT . sort Number . subsorts Int Float < Number . endfm
    fmod B is pr A . endfm
    fmod C is pr INT . pr FLOAT . pr STRING . endfm`);
  expect(errors).toEqual([]);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/only the first is kept: -_ _\+_ /)]);
});

test("a view keeps the first image of a sort, and maps no operator with a repeated variable", () => {
  const twice = enter(
    "view V from TRIV to INT is sort Elt to Nat . sort Elt to Bool . endv fmod A is pr LIST{V} . eq head(1) = 1 . endfm",
  );
  expect([twice.errors.length, twice.warnings.length]).toEqual([0, 1]);
  const repeated = enter("view V from TOTAL-ORDER to NAT is sort Elt to Nat . op X:Elt <= X:Elt to term true . endv");
  expect(repeated.errors.map(({ message }) => message)).toEqual([expect.stringContaining("different variables")]);
});

test("an operator without a least sort gets a warning", () => {
  const module = (more: string): string =>
    `fmod A is sorts A B C . subsorts C < A B . op f : A -> A . op f : B -> B . ${more} endfm`;
  expect(enter(module("")).warnings.map(({ message }) => message)).toEqual([
    "f of C has both the sorts A and B, and no least one",
  ]);
  expect(enter(module("op f : C -> C .")).warnings).toHaveLength(0);
});

test("set include decides what a new module imports", () => {
  expect(moduleOf("set include BOOL off .\nfmod A is sort S . endfm").signature.sort("Bool")).toBeUndefined();
  expect(reduce(moduleOf("set protect NAT on .\nfmod A is endfm"), "1 + 1")).toBe("NzNat: 2");
});

// Loading the library skips these checks.
test.each(Object.keys(maudeFiles))("%s has no fault when it is read as a user's file", (path) => {
  const { errors, warnings } = enter(maudeFiles[path]);
  expect([...errors, ...warnings].map(({ line, message }) => `${line}: ${message}`)).toEqual([]);
});

describe("loadTheory", () => {
  test("reads the library lazily to the same theory, with a signature for each call", () => {
    const source = builtinSource("rules/sscc.maude");
    const [lazy, eager] = [loadTheory(source), loadTheory({ name: "copy.maude", text: `${source.text}\n` })];
    expect(showModule(lazy.database, "SSCC", "all")).toBe(showModule(eager.database, "SSCC", "all"));
    expect(loadTheory(source).theory.signature === lazy.theory.signature).toBe(false);
  });

  test("prefers the user's file, and throws the first error", () => {
    const resolve = (path: string) => (path === "smt" ? { name: "smt.maude", text: "fmod MINE is endfm" } : undefined);
    expect(loadTheory({ name: "a", text: "load smt" }, { resolve }).theory.name).toBe("MINE");
    expect(() => loadTheory({ name: "a", text: "load nowhere" }, { resolve })).toThrow("there is no file nowhere");
    expect(() => loadTheory({ name: "a", text: "fmod A is op a : -> S . eq b = a . endfm" })).toThrow("no sort `S`");
  });
});

test("a shown module or view reads back to itself", () => {
  const { database } = enter(MONOID);
  const shown = [
    showView(database, "Text"),
    ...["FOLD", "SWAP", "SET"].map((name) => showModule(database, name, "module")),
  ];
  const again = enter(`${MONOID}\n${shown.join("\n")}`);
  expect(again.errors).toEqual([]);
  expect(showModule(again.database, "SWAP", "all")).toBe(showModule(database, "SWAP", "all"));
  expect(showModule(again.database, "SET", "all")).toBe(showModule(database, "SET", "all"));
  expect(showView(again.database, "Text")).toBe(shown[0]);
});
