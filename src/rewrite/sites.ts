// Every subterm of a term with the way back to the whole, for those who match a pattern of their own anywhere in it.
// Depths are Maude's: a list, a multiset or a tower of an `iter` operator is one node, and its parts are at its depth.
import { construct, fixedTop, normalize, staysLazy } from "../match/shape.js";
import { argumentsOf, countOf } from "../term/build.js";
import { denominatorOf, integer, isInteger, numeratorOf, qid, RATIONAL, type Integer } from "../term/literal.js";
import { equal } from "../term/order.js";
import type { Pattern, Variable } from "../term/pattern.js";
import type { Kind, Op } from "../term/signature.js";
import { kindOfTerm } from "../term/sorts.js";
import { argument, isOp, type Term } from "../term/term.js";
import type { Condition } from "../theory/theory.js";
import type { MatchOptions, PatternMatcher } from "./pattern-matchers.js";
import type { Run } from "./run.js";

/** The node above a site: `op`, applied `height` times, to `args`, of which the one at `index` is the site. */
export interface Around {
  readonly outer: Site;
  readonly op: Op;
  readonly args: readonly Term[];
  readonly index: number;
  readonly height: Integer;
}

export interface Site {
  /** For a part of a list or multiset, the whole of that. */
  readonly term: Term;
  readonly around: Around | undefined;
  readonly depth: number;
  /** Whether it is inside a lazy argument, which no equation touches. */
  readonly lazy: boolean;
}

export interface SiteOptions {
  readonly shallowest?: number;
  readonly deepest?: number;
  readonly entersFrozen?: boolean;
  /** False for a term whose arguments are of no interest. */
  readonly enters?: (term: Term) => boolean;
  /** False for a term that is of no interest itself. */
  readonly wants?: (term: Term) => boolean;
}

const NO_VALUES: readonly Term[] = [];
const minus = (left: Integer, right: Integer): Integer => integer(BigInt(left) - BigInt(right));

/** The term as a node of Maude's, where 3 is a tower of `s_` on 0. */
export function nodeOf(
  { signature }: Pick<Run, "signature">,
  term: Term,
): Pick<Around, "op" | "args" | "height"> | undefined {
  if (isInteger(term) && term > 0) return { op: signature.companion("successor"), args: [0], height: term };
  if (isInteger(term) && term < 0) return { op: signature.companion("negate"), args: [-term], height: 1 };
  if (typeof term !== "object") return undefined;
  const { op } = term;
  if (op === RATIONAL)
    return { op: signature.companion("divide"), args: [numeratorOf(term), denominatorOf(term)], height: 1 };
  if (op.arity === 0) return undefined;
  let [args, height] = [argumentsOf(term), 1];
  for (; op.attributes.iter && isOp(args[0], op); height++) args = [argument(args[0], 0)];
  return { op, args, height };
}

/** Breadth first. Equal elements of a multiset are one site. */
export function* sitesIn(run: Run, term: Term, options: SiteOptions = {}): Generator<Site> {
  const { shallowest = 0, deepest = Infinity, entersFrozen, enters, wants } = options;
  const queue: Site[] = [{ term, around: undefined, depth: 0, lazy: false }];
  if (shallowest === 0) yield queue[0];
  if (enters?.(term) === false) return;
  for (const outer of queue) {
    const node = outer.depth < deepest ? nodeOf(run, outer.term) : undefined;
    if (node === undefined) continue;
    const { op, args, height } = node;
    const frozen = entersFrozen ? undefined : op.attributes.frozen;
    for (let index = 0; index < args.length; index++) {
      if (frozen?.includes(Math.min(index + 1, op.arity))) continue;
      if (op.shape === "bag" && index > 0 && equal(args[index - 1], args[index])) continue;
      run.meter.tick();
      const isEntered = enters?.(args[index]) !== false;
      const isWanted = outer.depth + 1 >= shallowest && wants?.(args[index]) !== false;
      if (!isEntered && !isWanted) continue;
      const lazy = outer.lazy || staysLazy(op, index);
      const site = { term: args[index], around: { outer, op, args, index, height }, depth: outer.depth + 1, lazy };
      if (isEntered) queue.push(site);
      if (isWanted) yield site;
    }
  }
}

/** The whole term with another at the site, in normal form. That one is in normal form, unless the site is lazy. */
export function plug(run: Run, site: Site, term: Term): Term {
  for (let { around } = site; around !== undefined; around = around.outer.around) {
    const { outer, op, args, index, height } = around;
    if (op.attributes.special === "successor" && isInteger(term) && term >= 0 && !run.program.reducesLiterals) {
      term = minus(term, -height);
      continue;
    }
    for (let built = 0; built < height; built++, run.meter.tick()) {
      const parts = args.slice();
      parts[index] = term;
      term = outer.lazy ? construct(op, parts) : run.apply(op, parts);
    }
  }
  return term;
}

export interface SiteMatch {
  /** The part that was matched. */
  readonly site: Site;
  readonly values: Term[];
}

const HOLE = qid("the matched part");

/** Matches a pattern with extension: also against the parts of a list or multiset, and further down a tower. */
export class SiteMatcher {
  readonly variables: readonly Variable[];
  private readonly matcher: PatternMatcher;
  private readonly pattern: Pattern;
  private readonly kind: Kind;
  private readonly top: Op | undefined;

  constructor(
    private readonly run: Run,
    written: Pattern,
    conditions: readonly Condition[],
    options: Pick<MatchOptions, "given" | "unreduced"> = {},
  ) {
    const pattern = (this.pattern = normalize(written));
    this.matcher = run.matcher(written, conditions, { ...options, extension: true, hole: HOLE });
    this.variables = this.matcher.variables;
    this.top = fixedTop(pattern);
    if (pattern.kind === "literal") this.kind = pattern.home ?? kindOfTerm(pattern.value, run.signature);
    else this.kind = pattern.kind === "variable" ? pattern.sort.kind : pattern.op.kind;
  }

  /** A quick test, which spares most calls of `at`. */
  mayMatch(term: Term): boolean {
    return this.top === undefined ? kindOfTerm(term, this.run.signature) === this.kind : isOp(term, this.top);
  }

  *at(whole: Site, given = NO_VALUES): Generator<SiteMatch> {
    const { term, depth, lazy } = whole;
    if (!this.mayMatch(term)) return;
    const count = this.variables.length;
    for (const values of this.matcher.in(term, given)) {
      const args = values.splice(count);
      if (args.length === 1) yield { site: whole, values };
      else if (typeof term === "object" && term.op.attributes.assoc) {
        const { op } = term;
        // One argument alone is a subterm, and no part of the list or multiset.
        if (args.reduce((left: number, arg) => left - countOf(op, arg), countOf(op, term) + 1) < 2) continue;
        const around = { outer: whole, op, args, index: args.indexOf(HOLE), height: 1 };
        yield { site: { term, around, depth, lazy: lazy || staysLazy(op, 0) }, values };
      }
    }
    if (typeof term === "object" && !term.op.attributes.iter) return;
    for (const site of this.lowerTowers(whole))
      for (const values of this.matcher.in(site.term, given))
        if (values.splice(count).length === 1) yield { site, values };
  }

  private *lowerTowers(outer: Site): Generator<Site> {
    const { run, pattern } = this;
    const node = nodeOf(run, outer.term);
    if (!node?.op.attributes.iter || (pattern.kind === "application" && pattern.op !== node.op)) return;
    const { op } = node;
    const at = (term: Term, height: Integer): Site => ({
      ...outer,
      term,
      around: { outer, op, args: [term], index: 0, height },
    });
    let { term } = outer;
    if (pattern.kind === "literal") {
      const { value } = pattern;
      if (isInteger(term) && isInteger(value) && value > 0 && value < term) yield at(value, minus(term, value));
      return;
    }
    for (let height = 1; height < node.height; height++, run.meter.tick())
      yield at((term = typeof term === "object" ? argument(term, 0) : minus(term as Integer, 1)), height);
  }
}
