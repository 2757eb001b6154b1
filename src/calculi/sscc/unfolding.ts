// Gives the equations of rules/sscc.maude the model's text and its arithmetic, and asks them for processes.
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import { NO_CHANCE } from "../../rewrite/chance.js";
import type { Builtin, Builtins, Run } from "../../rewrite/run.js";
import type { Budget } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import { isRational, qid } from "../../term/literal.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { argumentsOfCall } from "../shared/calls.js";
import type { Scoped } from "../shared/definitions.js";
import { listUnder } from "../shared/expressions.js";
import { Rules } from "../shared/rules.js";
import { remembered } from "../shared/stores.js";
import { transportTo } from "../shared/transport.js";
import type { Bound } from "./bindings.js";
import type { Model } from "./model.js";
import { Readings } from "./readings.js";
import { Printer } from "./show.js";
import { DATA_SYMBOLS, type DataSymbols, type Symbols, TEMPLATE_SYMBOLS, type TemplateSymbols } from "./symbols.js";
import { type Definition, Translator } from "./translate.js";
import type { Process } from "./tree.js";
import { openOf } from "../../property/arithmetic.js";
import { equal } from "../../term/order.js";

/** A call with a drawn number or a time among its arguments is never met again, so few calls are worth remembering. */
const MEMO_OF_DRAWS = 50_000;

interface Instance {
  readonly key?: string;
  readonly definition: Definition;
  readonly values: readonly Term[];
}

export class Unfolding {
  /** Of the rules that the model runs by. */
  readonly run: Run;
  readonly symbols: TemplateSymbols;
  readonly translator: Translator;
  readonly printer: Printer;
  /** These two are there if the model has data. */
  readonly data: DataSymbols | undefined;
  readonly readings: Readings | undefined;
  /** Of the rules that have the equations. */
  private readonly equations: Run;
  private readonly toEquations: (term: Term) => Term = (term) => term;
  private readonly fromEquations: (term: Term) => Term = (term) => term;
  /** The errors of branches with no weight, by the name of the call that stands for each. */
  private readonly deferred = new Map<string, InputError>();
  private readonly budget: Budget;
  /** The instance or the closure under way. A call in it is not unfolded, so there is only one. */
  private current: Instance | undefined;
  private site: Term | undefined;
  private environment: Term = 0;

  /**
   * A module that includes SSCC alone, and a copy of the rules of version 1, have only the hook for `body`. The built-in
   * equations serve them in a signature of their own, so that none of their names can clash with the user's.
   */
  constructor(
    private readonly model: Model,
    private readonly rules: Rules,
    symbols: Symbols,
  ) {
    const hasEquations = rules.signature.special("sscc-definition") !== undefined;
    const source = hasEquations ? rules : new Rules("sscc", {}, rules.host, "SSCC-UNFOLDING");
    this.symbols = source.ops(TEMPLATE_SYMBOLS);
    this.data = model.survey.hasData ? rules.ops(DATA_SYMBOLS) : undefined;
    this.readings = this.data && new Readings(symbols, this.symbols, this.data, () => this.run);
    this.run = this.equations = source.run(
      {
        "sscc-definition": () => (call) => this.definitionOf(call as Node),
        "sscc-deferred-error": () => (template, environment) => this.deferring(template, environment),
        "value-compute": () => (operation, first, second) => this.compute(operation, first, second),
        ...(this.data && this.hooksOfData(this.data, this.readings!)),
      },
      model.survey.isInexact ? MEMO_OF_DRAWS : undefined,
    );
    if (!hasEquations) {
      this.toEquations = transportTo(source.signature);
      this.fromEquations = remembered(transportTo(rules.signature));
      this.run = rules.run({ "sscc-body": () => (call) => rules.normal(this.body(call)) });
    }
    this.translator = new Translator(model, this.symbols, this.data!, () => this.run.chance);
    this.printer = new Printer(model, symbols, this, (term) => rules.loaded.print(term));
    this.budget = model.budget();
  }

  /** The processes of the `run`s. A user's equation on processes may draw or ask the solver, so it waits for a run. */
  started(runs: readonly Scoped<{ readonly process: Process }>[], maySplit: boolean): () => Term[] {
    // A closure has the numbers of its places, which must not depend on which calls some run has met first.
    if (this.data) for (const name of this.model.definitions.procs.keys()) this.translator.definition(name);
    const instances = (): Term[] => {
      const budget = this.model.budget();
      return runs.map(({ process, scope }) => this.instanceOf(process, scope, budget));
    };
    if (maySplit || (this.run === this.equations && !this.rules.stock)) return instances;
    const made = instances();
    return () => made.map((process) => this.rules.normal(process));
  }

  /** The variable of the mu that this call stands for, if it stands for one. */
  muVariable(key: string): string | undefined {
    return this.translator.definition(key)?.mu?.name;
  }

  /** To show a body makes no choice, and a fault in it is reported only when a run gets there. */
  bodyToShow(call: Term): Term | undefined {
    return this.aside(() => this.body(call));
  }

  /** What `compute` gives without a choice or a fault. It is neither counted nor traced. */
  aside<T>(compute: () => T): T | undefined {
    const { equations } = this;
    try {
      return equations.unobserved(() => equations.using({ chance: NO_CHANCE }, compute));
    } catch (error) {
      if (error instanceof InputError || error instanceof Inconclusive) return undefined;
      throw error;
    }
  }

  private hooksOfData(data: DataSymbols, readings: Readings): Builtins {
    const sampled: Builtin = () => (operation, values) => this.compute(operation, make(this.symbols.list, [values]), 0);
    return {
      "sscc-entering": () => (site, environment) => {
        this.site = site;
        this.environment = environment;
        this.renewBudget();
        return environment;
      },
      "value-same": () => (a, b) => ((openOf(a) ?? openOf(b)) ? this.translator.terms.values.same(a, b) : equal(a, b)),
      "sscc-reading": () => readings.note,
      "sscc-wakes": readings.builtin((attributes, attempt) => readings.isEnabled(attributes, attempt)),
      "sscc-lapses": readings.builtin((attributes, attempt) => this.run.apply(data.hasLapsed, [attributes, attempt])),
      "sscc-solved": () => (store, value) => this.solved(store, value),
      "sscc-sampled": Object.assign(sampled, { effect: true }),
      // Only a closure reads the clock, and no closure is evaluated under a memo.
      "sscc-clock": (run) => () => {
        if (run.chance.random !== undefined)
          return this.translator.terms.values.wrap(argument(run.clock!() as Node, 0));
        throw new Inconclusive("the model reads now, and the states of a graph have no time; use run or estimate");
      },
    };
  }

  private solved(store: Term, value: Term): Term {
    const { solver } = this.rules.host;
    const { constraints, terms } = this.translator;
    const { kind, term, members } = constraints.unwrap(value);
    if (kind !== undefined || isRational(term!)) return solver.satisfiable(store) ? term! : terms.values.nothing;
    const only = solver.uniqueValue(store, term!);
    return only === undefined ? terms.values.nothing : members ? qid(members[only as number]) : terms.values.wrap(only);
  }

  private instanceOf(process: Process, scope: Scope, budget: Budget): Term {
    const { terms } = this.translator;
    const values = bindingsIn(scope).map(({ value }) => terms.values.wrap(value!));
    const { instance, bind, unbound } = this.symbols;
    terms.budget = budget;
    const template = this.begin({ definition: this.translator.run(process, scope), values });
    const environment = listUnder(bind, unbound, values.toReversed());
    return this.fromEquations(this.equations.apply(instance, [template, environment]));
  }

  private body(call: Term): Term | undefined {
    const { body } = this.symbols;
    const process = this.equations.apply(body, [this.toEquations(call)]);
    return isOp(process, body) ? undefined : this.fromEquations(process);
  }

  private renewBudget(): void {
    this.budget.spent = 0;
    this.translator.terms.budget = this.budget;
  }

  private begin(instance: Instance): Term {
    const { size, span, template } = instance.definition;
    this.current = instance;
    this.site = undefined;
    this.translator.terms.budget.spend(size, span);
    return template;
  }

  private definitionOf(call: Node): Term | undefined {
    const [key, values] = [argument(call, 0) as string, argumentsOfCall(this.symbols.argument, call)];
    if (this.deferred.has(key)) throw this.deferred.get(key)!;
    const definition = this.translator.definition(key);
    if (definition?.parameters.length !== values.length) return undefined;
    this.renewBudget();
    return this.begin({ key, definition, values });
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
      return this.translator.terms.functions.compute(operation, first, second);
    } catch (error) {
      if (error instanceof InputError) error.message += this.circumstances();
      throw error;
    }
  }

  private circumstances(): string {
    const { current, site, environment, printer } = this;
    const where = (bound: string[]): string => (bound.length === 0 ? "" : `, where ${bound.join(", ")}`);
    if (site !== undefined) return where(printer.bindings(site, environment));
    if (current === undefined) return "";
    const { key, definition, values } = current;
    const { mu } = definition;
    if (key !== undefined && mu === undefined) return `, in the call ${printer.call(key, values)}`;
    const bound: Bound[] = bindingsIn(definition.scope);
    return where(
      bound.flatMap((each, i) => (mu?.reads.has(each.name) === false ? [] : printer.binding(each, values[i]))),
    );
  }
}
