import { describe, expect, test } from "vitest";
import { enter, runOf, moduleOf, reduce, tokens } from "../module/harness.js";

const HEAD = `mod M is pr NAT . sorts S T . ops a b : -> S . op t : -> T . op f : S -> S . op g : S Nat -> S . vars X Y : S .\n`;

/** The one error of a text lies at the `@` in it. Its message and hint have the expected words. */
function check(marked: string, words: string): void {
  const { errors } = enter(marked.replace("@", ""));
  expect(errors.map(({ span, message, hint }) => [span?.start, `${message} ${hint}`])).toEqual([
    [marked.indexOf("@"), expect.stringContaining(words)],
  ]);
}

describe("in a module", () => {
  test.each([
    ["eq f(X) = X@\neq f(a) = b .", "a dot is missing after `X`"],
    ["eq f(X) = h@\nop h : -> S .\neq h = a .", "a dot is missing"],
    ["eq f(X) = X@", "a dot is missing"],
    ["op h : S -> S@\nop k : S -> S .\neq h(a) = k(a) .", "a dot is missing"],
    ["eq f(X)@=X .", "with spaces: = X"],
    ["op @h: S -> S .", "with spaces: h :"],
    ["op h : @S->S .", "with spaces: S -> S"],
    ["var @Z:S .", "with spaces: Z : S"],
    ["op h : S S -> S [assoc @id:a] .", "id: a"],
    ["op h : S@, S -> S .", "not commas"],
    ["op h : S -> @Nta .\nop k : Nta -> S .", "Did you mean Nat?"],
    ["op h : S S -> S [@asoc] .", "Did you mean assoc?"],
    ["eq a = b [@owize] .", "Did you mean owise?"],
    ["eq a = b .\n@eqq b = a .", "Did you mean eq?"],
    ["@// note\nop h : -> S .\neq h = a .", "A comment starts with ---"],
    ["eq f(X) = @Y .", "Y is used before it is bound"],
    ["eq f(X) = @Z .", "var Z : Sort"],
    ["eq f(X) = @t .", "of sort T, but the left side is of sort S"],
    ["eq g(a, @a) = a .", "argument 2 of g is of sort S, but must be of sort Nat"],
    ["eq @g(a) = a .", "g takes 2 arguments, not 1"],
    ["eq g(X, @-1) = a .", "protecting INT"],
    ["eq f@(X = a .\neq a = b .", "never closed"],
    ['eq f(X) = @"abc .', "not closed on its line"],
    ["eq f(X) = a @if X == b .", "Write ceq"],
    ["rl f(X) @= a .", "a rule has =>"],
    ["rl @[r] a => b .", "a colon is missing"],
    ["ceq f(X) = a if @X .", "must be of sort Bool"],
    ["ceq f(X) = a if X @=> b .", "only a rule"],
    ["eq f(X) = if true then a else b@ .", "`fi` is missing"],
    ["mb a : @U .", "no sort `U`"],
    ["op @h : S -> S [assoc] .", "needs two arguments"],
    ["op @_h : S S -> S .", "1 underscore, but 2 arguments"],
    ["op @h : S -> S [ditto] .", "needs an earlier declaration"],
    ["op h : S S -> S .\nop @h : S S -> S [id: a] .", "declared without identity before"],
    ["op @true : -> Bool .", "set include BOOL off"],
    ["subsort S < T . @subsort T < S .", "cycle"],
    ["pr @NTA .", "Did you mean NAT?"],
    ["pr @LIST .", "needs its parameters"],
    ["pr @MAP{Nat} .", "has 2 parameters"],
    ["pr @SORTABLE-LIST{Nat} .", "needs a view from STRICT-TOTAL-ORDER"],
    ["pr @TRIV .", "cannot import the theory"],
    ["inc @MODEL-CHECKER .", "load model-checker"],
    ["eq g(X, N:Nat) = if N:Nat @= 1 then a else b fi .", "equality is written =="],
    ["eq g(X, N:Nat) = if N:Nat @!= 1 then a else b fi .", "Write =/= for !="],
    ["pr FLOAT . op h : -> Float . eq h = @0,5 .", "decimal comma Write 0.5."],
    ["pr RAT . op h : -> Rat . eq h = @2,25 .", "Write 9/4."],
    ["op h : -> Nat . eq h = @0,5 .", "0.5 for a Float, or 1/2 for a Rat"],
    ["op h : -> Nat . eq h = @1,000,000 .", "Write 1000000."],
    ["eq a = @g(a, 1,000) .", "not 3 If 1,000 is one number, write 1000."],
    ["@op h : S -> S [special (id-hook if)] .", "the hook if takes 3 arguments, not 1"],
    ["@op h : -> Nat [special (id-hook successor)] .", "takes 1 argument, not 0"],
    ["@op h : S S -> S [special (id-hook weighted-element)] .", "takes 1 argument, not 2"],
    ["@op h : S -> Bool [special (id-hook sort-test)] .", "cannot be declared"],
    ["@class C .", "belong in an omod"],
  ])("%j", (body, words) => check(`${HEAD}${body}\nendm`, words));
});

describe("outside a module", () => {
  test.each([
    ["fmod A is sort S . op a : -> S . @rl a => a . endfm", "has no rules"],
    ["fmod A is sort S . @endm", "ends with endfm"],
    ["@fmod A is sort S .\nfmod B is endfm", "has no endfm"],
    ["fmod A is pr @A . endfm", "imports itself"],
    ["fmod A is pr @B . endfm fmod C is pr A . endfm", "no module `B`"],
    ["view @V from TRIV to NAT is endv", "sort Elt to"],
    ["view @V from DEFAULT to STRING is sort Elt to String . endv", "no operator 0 : -> String"],
    ["red @1+2 .", "1 + 2"],
    ["red 1 + 2@\nred 3 .", "a dot is missing"],
    ["red 1 - 2 @+ 3 .", "precedences"],
    ["red 1 @= 2 .", "=="],
    ["red @“a” .", 'Write "a"'],
    ["search 1 @=> 2 .", "=>*"],
    ["@reduc 1 .", "Did you mean reduce?"],
    ["@*** ( abc\nred 1 .", "never closed"],
  ])("%j", check);
});

describe("what is left out is refused by name", () => {
  test.each([
    ["@(omod A is endom)", "Full Maude"],

    ["@vu-narrow a =>* b .", "narrowing"],
    ["@unify a =? b .", "unification"],
    ["mod A is inc @FULL-MAUDE . endm", "Full Maude"],
  ])("%s", (text, feature) => check(text, `sscc does not support ${feature}`));
});

test("a missing dot loses no statement", () => {
  expect(reduce(enter(`${HEAD}eq f(a) = b\neq f(b) = a .\nendm`).flat, "g(f(f(a)), 0)")).toBe("S: g(a, 0)");
});

test("a keyword that is the user's own token may start a line", () => {
  expect(reduce(moduleOf(`${HEAD}op var_ : S -> S .\neq a =\nvar b .\nendm`), "a")).toBe("S: var b");
});

test("a result without a sort names the argument that does not fit", () => {
  const flat = moduleOf("fmod A is pr INT . op f : Nat NzNat -> Nat . endfm");
  const explain = (text: string): string | undefined =>
    flat.explainKind(runOf(flat).evaluate(flat.parseTerm(tokens(text))));
  expect(explain("1 + f(f(2, 3 - 4), 1)")).toBe(
    "argument 2 of f, `-1`, has the sort NzInt, but must have the sort NzNat",
  );
  expect(explain("f(0, 1)")).toBeUndefined();
});

const DEEP = "(".repeat(100_100);

test.each([
  ["a command", `red ${DEEP}@${DEEP} .\nred 1 .`, "100,000 deep"],
  ["a command that never ends", `red ${DEEP}@${DEEP}`, "100,000 deep"],
  ["a statement", `${HEAD}eq a = ${DEEP}@${DEEP} .\neq b = a .\nendm`, "100,000 deep"],
  ["a module that never ends", `${HEAD}eq a = ${DEEP}@${DEEP}`, "100,000 deep"],
  ["a header", `fmod A ${DEEP}@${DEEP} is sort S . endfm`, "100,000 deep"],
  ["a name", `${HEAD}op @${"a`".repeat(600_000)}a : -> S .\nendm`, "a million characters"],
])("%s past a limit is one error", (_, text, words) => check(text, words));

test("each of many unclosed parentheses is an error of its own", () => {
  const { errors } = enter("red ( 1 .\n".repeat(200));
  expect(errors.map(({ line, column }) => [line, column])).toEqual(Array.from({ length: 200 }, (_, i) => [i + 1, 5]));
});

test("a name is the same with its accents composed or not, and a string is not", () => {
  const [composed, apart] = ["a\u00f1o", "an\u0303o"];
  const flat = moduleOf(`fmod A is pr STRING . op ${composed} : -> Nat . eq ${apart} = length("${apart}") . endfm`);
  // In UTF-8, the tilde takes two bytes.
  expect([composed, apart].map((name) => reduce(flat, name))).toEqual(["NzNat: 5", "NzNat: 5"]);
});

test("a string may have any number of escapes", () => {
  const flat = moduleOf("fmod A is pr STRING . endfm");
  expect(reduce(flat, `length("${"\\101\\n".repeat(300_000)}")`)).toBe("NzNat: 600000");
});
