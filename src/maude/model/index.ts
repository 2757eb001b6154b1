// A Maude file as a model for the analyses. Its commands are not run.
import type { Language, LanguageOptions, Reading } from "../../analysis/specification.js";
import type { TransitionSystem } from "../../analysis/transition-system.js";
import { floatText } from "../../builtin/conversion.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Run } from "../../rewrite/run.js";
import type { Equation, Rule, Theory } from "../../theory/theory.js";
import { loadSolver } from "../../solver/index.js";
import { plainSystem, timedSystem, type Presentation } from "../../system/index.js";
import { denominatorOf, numeratorOf, toNumber } from "../../term/literal.js";
import { variablesOf, type Pattern, application } from "../../term/pattern.js";
import type { Kind, Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import { asksSolver, reachableSpecials } from "../command/reachable.js";
import { Workspace } from "../command/workspace.js";
import type { FlatModule } from "../module/flat.js";
import { throwErrors } from "../module/loader.js";
import type { ModuleStatement } from "../module/module.js";
import { spanOf, tokenize } from "../syntax/tokens.js";
import { parseAssignment } from "./assignment.js";
import { Atoms, observerOf } from "./atoms.js";
import { type Controlled, controlOf, isProbabilistic, parseStrategy } from "./control.js";
import { controlledSystem } from "./controlled.js";
import { assertionsIn, expectationsIn, initIn } from "./directives.js";
import { exactNumber } from "./query.js";
import { checkControlled, checkReading, defaultReading, type Features } from "./reading.js";
import { tickingSystem } from "./ticking.js";
import { Weights } from "./weights.js";

/** A parameter is a constant that an equation defines. */
function withParameters(module: FlatModule, params: LanguageOptions["params"] = {}): Theory {
  const { theory, signature } = module;
  const constantOf = ({ left }: Equation): Op | undefined =>
    left.kind === "application" && left.op.arity === 0 ? left.op : undefined;
  let { equations } = theory;
  for (const [name, given] of Object.entries(params)) {
    const defining = equations.find((equation) => constantOf(equation)?.name === name.normalize("NFC"));
    if (defining === undefined) {
      const hint = didYouMean(
        name,
        equations.flatMap((each) => constantOf(each)?.name ?? []),
      );
      throw new InputError(`${module.name} has no equation for a constant ${name}`, undefined, hint);
    }
    const op = constantOf(defining)!;
    const exact = exactNumber(String(given));
    let text =
      exact === undefined ? String(given) : `${numeratorOf(exact)}/${denominatorOf(exact)}`.replace(/\/1$/, "");
    const approximate = exact === undefined ? Number(given) : toNumber(exact)!;
    if (op.kind === signature.literals.float?.kind && Number.isFinite(approximate)) text = floatText(approximate);
    const right = module.parseTerm(tokenize({ name: `--param ${name}`, text }), op.kind);
    const others = equations.filter((equation) => constantOf(equation) !== op);
    equations = [{ ...defining, right, conditions: [] }, ...others];
  }
  return { ...theory, equations };
}

function firstState(module: FlatModule, init: string | undefined): Pattern {
  if (init === undefined && !module.signature.opsNamed("initState").some(({ arity }) => arity === 0)) {
    throw new InputError(`a Maude model needs a first state`, undefined, `Give a term of ${module.name} with --init.`);
  }
  const tokens = tokenize({ name: "--init", text: init ?? "initState" });
  if (tokens.texts.length === 0) throw new InputError("--init is empty");
  const first = module.parseTerm(tokens);
  const [unknown] = variablesOf(first);
  if (unknown !== undefined) throw new InputError(`the first state has a variable, ${unknown.name}`, spanOf(tokens));
  return first;
}

const LONGEST_STEP = 200;

const onStates = ({ signature }: FlatModule, name: string, kind: Kind): Op | undefined =>
  signature.opsNamed(name).find((op) => op.arity === 1 && op.declarations[0].domain[0].kind === kind);

function tickOf(module: FlatModule, kind: Kind): Op | undefined {
  const tick = onStates(module, "tick", kind);
  return tick?.kind === kind ? tick : undefined;
}

const isSeeded = (specials: Set<string>): boolean => specials.has("random") || specials.has("next-count");

function featuresOf(module: FlatModule, run: Run, kind: Kind, specials: Set<string>): Features {
  const { zero, string } = run.signature.literals;
  return {
    seeded: isSeeded(specials),
    counts: specials.has("next-count"),
    ticks: tickOf(module, kind) !== undefined && [zero, string].some((key) => observerOf(module, "val", key, kind)),
    scheduled: run.signature.special("running-delay")?.kind === kind,
    draws: run.program.usesChance,
    weighted: run.theory.rules.some(({ weight }) => weight !== undefined),
  };
}

function systemOf(
  reading: Reading | undefined,
  module: FlatModule,
  run: Run,
  first: Pattern,
  kind: Kind,
  specials: Set<string>,
  weights: Weights | undefined,
  controlled: Controlled | undefined,
  ticks: boolean,
): TransitionSystem {
  const print = (term: Term): string => module.print(term, { format: false });
  const presentation: Presentation = {
    describe: ({ term }) => ({ blocked: [], observed: {}, term: print(term) }),
    step({ subject }) {
      const text = print(subject);
      return { space: "", process: text.length > LONGEST_STEP ? `${text.slice(0, LONGEST_STEP)}…` : text };
    },
    stuck: () => false,
  };
  if (controlled !== undefined)
    return controlledSystem(run, () => run.evaluate(first), controlled.control(reading), presentation);
  if (reading === "pmaude") {
    const [tick, clock] = ticks ? [tickOf(module, kind), onStates(module, "getTime", kind)] : [];
    return tickingSystem({ run, first, tick, clock, seeded: isSeeded(specials), presentation });
  }
  const start = run.program.effects.occurIn(first) ? () => run.evaluate(first) : run.evaluate(first);
  if (reading === "scheduled") {
    return timedSystem(run, start, {
      ...presentation,
      readsClock: specials.has("now") || specials.has("deadline"),
      readsDelays: true,
    });
  }
  if (reading === "plain") return plainSystem(run, start, presentation);
  return plainSystem(run, start, { ...presentation, weight: (redex) => weights!.of(redex) });
}

export const maude: Language = (source, options, host) => {
  if (options.rules !== undefined) throw new InputError("--rules is for the calculi: a Maude model has its own");
  const workspace = new Workspace(
    (error, severity) => (severity === "error" ? throwErrors(error, severity) : host.warn(error)),
    options.resolve,
    host,
  );
  workspace.require(source, host.warn);
  if (options.module === undefined && workspace.latest === undefined) {
    throw new InputError(`${source.name} defines no module`);
  }
  const module = workspace.database.flat(options.module ?? workspace.current);
  const strategy = options.strategy === undefined ? undefined : parseStrategy(module, options.strategy);
  const assignment = options.assign === undefined ? undefined : parseAssignment(options.assign);
  const isTicking = assignment?.name === "pmaude" || (assignment?.name === "step" && strategy === undefined);
  const isControlled = strategy !== undefined || (assignment !== undefined && !isTicking);
  const given = isTicking ? "pmaude" : options.reading;
  const written = isControlled
    ? module.statements.flatMap((each): Rule[] => (each.kind === "rl" ? [each] : []))
    : module.theory.rules;
  const isWeighed = assignment ? assignment.name === "metadata" : (given ?? "weighted") === "weighted";
  const weights = isWeighed ? new Weights(module, host.warn, written) : undefined;
  const rules = (weights?.rules ?? written).filter((rule) => !(rule as ModuleStatement).nonexec);
  // umaudemc's numbers are those of Maude's rewrites, also inside a numeral.
  const theory = { ...withParameters(module, options.params), rules, wholeNumerals: assignment === undefined };
  const run = workspace.runOf(module, theory);
  const first = firstState(module, options.init ?? initIn(source));
  const { kind } = sortOf(run.construct(first), run);
  const atoms = new Atoms(module, run, kind, written);
  const controlled = isControlled ? controlOf(module, run, kind, strategy, assignment, weights) : undefined;
  const called = ["tick", "val", "sat", "getTime"].flatMap((name) => run.signature.opsNamed(name));
  const reachable = (): Set<string> =>
    reachableSpecials(run.theory, [
      first,
      ...atoms.patterns,
      ...(controlled?.terms ?? []),
      ...called.map((op) => application(op)),
    ]);
  const readingOf = (specials: Set<string>): Reading | undefined => {
    const features = featuresOf(module, run, kind, specials);
    if (!isControlled) return given ?? defaultReading(features);
    checkControlled(given, features);
    if (assignment !== undefined) return undefined;
    if (given !== undefined || isProbabilistic(module, strategy!)) return given ?? "plain";
    return defaultReading({ ...features, seeded: false, ticks: false, weighted: weights?.stated !== undefined });
  };
  let reading = readingOf(reachable());
  if (reading !== undefined) checkReading(reading, featuresOf(module, run, kind, reachable()));
  if (reading !== undefined && reading !== "weighted" && weights?.stated !== undefined) {
    const message = `this rule's weight has no effect, as the model is read as ${reading}`;
    host.warn(new InputError(message, weights.stated.span, "Draw with flip in its condition instead."));
  }
  return {
    get reading() {
      return reading;
    },
    parseQuery: (query) => atoms.query(query),
    // These are read only when they are asked for, since they need not fit another --init or --module.
    get assertions() {
      return assertionsIn(source, (query) => atoms.query(query));
    },
    get expectations() {
      return expectationsIn(source, (query) => atoms.query(query));
    },
    hasParameter: (name) => module.signature.opsNamed(name.normalize("NFC")).some(({ arity }) => arity === 0),
    observation: (index) => atoms.observer("val", index),
    namedObservation: (name) => atoms.observer("val", name),
    predicate: (index) => atoms.observer("sat", index),
    async system() {
      const specials = reachable();
      // A query may be what draws through `random`.
      reading = readingOf(specials);
      if (asksSolver(specials)) await loadSolver();
      return systemOf(reading, module, run, first, kind, specials, weights, controlled, assignment?.name !== "step");
    },
  };
};
