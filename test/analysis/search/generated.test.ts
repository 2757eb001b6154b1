import fc from "fast-check";
import { expect, test, vi } from "vitest";
import type { Ltl } from "../../../src/explore/ltl/index.js";
import { load, type SearchResult, type Step } from "../../../src/index.js";
import { formulas, truthOnLasso } from "../../explore/oracle.js";
import { isFinal, keyOf, mapOf, models, Naive, sourceOf, type World } from "./naive.js";

vi.setConfig({ testTimeout: 300_000 });

const seed = Number(process.env.SEED ?? 5);
const numRuns = Number(process.env.RUNS ?? 20);

const distinct = (maps: string[]): string[] => [...new Set(maps)].sort();
const mapsOf = (worlds: World[]): string[] => distinct(worlds.map(({ stores }) => mapOf(stores)));

function mapsFound({ solutions, reason }: SearchResult): string[] {
  expect(reason).toBeUndefined();
  return solutions.map(({ spaces }) => mapOf(spaces!)).sort();
}

const EVENTS = ["tell", "ask", "space", "extrusion", "wait", "timeout"];

/** The states that the interpreter can be in after the events of a trace. */
function replay(naive: Naive, trace: readonly Step[]): World[] {
  let worlds = naive.first();
  for (const { rule, space } of trace.filter((step) => EVENTS.includes(step.rule))) {
    const moves = worlds.flatMap((world) => naive.next(world)).filter(([event]) => event === `${rule} ${space}`);
    worlds = [...new Map(moves.map(([, world]) => [keyOf(world), world])).values()];
  }
  return worlds;
}

const ATOMS: [text: string, holds: (world: World) => boolean][] = [
  ["knows(/, A)", ({ stores }) => stores["/"].includes("A")],
  ["(some s: knows(s, A and B))", ({ stores }) => Object.values(stores).some((flags) => flags.length === 2)],
  [
    "(knows(/0, B) or knows(/1, B))",
    ({ stores }) => [stores["/0"], stores["/1"]].some((flags) => flags?.includes("B")),
  ],
  ["(knows(/, B) and not knows(/, A))", ({ stores }) => stores["/"].join() === "B"],
  ["(all s: not empty(s))", ({ stores }) => Object.values(stores).every((flags) => flags.length > 0)],
  ["stuck", (world) => isFinal(world) && world.tasks.length > 0],
];

test("search finds what an independent interpreter reaches, with and without the reduction", async () => {
  let reductions = 0;
  const property = fc.asyncProperty(models(true), async (generated) => {
    const naive = new Naive(generated);
    const worlds = naive.reachable(1500);
    fc.pre(worlds !== undefined);
    const model = await load(sourceOf(generated), { language: "sscc" });

    const everything = await model.search("true", { all: true });
    expect(mapsFound(everything)).toEqual(mapsOf(worlds!));
    for (const { trace, spaces } of everything.solutions)
      expect(mapsOf(replay(naive, trace))).toContain(mapOf(spaces!));

    for (let maxSteps = 0; maxSteps < 8; maxSteps++) {
      expect(mapsFound(everything)).toContain(mapOf((await model.run({ seed, maxSteps })).spaces!));
    }

    for (const reduction of [true, false]) {
      expect(mapsFound(await model.search("final", { all: true, reduction }))).toEqual(mapsOf(worlds!.filter(isFinal)));
      for (const [text, holds] of ATOMS) {
        const { outcome, solutions, reduced } = await model.search(text, { reduction });
        expect([text, outcome]).toEqual([text, worlds!.some(holds) ? "found" : "none"]);
        for (const { trace } of solutions) expect(replay(naive, trace).some(holds)).toBe(true);
        if (reduced) reductions++;
      }
    }
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
  expect(reductions).toBeGreaterThan(numRuns);
});

function textOf(formula: Ltl): string {
  if (formula.kind === "atom") return ATOMS[formula.index][0];
  if ("operand" in formula) return `(${formula.kind} ${textOf(formula.operand)})`;
  return "left" in formula ? `(${textOf(formula.left)} ${formula.kind} ${textOf(formula.right)})` : formula.kind;
}

/** Every run of a model without loops, as a letter for each state, whose bits are the values of the atoms. */
function wordsFrom(naive: Naive, world: World, known: Map<string, string[]>): string[] {
  const key = keyOf(world);
  if (!known.has(key)) {
    const letter = String.fromCharCode(ATOMS.reduce((bits, [, holds], i) => bits | (Number(holds(world)) << i), 0));
    const tails = isFinal(world) ? [""] : naive.next(world).flatMap(([, next]) => wordsFrom(naive, next, known));
    known.set(key, distinct(tails.map((tail) => letter + tail)));
  }
  return known.get(key)!;
}

const someFormulas = fc.array(formulas(ATOMS.length, ["and", "or", "until"]), { minLength: 10, maxLength: 10 });

test("check agrees with the definition of LTL on every run of the interpreter", async () => {
  const property = fc.asyncProperty(models(false), someFormulas, async (generated, questions) => {
    const naive = new Naive(generated);
    fc.pre(naive.reachable(500) !== undefined);
    const known = new Map<string, string[]>();
    const words = naive.first().flatMap((world) => wordsFrom(naive, world, known));
    const model = await load(sourceOf(generated), { language: "sscc" });
    for (const formula of questions) {
      const holdsOn = (word: string): boolean =>
        truthOnLasso(formula, word.length, word.length - 1, (i, atom) => ((word.charCodeAt(i) >> atom) & 1) === 1)[0];
      const [{ outcome }] = (await model.check(textOf(formula))).results;
      expect([textOf(formula), outcome]).toEqual([textOf(formula), words.every(holdsOn) ? "holds" : "fails"]);
    }
  });
  await fc.assert(property, { seed, numRuns, endOnFailure: true });
});

test("on models with loops, check gives the same verdicts with and without the reduction", async () => {
  const property = fc.asyncProperty(models(true), someFormulas, async (generated, questions) => {
    fc.pre(new Naive(generated).reachable(500) !== undefined);
    const model = await load(sourceOf(generated), { language: "sscc" });
    for (const text of [...questions.map(textOf), "eventually final", "eventually knows(/, A)"]) {
      const [reduced] = (await model.check(text)).results;
      const [whole] = (await model.check(text, { reduction: false })).results;
      expect([text, reduced.outcome]).toEqual([text, whole.outcome]);
    }
  });
  await fc.assert(property, { seed, numRuns: numRuns / 2 });
});
