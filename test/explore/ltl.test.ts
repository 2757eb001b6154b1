import fc from "fast-check";
import { expect, test } from "vitest";
import { type Finding, type Lasso, type Ltl, LtlSearch, type Model } from "../../src/explore/ltl/index.js";
import { formulas, type Hop, lassos, truthOnLasso } from "./oracle.js";

/** For a model without fairness: a path on which the formula is false, if there is one. */
function findCounterexample(model: Model, formula: Ltl): Lasso | undefined {
  const search = new LtlSearch(model, formula);
  for (;;) {
    const finding = search.step();
    if (finding !== undefined) return finding.kind === "none" ? undefined : finding.lasso;
  }
}

interface Place {
  atoms: number;
  pending: number[];
  due: number[];
  edges: { target: number; event: number }[];
}

const graphs = fc.integer({ min: 1, max: 4 }).chain((size) =>
  fc.array(
    fc.record({
      atoms: fc.nat(3),
      pending: fc.subarray([0, 1]),
      due: fc.subarray([0, 1]),
      edges: fc.array(fc.record({ target: fc.nat(size - 1), event: fc.integer({ min: -1, max: 1 }) }), {
        maxLength: 2,
      }),
    }),
    { minLength: size, maxLength: size },
  ),
);

const postponed = (graph: Place[], { state, index }: Hop): number[] =>
  index < 0 ? [] : graph[state].pending.filter((each) => each !== graph[state].edges[index].event);

const modelOf = (graph: Place[], fair: boolean): Model => ({
  first: [0],
  successors: (state) => graph[state].edges.map(({ target }) => target),
  holds: (state, atom) => ((graph[state].atoms >> atom) & 1) === 1,
  fairness: fair
    ? {
        postponed: (state, index) => postponed(graph, { state, index }),
        enables: (state, event) => graph[state].edges.some((edge) => edge.event === event),
        isDue: (state, event) => graph[state].due.includes(event),
        isInstant: (state, index) => [-1, ...graph[state].due].includes(graph[state].edges[index].event),
      }
    : undefined,
});

function conclude(model: Model, formula: Ltl, finite = false): Finding {
  const search = new LtlSearch(model, formula, { finite });
  for (;;) {
    const finding = search.step();
    if (finding !== undefined) return finding;
  }
}

const isFalse = (model: Model, formula: Ltl, hops: readonly Hop[], loop: number): boolean =>
  !truthOnLasso(formula, hops.length, loop, (i, atom) => model.holds(hops[i].state, atom))[0];

function classify(graph: Place[], model: Model, cycle: readonly Hop[]): Finding["kind"] {
  const starved = [0, 1].filter((event) => cycle.every((hop) => postponed(graph, hop).includes(event)));
  if (model.fairness === undefined || starved.length === 0) return "counterexample";
  const { enables, isDue, isInstant } = model.fairness;
  const timeless = cycle.every(({ state, index }) => isInstant(state, index));
  const canHappen = (state: number, event: number) => enables(state, event) && (!timeless || isDue(state, event));
  return cycle.some(({ state }) => starved.some((event) => canHappen(state, event))) ? "none" : "stalled";
}

function expectPath(model: Model, { prefix, knot, cycle }: Lasso): void {
  let at = 0;
  for (const part of [prefix, cycle]) {
    for (const { state, index } of part) {
      expect(state).toBe(at);
      expect(index < 0).toBe(model.successors(state).length === 0);
      at = index < 0 ? state : model.successors(state)[index];
    }
    expect(at).toBe(knot);
  }
}

const anyFormula = formulas(2, ["and", "or", "until", "release"]);

test.each([false, true])("verdicts agree with the definition on lassos (fairness: %s)", (fair) => {
  const seen = { none: 0, counterexample: 0, stalled: 0 };
  const property = fc.property(graphs, anyFormula, (graph, formula) => {
    const model = modelOf(graph, fair);
    const finding = conclude(model, formula);
    seen[finding.kind]++;
    if (finding.kind !== "none") {
      const { prefix, cycle } = finding.lasso;
      expectPath(model, finding.lasso);
      expect(isFalse(model, formula, [...prefix, ...cycle], prefix.length)).toBe(true);
      expect(classify(graph, model, cycle)).toBe(finding.kind);
    }
    if (finding.kind === "counterexample") return;
    for (const [hops, loop] of lassos(0, model.successors, 6)) {
      const kind = classify(graph, model, hops.slice(loop));
      if (kind !== "none" && kind !== finding.kind) expect(isFalse(model, formula, hops, loop)).toBe(false);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
  expect(Math.min(seen.none, seen.counterexample, fair ? seen.stalled : Infinity)).toBeGreaterThan(10);
});

test("a counterexample with no cycle falsifies the formula however it goes on", () => {
  const property = fc.property(graphs, anyFormula, (graph, formula) => {
    const model = modelOf(graph, false);
    const finding = conclude(model, formula, true);
    expect(finding.kind).toBe(conclude(model, formula).kind);
    if (finding.kind === "none" || finding.lasso.cycle.length > 0) return;
    const { prefix, knot } = finding.lasso;
    expectPath(model, finding.lasso);
    for (const [hops, loop] of lassos(knot, model.successors, 4)) {
      expect(isFalse(model, formula, [...prefix, ...hops], prefix.length + loop)).toBe(true);
    }
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

const atom = (index: number): Ltl => ({ kind: "atom", index });
const eventually = (operand: Ltl): Ltl => ({ kind: "eventually", operand });
const always = (operand: Ltl): Ltl => ({ kind: "always", operand });

/** Numbers the states of a model that is given by its moves. */
function implicit(moves: (value: number) => number[], holds: (value: number, atom: number) => boolean): Model {
  const values = [0];
  const numbers = new Map([[0, 0]]);
  const numberOf = (value: number): number => numbers.get(value) ?? numbers.set(value, values.push(value) - 1).size - 1;
  return {
    first: [0],
    successors: (state) => moves(values[state]).map(numberOf),
    holds: (state, index) => holds(values[state], index),
  };
}

test("an infinite branch does not hide a loop beside it", () => {
  const model = implicit(
    (value) => (value < 0 ? [value] : value === 2 ? [3, -1] : [value + 1]),
    () => false,
  );
  expect(findCounterexample(model, eventually(atom(0)))).toMatchObject({ prefix: { length: 3 }, cycle: { length: 1 } });
});

test("a counterexample at the end of 2^30 states is found without them", () => {
  const bits = Array.from({ length: 30 }, (_, i) => 1 << i);
  const model = implicit(
    (value) => bits.filter((bit) => (value & bit) === 0).map((bit) => value | bit),
    () => false,
  );
  const lasso = findCounterexample(model, eventually(atom(0)));
  expect(lasso).toMatchObject({ prefix: { length: 30 }, cycle: [{ index: -1 }] });
});

test("forty recurrences need no automaton of 2^40 states", () => {
  const ring = (): Model =>
    implicit(
      (value) => [(value + 1) % 40],
      (value, index) => value === index,
    );
  const all = (count: number): Ltl =>
    Array.from({ length: count }, (_, i) => always(eventually(atom(i)))).reduce((left, right) => ({
      kind: "and",
      left,
      right,
    }));
  expect(findCounterexample(ring(), all(40))).toBeUndefined();
  expect(findCounterexample(ring(), { kind: "not", operand: all(40) })).toMatchObject({
    prefix: [],
    cycle: { length: 40 },
  });
  expect(findCounterexample(ring(), { kind: "not", operand: all(41) })).toBeUndefined();
});
