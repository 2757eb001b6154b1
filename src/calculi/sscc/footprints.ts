// What a process can read and write, in which spaces: at its next event, and ever. Each answer is an upper bound.
import { evaluate, truthOf } from "../../property/constant.js";
import { type Scope, bindingsIn } from "../../property/scope.js";
import { type Expression, partsOf } from "../../syntax/expression.js";
import { elementsOf } from "../../term/build.js";
import { isInteger, isQid, isRational } from "../../term/literal.js";
import { hashOf } from "../../term/order.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { argumentsOfCall } from "../shared/calls.js";
import { attempt } from "../shared/expressions.js";
import { type Bound, boundIn, withParameters, withoutValues } from "./bindings.js";
import type { Calculus } from "./calculus.js";
import { Kinds } from "./kinds.js";
import { scopedParts } from "./lexicon.js";
import { inBody, inLoop } from "./parts.js";
import type { Lifted } from "./sites.js";
import { type Space, showName } from "./space.js";
import type { DataSymbols } from "./symbols.js";
import { type Invocation, type Loop, type Process, isRange } from "./tree.js";

/** The part of a space that is used. Any other is the name of a cell or a message. */
export const STORE = " store";

/** What is left out is not known, and so may be anything. */
export interface Access {
  readonly part?: string;
  readonly space?: string;
  readonly index?: string;
  readonly writes: boolean;
}

export interface Footprint {
  /** By its guard, by its next event, and by all that starts at the instant of that event. */
  readonly next: readonly Access[];
  readonly ever: readonly Access[];
  /** Its next event may create a space. */
  readonly creates: boolean;
}

const ANYTHING: Access = { writes: true };
const UNKNOWN: Footprint = { next: [ANYTHING], ever: [ANYTHING], creates: true };

/** A definition that is called in more ways is taken with unknown arguments, and then in an unknown space. */
const MOST_CALLS = 16;
const MOST_ROUNDS = 64;
const MOST_VISITS = 5000;

/** Where a process is, and whether it gets there by the end of the next event. */
interface At {
  readonly path: Term | undefined;
  readonly isNext: boolean;
}

interface Recursion {
  readonly name: string;
  readonly body: Process;
  readonly scope: Scope;
  readonly outer: Recursion | undefined;
}

interface Text {
  readonly scope: Scope;
  readonly mu: Recursion | undefined;
}

const later = (at: At): At => ({ ...at, isNext: false });

/** Of an element of a state that is no object. */
export const footprintOf = (element: Term, calculus: Calculus, data: DataSymbols): Footprint =>
  new Walk(calculus, data).of(element as Node);

class Walk {
  private readonly next = new Map<string, Access>();
  private readonly ever = new Map<string, Access>();
  private creates = false;
  private readonly calls = new Map<Process, Set<string>>();
  private readonly open: (() => void)[] = [];
  private readonly kinds: Kinds;

  constructor(
    private readonly calculus: Calculus,
    private readonly data: DataSymbols,
  ) {
    this.kinds = new Kinds(calculus.model);
  }

  of(element: Node): Footprint {
    const { symbols } = this.calculus;
    const isRunning = element.op === symbols.after;
    const message = isRunning ? (argument(element, 1) as Node) : element;
    const rival = argument(message, message.op === this.data.won ? 0 : 1);
    const contest = isOp(rival, this.data.rival) ? (argument(rival, 0) as Node) : undefined;
    const at = { path: argument(contest ?? message, 0), isNext: true };
    // The actions of a race drop one another.
    if (contest) this.note({ part: ` race ${hashOf(contest)}`, writes: true }, at);
    this.process(argument(message, 1), at, isRunning);
    for (let visits = 0; this.open.length > 0; visits++) {
      if (visits > MOST_VISITS) return UNKNOWN;
      this.open.pop()!();
    }
    return { next: [...this.next.values()], ever: [...this.ever.values()], creates: this.creates };
  }

  private note(access: Access, { path, isNext }: At): void {
    const placed = { ...access, space: path === undefined ? undefined : this.calculus.model.paths.show(path) };
    const key = JSON.stringify([placed.part, placed.space, placed.index, placed.writes]);
    this.ever.set(key, placed);
    if (isNext) this.next.set(key, placed);
  }

  private moved(kind: "in" | "out", name: Term | undefined, at: At): At {
    const { model, symbols } = this.calculus;
    const { path } = at;
    if (kind === "out")
      return { ...at, path: path !== undefined && isOp(path, symbols.inside) ? argument(path, 1) : undefined };
    const isKnown = path !== undefined && name !== undefined && (isInteger(name) || isQid(name));
    const names = isKnown ? [...model.paths.namesOn(path), name] : undefined;
    const space = names?.reduce<Space | undefined>((outer, each) => outer?.children.get(showName(each)), model.root);
    this.creates ||= at.isNext && space === undefined;
    return { ...at, path: names && model.paths.of(names) };
  }

  /** A process of the rules. If it `isRunning`, its own event is the next. */
  private process(process: Term, at: At, isRunning = false): void {
    const { symbols, unfolding } = this.calculus;
    const { data } = this;
    const node = process as Node;
    const end = isRunning ? at : later(at);
    const part = (index: number, where: At): unknown =>
      this.open.push(() => this.process(argument(node, index), where));
    switch (node.op) {
      case symbols.nil:
      case data.recording:
        return;
      case symbols.tell:
        return this.note({ part: STORE, writes: true }, end);
      case symbols.ask:
        if (!isRunning) this.note({ part: STORE, writes: false }, at);
        return void part(1, end);
      case symbols.timeout:
        this.note({ part: STORE, writes: false }, at);
        part(2, later(at));
        return void part(3, end);
      case symbols.wait:
        return void part(1, end);
      case symbols.in:
      case symbols.out:
        return void part(0, this.moved(node.op === symbols.in ? "in" : "out", argument(node, 1), end));
      case data.going:
        return this.going(argument(node, 0), at).forEach((where) => part(1, where));
      case symbols.parallel:
        return [0, 1].forEach((index) => part(index, at));
      case symbols.exc:
      case symbols.ind:
        for (const branch of elementsOf(symbols.branches, argument(node, 0)))
          this.open.push(() => this.process(argument(branch as Node, 1), at));
        return;
      case data.rival:
        return this.process(argument(node, 1), at, isRunning);
      case data.closure: {
        const { process: text, bindings, mu } = unfolding.translator.terms.sites.at(argument(node, 0));
        const scope = this.scopeOf(bindings, unfolding.printer.valuesIn(argument(node, 2)));
        return this.text(text!, { scope, mu: recursionOf(mu, scope) }, at, isRunning);
      }
      case symbols.call: {
        const definition = unfolding.translator.definition(argument(node, 0) as string);
        if (definition === undefined) break;
        const scope = this.scopeOf(bindingsIn(definition.scope), argumentsOfCall(symbols.argument, node).reverse());
        return this.enter(definition.body, { scope, mu: recursionOf(definition.mu, scope) }, at);
      }
    }
    this.note(ANYTHING, { ...at, path: undefined });
  }

  /** A `go` takes no time only if it need not move. */
  private going(target: Term | undefined, at: At): At[] {
    const { paths } = this.calculus.model;
    const path = target !== undefined && paths.has(target) ? target : undefined;
    const moves = path !== undefined && at.path !== undefined && paths.show(path) !== paths.show(at.path);
    return moves
      ? [{ path, isNext: false }]
      : [
          { path, isNext: false },
          { ...at, path: at.path ?? path },
        ];
  }

  /** `values` has the innermost first. */
  private scopeOf(bindings: readonly Bound[], values: readonly Term[]): Scope {
    const { model, unfolding } = this.calculus;
    return bindings.reduce<Scope>((outer, binding, depth) => {
      const given = values[bindings.length - 1 - depth];
      const value = given === undefined ? undefined : unfolding.translator.terms.values.unwrap(given);
      const isPlain =
        value !== undefined &&
        (typeof value === "boolean" || isRational(value) || isQid(value) || model.paths.has(value));
      return { ...binding, outer, value: binding.value ?? (isPlain ? value : undefined) };
    }, undefined);
  }

  private isFixed(expression: Expression, scope: Scope): boolean {
    return attempt(() => this.kinds.check(expression, scope).isFixed) === true;
  }

  private valueOf(expression: Expression, scope: Scope): Term | undefined {
    return this.isFixed(expression, scope)
      ? attempt(() => evaluate(expression, this.calculus.model.lookup(scope)))
      : undefined;
  }

  private uses(expression: Expression | undefined, scope: Scope, at: At, writes = false): void {
    if (expression === undefined) return;
    const { lexicon } = this.calculus.model;
    if (expression.kind === "call" && expression.callee.name === "size") {
      const [kind] = partsOf(expression);
      return this.note({ part: kind.kind === "name" ? kind.name : undefined, writes }, at);
    }
    const name = expression.kind === "indexed" ? expression.family : expression;
    if (name.kind === "name" && lexicon.isCell(name, scope)) {
      const index = expression.kind === "indexed" ? this.valueOf(expression.index, scope) : undefined;
      this.note({ part: name.name, index: index === undefined ? undefined : String(hashOf(index)), writes }, at);
    }
    if (name.kind === "name" && lexicon.carriesReads && boundIn(scope, name.name)?.role === "constraint")
      this.note({ writes }, at);
    for (const [part, inner] of scopedParts(expression, scope)) this.uses(part, inner, at);
  }

  private rounds(loop: Loop | undefined, scope: Scope, at: At): Scope[] {
    if (loop === undefined) return [scope];
    const { model } = this.calculus;
    const { domain, filter } = loop;
    const any = inLoop(loop, scope, model.lexicon);
    const bounds = isRange(domain) ? [domain.from, domain.to] : partsOf(domain);
    for (const bound of bounds) this.uses(bound, scope, at);
    this.uses(filter, any, at);
    if (!bounds.every((bound) => this.isFixed(bound, scope)) || (filter && !this.isFixed(filter, { ...any, value: 0 })))
      return [any];
    const few = attempt(() => {
      const rounds: Scope[] = [];
      for (const round of model.rounds(loop, scope)) if (round && rounds.push(round) > MOST_ROUNDS) return undefined;
      return rounds;
    });
    return few ?? [any];
  }

  /** A process of the model's text. */
  private text(process: Process, { scope, mu }: Text, at: At, isRunning = false): void {
    const { model } = this.calculus;
    const end = isRunning ? at : later(at);
    const inner = inBody(process, scope, model.lexicon);
    const start = (part: Process, where: At, around = inner): unknown =>
      this.open.push(() => this.text(part, { scope: around, mu }, where));
    if ("duration" in process) this.uses(process.duration, scope, at);
    if ("where" in process) this.uses(process.where, inner, at);
    if ("guard" in process) {
      this.uses(process.guard, scope, at);
      this.note({ part: STORE, writes: false }, at);
    }
    switch (process.kind) {
      case "nil":
        return;
      case "tell":
        this.uses(process.constraint, scope, at);
        return this.note({ part: STORE, writes: true }, end);
      case "ask":
      case "wait":
        return void start(process.body, end);
      case "timeout":
        start(process.body, later(at));
        return void start(process.otherwise, end, scope);
      case "set":
        for (const { cell, value } of process.assignments) {
          this.uses(cell, scope, end, true);
          this.uses(value, scope, end);
        }
        return void start(process.body, end);
      case "send":
      case "take":
        for (const field of process.fields) this.uses(field, scope, process.kind === "take" ? at : end);
        if (process.kind === "take") this.note({ part: process.message.name, writes: false }, at);
        this.note({ part: process.message.name, writes: true }, end);
        return void start(process.body, end);
      case "in":
      case "out":
        this.uses(process.space, scope, at);
        return void start(process.body, this.moved(process.kind, this.valueOf(process.space, scope), later(at)));
      case "go":
        this.uses(process.target, scope, at);
        return this.going(this.valueOf(process.target, scope), at).forEach((where) => start(process.body, where));
      case "let":
        this.uses(process.value, scope, at);
        return void start(process.body, at, { ...inner!, value: this.valueOf(process.value, scope) });
      case "record":
        return this.uses(process.value, scope, at);
      case "if": {
        this.uses(process.condition, scope, at);
        const isFixed = this.isFixed(process.condition, scope);
        const value = isFixed ? attempt(() => truthOf(process.condition, model.lookup(scope))) : undefined;
        if (value !== false) start(process.body, at);
        if (value !== true) start(process.otherwise, at);
        return;
      }
      case "parallel":
        return process.operands.forEach((operand) => start(operand, at));
      case "for":
        return this.rounds(process.loop, scope, at).forEach((round) => start(process.body, at, round));
      case "race":
        for (const round of this.rounds(process.loop, scope, at))
          for (const rival of process.operands) start(rival, at, round);
        return;
      case "exc":
      case "ind":
        for (const round of this.rounds(process.loop, scope, at)) {
          for (const { weight, body } of process.branches) {
            this.uses(weight, round, at);
            start(body, at, round);
          }
        }
        return;
      case "mu":
        return this.enter(
          process.body,
          { scope, mu: { name: process.name.name, body: process.body, scope, outer: mu } },
          at,
        );
      case "use":
        return this.call(process, { scope, mu }, at);
      default:
        return this.note(ANYTHING, { ...at, path: undefined });
    }
  }

  private call({ name, args }: Invocation, { scope, mu }: Text, at: At): void {
    while (mu !== undefined && mu.name !== name.name) mu = mu.outer;
    if (mu !== undefined) return this.enter(mu.body, { scope: mu.scope, mu }, at);
    if (boundIn(scope, name.name)?.role === "process") return this.note(ANYTHING, { ...at, path: undefined });
    const proc = this.calculus.model.definitions.procs.get(name.name)!;
    let inner = proc.scope;
    args.forEach((arg, i) => {
      if (arg.kind !== "process") this.uses(arg, scope, at);
      const blank = withParameters(inner, [proc.parameters[i]]) as Bound;
      inner = { ...blank, value: arg.kind === "process" || blank.role ? undefined : this.valueOf(arg, scope) };
    });
    this.enter(proc.body, { scope: inner, mu: undefined }, at);
  }

  /** The body of a definition, unless it has been entered in just this way. */
  private enter(body: Process, text: Text, at: At): void {
    const ways = this.calls.get(body) ?? new Set<string>();
    this.calls.set(body, ways);
    const scope = ways.size < MOST_CALLS ? text.scope : withoutValues(text.scope);
    const where = ways.size < 2 * MOST_CALLS ? at : { ...at, path: undefined };
    const { printer, model } = this.calculus;
    const values = bindingsIn(scope).map(({ value }) => (value === undefined ? null : printer.value(value)));
    const way = JSON.stringify([values, where.path === undefined ? null : model.paths.show(where.path), where.isNext]);
    if (ways.has(way)) return;
    ways.add(way);
    this.open.push(() => this.text(body, { scope, mu: scope === text.scope ? text.mu : forgettingIn(text.mu) }, where));
  }
}

const forgettingIn = (mu: Recursion | undefined): Recursion | undefined =>
  mu && { ...mu, scope: withoutValues(mu.scope), outer: forgettingIn(mu.outer) };

/** The scope starts with the bindings that were around each mu. */
function recursionOf(mu: Lifted | undefined, scope: Scope): Recursion | undefined {
  return (
    mu && {
      name: mu.name,
      body: mu.body,
      scope: bindingsIn(scope)[mu.parameters.length - 1],
      outer: recursionOf(mu.outer, scope),
    }
  );
}
