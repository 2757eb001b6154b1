// Variables, cells, ports and the clock, as the expressions and actions of a process name them.
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Scope, bindingOf } from "../../property/scope.js";
import type { Expression, Indexed, Name } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import type { Rules } from "../shared/rules.js";
import { type Dialect, Expressions } from "../threads/expressions.js";
import { type Model, RESERVED } from "./model.js";
import type { Symbols } from "./symbols.js";
import type { Process, Target } from "./syntax.js";

export class Storage implements Dialect {
  readonly functions: readonly string[] = [];
  readonly names = RESERVED;
  readonly expressions: Expressions<Process>;
  /** The location of each variable. */
  readonly locations = new Map<string, Term>();
  /** How often the clock has been read. */
  clockReadings = 0;

  constructor(
    rules: Rules,
    protected readonly symbols: Symbols,
    protected readonly model: Model,
  ) {
    this.expressions = new Expressions(rules, symbols, model.definitions, this);
    for (const [name, { type }] of model.variables) {
      this.locations.set(name, make(symbols.variable, [this.expressions.name(name), symbols[type].constant!]));
    }
  }

  translate(expression: Expression, scope: Scope): Term | undefined {
    const { contents, clock } = this.symbols;
    if (expression.kind === "call" && expression.callee.name === "addr") {
      throw new InputError(
        "addr is an action, and cannot stand inside an expression",
        expression.span,
        "Write p := addr(x).",
      );
    }
    if (expression.kind === "name" && expression.name === "now") {
      this.clockReadings++;
      return clock.constant!;
    }
    const target =
      expression.kind === "name"
        ? this.named(expression)
        : expression.kind === "indexed" && this.indexed(expression, scope);
    return target ? make(contents, [target]) : undefined;
  }

  /** What an action changes. */
  target(target: Target, scope: Scope): Term {
    const name = target.kind === "name" ? target : target.family;
    if (bindingOf(scope, name.name) !== undefined) {
      const hint = "Arguments and the index of a for cannot change. Declare a variable with var.";
      throw new InputError(`${name.name} is read-only`, name.span, hint);
    }
    const term = target.kind === "name" ? this.named(target) : this.indexed(target, scope);
    if (term !== undefined) return term;
    if (this.locations.has(name.name)) throw new InputError(`${name.name} takes no index`, target.span);
    const failure = this.model.definitions.failureOf(name.name);
    if (failure !== undefined) throw failure;
    const what = name.name === "now" ? "the clock" : this.model.definitions.whatIs(name.name);
    if (what !== undefined) throw new InputError(`${name.name} is ${what}, not a variable`, name.span);
    const hint = didYouMean(name.name, [...this.locations.keys(), "mem", "port"]);
    throw new InputError(`${name.name} is not declared`, name.span, hint ?? `Declare it: var ${name.name} : Int.`);
  }

  /** A target that can have an address. */
  variable(target: Expression, scope: Scope): Term {
    if ((target.kind === "name" || target.kind === "indexed") && familyOf(target) === undefined) {
      return this.target(target, scope);
    }
    throw new InputError("only a variable can have an address", target.span);
  }

  protected named({ name, span }: Name): Term | undefined {
    if (name === "mem" || name === "port") throw new InputError(`${name} needs an index`, span, `Write ${name}[0].`);
    const location = this.locations.get(name);
    return location && make(this.symbols.target, [location]);
  }

  protected indexed(indexed: Indexed, scope: Scope): Term | undefined {
    const family = familyOf(indexed);
    if (family === undefined) return undefined;
    const index = this.expressions.checked("natural", indexed.index, scope);
    return make(family === "mem" ? this.symbols.cellAt : this.symbols.portAt, [index]);
  }
}

export function familyOf(expression: Expression): "mem" | "port" | undefined {
  const name = expression.kind === "indexed" ? expression.family.name : "";
  return name === "mem" || name === "port" ? name : undefined;
}
