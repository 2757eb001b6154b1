// From processes to the templates of rules/stcc.maude, whose equations make processes of them.
import { declaredName } from "../../builtin/local.js";
import { notConstant } from "../../property/constant.js";
import { type Scope, bind } from "../../property/scope.js";
import type { Expression } from "../../syntax/expression.js";
import { joined } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import { type Constraints, type Operand, type Setting, sortNamed } from "../shared/constraints.js";
import type { Proc } from "../shared/declarations.js";
import type { Definitions } from "../shared/definitions.js";
import { ExpressionTerms } from "../shared/expressions.js";
import { SymbolicExpressions } from "../shared/symbolic.js";
import { Rates } from "./rates.js";
import type { Symbols, TemplateSymbols } from "./symbols.js";
import type { Process } from "./syntax.js";

/** The scope of a definition's body, before its parameters have values. */
export const scopeOf = ({ parameters }: Proc<Process>): Scope =>
  parameters.reduce<Scope>((outer, { name }) => bind(outer, name, undefined), undefined);

export class Translator extends ExpressionTerms {
  readonly rates: Rates;
  private readonly symbolic: SymbolicExpressions<Process>;
  /** How many of the expressions so far are left for the equations to evaluate. */
  private unevaluated = 0;

  constructor(
    private readonly definitions: Definitions<Process>,
    readonly constraints: Constraints<Process>,
    protected override readonly symbols: TemplateSymbols,
    processes: Symbols,
  ) {
    super(symbols);
    this.symbolic = new SymbolicExpressions(symbols, this, constraints);
    this.rates = new Rates(processes);
  }

  /** The setting inside a `local`. */
  hiding({ name: { name }, sort: type }: Process & { kind: "local" }, outer: Setting): Setting {
    const sort = sortNamed(type);
    const variable: Operand = { sort, term: this.constraints.terms.variable(declaredName(name), sort) };
    return { ...outer, local: (other) => (other === name ? variable : outer.local?.(other)) };
  }

  /** The process has been checked. */
  template(process: Process, setting: Setting): Term {
    const { symbols } = this;
    const part = (inner: Process): Term => this.template(inner, setting);
    const constraint = (expression: Expression, isRate = false): Term =>
      this.counted(this.symbolic.expression(expression, setting.scope, { local: setting.local, isRate }));
    const rate = (expression: Expression): Term =>
      make(symbols.rate, [constraint(expression, true), this.rates.place(expression.span)]);
    const guarded = (inner: Process): Term => {
      const before = this.unevaluated;
      const body = part(inner);
      return this.unevaluated === before ? body : make(symbols.guarded, [body]);
    };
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
        const body = this.template(process.body, this.hiding(process, setting));
        return make(symbols.local, [process.name.name, process.sort.name, body]);
      }
      case "parallel":
        return joined(process.operands.map(part), (left, right) => make(symbols.parallel, [left, right]));
      case "use": {
        const args = process.args.map((arg) => this.counted(this.checked("number", arg, setting.scope)));
        return make(symbols.use, [process.name.name, this.all(args)]);
      }
    }
  }

  protected other(expression: Expression): Term {
    if (expression.kind !== "name") throw notConstant(expression.span);
    return this.constant(this.definitions.lookup()(expression));
  }

  private counted(expression: Term): Term {
    if (this.valueOf(expression) === undefined) this.unevaluated++;
    return expression;
  }
}
