// From the syntax of a query to the atoms and formulas that the analyses take.
import { InputError, type Span } from "../diagnostic/errors.js";
import { toNumber } from "../term/literal.js";
import type { Term } from "../term/term.js";
import { NoValue, isNumeric, mismatch } from "./arithmetic.js";
import { Compiler } from "./compile.js";
import { checkedBounds } from "./constant.js";
import type { Explanation, Meaning, Names, Type, Vocabulary } from "./meaning.js";
import type { Atom, Formula, Query, StateView, Step, Value } from "./query.js";
import { type Scope, bind } from "./scope.js";
import { type Expression, type Quantified, type QuerySyntax, excerpt, partsOf, textOf } from "../syntax/expression.js";
import { joined } from "../syntax/limits.js";

/** Compiles the properties of one model. Each method throws `InputError`. */
export class Properties {
  constructor(
    private readonly names: Names,
    private readonly vocabulary: Vocabulary,
  ) {}

  query({ value, when }: QuerySyntax, text: string, scope?: Scope): Query {
    const compiler = new Compiler(this.names, this.vocabulary);
    if (when === undefined) {
      const formula = formulaOf(compiler, value, scope, undefined);
      return { kind: "formula", text, formula };
    }
    const condition = atomOf(compiler, when, scope, "boolean");
    return { kind: "when", text, value: atomOf(compiler, value, scope), condition };
  }

  assertion(expression: Expression, text: string, scope?: Scope): Query {
    const formula = formulaOf(new Compiler(this.names, this.vocabulary), expression, scope, "boolean");
    return { kind: "formula", text, formula };
  }

  atom(expression: Expression, scope?: Scope): Atom {
    return atomOf(new Compiler(this.names, this.vocabulary), expression, scope);
  }
}

const temporalParts = new WeakMap<Expression, boolean>();

function isTemporal(expression: Expression): boolean {
  let found = temporalParts.get(expression);
  if (found === undefined) {
    const operator = "operator" in expression ? expression.operator : expression.kind;
    found = ["always", "eventually", "next", "until", "within"].includes(operator);
    temporalParts.set(expression, (found ||= partsOf(expression).some(isTemporal)));
  }
  return found;
}

const not = (operand: Formula): Formula => ({ kind: "not", operand });

function formulaOf(compiler: Compiler, expression: Expression, scope: Scope, type: Type | undefined): Formula {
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
    if (expression.kind === "quantified" && expression.range && ["some", "all"].includes(expression.quantifier)) {
      return unrolled(compiler, expression, scope);
    }
  }
  return { kind: "atom", atom: atomOf(compiler, expression, scope, type) };
}

/** The automaton of a formula grows with each of its temporal operators. */
const MOST_UNROLLED = 1000;

function unrolled(compiler: Compiler, { quantifier, names, range, body, span }: Quantified, scope: Scope): Formula {
  const [from, to] = [range!.from, range!.to].map((bound) => constantOf(compiler, bound, scope));
  const [first, last] = checkedBounds(from, to, range!);
  if (last - first >= MOST_UNROLLED) {
    throw new InputError(`a quantifier over a temporal formula takes at most ${MOST_UNROLLED} numbers`, range!.span);
  }
  const copies: Formula[] = [];
  for (let i = first; i <= last; i++) copies.push(formulaOf(compiler, body, bind(scope, names[0].name, i), "boolean"));
  if (copies.length > 0)
    return joined(copies, (left, right) => ({ kind: quantifier === "all" ? "and" : "or", left, right }));
  return formulaOf(compiler, { kind: "literal", value: quantifier === "all", span }, scope, "boolean");
}

function constantOf(compiler: Compiler, expression: Expression, scope: Scope): Term {
  const { constant } = compiler.compile(expression, scope, "number");
  if (constant !== undefined) return constant;
  const { span } = expression;
  throw new InputError(`${excerpt(span)} has no fixed value`, span, "Use numbers and parameters here.");
}

function atomOf(compiler: Compiler, expression: Expression, scope: Scope, type?: Type): Atom {
  const { span } = expression;
  const meaning = compiler.compile(expression, scope, type);
  if (meaning.type === "string" || meaning.type === "name" || meaning.type === "space") {
    throw new InputError(`expected a number or true or false, but ${excerpt(span)} is a ${meaning.type}`, span);
  }
  return atomFrom(meaning, textOf(span), span);
}

function atomFrom(meaning: Meaning, text: string, span: Span): Atom {
  const { evaluate, linear, counters = [], reads = [], rises, falls, beforeEnd } = meaning;
  const numeric = (value: Term): Value => {
    if (typeof value === "boolean") return value;
    if (!isNumeric(value)) throw new NoValue(mismatch("a number", value, span).message, span);
    return toNumber(value)!;
  };
  if (meaning.type !== "boolean") {
    const rewards = linear && {
      rest: atomFrom(linear.rest, text, span),
      terms: linear.terms.map(({ factor, counter }) => ({ factor: toNumber(factor)!, counter })),
    };
    return { text, type: "number", value: (state) => numeric(evaluate(state)), counters, reads, rewards };
  }
  const explained = (state: StateView, trace?: readonly Step[]): Explanation => {
    const explanation: Explanation = { bindings: Object.create(null) as Record<string, string>, trace, reasons: [] };
    meaning.explain?.(state, explanation);
    return explanation;
  };
  return {
    text,
    type: "boolean",
    value: evaluate as Atom["value"],
    counters,
    reads,
    onlyAtEnd: beforeEnd === false,
    stable: rises === true,
    negation: { onlyAtEnd: beforeEnd === true, stable: falls === true },
    bindings: (state) => ({ ...explained(state).bindings }),
    reasons: (state, trace) => [
      ...new Map(explained(state, trace).reasons.map((reason) => [JSON.stringify(reason), reason])).values(),
    ],
  };
}
