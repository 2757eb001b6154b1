// The successors of a state that is a bag, or has one under its top symbol, found on the vectors of a store. No term is
// built unless a rule is not local. They come in the order of `redexes`, so a state has the same arcs either way.
import { FIRST_PART, MOST_ELEMENTS, SHAPE, type Shape } from "../explore/encoding.js";
import type { Arc } from "../explore/graph.js";
import type { PackedStates } from "../explore/store.js";
import { type Edit, LONGEST_VECTOR } from "../explore/vectors.js";
import { isPlain } from "../match/shape.js";
import { slotOf } from "../term/bag.js";
import { argumentsOf, make } from "../term/build.js";
import type { Op, Sort } from "../term/signature.js";
import { fits } from "../term/sorts.js";
import { argument, type Node, type Term } from "../term/term.js";
import { readLocalRule } from "../theory/local-rule.js";
import { MOST_PARTS } from "./elements.js";
import { Move, Moves, type PartialMatch, type RememberedRule } from "./moves.js";
import type { RuleCode } from "./rules.js";
import type { Run } from "./run.js";

/** Remembering pays while no more than this is learnt, and so much more for each state. */
const LEARNT_AT_FIRST = 20_000;
const LEARNT_PER_STATE = 2;
const MOST_LEARNT = 2_000_000;
const MOST_PREFETCHED = 32;

/** A rule at the top of the state, or at the top of its bag. */
interface Step {
  readonly code: RuleCode;
  readonly isAtTop: boolean;
  readonly local: RememberedRule | undefined;
  /** The fewest and the most elements that the bag may have, if the rule is local. */
  readonly least: number;
  readonly most: number;
}

/** For the states of one shape. */
interface Plan {
  readonly shape: Shape;
  readonly op: Op;
  readonly steps: readonly Step[];
  /** Those that every element must have, since some local rule has a variable of that sort for the rest. */
  readonly sorts: readonly Sort[];
  /** By element: what applies inside it, or null if a state with this element is left to the plain search. */
  readonly insides: (readonly (readonly Move[])[] | null | undefined)[];
}

export class VectorSuccessors {
  /** Whether the elements have repeated too seldom. */
  isFutile = false;
  private readonly moves: Moves;
  private readonly plans: (Plan | null | undefined)[] = [];
  private expanded = 0;
  private readonly successor = new Int32Array(LONGEST_VECTOR);
  private readonly hashes = new Int32Array(MOST_PREFETCHED);
  // What follows is about the state at hand.
  private loaded = -1;
  private readonly vector = new Int32Array(LONGEST_VECTOR);
  private length = 0;
  private hash = 0;
  /**
   * The distinct elements of each group are a chain of places in the vector, which ends in 0. `heads` has the first
   * of each group, and each of the others has the place after a given one.
   */
  private heads = new Uint8Array(1024);
  private readonly nextBySymbol = new Uint8Array(LONGEST_VECTOR);
  private readonly nextByKey = new Uint8Array(LONGEST_VECTOR);
  private readonly nextOfAll = new Uint8Array(LONGEST_VECTOR);
  private readonly chained = new Int32Array(2 * LONGEST_VECTOR);
  private chainedCount = 0;
  private depths = 0;
  private readonly listed: (Move | Step)[] = [];
  private listedCount = 0;
  /** Takes each move in place of `listed`. Only then may conditions and right sides be evaluated. */
  private receiver: ((move: Move | Step) => void) | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly states: PackedStates,
  ) {
    this.moves = new Moves(run, states.encoding.parts);
  }

  /** Returns false, and has visited none, if the state is left to the plain search. */
  forEach(state: number, visit: (target: number) => void): boolean {
    const plan = this.open(state, true);
    if (plan === undefined) return false;
    if (!this.list(plan)) return this.list(plan, (move) => this.follow(plan, move, visit));
    const { listed, listedCount, hashes } = this;
    let count = 0;
    for (let i = 0; i < listedCount && count < MOST_PREFETCHED; i++) {
      const move = listed[i];
      if (move instanceof Move) hashes[count++] = this.hash + move.hash;
    }
    this.states.vectors.prefetch(hashes, count);
    for (let i = 0; i < listedCount; i++) this.follow(plan, listed[i], visit);
    return true;
  }

  /**
   * Each is made when it is asked for. A caller may stop before a rule whose condition never ends, so this gives
   * undefined if one would have to be tried. Call `learn` once the plain search has given all the state's arcs.
   */
  arcs(state: number): Iterable<Arc> | undefined {
    const plan = this.open(state, false);
    if (plan === undefined || !this.list(plan)) return undefined;
    return this.arcsOf(plan, state, this.listed.slice(0, this.listedCount));
  }

  learn(state: number): void {
    const plan = this.open(state, true);
    if (plan !== undefined) this.list(plan, () => undefined);
  }

  private *arcsOf(plan: Plan, state: number, moves: readonly (Move | Step)[]): Generator<Arc> {
    for (const move of moves) {
      if (this.loaded !== state) this.load(state);
      if (move instanceof Move) {
        const target = this.make(plan, move);
        if (target >= 0) yield { target };
      } else yield* this.plainArcs(plan, move);
    }
  }

  private follow(plan: Plan, move: Move | Step, visit: (target: number) => void): void {
    if (move instanceof Move) {
      const target = this.make(plan, move);
      if (target >= 0) visit(target);
    } else for (const { target } of this.plainArcs(plan, move)) visit(target);
  }

  private load(state: number): void {
    this.length = this.states.vectors.read(state, this.vector);
    this.hash = this.states.encoding.hashOf(this.vector, this.length);
    this.loaded = state;
  }

  private *plainArcs({ shape }: Plan, { code, isAtTop }: Step): Generator<Arc> {
    const { states } = this;
    const whole = states.termOf(this.loaded) as Node;
    for (const result of code.results(isAtTop ? whole : argument(whole, shape.hole)))
      yield {
        target: states.intern(isAtTop ? result : make(whole.op, argumentsOf(whole).with(shape.hole, result)), 0),
      };
  }

  private planOf(shape: Shape): Plan | null {
    const { run } = this;
    const { program, rules } = run;
    const { top, collection: op } = shape;
    if (op?.shape !== "bag" || op.idempotent || (top !== undefined && !isPlain(top))) return null;
    if ([op, top ?? op].some((each) => !program.isConstructor(each) || each.attributes.frozen)) return null;
    const others: Sort[] = [];
    const stepOf = (code: RuleCode, wrapper: Op | undefined): Step => {
      const isAtTop = wrapper === top;
      const rule = readLocalRule(program, code.rule, op, wrapper);
      if (rule === undefined) return { code, isAtTop, local: undefined, least: 0, most: 0 };
      if (rule.others !== undefined) others.push(rule.others);
      const taken = rule.stages.reduce((sum, { count }) => sum + count, 0);
      const needsOthers =
        rule.collector !== undefined && (op.unit === undefined || !fits(op.unit, rule.collector, run));
      const [least, most] = [taken + Number(needsOthers), rule.isExact ? taken : MOST_ELEMENTS];
      return { code, isAtTop, local: this.moves.remember(rule), least, most };
    };
    const steps = [
      ...(top === undefined ? [] : rules.ofOperator(top).map((code) => stepOf(code, top))),
      ...rules.ofOperator(op).map((code) => stepOf(code, undefined)),
    ];
    if (steps.length > 0 && steps.every(({ local }) => local === undefined)) return null;
    const sorts = [...new Set(others)];
    return { shape, op, steps, sorts, insides: [] };
  }

  /** Makes this the state at hand, if it can be dealt with here. */
  private open(state: number, mayEvaluate: boolean): Plan | undefined {
    const { vector, moves, plans } = this;
    this.isFutile ||= moves.learnt > Math.min(MOST_LEARNT, LEARNT_AT_FIRST + LEARNT_PER_STATE * this.expanded++);
    this.load(state);
    const number = vector[SHAPE];
    if (plans[number] === undefined) plans[number] = this.planOf(this.states.encoding.shapes[number]);
    const plan = plans[number];
    if (plan === null) return undefined;
    const { start } = plan.shape;
    const { insides } = plan;
    this.depths = 0;
    for (let i = FIRST_PART; i < start; i++) if (!this.isQuiet(vector[i])) return undefined;
    for (let i = start; i < this.length; i++) {
      const inside =
        (vector[i] < insides.length ? insides[vector[i]] : undefined) ??
        (mayEvaluate ? this.admit(plan, vector[i]) : null);
      if (inside === null) return undefined;
      if (inside.length > this.depths) this.depths = inside.length;
    }
    this.chain(start);
    return plan;
  }

  private chain(start: number): void {
    const { vector, chained, nextBySymbol, nextByKey, nextOfAll } = this;
    const { bySymbol, byKey, groups } = this.moves.elements;
    if (this.heads.length < groups) this.heads = new Uint8Array(2 * groups);
    const { heads } = this;
    for (let i = 0; i < this.chainedCount; i++) heads[chained[i]] = 0;
    let count = 0;
    let first = 0;
    for (let i = this.length - 1; i >= start; i--) {
      const element = vector[i];
      if (i > start && element === vector[i - 1]) continue;
      const symbol = (chained[count++] = bySymbol[element]);
      const key = (chained[count++] = byKey[element]);
      nextBySymbol[i] = heads[symbol];
      nextByKey[i] = heads[key];
      nextOfAll[i] = first;
      heads[symbol] = heads[key] = first = i;
    }
    heads[0] = first;
    this.chainedCount = count;
  }

  /** No rule may apply inside the other arguments of the top symbol. */
  private isQuiet(part: number): boolean {
    const { places } = this.run;
    const term = this.states.encoding.parts.termAt(part);
    return places.isSettled(term) || places.walk(term).next() === undefined;
  }

  private admit({ op, sorts, insides }: Plan, element: number): readonly (readonly Move[])[] | null {
    const { run, moves } = this;
    this.isFutile ||= element >= MOST_PARTS;
    if (insides[element] === null || this.isFutile) return null;
    const term = this.states.encoding.parts.termAt(element);
    moves.elements.enter(element);
    const inside = sorts.every((sort) => fits(term, sort, run)) ? moves.inside(op, element) : null;
    while (insides.length < element) insides.push(undefined);
    // The elements of the first slot have their turns among the others, and not before them.
    return (insides[element] = slotOf(term) === 0 && inside?.length !== 0 ? null : inside);
  }

  /** Returns false if it came to a condition that it may not evaluate. */
  private list(plan: Plan, receiver?: (move: Move | Step) => void): boolean {
    const { vector, length } = this;
    const { steps, insides, shape } = plan;
    const size = length - shape.start;
    this.receiver = receiver;
    this.listedCount = 0;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      if (step.local === undefined) this.use(step);
      else if (size >= step.least && size <= step.most && !this.match(plan, step.local, 0, step.local.empty))
        return false;
    }
    for (let depth = 0; depth < this.depths; depth++) {
      for (let i = shape.start; i < length; i++) {
        const inside = insides[vector[i]]!;
        if (depth >= inside.length || (i > shape.start && vector[i] === vector[i - 1])) continue;
        for (let k = 0; k < inside[depth].length; k++) this.use(inside[depth][k]);
      }
    }
    return true;
  }

  private use(move: Move | Step): void {
    if (this.receiver === undefined) this.listed[this.listedCount++] = move;
    else this.receiver(move);
  }

  private match(plan: Plan, rule: RememberedRule, stage: number, partial: PartialMatch): boolean {
    const { vector, heads, moves } = this;
    const { group } = partial;
    const after = group === 0 ? this.nextOfAll : partial.isKeyed ? this.nextByKey : this.nextBySymbol;
    for (let i = group < heads.length ? heads[group] : 0; i !== 0; i = after[i]) {
      const element = vector[i];
      const longer = moves.extend(rule, stage, partial, element);
      for (let k = 0; k < longer.length; k++) {
        const next = longer[k];
        if (next.copies > 1 && (i + next.copies > this.length || vector[i + next.copies - 1] !== element)) break;
        if (!(next.isWhole ? this.conclude(plan, rule, next) : this.match(plan, rule, stage + 1, next))) return false;
      }
    }
    return true;
  }

  private conclude({ op }: Plan, rule: RememberedRule, match: PartialMatch): boolean {
    if (match.moves === undefined && this.receiver === undefined) return false;
    const moves = (match.moves ??= this.moves.conclude(rule, op, match));
    for (let i = 0; i < moves.length; i++) this.use(moves[i]);
    return true;
  }

  /** The state to which a move leads from the one at hand, or -1 if it is only work. */
  private make(plan: Plan, move: Move): number {
    this.run.meter.charge(move.rewrites);
    const { removed, added } = move;
    if (added === undefined) return -1;
    const { vector, length, successor } = this;
    const { start } = plan.shape;
    const size = length - start - removed.length + added.length;
    if (size < 2 || size > MOST_ELEMENTS || move.terms !== undefined) return this.makeTerm(plan, move);
    const { vectors } = this.states;
    const hash = (this.hash + move.hash) | 0;
    // Most successors have been met before.
    const known = vectors.findEdited(vector, start, length, move as Edit, hash);
    if (known >= 0) return known;
    return vectors.intern(successor, this.moves.elements.merge(vector, start, length, removed, added, successor), hash);
  }

  /** For a successor that has another shape. */
  private makeTerm({ shape, op }: Plan, { removed, added, terms }: Move): number {
    const { parts } = this.states.encoding;
    const termsOf = (numbers: readonly number[]): Term[] => numbers.map((part) => parts.termAt(part));
    const kept = [...this.vector.subarray(shape.start, this.length)];
    for (const element of removed) kept.splice(kept.indexOf(element), 1);
    const elements = [...termsOf(kept), ...(terms ?? termsOf(added!))];
    const bag = elements.length === 0 ? op.unit! : make(op, elements);
    const others = termsOf([...this.vector.subarray(FIRST_PART, shape.start)]);
    return this.states.intern(shape.top ? make(shape.top, others.toSpliced(shape.hole, 0, bag)) : bag, 0);
  }
}
