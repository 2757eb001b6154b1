import { expect, test } from "vitest";
import { search, type SearchOptions } from "../../../src/analysis/search/index.js";
import type { GraphOptions } from "../../../src/analysis/transition-system.js";
import { Inconclusive, InputError } from "../../../src/diagnostic/errors.js";
import type { Atom } from "../../../src/property/query.js";
import { at, explicit, query, route, table } from "./explicit.js";

const diamond = explicit({ arrows: table({ a: ["b", "c"], b: ["d"], d: ["x1"], c: ["x2", "a"], x2: ["y"] }) });
const endless = explicit({ first: ["0"], arrows: (state) => [String(Number(state) + 1)] });

test.each<[RegExp, SearchOptions, string, string[], RegExp | undefined]>([
  [/x/, {}, "found", ["a c x2"], undefined],
  [/x/, { limit: 5 }, "found", ["a c x2", "a b d x1"], undefined],
  [/[xy]/, { all: true }, "found", ["a c x2", "a c x2 y"], undefined],
  [/./, { all: true, limit: 2 }, "found", ["a", "a b"], undefined],
  [/z/, {}, "none", [], undefined],
  [/z/, { depth: 3 }, "none", [], undefined],
  [/z/, { depth: 2 }, "unknown", [], /--depth/],
  [/x/, { depth: 2 }, "found", ["a c x2"], undefined],
  [/b/, { depth: 0 }, "unknown", [], /--depth/],
  [/z/, { maxStates: 7 }, "none", [], undefined],
  [/z/, { maxStates: 6 }, "unknown", [], /--max-states/],
  [/[by]/, { all: true, maxStates: 2 }, "found", ["a b"], /--max-states/],
])("%s with %j: %s", async (pattern, options, outcome, routes, reason) => {
  const result = await search(diamond, query(at(pattern)), options);
  expect(result.outcome).toBe(outcome);
  expect(result.solutions.map(({ trace }) => route(trace))).toEqual(routes);
  expect(result.reason).toEqual(reason && expect.stringMatching(reason));
});

test("a limit says what was covered", async () => {
  expect(await search(diamond, query(at(/z/)), { maxStates: 4 })).toMatchObject({ states: 4, depth: 1 });
  expect(await search(diamond, query(at(/z/)), { depth: 2 })).toMatchObject({ states: 5, depth: 2 });
});

test("solutions are reported as they are found, and outlive an abort", async () => {
  const controller = new AbortController();
  const result = await search(endless, query(at(/^5$/)), {
    all: true,
    maxStates: Infinity,
    signal: controller.signal,
    onSolution: () => controller.abort(),
  });
  expect(result).toMatchObject({ outcome: "found", reason: "interrupted", solutions: [{ term: "5" }] });
});

test("a state with endless successors is cut off by the limit", async () => {
  const fan = explicit({
    *arrows() {
      for (let i = 0; ; i++) yield String(i);
    },
  });
  expect(await search(fan, query(at(/z/)), { maxStates: 100 })).toMatchObject({ outcome: "unknown", states: 100 });
  expect(await search(fan, query(at(/77/)))).toMatchObject({ outcome: "found", states: 79 });
});

test("an undecided atom is inconclusive", async () => {
  const value = (): boolean => {
    throw new Inconclusive("too hard");
  };
  expect(await search(diamond, query(at(/z/, { value })))).toMatchObject({ outcome: "unknown", reason: "too hard" });
});

test.each<[Partial<Atom>, SearchOptions, GraphOptions["reduction"]]>([
  [{}, {}, undefined],
  [{ onlyAtEnd: true }, { all: true }, "ends"],
  [{ onlyAtEnd: true }, { depth: 9 }, undefined],
  [{ onlyAtEnd: true }, { reduction: false }, undefined],
  [{ stable: true }, {}, "growth"],
  [{ stable: true }, { all: true }, undefined],
  [{ stable: true }, { limit: 2 }, undefined],
  [{ negation: { stable: true } }, {}, undefined],
])("an atom %j with %j asks for the reduction %s", async (flags, options, reduction) => {
  const asked: GraphOptions[] = [];
  await search(explicit({ arrows: () => [] }, asked), query(at(/z/, flags)), options);
  expect(asked).toMatchObject([{ timing: "orders", maxStates: undefined }]);
  expect(asked[0].reduction).toBe(reduction);
});

test.each([
  [query(at(/a/, { counters: [{ kind: "time" }] }), "final and time > 2"), {}, /cannot use time/, 11],
  [query(at(/a/, { type: "number" }), "a"), {}, /is a number/, 1],
  [query({ kind: "always", operand: at(/a/) }), {}, /no temporal operator/, 1],
  [query(at(/a/)), { limit: 0 }, /--limit/, undefined],
  [query(at(/a/)), { depth: 1.5 }, /--depth/, undefined],
  [query(at(/a/)), { maxStates: NaN }, /--max-states/, undefined],
])("bad question %#", async (question, options, message, column) => {
  const error: unknown = await search(diamond, question, options).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect((error as InputError).message).toMatch(message);
  expect((error as InputError).column).toBe(column);
});
