// Gives the equations of rules/sscc.maude the model's text and its arithmetic, and asks them for processes.
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import { NO_CHANCE } from "../../rewrite/chance.js";
import type { Run } from "../../rewrite/run.js";
import { showNumber } from "../../solver/index.js";
import { Budget } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import { isQid, qidName } from "../../term/literal.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { argumentsOfCall } from "../shared/calls.js";
import type { Scoped } from "../shared/definitions.js";
import { listUnder } from "../shared/expressions.js";
import { Rules } from "../shared/rules.js";
import { remembered } from "../shared/stores.js";
import { transportTo } from "../shared/transport.js";
import type { Model } from "./model.js";
import { TEMPLATE_SYMBOLS, type TemplateSymbols } from "./symbols.js";
import type { Process } from "./syntax.js";
import { type Definition, Translator } from "./translate.js";

export class Unfolding {
  /** Of the rules that the model runs by. */
  readonly run: Run;
  /** Of the rules that have the equations. */
  private readonly equations: Run;
  private readonly symbols: TemplateSymbols;
  private readonly translator: Translator;
  private readonly toEquations: (term: Term) => Term = (term) => term;
  private readonly fromEquations: (term: Term) => Term = (term) => term;
  /** The errors of branches with no weight, by the name of the call that stands for each. */
  private readonly deferred = new Map<string, InputError>();
  /** The instance under way. A call in it is not unfolded, so there is only one. */
  private current: { key?: string; definition: Definition; values: readonly Term[] } | undefined;

  /**
   * A module that includes SSCC alone, and a copy of the rules of version 1, have only the hook for `body`. The built-in
   * equations serve them in a signature of their own, so that none of their names can clash with the user's.
   */
  constructor(
    model: Model,
    private readonly rules: Rules,
  ) {
    const hasEquations = rules.signature.special("sscc-definition") !== undefined;
    const source = hasEquations ? rules : new Rules("sscc", {}, rules.host);
    this.symbols = source.ops(TEMPLATE_SYMBOLS);
    this.run = this.equations = source.run({
      "sscc-definition": () => (call) => this.definitionOf(call as Node),
      "sscc-deferred-error": () => (template, environment) => this.deferring(template, environment),
      "value-compute": () => (operation, first, second) => this.compute(operation, first, second),
    });
    if (!hasEquations) {
      this.toEquations = transportTo(source.signature);
      this.fromEquations = remembered(transportTo(rules.signature));
      this.run = rules.run({ "sscc-body": () => (call) => rules.normal(this.body(call)) });
    }
    this.translator = new Translator(model, this.symbols);
  }

  /** The processes of the `run`s. A user's equation on processes may draw or ask the solver, so it waits for a run. */
  started(runs: readonly Scoped<{ readonly process: Process }>[]): () => Term[] {
    const instances = (): Term[] => {
      const budget = new Budget();
      return runs.map(({ process, scope }) => this.instanceOf(process, scope, budget));
    };
    if (this.run === this.equations && !this.rules.stock) return instances;
    const made = instances();
    return () => made.map((process) => this.rules.normal(process));
  }

  /** The variable of the mu that this call stands for, if it stands for one. */
  muVariable(key: string): string | undefined {
    return this.translator.definition(key)?.mu?.name;
  }

  /** To show a body makes no choice, and a fault in it is reported only when a run gets there. */
  bodyToShow(call: Term): Term | undefined {
    const { equations } = this;
    try {
      return equations.unobserved(() => equations.using({ chance: NO_CHANCE }, () => this.body(call)));
    } catch (error) {
      if (error instanceof InputError || error instanceof Inconclusive) return undefined;
      throw error;
    }
  }

  private instanceOf(process: Process, scope: Scope, budget: Budget): Term {
    const bindings = bindingsIn(scope);
    const values = bindings.map(({ value }) => value!);
    const definition = this.translator.run(
      process,
      bindings.map(({ name }) => name),
    );
    const { instance, bind, unbound } = this.symbols;
    const template = this.begin({ definition, values }, budget);
    const environment = listUnder(bind, unbound, values.toReversed());
    return this.fromEquations(this.equations.apply(instance, [template, environment]));
  }

  private body(call: Term): Term | undefined {
    const { body } = this.symbols;
    const process = this.equations.apply(body, [this.toEquations(call)]);
    return isOp(process, body) ? undefined : this.fromEquations(process);
  }

  private begin(instance: NonNullable<Unfolding["current"]>, budget: Budget): Term {
    const { size, span, template } = instance.definition;
    this.current = instance;
    this.translator.budget = budget;
    budget.spend(size, span);
    return template;
  }

  private definitionOf(call: Node): Term | undefined {
    const [key, values] = [argument(call, 0) as string, argumentsOfCall(this.symbols.argument, call)];
    if (this.deferred.has(key)) throw this.deferred.get(key)!;
    const definition = this.translator.definition(key);
    if (definition?.parameters.length !== values.length) return undefined;
    return this.begin({ key, definition, values }, new Budget());
  }

  private deferring(template: Term, environment: Term): Term {
    const { instance, call, noArguments } = this.symbols;
    try {
      return this.equations.apply(instance, [template, environment]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const key = `<fault at ${error.line}:${error.column}>`;
      this.deferred.set(key, error);
      return make(call, [key, noArguments.constant!]);
    }
  }

  /** An error says which values the text had. */
  private compute(operation: Term, first: Term, second: Term): Term {
    try {
      return this.translator.functions.compute(operation, first, second);
    } catch (error) {
      if (!(error instanceof InputError) || this.current === undefined) throw error;
      const { key, definition, values } = this.current;
      const { parameters, mu } = definition;
      const bound = parameters.flatMap((name, i) =>
        mu?.reads.has(name) === false ? [] : `${name} = ${showValue(values[i])}`,
      );
      if (key !== undefined && mu === undefined) error.message += `, in the call ${showCall(key, values)}`;
      else if (bound.length > 0) error.message += `, where ${bound.join(", ")}`;
      throw error;
    }
  }
}

const showValue = (value: Term): string => (isQid(value) ? qidName(value) : showNumber(value));

export const showCall = (name: string, args: readonly Term[]): string =>
  args.length === 0 ? name : `${name}(${args.map(showValue).join(", ")})`;
