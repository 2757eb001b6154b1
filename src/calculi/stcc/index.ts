import type { Language } from "../../analysis/specification.js";
import { InputError } from "../../diagnostic/errors.js";
import { loadSolver } from "../../solver/index.js";
import { timedSystem } from "../../system/index.js";
import { argumentsOf } from "../../term/build.js";
import { type Term, isLiteral, isNode } from "../../term/term.js";
import { type Variables, declareVariables, needsSolver } from "../shared/constraints.js";
import { Definitions } from "../shared/definitions.js";
import { Questions } from "../shared/questions.js";
import { Rules } from "../shared/rules.js";
import { checkProcesses } from "./check.js";
import { Locals } from "./locals.js";
import { ending } from "./rates.js";
import { States } from "./states.js";
import { SYMBOLS, type Symbols } from "./symbols.js";
import { type Input, type Process, parseModel, parser } from "./syntax.js";
import { Translator } from "./translate.js";

export const stcc: Language = (source, options, host) => {
  const definitions = new Definitions<Process>(options.params, () => parser.keywords);
  const variables: Variables = new Map();
  const inputs: Input[] = [];
  let main: Process | undefined;
  for (const statement of parseModel(source)) {
    if (statement.kind === "var") declareVariables(statement, definitions, variables);
    else if (statement.kind === "input") inputs.push(statement);
    else if (statement.kind !== "run") definitions.add(statement);
    else if (main === undefined) main = statement.process;
    else throw new InputError("a file has one run", statement.span, "Join the two with ||.");
  }
  definitions.close();
  if (main === undefined && inputs.length === 0) {
    throw new InputError("this file has no run", { source, start: 0, end: 0 }, "Add a line such as run tell(c).");
  }

  const rules = new Rules("stcc", options, host);
  const symbols = rules.ops(SYMBOLS);
  const translator = new Translator(definitions, variables, symbols);
  const locals = new Locals(
    symbols,
    translator.constraints.terms,
    (each) => rules.stock && !hasRate(each, symbols, rated),
  );
  const run = rules.run({
    "stcc-body": () => (call) => rules.normal(translator.calls.body(call)),
    "stcc-rate": () => (store, rate) => translator.rates.valueIn(host.solver, store, rate),
    "stcc-ending": ending,
    "stcc-fresh": () => (local, others, store) => locals.open(local, others, store),
    "stcc-canonical": (_, op) => (collection) =>
      op.kind === symbols.skip.kind ? locals.canonicalList(collection) : locals.canonicalStore(collection),
  });
  const { asks, rated } = checkProcesses(definitions, main, translator);
  const started = translator.started(main, inputs);
  const states = new States(rules, symbols, translator);
  const questions = new Questions(parser, definitions, states.vocabulary(variables));

  return questions.with(async (atoms) => {
    const solves = asks || !rules.stock || needsSolver(atoms, questions.observations.values(), variables);
    if (solves) await loadSolver();
    const first = (): Term => run.apply(symbols.wake, [symbols.skip.constant!, rules.normal(started)]);
    return timedSystem(run, rules.stock ? first() : first, {
      ...states.presentation(questions, solves),
      inOrder: true,
    });
  });
};

function hasRate(process: Term, symbols: Symbols, ratedDefinitions: ReadonlySet<string>): boolean {
  if (!isNode(process) || isLiteral(process) || process.op.kind !== symbols.skip.kind) return false;
  if (process.op === symbols.call) return ratedDefinitions.has(process.a as string);
  const { op } = process;
  const isRated = [symbols.ratedTell, symbols.ratedUnless, symbols.choice, symbols.delay].includes(op);
  return isRated || argumentsOf(process).some((part) => hasRate(part, symbols, ratedDefinitions));
}
