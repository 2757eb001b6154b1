// The inputs of a model, and arithmetic on the values that depend on them. Such a value is one of theories/symbolic.maude,
// also where the input has been given a number, so that it divides alike either way.
import { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { Inconclusive, InputError, type Span } from "../../diagnostic/errors.js";
import { Algebra, type Test, operatorIn, valueAt } from "../../inputs/algebra.js";
import { Conditions } from "../../inputs/conditions.js";
import { InputSolver } from "../../inputs/solver.js";
import { NoValue, type OpenArithmetic, asBoolean, isNumeric, openArithmetic } from "../../property/arithmetic.js";
import { type Lookup, evaluate } from "../../property/constant.js";
import { type Scope, bindingOf } from "../../property/scope.js";
import { Branching } from "../../rewrite/chance.js";
import { numberOf } from "../../solver/syntax.js";
import { showConstraint } from "../../solver/index.js";
import {
  type Arithmetic,
  type Comparison,
  type Expression,
  excerpt,
  namesIn,
  textOf,
} from "../../syntax/expression.js";
import { parseNumber } from "../../syntax/number.js";
import { listed } from "../../syntax/syntax-error.js";
import { make } from "../../term/build.js";
import { isFloat, isInteger, isRational } from "../../term/literal.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { type Operand, numeral, sortNamed } from "../shared/constraints.js";
import type { Definitions } from "../shared/definitions.js";
import { exactValueOf } from "../shared/functions.js";
import type { Rules } from "../shared/rules.js";
import { SYMBOLIC_SYMBOLS, unwrapOperand, wrapOperand } from "../shared/symbolic.js";
import type { InputDeclaration, Process } from "./tree.js";

type Known = Operand & { readonly term: Term };

const TRUTHS = new Map(Object.entries({ true: true, false: false }));
const MOST_BRANCHES_AT_LOADING = 1000;

export class Inputs implements OpenArithmetic {
  /** As `evaluate` gives them. */
  readonly values = new Map<string, Term>();
  /** There is none while the file loads, or if every input has a value. */
  conditions: Conditions | undefined;
  private readonly symbols;
  private readonly algebra: Algebra;
  private readonly unknowns: Term[] = [];
  private readonly wheres: Test[] = [];
  private span: Span | undefined;
  /** While `whole` works: the answers that the present branch has taken. */
  private trial: { readonly branching: Branching; readonly taken: Test[] } | undefined;
  private hasDeduced = false;

  constructor(private readonly rules: Rules) {
    this.symbols = rules.ops(SYMBOLIC_SYMBOLS);
    this.algebra = new Algebra(new ConstraintTerms(rules.signature));
    for (const op of Object.values(this.symbols)) openArithmetic.set(op, this);
  }

  declare({ names, type, where, span }: InputDeclaration, definitions: Definitions<Process>, lookup: Lookup): void {
    const sort = sortNamed(type);
    this.span ??= span;
    for (const name of names) {
      definitions.declare(name, "an input");
      if (sort === "Real") definitions.reals.add(name.name);
      const text = definitions.claim(name.name);
      const given = text === undefined ? undefined : sort === "Bool" ? TRUTHS.get(text) : parseNumber(text);
      if (text !== undefined && (given === undefined || (sort === "Int" && !isInteger(given)))) {
        const wanted = { Int: "a whole number", Real: "a number, such as 0.25 or 1/3", Bool: "true or false" }[sort];
        throw new InputError(`the input ${name.name} must be ${wanted}, not "${text.slice(0, 40)}"`, name.span);
      }
      const term = given ?? this.algebra.terms.variable(name.name, sort);
      if (given === undefined) this.unknowns.push(term);
      this.values.set(name.name, this.wrap({ sort, term }));
    }
    const test = where === undefined ? true : this.testOf(where, lookup);
    if (test === false)
      throw new InputError(
        `the inputs do not satisfy ${textOf(where!.span)}`,
        where!.span,
        "Give other values with --param.",
      );
    this.wheres.push(test);
  }

  /** Call it after the last declaration, and before the rules run. It gives them a solver that knows of the inputs. */
  close(): Conditions | undefined {
    if (this.unknowns.length === 0) return undefined;
    const { rules, algebra } = this;
    const conditions = new Conditions(
      algebra,
      rules.host.solver,
      this.unknowns,
      algebra.join("and", this.wheres),
      () => rules.running!,
    );
    const deduced = (term: Term): Term => {
      this.hasDeduced ||= !isRational(term);
      return isRational(term) ? term : this.wrap({ sort: algebra.terms.sortOf(term), term });
    };
    rules.host = { ...rules.host, solver: new InputSolver(conditions, deduced) };
    return conditions;
  }

  /** Once the solver is loaded. */
  start(conditions: Conditions): void {
    (this.conditions = conditions).start();
    if (!conditions.solver.satisfiable(conditions.first.store))
      throw new InputError(
        "no values of the inputs satisfy the where",
        this.span,
        "Weaken it, or give other values with --param.",
      );
  }

  withoutValues(): InputError {
    const names = this.unknowns.map(showConstraint);
    const message =
      names.length === 1 ? `the input ${names[0]} has no value` : `the inputs ${listed(names, "and")} have no values`;
    const flags = names.map((name) => `--param ${name}=…`).join(" ");
    return new InputError(
      message,
      this.span,
      `Give ${flags}. Only search and check cover every value, and not with infers or common.`,
    );
  }

  has(name: string, scope: Scope): boolean {
    return this.values.has(name) && !bindingOf(scope, name);
  }

  /** `place` is as in "cannot stand in a duration". */
  refuse(expression: Expression, scope: Scope, place: string): void {
    const input = namesIn(expression).find(({ name }) => this.has(name, scope));
    if (input !== undefined)
      throw new InputError(`${input.name} is an input, which cannot stand in ${place}`, input.span, "Make it a param.");
  }

  /** What `compute` gives while the file loads, as one value for all inputs. It goes each way at each test of them. */
  whole(compute: () => Term, span: Span): Term {
    const { algebra } = this;
    const branching = new Branching();
    const branches: { test: Test; value: Term }[] = [];
    try {
      do {
        const { taken } = (this.trial = { branching, taken: [] });
        branches.push({ value: compute(), test: algebra.join("and", taken) });
      } while (branching.next() && branches.length <= MOST_BRANCHES_AT_LOADING);
    } finally {
      this.trial = undefined;
    }
    if (branches.length === 1) return branches[0].value;
    const operands = branches.map(({ value }) => this.operandOf(value));
    const sorts = new Set(operands.map((each) => each?.sort));
    if (sorts.has(undefined) || (sorts.has("Bool") && sorts.size > 1) || branches.length > MOST_BRANCHES_AT_LOADING)
      throw new InputError(
        `${excerpt(span)} depends on the inputs in a way that a first value cannot`,
        span,
        "Let a process set it.",
      );
    const terms = operands.map((each) => each!.term);
    if (sorts.has("Bool"))
      return this.wrap({
        sort: "Bool",
        term: algebra.join(
          "or",
          terms.map((term, i) => algebra.join("and", [branches[i].test, term])),
        ),
      });
    const term = terms.reduceRight((rest, each, i) => algebra.choose(branches[i].test, each, rest));
    return this.wrap({ sort: sorts.has("Real") ? "Real" : "Int", term });
  }

  /** The same for a constraint. */
  wholeConstraint(compute: () => Term, span: Span): Term {
    const value = this.whole(() => make(this.symbols.asserting, [compute()]), span);
    return this.algebra.constraintOf(this.operandOf(value)!.term);
  }

  /** As a constraint has it. */
  inConstraint(value: Term): Operand {
    return unwrapOperand(this.symbols, value);
  }

  /** A number that depends on an input, as a Real. Any other value stays as it is. */
  promoted(value: Term): Term {
    return isOp(value, this.symbols.symbolic) ? make(this.symbols.promoted, [value]) : value;
  }

  /** A deduced number is a plain one in a run, and divides exactly. Among the values of inputs it would not. */
  checkDivision(span: Span): void {
    if (this.hasDeduced)
      throw new Inconclusive(
        `${excerpt(span)} may divide a value that was deduced from an input; give the inputs values with --param`,
      );
  }

  isNumber(value: Term): boolean {
    return !isOp(value, this.symbols.asserting);
  }

  calculate(operator: Arithmetic, left: Term, right: Term, span: Span): Term {
    const [a, b] = [this.operandOf(left)!, this.operandOf(right)!];
    const sort = a.sort === "Int" && b.sort === "Int" ? "Int" : "Real";
    if (operator === "mod" && sort === "Real")
      throw new InputError(`${excerpt(span)} needs Ints, as it depends on an input`, span);
    if (operator === "/") this.checkDivision(span);
    if ((operator === "/" || operator === "mod") && this.decide(this.algebra.compare("==", b.term, 0), span))
      throw new NoValue(`${excerpt(span)} divides by zero`, span);
    return this.wrap({
      sort,
      term: this.algebra.arithmetic(operator === "/" && sort === "Int" ? "div" : operator, a.term, b.term),
    });
  }

  holds(operator: Comparison, left: Term, right: Term): boolean {
    const [a, b] = [this.operandOf(left), this.operandOf(right)];
    if (a === undefined || b === undefined || (a.sort === "Bool") !== (b.sort === "Bool")) return operator === "!=";
    if (a.sort !== "Bool") return this.decide(this.algebra.compare(operator, a.term, b.term));
    return this.decide(this.algebra.equal(a.term, b.term)) === (operator === "==");
  }

  known(value: Term): Term | undefined {
    const { term } = this.operandOf(value)!;
    return typeof term === "boolean" || isRational(term) ? term : undefined;
  }

  plain(value: Term): Term {
    const { sort, term } = this.operandOf(value)!;
    if (sort === "Bool") return this.decide(term);
    return isRational(term) ? term : this.requireConditions(term).valueOf(term);
  }

  private decide(test: Test, span?: Span): boolean {
    if (typeof test === "boolean") return test;
    if (this.trial === undefined) return this.requireConditions(test, span).decide(test);
    const isTrue = this.trial.branching.pick(2) === 0;
    this.trial.taken.push(isTrue ? test : this.algebra.not(test));
    return isTrue;
  }

  private requireConditions(term: Term, span = this.span): Conditions {
    if (this.conditions !== undefined) return this.conditions;
    const message = `the declarations of this model depend on ${showConstraint(term)}, which is not known when the file loads`;
    throw new InputError(message, span, "Test the input in a process, or give it a value with --param.");
  }

  /** Connectives are kept, as going each way at each of them would multiply the branches. */
  private testOf(expression: Expression, lookup: Lookup): Test {
    if (expression.kind === "binary" && (expression.operator === "and" || expression.operator === "or"))
      return this.algebra.join(
        expression.operator,
        [expression.left, expression.right].map((side) => this.testOf(side, lookup)),
      );
    return this.operandOf(this.whole(() => asBoolean(evaluate(expression, lookup), expression.span), expression.span))!
      .term;
  }

  /** With a bare number or Boolean where no variable is in it. Undefined for a name or a path. */
  private operandOf(value: Term): Known | undefined {
    if (typeof value === "boolean") return { sort: "Bool", term: value };
    if (isNumeric(value)) return numeral(exactValueOf(value), isFloat(value)) as Known;
    if (typeof value !== "object" || openArithmetic.get(value.op) !== this) return undefined;
    const { sort, term } = unwrapOperand(this.symbols, value) as Known;
    const operator = operatorIn(term);
    const isGround =
      operator === "true" ||
      operator === "false" ||
      (operator === "number" && numberOf(argument(term as Node, 0)) !== undefined);
    return { sort, term: isGround ? valueAt(term, new Map()) : term };
  }

  private wrap({ sort, term }: Known): Term {
    if (typeof term === "boolean") return term;
    return wrapOperand(this.symbols, { sort, term: this.algebra.terms.expression(term) });
  }
}
