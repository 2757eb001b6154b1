import fc from "fast-check";
import { expect, test } from "vitest";
import { MixfixGrammar } from "../../../src/maude/syntax/mixfix.js";
import { TermParser } from "../../../src/maude/syntax/terms.js";
import type { Pattern } from "../../../src/term/pattern.js";
import { results, sscc } from "../command/harness.js";
import { enter, tokens } from "../module/harness.js";

/** A module takes one of each row, so that two modules often differ in one respect alone. */
const CHOICES = [
  ["sorts S T . subsort S < T .", "sorts S T . subsort T < S .", "sorts S T .", "sorts T S ."],
  ["op _#_ : S T -> T", "op _#_ : T T -> T", "op _#_ : T S -> T", "op _%_ : T T -> T", "op g : T T -> T"],
  [".", "[prec 20] .", "[prec 60] .", "[gather (E e)] .", "[gather (e E)] .", "[assoc] ."],
  ["op a : -> S . op b : -> T .", "op b : -> S . op a : -> T .", "ops a b c : -> T . op g : S -> S ."],
  ["", "op !_ : T -> T .", "op !_ : T -> T [prec 70] .", "op _==_ : T T -> Bool ."],
];

const TERMS = [
  "a # b",
  "a # a # b",
  "b # a # a",
  "b % b",
  "! a # b",
  "a # b == b",
  "g(a, b)",
  "1 + 2 * 3 :: Nat",
].concat("if a == a then b else b # b fi");

test("a module that shares its productions reads what it reads with its own", () => {
  const choice = fc.tuple(...CHOICES.map((row) => fc.constantFrom(...row)));
  const change = fc.tuple(fc.nat(CHOICES.length - 1), fc.nat());
  let shared = 0;
  const agrees = (first: string[], changes: [number, number][]): void => {
    const bodies = [first, ...changes.map(([row, i]) => first.with(row, CHOICES[row][i % CHOICES[row].length]))];
    const { database } = enter(bodies.map((body, i) => `fmod M${i} is pr NAT . ${body.join(" ")} endfm`).join("\n"));
    const tables = new Set();
    for (const i of bodies.keys()) {
      const { vocabulary, signature, module } = database.flat(`M${i}`);
      const shown = (pattern: Pattern): unknown =>
        pattern.kind === "application" ? [signature.ops.indexOf(pattern.op), ...pattern.args.map(shown)] : pattern.kind;
      const read = (grammar: MixfixGrammar): unknown[] =>
        TERMS.map((text) => {
          const pattern = new TermParser(grammar, () => {}).unambiguous(tokens(text));
          return pattern && shown(pattern);
        });
      const grammar = module.grammars.of(vocabulary);
      if (tables.size === tables.add(grammar.productions).size) shared++;
      expect(read(grammar)).toEqual(read(new MixfixGrammar(vocabulary)));
    }
  };
  fc.assert(fc.property(choice, fc.array(change, { minLength: 6, maxLength: 6 }), agrees), { seed: 1, numRuns: 40 });
  expect(shared).toBeGreaterThan(50);
});

test("a module runs as before once others have been entered", async () => {
  const module = (name: string, attribute = ""): string => `mod ${name} is pr NAT . sort S . subsort Nat < S .
    op none : -> S . op __ : S S -> S [assoc comm id: none] . op f : Nat -> Nat ${attribute} .
    eq f(N:Nat) = N:Nat + 1 . eq N:Nat N:Nat = N:Nat . rl 1 2 => 7 . endm\n`;
  const command = (name: string): string => `rew in ${name} : f(0) none 1 2 3 .\n`;
  const text = [
    module("A"),
    command("A"),
    module("B", "[memo]"),
    command("B"),
    module("C"),
    command("A"),
    command("B"),
  ];
  const { out, errors } = await sscc(text.join(""));
  expect({ errors, results: results(out) }).toEqual({ errors: [], results: Array(4).fill("S: 3 7") });
});
