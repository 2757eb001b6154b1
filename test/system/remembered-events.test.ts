// A graph has the same states and transitions, in the same order, whether or not its events are remembered.
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import type { GraphOptions, TransitionSystem } from "../../src/analysis/transition-system.js";
import { sscc } from "../../src/calculi/sscc/index.js";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { START } from "../../src/explore/graph.js";
import { createHost } from "../../src/host/host.js";
import { timedSystem } from "../../src/system/index.js";
import { RememberedEvents } from "../../src/system/remembered-events.js";
import { textOf } from "../calculi/sscc/data/oracle.js";
import { trees } from "../calculi/sscc/data/trees.js";
import { loadRun } from "../rewrite/load.js";
import { message, moduleOf, theory } from "../schedule/theories.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const EXPANDED = 500;

const replays = vi.spyOn(RememberedEvents.prototype, "targetOf");
beforeEach(() => void replays.mockClear());

function arcsOf(system: TransitionSystem, options: GraphOptions): string[] {
  const graph = system.graph(options);
  const arcs: string[] = [];
  for (let state = START; state < Math.min(graph.size, EXPANDED); state++)
    arcs.push(JSON.stringify([...graph.successors(state)]));
  const last = Math.min(graph.size, EXPANDED) - 1;
  return [...arcs, ...[...graph.successors(last)].map((_, index) => JSON.stringify(graph.steps(last, index)))];
}

test("on generated rules, with delays of each kind", { timeout: 0 }, () => {
  const delay = fc.tuple(fc.constantFrom("Exp(1)", "Exp(2)", "Exp(3)", "Exp(4)", "Exp(5)", "1", "Unif(1, 2)"), message);
  const cases = fc.tuple(theory, fc.array(delay, { minLength: 8, maxLength: 10 }));
  for (const [i, [rules, delays]] of fc.sample(fc.noBias(cases), { seed: 3, numRuns: 14 * ROUNDS }).entries()) {
    const first = `${rules.first} ${rules.spare} ${delays.map((each) => `after(${each.join(", ")})`).join(" ")}`;
    const [remembered, plain] = ["", "no-moves"].map((switches) => {
      const shortcuts = shortcutsOf(`${switches} ${i % 4 === 3 ? "no-orders" : ""}`);
      const { run, term } = loadRun(`load scheduler\n${moduleOf(rules)}`, { shortcuts });
      const presentation = { stuck: () => false, step: () => ({}) } as never;
      return arcsOf(timedSystem(run, term(first), presentation), { timing: "orders" });
    });
    expect(remembered, `${rules.rules.join("\n")}\n${first}`).toEqual(plain);
  }
  expect(replays.mock.calls.length).toBeGreaterThan(2000 * ROUNDS);
});

const keptRules = new Map<string, unknown>();

async function expectSameGraph(text: string, options: GraphOptions): Promise<void> {
  const systemWith = (switches: string) =>
    sscc({ name: "m.sscc", text }, { keptRules }, createHost({ shortcuts: shortcutsOf(switches) })).system([]);
  expect(arcsOf(await systemWith(""), options), text).toEqual(arcsOf(await systemWith("no-moves"), options));
}

test("on generated models with cells and mailboxes", { timeout: 0 }, async () => {
  const programs = fc.array(trees(3), { minLength: 5, maxLength: 6 });
  const options: GraphOptions = { timing: "markov", counters: [{ kind: "total", name: "r" }] };
  for (const program of fc.sample(fc.noBias(programs), { seed: 5, numRuns: 8 * ROUNDS }))
    await expectSameGraph(textOf(program, "exponential"), options);
  expect(replays.mock.calls.length).toBeGreaterThan(300 * ROUNDS);
});

test.each([
  ["asks that others wake", "(tell(A) || (ask A -> tell(B)) || ask B -> (tell(A) out i)) in i"],
  ["asks that time out", "(ask A within Exp(1) -> tell(B) else tell(A) || wait Exp(2) -> tell(A)) in i"],
  ["choices", "(exc { 0.3: tell(A), 0.7: ind { 0.5: tell(B), 0.5: tell(A) out i } }) in i"],
  ["watchers", "watch A -> tell(B) || tell(A) in i"],
])("on %s", async (_, process) => {
  const text = `var A, B : Bool duration tell Exp(1), ask Exp(1), in Exp(1), out Exp(1) run for i in 1..4 { ${process} }`;
  await expectSameGraph(text, { timing: "markov", counters: [{ kind: "fired", label: "tell" }] });
  expect(replays.mock.calls.length).toBeGreaterThan(100);
});
