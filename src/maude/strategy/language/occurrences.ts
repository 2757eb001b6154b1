// Matches patterns whose variables may already have values, and puts results in the places of the matches.
import { fixedTop, hasLazyArgument, normalize } from "../../../match/shape.js";
import { Liveness } from "../../../rewrite/liveness.js";
import type { PatternMatcher } from "../../../rewrite/pattern-matchers.js";
import type { Run } from "../../../rewrite/run.js";
import { type Site, type SiteMatch, SiteMatcher, type SiteOptions, plug, sitesIn } from "../../../rewrite/sites.js";
import { qid } from "../../../term/literal.js";
import { type Pattern, type Variable, variableKey, variablesOf } from "../../../term/pattern.js";
import type { Op } from "../../../term/signature.js";
import { kindOfTerm } from "../../../term/sorts.js";
import { type Node, type Term, isLiteral, isOp } from "../../../term/term.js";
import { StatementIndex } from "../../../theory/statement-index.js";
import { boundBy } from "../../../theory/statements.js";
import type { Condition, Statement } from "../../../theory/theory.js";
import { type Environment, type Scope, hidesTerms } from "./evaluation.js";

export type Sought = Pick<Statement, "left" | "conditions">;

/** Puts the values of the variables that a match binds after those that were given. */
function extension(given: readonly Variable[], sought: Sought): (outer: Environment, found: Term[]) => Environment {
  const keys = new Set(given.map(variableKey));
  const fresh = boundBy(sought).flatMap((each, i) => (keys.has(variableKey(each)) ? [] : [i]));
  const { length } = given;
  return (outer, found) => {
    if (length === 0 && found.length === fresh.length) return found;
    const values = new Array<Term>(length + fresh.length);
    for (let i = 0; i < length; i++) values[i] = outer[i];
    for (let i = 0; i < fresh.length; i++) values[length + i] = found[fresh[i]];
    return values;
  };
}

const NO_VALUES: Environment = [];

class Extensions implements Cursor<Environment> {
  constructor(
    private readonly matches: Iterator<Term[]>,
    private readonly outer: Environment,
    private readonly extend: ReturnType<typeof extension>,
  ) {}

  next(): Environment | undefined {
    const next = this.matches.next();
    return next.done ? undefined : this.extend(this.outer, next.value);
  }
}

/** Matches a pattern against a whole term. */
export class Extender {
  /** That of the environments that it gives. */
  readonly scope: Scope;
  private readonly matcher: PatternMatcher;
  private readonly extend: ReturnType<typeof extension>;
  private readonly isGiven: boolean;

  constructor(run: Run, outer: Scope, left: Pattern, conditions: readonly Condition[]) {
    const patterns = [left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : []))];
    const variables = variablesOf(...outer.variables, ...patterns);
    this.scope = { variables, unreduced: outer.unreduced || patterns.some(hidesTerms) };
    this.matcher = run.matcher(left, conditions, { given: outer.variables });
    this.extend = extension(outer.variables, { left, conditions });
    this.isGiven = outer.variables.length > 0;
  }

  in(term: Term, outer: Environment): Cursor<Environment> {
    return new Extensions(this.matcher.in(term, this.isGiven ? outer : NO_VALUES), outer, this.extend);
  }
}

export class Occurrence<S extends Sought> {
  constructor(
    private readonly run: Run,
    readonly sought: S,
    readonly values: Environment,
    private readonly site: Site,
    /** For a part of the list or multiset at the site: from `start` on, the arguments of the whole, with a hole for it. */
    private readonly around: readonly Term[] | undefined,
    private readonly start: number,
  ) {}

  /** The term at whose top the pattern was found. */
  get subject(): Term {
    return this.site.term;
  }

  /** Whether it lies inside a lazy argument, where the values may be unreduced, and a result stays so. */
  get lazy(): boolean {
    return this.site.lazy;
  }

  /** The normal form of the whole term, with this in the place of the match. */
  put(term: Term): Term {
    const { run, site, around, start } = this;
    if (around !== undefined) {
      const args = new Array<Term>(around.length - start);
      for (let i = 0; i < args.length; i++) args[i] = around[start + i] === HOLE ? term : around[start + i];
      term = run.apply((site.term as Node).op, args);
    }
    return plug(run, site, term);
  }
}

const HOLE = qid("the matched part");

export interface SeekerOptions {
  /** Whether a pattern may match a part of a list, multiset or tower. */
  readonly extension: boolean;
  /** Whether it keeps out of frozen arguments, and of numerals where the theory says so, as rules do. */
  readonly asRules: boolean;
}

/** One pattern, with its matchers for the places of each sort. */
class Candidate<S extends Sought> implements Statement {
  readonly left: Pattern;
  readonly conditions: readonly Condition[];
  readonly extend: ReturnType<typeof extension>;
  /** The number of values in a match. */
  readonly count: number;
  /** Its operator, if it is a list or multiset that is no lazy one and cannot collapse. That is the usual case of extension. */
  readonly collection: Op | undefined;
  private readonly whole: PatternMatcher[] = [];
  private readonly extended: SiteMatcher[] = [];
  private inCollection: PatternMatcher | undefined = undefined;

  constructor(
    private readonly run: Run,
    readonly sought: S,
    private readonly given: readonly Variable[],
  ) {
    ({ left: this.left, conditions: this.conditions } = sought);
    this.extend = extension(given, sought);
    this.count = boundBy(sought).length;
    const top = fixedTop(normalize(sought.left));
    this.collection = top?.attributes.assoc && !hasLazyArgument(top) ? top : undefined;
  }

  onWhole(unreduced: boolean): PatternMatcher {
    const { run, left, conditions, given } = this;
    return (this.whole[unreduced ? 1 : 0] ??= run.matcher(left, conditions, { given, unreduced }));
  }

  onCollection(): PatternMatcher {
    const { run, left, conditions, given } = this;
    return (this.inCollection ??= run.matcher(left, conditions, { given, extension: true, hole: HOLE }));
  }

  onParts(unreduced: boolean): SiteMatcher {
    const { run, left, conditions, given } = this;
    return (this.extended[unreduced ? 1 : 0] ??= new SiteMatcher(run, left, conditions, { given, unreduced }));
  }
}

/** Gives its values one by one, and then undefined. */
export interface Cursor<T> {
  next(): T | undefined;
}

export function listed<T>(cursor: Cursor<T>): T[] {
  const all: T[] = [];
  for (let next; (next = cursor.next()) !== undefined;) all.push(next);
  return all;
}

export function cursorOf<T>(values: Iterable<T>): Cursor<T> {
  const iterator = values[Symbol.iterator]();
  return { next: () => iterator.next().value as T | undefined };
}

/** Written out, as each layer of generators would cost as much as a match. */
class Occurrences<S extends Sought> implements Cursor<Occurrence<S>> {
  private tried = 0;
  private matches: Iterator<Term[]> | undefined = undefined;
  private parts: Iterator<SiteMatch> | undefined = undefined;

  constructor(
    private readonly seeker: Seeker<S>,
    private readonly given: Environment,
    private site: Site,
    private candidates: readonly Candidate<S>[],
    private readonly below: Iterator<Site> | undefined,
  ) {}

  next(): Occurrence<S> | undefined {
    const { seeker, given } = this;
    for (;;) {
      const { site } = this;
      if (this.matches !== undefined) {
        const next = this.matches.next();
        if (!next.done) {
          const { sought, extend, count } = this.candidates[this.tried - 1];
          const found = next.value;
          return new Occurrence(
            seeker.run,
            sought,
            extend(given, found),
            site,
            found.length > count + 1 ? found : undefined,
            count,
          );
        }
        this.matches = undefined;
      } else if (this.parts !== undefined) {
        const next = this.parts.next();
        if (!next.done) {
          const { sought, extend } = this.candidates[this.tried - 1];
          return new Occurrence(seeker.run, sought, extend(given, next.value.values), next.value.site, undefined, 0);
        }
        this.parts = undefined;
      }
      if (this.tried < this.candidates.length) {
        const candidate = this.candidates[this.tried++];
        const { term, lazy } = site;
        if (!seeker.hasParts(term)) this.matches = candidate.onWhole(lazy).in(term, given);
        else if (!lazy && isOp(term, candidate.collection)) this.matches = candidate.onCollection().in(term, given);
        else this.parts = candidate.onParts(lazy).at(site, given);
        continue;
      }
      const next = this.below?.next();
      if (next === undefined || next.done) return undefined;
      this.site = next.value;
      this.candidates = seeker.candidatesFor(next.value.term);
      this.tried = 0;
    }
  }
}

const NOTHING: Cursor<never> = { next: () => undefined };

/** Finds some patterns in a term: from the top down, and at each place in their order. */
export class Seeker<S extends Sought> {
  private readonly index: StatementIndex<Candidate<S>>;
  private readonly onLiterals: readonly (readonly Candidate<S>[])[];
  private readonly wholeNumerals: boolean;
  private readonly inside: SiteOptions;
  private liveness: Liveness | undefined = undefined;

  constructor(
    readonly run: Run,
    patterns: readonly S[],
    private readonly given: readonly Variable[],
    private readonly options: SeekerOptions,
  ) {
    const candidates = patterns.map((each) => new Candidate(run, each, given));
    this.index = new StatementIndex(candidates, run.signature);
    this.onLiterals = run.signature.kinds.map((kind) => this.index.ofLiterals(kind));
    this.wholeNumerals = options.asRules && run.theory.wholeNumerals === true;
    this.inside = {
      shallowest: 1,
      entersFrozen: !options.asRules,
      enters: (term) => this.enters(term),
      wants: (term) => this.candidatesFor(term).length > 0,
    };
  }

  find(term: Term, environment: Environment, anywhere: boolean): Cursor<Occurrence<S>> {
    const candidates = this.candidatesFor(term);
    const below = anywhere && this.enters(term) ? sitesIn(this.run, term, this.inside) : undefined;
    if (below === undefined && candidates.length === 0) return NOTHING;
    const site = { term, around: undefined, depth: 0, lazy: false };
    return new Occurrences(this, this.given.length === 0 ? NO_VALUES : environment, site, candidates, below);
  }

  candidatesFor(term: Term): readonly Candidate<S>[] {
    return isLiteral(term)
      ? this.onLiterals[kindOfTerm(term, this.run.signature).id]
      : this.index.of((term as Node).op);
  }

  hasParts(term: Term): boolean {
    if (!this.options.extension) return false;
    if (typeof term !== "object") return !this.wholeNumerals && (typeof term === "number" || typeof term === "bigint");
    const { op } = term;
    return op.shape === "free" ? op.arity === 1 && op.attributes.iter === true : op.shape !== "literal";
  }

  /** Whether a pattern may match below the top of the term. */
  private enters(term: Term): boolean {
    if (isLiteral(term)) return !this.wholeNumerals && this.candidatesFor(term).length > 0;
    const { index, onLiterals } = this;
    this.liveness ??= new Liveness(
      this.run,
      { ofOperator: (op) => index.of(op), ofLiterals: (kind) => onLiterals[kind.id] },
      !this.options.asRules,
    );
    return this.liveness.isWorthEntering((term as Node).op);
  }
}
