import type { Language } from "../../analysis/specification.js";
import { isUsersOwn } from "../../maude/module/library.js";
import { loadSolver } from "../../solver/index.js";
import { timedSystem } from "../../system/index.js";
import type { Term } from "../../term/term.js";
import { needsSolver } from "../shared/constraints.js";
import { Questions } from "../shared/questions.js";
import { Rules, collectionOf } from "../shared/rules.js";
import { type Calculus, vocabularyOf } from "./atoms.js";
import { checkProcesses } from "./check.js";
import { buildSpaces, startedProcesses } from "./configuration.js";
import { Model } from "./model.js";
import { presentationOf } from "./presentation.js";
import { Printer } from "./show.js";
import { States } from "./states.js";
import { SYMBOLS } from "./symbols.js";
import { parseModel, parser } from "./syntax.js";
import { Translator } from "./translate.js";

export const sscc: Language = (source, options, host) => {
  const model = new Model(parseModel(source), options.params);
  // Z3 compiles on other threads while the rules are read. If that fails, `system` tries again and reports it.
  if (model.asks) loadSolver().catch(() => undefined);
  const rules = new Rules("sscc", options, host);
  const symbols = rules.ops(SYMBOLS);
  const translator = new Translator(model, symbols);
  const run = rules.run({ "sscc-body": () => (call) => rules.normal(translator.calls.body(call)) });
  const spaces = buildSpaces(model, translator, symbols);
  const confluent = checkProcesses(model, translator, spaces.lasting);
  const started = startedProcesses(model, translator, symbols);
  const printer = new Printer(symbols, translator, (term) => rules.loaded.print(term));
  const states = new States(symbols, printer, translator, spaces.objects);
  const calculus: Calculus = { model, rules, symbols, translator, printer, states };
  const questions = new Questions(parser, model.definitions, vocabularyOf(calculus));

  return questions.with(async (atoms) => {
    const solves = model.asks || !rules.stock || needsSolver(atoms, questions.observations.values(), model.variables);
    if (solves) await loadSolver();
    const message = ([path, process]: Term[]): Term => run.apply(symbols.ready, [path, rules.normal(process)]);
    const first = (): Term => collectionOf(symbols.configuration, [spaces.objects, ...started.map(message)]);
    const presentation = presentationOf(calculus, questions, solves);
    // An equation of an edited copy may draw at random, so there the first state is made anew for each run.
    return timedSystem(run, rules.stock ? first() : first, {
      ...presentation,
      confluent: rules.stock ? confluent : undefined,
      isOwn: rules.stock ? undefined : isUsersOwn,
    });
  });
};
