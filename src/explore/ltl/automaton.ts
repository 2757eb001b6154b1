// A generalised Büchi automaton with acceptance on its transitions, by the tableau of Couvreur, "On-the-fly
// verification of linear temporal logic" (FM 1999). It is built only for the states and valuations that the model
// reaches, and reads only the atoms that matter in each.
import { Closure, type Ltl } from "./formula.js";

/** A sorted list without repeats. */
type Numbers = readonly number[];

export interface Move {
  readonly target: number;
  /** The `until`s that this move puts off. A run is accepted if it puts none off for ever. */
  readonly promises: Numbers;
}

/** One way for some formulas to hold now: what must then hold from the next state on. */
interface Cover {
  readonly next: Numbers;
  readonly promises: Numbers;
}

/** A decision tree over atoms, grown as valuations are met. */
interface Decision {
  atom: number;
  readonly branches: [Decision | undefined, Decision | undefined];
  moves: readonly Move[] | undefined;
}

const undecided = (): Decision => ({ atom: -1, branches: [undefined, undefined], moves: undefined });

const NOTHING_MORE: readonly Cover[] = [{ next: [], promises: [] }];

const union = (a: Numbers, b: Numbers): Numbers =>
  a.length === 0 ? b : b.length === 0 ? a : [...new Set([...a, ...b])].sort((x, y) => x - y);

const within = (a: Numbers, b: Numbers): boolean => a.every((each) => b.includes(each));
const asksNoMore = (a: Cover, b: Cover): boolean => within(a.next, b.next) && within(a.promises, b.promises);

function weakest(covers: readonly Cover[]): Cover[] {
  let kept: Cover[] = [];
  for (const cover of covers) {
    if (kept.some((other) => asksNoMore(other, cover))) continue;
    kept = [...kept.filter((other) => !asksNoMore(cover, other)), cover];
  }
  return kept;
}

const both = (left: readonly Cover[], right: readonly Cover[]): Cover[] =>
  weakest(
    left.flatMap((a) => right.map((b) => ({ next: union(a.next, b.next), promises: union(a.promises, b.promises) }))),
  );

/** The state with no obligation left, which accepts whatever follows. */
export const SATISFIED = 0;

/**
 * Accepts the paths on which a formula is false. It can also be read as a plain Büchi automaton, whose states are modes:
 * a state of this one, with the number of its eventualities that have been met in turn.
 */
export class Automaton {
  readonly first: number;
  readonly eventualities: Numbers;
  private readonly closure = new Closure();
  private readonly obligations: Numbers[] = [];
  private readonly decisions: Decision[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(formula: Ltl) {
    this.stateOf([]);
    this.first = this.stateOf([this.closure.add(formula, true)]);
    this.eventualities = this.closure.nodes.flatMap(({ kind }, i) => (kind === "until" ? [i] : []));
  }

  get firstMode(): number {
    return this.first * (this.eventualities.length + 1);
  }

  stateIn(mode: number): number {
    return Math.floor(mode / (this.eventualities.length + 1));
  }

  accepts(mode: number): boolean {
    return (mode + 1) % (this.eventualities.length + 1) === 0;
  }

  modeAfter(mode: number, { target, promises }: Move): number {
    const { eventualities } = this;
    let met = this.accepts(mode) ? 0 : mode % (eventualities.length + 1);
    while (met < eventualities.length && !promises.includes(eventualities[met])) met++;
    return target * (eventualities.length + 1) + met;
  }

  /** The same array for the same state and the same values of the atoms that it reads. */
  moves(state: number, holds: (atom: number) => boolean): readonly Move[] {
    let decision: Decision | undefined = this.decisions[state];
    while (decision !== undefined && decision.atom >= 0) decision = decision.branches[holds(decision.atom) ? 1 : 0];
    return decision?.moves ?? this.learn(state, holds);
  }

  private learn(state: number, holds: (atom: number) => boolean): readonly Move[] {
    let decision = this.decisions[state];
    const values = new Map<number, boolean>();
    const read = (atom: number): boolean => {
      if (!values.has(atom)) {
        values.set(atom, holds(atom));
        decision.atom = atom;
        decision = decision.branches[Number(values.get(atom))] ??= undecided();
      }
      return values.get(atom)!;
    };
    const known = new Map<number, readonly Cover[]>();
    let covers = NOTHING_MORE;
    for (const formula of this.obligations[state]) {
      if (covers.length > 0) covers = both(covers, this.covers(formula, read, known));
    }
    const simplified = weakest(covers.map(({ next, promises }) => ({ next: this.essential(next), promises })));
    return (decision.moves = simplified.map(({ next, promises }) => ({ target: this.stateOf(next), promises })));
  }

  private covers(
    formula: number,
    read: (atom: number) => boolean,
    known: Map<number, readonly Cover[]>,
  ): readonly Cover[] {
    const of = (part: number): readonly Cover[] => {
      if (!known.has(part)) known.set(part, this.covers(part, read, known));
      return known.get(part)!;
    };
    const all = (first: readonly Cover[], second: () => readonly Cover[]): readonly Cover[] =>
      first.length === 0 ? first : both(first, second());
    const either = (first: readonly Cover[], second: () => readonly Cover[]): readonly Cover[] =>
      first.some((cover) => asksNoMore(cover, NOTHING_MORE[0])) ? NOTHING_MORE : weakest([...first, ...second()]);
    const { kind, left, right } = this.closure.nodes[formula];
    switch (kind) {
      case "true":
        return NOTHING_MORE;
      case "false":
        return [];
      case "atom":
      case "not-atom":
        return read(left) === (kind === "atom") ? NOTHING_MORE : [];
      case "next":
        return [{ next: [left], promises: [] }];
      case "and":
        return all(of(left), () => of(right));
      case "or":
        return either(of(left), () => of(right));
      case "until":
        return either(of(right), () => both(of(left), [{ next: [formula], promises: [formula] }]));
      case "release":
        return all(of(right), () => either(of(left), () => [{ next: [formula], promises: [] }]));
    }
  }

  /** Drops what `p R q` will expand anyway, so that `always eventually q` has one state and not two. */
  private essential(formulas: Numbers): Numbers {
    const { nodes } = this.closure;
    const implied = new Set(formulas.filter((each) => nodes[each].kind === "release").map((each) => nodes[each].right));
    for (const each of implied) {
      if (nodes[each].kind === "and") implied.add(nodes[each].left).add(nodes[each].right);
    }
    return formulas.filter((each) => !implied.has(each));
  }

  private stateOf(formulas: Numbers): number {
    const key = formulas.join();
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.obligations.push(formulas) - 1);
      this.decisions.push(undecided());
    }
    return this.numbers.get(key)!;
  }
}
