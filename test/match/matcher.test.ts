import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Run } from "../../src/rewrite/run.js";
import { Program } from "../../src/theory/program.js";
import { argumentsOf } from "../../src/term/build.js";
import { application, variable, type Pattern } from "../../src/term/pattern.js";
import { Signature } from "../../src/term/signature.js";
import type { Node, Term } from "../../src/term/term.js";
import { isVariable, naiveMatches, normalForm, show, tree, UNITS, type Axioms, type Tree, MIXES } from "./naive.js";

/** `a`, `b`, `c` and `g(…)` are of the sort Element, as are the variables `E` and `F`. */
function setUp(theory: Record<string, Axioms>) {
  const signature = new Signature();
  const [element, top] = [signature.addSort("Element"), signature.addSort("Top")];
  signature.addSubsort(element, top);
  signature.closeSorts();
  for (const name of "abceu") signature.declare(name, { domain: [], range: "abc".includes(name) ? element : top });
  signature.declare("g", { domain: [top], range: element }).keyIndex = 0;
  const toPattern = (term: Tree): Pattern =>
    isVariable(term)
      ? variable(term.name, "EF".includes(term.name) ? element : top)
      : application(signature.opsNamed(term.name)[0], ...term.args.map(toPattern));
  for (const [name, { id, ...axioms }] of Object.entries(theory)) {
    const identity = id && { element: toPattern(tree(UNITS[name])), side: id };
    signature.declare(name, { domain: [top, top], range: top }, { ...axioms, identity });
  }
  const run = new Run(new Program({ name: "TEST", signature, equations: [], memberships: [], rules: [] }, {}));
  const toTree = (term: Term): Tree => tree((term as Node).op.name, ...argumentsOf(term as Node).map(toTree));
  const allows = (name: string, value: Tree) => !"EF".includes(name) || "abcg".includes(value.name);
  return (pattern: Tree, subject: Tree, extension = false) => {
    const matcher = run.matcher(toPattern(pattern), [], { extension });
    const compiled: string[] = [];
    for (const values of matcher.in(run.construct(toPattern(subject)))) {
      compiled.push(values.map((value) => show(normalForm(toTree(value), theory))).join(" "));
    }
    const names = matcher.variables.map(({ name }) => name);
    return { compiled: compiled.sort(), naive: () => naiveMatches(pattern, subject, names, theory, allows) };
  };
}

function trees(leaves: string, depth: number): fc.Arbitrary<Tree> {
  const leaf = fc.constantFrom(...leaves).map((name) => tree(name));
  if (depth === 0) return leaf;
  const part = trees(leaves, depth - 1);
  const binary = (name: string) => fc.tuple(part, part).map((args) => tree(name, ...args));
  return fc.oneof(
    { arbitrary: leaf, weight: 3 },
    { arbitrary: binary("f"), weight: 5 },
    { arbitrary: binary("h"), weight: 2 },
    { arbitrary: part.map((arg) => tree("g", arg)), weight: 1 },
  );
}

const leafCount = (term: Tree): number => (term.args.length ? term.args.reduce((n, t) => n + leafCount(t), 0) : 1);

describe.each(MIXES)("with f %j", (f) => {
  test("the matcher finds each of the naive one's matches, once", () => {
    let matched = 0;
    for (const [seed, h] of MIXES.entries()) {
      const matches = setUp({ f, h });
      const values = fc.array(trees("aabeu", 1), { minLength: 3, maxLength: 3 });
      const cases = fc.tuple(trees("XXYEabe", 3), values, trees("aabce", 2), fc.nat(3));
      const agree = fc.property(cases, ([pattern, [X, Y, E], other, kind]) => {
        const instance = (t: Tree): Tree => ({ X, Y, E })[t.name] ?? tree(t.name, ...t.args.map(instance));
        const subject = kind === 0 ? other : instance(pattern);
        fc.pre(leafCount(subject) <= 6);
        const { compiled, naive } = matches(pattern, subject);
        expect(compiled, `${show(pattern)} <=? ${show(subject)} with h ${JSON.stringify(h)}`).toEqual(naive());
        if (compiled.length > 0) matched++;
      });
      fc.assert(agree, { seed, numRuns: 25 });
    }
    expect(matched).toBeGreaterThan(100);
  });
});

const f = (names: string) => tree("f", ...[...names].map((name) => tree(name)));

test.each([
  [{ assoc: true, comm: true }, "XY", "abc", false, 6], // ordered splits of three into two non-empty parts
  [{ assoc: true, comm: true, id: "both" }, "XY", "abc", false, 8],
  [{ assoc: true, comm: true }, "XX", "aabb", false, 1],
  [{ assoc: true, comm: true }, "EE", "aabbc", true, 2],
  [{ assoc: true, comm: true }, "aX", "abcc", true, 5], // the non-empty parts of b c c
  [{ assoc: true }, "XY", "abca", false, 3],
  [{ assoc: true }, "EF", "abca", true, 3],
  [{ assoc: true }, "XX", "ababc", true, 1],
  [{ assoc: true, id: "left" }, "XY", "ab", false, 2], // X is e or a; Y is never e
  [{ assoc: true, id: "right" }, "XY", "ab", false, 2],
] as [Axioms, string, string, boolean, number][])(
  "with %j, %s matches %s (extension: %s) in %i ways",
  (axioms, pattern, subject, extension, count) => {
    expect(setUp({ f: axioms })(f(pattern), f(subject), extension).compiled).toHaveLength(count);
  },
);
