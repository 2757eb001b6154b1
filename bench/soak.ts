// The solver's memory over a million distinct queries.
import { ConstraintTerms } from "../src/builtin/constraint-terms.js";
import { constraintBuiltins } from "../src/builtin/constraint.js";
import { loadTheory } from "../src/maude/module/load.js";
import { Program } from "../src/theory/program.js";
import { Solver } from "../src/solver/index.js";
import { figure, record } from "./harness.js";

const { theory } = loadTheory({ name: "bench.maude", text: "load constraint\nfmod BENCH is protecting STORE . endfm" });
const terms = new ConstraintTerms(new Program(theory, constraintBuiltins).signature);
const x = terms.variable("X", "Int");
const solver = new Solver();

/** This takes some minutes. The caches, which are of fixed size, fill during the first fifth. */
const QUERIES = 1_000_000;
let asked = 0;

/** Half of the queries differ only in a bound. The others have a new coefficient each, and so are solved one by one. */
function megabytesAfter(queries: number): number {
  for (; asked < queries; asked++) {
    const subject = asked % 4 < 2 ? x : terms.binary("*", asked, x);
    const bound = asked % 2 === 0 ? asked : 2 * asked;
    const entailed = solver.entails(terms.binary(">", subject, asked), terms.binary(">", subject, bound));
    if (entailed !== (bound === asked)) throw new Error(`query ${asked} has the wrong answer`);
  }
  gc?.();
  return process.memoryUsage.rss() / 2 ** 20;
}

/** Memory rises and falls as the caches drop their older generations, so it is read many times. */
const sizes = Array.from({ length: 20 }, (_, i) => megabytesAfter((QUERIES * (i + 1)) / 20));
const [early, late] = [Math.max(...sizes.slice(0, 10)), Math.max(...sizes.slice(10))];
const detail = `${figure(late)} MB and ${figure(early)} MB`;
record(
  `most memory in ${figure(QUERIES)} distinct queries, second half over first`,
  late / early,
  "times",
  { atMost: 1.1 },
  detail,
);
