import { throwIfInterrupted } from "../diagnostic/interrupt.js";
import { Scope } from "../match/scope.js";
import { construct, normalize } from "../match/shape.js";
import { instantiate } from "../term/build.js";
import type { Pattern, Variable } from "../term/pattern.js";
import type { Op, Signature } from "../term/signature.js";
import type { Term } from "../term/term.js";
import { Branching, refusing, type Chance } from "./chance.js";
import { Emitter, evaluatedIn } from "./emitter.js";
import { PatternMatchers, type MatchOptions, type PatternMatcher } from "./pattern-matchers.js";
import { Places, type Attempt } from "./places.js";
import { Program, type BuiltinCode } from "./program.js";
import { Rules, type Outcome, type Visitor } from "./rules.js";
import type { Condition, Equation, Membership, Rule, Theory } from "./theory.js";

export interface Builtin {
  /** The code gives undefined where it does not apply, and then the operator's equations are tried. */
  (engine: Engine, op: Op): BuiltinCode;
  /** Whether equal calls may give different results, as a random draw does. */
  effect?: boolean;
  /** An effect that the seed of a run settles, with no choice made. */
  seeded?: boolean;
}

/** By the name in an operator's `special` attribute. */
export type Builtins = Readonly<Record<string, Builtin>>;

/** A statement is about to be applied to `subject`, with these values for its variables. */
export interface Applied {
  readonly statement: Equation | Rule | Membership;
  readonly subject: Term;
  readonly variables: readonly Variable[];
  readonly values: readonly Term[];
}

/** Hears, while the engine is `tracing`, of what goes on between statements. */
export interface Tracer {
  /** With the variables that have values so far. */
  conjunct(
    event: "solving" | "success" | "re-solving" | "failure",
    condition: Condition,
    variables: readonly Variable[],
    values: readonly Term[],
  ): void;
  builtin(op: Op, args: readonly Term[], result: Term): void;
}

export const NO_CHANCE = refusing("a random choice was met where it can be neither sampled nor followed");

/** Runs a theory. It keeps compiled code in the theory's operators, so a signature serves one engine. */
export class Engine {
  readonly signature: Signature;
  chance: Chance = NO_CHANCE;
  /** The value of `now`, while a timed system runs. */
  clock: (() => Term) | undefined = undefined;
  /** Called every few thousand rewrites. It may throw, to stop the computation. */
  poll: () => void = throwIfInterrupted;
  /** Hears of the statements with a `print` attribute, and of all while `tracing`. */
  observer: ((applied: Applied) => void) | undefined = undefined;
  tracer: Tracer | undefined = undefined;
  /** Hears the JavaScript that is generated. */
  onSource: ((source: string) => void) | undefined = Engine.onSource;
  /** The `onSource` that engines start with. */
  static onSource: ((source: string) => void) | undefined = undefined;
  readonly program: Program;
  private draws: boolean | undefined;
  private compiledRules: Rules | undefined;
  private knownPlaces: Places | undefined;
  private matchers: PatternMatchers | undefined;
  private traces = false;

  constructor(
    readonly theory: Theory,
    builtins: Builtins,
  ) {
    this.signature = theory.signature;
    this.program = new Program(this, new Map(Object.entries(builtins)));
  }

  /** Whether applying a rule can draw at random. */
  get usesChance(): boolean {
    const { effects } = this.program;
    return (this.draws ??= this.theory.rules.some(({ right, conditions }) =>
      [right, ...conditions.flatMap(evaluatedIn)].some((term) => effects.occurIn(term)),
    ));
  }

  /** The equations, memberships and rules applied so far. Built-ins are not counted. */
  get rewrites(): number {
    return this.program.meter.rewrites;
  }

  set rewrites(count: number) {
    this.program.meter.rewrites = count;
  }

  get tracing(): boolean {
    return this.traces;
  }

  /** Code that does not trace has no trace of tracing, so a change compiles it anew. */
  set tracing(on: boolean) {
    if (on === this.traces) return;
    this.traces = on;
    this.program.forgetCode();
    this.compiledRules = this.knownPlaces = undefined;
  }

  get rules(): Rules {
    return (this.compiledRules ??= new Rules(this.program));
  }

  get places(): Places {
    return (this.knownPlaces ??= new Places(this.program, this.rules));
  }

  /** The normal form of the operator on arguments that are in normal form. */
  apply(op: Op, args: readonly Term[]): Term {
    return this.program.apply(op, args);
  }

  /** Builds and reduces a term. A variable stands for itself. */
  evaluate(pattern: Pattern): Term {
    return this.program.evaluate(pattern);
  }

  /** Builds a term modulo the axioms alone. */
  construct(pattern: Pattern): Term {
    return instantiate(pattern, construct);
  }

  /** The normal form of a term that may be unreduced anywhere. */
  reduce(term: Term): Term {
    return this.program.force(term);
  }

  /** From values of the variables, in normal form, to the normal form of the pattern. */
  function(variables: readonly Variable[], pattern: Pattern): (...values: Term[]) => Term {
    const emitter = new Emitter(this.program);
    const scope = variables.reduce((outer, each, i) => outer.bind(each, { code: `a${i}` }), new Scope());
    const term = normalize(pattern);
    const body = emitter.unit.block(() =>
      emitter.conditions([], [term], scope, (shared) => `return ${emitter.value(term, shared)};`),
    );
    return emitter.unit.build(`function (${variables.map((_, i) => `a${i}`).join(", ")}) ${body}`);
  }

  matcher(pattern: Pattern, conditions: readonly Condition[] = [], options: MatchOptions = {}): PatternMatcher {
    return (this.matchers ??= new PatternMatchers(this.program)).get(pattern, conditions, options);
  }

  /** Visits each way in which a rule applies somewhere in the term. The right side is evaluated only by `rewrite`. */
  redexes(term: Term, visit: (rewrite: () => Term, rule: Rule, redex: Term) => unknown): boolean {
    const { places } = this;
    const offerEach: Attempt<undefined> = (position, rules) => {
      let outcome: Outcome = "none";
      for (const compiled of rules) {
        const offer = (rewrite: () => Term): unknown => {
          outcome = "applied";
          return visit(() => places.replace(position, rewrite()), compiled.rule, position.term);
        };
        if (compiled.offers(position.term, offer)) return "stop";
      }
      return outcome;
    };
    return places.visit(term, offerEach, undefined);
  }

  /** Visits the terms that one rule makes of this one. Returns true as soon as `visit` does. */
  successors(term: Term, visit: Visitor): boolean {
    return this.places.visit(term, applyEach, visit);
  }

  /** Like `successors`, but it follows every outcome of each random choice. A result may come more than once. */
  transitions(term: Term, visit: Visitor): boolean {
    if (!this.usesChance) return this.successors(term, visit);
    const follow = (rewrite: () => Term, rule: Rule): boolean =>
      this.forEachBranch(() => visit(rewrite(), rule) === true);
    return this.forEachBranch(() => this.redexes(term, follow));
  }

  /** Runs `compute` once for each branch of the random choices that it makes, until it returns true. */
  forEachBranch(compute: (branching: Branching) => boolean | void): boolean {
    const outer = this.chance;
    const branching = (this.chance = new Branching());
    try {
      do if (compute(branching)) return true;
      while (branching.next());
      return false;
    } finally {
      this.chance = outer;
    }
  }
}

const applyEach: Attempt<Visitor> = (position, rules, visit) => {
  let outcome: Outcome = "none";
  for (let i = 0; i < rules.length && outcome !== "stop"; i++) {
    const next = rules[i].each(position.term, position, visit);
    if (next !== "none") outcome = next;
  }
  return outcome;
};
