// The constraints of sscc: those that the calculi share, with values of every kind, enumerations and choices in them.
import { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import {
  openOf,
  plainValue,
  FUNCTIONS,
  aggregate,
  asBoolean,
  checkArguments,
  holds,
  isNumeric,
  mismatch,
} from "../../property/arithmetic.js";
import { checkedBounds, numbersIn } from "../../property/constant.js";
import { isNumerical } from "../../property/quantifiers.js";
import type { Scope } from "../../property/scope.js";
import {
  type Binary,
  type Conditional,
  type Expression,
  type Indexed,
  type Name,
  type Quantified,
  type Unary,
  excerpt,
  namesIn,
} from "../../syntax/expression.js";
import { Budget } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import { isFloat, isInteger, isQid, isRational, qidName } from "../../term/literal.js";
import type { Signature } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import { Constraints, type Operand as Plain, type Setting, numeral } from "../shared/constraints.js";
import { exactValueOf } from "../shared/functions.js";
import { type Kind, bindAs, boundIn } from "./bindings.js";
import type { VariableSort } from "./declared-data.js";
import { KIND_PHRASES, misplacedUnknown, needsRange } from "./kinds.js";
import { isTest } from "./lexicon.js";
import type { Model } from "./model.js";
import type { Process } from "./tree.js";

export interface Operand extends Plain {
  /** It is no term of the solver's: a name or a path, or a value whose kind is not known yet. Its sort is then Int. */
  readonly kind?: "name" | "path" | "any";
  readonly members?: readonly string[];
}

/** Where a constraint stands, with the means to evaluate the parts of it that have no variables. */
export interface Reading extends Setting {
  /** The value is left out while it is not known. */
  read(expression: Expression, setting: Reading, wanted?: Kind): { readonly kind: Kind; readonly value?: Term };
  /** A quantifier's body is then looked at once. */
  readonly onlyChecks?: boolean;
}

const OPERATORS = { abs: "absolute", min: "minimum", max: "maximum" } as const;

/** Longer sums and conjunctions are joined in halves, so that the term is not deep. */
const LONGEST_CHAIN = 64;

export class Operands extends Constraints<Process> {
  constructor(
    private readonly signature: Signature,
    private readonly model: Model,
  ) {
    super(new ConstraintTerms(signature), model.definitions, model.variables);
  }

  /** A test of cells is true or false before it is a constraint, so that it asks nothing new of the solver. */
  isPlainTest(expression: Expression, scope: Scope): boolean {
    const { lexicon, survey } = this.model;
    if (!survey.hasData || !isTest(expression) || !lexicon.reads(expression, scope)) return false;
    return (
      !lexicon.hasVariables(expression, scope) && !lexicon.find(expression, scope, ({ kind }) => kind === "unknown")
    );
  }

  /** The value of the left side at which a connective stops, if its right side could fail. Others are kept whole. */
  stopsAt({ operator, left, right }: Binary, scope: Scope): boolean | undefined {
    const { lexicon, survey } = this.model;
    if (!survey.hasData || !["and", "or", "implies"].includes(operator) || lexicon.hasVariables(left, scope))
      return undefined;
    const divides = (part: Expression): boolean =>
      part.kind === "binary" && (part.operator === "/" || part.operator === "mod") && part.right.kind !== "literal";
    return lexicon.reads(right, scope) || lexicon.find(right, scope, divides) ? operator === "or" : undefined;
  }

  override constraint(expression: Expression, setting: Reading): Term | undefined {
    return this.asTruth(this.operand(expression, setting), expression).term;
  }

  override number(expression: Expression, setting: Reading): Operand {
    return this.asNumber(this.operand(expression, setting), expression);
  }

  override operand(expression: Expression, setting: Reading): Operand {
    const { scope } = setting;
    if (this.isPlainTest(expression, scope)) return this.read(expression, setting);
    switch (expression.kind) {
      case "literal":
        return isQid(expression.value) ? this.ofValue(expression.value) : super.operand(expression, setting);
      case "name":
        return this.named(expression, setting);
      case "indexed":
        if (this.model.lexicon.isCell(expression.family, scope)) return this.read(expression, setting);
        return this.indexed(expression, setting);
      case "binary": {
        const stop = this.stopsAt(expression, scope);
        const left = stop === undefined ? undefined : setting.read(expression.left, setting, "boolean").value;
        if (stop !== undefined && left === stop) return this.ofValue(expression.operator !== "and");
        return super.operand(
          expression,
          stop !== undefined && left === undefined ? { ...setting, unreached: true } : setting,
        );
      }
      case "conditional":
        return this.conditional(expression, setting);
      case "quantified":
        return this.quantified(expression, setting);
      case "call": {
        const { callee, args, span } = expression;
        if (["size", "value", "name", "parent"].includes(callee.name)) return this.read(expression, setting);
        if (!FUNCTIONS.includes(callee.name)) return super.operand(expression, setting);
        checkArguments(expression);
        return this.applied(
          callee.name,
          args.map((arg) => this.number(arg, setting)),
          span,
        );
      }
      case "field":
      case "path":
        return this.read(expression, setting);
      case "unknown":
        throw misplacedUnknown(expression);
      default:
        return super.operand(expression, setting);
    }
  }

  private read(expression: Expression, setting: Reading): Operand {
    const { kind, value } = setting.read(expression, setting);
    if (value !== undefined) return this.ofValue(value);
    if (kind === "boolean" || kind === "number") return { sort: kind === "number" ? "Int" : "Bool", term: undefined };
    return { sort: "Int", term: undefined, kind };
  }

  /** Of a value as a property has it. A drawn number counts as the shortest decimal that reads as it. */
  ofValue(value: Term): Operand {
    if (openOf(value)) return this.model.inputs!.inConstraint(value);
    if (typeof value === "boolean") return { sort: "Bool", term: this.terms.truth(value) };
    if (isNumeric(value)) return numeral(exactValueOf(value), isFloat(value));
    return { sort: "Int", term: value, kind: isQid(value) ? "name" : "path" };
  }

  private named(name: Name, setting: Reading): Operand {
    const { model } = this;
    const binding = boundIn(setting.scope, name.name);
    if (binding?.role === "constraint") return { sort: "Bool", term: undefined };
    if (binding?.role === "variable") return { ...model.data.sortNamed(binding.of!), term: undefined };
    if (binding?.role !== undefined) throw model.misplaced(name, setting.scope);
    if (binding !== undefined)
      return binding.value === undefined ? this.read(name, setting) : this.ofValue(binding.value);
    if (model.inputs?.has(name.name, setting.scope)) return this.ofValue(model.inputs.values.get(name.name)!);
    const variable = model.variables.get(name.name);
    if (variable?.members && !variable.isFamily) return this.variableNamed(name.name, variable);
    if (variable !== undefined || model.definitions.parameter(name) !== undefined) return super.operand(name, setting);
    const isRead = model.lexicon.reads(name, setting.scope) || model.definitions.observed(name.name) !== undefined;
    const value = model.symbol(name, setting.scope);
    if (value !== undefined) return this.ofValue(value);
    return isRead ? this.read(name, setting) : super.operand(name, setting);
  }

  variableNamed(name: string, { sort, members }: VariableSort): Operand {
    if (members === undefined) return { sort, term: this.terms.variable(name, sort) };
    return {
      sort,
      members,
      term: make(this.signature.required("enumerated", "IntVariable"), [name, members.join(" ")]),
    };
  }

  private indexed(expression: Indexed, setting: Reading): Operand {
    const { family, index } = expression;
    const variable = this.model.variables.get(family.name);
    // The shared checks have the words for these.
    if (!variable?.isFamily) return super.operand(expression, setting);
    if (this.model.lexicon.hasVariables(index, setting.scope)) {
      const { name, span } =
        namesIn(index).find((each) => this.model.lexicon.hasVariables(each, setting.scope)) ?? family;
      throw new InputError(`${name} is a variable, which cannot be an index`, span, "An index is a number or a name.");
    }
    const { value } = setting.read(index, setting);
    return value === undefined ? { ...variable, term: undefined } : this.memberAt(expression, value);
  }

  override memberAt({ family, index }: Indexed, given: Term): Operand {
    const value = plainValue(given);
    if (!isInteger(value) && !isQid(value)) throw this.model.paths.mismatch("a whole number", value, index.span);
    const whole = this.variableNamed(family.name, this.model.variables.get(family.name)!);
    return { ...whole, term: this.terms.indexed(whole.term!, whole.sort, value) };
  }

  private conditional(expression: Conditional, setting: Reading): Operand {
    const { test, yes, no } = expression;
    const isOpen = this.model.lexicon.hasVariables(test, setting.scope);
    const value = isOpen ? undefined : setting.read(test, setting, "boolean").value;
    if (value !== undefined) return this.operand(asBoolean(value, test.span) ? yes : no, setting);
    const [a, b] = [yes, no].map((branch) => this.operand(branch, isOpen ? setting : { ...setting, unreached: true }));
    if (isOpen) return this.chosen(expression, this.operand(test, setting), a, b);
    return a.sort === b.sort && a.kind === b.kind && a.members === b.members
      ? { ...a, term: undefined }
      : { sort: "Int", term: undefined, kind: "any" };
  }

  private quantified(expression: Quantified, setting: Reading): Operand {
    const { quantifier, names, range, body, span } = expression;
    if (range === undefined) throw needsRange(quantifier, names[0], span);
    const [from, to] = [range.from, range.to].map((bound) => setting.read(bound, setting, "number").value);
    const round = (value: Term | undefined, inner: Reading): Operand =>
      this.operand(body, { ...inner, scope: bindAs(setting.scope, names[0].name, { kind: "number", value }) });
    if (from === undefined || to === undefined || setting.onlyChecks)
      return { ...this.folded(expression, [round(undefined, { ...setting, unreached: true })]), term: undefined };
    const indices = numbersIn(checkedBounds(from, to, range));
    const budget = setting.budget ?? new Budget();
    budget.spend(indices.length, range.span);
    return this.folded(
      expression,
      indices.map((i) => round(i, { ...setting, budget })),
    );
  }

  // What follows takes the values of the parts of an expression, and checks their sorts.

  asTruth(operand: Operand, expression: Expression): Operand {
    if (operand.sort === "Bool") return operand;
    if (operand.kind === "any") return { sort: "Bool", term: undefined };
    if (operand.kind !== undefined) throw this.unfit("a constraint", operand, expression);
    const text = excerpt(expression.span);
    const hint = `Compare it with something, as in ${text} ${operand.members ? `== ${operand.members[0]}` : "> 0"}.`;
    throw new InputError(`expected a constraint, but ${text} is ${phraseOf(operand)}`, expression.span, hint);
  }

  asNumber(operand: Operand, expression: Expression): Operand {
    if (operand.kind === "any") return { sort: "Int", term: undefined };
    if (operand.kind !== undefined) throw this.unfit("a number", operand, expression);
    if (operand.sort === "Bool" || operand.members) throw this.unfit("an Int or a Real", operand, expression);
    return operand;
  }

  override negated(expression: Unary, operand: Operand): Operand {
    const check = expression.operator === "not" ? this.asTruth : this.asNumber;
    return super.negated(expression, check.call(this, operand, expression.operand));
  }

  override combined(expression: Binary, a: Operand, b: Operand): Operand {
    const { operator, left, right } = expression;
    if (operator === "/") this.model.inputs?.checkDivision(expression.span);
    if (operator !== "==" && operator !== "!=") {
      const check = ["and", "or", "xor", "implies"].includes(operator) ? this.asTruth : this.asNumber;
      return super.combined(expression, check.call(this, a, left), check.call(this, b, right));
    }
    if (a.kind === "any" || b.kind === "any") return { sort: "Bool", term: undefined };
    const members = a.members ?? b.members;
    if (members) return super.combined(expression, this.asMember(a, left, members), this.asMember(b, right, members));
    if (a.kind === undefined && b.kind === undefined) return super.combined(expression, a, b);
    const [word, at, other] = a.kind === undefined ? [b, right, a] : [a, left, b];
    if (other.kind === undefined && (this.isStray(at, word) || (other.term !== undefined && !isRational(other.term))))
      throw this.unfit(other.sort === "Bool" ? "a constraint" : "a number", word, at);
    const isKnown = a.term !== undefined && b.term !== undefined;
    return { sort: "Bool", term: isKnown ? this.terms.truth(holds(operator, a.term!, b.term!)) : undefined };
  }

  private asMember(operand: Operand, expression: Expression, members: readonly string[]): Operand {
    const { kind, term } = operand;
    if (operand.members?.join() === members.join()) return operand;
    if (kind === "any" || (kind === "name" && term === undefined)) return { sort: "Int", members, term: undefined };
    const index = kind === "name" ? members.indexOf(qidName(term!)) : -1;
    if (index >= 0)
      return {
        sort: "Int",
        members,
        term: make(this.signature.required("member", "IntTerm"), [index, members.join(" ")]),
      };
    const wanted = `one of ${members.join(", ")}`;
    if (kind !== "name") throw this.unfit(wanted, operand, expression);
    const { span } = expression;
    throw new InputError(mismatch(wanted, term!, span).message, span, didYouMean(qidName(term!), members));
  }

  /** `if test then a else b`, where the solver decides the test. */
  chosen({ test: at, yes, no, span }: Conditional, test: Operand, a: Operand, b: Operand): Operand {
    const { term } = this.asTruth(test, at);
    if (a.kind === "any" && b.kind === "any") return a;
    const names = [a, b].flatMap(({ kind, term }) => (kind === "name" && term !== undefined ? qidName(term) : []));
    const typeOfNames = (): readonly string[] | undefined =>
      [...this.model.data.types.values()].find((each) => names.every((name) => each.includes(name)));
    const members = a.members ?? b.members ?? (a.kind === "name" || b.kind === "name" ? typeOfNames() : undefined);
    const check = a.sort === "Bool" || b.sort === "Bool" ? this.asTruth : this.asNumber;
    const fit = (operand: Operand, branch: Expression): Operand =>
      members ? this.asMember(operand, branch, members) : check.call(this, operand, branch);
    const [x, y] = [fit(a, yes), fit(b, no)];
    return { ...widest([x, y]), members, term: this.conditionalTerm("if", [term, x.term, y.term], span) };
  }

  /** `abs`, `min` or `max` of numbers. */
  applied(name: string, operands: readonly Operand[], span: Span): Operand {
    const terms = operands.map(({ term }) => term);
    if (terms.every((term) => term !== undefined && isRational(term)))
      return numeral(aggregate(name, terms as Term[], span), widest(operands).sort === "Real");
    const operator = OPERATORS[name as keyof typeof OPERATORS];
    const join = (...args: (Term | undefined)[]): Term | undefined => this.conditionalTerm(operator, args, span);
    return { ...widest(operands), term: name === "abs" ? join(terms[0]) : chained(terms, join) };
  }

  /** A quantifier, given the operand of each of its rounds. */
  folded({ quantifier, body, span }: Quantified, rounds: readonly Operand[]): Operand {
    const check = isNumerical(quantifier) ? this.asNumber : this.asTruth;
    let operands = rounds.map((each) => check.call(this, each, body));
    if (quantifier === "min" || quantifier === "max") return this.applied(quantifier, operands, span);
    if (quantifier === "count")
      operands = operands.map(({ term }) => ({ sort: "Int", term: this.conditionalTerm("if", [term, 1, 0], span) }));
    const operator = quantifier === "some" ? "or" : quantifier === "all" ? "and" : "+";
    if (operands.length === 0) return this.ofValue(operator === "+" ? 0 : operator === "and");
    return chained(operands, (a, b) =>
      super.combined({ kind: "binary", operator, left: body, right: body, span }, a, b),
    );
  }

  private conditionalTerm(
    operator: "if" | "absolute" | "minimum" | "maximum",
    terms: readonly (Term | undefined)[],
    span: Span,
  ): Term | undefined {
    if (terms.includes(undefined)) return undefined;
    const term = this.terms.conditional(operator, terms as Term[]);
    if (term !== undefined) return term;
    const hint = "Make your edits in a copy of today's rules/sscc.maude.";
    throw new InputError(`these rules have no constraint like ${excerpt(span)}`, span, hint);
  }

  /** A word that is a name only because it is nothing else. */
  private isStray(expression: Expression, { kind, term }: Operand): expression is Name {
    const isItself =
      expression.kind === "name" && kind === "name" && term !== undefined && qidName(term) === expression.name;
    return isItself && !this.model.words.isDeclared(expression.name);
  }

  private unfit(wanted: string, operand: Operand, expression: Expression): InputError {
    const { span } = expression;
    if (this.isStray(expression, operand)) {
      const error = this.model.definitions.unknown(expression, undefined, [...this.model.variables.keys()]);
      if (error === this.model.definitions.failureOf(expression.name)) return error;
      return new InputError(error.message, span, error.hint ?? `Declare it, as in var ${expression.name} : Int.`);
    }
    if (operand.kind !== undefined && operand.term !== undefined)
      return this.model.paths.mismatch(wanted, operand.term, span);
    return new InputError(`expected ${wanted}, but ${excerpt(span)} is ${phraseOf(operand)}`, span);
  }
}

function phraseOf({ sort, kind, members }: Operand): string {
  if (members !== undefined) return `one of ${members.join(", ")}`;
  return kind !== undefined ? KIND_PHRASES[kind] : sort === "Int" ? "an Int" : `a ${sort}`;
}

const widest = (operands: readonly Operand[]): Pick<Operand, "sort"> => ({
  sort: operands.some(({ sort }) => sort === "Real") ? "Real" : (operands[0]?.sort ?? "Int"),
});

function chained<T>(items: readonly T[], join: (left: T, right: T) => T): T {
  if (items.length <= LONGEST_CHAIN) return items.reduce((left, right) => join(left, right));
  const middle = items.length >> 1;
  return join(chained(items.slice(0, middle), join), chained(items.slice(middle), join));
}
