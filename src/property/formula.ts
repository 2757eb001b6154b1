// From the syntax of a temporal formula to the formula that the analyses take.
import { InputError } from "../diagnostic/errors.js";
import { toNumber } from "../term/literal.js";
import type { Term } from "../term/term.js";
import { atomFrom } from "./atom.js";
import type { Compiler } from "./compile.js";
import { checkedBounds, numbersIn } from "./constant.js";
import type { Type } from "./meaning.js";
import type { Atom, Formula } from "./query.js";
import { type Scope, bind } from "./scope.js";
import { type Expression, type Quantified, excerpt, partsOf, textOf } from "../syntax/expression.js";
import { joined } from "../syntax/limits.js";

const temporalParts = new WeakMap<Expression, boolean>();

export function isTemporal(expression: Expression): boolean {
  let found = temporalParts.get(expression);
  if (found === undefined) {
    const operator = "operator" in expression ? expression.operator : expression.kind;
    found = ["always", "eventually", "next", "until", "within"].includes(operator);
    temporalParts.set(expression, (found ||= partsOf(expression).some(isTemporal)));
  }
  return found;
}

const not = (operand: Formula): Formula => ({ kind: "not", operand });

export function formulaOf(compiler: Compiler, expression: Expression, scope: Scope, type: Type | undefined): Formula {
  const part = (each: Expression): Formula => formulaOf(compiler, each, scope, "boolean");
  if (isTemporal(expression)) {
    if (expression.kind === "unary" && expression.operator !== "-") {
      return { kind: expression.operator, operand: part(expression.operand) };
    }
    if (expression.kind === "within") {
      const deadline = toNumber(constantOf(compiler, expression.deadline, scope))!;
      if (deadline < 0) throw new InputError("a deadline cannot be negative", expression.deadline.span);
      return { kind: "within", deadline, operand: part(expression.operand) };
    }
    if (expression.kind === "binary") {
      const { operator, left, right } = expression;
      if (operator === "implies") return { kind: "or", left: not(part(left)), right: part(right) };
      if (operator === "and" || operator === "or" || operator === "until") {
        return { kind: operator, left: part(left), right: part(right) };
      }
    }
    if (expression.kind === "quantified" && ["some", "all"].includes(expression.quantifier)) {
      const members = fixedMembers(compiler, expression, scope);
      if (members !== undefined) return unrolled(compiler, expression, members, scope);
    }
  }
  return { kind: "atom", atom: atomOf(compiler, expression, scope, type) };
}

/** The automaton of a formula grows with each of its temporal operators. */
export const MOST_UNROLLED = 1000;

function fixedMembers(
  compiler: Compiler,
  { names, range, group }: Quantified,
  scope: Scope,
): readonly Term[] | undefined {
  if (range === undefined) return group && names.length === 1 ? compiler.group(group, scope).constant : undefined;
  const [from, to] = [range.from, range.to].map((bound) => constantOf(compiler, bound, scope));
  const [first, last] = checkedBounds(from, to, range);
  if (last - first >= MOST_UNROLLED) {
    throw new InputError(`a quantifier over a temporal formula takes at most ${MOST_UNROLLED} numbers`, range.span);
  }
  return numbersIn([first, last]);
}

function unrolled(
  compiler: Compiler,
  { quantifier, names, body, span }: Quantified,
  members: readonly Term[],
  scope: Scope,
): Formula {
  const copies = members.map((member) => formulaOf(compiler, body, bind(scope, names[0].name, member), "boolean"));
  if (copies.length > 0)
    return joined(copies, (left, right) => ({ kind: quantifier === "all" ? "and" : "or", left, right }));
  return formulaOf(compiler, { kind: "literal", value: quantifier === "all", span }, scope, "boolean");
}

export function constantOf(compiler: Compiler, expression: Expression, scope: Scope): Term {
  const { constant } = compiler.compile(expression, scope, "number");
  if (constant !== undefined) return constant;
  const { span } = expression;
  throw new InputError(`${excerpt(span)} has no fixed value`, span, "Use numbers and parameters here.");
}

/** That of an `observe`, where the calculus can `show` other values too. */
export function observationOf(
  compiler: Compiler,
  expression: Expression,
  scope: Scope,
  show: (value: Term) => string | undefined,
): Atom {
  const meaning = compiler.compile(expression, scope);
  const atom = atomFrom(meaning, textOf(expression.span), expression.span);
  if (meaning.type === "boolean" || meaning.type === "number") return atom;
  return { ...atom, shown: (state) => show(meaning.evaluate(state)) ?? atom.value(state) };
}

export function atomOf(compiler: Compiler, expression: Expression, scope: Scope, type?: Type): Atom {
  const { span } = expression;
  const meaning = compiler.compile(expression, scope, type);
  if (meaning.type === "string" || meaning.type === "name" || meaning.type === "space") {
    throw new InputError(`expected a number or true or false, but ${excerpt(span)} is a ${meaning.type}`, span);
  }
  return atomFrom(meaning, textOf(span), span);
}
