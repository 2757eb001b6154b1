// From processes to the templates of rules/sscc.maude, whose equations make processes of them.
import type { Span } from "../../diagnostic/errors.js";
import { asNumber, mismatch } from "../../property/arithmetic.js";
import { checkedBounds, notConstant } from "../../property/constant.js";
import { type Scope, bind, bindingsIn } from "../../property/scope.js";
import { type Expression, namesIn } from "../../syntax/expression.js";
import { Budget, joined } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import { isQid, isRational } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { readDuration } from "../shared/durations.js";
import { ExpressionTerms } from "../shared/expressions.js";
import { SymbolicExpressions } from "../shared/symbolic.js";
import { sizeOf } from "./expansion.js";
import { type Model, asSpaceName, unknowns } from "./model.js";
import type { TemplateSymbols } from "./symbols.js";
import { type Choice, type Loop, type Mu, type Process, subprocessesOf } from "./syntax.js";
import { asTotal, asWeight } from "./weights.js";

/** The text of a `proc`, a mu or a `run`. */
export interface Definition {
  /** The names that its environment binds, outermost first. */
  readonly parameters: readonly string[];
  readonly template: Term;
  /** See `sizeOf`. */
  readonly size: number;
  readonly span: Span;
  readonly mu?: Lifted;
}

/** A mu, lifted to a definition whose arguments are the values bound around it. */
interface Lifted {
  readonly key: string;
  readonly name: string;
  readonly parameters: readonly string[];
  /** The names that its body can read. Any other argument is 0, so that equal processes are equal terms. */
  readonly reads: ReadonlySet<string>;
  readonly outer: Lifted | undefined;
}

/** The processes have been checked. */
export class Translator extends ExpressionTerms {
  /** What the instance under way may still expand to. Each `if` and `for` spends what it chooses. */
  budget = new Budget();
  private readonly constraints: SymbolicExpressions<Process>;
  private readonly definitions = new Map<string | Process, Definition>();

  constructor(
    private readonly model: Model,
    protected override readonly symbols: TemplateSymbols,
  ) {
    super(symbols);
    this.constraints = new SymbolicExpressions(symbols, this, model.constraintsIn(symbols.nil.signature));
  }

  /** By the name in a call. */
  definition(key: string): Definition | undefined {
    const proc = this.definitions.has(key) ? undefined : this.model.definitions.procs.get(key);
    if (proc === undefined) return this.definitions.get(key);
    const parameters = proc.parameters.map(({ name }) => name);
    return this.define(key, proc.body, unknowns(proc.scope, proc.parameters), parameters);
  }

  /** One for all the rounds of the `for` blocks around the `run`, which bind these names. */
  run(process: Process, indices: readonly string[]): Definition {
    const scope = indices.reduce<Scope>((outer, name) => bind(outer, name, undefined), undefined);
    return this.definitions.get(process) ?? this.define(process, process, scope, indices);
  }

  protected other(expression: Expression): Term {
    if (expression.kind !== "name") throw notConstant(expression.span);
    return this.constant(this.model.lookup(undefined)(expression));
  }

  private define(
    key: string | Process,
    body: Process,
    scope: Scope,
    parameters: readonly string[],
    mu?: Lifted,
  ): Definition {
    const definition = { parameters, template: this.process(body, scope, mu), size: sizeOf(body), span: body.span, mu };
    this.definitions.set(key, definition);
    return definition;
  }

  /** `mu` is the innermost one around. */
  private process(process: Process, scope: Scope, mu: Lifted | undefined): Term {
    const { symbols } = this;
    const part = (inner: Process): Term => this.process(inner, scope, mu);
    const constraint = (expression: Expression): Term => this.constraints.expression(expression, scope);
    switch (process.kind) {
      case "nil":
        return make(symbols.just, [symbols.nil.constant!]);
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
        return make(symbols[process.kind], [
          part(process.body),
          this.passing("space", asSpaceName, process.space, scope),
        ]);
      case "parallel":
        return joinedBy(symbols.parallel, process.operands.map(part));
      case "exc":
      case "ind":
        return this.choice(process, scope, mu);
      case "for": {
        const body = this.process(process.body, unknowns(scope, [process.loop.index]), mu);
        return make(symbols.for, [this.range(process.loop, scope, [process.body]), body]);
      }
      case "if": {
        const [yes, no] = [sizeOf(process.body), sizeOf(process.otherwise)];
        const chosen = this.functions.add("if", (value) => {
          this.budget.spend(this.values.unwrap(value) ? yes : no, process.span);
          return value;
        });
        const test = make(symbols.unary, [chosen, this.checked("test", process.condition, scope)]);
        return make(symbols.conditional, [test, part(process.body), part(process.otherwise)]);
      }
      case "mu":
        return this.useOf(this.lift(process, scope, mu), scope);
      case "use": {
        while (mu !== undefined && mu.name !== process.name.name) mu = mu.outer;
        if (mu !== undefined) return this.useOf(mu, scope);
        const args = process.args.map((arg) => this.passing("argument", asArgument, arg, scope));
        return make(symbols.use, [process.name.name, this.all(args)]);
      }
    }
  }

  /** The expression, with a check of its value. */
  private passing(name: string, check: (value: Term, span: Span) => Term, expression: Expression, scope: Scope): Term {
    const operand = this.expression(expression, scope);
    return this.applied(name, (value) => check(this.values.unwrap(value), expression.span), [operand]);
  }

  private duration(expression: Expression, scope: Scope): Term {
    const syntax = readDuration(expression);
    const distribution = this.functions.distribution(syntax);
    return this.applied(syntax.name, (list) => distribution(argument(list as Node, 0)), [
      this.list(syntax.operands, scope),
    ]);
  }

  private range({ range }: Loop, scope: Scope, bodies: readonly Process[]): Term {
    const size = bodies.reduce((sum, body) => sum + sizeOf(body), 0);
    const count = this.functions.add("..", (from, to) => {
      const [first, last] = checkedBounds(this.values.unwrap(from), this.values.unwrap(to), range);
      const rounds = Math.max(0, last - first + 1);
      this.budget.spend(rounds * size, range.span);
      return rounds;
    });
    return make(this.symbols.range, [count, this.expression(range.from, scope), this.expression(range.to, scope)]);
  }

  private choice(choice: Choice, outer: Scope, mu: Lifted | undefined): Term {
    const { symbols } = this;
    const { kind, loop, branches, span } = choice;
    const scope = loop ? unknowns(outer, [loop.index]) : outer;
    const options = branches.map(({ weight, body }) => {
      const probability = this.passing("weight", (value, at) => asWeight(asNumber(value, at), at), weight, scope);
      return make(symbols.option, [probability, this.process(body, scope, mu)]);
    });
    const round = joinedBy(symbols.options, options);
    const all = loop ? make(symbols.optionsFor, [this.range(loop, outer, subprocessesOf(choice)), round]) : round;
    if (kind === "ind") return make(symbols.ind, [all]);
    return make(symbols.exc, [this.functions.add("exc", (sum) => asTotal(sum, span)), all]);
  }

  private lift({ name, body, span }: Mu, scope: Scope, outer: Lifted | undefined): Lifted {
    const reads = new Set(outer?.reads);
    collectNames(body, reads);
    const parameters = bindingsIn(scope).map((binding) => binding.name);
    const mu = { key: `mu ${span.start}`, name: name.name, parameters, reads, outer };
    this.define(mu.key, body, scope, parameters, mu);
    return mu;
  }

  /** The scope starts with the bindings that were around the mu. */
  private useOf({ key, parameters, reads }: Lifted, scope: Scope): Term {
    const args = parameters.map((name, depth) => (reads.has(name) ? this.bound(depth, scope) : this.constant(0)));
    return make(this.symbols.use, [key, this.all(args)]);
  }
}

const joinedBy = (op: Op, items: readonly Term[]): Term => joined(items, (left, right) => make(op, [left, right]));

export function asArgument(value: Term, span: Span): Term {
  if (isRational(value) || isQid(value)) return value;
  throw mismatch("a number or a space name", value, span);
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
