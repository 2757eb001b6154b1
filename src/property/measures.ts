// From the syntax of a query to the query that the analyses take. docs/measures.md says what each form means.
import { InputError, type Span } from "../diagnostic/errors.js";
import { didYouMean } from "../diagnostic/suggest.js";
import { toNumber } from "../term/literal.js";
import { FUNCTIONS, fromNumber } from "./arithmetic.js";
import { atomFrom } from "./atom.js";
import { Compiler, MEASURES } from "./compile.js";
import { checkedBounds, numbersIn } from "./constant.js";
import { MOST_UNROLLED, atomOf, constantOf, formulaOf, isTemporal } from "./formula.js";
import { type Meaning, type Names, type Vocabulary, constant } from "./meaning.js";
import { type Query, type RecordName, type StateView, typeOf } from "./query.js";
import { type Scope, bind } from "./scope.js";
import {
  type Call,
  type Clause,
  type Expression,
  type Quantified,
  excerpt,
  partsOf,
  textOf,
} from "../syntax/expression.js";
import { joined } from "../syntax/limits.js";

const isMeasure = (expression: Expression): boolean =>
  expression.kind === "clause" ||
  expression.kind === "longrun" ||
  (expression.kind === "call" && MEASURES.includes(expression.callee.name));

const withMeasures = new WeakMap<Expression, boolean>();

function hasMeasure(expression: Expression): boolean {
  if (!withMeasures.has(expression)) {
    withMeasures.set(expression, isMeasure(expression) || partsOf(expression).some(hasMeasure));
  }
  return withMeasures.get(expression)!;
}

const NO_NAMES: Names = {
  parameter: () => undefined,
  observed: () => undefined,
  unknown: ({ name, span }) => new InputError(`${name} stands for nothing here`, span),
};

const JOINTS = { some: "or", all: "and", count: "+", sum: "+" } as const;

/** The query that a state expression or a temporal formula is, where it stands among other queries. */
type Leaf = (expression: Expression, scope: Scope) => Query;

/** Compiles one query. Each method throws `InputError`. */
export class Measures {
  private readonly compiler: Compiler;

  constructor(
    names: Names,
    private readonly vocabulary: Vocabulary,
  ) {
    this.compiler = new Compiler(names, vocabulary);
  }

  query(expression: Expression, scope: Scope): Query {
    const { compiler } = this;
    const text = textOf(expression.span);
    if (!hasMeasure(expression)) {
      return { kind: "formula", text, formula: formulaOf(compiler, expression, scope, undefined) };
    }
    if (expression.kind === "clause") return this.clause(expression, scope);
    if (expression.kind === "longrun") {
      const { operand } = expression;
      const value = atomFrom(compiler.stepwise("longrun", operand, scope), textOf(operand.span), operand.span);
      return { kind: "longrun", text, value };
    }
    if (expression.kind === "call" && isMeasure(expression)) return this.call(expression, scope);
    return this.compound(expression, scope, (leaf, inner) => this.query(leaf, inner), text);
  }

  private clause({ word, left, right, span }: Clause, scope: Scope): Query {
    const { compiler } = this;
    const text = textOf(span);
    if (word === "given") return this.given(this.query(left, scope), right, scope, text);
    let leaf: Leaf;
    if (word === "when") {
      const condition = atomOf(compiler, right, scope, "boolean");
      leaf = (value, inner) => ({ kind: "when", text, value: atomOf(compiler, value, inner), condition });
    } else {
      const time = toNumber(constantOf(compiler, right, scope))!;
      if (!(time >= 0 && time < Infinity)) throw new InputError("a time must be 0 or more, and finite", right.span);
      leaf = (value, inner) => ({ kind: "at", text, value: atomOf(compiler, value, inner), time });
    }
    if (!hasMeasure(left)) return leaf(left, scope);
    let leaves = 0;
    const query = this.compound(left, scope, (value, inner) => (leaves++, leaf(value, inner)), text);
    if (leaves > 0) return query;
    throw new InputError(`${word} takes a state expression, but ${excerpt(left.span)} measures whole runs`, left.span);
  }

  private given(query: Query, right: Expression, scope: Scope, text: string): Query {
    const condition = this.ofOneRun(right, scope, "after given");
    if (typeOf(condition) !== "boolean") {
      const hint = `Compare it with something, as in (${excerpt(right.span)}) > 0.`;
      throw new InputError(`given takes a condition, but ${excerpt(right.span)} is a number`, right.span, hint);
    }
    if (query.kind !== "given") return { kind: "given", text, query, condition };
    const first = query.condition;
    const both = `(${first.text}) and (${condition.text})`;
    const isTemporal = (each: Query): each is Query & { kind: "formula" } =>
      each.kind === "formula" && each.formula.kind !== "atom";
    return {
      ...query,
      text,
      condition:
        isTemporal(first) && isTemporal(condition)
          ? { kind: "formula", text: both, formula: { kind: "and", left: first.formula, right: condition.formula } }
          : {
              kind: "compound",
              text: both,
              type: "boolean",
              operands: [first, condition],
              value: (operand: (index: number) => number) => operand(0) === 1 && operand(1) === 1,
            },
    };
  }

  private ofOneRun(expression: Expression, scope: Scope, place: string): Query {
    const query = this.query(expression, scope);
    if (query.kind !== "given" && query.kind !== "quantile") return query;
    const { span } = expression;
    const hint = query.kind === "given" ? "Put given at the end of the whole query." : "Ask for it on its own.";
    throw new InputError(`${excerpt(span)} speaks of all runs together, so it cannot stand ${place}`, span, hint);
  }

  private call({ callee: { name }, args, span }: Call, scope: Scope): Query {
    const { compiler, vocabulary } = this;
    const text = textOf(span);
    if (name === "average") return { kind: "average", text, record: this.record(args, span) };
    if (name === "rate") {
      if (args.length !== 1) throw new InputError(`rate takes 1 argument, not ${args.length}`, span);
      const meaning = compiler.compile(args[0], scope, "number");
      const inState = meaning.reads?.some((read) => vocabulary.isCounter?.(read)) ?? false;
      const isSum = meaning.counters?.length
        ? meaning.linear !== undefined && (inState || meaning.linear.rest.constant !== undefined)
        : inState;
      if (isSum) return { kind: "rate", text, value: atomFrom(meaning, textOf(args[0].span), args[0].span) };
      throw new InputError(
        `rate takes a counter, and ${excerpt(args[0].span)} is none`,
        args[0].span,
        "A counter is time, steps, fired(label), count(a), total(r), integral(E), or a sum of multiples of them.",
      );
    }
    if (args.length !== 2) {
      throw new InputError(`quantile takes 2 arguments, not ${args.length}`, span, "Write quantile(0.99, time).");
    }
    const share = toNumber(constantOf(compiler, args[0], scope))!;
    if (!(share > 0 && share < 1)) {
      const hint =
        share > 1 && share < 100 ? `For that percentile, write ${+(share / 100).toPrecision(12)}.` : undefined;
      throw new InputError("the share of a quantile lies between 0 and 1", args[0].span, hint);
    }
    return { kind: "quantile", text, share, of: this.distributed(args[1], scope) };
  }

  private distributed(expression: Expression, scope: Scope): Query | RecordName {
    const { span } = expression;
    const records = this.vocabulary.records?.() ?? new Set<string>();
    if (expression.kind === "name" && records.has(expression.name)) return { kind: "record", name: expression.name };
    let query: Query;
    try {
      query = this.ofOneRun(expression, scope, "in a quantile");
    } catch (error) {
      const hint = expression.kind === "name" ? didYouMean(expression.name, records) : undefined;
      throw error instanceof InputError && hint !== undefined ? new InputError(error.message, error.span, hint) : error;
    }
    if (typeOf(query) === "number") return query;
    throw new InputError(`quantile takes a number, but ${excerpt(span)} is true or false`, span);
  }

  private record(args: readonly Expression[], span: Span): string {
    const records = this.vocabulary.records?.();
    if (records === undefined) {
      const hint = "A query gives its own mean over the runs, and longrun E gives the average over time.";
      throw new InputError("average takes a record, and this language has none", span, hint);
    }
    const [only] = args;
    if (args.length !== 1 || only.kind !== "name") {
      throw new InputError("average takes the name of a record", span, "For an average over time, write longrun E.");
    }
    const { name } = only;
    if (records.has(name)) return name;
    const all = records.size === 0 ? `Let a process record ${name}.` : `The records are ${[...records].join(", ")}.`;
    throw new InputError(`no process records ${name}`, only.span, didYouMean(name, records) ?? all);
  }

  /** Each operand is replaced by a name that no query can spell, and what is left is compiled as any expression is. */
  private compound(whole: Expression, outer: Scope, leaf: Leaf, text: string): Query {
    const { compiler } = this;
    const operands: Query[] = [];
    const meanings = new Map<string, Meaning>();
    let valueOf: (index: number) => number;

    const named = (meaning: Meaning, span: Span): Expression => {
      const name = ` ${meanings.size}`;
      meanings.set(name, meaning);
      return { kind: "name", name, span };
    };
    const operand = (query: Query, span: Span): Expression => {
      const [index, type] = [operands.push(query) - 1, typeOf(query)];
      return named(
        { type, evaluate: () => (type === "boolean" ? valueOf(index) === 1 : fromNumber(valueOf(index))) },
        span,
      );
    };
    const unrolled = ({ quantifier, names, range, body, span }: Quantified, scope: Scope): Expression => {
      const [from, to] = [range!.from, range!.to].map((bound) => constantOf(compiler, bound, scope));
      const [first, last] = checkedBounds(from, to, range!);
      if (last < first || last - first >= MOST_UNROLLED) {
        throw new InputError(`a quantifier over queries takes from 1 to ${MOST_UNROLLED} numbers`, range!.span);
      }
      const number = (value: number): Expression => ({ kind: "literal", value, span });
      const copies = numbersIn([first, last])
        .map((i) => replaced(body, bind(scope, names[0].name, i)))
        .map((test): Expression =>
          quantifier === "count" ? { kind: "conditional", test, yes: number(1), no: number(0), span } : test,
        );
      return joined(copies, (left, right): Expression =>
        quantifier === "min" || quantifier === "max"
          ? { kind: "call", callee: { kind: "name", name: quantifier, span }, args: [left, right], span }
          : { kind: "binary", operator: JOINTS[quantifier], left, right, span },
      );
    };
    const replaced = (part: Expression, scope: Scope): Expression => {
      const inner = (each: Expression): Expression => replaced(each, scope);
      if (isMeasure(part)) return operand(this.ofOneRun(part, scope, "as an operand"), part.span);
      if (!hasMeasure(part)) {
        const meaning = isTemporal(part) ? undefined : compiler.compile(part, scope);
        if (meaning?.constant !== undefined) return named(constant(meaning.constant, meaning.type), part.span);
        return operand(leaf(part, scope), part.span);
      }
      if (part.kind === "unary" && (part.operator === "-" || part.operator === "not")) {
        return { ...part, operand: inner(part.operand) };
      }
      if (part.kind === "binary" && part.operator !== "until" && part.operator !== "++") {
        const left = inner(part.left);
        if (part.left.kind === "longrun" && ["and", "or", "xor", "implies"].includes(part.operator)) {
          const hint = `longrun binds as not does: write longrun (A ${part.operator} B).`;
          throw new InputError(`${excerpt(part.left.span)} is a number, not true or false`, part.left.span, hint);
        }
        return { ...part, left, right: inner(part.right) };
      }
      if (part.kind === "conditional") {
        return { ...part, test: inner(part.test), yes: inner(part.yes), no: inner(part.no) };
      }
      if (part.kind === "call" && FUNCTIONS.includes(part.callee.name)) return { ...part, args: part.args.map(inner) };
      if (part.kind === "quantified" && part.range !== undefined) return unrolled(part, scope);
      formulaOf(compiler, part, scope, undefined);
      throw new InputError(`a query cannot stand in ${excerpt(part.span)}`, part.span);
    };

    const skeleton = replaced(whole, outer);
    const atom = atomOf(
      new Compiler(NO_NAMES, {
        meaning: (expression) => (expression.kind === "name" ? meanings.get(expression.name) : undefined),
        functions: [],
        labels: () => [],
      }),
      skeleton,
      undefined,
    );
    return {
      kind: "compound",
      text,
      type: atom.type,
      operands,
      value(operand) {
        valueOf = operand;
        return atom.value(NO_STATE);
      },
    };
  }
}

/** What is left of a compound reads its operands alone. */
const NO_STATE: StateView = { term: 0, final: false, stuck: false, time: NaN, steps: NaN, fired: () => NaN };
