// Reduces a large bag that was in normal form until a few elements were added. It takes the very steps that matching the
// bag whole would: the first equation that applies, by its first match. It only knows sooner where there is no match,
// since an equation that reads nothing but the elements that it names can apply only if one of those is new.
import type { Attempt } from "../compile/statements.js";
import { fixedTop, isElement, normalize, partsOf, patternKey } from "../match/shape.js";
import { drop, forEachElement, multiplicity, open, put, putElement, seal, sizeOfBag } from "../term/bag.js";
import { elementsOf, make } from "../term/build.js";
import { application, variable, type Pattern } from "../term/pattern.js";
import type { Op } from "../term/signature.js";
import { fits } from "../term/sorts.js";
import { isOp, type Node, type Term } from "../term/term.js";
import type { Substitution } from "../term/variable.js";
import { leftOf } from "../theory/statement-index.js";
import { evaluatedIn, passedOn } from "../theory/statements.js";
import type { Condition, Equation } from "../theory/theory.js";
import type { PatternMatcher } from "./pattern-matchers.js";
import type { Run } from "./run.js";
import { attemptOf } from "./tiers.js";

/** With more matches than this, matching the whole bag soon meets one. */
const MOST_GATHERED = 16;

/** Finds the matches of an equation that have a given element in one place. */
interface Anchor {
  readonly top: Op | undefined;
  readonly matcher: PatternMatcher;
}

interface Candidate {
  readonly attempt: Attempt;
  /** Absent if the equation may read the other elements too. */
  readonly anchors?: readonly Anchor[];
  /** The patterns of its elements, if it has no other. It then does to any part of the bag what it does to the whole. */
  readonly elements?: readonly Pattern[];
}

export class IncrementalBag {
  private readonly candidates: readonly Candidate[];

  /** `last` is tried when no equation applies. */
  constructor(
    private readonly run: Run,
    private readonly op: Op,
    equations: readonly Equation[],
    last: readonly Attempt[],
  ) {
    this.candidates = [...equations.map((each) => this.candidateOf(each)), ...last.map((attempt) => ({ attempt }))];
  }

  /** Whether any equation can be tried from the new elements alone. */
  get helps(): boolean {
    return this.candidates.some(({ anchors }) => anchors !== undefined);
  }

  /** The bag has the elements of the `added` terms already. */
  reduce(bag: Node, added: readonly Term[]): Term {
    const { op, candidates } = this;
    const fresh: Term[] = [];
    for (const term of added) for (const element of elementsOf(op, term)) fresh.push(element);
    /** For each equation, how many of the `fresh` elements are known to be in none of its matches. */
    const cleared = candidates.map(() => 0);
    for (let i = 0; i < candidates.length; i++) {
      const candidate = candidates[i];
      let part: Node | undefined;
      if (candidate.anchors !== undefined) {
        while (cleared[i] < fresh.length && !this.takesPart(candidate.anchors, bag, fresh[cleared[i]])) cleared[i]++;
        if (cleared[i] === fresh.length) continue;
        part = this.gather(candidate, bag, fresh, cleared[i]);
      }
      const parts = candidate.attempt(part ?? bag);
      if (parts === undefined) continue;
      if (part !== undefined) this.addOutside(parts, bag, part);
      if (parts.length === 1) return parts[0];
      const next = make(op, parts);
      if (!isOp(next, op)) return next;
      bag = next;
      for (const element of elementsOf(op, parts[0])) fresh.push(element);
      i = -1;
    }
    return bag;
  }

  private candidateOf(equation: Equation): Candidate {
    const { run, op } = this;
    const attempt = attemptOf(run, equation, op);
    const { conditions } = equation;
    const left = leftOf(equation);
    const parts = partsOf(op, left);
    const elements = parts.filter((part) => isElement(part, op));
    const collector = passedOn(op, left, { ...equation, right: normalize(equation.right) });
    const mayBeEmpty = collector !== undefined && op.unit !== undefined && fits(op.unit, collector.sort, op.signature);
    const readsOthers = elements.length + Number(mayBeEmpty) < parts.length;
    const hasEffect = conditions.flatMap(evaluatedIn).some((term) => run.program.effects.occurIn(term));
    if (readsOthers || hasEffect || elements.length < 2) return { attempt };
    const [others, rest] = [variable(" others", op.kind.top), variable(" rest", op.kind.top)];
    const keys = elements.map(patternKey);
    const anchors = elements.flatMap((element, i) => {
      if (keys.indexOf(keys[i]) < i) return [];
      const partners = elements.toSpliced(i, 1);
      const alone = partners.length === 1 ? partners[0] : application(op, ...partners);
      return [application(op, ...partners, rest), ...(op.unit === undefined ? [alone] : [])].map((pattern) => {
        const found: Condition = { kind: "match", pattern, subject: others };
        return { top: fixedTop(element), matcher: run.matcher(element, [found, ...conditions], { given: [others] }) };
      });
    });
    return { attempt, anchors, elements: elements.length === parts.length ? elements : undefined };
  }

  private *matchesWith(anchors: readonly Anchor[], bag: Node, element: Term): Generator<Substitution> {
    if (multiplicity(bag, element) === 0) return;
    const others = open(this.op, bag);
    drop(others, element, 1);
    for (const { top, matcher } of anchors) {
      if (top !== undefined && !isOp(element, top)) continue;
      for (const values of matcher.in(element, [seal(others)])) yield { variables: matcher.variables, values };
    }
  }

  private takesPart(anchors: readonly Anchor[], bag: Node, element: Term): boolean {
    if (!anchors.some(({ top }) => top === undefined || isOp(element, top))) return false;
    return this.run.unobserved(() => !this.matchesWith(anchors, bag, element).next().done);
  }

  /** The part of the bag that holds every match, if there are few. */
  private gather({ anchors, elements }: Candidate, bag: Node, fresh: readonly Term[], from: number): Node | undefined {
    if (elements === undefined || fresh.length - from > MOST_GATHERED) return undefined;
    const { run } = this;
    const part = open(this.op);
    return run.unobserved(() => {
      let count = 0;
      for (const element of fresh.slice(from)) {
        for (const substitution of this.matchesWith(anchors!, bag, element)) {
          if (++count > MOST_GATHERED) return undefined;
          for (const pattern of elements) {
            const matched = run.construct(pattern, substitution);
            if (multiplicity(part, matched) === 0) putElement(part, matched, multiplicity(bag, matched));
          }
        }
      }
      return part;
    });
  }

  /** Adds what the bag has beside `part` to what lay outside a match in that part. */
  private addOutside(parts: Term[], bag: Node, part: Node): void {
    const outside = open(this.op, bag);
    forEachElement(part, (element, count) => drop(outside, element, count));
    if (parts.length > 1) put(outside, parts.pop()!);
    if (sizeOfBag(outside) > 0) parts.push(seal(outside));
  }
}
