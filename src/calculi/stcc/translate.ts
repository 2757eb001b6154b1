// From processes to the terms of rules/stcc.maude.
import { ConstraintTerms } from "../../builtin/constraint-terms.js";
import { InputError } from "../../diagnostic/errors.js";
import { asWhole, evaluate, numberOf } from "../../property/constant.js";
import { type Scope, bind } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import { Budget, joined } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import { Calls } from "../shared/calls.js";
import { Constraints, type Operand, type Setting, type Variables, sortNamed } from "../shared/constraints.js";
import type { Definitions } from "../shared/definitions.js";
import { boundName } from "./locals.js";
import { Rates } from "./rates.js";
import { type Symbols, listOf } from "./symbols.js";
import type { Input, Process } from "./syntax.js";

export class Translator {
  readonly constraints: Constraints<Process>;
  readonly calls: Calls;
  readonly rates: Rates;

  constructor(
    private readonly definitions: Definitions<Process>,
    variables: Variables,
    private readonly symbols: Symbols,
  ) {
    this.constraints = new Constraints(new ConstraintTerms(symbols.skip.signature), definitions, variables);
    this.rates = new Rates(symbols, this.constraints.terms);
    this.calls = new Calls(symbols, (name, args, budget) => {
      const proc = definitions.procs.get(name);
      if (proc?.parameters.length !== args.length) return undefined;
      const scope = proc.parameters.reduce<Scope>((outer, { name }, i) => bind(outer, name, args[i]), undefined);
      return this.process(proc.body, { scope, budget });
    });
  }

  /** All that runs in unit 0. The process has been checked. */
  started(run: Process | undefined, inputs: readonly Input[]): Term {
    const setting = { scope: undefined, budget: new Budget() };
    const stimuli = inputs.map(({ unit, constraint }) => {
      const time = asWhole(evaluate(unit, this.definitions.lookup()), unit.span);
      if (time < 0) throw new InputError("time units are counted from 0", unit.span);
      return make(this.symbols.input, [time, this.constraints.constraint(constraint, setting)!]);
    });
    return listOf(run === undefined ? stimuli : [this.process(run, setting), ...stimuli], this.symbols);
  }

  /** The setting inside a `local`. */
  hiding(process: Process & { kind: "local" }, outer: Setting): Setting {
    const sort = sortNamed(process.sort);
    const variable: Operand = { sort, term: this.constraints.terms.variable(boundName(process.name.name), sort) };
    return { ...outer, local: (name) => (name === process.name.name ? variable : outer.local?.(name)) };
  }

  /** Undefined where the setting lacks a value. */
  rate(expression: Expression, setting: Setting): Term | undefined {
    const { term } = this.constraints.number(expression, { ...setting, isRate: true });
    return term === undefined ? undefined : this.rates.make(term, expression.span);
  }

  private process(process: Process, setting: Setting): Term {
    const { symbols } = this;
    const part = (inner: Process): Term => this.process(inner, setting);
    const guarded = (inner: Process): Term => this.calls.unlessFaulty(() => part(inner));
    const constraint = (expression: Expression): Term => this.constraints.constraint(expression, setting)!;
    const rate = (expression: Expression): Term => this.rate(expression, setting)!;
    setting.budget?.spend(1, process.span);
    switch (process.kind) {
      case "skip":
        return symbols.skip.constant!;
      case "tell":
        if (process.rate === undefined) return make(symbols.tell, [constraint(process.constraint)]);
        return make(symbols.ratedTell, [rate(process.rate), constraint(process.constraint)]);
      case "when":
        return make(symbols.when, [constraint(process.guard), guarded(process.body)]);
      case "choice": {
        const options = process.options.reduceRight<Term>(
          (rest, option) =>
            make(symbols.option, [rate(option.rate), constraint(option.guard), guarded(option.body), rest]),
          symbols.noOptions.constant!,
        );
        return make(symbols.choice, [options]);
      }
      case "unless":
        if (process.rate === undefined) return make(symbols.unless, [constraint(process.guard), guarded(process.body)]);
        return make(symbols.ratedUnless, [rate(process.rate), constraint(process.guard), guarded(process.body)]);
      case "next":
      case "replicate":
        return make(symbols[process.kind], [part(process.body)]);
      case "local": {
        const body = this.process(process.body, this.hiding(process, setting));
        return make(symbols.local, [process.name.name, process.sort.name, body]);
      }
      case "parallel":
        return joined(process.operands.map(part), (left, right) => make(symbols.parallel, [left, right]));
      case "use": {
        const args = process.args.map((arg) => numberOf(arg, this.definitions.lookup(setting.scope)));
        return this.calls.make(process.name.name, args);
      }
    }
  }
}
