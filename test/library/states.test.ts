import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { load, type Model, type State } from "../../src/index.js";
import { example } from "../cli/harness.js";

const open = (name: string, params = {}): Promise<Model> =>
  load({ name, text: readFileSync(example(name), "utf8") }, { params });

describe("stepping", () => {
  /** The chance that a final state satisfies the expression, in a model without cycles or open choices. */
  async function chance(model: Model, expression: string, track?: string[]): Promise<number> {
    const known = new Map<State, number>();
    async function mean(branches: { state: State; probability: number }[]): Promise<number> {
      let sum = 0;
      for (const { state, probability } of branches) {
        if (!known.has(state)) {
          const value = state.final ? Number(await state.evaluate(expression)) : mean(await model.successors(state));
          known.set(state, await value);
        }
        sum += probability * known.get(state)!;
      }
      return sum;
    }
    return mean(await model.initial({ track }));
  }

  test("a walk of one's own gives the closed form", async () => {
    expect(await chance(await open("retry.sscc", { tries: 2 }), "gaveUp")).toBeCloseTo(0.36 ** 2, 12);
    const race = await load("run wait Exp(1); a! + wait Exp(3); b!", { language: "vpspa" });
    expect(await chance(race, "did(a)", ["did(a)"])).toBeCloseTo(1 / 4, 12);
    await expect(chance(race, "did(a)")).rejects.toMatchObject({ hint: expect.stringContaining("track") });
  });

  test("equal states are one object, and open choices are numbered", async () => {
    const text = "mod M is sort S . ops a b c : -> S . rl [ab] : a => b . rl [ac] : a => c . rl [ba] : b => a . endm";
    const model = await load(text, { language: "maude", init: "a", reading: "plain" });
    const [{ state: first, probability }] = await model.initial();
    const next = await model.successors(first);
    expect(next.map((each) => [each.choice, each.probability, each.steps[0].rule, each.state.describe().term])).toEqual(
      [
        [0, 1, "ab", "b"],
        [1, 1, "ac", "c"],
      ],
    );
    const [{ state: back }] = await model.successors(next[0].state);
    expect([probability, back === first, back.equals(next[0].state)]).toEqual([1, true, false]);
    expect([next[1].state.final, await model.successors(next[1].state)]).toEqual([true, []]);
    expect((await model.initial())[0].state).toBe(first);
    const other = await load(text, { language: "maude", init: "a" });
    await expect(other.successors(first)).rejects.toThrow("not a state of this model");
    await expect(first.evaluate("steps")).rejects.toThrow("belongs to a run");
    await expect(first.evaluate("eventually final")).rejects.toThrow("about runs");
  });
});

describe("replay", () => {
  const viaJson = (value: unknown): string => JSON.stringify(value);

  test.each(["tasks.sscc", "retry.sscc", "decay.stcc", "timer.vpspa", "lost-update.rtpa", "rehearse.stopa"])(
    "a run of %s is repeated by its seed, and also followed without it",
    async (name) => {
      const model = await open(name);
      for (const seed of [1, 2]) {
        const run = await model.run({ seed, trace: true });
        expect(await model.replay(viaJson(run))).toMatchObject(JSON.parse(viaJson({ ...run, blocked: undefined })));
        const { outcome, spaces, variables, steps, warnings } = await model.replay({ ...run, seed: undefined });
        expect([outcome, spaces, variables, steps, warnings]).toEqual([
          ...[run.outcome, run.spaces, run.variables, run.steps, undefined],
        ]);
      }
    },
  );

  test("so is a later run of an estimate", async () => {
    const model = await load("run wait Exp(1) -> 0");
    const run = await model.run({ seed: 1, sample: 5, trace: true });
    expect((await model.replay(viaJson(run))).time).toBe(run.time);
  });

  test("each solution of a search is reached again, even where the steps read the same", async () => {
    const model = await open("choices.stopa");
    const found = await model.search("not final", { all: true });
    for (const [index, { pending, blocked }] of found.solutions.entries()) {
      expect(await model.replay(viaJson(found), { which: index + 1 })).toMatchObject({ pending, blocked, time: null });
    }
    expect((await model.replay(found)).warnings).toMatchObject([{ message: expect.stringContaining("the first of") }]);
  });

  test("a counterexample is followed once round its cycle", async () => {
    const model = await load("run mu X . wait 1 -> X");
    const { results } = await model.check("eventually final");
    const { prefix, cycle } = results[0].counterexample!;
    expect(await model.replay({ results })).toMatchObject({ trace: [...prefix, ...cycle], cycleFrom: prefix.length });
  });

  test("a model that has changed names the step that it cannot take", async () => {
    const saved = await (await load("var X : Int\nrun tell(X > 1)")).search("final");
    await expect((await load("var X : Int\nrun tell(X > 2)")).replay(saved)).rejects.toMatchObject({
      message: expect.stringMatching(/cannot take step 1 .*X > 1/),
      hint: expect.stringContaining("X > 2"),
    });
  });

  test.each([
    ["{ oops", /not JSON/],
    ['{"outcome": "none", "solutions": []}', /no trace/],
    ['{"trace": [{"rule": 1}]}', /step 1 /],
    ['{"trace": [], "blocked": 3}', /damaged/],
  ])("%s is refused", async (text, message) => expect((await load("run 0")).replay(text)).rejects.toThrow(message));
});
