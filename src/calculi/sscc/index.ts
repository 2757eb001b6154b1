import type { Language, Specification } from "../../analysis/specification.js";
import { Properties } from "../../property/properties.js";
import { loadSolver } from "../../solver/index.js";
import { type Presentation, timedSystem } from "../../system/index.js";
import type { Term } from "../../term/term.js";
import { needsSolver } from "../shared/constraints.js";
import { despiteGaps } from "../shared/gaps.js";
import { GroundSolver } from "../shared/ground.js";
import { Questions } from "../shared/questions.js";
import { type Rules, collectionOf } from "../shared/rules.js";
import { vocabularyOf } from "./atoms.js";
import type { Calculus } from "./calculus.js";
import { checkProcesses } from "./check.js";
import { buildSpaces } from "./configuration.js";
import { readModel } from "./imports.js";
import { independenceOf } from "./independence.js";
import { Locals } from "./locals.js";
import { Memories } from "./memory.js";
import { Model } from "./model.js";
import { Operands } from "./operands.js";
import { Paths } from "./paths.js";
import { checkPlacement } from "./placement.js";
import { presentationOf } from "./presentation.js";
import { rulesFor } from "./rules.js";
import { States } from "./states.js";
import { Survey } from "./survey.js";
import { SYMBOLS, type Symbols } from "./symbols.js";
import { parser } from "./syntax.js";
import { Unfolding } from "./unfolding.js";
import { SpaceViews, seenBy } from "./views.js";
import { Inputs } from "./inputs.js";
import { symbolicSystem } from "../../inputs/system.js";
import { type TransitionSystem } from "../../analysis/transition-system.js";

export const sscc: Language = despiteGaps(parser, (source, options, host, gaps) => {
  const statements = readModel(source, gaps, options.resolve);
  const survey = new Survey(statements);
  // Z3 compiles on other threads while the rules are read. If that fails, `system` tries again and reports it.
  if (survey.asks && survey.hasVariables && !gaps.problems.any) loadSolver().catch(() => undefined);
  const rules = rulesFor(survey, options, host);
  const symbols = rules.ops(SYMBOLS);
  // Edited rules may have variables of their own.
  if (rules.stock && !survey.hasVariables) rules.host = { ...host, solver: new GroundSolver() };
  const inputs = survey.constructs.has("input") ? new Inputs(rules) : undefined;
  // An index finds a value by its form, and values that depend on inputs can be equal in different forms.
  if (inputs) rules.host = { ...host, shortcuts: { ...host.shortcuts, indexes: false } };
  const model = new Model(statements, survey, new Paths(symbols), options, rules.host.shortcuts.indexes, inputs, gaps);
  return model.definitions.unlessProblems(() => specificationOf(model, rules, symbols, !gaps.problems.any));
});

function specificationOf(model: Model, rules: Rules, symbols: Symbols, isWhole: boolean): Specification {
  const { survey, definitions } = model;
  const { problems } = definitions;
  const { inputs } = model;
  const conditions = inputs?.close();
  const unfolding = new Unfolding(model, rules, symbols);
  const { run, printer, data } = unfolding;
  const { values } = unfolding.translator.terms;
  const memories = data && new Memories(symbols, data, values);
  const constraints = new Operands(rules.signature, model);
  const spaces = buildSpaces(model, constraints, symbols, memories);
  const confluent = checkProcesses(model, constraints, rules.signature, values, spaces.lasting);
  if (isWhole && !problems.any && model.lexicon.cells.size > 0) checkPlacement(model);
  const started =
    !isWhole || problems.any
      ? undefined
      : problems.attempt(() => unfolding.started(spaces.runs, conditions !== undefined));
  const states = new States(symbols, printer, constraints.terms, spaces.objects);
  const calculus: Calculus = { model, rules, symbols, constraints, unfolding, printer, states, memories };
  const vocabulary = vocabularyOf(calculus);
  const properties = new Properties(definitions, vocabulary);
  for (const { expression, scope } of model.groups.values())
    definitions.check(expression, () => properties.group(expression, scope));
  const seen = seenBy(calculus, properties);
  const questions = new Questions(parser, definitions, vocabulary);
  for (const slip of [...model.spelling.warnings(), ...model.words.warnings()]) rules.host.warn(slip);
  const names = survey.constructs.has("local") ? new Locals(calculus, data!) : undefined;

  return questions.with(async (atoms) => {
    const isAsked = needsSolver(atoms, questions.observations.values(), model.variables);
    const solves = survey.asks || !rules.stock || names !== undefined || inputs !== undefined || isAsked;
    if (solves && !(rules.host.solver instanceof GroundSolver)) await loadSolver();
    const first = (): Term => {
      const messages = started!().map((process, i) => run.apply(symbols.ready, [spaces.runs[i].path, process]));
      return collectionOf(symbols.configuration, [spaces.objects, ...messages]);
    };
    const presentation: Presentation = {
      ...presentationOf(calculus, questions, solves),
      names,
      independence: independenceOf(calculus),
      views: () => new SpaceViews(calculus, seen, names),
      confluent: rules.stock ? confluent : undefined,
    };
    // An equation of an edited copy may draw at random, so there the first state is made anew for each run.
    if (conditions === undefined) return timedSystem(run, rules.stock ? first() : first, presentation);
    inputs!.start(conditions);
    const plain = (changed: Presentation): TransitionSystem => timedSystem(run, first, changed);
    return symbolicSystem(conditions, atoms === "all" ? [] : atoms, presentation, plain, () => inputs!.withoutValues());
  });
}
