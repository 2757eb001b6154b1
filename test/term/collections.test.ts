import fc from "fast-check";
import { expect, test } from "vitest";
import { Run } from "../../src/rewrite/run.js";
import { Program } from "../../src/theory/program.js";
import { drop, elementsWith, multiplicity, open, put, seal, slotsOf } from "../../src/term/bag.js";
import { countOf, elementAt, elementsOf, make } from "../../src/term/build.js";
import { float, qid, rational, toNumber } from "../../src/term/literal.js";
import { compare, equal, hashOf } from "../../src/term/order.js";
import { application } from "../../src/term/pattern.js";
import { concatenate, slice } from "../../src/term/sequence.js";
import { Signature } from "../../src/term/signature.js";
import { argument, isOp, type Node, type Term } from "../../src/term/term.js";
import { leastOf } from "../../src/term/walk.js";

const signature = new Signature();
const sort = signature.addSort("S");
signature.closeSorts();
const binary = { domain: [sort, sort], range: sort };
const none = signature.declare("none", { domain: [], range: sort });
const identity = { element: application(none), side: "both" as const };
const bag = signature.declare("bag", binary, { assoc: true, comm: true, identity });
const list = signature.declare("list", binary, { assoc: true, identity });
const keyed = signature.declare("keyed", binary);
const unkeyed = signature.declare("unkeyed", binary);
keyed.keyIndex = 0;
new Run(new Program({ name: "TEST", signature, equations: [], memberships: [], rules: [] }, {}));

test.each([1, 3, 40])("a bag with %i keys agrees with a map of counts, as it grows and shrinks", (keys) => {
  const edit = fc.tuple(fc.boolean(), fc.nat(keys - 1), fc.nat(30));
  const agrees = fc.property(fc.array(edit, { minLength: 100, maxLength: 300 }), fc.nat(), (edits, stride) => {
    const element = ([isKeyed, key, value]: (typeof edits)[0]) => make(isKeyed ? keyed : unkeyed, [key, value]);
    const present = [...edits];
    let term = make(bag, present.map(element));
    if (stride % 2 === 0) hashOf(term);
    while (present.length > 0) {
      const [gone] = present.splice(stride % present.length, 1);
      const copy = open(bag, term);
      drop(copy, element(gone), 1);
      expect(multiplicity(copy, element(gone))).toBe(present.filter((each) => `${each}` === `${gone}`).length);
      term = seal(copy);
      if (present.length % 9 !== 0) continue;
      const rebuilt = open(bag);
      for (const each of present.toReversed()) put(rebuilt, element(each));
      expect(equal(term, seal(rebuilt)) && equal(seal(rebuilt), term)).toBe(true);
      expect(hashOf(seal(open(bag, term)))).toBe(hashOf(seal(rebuilt)));
      expect(elementsWith(bag, term, keyed, 0)).toHaveLength(present.filter(([k, key]) => k && key === 0).length);
      const indexed = present.map((_, i) => elementAt(bag, term, i));
      expect(equal(make(bag, indexed), term)).toBe(true);
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 10 });
});

test("lists that share their storage never see each other's changes", () => {
  const step = fc.tuple(fc.constantFrom("append", "prepend", "join", "behead", "curtail"), fc.nat(), fc.nat());
  const agrees = fc.property(fc.array(step, { minLength: 150, maxLength: 200 }), (steps) => {
    const start = Array.from({ length: 20 }, (_, i) => i);
    const versions: [Term, number[]][] = [[make(list, start), start]];
    for (const [kind, x, y] of steps) {
      const [term, model] = versions[Math.max(0, versions.length - 1 - (x % 3))];
      const [other, otherModel] = versions[y % versions.length];
      const { length } = model;
      if (kind === "append") versions.push([concatenate(list, term, y), [...model, y]]);
      else if (kind === "prepend") versions.push([concatenate(list, y, term), [y, ...model]]);
      else if (kind === "join" && length < 200)
        versions.push([concatenate(list, term, other), [...model, ...otherModel]]);
      else if (kind === "behead" && isOp(term, list)) versions.push([slice(term, 1, length), model.slice(1)]);
      else if (isOp(term, list)) versions.push([slice(term, 0, length - 1), model.slice(0, -1)]);
    }
    for (const [term, model] of versions) {
      expect(elementsOf(list, term)).toEqual(model);
      expect(Array.from({ length: countOf(list, term) }, (_, i) => elementAt(list, term, i))).toEqual(model);
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 10 });
});

test("terms are ordered as Maude orders them", () => {
  const ordered: Term[] = [true, false, 0, float(1.5), "a", "b", qid("a"), none.constant as Node, 1, 2n ** 70n, -1, -2];
  ordered.push(rational(1, 2), make(keyed, [1, 2]), make(keyed, [2, 1]));
  for (const [i, x] of ordered.entries()) {
    expect(ordered.map((y) => Math.sign(compare(x, y)))).toEqual(ordered.map((_, k) => Math.sign(i - k)));
  }
});

test("a fraction whose parts are past the largest double still has its value", () => {
  expect(toNumber(rational(10n ** 400n + 1n, 4n * 10n ** 400n))).toBe(0.25);
});

test("a large bag keeps its order and its least element through edits, however seldom they are asked for", () => {
  const edit = fc.tuple(fc.constantFrom("put", "drop", "drain", "drain", "list"), fc.nat(90), fc.nat(12));
  const agrees = fc.property(fc.array(edit, { minLength: 40, maxLength: 80 }), (edits) => {
    const element = (value: number) => make(unkeyed, [0, value]);
    const values = Array.from({ length: 300 }, (_, i) => (i * 7) % 260);
    let term = make(bag, values.map(element)) as Node;
    const take = (gone: Term) => {
      drop((term = open(bag, term)), gone, 1);
      values.splice(values.indexOf(argument(gone as Node, 1) as number), 1);
    };
    for (const [action, value, times] of edits) {
      values.sort((x, y) => x - y);
      if (action === "list") expect(elementsOf(bag, term).map((each) => argument(each as Node, 1))).toEqual(values);
      else if (action === "drop") take(element(values[value % values.length]));
      else if (action === "put") put((term = open(bag, term)), element(values[values.push(value) - 1]));
      for (let i = 0; action === "drain" && i < times && values.length > 5; i++) {
        const least = leastOf(slotsOf(term)[unkeyed.slot])[1];
        expect(argument(least as Node, 1)).toBe(values[0]);
        take(least);
      }
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 40 });
});
