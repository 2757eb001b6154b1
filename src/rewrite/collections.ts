// Reduces the terms of an associative operator that has equations or a built-in. Its equations match with extension.
import type { Goal } from "../match/matcher.js";
import { Scope } from "../match/scope.js";
import { isLazy, normalize, staysLazy } from "../match/shape.js";
import { open, put, seal, sizeOfBag } from "../term/bag.js";
import { argumentsOf, countOf, make } from "../term/build.js";
import type { Op } from "../term/signature.js";
import { isLiteral, isOp, type Node, type Term } from "../term/term.js";
import { formsFor } from "./collapse.js";
import { Emitter, extensionFor, freeCollector, inContext } from "./emitter.js";
import { compileAtTop, owiseLast } from "./equations.js";
import { CollectionParts } from "./parts.js";
import type { BuiltinCode, Program } from "./program.js";
import { reactionOf, type Reaction } from "./reaction.js";
import { Soup } from "./soup.js";
import { leftOf } from "./statement-index.js";
import type { Equation } from "./theory.js";
import { triggersFor, type Triggers } from "./triggers.js";

/** The right side of the first equation that applies, among what lies outside its match; or undefined. */
type Attempt = (subject: Term) => Term[] | undefined;

/** Up to this size a bag is matched whole, with the equations in their order. Past it, only what is new is matched. */
const LARGEST_MATCHED_WHOLE = 12;

export class CollectionReducer {
  private readonly equations: readonly Equation[];
  private readonly builtin: BuiltinCode | undefined;
  private readonly lazy: boolean;
  private regular: Attempt | undefined;
  private everything: Attempt | undefined;
  private incremental: { triggers: Triggers; others: Attempt } | undefined;

  constructor(
    private readonly program: Program,
    private readonly op: Op,
  ) {
    this.equations = owiseLast(program.equations.of(op)).flatMap((each) => formsFor(op, each, leftOf(each)));
    this.builtin = program.builtinOf(op);
    this.lazy = isLazy(op, 0);
    if (this.lazy) program.leaveUnreduced(op);
  }

  /** The arguments are in normal form, unless they are lazy. */
  reduce(args: readonly Term[]): Term {
    const { op } = this;
    if (this.lazy) return this.reduceLazily(make(op, args));
    if (this.builtin !== undefined && args.length === 2) {
      const result = this.builtin(args[0], args[1]);
      if (result !== undefined) return this.program.reduceLiteral(result);
    }
    if (op.shape === "sequence") return this.reduceWhole(make(op, args));
    let largest = 0;
    for (let i = 1; i < args.length; i++) if (countOf(op, args[i]) > countOf(op, args[largest])) largest = i;
    return this.reduceInto(open(op, args[largest]), args.toSpliced(largest, 1));
  }

  /** Adds terms in normal form to an open bag that is in normal form. */
  reduceInto(bag: Node, added: readonly Term[]): Term {
    const size = added.reduce((sum: number, term) => sum + countOf(this.op, term), sizeOfBag(bag));
    if (size <= LARGEST_MATCHED_WHOLE || this.builtin !== undefined || this.lazy) {
      for (const term of added) put(bag, term);
      return this.lazy ? this.reduceLazily(seal(bag)) : this.reduceWhole(seal(bag));
    }
    const { triggers, others } = (this.incremental ??= this.compileIncremental());
    const soup = new Soup(bag, triggers);
    for (let i = added.length - 1; i >= 0; i--) soup.push(added[i]);
    soup.react();
    return this.reduceWhole(seal(bag), others);
  }

  /** The elements are in normal form. */
  reduceWhole(term: Term, attempt?: Attempt): Term {
    const { op } = this;
    for (; ; attempt = undefined) {
      if (this.builtin !== undefined && isOp(term, op)) term = this.fold(term, this.builtin);
      if (!isOp(term, op)) return term;
      const parts = (attempt ?? (this.everything ??= this.compile(this.equations)))(term);
      if (parts === undefined) return term;
      if (parts.length === 1) return parts[0];
      term = make(op, parts);
    }
  }

  /** Under `strat (0)` the elements stay as they are. Under `strat (0 1 2 0)` they are reduced once no equation applies. */
  private reduceLazily(term: Term): Term {
    const { op, program, equations } = this;
    const waits = !staysLazy(op, 0);
    const attempt = (this.regular ??= this.compile(waits ? equations.filter((each) => !each.owise) : equations));
    for (let parts; isOp(term, op) && (parts = attempt(term)) !== undefined; term = make(op, parts)) {
      if (parts.length === 1) return parts[0];
    }
    if (!isOp(term, op)) return program.force(term);
    return waits ? this.reduceWhole(make(op, argumentsOf(term).map(program.force))) : term;
  }

  /** Combines the literals among the arguments: in a list, those that are neighbours. */
  private fold(term: Node, builtin: BuiltinCode): Term {
    const args = argumentsOf(term);
    const ordered = this.op.shape === "bag" ? [...args.filter(isLiteral), ...args.filter((x) => !isLiteral(x))] : args;
    const folded: Term[] = [];
    for (const next of ordered) {
      const last = folded.at(-1);
      const result = last !== undefined && isLiteral(last) && isLiteral(next) ? builtin(last, next) : undefined;
      if (result === undefined) folded.push(next);
      else folded[folded.length - 1] = this.program.reduceLiteral(result);
    }
    return folded.length === args.length ? term : make(this.op, folded);
  }

  private compileIncremental(): { triggers: Triggers; others: Attempt } {
    const reactions = this.equations.map((each) => (each.owise ? undefined : reactionOf(this.op, each, "equation")));
    const isLocal = (each: Reaction | undefined): each is Reaction => each !== undefined && each.rest === undefined;
    return {
      triggers: triggersFor(this.program, this.op, reactions.filter(isLocal)),
      others: this.compile(this.equations.filter((_, i) => !isLocal(reactions[i]))),
    };
  }

  private compile(equations: readonly Equation[]): Attempt {
    const { op, program } = this;
    const emitter = new Emitter(program);
    const attempts = equations.map((equation) => emitter.unit.block(() => this.attempt(emitter, equation)));
    const onWhole = emitter.unit.build<Attempt>(`function (whole) {\n${attempts.join("\n")}\n}`);
    const loose = equations.flatMap((equation) => {
      const left = leftOf(equation);
      if (left.kind !== "variable") return [];
      return [{ attempt: compileAtTop(program, equation), parts: new CollectionParts(program, op, left) }];
    });
    if (loose.length === 0) return onWhole;
    const onParts: Attempt = (whole) => {
      for (const { attempt, parts } of loose) {
        const result = parts.replaceInside(whole, attempt);
        if (result !== undefined) return [result];
      }
      return undefined;
    };
    return (whole) => onWhole(whole) ?? onParts(whole);
  }

  private attempt(emitter: Emitter, equation: Equation): string {
    const { op } = this;
    const left = leftOf(equation);
    const right = normalize(equation.right);
    const extended = left.kind === "application" && left.op === op;
    const extension = extended ? extensionFor(op, freeCollector(op, left, equation.conditions)) : undefined;
    const goal: Goal = { pattern: left, subject: "whole", unreduced: "top", extension };
    return emitter.solve([goal], equation.conditions, [right], new Scope(), (scope) => {
      const applied = emitter.applied(equation, () => "whole", scope);
      if (extension === undefined) return `${applied}return [${emitter.value(right, scope)}];`;
      const parts = inContext(extension, scope, "result");
      if (!this.lazy) return `${applied}const result = ${emitter.value(right, scope)};\nreturn ${parts};`;
      // What takes the place of some of the arguments is an argument, and so waits as they do.
      const reduced = emitter.unit.call(this.program.force, "result");
      const result = `const result = ${emitter.expressions.suspended(right, scope)}, parts = ${parts};`;
      return `${applied}${result}\nreturn parts.length === 1 ? [${reduced}] : parts;`;
    });
  }
}
