// Constraint variables, and the translation of constraints to the terms of theories/constraint.maude.
import type { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { calculate, mismatch } from "../../property/arithmetic.js";
import { evaluate } from "../../property/constant.js";
import type { Context } from "../../property/meaning.js";
import { type Atom, SOLVER } from "../../property/query.js";
import { type Scope, bindingOf } from "../../property/scope.js";
import {
  type Arithmetic,
  type Binary,
  type Expression,
  type Indexed,
  type Name,
  type Unary,
  excerpt,
  namesIn,
} from "../../syntax/expression.js";
import type { Budget } from "../../syntax/limits.js";
import type { ValueSort } from "../../solver/syntax.js";
import { isInteger, isQid, isRational } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { Var } from "./declarations.js";
import type { Definitions } from "./definitions.js";

export type Variables = Map<string, { readonly sort: ValueSort; readonly isFamily: boolean }>;

export const SORTS: readonly string[] = ["Int", "Real", "Bool"];
const OTHER_NAMES = new Map(
  Object.entries({ integer: "Int", nat: "Int", float: "Real", double: "Real", rat: "Real", boolean: "Bool" }),
);

export function sortNamed({ name, span }: Name): ValueSort {
  if (SORTS.includes(name)) return name as ValueSort;
  const other = OTHER_NAMES.get(name.toLowerCase());
  const hint = other ? `Did you mean ${other}?` : (didYouMean(name, SORTS) ?? "The sorts are Int, Real and Bool.");
  throw new InputError(`there is no sort ${name}`, span, hint);
}

export function declareVariables<P>(declaration: Var, definitions: Definitions<P>, variables: Variables): void {
  const sort = sortNamed(declaration.type);
  for (const { name, isFamily } of declaration.variables) {
    definitions.declare(name, "a variable");
    variables.set(name.name, { sort, isFamily });
  }
}

/** What an atom `reads` if it asks the solver. */
export { SOLVER };

/** A description of a state shows every observed value. That of a run, which asks for all, also looks for conflicts. */
export function needsSolver(atoms: readonly Atom[] | "all", observed: Iterable<Atom>, variables: Variables): boolean {
  if (atoms === "all" && variables.size > 0) return true;
  return [...observed, ...(atoms === "all" ? [] : atoms)].some((atom) => atom.reads?.includes(SOLVER));
}

/** Refuses a constraint variable that stands by itself in a property. `knows` is how a question about it starts. */
export function refuseVariable(expression: Expression, variables: Variables, knows: string): void {
  const name = expression.kind === "indexed" ? expression.family : expression;
  if (name.kind !== "name" || !variables.has(name.name)) return;
  const example = excerpt(expression.span) + (variables.get(name.name)!.sort === "Bool" ? "" : " > 0");
  const hint = `Ask what a store knows of it, as in ${knows}${example}).`;
  throw new InputError(`${name.name} is a constraint variable, which has no value in a state`, name.span, hint);
}

/** Where a constraint stands. */
export interface Setting {
  /** A name in it that has no value makes the result undefined: the constraint is then only checked. */
  readonly scope: Scope;
  /** The text may never run with these parameters, so their values are not used either. */
  readonly unreached?: boolean;
  readonly budget?: Budget;
  /** Division is exact even on Ints, and a division by zero is left for whoever reads the rate. */
  readonly isRate?: boolean;
  /** A variable of the calculus's own making that the name stands for. */
  readonly local?: (name: string) => Operand | undefined;
}

export interface Operand {
  readonly sort: ValueSort;
  /** A bare rational where it has no variables. */
  readonly term: Term | undefined;
}

const ARTICLES = { Int: "an Int", Real: "a Real", Bool: "a Bool" } as const;

export class Constraints<P> {
  constructor(
    readonly terms: ConstraintTerms,
    private readonly definitions: Definitions<P>,
    private readonly variables: Variables,
    /** The value of a name that may index a family without being declared. */
    private readonly symbol: (name: Name) => Term | undefined = () => undefined,
  ) {}

  constraint(expression: Expression, setting: Setting): Term | undefined {
    const { sort, term } = this.operand(expression, setting);
    if (sort === "Bool") return term;
    const text = excerpt(expression.span);
    const hint = `Compare it with something, as in ${text} > 0.`;
    throw new InputError(`expected a constraint, but ${text} is ${ARTICLES[sort]}`, expression.span, hint);
  }

  /** A constraint that may read the numbers of the quantifiers around it. It is checked at once. */
  inProperty(expression: Expression, context: Context): () => Term {
    const build = (): Term | undefined => this.constraint(expression, context);
    build();
    return context.remember(expression, build) as () => Term;
  }

  number(expression: Expression, setting: Setting): Operand {
    const operand = this.operand(expression, setting);
    if (operand.sort !== "Bool") return operand;
    throw new InputError(`expected an Int or a Real, but ${excerpt(expression.span)} is a Bool`, expression.span);
  }

  operand(expression: Expression, setting: Setting): Operand {
    const { terms } = this;
    switch (expression.kind) {
      case "literal": {
        const { value, decimal } = expression;
        if (typeof value === "boolean") return { sort: "Bool", term: terms.truth(value) };
        if (isRational(value)) return numeral(value, decimal);
        break;
      }
      case "name":
        return this.name(expression, setting);
      case "indexed":
        return this.member(expression, setting);
      case "unary":
        if (expression.operator === "not") return this.negated(expression, this.test(expression.operand, setting));
        if (expression.operator === "-") return this.negated(expression, this.number(expression.operand, setting));
        break;
      case "binary":
        setting.budget?.spend(1, expression.span);
        return this.binary(expression, setting);
      case "call":
        if (this.variables.get(expression.callee.name)?.isFamily) {
          const hint = `Write ${expression.callee.name}[…].`;
          throw new InputError("a member of a family takes square brackets", expression.span, hint);
        }
    }
    throw unfit(expression);
  }

  private test(expression: Expression, setting: Setting): Operand {
    return { sort: "Bool", term: this.constraint(expression, setting) };
  }

  private binary(expression: Binary, setting: Setting): Operand {
    const { operator, left, right } = expression;
    if (operator === "until" || operator === "++") throw unfit(expression);
    const isConnective = ["and", "or", "xor", "implies"].includes(operator);
    const side = isConnective ? this.test : operator === "==" || operator === "!=" ? this.operand : this.number;
    return this.combined(expression, side.call(this, left, setting), side.call(this, right, setting), setting.isRate);
  }

  private name(name: Name, { scope, unreached, local }: Setting): Operand {
    const own = local?.(name.name);
    if (own !== undefined) return own;
    const binding = bindingOf(scope, name.name);
    const value = binding ? binding.value : this.definitions.parameter(name);
    if (value !== undefined && !isRational(value)) throw mismatch("a number", value, name.span);
    if (binding) return value === undefined ? { sort: "Int", term: undefined } : numeral(value);
    if (value !== undefined) {
      const operand = numeral(value, this.definitions.reals.has(name.name));
      return unreached ? { ...operand, term: undefined } : operand;
    }
    const variable = this.variable(name, scope, "");
    if (variable.isFamily) {
      throw new InputError(`${name.name} is a family of variables`, name.span, `Name one, as in ${name.name}[1].`);
    }
    return { sort: variable.sort, term: this.terms.variable(name.name, variable.sort) };
  }

  private variable(name: Name, scope: Scope, brackets: string): { sort: ValueSort; isFamily: boolean } {
    const variable = this.variables.get(name.name);
    if (variable !== undefined) return variable;
    const error = this.definitions.unknown(name, scope, [...this.variables.keys()]);
    if (error.hint !== undefined || this.definitions.whatIs(name.name) !== undefined) throw error;
    throw new InputError(error.message, error.span, `Declare it, as in var ${name.name}${brackets} : Int.`);
  }

  private member(expression: Indexed, { scope, unreached, local }: Setting): Operand {
    const { family, index } = expression;
    const { sort, isFamily } = this.variable(family, scope, "[]");
    if (!isFamily) {
      throw new InputError(
        `${family.name} is not a family`,
        family.span,
        `Declare it as var ${family.name}[] : ${sort}.`,
      );
    }
    const valueOf = (name: Name): Term | undefined => {
      if (local?.(name.name) ?? (!bindingOf(scope, name.name) && this.variables.has(name.name))) {
        const hint = "An index is arithmetic over parameters and arguments.";
        throw new InputError(`${name.name} is a variable, which cannot be an index`, name.span, hint);
      }
      const binding = bindingOf(scope, name.name);
      if (binding) return binding.value;
      const value = this.definitions.parameter(name) ?? this.symbol(name);
      if (value === undefined) throw this.definitions.unknown(name, scope);
      return unreached ? undefined : value;
    };
    if (namesIn(index).map(valueOf).includes(undefined)) return { sort, term: undefined };
    return this.memberAt(
      expression,
      evaluate(index, (name) => valueOf(name)!),
    );
  }

  // These three take the values of the parts of an expression whose sorts have been checked.

  memberAt({ family, index }: Indexed, value: Term): Operand {
    const { sort } = this.variables.get(family.name)!;
    if (!isInteger(value) && !isQid(value)) throw mismatch("a whole number", value, index.span);
    return { sort, term: this.terms.variable(family.name, sort, value) };
  }

  negated({ span }: Unary, { sort, term }: Operand): Operand {
    if (term === undefined) return { sort, term };
    if (sort === "Bool") return { sort, term: this.terms.not(term) };
    return { sort, term: isRational(term) ? calculate("-", 0, term, span) : this.terms.negate(term) };
  }

  combined(expression: Binary, a: Operand, b: Operand, isRate = false): Operand {
    const { operator, left, right, span } = expression;
    if (operator === "until" || operator === "++") throw unfit(expression);
    const join = (as: typeof operator | "div" = operator): Term | undefined =>
      a.term === undefined || b.term === undefined ? undefined : this.terms.binary(as, a.term, b.term);
    if (!isArithmetic(operator)) {
      if ((a.sort === "Bool") === (b.sort === "Bool")) return { sort: "Bool", term: join() };
      const hint = "Both sides must be numbers, or both Booleans.";
      throw new InputError(`this compares ${ARTICLES[a.sort]} with ${ARTICLES[b.sort]}`, span, hint);
    }
    const sort = a.sort === "Int" && b.sort === "Int" ? "Int" : "Real";
    if (operator === "mod" && sort === "Real") {
      const real = (a.sort === "Real" ? left : right).span;
      throw new InputError(`mod takes Ints, but ${excerpt(real)} is a Real`, real);
    }
    const isConstant = a.term !== undefined && b.term !== undefined && isRational(a.term) && isRational(b.term);
    if (isRate && operator === "/" && (b.term === 0 || !isConstant)) return { sort: "Real", term: join() };
    if (isConstant) return numeral(calculate(operator, a.term!, b.term!, span), sort === "Real");
    return { sort, term: join(operator === "/" && sort === "Int" ? "div" : operator) };
  }
}

const isArithmetic = (operator: string): operator is Arithmetic => ["+", "-", "*", "/", "mod"].includes(operator);

export const numeral = (value: Term, isReal = false): Operand => ({
  sort: isReal || !isInteger(value) ? "Real" : "Int",
  term: value,
});

function unfit({ span }: Expression): InputError {
  const hint = "A constraint is made of variables, numbers, arithmetic, comparisons and connectives.";
  return new InputError(`${excerpt(span)} cannot stand in a constraint`, span, hint);
}
