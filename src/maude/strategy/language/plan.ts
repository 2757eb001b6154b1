// Strategies made ready to run: each term in them is a function of an environment, and each pattern a matcher.
import { InputError } from "../../../diagnostic/errors.js";
import type { Run } from "../../../rewrite/run.js";
import { make } from "../../../term/build.js";
import { toNumber } from "../../../term/literal.js";
import { type Pattern, type Variable, application, variableKey, variablesOf } from "../../../term/pattern.js";
import { type Op, isSubsort } from "../../../term/signature.js";
import type { Term } from "../../../term/term.js";
import { boundBy } from "../../../theory/statements.js";
import type { Rule } from "../../../theory/theory.js";
import type { FlatModule } from "../../module/flat.js";
import type { StrategyDefinition } from "../../module/strategies.js";
import { declaredSort } from "../../syntax/declared-sort.js";
import {
  type PatternTest,
  type RuleApplication,
  type StrategyCall,
  type StrategyExpression,
  type SubtermRewriting,
  strategyKey,
  variablesIn,
} from "../../syntax/strategy-tree.js";
import { StagedRule, rulesFor } from "./application.js";
import {
  type Compute,
  EMPTY_SCOPE,
  type Environment,
  type Scope,
  checkedWeight,
  computation,
  computations,
  hidesTerms,
  slotOf,
  widening,
} from "./evaluation.js";
import { type Cursor, Extender, type Occurrence, Seeker, type Sought } from "./occurrences.js";
import { type Lottery, lotteryOf } from "./sample.js";

export interface Definition {
  readonly written: StrategyDefinition;
  /** Matches the term of a call, and solves the condition. */
  readonly head: Extender;
  readonly body: Plan;
}

/** A declared strategy. Its definitions are planned when it is first called, as they may call it. */
export class Procedure {
  /** Whether a call just stands for the body of the one definition. */
  readonly isAlias: boolean;
  private planned: readonly Definition[] | undefined = undefined;

  constructor(
    readonly name: string,
    /** Holds the arguments of a call. */
    readonly op: Op,
    written: readonly StrategyDefinition[],
    private readonly plan: () => readonly Definition[],
  ) {
    this.isAlias = op.arity === 0 && written.length === 1 && written[0].conditions.length === 0;
  }

  get definitions(): readonly Definition[] {
    return (this.planned ??= this.plan());
  }
}

export interface ApplyPlan {
  readonly kind: "apply";
  readonly matches: (term: Term, environment: Environment) => Cursor<Occurrence<StagedRule>>;
  readonly parts: readonly Plan[];
}

export interface MatchrewPlan {
  readonly kind: "matchrew";
  /** The values of each are the environment of the `parts`. */
  readonly matches: (term: Term, environment: Environment) => Cursor<Occurrence<Sought>>;
  readonly parts: readonly Plan[];
  /** The term on which each of the `parts` starts. */
  readonly subterms: readonly Compute[];
  /** The whole term with the results of the `parts` in place. */
  readonly rebuild: (match: Occurrence<Sought>, results: readonly Term[]) => Term;
  readonly weight: Compute<number> | undefined;
  /** While each of the `parts` runs, the slots of the values that are still needed. */
  readonly kept: readonly (readonly number[])[];
  /** Whether its one subterm is the whole term. */
  readonly isWhole: boolean;
}

type Action =
  | { readonly kind: "idle" | "fail" | "all" }
  | ApplyPlan
  | MatchrewPlan
  | { readonly kind: "call"; readonly procedure: Procedure; readonly term: Compute }
  | { readonly kind: "match"; readonly holds: (term: Term, environment: Environment) => boolean }
  | { readonly kind: "choice"; readonly weights: readonly Compute<number>[]; readonly parts: readonly Plan[] }
  | {
      readonly kind: "sample";
      readonly lottery: Compute<Lottery>;
      readonly bind: (environment: Environment, value: Term) => Environment;
      readonly parts: readonly Plan[];
    }
  /** The parts of `+` are its body and the `*` of that. */
  | {
      readonly kind: ";" | "|" | "*" | "+" | "!" | "?" | "or-else" | "not" | "test" | "try" | "one";
      readonly parts: readonly Plan[];
    };

export type Plan = Action & {
  readonly id: number;
  readonly written: StrategyExpression;
  /** The slots of the environment that it reads. */
  readonly reads: readonly number[];
};

/** Plans the strategies of one module, for one run of it. */
export class Planner {
  private readonly procedures = new Map<string, Procedure>();
  private readonly labelled = new Map<string, Seeker<StagedRule>>();
  private count = 0;

  constructor(
    readonly module: FlatModule,
    readonly run: Run,
    /** With the `nonexec` ones. */
    private readonly rules: readonly Rule[] = module.statements.flatMap((each) => (each.kind === "rl" ? [each] : [])),
  ) {}

  plan(written: StrategyExpression, scope = EMPTY_SCOPE): Plan {
    const reads = variablesIn(written).map((each) => slotOf(scope, each));
    return { ...this.actionOf(written, scope), id: this.count++, written, reads: reads.filter((slot) => slot >= 0) };
  }

  private actionOf(written: StrategyExpression, scope: Scope): Action {
    const { run, module } = this;
    const plan = (each: StrategyExpression): Plan => this.plan(each, scope);
    switch (written.kind) {
      case "idle":
      case "fail":
        return { kind: written.kind };
      case "apply":
        return written.label === undefined && !written.top ? { kind: "all" } : this.application(written, scope);
      case "call": {
        const procedure = this.procedure(written);
        const args = computations(run, scope, written.args);
        const term: Compute = (environment) => make(procedure.op, args(environment));
        return { kind: "call", procedure, term };
      }
      case "match": {
        const { matches } = this.matching(written, scope);
        return { kind: "match", holds: (term, environment) => matches(term, environment).next() !== undefined };
      }
      case "matchrew":
        return this.matchrew(written, scope);
      case "choice": {
        const weights = written.options.map(({ weight }) => this.weight(weight, scope));
        return { kind: "choice", weights, parts: written.options.map(({ strategy }) => plan(strategy)) };
      }
      case "sample": {
        const args = computations(run, scope, written.args);
        const { distribution, variable: drawn, body } = written;
        const print = (term: Term): string => module.print(term, { format: false });
        const known = slotOf(scope, drawn);
        const slot = known < 0 ? scope.variables.length : known;
        const variables = variablesOf(...scope.variables, drawn);
        return {
          kind: "sample",
          lottery: (environment) => lotteryOf(distribution, args(environment), drawn.sort, print),
          bind: (environment, value) => variables.map((_, i) => (i === slot ? value : environment[i])),
          parts: [this.plan(body, { ...scope, variables })],
        };
      }
      case "+": {
        const star = this.plan({ kind: "*", body: written.body }, scope);
        return { kind: "+", parts: [(star as { parts: readonly Plan[] }).parts[0], star] };
      }
      default:
        return { kind: written.kind, parts: ("parts" in written ? written.parts : [written.body]).map(plan) };
    }
  }

  private weight(pattern: Pattern, scope: Scope): Compute<number> {
    const compute = computation(this.run, scope, pattern);
    return (environment) => {
      const value = compute(environment);
      return checkedWeight(toNumber(value), () => this.module.print(value, { format: false }));
    };
  }

  private application({ label, top, substitution, strategies }: RuleApplication, scope: Scope): ApplyPlan {
    const { run } = this;
    // As in Maude, the last value of a variable counts.
    const pairs = [...new Map(substitution.map((pair) => [variableKey(pair.variable), pair])).values()];
    const given = pairs.map((pair) => pair.variable);
    const widened = given.filter(({ sort }, i) => !isSubsort(declaredSort(pairs[i].value, run.signature), sort));
    const key = [label, top, strategies.length, ...given.map(variableKey), "", ...widened.map(variableKey)].join(" ");
    if (!this.labelled.has(key)) {
      const rules =
        label === undefined
          ? run.theory.rules.map((rule) => new StagedRule(run, rule, [], [], undefined))
          : rulesFor(
              run,
              this.rules.filter((rule) => rule.label === label),
              given,
              widened,
              strategies.length,
            );
      // At the top, a rule must match the whole term, and no part of a list or multiset.
      this.labelled.set(key, new Seeker(run, rules, given.map(widening(widened)), { extension: !top, asRules: true }));
    }
    const seeker = this.labelled.get(key)!;
    const values = computations(
      run,
      scope,
      pairs.map(({ value }) => value),
    );
    return {
      kind: "apply",
      matches: (term, environment) => seeker.find(term, values(environment), !top),
      parts: strategies.map((each) => this.plan(each, scope)),
    };
  }

  private matching(test: Omit<PatternTest, "kind">, outer: Scope): { matches: MatchrewPlan["matches"]; scope: Scope } {
    const { reach, pattern: left, conditions } = test;
    const sought = { left, conditions };
    const seeker = new Seeker(this.run, [sought], outer.variables, { extension: reach !== "match", asRules: false });
    const variables = variablesOf(...outer.variables, ...boundBy(sought));
    const patterns = [left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : []))];
    return {
      matches: (term, environment) => seeker.find(term, environment, reach === "amatch"),
      scope: { variables, unreduced: outer.unreduced || reach === "amatch" || patterns.some(hidesTerms) },
    };
  }

  private matchrew(written: SubtermRewriting, outer: Scope): MatchrewPlan {
    const { run } = this;
    const { matches, scope } = this.matching(written, outer);
    const rewritten = written.using.map((each) => each.variable);
    const widen = widening(rewritten);
    const variables: Variable[] = [...scope.variables, ...rewritten.map(widen)];
    const pattern = widen(written.pattern);
    const instance = computation(run, { ...scope, variables }, pattern);
    const isVariable = pattern.kind === "variable";
    const parts = written.using.map(({ strategy }) => this.plan(strategy, scope));
    const slotsOf = (each: readonly Variable[]): number[] => each.map((one) => slotOf(scope, one));
    const kept = parts.map((_, i) => [
      ...slotsOf(variablesOf(written.pattern)).filter((slot) => !slotsOf(rewritten.slice(0, i + 1)).includes(slot)),
      ...parts.slice(i + 1).flatMap(({ reads }) => reads),
    ]);
    return {
      kind: "matchrew",
      matches,
      parts,
      kept,
      subterms: rewritten.map((each) => computation(run, scope, each)),
      rebuild(match, results) {
        if (isVariable) return match.put(results[0]);
        const values = match.values.concat(results);
        return match.put(match.lazy ? run.construct(pattern, { variables, values }) : instance(values));
      },
      weight: written.weight && this.weight(written.weight, scope),
      isWhole: isVariable && written.reach === "match",
    };
  }

  private procedure(call: StrategyCall): Procedure {
    const { module, run } = this;
    const key = strategyKey(call);
    let procedure = this.procedures.get(key);
    if (procedure !== undefined) return procedure;
    const domain = call.domain.map((sort) => sort.kind.top);
    const range = module.strategies.declared.get(key)!.subject.kind.top;
    const op = module.vocabulary.derive(`<call ${key}>`, range, domain, {});
    const written = module.strategies.definitions.filter((each) => !each.nonexec && strategyKey(each.call) === key);
    const plan = (): Definition[] => {
      if (written.length === 0)
        run.host.warn(new InputError(`the strategy ${call.name} has no definition, so it fails`));
      return written.map((each) => {
        const head = new Extender(run, EMPTY_SCOPE, application(op, ...each.call.args), each.conditions);
        return { written: each, head, body: this.plan(each.body, head.scope) };
      });
    };
    this.procedures.set(key, (procedure = new Procedure(call.name, op, written, plan)));
    return procedure;
  }
}

interface Kept {
  planner?: Planner;
  tracing?: boolean;
}

const keep = (): Kept => ({});

/** The run's own, so that its commands share their compiled code. Code that traces is other code. */
export function plannerOf(module: FlatModule, run: Run): Planner {
  const kept = run.resource(keep);
  if (kept.tracing !== run.tracing) Object.assign(kept, { planner: new Planner(module, run), tracing: run.tracing });
  return kept.planner!;
}
