// A Maude file as a model for the analyses. Its commands are not run.
import type { Language, LanguageOptions } from "../../analysis/specification.js";
import type { TransitionSystem } from "../../analysis/transition-system.js";
import { floatText } from "../../builtin/conversion.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Run } from "../../rewrite/run.js";
import type { Equation, Theory } from "../../theory/theory.js";
import { loadSolver } from "../../solver/index.js";
import { plainSystem, timedSystem, type Presentation } from "../../system/index.js";
import { denominatorOf, numeratorOf, toNumber } from "../../term/literal.js";
import { variablesOf, type Pattern } from "../../term/pattern.js";
import type { Kind, Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import { asksSolver, reachableSpecials } from "../command/reachable.js";
import { Workspace } from "../command/workspace.js";
import type { FlatModule } from "../module/flat.js";
import { isUsersOwn } from "../module/library.js";
import { throwErrors } from "../module/loader.js";
import { spanOf, tokenize } from "../syntax/tokens.js";
import { Atoms, numberedObserver } from "./atoms.js";
import { exactNumber } from "./query.js";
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

function systemOf(
  module: FlatModule,
  run: Run,
  first: Pattern,
  kind: Kind,
  specials: Set<string>,
  weights: Weights,
): TransitionSystem {
  const { signature } = run;
  const print = (term: Term): string => module.print(term, { format: false });
  const presentation: Presentation = {
    describe: ({ term }) => ({ blocked: [], observed: {}, term: print(term) }),
    step({ subject }) {
      const text = print(subject);
      return { space: "", process: text.length > LONGEST_STEP ? `${text.slice(0, LONGEST_STEP)}…` : text };
    },
    stuck: () => false,
  };
  const onStates = (name: string): Op | undefined =>
    signature.opsNamed(name).find((op) => op.arity === 1 && op.declarations[0].domain[0].kind === kind);
  const tick = onStates("tick")?.kind === kind ? onStates("tick") : undefined;
  const seeded = specials.has("random") || specials.has("next-count");
  if (seeded || (tick !== undefined && numberedObserver(module, "val", kind) !== undefined)) {
    return tickingSystem({ run, first, tick, clock: onStates("getTime"), seeded, presentation });
  }
  const start = run.program.effects.occurIn(first) ? () => run.evaluate(first) : run.evaluate(first);
  if (signature.special("running-delay")?.kind === kind) {
    return timedSystem(run, start, {
      ...presentation,
      readsClock: specials.has("now") || specials.has("deadline"),
      readsDelays: true,
      isOwn: isUsersOwn,
    });
  }
  // A model that states its probabilities by drawing leaves the choice among its rewrites open.
  if (run.program.usesChance && !weights.areStated) return plainSystem(run, start, presentation);
  return plainSystem(run, start, { ...presentation, weight: (redex) => weights.of(redex) });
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
  const weights = new Weights(module);
  const theory = { ...withParameters(module, options.params), rules: weights.rules, wholeNumerals: true };
  const run = workspace.runOf(module, theory);
  const first = firstState(module, options.init);
  const { kind } = sortOf(run.construct(first), run);
  const atoms = new Atoms(module, run, kind);
  return {
    parseQuery: (query) => atoms.query(query),
    assertions: [],
    observation: (index) => atoms.numbered("val", index),
    predicate: (index) => atoms.numbered("sat", index),
    async system() {
      const called = ["tick", "val", "sat", "getTime"].flatMap((name) => run.signature.opsNamed(name));
      const roots = [first, ...atoms.patterns, ...called.map((op): Pattern => ({ kind: "application", op, args: [] }))];
      const specials = reachableSpecials(run.theory, roots);
      if (asksSolver(specials)) await loadSolver();
      return systemOf(module, run, first, kind, specials, weights);
    },
  };
};
