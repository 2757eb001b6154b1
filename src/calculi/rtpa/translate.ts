// From processes to the terms of rules/rtpa.maude.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { DISTRIBUTIONS } from "../../builtin/distribution.js";
import type { Scope } from "../../property/scope.js";
import { type Expression, type Name, namesIn } from "../../syntax/expression.js";
import { joined } from "../../syntax/limits.js";
import { make } from "../../term/build.js";
import type { Term } from "../../term/term.js";
import type { Use } from "../shared/declarations.js";
import { checkCount } from "../shared/definitions.js";
import { depthOf, listUnder } from "../shared/expressions.js";
import { collectionOf } from "../shared/rules.js";
import { type Expressions, bindName, refuseReserved } from "../threads/expressions.js";
import { type Model, RESERVED } from "./model.js";
import { type Storage, familyOf } from "./storage.js";
import type { Symbols } from "./symbols.js";
import type { Arm, Composition, Process, Target } from "./syntax.js";

/** Where a process stands. */
export interface Place {
  readonly scope: Scope;
  /** The construct that a `break` would leave, in a calculus that has one. */
  readonly exit?: { readonly isLoop: boolean; isUsed: boolean };
}

const isNow = (expression: Expression): boolean => expression.kind === "name" && expression.name === "now";

export class Translator {
  readonly bodies = new Map<string, Term>();
  /** The events that some dispatch waits for. No other needs a flag in the state. */
  readonly awaited = new Set<string>();
  protected readonly expressions: Expressions<Process>;

  constructor(
    protected readonly symbols: Symbols,
    protected readonly model: Model,
    protected readonly storage: Storage,
  ) {
    this.expressions = storage.expressions;
  }

  /** Translates every definition too. */
  run(): Term {
    for (const [name, { body, parameters }] of this.model.definitions.procs) {
      this.model.definitions.check(parameters, () =>
        this.bodies.set(name, this.process(body, { scope: parameters.reduce<Scope>(bindLocal, undefined) })),
      );
    }
    return this.process(this.model.run, { scope: undefined });
  }

  event({ name, span }: Name): Term {
    const { events, definitions } = this.model;
    if (events.has(name)) return this.expressions.name(name);
    const failure = definitions.failureOf(name);
    if (failure !== undefined) throw failure;
    const what = definitions.whatIs(name);
    if (what !== undefined) throw new InputError(`${name} is ${what}, not an event`, span);
    throw new InputError(
      `there is no event ${name}`,
      span,
      didYouMean(name, [...events]) ?? `Declare it: event ${name}.`,
    );
  }

  protected process(process: Process, place: Place): Term {
    const translate = (): Term => this.listed(this.termOf(process, place), process.span, place);
    return this.model.definitions.check(process, translate) ?? this.symbols.skip.constant!;
  }

  protected listed(term: Term, span: Span, { scope }: Place): Term {
    return this.expressions.listing.record(term, span, depthOf(scope));
  }

  protected termOf(process: Process, place: Place): Term {
    const { symbols, expressions, storage } = this;
    const { scope } = place;
    switch (process.kind) {
      case "skip":
      case "stop":
        return symbols[process.kind].constant!;
      case "assign":
        return this.assignment(process.target, process.value, scope);
      case "alloc": {
        const address = expressions.checked("natural", process.value, scope);
        return make(symbols.allocate, [storage.variable(process.target, scope), address]);
      }
      case "release":
        return make(symbols.release, [storage.variable(process.target, scope)]);
      case "inc":
      case "dec": {
        const { kind, target, span } = process;
        const [term, operator] = [storage.target(target, scope), kind === "inc" ? ("+" as const) : ("-" as const)];
        const operation = expressions.values.binary(operator, span, target.span, span);
        const changed = expressions.applied(operator, operation, [
          make(symbols.contents, [term]),
          expressions.constant(1),
        ]);
        return make(symbols[kind], [term, changed]);
      }
      case "eval":
        return make(symbols.evaluate, [expressions.expression(process.value, scope)]);
      case "raise":
        return make(symbols.raise, [this.event(process.event)]);
      case "sequence":
        return this.sequence(process.parts, place);
      case "use":
        return make(symbols.call, this.use(process, scope));
      case "goto":
        return make(symbols.goto, this.use(process.use, scope));
      case "if":
      case "switch":
        return this.leavable(false, place, (inner) => this.listed(this.selection(process, inner), process.span, place));
      case "while":
      case "repeat":
      case "for":
        return this.leavable(true, place, (inner) => this.listed(this.loop(process, inner), process.span, place));
      case "composition":
        return this.composition(
          process.operator,
          process.operands.map((each) => this.process(each, { scope })),
        );
      case "interrupt":
        return make(symbols.interrupt, [this.process(process.body, place), this.process(process.handler, place)]);
      case "wait":
        refuseDistribution(process.value);
        return this.fromNow(
          [{ head: process.value, body: { kind: "skip", span: process.span }, span: process.span }],
          place,
        );
      case "at":
        return this.at(process.arms, place);
      case "on":
      case "onInterrupt": {
        const arms = process.arms.map(({ head, body }, i) =>
          make(symbols.eventArm, [i, this.awaitedEvent(head), this.process(body, place)]),
        );
        return make(symbols[process.kind], [collectionOf(symbols.arms, arms)]);
      }
      case "added":
        throw new InputError("this is no part of rtpa", process.span);
    }
  }

  protected sequence(parts: readonly Process[], place: Place): Term {
    const terms = parts.map((part) => this.process(part, place));
    return terms.length === 0
      ? this.symbols.nil.constant!
      : joined(terms, (a, b) => make(this.symbols.sequence, [a, b]));
  }

  protected composition(operator: Composition, operands: readonly Term[]): Term {
    const { parallel, concur, interleave } = this.symbols;
    return make({ "||": parallel, "<|>": concur, "|||": interleave }[operator], [this.all(operands)]);
  }

  protected all(processes: readonly Term[]): Term {
    return listUnder(this.symbols.processes, this.symbols.noProcesses, processes);
  }

  /** Translates a loop, an `if` or a `switch`. */
  protected leavable(_isLoop: boolean, place: Place, translate: (inner: Place) => Term): Term {
    return translate(place);
  }

  protected awaitedEvent(event: Name): Term {
    this.awaited.add(event.name);
    return this.event(event);
  }

  private assignment(target: Target, value: Expression, scope: Scope): Term {
    const { symbols, storage } = this;
    const term = storage.target(target, scope);
    if (value.kind === "call" && value.callee.name === "addr") {
      checkCount("addr", 1, value.args, value.span);
      return make(symbols.address, [term, storage.variable(value.args[0], scope)]);
    }
    const [to, from] = [familyOf(target), familyOf(value)];
    const ofClock = isNow(value) ? symbols.timing : offsetOf(value) && symbols.duration;
    const ofStorage = to
      ? { mem: symbols.write, port: symbols.output }[to]
      : from && { mem: symbols.read, port: symbols.input }[from];
    return make(ofStorage ?? ofClock ?? symbols.assign, [term, this.expressions.expression(value, scope)]);
  }

  private use(use: Use, scope: Scope): Term[] {
    this.model.definitions.definitionOf(use);
    return [this.expressions.name(use.name.name), this.expressions.arguments(use.args, scope)];
  }

  private selection(process: Process & { kind: "if" | "switch" }, place: Place): Term {
    const { symbols, expressions } = this;
    const otherwise = (body: Process | undefined): Term => (body ? this.process(body, place) : symbols.nil.constant!);
    if (process.kind === "if") {
      const condition = expressions.checked("test", process.condition, place.scope);
      return make(symbols.branch, [condition, this.process(process.yes, place), otherwise(process.no)]);
    }
    const value = expressions.expression(process.value, place.scope);
    const arms = process.arms.filter((arm): arm is Arm<Expression> => arm.head !== "else");
    const cases = this.cases(arms, place, (head) => expressions.expression(head, place.scope));
    return make(symbols.switch, [value, cases, otherwise(process.arms.find(({ head }) => head === "else")?.body)]);
  }

  private loop(process: Process & { kind: "while" | "repeat" | "for" }, place: Place): Term {
    const { symbols, expressions } = this;
    if (process.kind === "for") {
      const bounds = [process.range.from, process.range.to].map((each) =>
        expressions.checked("whole", each, place.scope),
      );
      return make(symbols.for, [
        ...bounds,
        this.process(process.body, { ...place, scope: bindLocal(place.scope, process.index) }),
      ]);
    }
    const [condition, body] = [
      expressions.checked("test", process.condition, place.scope),
      this.process(process.body, place),
    ];
    if (process.kind === "while") return make(symbols.while, [condition, body]);
    this.listed(make(symbols.again, [condition, body]), process.span, place);
    return make(symbols.repeat, [body, condition]);
  }

  private cases(arms: readonly Arm<Expression>[], place: Place, headOf: (head: Expression) => Term): Term {
    const { symbols } = this;
    const parts = arms.map(({ head, body }) => [headOf(head), this.arm(body, place)]);
    return parts.reduceRight<Term>((rest, part) => make(symbols.case, [...part, rest]), symbols.noCases.constant!);
  }

  /** The `skip` that a `wait` is short for has no text of its own. */
  private arm(body: Process, place: Place): Term {
    return body.kind === "skip" ? this.symbols.skip.constant! : this.process(body, place);
  }

  private at(arms: readonly Arm<Expression>[], place: Place): Term {
    const offsets = arms.flatMap((arm) => {
      const head = offsetOf(arm.head);
      return head === undefined ? [] : [{ ...arm, head }];
    });
    if (offsets.length === arms.length) return this.fromNow(offsets, place);
    this.storage.clockReadings++;
    return make(this.symbols.at, [
      this.cases(arms, place, (head) => this.expressions.checked("number", head, place.scope)),
    ]);
  }

  private fromNow(arms: readonly Arm<Expression>[], place: Place): Term {
    const { functions } = this.expressions;
    const [{ head }] = arms;
    const lapse = functions.add("", functions.distribution({ name: "", operands: [head], expression: head }));
    const cases = this.cases(arms, place, (each) => this.expressions.checked("number", each, place.scope));
    return make(this.symbols.atNowPlus, [lapse, cases]);
  }
}

function bindLocal(scope: Scope, name: Name): Scope {
  refuseReserved(name, RESERVED);
  return bindName(scope, name);
}

/** The d of `now + d`, `d + now` or `now + d - e`, where d does not read the clock. */
function offsetOf(time: Expression): Expression | undefined {
  if (isNow(time)) return { kind: "literal", value: 0, span: time.span };
  if (time.kind !== "binary" || (time.operator !== "+" && time.operator !== "-")) return undefined;
  const [left, right] = [time.left, time.right].map((side) => namesIn(side).some(isNow));
  if (left === right || (right && time.operator === "-")) return undefined;
  const inner = offsetOf(left ? time.left : time.right);
  return inner && (left ? { ...time, left: inner } : { ...time, right: inner });
}

function refuseDistribution(duration: Expression): void {
  if (duration.kind !== "call" || !(DISTRIBUTIONS.has(duration.callee.name) || duration.callee.name === "Discrete"))
    return;
  throw new InputError(
    "nothing in rtpa is random",
    duration.span,
    "For random delays, use stopa: rename the file to .stopa.",
  );
}
