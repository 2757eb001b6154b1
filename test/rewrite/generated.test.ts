// SSCC_ROUNDS=20 makes a long round of these.
import { readdirSync, readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { shortcutsOf } from "../../src/diagnostic/shortcuts.js";
import { elementsOf } from "../../src/term/build.js";
import type { Term } from "../../src/term/term.js";
import { hasMaude, maude, sscc } from "../maude/command/harness.js";
import { loadRun } from "./load.js";
import { generateTheory, toTree } from "./theories.js";

const ROUNDS = Number(process.env.SSCC_ROUNDS ?? 1);
const SEEDS = Array.from({ length: 50 * ROUNDS }, (_, seed) => seed);
const ENGINES = ["compiled", "interpreted", "compiled,no-indexes,no-normal-forms"];

afterEach(() => vi.unstubAllEnvs());

function load(text: string, engine: string) {
  const loaded = loadRun(text, { shortcuts: shortcutsOf(engine) });
  const bag = loaded.run.signature.op("_;_", "Bag")!;
  return { ...loaded, elements: (term: Term) => elementsOf(bag, term) };
}

test(
  "rules on a multiset have the naive matcher's results, in one order with every shortcut on or off",
  () => {
    let applied = 0;
    for (const seed of SEEDS) {
      const theory = generateTheory(seed);
      const [first, ...others] = ENGINES.map((engine) => {
        const { run, term, elements } = load(theory.module("rl"), engine);
        const done = (result: Term) =>
          elements(result).find((each) => typeof each === "object" && each.op.arity === 3)!;
        return Array.from(run.transitions(term(theory.term)), ({ result }) => theory.canonical(toTree(done(result))));
      });
      expect([...new Set(first)].sort(), `seed ${seed}`).toEqual(theory.naive(theory.subject));
      for (const other of others) expect(other, `seed ${seed}`).toEqual(first);
      if (first.length > 0) applied++;
    }
    expect(applied).toBeGreaterThan(0.7 * SEEDS.length);
  },
  60_000 * ROUNDS,
);

test(
  "equations on a multiset leave no match, and the same normal form with every shortcut on or off",
  () => {
    let applied = 0;
    for (const seed of SEEDS) {
      const theory = generateTheory(seed);
      // Adding the elements one at a time is what makes the engine start from the new one.
      const stepwise = theory.subject.length < 100;
      const [first, ...others] = ENGINES.map((engine) => {
        const { run, term, elements } = load(theory.module("eq"), engine);
        const bag = run.signature.op("_;_", "Bag")!;
        const whole = stepwise
          ? theory.term
              .split(" ; ")
              .map(term)
              .reduce((left, right) => run.apply(bag, [left, right]))
          : term(theory.term);
        return { elements: elements(whole).map(toTree), rewrites: run.rewrites };
      });
      expect(theory.naive(first.elements), `seed ${seed}`).toEqual([]);
      for (const other of others) expect(other, `seed ${seed}`).toEqual(first);
      if (first.rewrites > 0) applied++;
    }
    expect(applied).toBeGreaterThan(0.7 * SEEDS.length);
  },
  60_000 * ROUNDS,
);

test.skipIf(!hasMaude)(
  "rules on a multiset have Maude's results",
  async () => {
    // Maude tries a variable for the rest with every part of the multiset.
    const theories = SEEDS.map(generateTheory).filter(({ subject, hasRest }) => subject.length < (hasRest ? 10 : 100));
    const text = theories
      .map((each) => `${each.module("rl")}\nset show command off .\nsearch ${each.term} =>1 D:Done ; B:Bag .\nred e .`)
      .join("\n");
    const results = (out: string) =>
      out
        .replace(/\n {4}/g, " ")
        .split("result S: e")
        .map((part) => [...new Set(part.replaceAll(/ +/g, "").match(/(?<=^D:Done-->).*/gm))].sort());
    const [ours, theirs] = [results((await sscc(text)).out), results(maude(text))];
    theories.forEach(({ collapses }, i) =>
      expect(ours[i]).toEqual(collapses ? expect.arrayContaining(theirs[i]) : theirs[i]),
    );
    expect(theirs.flat().length).toBeGreaterThan(theories.length);
  },
  60_000 * ROUNDS,
);

const TRANSCRIPTS = new URL("../maude/command/transcripts/", import.meta.url);

test.each(readdirSync(TRANSCRIPTS).filter((name) => name.endsWith(".maude")))(
  "%s prints the same in both tiers, with its counts of rewrites",
  async (name) => {
    const outputs = [];
    for (const tier of ["interpreted", "compiled"]) {
      vi.stubEnv("SSCC_ENGINE", tier);
      outputs.push((await sscc(`set show timing off .\n${readFileSync(new URL(name, TRANSCRIPTS), "utf8")}`)).out);
    }
    expect(outputs[0]).toBe(outputs[1]);
  },
);

test("an operator is compiled once it is hot, and not before", () => {
  const sources: string[] = [];
  const { reduce } = loadRun(
    "fmod M is pr NAT . op sum : Nat -> Nat . eq sum(0) = 0 . eq sum(s N:Nat) = s N:Nat + sum(N:Nat) . endfm",
    { onSource: (source) => sources.push(source), shortcuts: shortcutsOf("") },
  );
  expect([reduce("sum(10)"), sources.length]).toEqual(["55", 0]);
  expect(reduce("sum(1000)")).toBe("500500");
  expect(sources.length).toBeGreaterThan(0);
});

test("a round of deliveries that builds its configuration anew gives what editing it does", async () => {
  const commands = SEEDS.slice(0, 6 * ROUNDS).map(
    (seed) => `frew [${2 + (seed % 3)}] nodes(${60 + 11 * seed}, ${1 + (seed % 4)}) .`,
  );
  const text = `set show timing off .
    mod RING is inc CONFIGURATION . pr NAT . op o : Nat -> Oid . op Node : -> Cid . op sum :_ : Nat -> Attribute .
      op m : Oid Nat -> Msg [msg] . op nodes : Nat Nat -> Configuration . vars I J K : Nat .
      eq nodes(0, K) = none .
      eq nodes(s I, K) = < o(I) : Node | sum : 0 > m(o(I), I rem K) m(o(I), I rem 2) nodes(I, K) .
      crl m(o(I), J) < o(I) : Node | sum : K > => < o(I) : Node | sum : (K + J) > m(o(I + J), s J) if (I + K) rem 7 > 0 .
    endm
    ${commands.join("\n")}`;
  const outputs = [];
  for (const engine of ["", "no-indexes"]) {
    vi.stubEnv("SSCC_ENGINE", engine);
    outputs.push((await sscc(text)).out);
  }
  expect(outputs[0]).toBe(outputs[1]);
  expect(outputs[0]).toMatch(/sum : 3/);
});
