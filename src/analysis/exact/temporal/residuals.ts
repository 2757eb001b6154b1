// What is left to show of a formula after some states of a run. It is a Boolean function of the formula's parts, and as
// an ordered decision diagram it has one form, so there are finitely many. They are the states of a deterministic
// automaton (Esparza and Křetínský, 2014), whose product with a chain is a chain with the same probabilities.
import {
  Closure,
  FALSE as FALSE_PART,
  type Ltl,
  type Subformula,
  TRUE as TRUE_PART,
} from "../../../explore/ltl/formula.js";

export const [REFUTED, PROVED] = [0, 1];

/** Whether each atom holds in one state. */
export type Truth = (atom: number) => boolean;

/** `otherwise or (part and then)`. The functions are monotone, so `otherwise` implies `then`. */
interface Decision {
  readonly part: number;
  readonly then: number;
  readonly otherwise: number;
}

export class Residuals {
  readonly first: number;
  /** Each comes after its own parts. */
  readonly parts: readonly Subformula[];
  private readonly decisions: Decision[] = [REFUTED, PROVED].map((end) => ({ part: -1, then: end, otherwise: end }));
  private readonly numbers = new Map<string, number>();
  private readonly joined = new Map<string, number>();
  private readonly moves = new Map<number, { atoms: number[]; next: Map<string, number> }>();

  constructor(formula: Ltl) {
    const closure = new Closure();
    const root = closure.add(formula, false);
    this.parts = closure.nodes;
    this.first = this.whole(root);
  }

  /** What the run must satisfy after this state, if it must satisfy `residual` from this state on. */
  after(residual: number, truth: Truth): number {
    if (!this.moves.has(residual)) {
      const atoms = this.partsIn(residual, false).flatMap((part) =>
        isLiteral(this.parts[part]) ? [this.parts[part].left] : [],
      );
      this.moves.set(residual, { atoms: [...new Set(atoms)], next: new Map() });
    }
    const { atoms, next } = this.moves.get(residual)!;
    let key = "";
    for (const atom of atoms) key += truth(atom) ? "1" : "0";
    if (!next.has(key))
      next.set(
        key,
        this.progress(residual, (atom) => key[atoms.indexOf(atom)] === "1"),
      );
    return next.get(key)!;
  }

  holds(residual: number, partHolds: (part: number) => boolean): boolean {
    while (residual > PROVED) {
      const { part, then, otherwise } = this.decisions[residual];
      residual = partHolds(part) ? then : otherwise;
    }
    return residual === PROVED;
  }

  /** Whether it holds of a run that is in one state for ever. */
  holdsAtRest(residual: number, truth: Truth): boolean {
    const holds = (part: number): boolean => {
      const { kind, left, right } = this.parts[part];
      if (kind === "true" || kind === "false") return kind === "true";
      if (kind === "atom" || kind === "not-atom") return truth(left) === (kind === "atom");
      if (kind === "and") return holds(left) && holds(right);
      return kind === "or" ? holds(left) || holds(right) : holds(kind === "next" ? left : right);
    };
    return this.holds(residual, holds);
  }

  /** The parts that it depends on, and theirs, in rising order. `later` includes what stands under a `next`. */
  partsIn(residual: number, later: boolean): number[] {
    const [residuals, parts] = [new Set([residual]), new Set<number>()];
    for (const each of residuals) {
      if (each <= PROVED) continue;
      const { part, then, otherwise } = this.decisions[each];
      parts.add(part);
      residuals.add(then).add(otherwise);
    }
    for (const part of parts) {
      const subformula = this.parts[part];
      if (subformula.kind === "next" && later) parts.add(subformula.left);
      if (["and", "or", "until", "release"].includes(subformula.kind)) parts.add(subformula.left).add(subformula.right);
    }
    return [...parts].sort((a, b) => a - b);
  }

  private progress(residual: number, truth: Truth): number {
    const ofPart = new Map<number, number>();
    for (const part of this.partsIn(residual, false)) {
      const { kind, left, right } = this.parts[part];
      const [first, second] = [ofPart.get(left)!, ofPart.get(right)!];
      let rest;
      if (kind === "atom" || kind === "not-atom") rest = truth(left) === (kind === "atom") ? PROVED : REFUTED;
      else if (kind === "and" || kind === "or") rest = this.join(kind, first, second);
      else if (kind === "until") rest = this.join("or", second, this.join("and", first, this.whole(part)));
      else if (kind === "release") rest = this.join("and", second, this.join("or", first, this.whole(part)));
      else rest = this.whole(kind === "next" ? left : part);
      ofPart.set(part, rest);
    }
    const done = new Map([REFUTED, PROVED].map((end) => [end, end]));
    const substituted = (each: number): number => {
      if (!done.has(each)) {
        const { part, then, otherwise } = this.decisions[each];
        done.set(each, this.join("or", substituted(otherwise), this.join("and", ofPart.get(part)!, substituted(then))));
      }
      return done.get(each)!;
    };
    return substituted(residual);
  }

  /** The residual that says that this part holds. */
  private whole(part: number): number {
    if (part === TRUE_PART || part === FALSE_PART) return part === TRUE_PART ? PROVED : REFUTED;
    const { kind, left, right } = this.parts[part];
    if (kind === "and" || kind === "or") return this.join(kind, this.whole(left), this.whole(right));
    return this.decision(part, PROVED, REFUTED);
  }

  private decision(part: number, then: number, otherwise: number): number {
    if (then === otherwise) return then;
    const key = `${part} ${then} ${otherwise}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.decisions.push({ part, then, otherwise }) - 1);
    return this.numbers.get(key)!;
  }

  private join(kind: "and" | "or", a: number, b: number): number {
    const neutral = kind === "and" ? PROVED : REFUTED;
    if (a === b || b === neutral) return a;
    if (a === neutral) return b;
    if (a <= PROVED || b <= PROVED) return 1 - neutral;
    const key = `${kind} ${Math.min(a, b)} ${Math.max(a, b)}`;
    if (!this.joined.has(key)) {
      const part = Math.max(this.decisions[a].part, this.decisions[b].part);
      const [then, otherwise] = (["then", "otherwise"] as const).map((side) => {
        const [left, right] = [a, b].map((each) =>
          this.decisions[each].part === part ? this.decisions[each][side] : each,
        );
        return this.join(kind, left, right);
      });
      this.joined.set(key, this.decision(part, then, otherwise));
    }
    return this.joined.get(key)!;
  }
}

const isLiteral = ({ kind }: Subformula): boolean => kind === "atom" || kind === "not-atom";
