// On generated theories, the orders that the engine follows give the outcomes of all orders, with their probabilities.
import fc from "fast-check";
import { expect, test } from "vitest";
import { randomStream } from "../../src/analysis/random.js";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { START } from "../../src/explore/graph.js";
import { timedSystem } from "../../src/system/index.js";
import { elementsOf } from "../../src/term/build.js";
import { hasMaude, maude } from "../maude/command/harness.js";
import { loadRun } from "../rewrite/load.js";
import { DECLARATIONS, moduleOf, theory, VARIABLES } from "./theories.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 50);
const theories = fc.sample(fc.noBias(theory), { seed: Number(process.env.SSCC_SEED ?? 7), numRuns: ROUNDS });

/** The same, with other names, in the opposite order, and in two modules. */
function rearranged({ rules, equation }) {
  const [last, ...others] = rules.toReversed();
  const text = `mod BASE is inc SCHEDULER . pr NAT . ${DECLARATIONS.toReversed().join("\n")} ${VARIABLES} ${last} endm
    mod T is inc BASE . ${VARIABLES} ${others.join("\n")} ${equation} endm`;
  return text.replace(/\b[NMKA]\b/g, (name) => ({ N: "K", K: "Z", M: "A", A: "N" })[name]!);
}

function engineFor(text: string, switches = "") {
  const { run, term, print } = loadRun(`load scheduler\n${text}`, { shortcuts: shortcutsOf(switches) });
  const bag = run.signature.op("__", "Configuration")!;
  const show = (whole) =>
    elementsOf(bag, whole)
      .map((each) =>
        print(each)
          .replace(/(y : \d+), ?(x : \d+)/, "$2, $1")
          .replaceAll(" ", ""),
      )
      .sort()
      .join(" ");
  const system = (first: string) => timedSystem(run, term(first), { stuck: () => false } as never);
  /** The delays end one after another, so each path has a probability. */
  const law = (first: string): Record<string, number> => {
    const graph = system(first).graph({ timing: "orders" });
    const ends = {};
    const follow = (state: number, probability: number): void => {
      const arcs = [...graph.successors(state)];
      for (const arc of arcs) follow(arc.target, probability * arc.probability);
      const name = arcs.length === 0 && show(graph.view(state).term);
      if (name !== false) ends[name] = (ends[name] ?? 0) + probability;
    };
    follow(START, 1);
    return ends;
  };
  return { law, system, show, term };
}

const closeTo = (law: Record<string, number>) =>
  Object.fromEntries(Object.entries(law).map(([name, probability]) => [name, expect.closeTo(probability, 10)]));

test("the proofs, the names and the order of declarations change no probability", { timeout: 0 }, () => {
  let open = 0;
  for (const each of theories) {
    const first = `${each.first} ${each.spare} ${each.later}`;
    const label = `${each.rules.join("\n")}\n${each.equation}\n${first}`;
    const expected = engineFor(moduleOf(each), "no-orders").law(first);
    const reduced = engineFor(moduleOf(each));
    expect(reduced.law(first), label).toEqual(closeTo(expected));
    expect(engineFor(rearranged(each)).law(first), label).toEqual(closeTo(expected));
    const simulator = reduced.system(first).simulator();
    simulator.restart(randomStream(1, 0));
    while (simulator.advance(Infinity) === "moved");
    expect(Object.keys(expected), label).toContain(reduced.show(simulator.term));
    if (Object.keys(expected).length > 1) open++;
  }
  expect(open).toBeGreaterThan(ROUNDS / 5);
});

test.skipIf(!hasMaude)("the outcomes are the final states of Maude's search", { timeout: 0 }, () => {
  const some = theories.slice(0, ROUNDS / 2);
  const commands = some.map(
    (each) => `${moduleOf(each, "CONFIGURATION")}\nsearch ${each.first} ${each.spare} =>! C:Configuration .`,
  );
  const answers = maude(`set print with aliases off .\n${commands.join("\n")}\n`)
    .replaceAll("\n    ", " ")
    .split("search in T")
    .slice(1);
  expect(answers).toHaveLength(some.length);
  some.forEach((each, i) => {
    const { law, show, term } = engineFor(moduleOf(each));
    const finals = answers[i].match(/(?<=C:Configuration --> ).*/g)!.map((text) => show(term(text)));
    expect(Object.keys(law(`${each.first} ${each.spare}`)).sort(), commands[i]).toEqual([...new Set(finals)].sort());
  });
});
