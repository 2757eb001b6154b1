// From the syntax of a state expression to its meaning.
import { InputError, type Span } from "../diagnostic/errors.js";
import { didYouMean } from "../diagnostic/suggest.js";
import { isQid, qidName } from "../term/literal.js";
import { TermTable } from "../term/table.js";
import type { Term } from "../term/term.js";
import { atomFrom } from "./atom.js";
import {
  FUNCTIONS,
  NoValue,
  asBoolean,
  asOperand,
  checkArguments,
  describeValue,
  fromNumber,
  isNumeric,
} from "./arithmetic.js";
import { checkedBounds } from "./constant.js";
import { EPISTEMIC, epistemic } from "./epistemic.js";
import {
  type Context,
  type Domain,
  type Meaning,
  type Names,
  type Type,
  type Vocabulary,
  constant,
  counter,
} from "./meaning.js";
import { application, arithmetic, comparison, conditional, connective, negation } from "./operators.js";
import { isNumerical, quantified } from "./quantifiers.js";
import { END } from "./query.js";
import { type Binding, type Scope, bind, bindingOf, bindingsIn } from "./scope.js";
import {
  type Arithmetic,
  type Binary,
  type Call,
  type Expression,
  type Name,
  type Quantified,
  excerpt,
  namesIn,
  textOf,
} from "../syntax/expression.js";
import { Budget, TALLEST, tooDeep } from "../syntax/limits.js";

const OF_EVERY_STATE = new Map<string, Meaning>([
  ["final", { type: "boolean", evaluate: (state) => state.final, beforeEnd: false, sees: [END] }],
  ["stuck", { type: "boolean", evaluate: (state) => state.stuck, beforeEnd: false, sees: [END] }],
  ["time", counter({ kind: "time" }, (state) => fromNumber(state.time))],
  ["steps", counter({ kind: "steps" }, (state) => state.steps)],
]);

/** No model may declare these. */
export const STATE_NAMES: readonly string[] = [...OF_EVERY_STATE.keys()];

/** The functions whose calls are queries. */
export const MEASURES: readonly string[] = ["rate", "average", "quantile"];

const PHRASES: Readonly<Record<Type, string>> = {
  boolean: "true or false",
  number: "a number",
  string: "a string",
  name: "a name",
  space: "a space",
  any: "a value",
};

const MOST_REMEMBERED = 100_000;

function typeOf(value: Term): Type {
  if (typeof value === "boolean" || typeof value === "string") return typeof value as Type;
  return isNumeric(value) ? "number" : isQid(value) ? "name" : "any";
}

/** Compiles one query or observation. An observed name is compiled afresh wherever it is used. */
export class Compiler {
  private readonly budget = new Budget();
  private readonly quantifiedTypes = new Map<Binding, Type>();
  private readonly agents: Term[] = [];
  private readonly observing: string[] = [];
  private depth = 0;
  /** How often the expression at hand is evaluated, by the ranges around it. */
  private repeats = 1;

  constructor(
    private readonly names: Names,
    private readonly vocabulary: Vocabulary,
  ) {}

  compile(expression: Expression, scope: Scope, type?: Type): Meaning {
    const { span } = expression;
    if (++this.depth > TALLEST) throw tooDeep(span);
    this.budget.spend(1, span);
    const meaning = this.meaning(expression, scope);
    this.depth--;
    return type === undefined ? meaning : typed(meaning, type, span);
  }

  group(expression: Expression, scope: Scope): Domain {
    const { span } = expression;
    if (++this.depth > TALLEST) throw tooDeep(span);
    this.budget.spend(1, span);
    const group = this.vocabulary.group!(expression, this.contextOf(scope));
    this.depth--;
    return group;
  }

  private meaning(expression: Expression, scope: Scope): Meaning {
    switch (expression.kind) {
      case "literal":
        return constant(expression.value, typeOf(expression.value));
      case "name":
        return this.name(expression, scope);
      case "clause":
        throw ofRuns(expression.word, expression.span);
      case "longrun":
        throw ofRuns("longrun", expression.span);
      case "call":
        if (MEASURES.includes(expression.callee.name)) throw ofRuns(expression.callee.name, expression.span);
        if (expression.callee.name === "integral") return this.integral(expression, scope);
        if (this.vocabulary.group && EPISTEMIC.includes(expression.callee.name))
          return epistemic(expression, this.contextOf(scope), this.agents);
        return expression.callee.name === "fired" ? this.fired(expression) : this.ofCalculus(expression, scope);
      case "unary": {
        const { operator, operand, span } = expression;
        if (operator === "not") return negation(this.compile(operand, scope, "boolean"));
        if (operator !== "-") throw temporal(operator, span);
        return arithmetic("-", constant(0, "number"), this.compile(operand, scope, "number"), span);
      }
      case "binary":
        return this.binary(expression, scope);
      case "within":
        throw temporal("eventually", expression.span);
      case "quantified":
        return this.quantified(expression, scope);
      case "conditional": {
        const [yes, no] = [expression.yes, expression.no].map((branch) => this.compile(branch, scope));
        return conditional(this.compile(expression.test, scope, "boolean"), yes, no);
      }
      default:
        return this.ofCalculus(expression, scope);
    }
  }

  private name(name: Name, scope: Scope): Meaning {
    const binding = bindingOf(scope, name.name);
    const type = binding && this.quantifiedTypes.get(binding);
    if (binding && type) return { type, evaluate: () => binding.value!, rises: true, falls: true };
    const value = binding?.value ?? this.names.parameter(name);
    if (value !== undefined) return constant(value, typeOf(value));
    const observed = this.names.observed(name.name);
    if (observed === undefined) return OF_EVERY_STATE.get(name.name) ?? this.ofCalculus(name, scope);
    if (this.observing.includes(name.name)) throw new InputError(`${name.name} is defined by itself`, name.span);
    this.observing.push(name.name);
    const meaning = this.compile(observed.expression, observed.scope);
    this.observing.pop();
    return meaning;
  }

  private fired({ args, span }: Call): Meaning {
    const labels = this.vocabulary.labels();
    const [only] = args;
    const quoted = args.length === 1 && only.kind === "literal" ? only.value : undefined;
    const label = quoted === undefined ? only && excerpt(only.span) : isQid(quoted) ? qidName(quoted) : String(quoted);
    if (args.length !== 1 || !labels.includes(label)) {
      const hint = (label && didYouMean(label, labels)) ?? `The labels are ${labels.join(", ")}.`;
      throw new InputError(args.length === 1 ? `no rule has the label ${label}` : "fired takes one label", span, hint);
    }
    return counter({ kind: "fired", label }, (state) => state.fired(label));
  }

  /** A number or a condition that keeps its value from one step to the next, so that `word` can weigh it by time. */
  stepwise(word: string, expression: Expression, scope: Scope): Meaning {
    const { span } = expression;
    const meaning = this.compile(expression, scope);
    if (meaning.counters?.some(({ kind }) => kind === "time" || kind === "integral")) {
      throw new InputError(
        `${word} takes an expression that changes only in steps, but ${excerpt(span)} changes with time`,
        span,
      );
    }
    return meaning.type === "boolean" || meaning.type === "any" ? meaning : typed(meaning, "number", span);
  }

  private integral({ args, span }: Call, scope: Scope): Meaning {
    if (args.length !== 1) throw new InputError(`integral takes 1 argument, not ${args.length}`, span);
    const bindings = bindingsIn(scope);
    if (bindings.some((binding) => this.quantifiedTypes.has(binding))) {
      const hint = "Put the integral outside, as in integral(sum i in 1..3: E) or integral(value(s, E)).";
      throw new InputError("an integral cannot stand under a quantifier or in another space", span, hint);
    }
    const meaning = this.stepwise("integral", args[0], scope);
    const indices = bindings.map(
      ({ name, value }) => `, for ${name} = ${describeValue(value ?? 0).replace(/^the \w+ /, "")}`,
    );
    const text = textOf(args[0].span) + indices.join("");
    const evaluate: Meaning["evaluate"] = (state) => {
      const value = state.integral?.(text);
      if (value === undefined)
        throw new NoValue(
          `${excerpt(span)} has no value here: a run keeps only the integrals that are written out in a query`,
          span,
        );
      return fromNumber(value);
    };
    const atom = atomFrom(meaning, text, args[0].span);
    return { ...counter({ kind: "integral", atom }, evaluate), reads: meaning.reads };
  }

  private binary(expression: Binary, scope: Scope): Meaning {
    const { operator, left, right, span } = expression;
    const both = (type?: Type): [Meaning, Meaning] => [
      this.compile(left, scope, type),
      this.compile(right, scope, type),
    ];
    const computed = (how: Arithmetic, sides: readonly Meaning[]): Meaning => {
      const promote = this.vocabulary.promotion?.(expression);
      const [a, b] = sides.map((side): Meaning =>
        promote ? { ...side, evaluate: (state) => promote(side.evaluate(state)) } : side,
      );
      return arithmetic(how, a, b, span);
    };
    switch (operator) {
      case "until":
        throw temporal(operator, span);
      case "++":
        return this.ofCalculus(expression, scope);
      case "and":
      case "or":
      case "xor":
      case "implies":
        return connective(operator, ...both("boolean"));
      case "==":
      case "!=": {
        const [a, b] = both();
        if (a.type === b.type || a.type === "any" || b.type === "any") return comparison(operator, a, b);
        throw new InputError(`this compares ${PHRASES[a.type]} with ${PHRASES[b.type]}`, span, reach(span));
      }
      case "<":
      case "<=":
      case ">":
      case ">=":
        return comparison(operator, ...both("number"));
      case "/": {
        const outer = this.compile(left, scope);
        const path = this.vocabulary.below?.(outer, expression, this.contextOf(scope));
        return path ?? computed("/", [typed(outer, "number", left.span), this.compile(right, scope, "number")]);
      }
      default:
        return computed(operator, both("number"));
    }
  }

  private quantified(expression: Quantified, scope: Scope): Meaning {
    const { quantifier, names, range, body, span } = expression;
    const { members } = this.vocabulary;
    const repeats = this.repeats;
    let domain: Domain;
    if (range !== undefined) {
      const [from, to] = [this.compile(range.from, scope, "number"), this.compile(range.to, scope, "number")];
      const numbers = (low: Term, high: Term): number[] => {
        const [first, last] = checkedBounds(low, high, range);
        return Array.from({ length: last - first + 1 }, (_, i) => first + i);
      };
      const fixed = from.constant !== undefined && to.constant !== undefined && numbers(from.constant, to.constant);
      if (fixed) this.budget.spend((this.repeats *= fixed.length) - repeats, range.span);
      domain = {
        parts: [from, to],
        grows: Boolean(from.falls && to.rises),
        shrinks: Boolean(from.rises && to.falls),
        members: (state) => fixed || numbers(from.evaluate(state), to.evaluate(state)),
        show: String,
      };
    } else if (expression.group !== undefined) {
      domain = this.group(expression.group, scope);
    } else if (members !== undefined) {
      domain = { parts: [], grows: members.persist, shrinks: false, members: members.of, show: members.show };
    } else {
      const hint = `Give a range, as in ${quantifier} ${names[0].name} in 1..3: F.`;
      throw new InputError("this calculus has no spaces to range over", span, hint);
    }
    const bindings = names.map(({ name, span }, i) => {
      if (names.findIndex((other) => other.name === name) < i) throw new InputError(`${name} is listed twice`, span);
      scope = bind(scope, name, undefined);
      this.quantifiedTypes.set(scope, range ? "number" : members!.type);
      return scope;
    });
    const inner = this.compile(body, scope, isNumerical(quantifier) ? "number" : "boolean");
    const meaning = quantified(quantifier, bindings, domain, inner, span);
    this.repeats = repeats;
    return meaning;
  }

  private contextOf<S extends Scope>(scope: S): Context & { readonly scope: S } {
    return {
      scope,
      compile: (part, type) => this.compile(part, scope, type),
      binding: (name, type) => {
        const binding = bind(scope, name, undefined);
        this.quantifiedTypes.set(binding, type);
        return this.contextOf(binding);
      },
      remember: (part, compute) => this.remember(part, scope, compute),
      choiceFor: (part) => this.choiceFor(part, scope),
      group: (part) => this.group(part, scope),
      within: (other) => this.contextOf(other),
    };
  }

  private ofCalculus(expression: Expression, scope: Scope): Meaning {
    const meaning = this.vocabulary.meaning(expression, this.contextOf(scope));
    if (meaning !== undefined) return meaning;
    if (expression.kind === "name" && expression.name === "longrun") {
      const hint = "Write longrun E, with parentheses if E starts with a sign, as in longrun (-x).";
      throw new InputError("longrun needs an expression after it", expression.span, hint);
    }
    if (expression.kind === "name") throw this.names.unknown(expression, scope, STATE_NAMES);
    if (expression.kind === "indexed") throw this.names.unknown(expression.family, scope);
    if (expression.kind !== "call") {
      throw new InputError(`${excerpt(expression.span)} cannot stand in a state expression`, expression.span);
    }
    const { name, span } = expression.callee;
    if (FUNCTIONS.includes(name)) {
      checkArguments(expression);
      const args = expression.args.map((arg) => this.compile(arg, scope, "number"));
      return application(name, args, expression.span);
    }
    if (STATE_NAMES.includes(name) || this.names.observed(name)) {
      throw new InputError(`${name} is not a function`, span, `Write ${name} without parentheses.`);
    }
    const functions = [...this.vocabulary.functions, "fired", "integral"];
    const hint = didYouMean(name, [...functions, ...MEASURES, "longrun", "always", "eventually", "next", "not"]);
    throw new InputError(`there is no function ${name}`, span, hint ?? `The functions are ${functions.join(", ")}.`);
  }

  /** A name that nobody can write, as that of the space of a `value`, is read without being named. */
  private choiceFor(expression: Expression, scope: Scope): () => string {
    const named = new Set(namesIn(expression).map(({ name }) => name));
    const varying = bindingsIn(scope).filter(
      (binding) => this.quantifiedTypes.has(binding) && (named.has(binding.name) || binding.name.includes(" ")),
    );
    const values = new TermTable();
    return varying.length === 0 ? () => "" : () => varying.map(({ value }) => values.intern(value!)).join();
  }

  private remember<T>(expression: Expression, scope: Scope, compute: () => T): () => T {
    const bindings = namesIn(expression).flatMap(({ name }) => bindingOf(scope, name) ?? []);
    const varying = [...new Set(bindings)].filter((binding) => this.quantifiedTypes.has(binding));
    if (varying.length === 0) {
      const value = compute();
      return () => value;
    }
    const known = new Map<Term, T>();
    const { members } = this.vocabulary;
    const keyOf = ({ value }: Binding): Term => (typeof value === "object" ? members!.show(value) : value!);
    return () => {
      const key = varying.length === 1 ? keyOf(varying[0]) : varying.map(keyOf).join(" ");
      if (!known.has(key)) {
        if (known.size === MOST_REMEMBERED) known.clear();
        known.set(key, compute());
      }
      return known.get(key)!;
    };
  }
}

function typed(meaning: Meaning, type: Type, span: Span): Meaning {
  if (meaning.type === type || type === "any") return meaning;
  if (meaning.type !== "any" || (type !== "boolean" && type !== "number")) {
    const hint = type === "space" ? "A path starts with a slash, as in /1/0." : reach(span);
    throw new InputError(`expected ${PHRASES[type]}, but ${excerpt(span)} is ${PHRASES[meaning.type]}`, span, hint);
  }
  const check = type === "boolean" ? asBoolean : asOperand;
  if (meaning.constant !== undefined) return constant(check(meaning.constant, span), type);
  return { ...meaning, type, evaluate: (state) => check(meaning.evaluate(state), span) };
}

/** The usual cause of a wrong type just after a quantifier. */
function reach({ source, start }: Span): string | undefined {
  if (!/\b(count|sum|min|max)\b[^:()]*:\s*$/.test(source.text.slice(Math.max(0, start - 80), start))) return undefined;
  return "A quantifier reaches as far right as it can: write (count s: F) == n.";
}

function ofRuns(word: string, span: Span): InputError {
  const hint = word === "longrun" ? "longrun binds as not does: write longrun (A and B) for both. " : "";
  return new InputError(
    `${word} measures whole runs, but a state expression must stand here`,
    span,
    `${hint}It stands in a query of estimate or exact, or in an expect.`,
  );
}

function temporal(operator: string, span: Span): InputError {
  return new InputError(
    `${operator} speaks of a whole run, but a state expression must stand here`,
    span,
    "Temporal operators stand in a query or an assert, under not, and, or, implies and quantifiers over numbers or a list of paths.",
  );
}
