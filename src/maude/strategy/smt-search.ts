// Rewriting modulo SMT (Rocha, Meseguer and Muñoz, 2017). A state is a term with a satisfiable constraint on its
// variables. As in Maude, rules apply at the top only, and no two states are merged.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { type Arc, START } from "../../explore/graph.js";
import { BreadthFirst } from "../../explore/search.js";
import type { Run } from "../../rewrite/run.js";
import type { PatternMatcher } from "../../rewrite/pattern-matchers.js";
import { variableTerm, type Substitution } from "../../term/variable.js";
import type { Condition, Rule } from "../../theory/theory.js";
import { make } from "../../term/build.js";
import { variable, variableKey, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import type { Kind, Op } from "../../term/signature.js";
import { isOp, type Term } from "../../term/term.js";
import type { Goal } from "./search.js";

export interface SymbolicSolution {
  readonly state: Term;
  /** Of the variables that are not the solver's. */
  readonly substitution: Substitution;
  readonly constraint: Term;
  /** The number of the last fresh variable. */
  readonly fresh: number;
}

interface State {
  readonly term: Term;
  readonly constraint: Term;
  /** The number of fresh variables on the way here. */
  readonly fresh: number;
}

/** A pattern whose SMT parts are variables that occur once, with the constraints that say what they were. */
interface Abstraction {
  readonly matcher: PatternMatcher;
  readonly constraints: readonly Pattern[];
}

export class SmtSearch {
  private readonly equalities = new Map<Kind, Op>();
  private readonly and: Op;
  private readonly truth: Op;
  private readonly rules: (Abstraction & { rule: Rule })[];
  private readonly target: Abstraction;
  private readonly deepest: number;
  private readonly states: State[] = [];
  private readonly solutions: SymbolicSolution[] = [];
  private readonly search = new BreadthFirst({ successors: (state) => this.arcs(state) });
  /** A state that has been reached, until its solutions are known. */
  private untested: State | undefined = undefined;

  constructor(
    private readonly run: Run,
    rules: readonly Rule[],
    private readonly goal: Goal,
    deepest: number | undefined,
    private readonly span: Span,
    /** Fresh variables are numbered from the one after this. */
    private readonly fresh = 0,
  ) {
    const { signature } = run;
    const truth = signature.op("true", "Boolean");
    if (truth?.attributes.special !== "constraint-true") {
      throw new InputError("smt-search needs a module of SMT formulas", span, "Load smt, and import INTEGER or REAL.");
    }
    if (goal.arrow === "=>!" || goal.arrow === "=>#")
      throw new InputError(`smt-search has no ${goal.arrow}`, span, "Use =>1, =>+ or =>*.");
    const named = (name: string): Op[] =>
      signature.ops.filter((op) => op.attributes.special === `constraint-${name}` && op.kind === truth.kind);
    for (const op of named("equal")) this.equalities.set(op.declarations[0].domain[0].kind, op);
    this.truth = truth;
    this.and = named("and")[0];
    this.rules = rules.map((rule) => ({ rule, ...this.abstract(rule.left, rule.conditions, false) }));
    this.target = this.abstract(goal.pattern, [], true);
    this.deepest = goal.arrow === "=>1" ? 1 : (deepest ?? Infinity);
  }

  /** Returns true if `found` stopped it. After a stop or an exception, it goes on from where it was. */
  resume(found: (solution: SymbolicSolution) => boolean): boolean {
    const { search } = this;
    for (;;) {
      this.run.host.poll();
      if (this.solutions.length > 0) {
        if (found(this.solutions.shift()!)) return true;
      } else if (this.untested !== undefined) {
        this.solutions.push(...this.solve(this.untested));
        this.untested = undefined;
      } else if (search.depth >= this.deepest) return false;
      else if (search.follow()) {
        if (search.source !== START || this.goal.arrow === "=>*") this.untested = this.states[search.target];
      } else if (!search.advance()) return false;
    }
  }

  private arcs(state: number): Arc[] {
    const next = state === START ? this.first() : this.successors(this.states[state]);
    return next.map((each) => ({ target: this.states.push(each) - 1 }));
  }

  private first(): State[] {
    const { run, goal, span } = this;
    const formulas = goal.conditions.map((condition) => run.evaluate(this.formulaOf(condition) ?? this.refuse(span)));
    const constraint = this.conjoin(this.truth.constant!, formulas);
    return this.decide(constraint, span) ? [{ term: run.evaluate(goal.subject), constraint, fresh: this.fresh }] : [];
  }

  private successors(state: State): State[] {
    const { run } = this;
    const next: State[] = [];
    for (const { rule, matcher, constraints } of this.rules) {
      const variables = variablesOf(...matcher.variables, rule.right, ...constraints);
      const unbound = variables.slice(matcher.variables.length);
      const fresh = unbound.map(({ name, sort }, i) => variableTerm(variable(`#${state.fresh + i + 1}-${name}`, sort)));
      for (const bound of matcher.in(state.term)) {
        const instance = (pattern: Pattern): Term =>
          run.reduce(run.construct(pattern, { variables, values: [...bound, ...fresh] }));
        const constraint = this.conjoin(state.constraint, constraints.map(instance));
        if (!this.decide(constraint, rule.span)) continue;
        next.push({
          term: instance(rule.right),
          constraint,
          fresh: state.fresh + fresh.length,
        });
      }
    }
    run.rewrites += next.length;
    return next;
  }

  private solve(state: State): SymbolicSolution[] {
    const { run } = this;
    const { matcher, constraints } = this.target;
    const unbound = variablesOf(...matcher.variables, ...constraints).slice(matcher.variables.length);
    const solutions: SymbolicSolution[] = [];
    for (const bound of matcher.in(state.term)) {
      const values = [...bound, ...unbound.map((each) => run.construct(each))];
      const instances = constraints.map((each) =>
        run.construct(each, { variables: [...matcher.variables, ...unbound], values }),
      );
      const constraint = this.conjoin(state.constraint, instances);
      if (!this.decide(constraint, this.span)) continue;
      const shown = ({ sort }: Variable): boolean => !this.equalities.has(sort.kind);
      const substitution = {
        variables: matcher.variables.filter(shown),
        values: bound.filter((_, i) => shown(matcher.variables[i])),
      };
      solutions.push({ state: state.term, substitution, constraint, fresh: state.fresh });
    }
    return solutions;
  }

  /** A goal's SMT variables stand for themselves, as its condition and the first state may mention them. */
  private abstract(pattern: Pattern, conditions: readonly Condition[], isGoal: boolean): Abstraction {
    const constraints: Pattern[] = [];
    const met = new Set<string>();
    const visit = (part: Pattern): Pattern => {
      if (part.kind === "literal") return part;
      const kind = part.kind === "variable" ? part.sort.kind : part.op.kind;
      const op = this.equalities.get(kind);
      if (op === undefined) return part.kind === "variable" ? part : { ...part, args: part.args.map(visit) };
      if (part.kind === "variable" && !isGoal && !met.has(variableKey(part))) {
        met.add(variableKey(part));
        return part;
      }
      const standIn = variable(`part ${constraints.length}`, kind.top);
      constraints.push({ kind: "application", op, args: [part, standIn] });
      return standIn;
    };
    const linear = visit(pattern);
    const ordinary = conditions.filter((condition) => this.formulaOf(condition) === undefined);
    constraints.push(...conditions.flatMap((condition) => this.formulaOf(condition) ?? []));
    return { matcher: this.run.matcher(linear, ordinary), constraints };
  }

  private formulaOf(condition: Condition): Pattern | undefined {
    if (condition.kind !== "equal" || condition.left.kind === "literal") return undefined;
    const { left, right } = condition;
    const op = this.equalities.get(left.kind === "variable" ? left.sort.kind : left.op.kind);
    if (right.kind === "application" && right.op === this.truth) return left;
    return op && { kind: "application", op, args: [left, right] };
  }

  private conjoin(first: Term, more: readonly Term[]): Term {
    return more.reduce((all, next) => (isOp(all, this.truth) ? next : make(this.and, [all, next])), first);
  }

  private decide(constraint: Term, span: Span | undefined): boolean {
    return (
      isOp(constraint, this.truth) ||
      (this.run.host.solver.isConstraint(constraint) ? this.run.host.solver.satisfiable(constraint) : this.refuse(span))
    );
  }

  private refuse(span: Span | undefined): never {
    const hint = "Build it from the operators and variables of BOOLEAN, INTEGER and REAL, as in X > 0 = true.";
    throw new InputError("this condition is not an SMT formula", span, hint);
  }
}
