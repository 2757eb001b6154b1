// A strategy one rewrite at a time, after the small-step semantics of Rubio, Martí-Oliet, Pita and Verdejo, "Model checking
// strategy-controlled systems in rewriting logic" (2022). A state is a term with what the strategy still has to do.
import { Inconclusive } from "../../../diagnostic/errors.js";
import { StateStore } from "../../../explore/store.js";
import type { Run } from "../../../rewrite/run.js";
import { equal } from "../../../term/order.js";
import type { Term } from "../../../term/term.js";
import type { Rule } from "../../../theory/theory.js";
import type { StagedRule } from "./application.js";
import { type Continuation, Continuations, END, type Hole } from "./continuation.js";
import type { Draws } from "./draws.js";
import type { Environment } from "./evaluation.js";
import { type Occurrence, listed } from "./occurrences.js";
import type { MatchrewPlan, Plan } from "./plan.js";
import { alwaysRewrites, isOneRewrite } from "./progress.js";

export interface State {
  readonly id: number;
  /** Inside a `matchrew`, a subterm. */
  readonly focus: Term;
  readonly continuation: Continuation;
  whole: Term | undefined;
  /** Whether some execution goes on from it to a solution, or without end. Undefined until that is known. */
  viable: boolean | undefined;
}

export interface Move {
  readonly kind: "move";
  readonly target: State;
  /** Undefined where the strategy stops, and for the call of an opaque strategy. */
  readonly rule: Rule | undefined;
  readonly opaque?: string;
  readonly subject: Term;
  /** The value of the rule's weight. */
  readonly weight: Term | undefined;
}

/** What can happen next. Undefined is failure. */
export type Outcome =
  | Move
  | { readonly kind: "either"; readonly options: readonly Outcome[] }
  | {
      readonly kind: "chance";
      readonly options: readonly Outcome[];
      readonly weights: readonly number[];
      /** Whether it is a draw in one rewrite, and no choice of the strategy's. */
      readonly isOfRule?: boolean;
    };

export const isStop = ({ rule, opaque }: Move): boolean => rule === undefined && opaque === undefined;

export function movesOf(outcome: Outcome | undefined, moves: Move[] = []): Move[] {
  if (outcome?.kind === "move") moves.push(outcome);
  else for (const option of outcome?.options ?? []) movesOf(option, moves);
  return moves;
}

export function either(all: readonly (Outcome | undefined)[]): Outcome | undefined {
  const options = all.filter((each) => each !== undefined);
  return options.length > 1 ? { kind: "either", options } : options[0];
}

/** A branch that fails has no share. */
export function chance(
  weights: readonly number[],
  all: readonly (Outcome | undefined)[],
  isOfRule?: boolean,
): Outcome | undefined {
  const options = all.filter((each) => each !== undefined);
  return options.length === 0
    ? undefined
    : { kind: "chance", options, weights: weights.filter((_, i) => all[i]), isOfRule };
}

export interface StepOptions {
  /** The most states that are explored to settle one question. */
  readonly limit: number;
  /** Whether the right side of some rule may draw at random. */
  readonly rulesDraw: boolean;
  /** Strategies whose calls are single steps. */
  readonly opaque?: ReadonlySet<string>;
}

/** A run draws among more values than this without listing them. */
const MOST_LISTED = { sampled: 64, followed: 1_000_000 };
const MOST_WITHOUT_REWRITE = 50_000;

/** A branch of chance, within one step. */
interface Region {
  readonly depth: number;
}

interface Visit {
  readonly term: Term;
  readonly region: Region;
  isOpen: boolean;
}

export class Steps {
  readonly continuations = new Continuations();
  /** How many states have been made. */
  count = 0;
  private store = new StateStore();
  private states: State[] = [];
  /** Whether a condition fails, by its first state; "open" while that is being found out. */
  private verdicts = new Map<State, boolean | "open">();

  constructor(
    readonly run: Run,
    readonly draws: Draws,
    readonly options: StepOptions,
  ) {}

  /** The number of states that are kept. */
  get size(): number {
    return this.states.length;
  }

  /** The states that have been made stay valid, but are no longer found. */
  forget(): void {
    this.continuations.forget();
    [this.store, this.states, this.verdicts] = [new StateStore(), [], new Map()];
  }

  start(term: Term, plan: Plan, environment: Environment = []): State {
    return this.state(term, this.continuations.push(plan, environment, END));
  }

  state(focus: Term, continuation: Continuation): State {
    for (let hole; (hole = continuation.hole) !== undefined; continuation = continuation.rest!) {
      const plan = continuation.plan as MatchrewPlan;
      if (hole.results.length + 1 < plan.parts.length) break;
      focus = plan.rebuild(hole.match, [...hole.results, focus]);
    }
    const index = this.store.intern(focus, continuation.id);
    if (index === this.states.length) {
      const viable = continuation.lasts || undefined;
      this.states.push({ id: this.count++, focus: this.store.termOf(index), continuation, whole: undefined, viable });
    }
    return this.states[index];
  }

  termOf(state: State): Term {
    if (state.whole !== undefined) return state.whole;
    let term = state.focus;
    for (let frame: Continuation | undefined = state.continuation; frame !== undefined; frame = frame.rest) {
      if (frame.hole === undefined) continue;
      const { match, results } = frame.hole;
      const plan = frame.plan as MatchrewPlan;
      const later = plan.subterms.slice(results.length + 1).map((subterm) => subterm(match.values));
      term = plan.rebuild(match, [...results, term, ...later]);
    }
    return (state.whole = term);
  }

  /** With the moves to states that will fail. */
  outcome({ focus, continuation }: State): Outcome | undefined {
    return new Expansion(this).visit(focus, continuation, { depth: 0 });
  }

  /** Whether the strategy has no solution. A branch of chance counts as any other. */
  fails(first: State): boolean {
    const { verdicts } = this;
    const known = verdicts.get(first);
    if (known === "open") throw new Inconclusive("a condition of the strategy depends on its own outcome");
    if (known !== undefined) return known;
    verdicts.set(first, "open");
    try {
      const fails = this.reached(first, true).next().done === true;
      verdicts.set(first, fails);
      return fails;
    } catch (error) {
      verdicts.delete(first);
      throw error;
    }
  }

  *solutions(first: State): Generator<Term> {
    for (const { focus } of this.reached(first, false)) yield focus;
  }

  /** The states in which the strategy has ended; or, for `anyOne`, is sure to end. Breadth first, which is fair. */
  private *reached(first: State, anyOne: boolean): Generator<State> {
    const seen = new Set([first]);
    const isGoal = ({ continuation }: State): boolean => (anyOne ? continuation.succeeds : continuation === END);
    if (isGoal(first)) return yield first;
    for (const state of seen) {
      if (isGoal(state)) continue;
      const outcome = this.outcome(state);
      if (!anyOne && hasChance(outcome))
        throw new Inconclusive("a strategy that counts as one step, as in a rule's condition, makes a random choice");
      for (const { target } of movesOf(outcome)) if (seen.size < seen.add(target).size && isGoal(target)) yield target;
      if (seen.size > this.options.limit) {
        const message = `a condition of the strategy is still undecided after ${this.options.limit} states`;
        throw new Inconclusive(message, { kind: "states" });
      }
    }
  }
}

const hasChance = (outcome: Outcome | undefined): boolean =>
  outcome !== undefined && outcome.kind !== "move" && (outcome.kind === "chance" || outcome.options.some(hasChance));

/** Takes a strategy apart until each of its branches rewrites, stops or fails. */
class Expansion {
  private readonly visits = new Map<Continuation, Visit[]>();
  private depth = 0;

  constructor(private readonly steps: Steps) {}

  visit(term: Term, continuation: Continuation, region: Region): Outcome | undefined {
    let visits = this.visits.get(continuation);
    if (visits === undefined) this.visits.set(continuation, (visits = []));
    for (const earlier of visits) {
      if ((earlier.region !== region && !earlier.isOpen) || !equal(earlier.term, term)) continue;
      // To try one random choice again comes to the same as leaving that branch out. With two it does not.
      if (region.depth - earlier.region.depth > 1)
        throw new Inconclusive("the strategy loops through several random choices without a rewrite");
      return undefined;
    }
    if (++this.depth > MOST_WITHOUT_REWRITE)
      throw new Inconclusive("the strategy goes on calling itself without a rewrite", { kind: "work" });
    this.steps.run.meter.tick();
    const visit = { term, region, isOpen: true };
    visits.push(visit);
    const outcome = this.decompose(term, continuation, region);
    visit.isOpen = false;
    this.depth--;
    return outcome;
  }

  private decompose(term: Term, continuation: Continuation, region: Region): Outcome | undefined {
    const { steps } = this;
    const { run, draws, continuations } = steps;
    const { plan, environment, hole, rest } = continuation;
    if (plan === undefined || rest === undefined)
      return { kind: "move", target: steps.state(term, END), rule: undefined, subject: term, weight: undefined };
    if (hole !== undefined)
      return this.enter(plan as Plan & MatchrewPlan, { ...hole, results: [...hole.results, term] }, rest, region);
    const before = (after: Continuation, part: Plan): Continuation => continuations.push(part, environment, after);
    const go = (part: Plan, after = rest): Outcome | undefined => this.visit(term, before(after, part), region);
    const skip = (): Outcome | undefined => this.visit(term, rest, region);
    switch (plan.kind) {
      case "idle":
        return skip();
      case "fail":
        return undefined;
      case "match":
        return plan.holds(term, environment) ? skip() : undefined;
      case ";":
      case "+":
        return this.visit(term, plan.parts.reduceRight(before, rest), region);
      case "|":
        return either(plan.parts.map((part) => go(part)));
      case "*":
        return either([skip(), go(plan.parts[0], continuation)]);
      // Any of the solutions may be the one.
      case "one":
        return go(plan.parts[0]);
      case "not":
      case "test":
        return steps.fails(steps.start(term, plan.parts[0], environment)) === (plan.kind === "not")
          ? skip()
          : undefined;
      case "?":
      case "or-else":
      case "try":
      case "!": {
        const [condition] = plan.parts;
        const after = plan.kind === "?" ? before(rest, plan.parts[1]) : plan.kind === "!" ? continuation : rest;
        const otherwise = (): Outcome | undefined => (plan.parts.length > 1 ? go(plan.parts.at(-1)!) : skip());
        if (isOneRewrite(condition))
          return new Expansion(steps).visit(term, before(after, condition), region) ?? otherwise();
        const fails = draws.foresee(() => steps.fails(steps.start(term, condition, environment)));
        if (fails !== undefined) return fails ? otherwise() : go(condition, after);
        if (!alwaysRewrites(condition)) throw new Inconclusive("a random draw decides a condition of the strategy");
        return new Expansion(steps).visit(term, before(after, condition), region) ?? otherwise();
      }
      case "all": {
        const redexes = [...run.redexes(term)];
        return either(redexes.map((redex) => this.rewrite(redex.rewrite, redex, rest)));
      }
      case "apply": {
        const outcomes: (Outcome | undefined)[] = [];
        for (const match of listed(plan.matches(term, environment)))
          if (match.sought.stages.length > 0) this.solve(continuation, match, 0, match.sought.start(match), outcomes);
        return either(outcomes);
      }
      case "call": {
        const call = plan.term(environment);
        const { name, definitions } = plan.procedure;
        const bodies = (after: Continuation): Continuation[] =>
          definitions.flatMap(({ head, body }) =>
            listed(head.in(call, [])).map((values) => continuations.push(body, values, after)),
          );
        if (!steps.options.opaque?.has(name)) return either(bodies(rest).map((body) => this.visit(term, body, region)));
        const results = bodies(END).flatMap((body) => [...steps.solutions(steps.state(term, body))]);
        const common = { kind: "move", rule: undefined, opaque: name, subject: term, weight: undefined } as const;
        return either(results.map((result) => ({ ...common, target: steps.state(result, rest) })));
      }
      case "matchrew": {
        const matches = listed(plan.matches(term, environment));
        const isInside = plan.written.kind === "matchrew" && plan.written.reach !== "match";
        const enter = (i: number, inner: Region): Outcome | undefined => {
          const match = matches[i];
          if (plan.isWhole) return this.visit(term, continuations.push(plan.parts[0], match.values, rest), inner);
          const place = isInside ? `${continuations.numberOf(term)} ${i}` : "";
          return this.enter(plan, { match, place, results: [] }, rest, inner);
        };
        const { weight } = plan;
        if (weight === undefined) return either(matches.map((_, i) => enter(i, region)));
        return this.branch(
          matches.map(({ values }) => weight(values)),
          region,
          enter,
        );
      }
      case "choice": {
        const weights = plan.weights.map((weight) => weight(environment));
        return this.branch(weights, region, (i, inner) => this.visit(term, before(rest, plan.parts[i]), inner));
      }
      case "sample": {
        const lottery = plan.lottery(environment);
        const body = (value: Term, inner: Region): Outcome | undefined =>
          this.visit(term, continuations.push(plan.parts[0], plan.bind(environment, value), rest), inner);
        if (draws.areSampled && lottery.size > MOST_LISTED.sampled) return body(lottery.draw(run.chance), region);
        if (lottery.size > MOST_LISTED.followed && lottery.size < Infinity)
          throw new Inconclusive(`a sample has over ${MOST_LISTED.followed} outcomes`, { kind: "work" });
        const outcomes = lottery.outcomes();
        return this.branch(
          outcomes.map(([weight]) => weight),
          region,
          (i, inner) => body(outcomes[i][1], inner),
        );
      }
    }
  }

  private branch(
    weights: readonly number[],
    { depth }: Region,
    option: (index: number, region: Region) => Outcome | undefined,
  ): Outcome | undefined {
    return chance(
      weights,
      weights.map((weight, i) => (weight > 0 ? option(i, { depth: depth + 1 }) : undefined)),
    );
  }

  /** Starts on the subterm that comes after the hole's results. Subterms are rewritten from the first to the last. */
  private enter(plan: Plan & MatchrewPlan, hole: Hole, rest: Continuation, region: Region): Outcome | undefined {
    const { continuations } = this.steps;
    const { match, results } = hole;
    const index = results.length;
    if (index === plan.parts.length) return this.visit(plan.rebuild(match, results), rest, region);
    const next = continuations.push(plan.parts[index], match.values, continuations.pushHole(plan, hole, rest));
    return this.visit(plan.subterms[index](match.values), next, region);
  }

  private rewrite(
    result: () => Term,
    step: Pick<Move, "rule" | "subject" | "weight">,
    rest: Continuation,
  ): Outcome | undefined {
    const { steps } = this;
    const { rule, subject, weight } = step;
    const move = (term: Term): Move => ({ kind: "move", target: steps.state(term, rest), rule, subject, weight });
    if (!steps.options.rulesDraw) return move(result());
    const outcomes = steps.draws.outcomes(result);
    if (outcomes.length === 1) return move(outcomes[0].result);
    const weights = outcomes.map(({ probability }) => probability);
    return { kind: "chance", options: outcomes.map((each) => move(each.result)), weights, isOfRule: true };
  }

  /** A rule with all the rewrites of its condition is one step. */
  private solve(
    application: Continuation,
    match: Occurrence<StagedRule>,
    stage: number,
    values: Environment,
    outcomes: (Outcome | undefined)[],
  ): void {
    const { steps } = this;
    const { sought, subject } = match;
    const { holds, binding } = sought.stages[stage];
    if (!holds(values)) return;
    if (binding === undefined) {
      const step = { rule: sought.rule, subject, weight: sought.weight(values) };
      outcomes.push(this.rewrite(() => sought.finish(match, values), step, application.rest!));
      return;
    }
    const term = binding.subject(values);
    const control = (application.plan as Extract<Plan, { kind: "apply" }>).parts[binding.control];
    for (const reached of control ? steps.solutions(steps.start(term, control, application.environment)) : [term])
      for (const extended of listed(binding.pattern.in(reached, values)))
        this.solve(application, match, stage + 1, extended, outcomes);
  }
}
