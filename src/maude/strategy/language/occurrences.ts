// Matches patterns whose variables may already have values, and puts results in the places of the matches.
import { Liveness } from "../../../rewrite/liveness.js";
import type { PatternMatcher } from "../../../rewrite/pattern-matchers.js";
import type { Run } from "../../../rewrite/run.js";
import { type Site, SiteMatcher, plug, sitesIn } from "../../../rewrite/sites.js";
import { type Pattern, type Variable, variableKey, variablesOf } from "../../../term/pattern.js";
import { kindOfTerm } from "../../../term/sorts.js";
import { type Node, type Term, isLiteral } from "../../../term/term.js";
import { StatementIndex } from "../../../theory/statement-index.js";
import { boundBy } from "../../../theory/statements.js";
import type { Condition, Statement } from "../../../theory/theory.js";
import { type Environment, type Scope, hidesTerms } from "./evaluation.js";

export type Sought = Pick<Statement, "left" | "conditions">;

/** Puts the values of the variables that a match binds after those that were given. */
function extension(given: readonly Variable[], sought: Sought): (outer: Environment, found: Term[]) => Environment {
  const keys = new Set(given.map(variableKey));
  const fresh = boundBy(sought).flatMap((each, i) => (keys.has(variableKey(each)) ? [] : [i]));
  if (given.length === 0) return (_, found) => found;
  return (outer, found) => {
    const values = outer.slice();
    for (let i = 0; i < fresh.length; i++) values.push(found[fresh[i]]);
    return values;
  };
}

const NO_VALUES: Environment = [];

/** Matches a pattern against a whole term. */
export class Extender {
  /** That of the environments that it gives. */
  readonly scope: Scope;
  private readonly matcher: PatternMatcher;
  private readonly extend: ReturnType<typeof extension> | undefined;

  constructor(run: Run, outer: Scope, left: Pattern, conditions: readonly Condition[]) {
    const patterns = [left, ...conditions.flatMap((each) => ("pattern" in each ? [each.pattern] : []))];
    const variables = variablesOf(...outer.variables, ...patterns);
    this.scope = { variables, unreduced: outer.unreduced || patterns.some(hidesTerms) };
    this.matcher = run.matcher(left, conditions, { given: outer.variables });
    this.extend = outer.variables.length === 0 ? undefined : extension(outer.variables, { left, conditions });
  }

  in(term: Term, outer: Environment): Iterator<Environment> {
    const { extend } = this;
    if (extend === undefined) return this.matcher.in(term, NO_VALUES);
    const matches = this.matcher.in(term, outer);
    return {
      next() {
        const next = matches.next();
        return next.done ? next : { done: false, value: extend(outer, next.value) };
      },
    };
  }
}

export class Occurrence<S extends Sought> {
  constructor(
    private readonly run: Run,
    readonly sought: S,
    readonly values: Environment,
    private readonly site: Site,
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
    return plug(this.run, this.site, term);
  }
}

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
  private readonly whole: PatternMatcher[] = [];
  private readonly extended: SiteMatcher[] = [];

  constructor(
    private readonly run: Run,
    readonly sought: S,
    private readonly given: readonly Variable[],
  ) {
    ({ left: this.left, conditions: this.conditions } = sought);
    this.extend = extension(given, sought);
  }

  onWhole(unreduced: boolean): PatternMatcher {
    const { run, left, conditions, given } = this;
    return (this.whole[Number(unreduced)] ??= run.matcher(left, conditions, { given, unreduced }));
  }

  onParts(unreduced: boolean): SiteMatcher {
    const { run, left, conditions, given } = this;
    return (this.extended[Number(unreduced)] ??= new SiteMatcher(run, left, conditions, { given, unreduced }));
  }
}

/** Finds some patterns in a term: from the top down, and at each place in their order. */
export class Seeker<S extends Sought> {
  private readonly index: StatementIndex<Candidate<S>>;
  private readonly onLiterals: readonly (readonly Candidate<S>[])[];
  private readonly wholeNumerals: boolean;
  private liveness: Liveness | undefined = undefined;

  constructor(
    private readonly run: Run,
    patterns: readonly S[],
    private readonly given: readonly Variable[],
    private readonly options: SeekerOptions,
  ) {
    const candidates = patterns.map((each) => new Candidate(run, each, given));
    this.index = new StatementIndex(candidates, run.signature);
    this.onLiterals = run.signature.kinds.map((kind) => this.index.ofLiterals(kind));
    this.wholeNumerals = options.asRules && run.theory.wholeNumerals === true;
  }

  *find(term: Term, environment: Environment, anywhere: boolean): Generator<Occurrence<S>> {
    const { run, options } = this;
    const given = this.given.length === 0 ? NO_VALUES : environment;
    const sites =
      anywhere && this.enters(term)
        ? sitesIn(run, term, { entersFrozen: !options.asRules, enters: this.enters })
        : [{ term, around: undefined, depth: 0, lazy: false }];
    for (const site of sites) {
      const candidates = this.candidatesFor(site.term);
      for (let i = 0; i < candidates.length; i++) {
        const candidate = candidates[i];
        const { sought, extend } = candidate;
        if (options.extension && this.hasParts(site.term)) {
          for (const match of candidate.onParts(site.lazy).at(site, given))
            yield new Occurrence(run, sought, extend(given, match.values), match.site);
        } else {
          for (const values of candidate.onWhole(site.lazy).in(site.term, given))
            yield new Occurrence(run, sought, extend(given, values), site);
        }
      }
    }
  }

  private candidatesFor(term: Term): readonly Candidate<S>[] {
    return isLiteral(term)
      ? this.onLiterals[kindOfTerm(term, this.run.signature).id]
      : this.index.of((term as Node).op);
  }

  private hasParts(term: Term): boolean {
    if (typeof term !== "object") return !this.wholeNumerals && (typeof term === "number" || typeof term === "bigint");
    return term.op.shape === "bag" || term.op.shape === "sequence" || term.op.attributes.iter === true;
  }

  /** Whether a pattern may match below the top of the term. */
  private readonly enters = (term: Term): boolean => {
    if (isLiteral(term)) return !this.wholeNumerals && this.candidatesFor(term).length > 0;
    const { index, onLiterals } = this;
    this.liveness ??= new Liveness(
      this.run,
      { ofOperator: (op) => index.of(op), ofLiterals: (kind) => onLiterals[kind.id] },
      !this.options.asRules,
    );
    return this.liveness.isWorthEntering((term as Node).op);
  };
}
