// From processes to the templates of rules/sscc.maude, whose equations make processes of them.
import type { Span } from "../../diagnostic/errors.js";
import { openOf, asNumber, isNumeric } from "../../property/arithmetic.js";
import { checkedBounds } from "../../property/constant.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import type { Chance } from "../../rewrite/chance.js";
import { type Expression, namesIn } from "../../syntax/expression.js";
import { joined } from "../../syntax/limits.js";
import { countOf, elementAt, make } from "../../term/build.js";
import { qid } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { type Node, type Term, argument } from "../../term/term.js";
import { isFunction, readDuration } from "../shared/durations.js";
import { exactValueOf } from "../shared/functions.js";
import { bindAs, boundIn, roleOfParameter, withParameters, withoutValues } from "./bindings.js";
import { drawing } from "./draws.js";
import { sizeOf } from "./expansion.js";
import type { Model } from "./model.js";
import { type Visitor, inBody, inLoop, visitParts, withBinders } from "./parts.js";
import type { Lifted } from "./sites.js";
import type { DataSymbols, TemplateSymbols } from "./symbols.js";
import { ConstraintExpressions } from "./translate-constraints.js";
import { ValueTerms } from "./translate-values.js";
import {
  type Assigning,
  type Choice,
  type Invocation,
  type Loop,
  type Mu,
  type Posting,
  type Process,
  deductionIn,
  extentOfProcess,
  isRange,
  subprocessesOf,
} from "./tree.js";
import { asTotal, asWeight } from "./weights.js";

/** The text of a `proc`, a mu or a `run`. */
export interface Definition {
  /** The names that its environment binds, outermost first. */
  readonly parameters: readonly string[];
  readonly scope: Scope;
  readonly body: Process;
  readonly template: Term;
  /** See `sizeOf`. */
  readonly size: number;
  readonly span: Span;
  readonly mu?: Lifted;
}

interface Position {
  readonly scope: Scope;
  /** The innermost one around. */
  readonly mu: Lifted | undefined;
  /** The process starts when and where its instance is made, and the environment has the memory there. */
  readonly sees: boolean;
}

/** For a process that starts later than its instance is made, or elsewhere, or maybe never. */
const blind = (at: Position, scope = at.scope): Position => ({ ...at, scope, sees: false });
const seeing = (at: Position, scope = at.scope): Position => ({ ...at, scope, sees: true });

/** The processes have been checked. */
export class Translator {
  readonly terms: ValueTerms;
  readonly constraints: ConstraintExpressions;
  private readonly definitions = new Map<string | Process, Definition>();
  private readonly sources: Span["source"][] = [];

  constructor(
    private readonly model: Model,
    private readonly symbols: TemplateSymbols,
    private readonly data: DataSymbols,
    private readonly chance: () => Chance,
  ) {
    this.terms = new ValueTerms(model, symbols, data);
    this.constraints = new ConstraintExpressions(model, symbols, data, this.terms);
  }

  /** By the name in a call. */
  definition(key: string): Definition | undefined {
    const proc = this.definitions.has(key) ? undefined : this.model.definitions.procs.get(key);
    if (proc === undefined) return this.definitions.get(key);
    const parameters = proc.parameters.map(({ name }) => name);
    return this.define(key, proc.body, withParameters(proc.scope, proc.parameters), parameters);
  }

  /** One for all the rounds of the `for` blocks around the `run`. */
  run(process: Process, scope: Scope): Definition {
    const indices = (): string[] => bindingsIn(scope).map(({ name }) => name);
    return this.definitions.get(process) ?? this.define(process, process, withoutValues(scope), indices());
  }

  private define(
    key: string | Process,
    body: Process,
    scope: Scope,
    parameters: readonly string[],
    mu?: Lifted,
  ): Definition {
    const template = this.process(body, { scope, mu, sees: false });
    const definition = { parameters, scope, body, template, size: sizeOf(body), span: body.span, mu };
    this.definitions.set(key, definition);
    return definition;
  }

  private process(process: Process, at: Position): Term {
    const { data, model } = this;
    if (!model.survey.hasData) return this.opened(process, at);
    const closure = (translate: () => Term): Term => this.closure(process, at, translate);
    const inner = inBody(process, at.scope, model.lexicon);
    switch (process.kind) {
      case "set":
      case "send":
      case "take":
        return closure(() => this.action(process, at));
      case "let":
        return closure(() =>
          make(data.let, [this.drawn(process.value, at.scope), this.process(process.body, seeing(at, inner))]),
        );
      case "local": {
        const { constraints } = this;
        const sort = model.data.sortNamed(process.sort);
        const variable = (number: Term): Term =>
          constraints.wrap(constraints.operands.variableNamed(`${process.name.name}'${number}`, sort));
        const fresh = this.terms.functions.add("local", variable);
        return closure(() => make(data.local, [fresh, this.process(process.body, blind(at, inner))]));
      }
      case "race":
        return closure(() => make(data.race, [this.rivals(process.loop, process.operands, seeing(at))]));
      case "watch":
        if (!model.lexicon.reads(process.guard, at.scope)) break;
        return closure(() =>
          make(data.watching, [
            this.constraints.constraint(process.guard, at.scope),
            this.process(process.body, seeing(at)),
          ]),
        );
      case "ask":
      case "timeout":
        if (model.lexicon.reads(process.guard, at.scope) || deductionIn(process.guard))
          return closure(() => this.action(process, at));
    }
    if (at.sees || !this.startsByReading(process, at.scope)) return this.opened(process, at);
    return closure(() => make(data.starting, [this.opened(process, seeing(at))]));
  }

  private closure(process: Process, { scope, mu }: Position, translate: () => Term): Term {
    const parts = this.terms.closing(extentOfProcess(process), process, scope, translate);
    this.terms.sites.at(parts[0]).mu = mu;
    return make(this.data.later, parts);
  }

  private startsByReading(process: Process, outer: Scope): boolean {
    const { lexicon } = this.model;
    let reads = false;
    visitParts(process, outer, lexicon, {
      expression: (expression, usage, scope) =>
        void (reads ||= usage !== "carried" && lexicon.reads(expression, scope)),
      process: () => {},
    });
    return reads;
  }

  /** A template whose instance is the process itself, and no closure. */
  private opened(process: Process, at: Position): Term {
    const { symbols, terms, data, model } = this;
    const { scope } = at;
    const later = (inner: Process): Term => this.process(inner, blind(at));
    const constraint = (expression: Expression): Term => this.constraints.constraint(expression, scope);
    switch (process.kind) {
      case "tell":
        return make(symbols.tell, [constraint(process.constraint)]);
      case "ask":
      case "watch":
        return make(symbols[process.kind], [constraint(process.guard), later(process.body)]);
      case "timeout": {
        const [guard, limit] = [constraint(process.guard), this.duration(process.duration, scope)];
        return make(symbols.timeout, [guard, limit, later(process.body), later(process.otherwise)]);
      }
      case "wait":
        return make(symbols.wait, [this.duration(process.duration, scope), later(process.body)]);
      case "in":
      case "out": {
        const name = terms.passing(
          "space",
          (value, span) => model.paths.asSpaceName(value, span),
          process.space,
          scope,
        );
        return make(symbols[process.kind], [later(process.body), name]);
      }
      case "go": {
        const target = terms.passing("go", (value, span) => model.paths.asPath(value, span), process.target, scope);
        return make(data.go, [target, later(process.body)]);
      }
      case "record":
        return make(data.record, [
          process.name.name,
          process.value ? this.recorded(process.value, scope) : terms.constant(1),
        ]);
      case "parallel":
        return joinedBy(
          symbols.parallel,
          process.operands.map((operand) => this.process(operand, at)),
        );
      case "exc":
      case "ind":
        return this.choice(process, at);
      case "for":
        return this.loop(process.loop, at, [process.body], "template", (inner) => this.process(process.body, inner));
      case "if": {
        const [yes, no] = [sizeOf(process.body), sizeOf(process.otherwise)];
        const chosen = terms.functions.add("if", (value) => {
          terms.budget.spend(terms.values.unwrap(value) ? yes : no, process.span);
          return value;
        });
        const test = make(symbols.unary, [chosen, terms.checked("test", process.condition, scope)]);
        return make(symbols.conditional, [test, this.process(process.body, at), this.process(process.otherwise, at)]);
      }
      case "mu":
        return this.useOf(this.lift(process, at), scope);
      case "use":
        return this.use(process, at);
      default:
        return make(symbols.just, [symbols.nil.constant!]);
    }
  }

  private use({ name, args }: Invocation, at: Position): Term {
    const { terms, data, model } = this;
    const { scope } = at;
    let { mu } = at;
    while (mu !== undefined && mu.name !== name.name) mu = mu.outer;
    if (mu !== undefined) return this.useOf(mu, scope);
    if (boundIn(scope, name.name)?.role === "process") return make(data.unquoted, [terms.expression(name, scope)]);
    const { parameters } = model.definitions.procs.get(name.name)!;
    const values = args.map((arg, i) => {
      if (arg.kind === "process") return make(data.quoted, [this.process(arg.process, blind(at))]);
      const isHandedOn = arg.kind === "name" && boundIn(scope, arg.name)?.role === "constraint";
      if (roleOfParameter(parameters[i]) !== "constraint" || isHandedOn) return terms.expression(arg, scope);
      const constraint = (): Term => this.constraints.constraint(arg, scope);
      return model.lexicon.reads(arg, scope)
        ? make(data.carry, terms.closing(arg.span, undefined, scope, constraint))
        : constraint();
    });
    return make(this.symbols.use, [name.name, terms.all(values)]);
  }

  /** What a closure or a race holds. */
  private action(process: Process, at: Position): Term {
    const { data, terms } = this;
    const { scope } = at;
    if (process.kind === "wait")
      return make(data.pausing, [this.duration(process.duration, scope), this.process(process.body, blind(at))]);
    if (process.kind === "ask") return this.asking(process.guard, process.body, at);
    if (process.kind === "timeout") {
      const ask = this.asking(process.guard, process.body, at);
      return make(data.within, [
        ask,
        this.duration(process.duration, scope),
        this.process(process.otherwise, seeing(at)),
      ]);
    }
    const guarded = process as Assigning | Posting;
    if (guarded.kind === "take") return this.take(guarded, at);
    const body = this.process(guarded.body, seeing(at));
    const write =
      guarded.kind === "set"
        ? make(data.set, [this.assignments(guarded, scope), body])
        : make(data.send, [
            qid(guarded.message.name),
            terms.all(guarded.fields.map((field) => terms.expression(field, scope))),
            body,
          ]);
    return guarded.where ? make(data.provided, [terms.checked("test", guarded.where, scope), write]) : write;
  }

  private asking(guard: Expression, body: Process, at: Position): Term {
    const { constraints, data } = this;
    const deduction = deductionIn(guard);
    if (deduction === undefined || guard.kind !== "binary")
      return make(data.asking, [constraints.constraint(guard, at.scope), this.process(body, blind(at))]);
    const equation = this.terms.functions.add("==", (term, value) =>
      constraints.wrap(constraints.operands.combined(guard, constraints.unwrap(term), constraints.unwrap(value))),
    );
    const inner = bindAs(at.scope, deduction.binds?.name ?? "?", {});
    return make(data.deducing, [
      equation,
      constraints.expression(deduction.term, at.scope),
      this.process(body, blind(at, inner)),
    ]);
  }

  private take({ message, fields, where, body }: Posting, at: Position): Term {
    const { data, terms } = this;
    const { values } = terms;
    const given = fields.slice(0, fields.findLastIndex(({ kind }) => kind !== "unknown") + 1);
    const pattern = given.map((field) =>
      field.kind === "unknown" ? terms.constant(values.nothing) : terms.expression(field, at.scope),
    );
    const inner = fields.reduce<Scope>(
      (outer, field) => bindAs(outer, (field.kind === "unknown" && field.binds?.name) || "?", {}),
      at.scope,
    );
    const binders = bindingsIn(withBinders(undefined, fields)).map(({ name }) => name);
    const readsFields = where !== undefined && namesIn(where).some(({ name }) => binders.includes(name));
    const test = readsFields ? terms.checked("test", where, inner) : terms.constant(values.wrap(true));
    const take = make(data.take, [qid(message.name), terms.all(pattern), test, this.process(body, seeing(at, inner))]);
    return where && !readsFields ? make(data.provided, [terms.checked("test", where, at.scope), take]) : take;
  }

  private assignments({ assignments }: Assigning, scope: Scope): Term {
    const { data, terms } = this;
    const cells = assignments.map(({ cell }) => terms.cell(cell, scope));
    const familyOf = (i: number): string | undefined => {
      const { cell } = assignments[i];
      return cell.kind === "indexed" ? cell.family.name : undefined;
    };
    return assignments.reduceRight<Term>((rest, { cell, value }, i) => {
      const rivals = cells.slice(0, i).filter((_, k) => familyOf(k) !== undefined && familyOf(k) === familyOf(i));
      const key = rivals.reduce((own, [, earlier]) => terms.distinct(own, earlier, cell.span), cells[i][1]);
      return make(data.assign, [cells[i][0], key, terms.expression(value, scope), rest]);
    }, data.noAssignments.constant!);
  }

  private rivals(loop: Loop | undefined, rivals: readonly Process[], outer: Position): Term {
    const { symbols, terms } = this;
    const round = (at: Position): Term => {
      const option = (rival: Process): Term =>
        make(symbols.option, [terms.constant(1), this.closure(rival, at, () => this.action(rival, at))]);
      return joinedBy(symbols.options, rivals.map(option));
    };
    return loop ? this.loop(loop, outer, rivals, "options", round) : round(outer);
  }

  private drawn(expression: Expression, scope: Scope): Term {
    const { terms } = this;
    if (expression.kind !== "call" || isFunction(expression.callee.name)) return terms.expression(expression, scope);
    const syntax = readDuration(expression);
    const draw = drawing(syntax, terms.values);
    const operation = terms.functions.add(syntax.name, (list) => draw(terms.itemsOf(list), this.chance()));
    return make(this.data.distributed, [
      operation,
      terms.all(syntax.operands.map((each) => terms.expression(each, scope))),
    ]);
  }

  /** True counts as 1, and false as 0. */
  private recorded(expression: Expression, scope: Scope): Term {
    const number = (given: Term, span: Span): Term => {
      // Only a search has inputs without values, and it reads no record.
      const value = openOf(given) ? (openOf(given)!.known(given) ?? 0) : given;
      if (typeof value === "boolean") return Number(value);
      if (!isNumeric(value)) throw this.model.paths.mismatch("a number", value, span);
      return this.terms.values.wrap(value);
    };
    return this.terms.passing("record", number, expression, scope);
  }

  private duration(expression: Expression, scope: Scope): Term {
    const { terms } = this;
    const syntax = readDuration(expression);
    const distribution = terms.functions.distribution(syntax);
    return terms.applied(syntax.name, (list) => distribution(argument(list as Node, 0)), [
      terms.list(syntax.operands, scope),
    ]);
  }

  /** `round` makes the template, or the options, of one round. */
  private loop(
    loop: Loop,
    at: Position,
    bodies: readonly Process[],
    sort: "template" | "options",
    round: (at: Position) => Term,
  ): Term {
    const { symbols, terms, data, model } = this;
    const { domain, filter } = loop;
    const size = bodies.reduce((sum, body) => sum + sizeOf(body), 0);
    const repeat = (from: Term, to: Term, bounds: (from: Term, to: Term) => [number, number], body: Term): Term => {
      const count = terms.functions.add("..", (low, high) => {
        const [first, last] = bounds(terms.values.unwrap(low), terms.values.unwrap(high));
        const rounds = Math.max(0, last - first + 1);
        terms.budget.spend(rounds * size, domain.span);
        return rounds;
      });
      return make(sort === "template" ? symbols.for : symbols.optionsFor, [
        make(symbols.range, [count, from, to]),
        body,
      ]);
    };
    const within = (scope: Scope): Scope => inLoop(loop, scope, model.lexicon);
    if (isRange(domain) && filter === undefined) {
      const [from, to] = [domain.from, domain.to].map((bound) => terms.expression(bound, at.scope));
      return repeat(
        from,
        to,
        (low, high) => checkedBounds(low, high, domain),
        round({ ...at, scope: within(at.scope) }),
      );
    }
    const naming = sort === "template" ? data.naming : data.namingOptions;
    const [innermost, next] = [0, 1].map((index) => make(symbols.bound, [index]));
    const items = (list: Term): Term => argument(list as Node, 0);
    const last = terms.applied("last", (list) => countOf(symbols.append, items(list)) - 1, [innermost]);
    const item = terms.applied("item", (list, i) => elementAt(symbols.append, items(list), i as number), [
      next,
      innermost,
    ]);
    const scope = within(bindAs(bindAs(at.scope, "the list", {}), "its counter", {}));
    const rounds = repeat(
      terms.constant(0),
      last,
      (low, high) => [low as number, high as number],
      make(naming, [item, round({ ...at, scope })]),
    );
    return make(naming, [terms.members(loop, at.scope, within(at.scope)), rounds]);
  }

  private choice(choice: Choice, outer: Position): Term {
    const { symbols, terms } = this;
    const { kind, loop, branches, span } = choice;
    const probability = (value: Term, at: Span): Term => exactValueOf(asWeight(asNumber(value, at), at));
    const round = (at: Position): Term =>
      joinedBy(
        symbols.options,
        branches.map(({ weight, body }) =>
          make(symbols.option, [terms.passing("weight", probability, weight, at.scope), this.process(body, blind(at))]),
        ),
      );
    const all = loop ? this.loop(loop, outer, subprocessesOf(choice), "options", round) : round(outer);
    if (kind === "ind") return make(symbols.ind, [all]);
    return make(symbols.exc, [
      terms.functions.add("exc", (sum) => asTotal(sum, span, this.model.survey.isInexact)),
      all,
    ]);
  }

  private lift({ name, body, span }: Mu, { scope, mu: outer }: Position): Lifted {
    const reads = new Set(outer?.reads);
    const collector: Visitor = {
      expression: (expression) => namesIn(expression).forEach((each) => reads.add(each.name)),
      process: (part) => {
        if (part.kind === "use" && boundIn(scope, part.name.name)?.role === "process") reads.add(part.name.name);
        visitParts(part, undefined, this.model.lexicon, collector);
      },
    };
    collector.process(body, undefined);
    const parameters = bindingsIn(scope).map((binding) => binding.name);
    if (!this.sources.includes(span.source)) this.sources.push(span.source);
    const key = `mu ${span.start}${"'".repeat(this.sources.indexOf(span.source))}`;
    const mu = { key, name: name.name, body, parameters, reads, outer };
    this.define(mu.key, body, scope, parameters, mu);
    return mu;
  }

  /** The scope starts with the bindings that were around the mu. */
  private useOf({ key, parameters, reads }: Lifted, scope: Scope): Term {
    const { terms } = this;
    const args = parameters.map((name, depth) => (reads.has(name) ? terms.bound(depth, scope) : terms.constant(0)));
    return make(this.symbols.use, [key, terms.all(args)]);
  }
}

const joinedBy = (op: Op, items: readonly Term[]): Term => joined(items, (left, right) => make(op, [left, right]));
