// No answer depends on how a model is written, or on the engine's shortcuts. For a long round, set INVARIANCE_MODELS,
// and for other models, INVARIANCE_SEED.
import fc from "fast-check";
import { afterAll, expect, test, vi } from "vitest";
import { type ExactResult, load, type LoadOptions } from "../../../src/index.js";
import { fileText } from "../models.js";

const numRuns = Number(process.env.INVARIANCE_MODELS ?? 4);
const seed = Number(process.env.INVARIANCE_SEED ?? 1);
const maxStates = 400;

const constraint = fc.constantFrom("A", "B", "A", "B", "not A", "A or B", "X > 0", "X > 2", "X < 2", "Y > X", "Y > 1");
const path = fc.constantFrom("/", "/", "/1", "/2", "/1/2");
const child = fc.constantFrom(1, 2);

function processes(duration: fc.Arbitrary<string>, isConfluent: boolean): fc.Arbitrary<string> {
  return fc.letrec<{ process: string }>((tie) => {
    const [one, two] = [tie("process"), fc.tuple(tie("process"), tie("process"))];
    const racing = [
      fc.tuple(constraint, duration, two).map(([c, d, [p, q]]) => `ask ${c} within ${d} -> (${p}) else (${q})`),
      fc.tuple(constraint, one).map(([c, p]) => `watch ${c} -> (${p})`),
    ];
    return {
      process: fc.oneof(
        { maxDepth: 2, depthSize: "max" },
        fc.oneof(
          { arbitrary: constraint.map((c) => `tell(${c})`), weight: 5 },
          child.map((n) => `Count(${n})`),
        ),
        fc.tuple(constraint, constraint, one).map(([c, d, p]) => `(ask ${c} -> (${p})) || tell(${d})`),
        fc.tuple(duration, one).map(([d, p]) => `wait ${d} -> (${p})`),
        fc.tuple(one, fc.constantFrom("in", "in", "out"), child).map(([p, move, n]) => `(${p}) ${move} ${n}`),
        fc.tuple(duration, one).map(([d, p]) => `mu Loop . wait ${d} -> exc { 0.25: Loop, 0.75: ${p} }`),
        two.map(([p, q]) => `exc { 0.4: ${p}, 0.6: ${q} }`),
        two.map(([p, q]) => `ind { 0.5: ${p}, 0.1: ${q} }`),
        two.map(([p, q]) => `(${p}) || (${q})`),
        ...(isConfluent ? [] : racing),
      ),
    };
  }).process;
}

const DURATIONS = [
  ["Exp(1)", "Exp(3)"],
  ["1", "0.5", "2"],
  ["Unif(1, 2)", "1", "Exp(1)"],
];

const models = fc.tuple(fc.constantFrom(...DURATIONS), fc.boolean()).chain(([durations, isConfluent]) => {
  const duration = fc.constantFrom(...durations);
  const [action, process] = [fc.oneof(duration, duration, fc.constant("0")), processes(duration, isConfluent)];
  const fact = fc.tuple(path, constraint).map(([s, c]) => `knows(${s}, ${c})`);
  return fc.record({
    declarations: fc.tuple(
      fc.constant("var A, B : Bool"),
      fc.constant("var X, Y : Int"),
      fc.tuple(action, action, duration).map(([a, b, c]) => `duration tell ${a}, ask ${b}, in ${c}, out ${c}`),
      duration.map((d) => `proc Count(i) = if i > 0 then (tell(X > i) || wait ${d} -> Count(i - 1)) else 0`),
      constraint.map((c) => `space 2 { store ${c} }`),
      process.map((p) => `space 1 { run ${p} }`),
      process.map((p) => `run ${p}`),
      constraint.map((c) => `run tell(${c})`),
    ),
    facts: fc.tuple(fact, fact),
    order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7], { minLength: 8 }),
  });
});

/** The new names sort in the opposite order. */
const NAMES = { A: "Zeta", B: "Wye", X: "Beta", Y: "Alpha", Count: "Again", Loop: "Round", i: "k" };
const renamer =
  (names: Record<string, string>) =>
  (text: string): string =>
    text.replace(/\w+/g, (word) => (Object.hasOwn(names, word) ? names[word] : word));
const restored = renamer(Object.fromEntries(Object.entries(NAMES).map(([old, fresh]) => [fresh, old])));

interface Variant {
  text: string;
  options?: LoadOptions;
  rename?: (text: string) => string;
  engine?: string;
  reduction?: boolean;
}

/** By question. An inconclusive one is left out. */
type Answers = Map<string, string | string[] | ExactResult>;

async function answersOf([p, q]: string[], { text, options, rename = String, engine, reduction }: Variant) {
  vi.stubEnv("SSCC_ENGINE", engine ?? "");
  const model = await load(rename(text), options);
  const limits = { maxStates, reduction };
  const answers: Answers = new Map();
  for (const query of ["stuck", p, `${p} and not ${q}`, "inconsistent(/) or inconsistent(/1)"]) {
    const { outcome } = await model.search(rename(query), limits);
    if (outcome !== "unknown") answers.set(`search ${query}`, outcome);
  }
  const ends = await model.search("final", { ...limits, all: true });
  const stores = ends.solutions.map(({ spaces }) =>
    Object.entries(spaces!)
      .filter(([space]) => !space.startsWith("/other"))
      .map(([space, store]) => `${space}: ${store.map(restored).sort()}`)
      .sort()
      .join("; "),
  );
  if (ends.reason === undefined) answers.set("search final --all", stores.sort());
  for (const query of [
    `eventually ${p}`,
    `always (${p} implies eventually ${q})`,
    `(not ${p}) until (${q} or final)`,
  ]) {
    const [{ outcome }] = (await model.check(rename(query), limits)).results;
    if (outcome !== "unknown") answers.set(`check ${query}`, outcome);
  }
  for (const query of [`eventually ${q}`, `(not ${p}) until ${q}`, `eventually within 2 ${p}`, "time", "steps"]) {
    const result = await model.exact(rename(query), limits);
    if (result.outcome !== "unknown") answers.set(`exact ${query}`, result);
  }
  return answers;
}

function agree(a: string | string[] | ExactResult, b: typeof a): boolean {
  if (typeof a === "string" || Array.isArray(a)) return JSON.stringify(a) === JSON.stringify(b);
  const { min, max, kind } = b as ExactResult;
  // Bounds over the orders of events need not be tight, so one order may give a narrower pair.
  if ((a.kind === "orders") !== (kind === "orders")) return a.min! <= max! + 1e-7 && min! <= a.max! + 1e-7;
  return Math.abs(a.min! - min!) < 1e-7 && Math.abs(a.max! - max!) < 1e-7;
}

const SWITCHES = "no-indexes,no-normal-forms,no-orders,no-slices,no-vectors";
const rules = { name: "copy.maude", text: fileText("rules/sscc.maude") };
const counts = { asked: 0, compared: 0 };

test.each(fc.sample(models, { seed, numRuns }))("model %#", async ({ declarations, facts, order }) => {
  const text = declarations.join("\n");
  // A watch walks to every space, so no space is unrelated to it.
  const others = Array.from(
    { length: text.includes("watch") ? 0 : 20 },
    (_, i) => `space other${i} { store Z > ${i} }`,
  );
  const variants: Record<string, Variant> = {
    renamed: { text, rename: renamer(NAMES) },
    reordered: { text: order.map((index) => declarations[index]).join("\n") },
    "with copied rules": { text, options: { rules } },
    "with other spaces": { text: ["var Z : Int", text, ...others].join("\n") },
    compiled: { text, engine: "compiled" },
    "with no shortcut": { text, engine: `interpreted,${SWITCHES}`, reduction: false },
  };
  const wanted = await answersOf(facts, { text });
  const differences = [];
  for (const [name, variant] of Object.entries(variants)) {
    const found = await answersOf(facts, variant);
    for (const [question, answer] of wanted) {
      counts.asked++;
      if (!found.has(question)) continue;
      counts.compared++;
      if (!agree(answer, found.get(question)!)) differences.push({ name, question, answer, then: found.get(question) });
    }
  }
  expect(differences, text).toEqual([]);
});

afterAll(() => {
  vi.unstubAllEnvs();
  // Only the limit on states may make a variant inconclusive, and it seldom does.
  expect(counts.compared).toBeGreaterThan(0.8 * counts.asked);
});
