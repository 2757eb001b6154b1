import fc from "fast-check";
import { expect, test } from "vitest";
import { loadRun } from "./load.js";

const VALUES = [
  "a",
  "b",
  "0",
  "1",
  "7",
  "'x",
  "'y",
  '"x"',
  "1.5",
  "2.5",
  "g(a)",
  "g(1)",
  "g('x)",
  "g(g(b))",
  "g(g(7))",
];

/** A pattern has at most one variable, which stands at its end. */
const matches = (pattern: string, value: string) =>
  pattern.includes("V") ? value.startsWith(pattern.slice(0, pattern.indexOf("V"))) : pattern === value;

test("a table of equations gives the first that matches, whatever symbols they fix and however deep", () => {
  const pattern = fc.oneof({ arbitrary: fc.constantFrom(...VALUES), weight: 8 }, fc.constantFrom("V", "g(V)"));
  const table = fc.array(fc.tuple(pattern, pattern), { minLength: 5, maxLength: 60, size: "max" });
  const agrees = fc.property(table, (rows) => {
    const equations = rows.map(([x, y], i) => `eq f(${x.replace("V", "X:S")}, ${y.replace("V", "Y:S")}) = ${i} .`);
    const { run, term } = loadRun(`fmod M is pr NAT . pr QID . pr FLOAT .
      sort S .  ops a b : -> S .  op g : S -> S .  op f : S S -> Int .  pr INT .
      op n : Nat -> S .  op q : Qid -> S .  op t : String -> S .  op r : Float -> S .
      ${equations.map((each) => each.replace(/^.*=/, boxed)).join("\n")}  eq f(X:S, Y:S) = -1 [owise] . endfm`);
    const f = run.signature.op("f", "Int")!;
    const terms = VALUES.map((value) => term(boxed(value)));
    for (const [i, x] of VALUES.entries()) {
      const expected = VALUES.map((y) => rows.findIndex(([p, q]) => matches(p, x) && matches(q, y)));
      expect(terms.map((y) => run.apply(f, [terms[i], y]))).toEqual(expected);
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 25 });
});

/** Each kind of literal has a kind of its own, so it goes into a constructor. */
function boxed(text: string) {
  const box = (literal: string) =>
    literal[0] === "'" ? "q" : literal[0] === '"' ? "t" : literal.includes(".") ? "r" : "n";
  return text.replace(/'\w|"\w"|\d(\.\d)?/g, (literal) => `${box(literal)}(${literal})`);
}
