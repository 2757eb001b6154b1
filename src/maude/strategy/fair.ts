// The `frewrite` command. It makes passes over the term, from the leaves up. In each pass, every position that the
// term had at its start may be rewritten `gas` times, and a term is reduced only once its own turn has come.
import { construct, staysLazy } from "../../match/shape.js";
import { areSteady } from "../../rewrite/places.js";
import type { Run } from "../../rewrite/run.js";
import { drop, multiplicity, open, seal, sizeOfBag } from "../../term/bag.js";
import { argumentsOf } from "../../term/build.js";
import { equal } from "../../term/order.js";
import { literal, type Pattern } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import type { Node, Term } from "../../term/term.js";
import { Deliveries } from "./objects.js";
import type { Rotation, Strategy } from "./rewrite.js";

interface Frame {
  /** The subterm as it was at the start of the pass. */
  readonly original: Term;
  /** The arguments in which a rule may apply. Each copy of an element of a multiset has a turn. */
  readonly children: readonly (Term | undefined)[];
  /** What has become of the first of them. */
  readonly results: (Term | undefined)[];
  /** Set once the arguments have had their turns. */
  term: Term | undefined;
  gas: number;
  /** Whether it is inside a lazy argument. */
  readonly lazy: boolean;
  /** Whether no rule has applied in the arguments. */
  quiet: boolean;
}

const isConfiguration = (term: Term): term is Node =>
  typeof term === "object" && term.op.attributes.role === "config" && term.op.shape === "bag";

export class PositionFair implements Strategy {
  private readonly deliveries = new Map<Op, Deliveries>();
  private readonly stack: Frame[] = [];
  private progressed = true;

  constructor(
    private readonly run: Run,
    private term: Term,
    private readonly gas: number,
    private readonly rotation: Rotation,
  ) {}

  get result(): Strategy["result"] {
    const { stack } = this;
    if (stack.length <= 1) return { term: stack[0]?.term ?? this.term };
    let unreduced: Pattern = literal(stack[stack.length - 1].term!);
    for (const { original, children, results } of stack.slice(0, -1).reverse()) {
      const { op } = original as Node;
      const terms = argumentsOf(original as Node);
      const args: Pattern[] = terms.map(literal);
      for (let i = 0, place = 0; i <= results.length; i++, place++) {
        while (op.shape === "bag" && !equal(terms[place], children[i]!)) place++;
        if (children[i] !== undefined) args[place] = i < results.length ? literal(results[i]!) : unreduced;
      }
      unreduced = { kind: "application", op, args };
    }
    return { unreduced };
  }

  step(): boolean {
    const { stack } = this;
    const { places } = this.run;
    for (;;) {
      if (stack.length === 0) {
        if (!this.progressed) return false;
        this.progressed = false;
        this.enter(this.term, false);
      }
      const frame = stack[stack.length - 1];
      if (frame.results.length < frame.children.length) {
        const child = frame.children[frame.results.length];
        if (child === undefined || places.isSettled(child)) frame.results.push(child);
        else this.enter(child, frame.lazy || staysLazy((frame.original as Node).op, frame.results.length));
        continue;
      }
      frame.term ??= this.rebuild(frame);
      const next = frame.gas > 0 ? this.rewriteTop(frame.term, frame.lazy) : undefined;
      if (next !== undefined) {
        frame.term = next;
        frame.gas--;
        return (this.progressed = true);
      }
      stack.pop();
      // A round of deliveries does not try every rule on every match.
      const isUntouched = frame.quiet && frame.gas === this.gas && this.gas > 0 && !isConfiguration(frame.term);
      const quiet = isUntouched && areSteady(this.run.rules.of(frame.term));
      if (quiet) places.markSettled(frame.term);
      if (stack.length === 0) this.term = frame.term;
      else {
        const parent = stack[stack.length - 1];
        parent.results.push(frame.term);
        parent.quiet &&= quiet;
      }
    }
  }

  private enter(original: Term, lazy: boolean): void {
    let children = this.run.places.liveArguments(original);
    const node = original as Node;
    if (children.length > 0 && node.op.shape === "bag" && children.length < sizeOfBag(node)) {
      const copies: Term[] = [];
      for (const child of children) for (let n = multiplicity(node, child!); n > 0; n--) copies.push(child!);
      children = copies;
    }
    this.stack.push({ original, children, results: [], term: undefined, gas: this.gas, lazy, quiet: true });
  }

  private rebuild({ original, children, results, lazy }: Frame): Term {
    let first = 0;
    while (first < results.length && results[first] === children[first]) first++;
    if (first === results.length) return original;
    const node = original as Node;
    const apply = (args: readonly Term[]): Term => (lazy ? construct(node.op, args) : this.run.apply(node.op, args));
    if (node.op.shape !== "bag") return apply(argumentsOf(node).map((arg, i) => results[i] ?? arg));
    if (results.length === sizeOfBag(node)) return apply(results as Term[]);
    const rest = open(node.op, node);
    const added: Term[] = [];
    for (let i = first; i < results.length; i++) {
      if (results[i] === children[i]) continue;
      drop(rest, children[i]!, 1);
      added.push(results[i]!);
    }
    return lazy ? apply([seal(rest), ...added]) : this.run.reduceInto(rest, added);
  }

  private rewriteTop(term: Term, lazy: boolean): Term | undefined {
    const rules = (lazy ? this.run.rules.lazy : this.run.rules).of(term);
    if (rules.length === 0) return undefined;
    if (lazy || !isConfiguration(term)) return this.rotation.apply(rules, term);
    if (!this.deliveries.has(term.op)) this.deliveries.set(term.op, new Deliveries(this.run, this.rotation, rules));
    return this.deliveries.get(term.op)!.round(term);
  }
}
