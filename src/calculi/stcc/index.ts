import type { Language } from "../../analysis/specification.js";
import { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { InputError } from "../../diagnostic/errors.js";
import { Problems } from "../../diagnostic/problems.js";
import { loadSolver } from "../../solver/index.js";
import { timedSystem } from "../../system/index.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { type Variables, declareVariables, needsSolver, Constraints } from "../shared/constraints.js";
import { Definitions } from "../shared/definitions.js";
import { despiteGaps } from "../shared/gaps.js";
import { Questions } from "../shared/questions.js";
import { Rules } from "../shared/rules.js";
import { checkProcesses } from "./check.js";
import { Inputs } from "./inputs.js";
import { ending } from "./rates.js";
import { releasedHooks, withBinding } from "./released.js";
import { States } from "./states.js";
import { SYMBOLS, TEMPLATE_SYMBOLS, listOf } from "./symbols.js";
import { type Input, type Process, parseModel, parser } from "./syntax.js";
import { Translator } from "./translate.js";
import { unfoldingHooks } from "./unfolding.js";

export const stcc: Language = despiteGaps(parser, (source, options, host, gaps) => {
  const definitions = new Definitions<Process>(options.params, () => parser.keywords, gaps);
  const variables: Variables = new Map();
  const stimuli: Input[] = [];
  const problems = new Problems();
  let main: Process | undefined;
  for (const statement of parseModel(source, gaps)) {
    problems.attempt(() => {
      if (statement.kind === "var") declareVariables(statement, definitions, variables);
      else if (statement.kind === "input") stimuli.push(statement);
      else if (statement.kind !== "run") definitions.add(statement);
      else if (main === undefined) main = statement.process;
      else throw new InputError("a file has one run", statement.span, "Join the two with ||.");
    });
  }
  // A name whose declaration failed would be reported again at each use.
  problems.throwIfAny();
  definitions.close();
  if (main === undefined && stimuli.length === 0) {
    throw new InputError("this file has no run", { source, start: 0, end: 0 }, "Add a line such as run tell(c).");
  }

  const rules = withBinding(new Rules("stcc", options, host), options);
  const symbols = rules.ops(SYMBOLS);
  const templates = rules.ops(TEMPLATE_SYMBOLS);
  const inputs = new Inputs(symbols);
  const run = rules.run({
    ...releasedHooks,
    ...unfoldingHooks(definitions, () => translator, symbols, templates),
    "stcc-rate": () => (store, rate) => translator.rates.valueIn(host.solver, store, rate),
    "stcc-ending": ending,
    "stcc-has-rate": () => (call) => rated.has(argument(call as Node, 0) as string),
    "stcc-inputs": () => (index) => rules.normal(inputs.at(index as number)),
  });
  const constraints = new Constraints(new ConstraintTerms(rules.signature), definitions, variables);
  const translator = new Translator(definitions, constraints, templates, symbols);
  const { asks, rated } = checkProcesses(definitions, main, translator, problems);
  inputs.read(stimuli, definitions, constraints, problems);
  const states = new States(rules, symbols, constraints, inputs);
  const questions = problems.attempt(() => new Questions(parser, definitions, states.vocabulary(variables)))!;
  problems.throwIfAny();
  const started = main === undefined ? [] : [translator.template(main, { scope: undefined })];

  function first(): Term {
    const processes = started.map((each) => run.apply(templates.instance, [each, templates.unbound.constant!]));
    return run.apply(symbols.wake, [
      symbols.skip.constant!,
      rules.normal(listOf([...processes, ...inputs.first()], symbols)),
    ]);
  }

  return questions.with(async (atoms) => {
    const solves = asks || !rules.stock || needsSolver(atoms, questions.observations.values(), variables);
    if (solves) await loadSolver();
    return timedSystem(run, rules.stock ? first() : first, {
      ...states.presentation(questions, solves),
      inOrder: true,
    });
  });
});
