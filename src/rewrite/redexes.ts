// The one-step rewrites of a term.
import type { Term } from "../term/term.js";
import type { Substitution } from "../term/variable.js";
import type { Rule } from "../theory/theory.js";
import { Branching } from "./chance.js";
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

export function* redexesIn(run: Run, term: Term, options?: RedexOptions): Generator<Redex> {
  const { places } = run;
  const walk = places.walk(term);
  for (let next = walk.next(); next !== undefined; next = walk.next()) {
    const position = next;
    if (options !== undefined) position.quiet = false;
    if (options?.top && position.parent !== undefined) return;
    for (const code of position.rules) {
      if (options?.label !== undefined && code.rule.label !== options.label) continue;
      for (const { rewrite, weight } of code.matches(position.term, options?.given)) {
        position.quiet = false;
        yield { rule: code.rule, subject: position.term, weight, rewrite: () => places.replace(position, rewrite()) };
      }
    }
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
