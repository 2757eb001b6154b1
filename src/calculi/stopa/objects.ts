// The objects that `alloc buf[n] : Int` makes: in expressions and actions, and in properties.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { NoValue } from "../../property/arithmetic.js";
import { type Context, type Meaning, needsOf } from "../../property/meaning.js";
import type { StateView } from "../../property/query.js";
import { type Scope, bindingOf } from "../../property/scope.js";
import type { Call, Expression, Indexed, Name } from "../../syntax/expression.js";
import type { Run } from "../../rewrite/run.js";
import { make, argumentsOf } from "../../term/build.js";
import { isInteger, qidName } from "../../term/literal.js";
import { type Node, type Term, isOp, argument } from "../../term/term.js";
import { type Model, RESERVED } from "../rtpa/model.js";
import { States } from "../rtpa/states.js";
import { Storage } from "../rtpa/storage.js";
import { checkCount } from "../shared/definitions.js";
import type { Rules } from "../shared/rules.js";
import { refuseReserved } from "../threads/expressions.js";
import type { Symbols } from "./symbols.js";

const MOST_SHOWN = 100;

export class ObjectStorage extends Storage {
  override readonly functions = ["exists"];
  readonly objects = new Set<string>();

  /** `created` has the name of each `alloc` of an object. */
  constructor(
    rules: Rules,
    protected override readonly symbols: Symbols,
    model: Model,
    created: readonly Name[],
  ) {
    super(rules, symbols, model);
    for (const name of created) {
      if (this.objects.has(name.name)) continue;
      refuseReserved(name, RESERVED);
      model.definitions.declare(name, "an object");
      this.objects.add(name.name);
    }
  }

  override translate(expression: Expression, scope: Scope): Term | undefined {
    if (expression.kind !== "call" || expression.callee.name !== "exists") return super.translate(expression, scope);
    return make(this.symbols.exists, [this.objectIn(expression)]);
  }

  /** The argument of `exists`. */
  objectIn({ args, span }: Call): Term {
    checkCount("exists", 1, args, span);
    const [object] = args;
    if (object.kind === "name" && this.objects.has(object.name)) return this.expressions.name(object.name);
    const hint =
      (object.kind === "name" && didYouMean(object.name, [...this.objects])) || "Make one with alloc buf[3] : Int.";
    throw new InputError("exists takes the name of an object", object.span, hint);
  }

  /** Gives the index back, if an object of that size has it. An object that does not exist has the size `none`. */
  checkIndex(index: Term, size: Term, name: string, span: Span): Term {
    const { values } = this.expressions;
    if (isInteger(index) && isInteger(size) && index >= 1 && index <= size) return index;
    const missing = `${name}[${values.show(index, 40)}] does not exist`;
    if (isInteger(size))
      throw new NoValue(`${missing}: ${name} has ${size === 0 ? "no elements" : `the elements 1 to ${size}`}`, span);
    throw new NoValue(`${missing}: ${name} is not allocated`, span, `Test exists(${name}) first.`);
  }

  protected override named(name: Name): Term | undefined {
    if (!this.objects.has(name.name)) return super.named(name);
    throw new InputError(`${name.name} is an object, so it needs an index`, name.span, `Write ${name.name}[1].`);
  }

  protected override indexed(indexed: Indexed, scope: Scope): Term | undefined {
    const { expressions } = this;
    const {
      family: { name },
      index,
      span,
    } = indexed;
    if (!this.objects.has(name) || bindingOf(scope, name) !== undefined) return super.indexed(indexed, scope);
    const check = expressions.functions.add("index", (value, size) => this.checkIndex(value, size, name, span));
    return make(this.symbols.elementAt, [check, expressions.name(name), expressions.expression(index, scope)]);
  }
}

export class ObjectStates extends States {
  override readonly functions = ["exists"];

  constructor(
    run: Run,
    protected override readonly symbols: Symbols,
    model: Model,
    protected override readonly storage: ObjectStorage,
  ) {
    super(run, symbols, model, storage);
  }

  override meaning(expression: Expression, context: Context): Meaning | undefined {
    const { storage } = this;
    const { values } = storage.expressions;
    if (expression.kind === "call" && expression.callee.name === "exists") {
      const name = storage.objectIn(expression);
      return { type: "boolean", evaluate: ({ term }) => this.allocation(name, term) !== undefined };
    }
    if (expression.kind !== "indexed" || !storage.objects.has(expression.family.name))
      return super.meaning(expression, context);
    const [name, index] = [
      storage.expressions.name(expression.family.name),
      context.compile(expression.index, "number"),
    ];
    const evaluate = (state: StateView): Term => {
      const [size = values.nothing, type] = this.allocation(name, state.term);
      const checked = storage.checkIndex(index.evaluate(state), size, qidName(name), expression.span);
      return this.valueAt(make(this.symbols.element, [name, checked, type]), state.term);
    };
    return { ...needsOf(index), type: "any", evaluate };
  }

  override nameOf(location: Node): string {
    return location.op === this.symbols.element
      ? `${qidName(argument(location, 0))}[${String(argument(location, 1))}]`
      : super.nameOf(location);
  }

  protected override objectsIn(state: Term): Term[] {
    return [...this.storage.objects].flatMap((text) => {
      const name = this.storage.expressions.name(text);
      const [size = 0, type] = this.allocation(name, state);
      const length = Math.min(Number(size), MOST_SHOWN);
      return Array.from({ length }, (_, i) => make(this.symbols.element, [name, i + 1, type]));
    });
  }

  private allocation(name: Term, state: Term): Term[] {
    const entry = this.run.apply(this.symbols.get, [this.memoryOf(state), make(this.symbols.object, [name])]);
    return isOp(entry, this.symbols.allocated) ? argumentsOf(entry) : [];
  }
}
