// From processes to the terms of rules/sscc.maude.
import { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { calculate, compareNumbers, mismatch } from "../../property/arithmetic.js";
import { boundsOf, evaluate, numberOf, truthOf } from "../../property/constant.js";
import { type Scope, bind, bindingsIn } from "../../property/scope.js";
import { type Expression, namesIn } from "../../syntax/expression.js";
import { type Budget, joined } from "../../syntax/limits.js";
import { showNumber } from "../../solver/index.js";
import { make } from "../../term/build.js";
import { isQid, isRational } from "../../term/literal.js";
import type { Node, Term } from "../../term/term.js";
import { Calls } from "../shared/calls.js";
import { Constraints } from "../shared/constraints.js";
import { durationOf } from "../shared/durations.js";
import { collectionOf } from "../shared/rules.js";
import { Expansion } from "./expansion.js";
import type { Model } from "./model.js";
import type { Symbols } from "./symbols.js";
import { type Choice, type Loop, type Mu, type Process, subprocessesOf } from "./syntax.js";

/** A mu, lifted to a definition whose arguments are the values bound around it. */
interface Lifted {
  readonly key: string;
  readonly mu: Mu;
  readonly parameters: readonly string[];
  /** The names that its body can read. Any other argument is 0, so that equal processes are equal terms. */
  readonly reads: ReadonlySet<string>;
  readonly outer: Lifted | undefined;
}

interface Environment {
  readonly scope: Scope;
  /** The innermost mu around. */
  readonly lifted: Lifted | undefined;
}

export class Translator {
  readonly constraints: Constraints<Process>;
  private readonly lifted = new Map<Mu | string, Lifted>();
  readonly calls: Calls;

  constructor(
    private readonly model: Model,
    private readonly symbols: Symbols,
  ) {
    const terms = new ConstraintTerms(symbols.root.signature);
    this.constraints = new Constraints(terms, model.definitions, model.variables, (name) => model.symbol(name));
    this.calls = new Calls(symbols, (key, args, budget) => this.instantiate(key, args, budget));
  }

  /** The process of a `run`. */
  started(process: Process, scope: Scope): Term {
    return this.process(process, { scope, lifted: undefined });
  }

  /** The variable of the mu that this call stands for, if it stands for one. */
  muVariable(call: Node): string | undefined {
    return this.lifted.get(call.a as string)?.mu.name.name;
  }

  argument(expression: Expression, scope: Scope): Term {
    const value = evaluate(expression, this.model.lookup(scope));
    if (isRational(value) || isQid(value)) return value;
    throw mismatch("a number or a space name", value, expression.span);
  }

  duration(expression: Expression, scope: Scope): Term {
    return durationOf(this.symbols.root.signature, expression, this.model.lookup(scope));
  }

  private instantiate(key: string, args: readonly Term[], budget: Budget): Term | undefined {
    const [lifted, proc] = [this.lifted.get(key), this.model.definitions.procs.get(key)];
    const parameters = lifted?.parameters ?? proc?.parameters.map(({ name }) => name);
    if (parameters?.length !== args.length) return undefined;
    const scope = parameters.reduce<Scope>((outer, name, i) => bind(outer, name, args[i]), proc?.scope);
    const { body } = lifted?.mu ?? proc!;
    new Expansion(budget, (inner) => this.model.lookup(inner)).countProcess(body, scope);
    return this.process(body, { scope, lifted });
  }

  private process(process: Process, environment: Environment): Term {
    const { symbols, model } = this;
    const { scope } = environment;
    const part = (inner: Process): Term => this.process(inner, environment);
    const constraint = (expression: Expression): Term => this.constraints.constraint(expression, environment)!;
    switch (process.kind) {
      case "nil":
        return symbols.nil.constant!;
      case "tell":
        return make(symbols.tell, [constraint(process.constraint)]);
      case "ask":
      case "watch":
        return make(symbols[process.kind], [constraint(process.guard), part(process.body)]);
      case "timeout": {
        const [guard, limit] = [constraint(process.guard), this.duration(process.duration, scope)];
        return make(symbols.timeout, [guard, limit, part(process.body), part(process.otherwise)]);
      }
      case "wait":
        return make(symbols.wait, [this.duration(process.duration, scope), part(process.body)]);
      case "in":
      case "out":
        return make(symbols[process.kind], [part(process.body), model.spaceName(process.space, scope)]);
      case "parallel":
        return this.parallel(process.operands.map(part));
      case "exc":
      case "ind":
        return this.choice(process, environment);
      case "for":
        return this.parallel(this.rounds(process.loop, environment, (each) => this.process(process.body, each)));
      case "if":
        return part(truthOf(process.condition, model.lookup(scope)) ? process.body : process.otherwise);
      case "mu":
        return this.callOf(this.lift(process, environment), scope);
      case "use": {
        let lifted = environment.lifted;
        while (lifted !== undefined && lifted.mu.name.name !== process.name.name) lifted = lifted.outer;
        if (lifted !== undefined) return this.callOf(lifted, scope);
        const args = process.args.map((arg) => this.argument(arg, scope));
        return this.calls.make(process.name.name, args);
      }
    }
  }

  private parallel(operands: Term[]): Term {
    const { nil, parallel } = this.symbols;
    return operands.length === 0 ? nil.constant! : joined(operands, (left, right) => make(parallel, [left, right]));
  }

  private rounds<T>({ index, range }: Loop, environment: Environment, round: (each: Environment) => T): T[] {
    const [first, last] = boundsOf(range, this.model.lookup(environment.scope));
    const results: T[] = [];
    for (let i = first; i <= last; i++) {
      results.push(round({ ...environment, scope: bind(environment.scope, index.name, i) }));
    }
    return results;
  }

  private choice(choice: Choice, environment: Environment): Term {
    const { branch, branches } = this.symbols;
    const round = (each: Environment): (Weight & { body: Term })[] =>
      choice.branches.map(({ weight, body }) => {
        const value = numberOf(weight, this.model.lookup(each.scope));
        const translate = (): Term => this.process(body, each);
        return { span: weight.span, value, body: value === 0 ? this.calls.unlessFaulty(translate) : translate() };
      });
    const all = choice.loop ? this.rounds(choice.loop, environment, round).flat() : round(environment);
    checkWeights(choice, all);
    const terms = all.map(({ value, body }) => make(branch, [value, body]));
    return make(this.symbols[choice.kind], [collectionOf(branches, terms)]);
  }

  private lift(mu: Mu, { scope, lifted: outer }: Environment): Lifted {
    let lifted = this.lifted.get(mu);
    if (lifted === undefined) {
      const reads = new Set(outer?.reads);
      collectNames(mu.body, reads);
      const parameters = bindingsIn(scope).map(({ name }) => name);
      lifted = { key: `mu ${mu.span.start}`, mu, parameters, reads, outer };
      this.lifted.set(mu, lifted).set(lifted.key, lifted);
    }
    return lifted;
  }

  /** The scope starts with the bindings that were around the mu. */
  private callOf({ key, parameters, reads }: Lifted, scope: Scope): Term {
    const bindings = bindingsIn(scope);
    const args = parameters.map((name, i) => (reads.has(name) ? bindings[i].value! : 0));
    return this.calls.make(key, args);
  }
}

function collectNames(process: Process, found: Set<string>): void {
  const expressions: (Expression | undefined)[] = process.kind === "use" ? [...process.args] : [];
  if ("constraint" in process) expressions.push(process.constraint);
  if ("guard" in process) expressions.push(process.guard);
  if ("duration" in process) expressions.push(process.duration);
  if ("space" in process) expressions.push(process.space);
  if ("condition" in process) expressions.push(process.condition);
  if ("loop" in process) expressions.push(process.loop?.range.from, process.loop?.range.to);
  if ("branches" in process) for (const { weight } of process.branches) expressions.push(weight);
  for (const expression of expressions) for (const { name } of expression ? namesIn(expression) : []) found.add(name);
  for (const part of subprocessesOf(process)) collectNames(part, found);
}

interface Weight {
  readonly value: Term;
  readonly span: Span;
}

export function checkWeights({ kind, span }: Choice, weights: readonly Weight[]): void {
  let sum: Term = 0;
  for (const { value, span } of weights) {
    if (compareNumbers(value, 0) < 0 || compareNumbers(value, 1) > 0) {
      const hint = "A weight is a probability, from 0 to 1.";
      throw new InputError(`this weight is ${showNumber(value)}`, span, hint);
    }
    if (kind === "exc") sum = calculate("+", sum, value, span);
  }
  if (kind === "ind" || sum === 1) return;
  const isClose = compareNumbers(calculate("*", sum, 100, span), 99) >= 0 && compareNumbers(sum, 1) < 0;
  const hint = isClose
    ? "Weights are exact: write 1/3 for 0.333."
    : "Use ind { … } if the branches are chosen independently.";
  throw new InputError(`the weights of this exc add up to ${showNumber(sum)}, not 1`, span, hint);
}
