// The commands `srewrite` and `dsrewrite`.
import { sortOf } from "../../term/sorts.js";
import { printDefinition } from "../module/strategies.js";
import { plannerOf } from "../strategy/language/plan.js";
import { type SearchOptions, StrategySearch } from "../strategy/language/solutions.js";
import { printStrategy } from "../syntax/strategy-printer.js";
import type { Computation, Context } from "./computations.js";
import { asEchoed, asMatched } from "../syntax/arrangement.js";
import { argumentsOf } from "../../term/build.js";
import type { Node } from "../../term/term.js";
import { inMaudeOrder } from "../strategy/matches.js";
import { application } from "../../term/pattern.js";
import { valueIn } from "../../term/variable.js";
import { termsReachedBy } from "../strategy/language/reach.js";

export function srewrite(context: Context): Computation {
  const { command, module, run, transcript } = context;
  const { settings } = transcript;
  const { subject, strategy } = module.strategies.parser.command(command.body);
  const printing = module.strategies.printing(
    (pattern) => module.print(asEchoed(pattern), settings.printing),
    (pattern) => module.print(asMatched(pattern), settings.printing),
    (conditions) => transcript.conditions(module, conditions),
  );

  const onCall: SearchOptions["onCall"] = ({ written, head }, call, term, values) => {
    const { on, traced } = settings;
    const { name, args } = written.call;
    if (!on["trace sd"] || (on["trace select"] && !traced.has(name) && !traced.has(written.label ?? ""))) return;
    if (!on["trace body"]) return transcript.lines(written.label ?? "(unlabeled definition)");
    transcript.lines("*********** strategy call", printDefinition(written, printing));
    const given = argumentsOf(call as Node).map((each) => transcript.term(module, each));
    if (args.length > 0) transcript.lines(`call term --> ${name}(${given.join(", ")})`);
    if (on["trace rewrite"]) transcript.lines(`subject --> ${transcript.term(module, term)}`);
    const bound = { variables: head.scope.variables, values };
    const variables = inMaudeOrder(run, application((call as Node).op, ...args), bound.variables);
    const substitution = { variables, values: variables.map((each) => valueIn(bound, each)!) };
    if (on["trace substitution"]) transcript.lines(...transcript.substitution(module, substitution));
  };

  let search: StrategySearch | undefined;
  let solutions = 0;
  return {
    terms: [subject, ...termsReachedBy(module, strategy)],
    echo: () => `${printing.term(subject)} using ${printStrategy(strategy, printing)}`,
    run(budget) {
      const options = { depthFirst: command.kind === "dsrewrite", onCall };
      search ??= new StrategySearch(run, plannerOf(module, run).plan(strategy), run.evaluate(subject), options);
      for (; budget.left > 0; budget.left--) {
        const term = search.next();
        if (term === undefined) {
          transcript.lines(
            "",
            solutions === 0 ? "No solution." : "No more solutions.",
            ...transcript.statistics(run.rewrites),
          );
          return false;
        }
        const result = `result ${sortOf(term, run).name}: ${transcript.term(module, term)}`;
        transcript.lines("", `Solution ${++solutions}`, ...transcript.statistics(run.rewrites), result);
      }
      return true;
    },
  };
}
