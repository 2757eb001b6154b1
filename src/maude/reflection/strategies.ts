// The descent functions that run, parse and print strategies.
import { TermMap } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import { type Plan, type Planner, plannerOf } from "../strategy/language/plan.js";
import { StrategySearch } from "../strategy/language/solutions.js";
import { printStrategy } from "../syntax/strategy-printer.js";
import type { Pattern } from "../../term/pattern.js";
import { constructorOf } from "./constructors.js";
import { quotedTokens } from "./lexical.js";
import { type MetaBuiltins, type Target, descent, enumeration } from "./reflection.js";
import { DownStrategies, upStrategy } from "./strategy-terms.js";
import { downAliases, downPrintOptions, downTokens, tokenPrinter, withAliases } from "./text.js";

const SEARCHES_KEPT = 4;
const PLANS_KEPT = 256;

const downOf = ({ meta, down, flat }: Target): DownStrategies => new DownStrategies(meta, down, flat);

const plans = (): { planner?: Planner; known: TermMap<Plan> } => ({ known: new TermMap() });

/** A program mostly applies a few strategies to many terms. */
function planOf(target: Target, strategy: Term): Plan {
  const kept = target.resource(plans);
  const planner = plannerOf(target.flat, target.run);
  if (kept.planner !== planner || kept.known.size === PLANS_KEPT) kept.known.clear();
  kept.planner = planner;
  let plan = kept.known.get(strategy);
  if (plan === undefined) kept.known.set(strategy, (plan = planner.plan(downOf(target).closed(strategy))));
  return plan;
}

export const strategyBuiltins: MetaBuiltins = {
  srewrite: enumeration("no-result", SEARCHES_KEPT, function* (target, [, subject, strategy, order]) {
    target.meta.expect(order, "breadthFirst or depthFirst", "breadth-first", "depth-first");
    const depthFirst = constructorOf(order) === "depth-first";
    const search = new StrategySearch(target.run, planOf(target, strategy), target.reduce(subject), { depthFirst });
    for (;;) {
      const solution = search.next();
      if (solution === undefined) return;
      yield () => target.pair(solution);
    }
  }),
  "parse-strategy": descent((target, [, aliases, list]) => {
    const { meta, up, flat } = target;
    const readings = withAliases(target, aliases).strategies.parser.strategyReadings(downTokens(target, list));
    if (typeof readings === "number") return meta.build("no-strategy-parse", readings);
    const terms = readings.map((reading) => upStrategy(meta, up, flat.translation.strategy(reading)));
    return terms.length === 1 ? terms[0] : meta.build("strategy-ambiguity", ...terms);
  }),
  "print-strategy": descent((target, [, aliases, strategy, given]) => {
    const { meta, flat } = target;
    const options = { ...downPrintOptions(target, given), variables: downAliases(target, aliases) };
    const term = (pattern: Pattern): string => target.resource(tokenPrinter).print(pattern, options);
    const printing = flat.strategies.printing(term);
    const text = printStrategy(downOf(target).strategy(strategy), { ...printing, suchThat: "s.t." });
    return meta.join(meta.collectionIn("print", 0), quotedTokens(text));
  }),
};
