// The one-step rewrites of a term.
import type { Arc } from "../explore/graph.js";
import type { StateStore } from "../explore/store.js";
import type { Term } from "../term/term.js";
import type { Substitution } from "../term/variable.js";
import type { Rule } from "../theory/theory.js";
import { Branching } from "./chance.js";
import type { Position, Walk } from "./places.js";
import type { RuleCode } from "./rules.js";
import type { Run } from "./run.js";

/** One way in which a rule applies. It stays valid when its cursor moves on. */
export interface Redex {
  readonly rule: Rule;
  /** The subterm at whose top the rule applies. */
  readonly subject: Term;
  /** The value of the rule's `weight`, if it has one. */
  readonly weight: Term | undefined;
  /** Evaluates the right side, and gives the normal form of the whole term. */
  rewrite(): Term;
}

export interface RedexOptions {
  /** Only the rules with this label. */
  readonly label?: string;
  /** Values, in normal form, that the rules' variables must have. */
  readonly given?: Substitution;
  /** Only at the top of the term. */
  readonly top?: boolean;
}

export interface Rewrite {
  readonly result: Term;
  readonly rule: Rule;
}

/** Written out, as each layer of generators costs a search a tenth of its time. */
class MatchCursor<T> {
  position: Position | undefined;
  rule!: Rule;
  private readonly walk: Walk;
  private tried = 0;
  private matches: Iterator<T> | undefined = undefined;

  constructor(
    run: Run,
    term: Term,
    private readonly open: (code: RuleCode, subject: Term) => Iterable<T>,
    private readonly options?: RedexOptions,
  ) {
    this.walk = run.places.walk(term);
    this.position = this.walk.next();
  }

  next(): T | undefined {
    const { options } = this;
    for (let position; (position = this.position) !== undefined;) {
      const next = this.matches?.next();
      if (options !== undefined || next?.done === false) position.quiet = false;
      if (next?.done === false) return next.value;
      this.matches = undefined;
      if (options?.top && position.parent !== undefined) return undefined;
      if (this.tried === position.rules.length) {
        this.position = this.walk.next();
        this.tried = 0;
        continue;
      }
      const code = position.rules[this.tried++];
      if (options?.label !== undefined && code.rule.label !== options.label) continue;
      this.rule = code.rule;
      this.matches = this.open(code, position.term)[Symbol.iterator]();
    }
    return undefined;
  }
}

export function* redexesIn(run: Run, term: Term, options?: RedexOptions): Generator<Redex> {
  const { places } = run;
  const cursor = new MatchCursor(run, term, (code, subject) => code.matches(subject, options?.given), options);
  for (let match; (match = cursor.next()) !== undefined;) {
    const { rewrite, weight } = match;
    const position = cursor.position!;
    yield { rule: cursor.rule, subject: position.term, weight, rewrite: () => places.replace(position, rewrite()) };
  }
}

const resultsAt = (code: RuleCode, subject: Term): Iterable<Term> => code.results(subject);

/** The results of a state's `redexes`, as states of the same store. */
export class RewriteArcs implements IterableIterator<Arc> {
  private readonly cursor: MatchCursor<Term>;

  constructor(
    private readonly run: Run,
    private readonly states: StateStore,
    state: number,
  ) {
    this.cursor = new MatchCursor(run, states.termOf(state), resultsAt);
  }

  next(): IteratorResult<Arc> {
    const replacement = this.cursor.next();
    if (replacement === undefined) return { done: true, value: undefined };
    const result = this.run.places.replace(this.cursor.position!, replacement);
    return { done: false, value: { target: this.states.intern(result) } };
  }

  [Symbol.iterator](): this {
    return this;
  }
}

export function* transitionsFrom(run: Run, term: Term): Generator<Rewrite> {
  if (!run.program.usesChance) {
    for (const redex of redexesIn(run, term)) yield { result: redex.rewrite(), rule: redex.rule };
    return;
  }
  const inConditions = { chance: new Branching(), clock: run.clock };
  do {
    const redexes = redexesIn(run, term);
    for (let next; !(next = run.using(inConditions, () => redexes.next())).done;) {
      const { rewrite, rule } = next.value;
      for (const { result } of run.branches(rewrite)) yield { result, rule };
    }
  } while (inConditions.chance.next());
}

export function forEachSuccessor(run: Run, term: Term, visit: (result: Term, rule: Rule) => unknown): boolean {
  const { places } = run;
  const walk = places.walk(term);
  let position = walk.next();
  let rule: Rule;
  const found = (result: Term): boolean => {
    position!.quiet = false;
    return visit(places.replace(position!, result), rule) === true;
  };
  for (; position !== undefined; position = walk.next()) {
    const { rules } = position;
    for (let i = 0; i < rules.length; i++) {
      rule = rules[i].rule;
      if (rules[i].each(position.term, found)) return walk.stop();
    }
  }
  return false;
}
