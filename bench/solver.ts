// The solver where its caches cannot help, and the cost of a look-up where they can.
import { ConstraintTerms } from "../src/builtin/constraint-terms.js";
import { constraintBuiltins } from "../src/builtin/constraint.js";
import type { LoadOptions, Model } from "../src/index.js";
import { loadWith } from "../src/library/load.js";
import { loadTheory } from "../src/maude/module/load.js";
import { Run } from "../src/rewrite/run.js";
import { Program } from "../src/theory/program.js";
import { loadSolver, Solver } from "../src/solver/index.js";
import type { Term } from "../src/term/term.js";
import { figure, least, record, seconds } from "./harness.js";

const { theory } = loadTheory({ name: "bench.maude", text: "load constraint\nfmod BENCH is protecting STORE . endfm" });
const size = constraintBuiltins["store-size"](
  new Run(new Program(theory, constraintBuiltins)),
  theory.signature.special("store-size")!,
);
const terms = new ConstraintTerms(theory.signature);
const x = (index: number): Term => terms.variable("X", "Int", index);
await loadSolver();
const solver = new Solver();

const LOOK_UPS = 200_000;
const conjuncts = [0, 1, 2].map((i) => terms.binary(">", x(i), i));
const guard = terms.binary(">=", x(1), 0);

async function nanoseconds(storeFor: () => Term, ask: (store: Term) => unknown): Promise<number> {
  const once = async (): Promise<number> => {
    let total = 0;
    for (let done = 0; done < LOOK_UPS; done += 1000) {
      const stores = Array.from({ length: 1000 }, storeFor);
      total += await seconds(() => stores.forEach((store) => ask(store)));
    }
    return total;
  };
  return (1e9 * (await least(3, once))) / LOOK_UPS;
}

const same = terms.store(conjuncts);
const rebuilt = (): Term => terms.store(conjuncts);
const asks = (store: Term): boolean => solver.entails(store, guard);
record("a cached entailment", await nanoseconds(() => same, asks), "ns");
record("a cached entailment, in a store of 3 that was just rebuilt", await nanoseconds(rebuilt, asks), "ns");
record("a cached size", await nanoseconds(() => same, size), "ns");

/** Sixteen fair bits pick each of four readings, so hardly a run tells what another has. */
const readings = (level: string): string => `
var Low, High, Level, Margin : Int
duration tell 1, ask 1
proc Pick(k, bits, value) =
  if bits == 0 then Report(k, value)
  else exc { 1/2: Pick(k, bits - 1, 2 * value), 1/2: Pick(k, bits - 1, 2 * value + 1) }
proc Report(k, value) =
  if k == 1 then tell(Level > ${level})
  else if k == 2 then tell(Low >= value)
  else if k == 3 then tell(High > Level + value)
  else tell(Margin == value)
run for k in 1..4 { Pick(k, 16, 0) }
run ask High > 100000 -> tell(Margin >= 0)
`;

/** Of the model that was read last. */
let solverStatistics = solver.statistics;

function load(text: string, options: LoadOptions): Promise<Model> {
  return loadWith(text, options, {
    adapt: (read) => (source, settled, host) => {
      solverStatistics = host.solver.statistics;
      return read(source, settled, host);
    },
  });
}

async function share(name: string, work: () => Promise<unknown>): Promise<void> {
  const before = { ...solverStatistics };
  const total = await seconds(work);
  const queries = solverStatistics.queries - before.queries;
  const spent = (solverStatistics.milliseconds - before.milliseconds) / 1000;
  const detail = `${figure(queries)} queries of ${figure((1e6 * spent) / queries)} µs, ${figure(total)} s in all`;
  record(`the solver's share: ${name}`, (100 * spent) / total, "%", undefined, detail);
}

// Queries that differ only in their bounds share one condition. A new coefficient makes a query that shares nothing.
for (const [name, level] of [
  ["bounds", "Low + value"],
  ["coefficients", "value * Low"],
]) {
  const model = await load(readings(level), { language: "sscc" });
  const estimate = (seed: number): Promise<unknown> => model.estimate("stuck", { samples: 2000, seed, workers: 1 });
  await estimate(1);
  await share(`2,000 runs that tell new ${name}`, () => estimate(2));
}

/** Each tell wakes the ask of its store, which is then a question about the whole store. */
const growing = (conjunct: string): string => `
param n = 100
var X[] : Int
duration tell 1, ask 1
proc Tell(i) = if i <= n then (tell(${conjunct}) || wait 2 -> Tell(i + 1)) else 0
run Tell(1) || ask X[n] > X[0] + n * n -> 0
`;

for (const [name, conjunct] of [
  ["unrelated conjuncts", "X[i] > i"],
  ["bounds on one variable", "X[0] > i"],
  ["inequalities in a chain", "X[i] > X[i - 1]"],
]) {
  for (const n of [100, 1000, 3000]) {
    const model = await load(growing(conjunct), { language: "sscc", params: { n } });
    await share(`${figure(n)} ${name}`, () => model.run({ seed: 1 }));
  }
}
