import type { Language, LanguageOptions, Specification } from "../../analysis/specification.js";
import type { Host } from "../../host/host.js";
import { loadSolver } from "../../solver/index.js";
import { timedSystem } from "../../system/index.js";
import type { Term } from "../../term/term.js";
import { needsSolver } from "../shared/constraints.js";
import { Questions } from "../shared/questions.js";
import { Rules, collectionOf } from "../shared/rules.js";
import { type Calculus, vocabularyOf } from "./atoms.js";
import { checkProcesses } from "./check.js";
import { buildSpaces } from "./configuration.js";
import { Model } from "./model.js";
import { presentationOf } from "./presentation.js";
import { Printer } from "./show.js";
import { States } from "./states.js";
import { SYMBOLS } from "./symbols.js";
import { parseModel, parser } from "./syntax.js";
import { Unfolding } from "./unfolding.js";

export const sscc: Language = (source, options, host) => {
  const model = new Model(parseModel(source), options.params);
  return model.definitions.unlessProblems(() => specificationOf(model, options, host));
};

function specificationOf(model: Model, options: LanguageOptions, host: Host): Specification {
  const { problems } = model.definitions;
  // Z3 compiles on other threads while the rules are read. If that fails, `system` tries again and reports it.
  if (model.asks) loadSolver().catch(() => undefined);
  const rules = new Rules("sscc", options, host);
  const symbols = rules.ops(SYMBOLS);
  const unfolding = new Unfolding(model, rules);
  const { run } = unfolding;
  const constraints = model.constraintsIn(rules.signature);
  const spaces = buildSpaces(model, constraints, symbols);
  const confluent = checkProcesses(model, constraints, rules.signature, spaces.lasting);
  const started = problems.any ? undefined : problems.attempt(() => unfolding.started(spaces.runs));
  const printer = new Printer(symbols, unfolding, (term) => rules.loaded.print(term));
  const states = new States(symbols, printer, constraints.terms, spaces.objects);
  const calculus: Calculus = { model, rules, symbols, constraints, printer, states };
  const questions = new Questions(parser, model.definitions, vocabularyOf(calculus));
  for (const slip of model.spelling.warnings()) host.warn(slip);

  return questions.with(async (atoms) => {
    const solves = model.asks || !rules.stock || needsSolver(atoms, questions.observations.values(), model.variables);
    if (solves) await loadSolver();
    const first = (): Term => {
      const messages = started!().map((process, i) => run.apply(symbols.ready, [spaces.runs[i].path, process]));
      return collectionOf(symbols.configuration, [spaces.objects, ...messages]);
    };
    const presentation = presentationOf(calculus, questions, solves);
    // An equation of an edited copy may draw at random, so there the first state is made anew for each run.
    return timedSystem(run, rules.stock ? first() : first, {
      ...presentation,
      confluent: rules.stock ? confluent : undefined,
    });
  });
}
