import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/diagnostic/errors.js";
import grammar from "../../src/generated/grammars/expression.js";
import { Properties } from "../../src/property/properties.js";
import type { Meaning } from "../../src/property/meaning.js";
import type { Atom, Formula, Query, StateView } from "../../src/property/query.js";
import { Parser } from "../../src/syntax/parser.js";

const parser = new Parser(grammar);

/** A state is a number that goes up along a run. */
const ATOMS: Record<string, Meaning> = {
  level: { type: "number", evaluate: (state) => state.term, rises: true },
  up: { type: "boolean", evaluate: (state) => (state.term as number) > 1, rises: true, reads: ["up"] },
  high: { type: "boolean", evaluate: (state) => (state.term as number) > 3, rises: true },
  odd: { type: "boolean", evaluate: (state) => (state.term as number) % 2 === 1 },
};

const properties = new Properties(
  {
    parameter: ({ name }) => (name === "n" ? 3 : undefined),
    observed: () => undefined,
    unknown: ({ name, span }) => new InputError(`${name} is not declared`, span),
  },
  {
    meaning: (expression) => (expression.kind === "name" ? ATOMS[expression.name] : undefined),
    functions: [],
    labels: () => ["tell"],
    members: {
      type: "number",
      persist: true,
      of: (state) => Array.from({ length: state.term as number }, (_, i) => i),
      show: String,
    },
  },
);

const queryOf = (text: string): Query => properties.query(parser.query({ name: "q", text }), text);
const formulaOf = (text: string): Formula => (queryOf(text) as Query & { kind: "formula" }).formula;
const atomOf = (text: string): Atom => (formulaOf(text) as Formula & { kind: "atom" }).atom;
const at = (level: number, final = false): StateView => ({
  term: level,
  final,
  stuck: false,
  time: 0.3,
  steps: 7,
  fired: () => 2,
});

test.each<[string, number | boolean]>([
  ["1 + 2 * 3", 7],
  ["8 - 2 - 1", 5],
  ["8 / 2 / 2", 2],
  ["-7 mod 3", 2],
  ["7 mod -3", 1],
  ["0x1F + 1e2", 131],
  ["0.1 + 0.2 == 0.3", true],
  ["1/3 + 1/3 + 1/3 == 1", true],
  ["9007199254740993 > 9007199254740992", true],
  ["time == 0.3 and time - 0.1 == 0.2", true],
  ["true or false and false", true],
  ["true xor true or true", true],
  ["false implies false implies false", true],
  ["not 1 > 2 and false", false],
  ["1 < 2 < n", true],
  ["1 < 4 < n", false],
  ["¬(1 ≥ 2) ∧ (1 ≠ 1 ∨ 1 === 1) → 1 =/== 1", false],
  ["count i in 1..10: i mod 2 == 0 and i > 2", 4],
  ["(count s: s > 0) == n", true],
  ["count s, t: true", 12],
  ["some s, t: s == t", false],
  ["all i in 1..0: false", true],
  ["all i in 1..n: some j in i..n: j == n", true],
  ["n > 5 and 1 / 0 > 1", false],
  ["fired(tell) + steps", 9],
])("%s is %s", (text, value) => expect(atomOf(text).value(at(4))).toBe(value));

test.each(["time * 1e400 - time * 1e400 == 7", "time * 1e300 * 1e300 > time * 1e300 * 1e299"])(
  "%s has no value where the time is a float",
  (text) => expect(() => atomOf(text).value({ ...at(0), time: Math.PI })).toThrow("beyond the range"),
);

test("a sum of any length has the value that fraction.js gives it", () => {
  const terms = fc.array(fc.tuple(fc.constantFrom("+", "-"), fc.nat(99), fc.integer({ min: 1, max: 9 })), {
    maxLength: 300,
    size: "max",
  });
  fc.assert(
    fc.property(terms, (all) => {
      const sum = all.reduce((rest, [sign, a, b]) => rest.add(new Fraction(sign === "+" ? a : -a, b)), new Fraction(0));
      const text = `0 ${all.map(([sign, a, b]) => `${sign} ${a}/${b}`).join(" ")} == ${sum.toFraction()}`;
      expect(atomOf(text).value(at(0))).toBe(true);
    }),
    { seed: 1, numRuns: 6 },
  );
});

function shape(formula: Formula): string {
  if (formula.kind === "atom") return `[${formula.atom.text}]`;
  if ("left" in formula) return `(${shape(formula.left)} ${formula.kind} ${shape(formula.right)})`;
  return `${formula.kind}${formula.kind === "within" ? formula.deadline : ""} ${shape(formula.operand)}`;
}

test.each([
  ["always up and odd", "(always [up] and [odd])"],
  ["always level > 1", "always [level > 1]"],
  ["up until odd until high", "([up] until ([odd] until [high]))"],
  ["not up or odd until high", "([not up or odd] until [high])"],
  ["always (up implies next odd)", "always (not [up] or next [odd])"],
  ["eventually within n (up and odd)", "within3 [up and odd]"],
  ["all i in 1..2: eventually level > i", "(eventually [level > i] and eventually [level > i])"],
])("%s reads as %s", (text, expected) => expect(shape(formulaOf(text))).toBe(expected));

describe("what an atom promises", () => {
  test.each([
    ["up and (high or up)", { stable: true, onlyAtEnd: false }],
    ["not up", { stable: false, negation: { stable: true } }],
    ["final and odd", { onlyAtEnd: true }],
    ["final implies odd", { onlyAtEnd: false, negation: { onlyAtEnd: true } }],
    ["some s: up", { stable: true, reads: ["up"] }],
    ["all s: up", { stable: false }],
    ["all i in 1..n: up", { stable: true }],
    ["(count s: up) >= 2", { stable: true }],
    ["(count s: up) == 2", { stable: false }],
    ["time > 1 or fired(tell) > time", { counters: [{ kind: "time" }, { kind: "fired", label: "tell" }] }],
  ])("%s", (text, promised) => expect(atomOf(text)).toMatchObject(promised));

  test("holds along a run, for generated expressions", () => {
    const { truth } = fc.letrec<{ truth: string; number: string }>((tie) => ({
      truth: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("up", "high", "odd", "final", "true", "false"),
        tie("truth").map((a) => `(not ${a})`),
        fc
          .tuple(tie("truth"), fc.constantFrom("and", "or", "xor", "implies", "=="), tie("truth"))
          .map((parts) => `(${parts.join(" ")})`),
        fc
          .tuple(tie("number"), fc.constantFrom("<", "<=", ">", ">=", "==", "!="), tie("number"))
          .map((parts) => `(${parts.join(" ")})`),
        fc
          .tuple(
            fc.constantFrom("some", "all"),
            fc.constantFrom("s", "s, t", "s in 2..level", "s in level..3"),
            tie("truth"),
          )
          .map(([quantifier, names, body]) => `(${quantifier} ${names}: ${body})`),
      ),
      number: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("level", "2", "4", "-level"),
        tie("truth").map((body) => `(count s: ${body})`),
        fc.tuple(tie("number"), fc.constantFrom("+", "-", "*"), tie("number")).map((parts) => `(${parts.join(" ")})`),
      ),
    }));
    fc.assert(
      fc.property(truth, (text) => {
        const atom = atomOf(text);
        const values = [0, 1, 2, 3, 4, 5].map((level) => Number(atom.value(at(level, level === 5)))).join("");
        if (atom.stable) expect(values).not.toContain("10");
        if (atom.negation?.stable) expect(values).not.toContain("01");
        if (atom.onlyAtEnd) expect(values).toMatch(/^00000/);
        if (atom.negation?.onlyAtEnd) expect(values).toMatch(/^11111/);
      }),
      { seed: 2, numRuns: 200 },
    );
  });

  test("rewards are the linear form of the expression", () => {
    const { rest, terms } = atomOf("2 * (time + level) - steps / 4 + time").rewards!;
    expect(rest.value(at(5))).toBe(10);
    expect(terms).toEqual([
      { factor: 3, counter: { kind: "time" } },
      { factor: -0.25, counter: { kind: "steps" } },
    ]);
    for (const text of ["time * 0.1 * 3 - 0.3 * time", "time - time"]) {
      expect(atomOf(text).rewards!.terms).toEqual([{ factor: 0, counter: { kind: "time" } }]);
    }
    for (const text of ["time * time", "time * level", "1 / time", "time mod 2", "count i in 1..2: time > i"]) {
      expect(atomOf(text).rewards).toBeUndefined();
    }
  });

  test("bindings name the witnesses", () => {
    expect(atomOf("up and some s, t: s == t + 3").bindings!(at(4))).toEqual({ s: "3", t: "0" });
  });
});

test.each([
  ["up + 1", "expected a number, but up is true or false"],
  ["always level", "expected true or false, but level is a number"],
  ["up == 1", "this compares true or false with a number"],
  ["(always up) == true", "always speaks of a whole run"],
  ["eventually up when odd", "eventually speaks of a whole run"],
  ["some s: eventually up", "eventually speaks of a whole run"],
  ["eventually within level up", "level has no fixed value"],
  ["fired(tel)", "no rule has the label tel"],
  ["some s, s: up", "s is listed twice"],
  ["some i in 1..1000: all j in 1..2000: up", "more than a million terms"],
  ["some i in 1..2.5: up", "expected a whole number"],
  ["", "expected an expression"],
])("%s is refused", (text, message) => expect(() => queryOf(text)).toThrow(message));
