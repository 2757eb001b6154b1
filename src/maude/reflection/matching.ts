// The descent functions that match a pattern or apply one rule, at the top of a term or anywhere in it.
import type { Code } from "../../compile/runtime.js";
import type { PatternMatcher } from "../../rewrite/pattern-matchers.js";
import { plug, SiteMatcher, sitesIn } from "../../rewrite/sites.js";
import { variableKey, variablesOf, type Pattern, type Variable } from "../../term/pattern.js";
import { fits, kindOfTerm } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import type { Substitution } from "../../term/variable.js";
import { boundBy, patternsIn } from "../../theory/statements.js";
import type { Condition, Rule } from "../../theory/theory.js";
import { firstUnbound } from "../module/checks.js";
import { InvalidMetaTerm } from "./constructors.js";
import { unquoted } from "./identifiers.js";
import { enumeration, type MetaBuiltins, type Reflection, type Target } from "./reflection.js";

/** A program that explores depth first has one call open at each level. */
const CALLS_KEPT = 1024;

/** The values that a call gives to variables. As in Maude, they are not reduced before they are matched. */
export function downSubstitution({ run, down, flat }: Target, term: Term): Substitution {
  const { variables, values: patterns } = down.substitution(term);
  const values = patterns.map((each) => run.construct(each));
  const misfit = variables.findIndex(({ sort }, i) => !fits(values[i], sort, run));
  if (misfit < 0) return { variables, values };
  const { name, sort } = variables[misfit];
  throw new InvalidMetaTerm(`${name} has the sort ${sort.name}, which ${flat.print(values[misfit])} does not have`);
}

/** A rule, with values given for some of its variables. */
class RuleUse {
  /** The variables of the rule that have given values, and the places of these in the substitution. */
  private readonly given: readonly Variable[];
  private readonly places: readonly number[];
  /** Those that only the right side and the conditions use, as a `nonexec` rule's may. */
  private readonly others: readonly number[];
  private readonly variables: readonly Variable[];
  private readonly right: Code;
  private topMatcher: PatternMatcher | undefined = undefined;
  private readonly siteMatchers: SiteMatcher[] = [];

  constructor(
    private readonly target: Target,
    readonly rule: Rule,
    offered: readonly Variable[],
  ) {
    const bound = boundBy(rule);
    const used = new Set(variablesOf(rule.left, rule.right, ...rule.conditions.flatMap(patternsIn)).map(variableKey));
    this.places = offered.flatMap((each, i) => (used.has(variableKey(each)) ? [i] : []));
    this.given = this.places.map((place) => offered[place]);
    this.others = this.places.filter((place) => !bound.map(variableKey).includes(variableKey(offered[place])));
    this.variables = [...bound, ...this.others.map((place) => offered[place])];
    this.right = target.run.function(this.variables, rule.right);
  }

  get atTop(): PatternMatcher {
    const { rule, given } = this;
    return (this.topMatcher ??= this.target.run.matcher(rule.left, rule.conditions, { given }));
  }

  anywhere(unreduced: boolean): SiteMatcher {
    const { rule, given, target } = this;
    return (this.siteMatchers[Number(unreduced)] ??= new SiteMatcher(target.run, rule.left, rule.conditions, {
      given,
      unreduced,
    }));
  }

  givenIn({ values }: Substitution): Term[] {
    return this.places.map((place) =>
      this.others.includes(place) ? this.target.run.reduce(values[place]) : values[place],
    );
  }

  /** The values of all the rule's variables. */
  complete(matched: readonly Term[], given: Substitution): Substitution {
    const values =
      this.others.length === 0 ? matched : [...matched, ...this.others.map((place) => given.values[place])];
    return { variables: this.variables, values };
  }

  /** The instance of the right side, which is reduced unless it is for a lazy argument. */
  apply(subject: Term, substitution: Substitution, lazy: boolean): Term {
    const { run } = this.target;
    const { rule } = this;
    const { variables, values } = substitution;
    run.rewrites++;
    if (run.tracing || rule.prints) run.reportApplied(rule, subject, [...variables], [...values]);
    if (lazy) return run.construct(rule.right, substitution);
    const matched = values.length - this.others.length;
    return this.right(
      ...(this.others.length === 0 ? values : values.map((value, i) => (i < matched ? value : run.reduce(value)))),
    );
  }
}

const ruleUses = (): Map<string, RuleUse[]> => new Map();

/** The rules with a label, `nonexec` ones included, in which these variables leave none unbound. */
function usesOf(target: Target, label: Term, { variables }: Substitution): RuleUse[] {
  const known = target.resource(ruleUses);
  const name = target.meta.text(label);
  const key = variables.length === 0 ? name : [name, ...variables.map(variableKey)].join(" ");
  let uses = known.get(key);
  if (uses === undefined) {
    const rules = target.flat.statements.filter(
      (each) => each.kind === "rl" && each.label === unquoted(name),
    ) as Rule[];
    uses = rules.filter((rule) => !firstUnbound(rule, variables)).map((rule) => new RuleUse(target, rule, variables));
    known.set(key, uses);
  }
  return uses;
}

interface Problem {
  readonly pattern: Pattern;
  readonly conditions: readonly Condition[];
  readonly subject: Term;
}

/** Undefined if the condition has a variable that nothing binds, and so nothing matches. */
function problemOf(
  { run, down }: Target,
  args: Term[],
  { modules }: Reflection,
  anywhere = false,
): Problem | undefined {
  const [pattern, subject] = anywhere ? [down.pattern(args[1]), down.pattern(args[2])] : down.pair(args[1], args[2]);
  const conditions = down.conditions(args[3]);
  const free = firstUnbound({ left: pattern, conditions });
  if (free === undefined) return { pattern, conditions, subject: run.construct(subject) };
  modules.warn(`nothing matches, as the variable ${free.name} is used in the condition before it is bound`);
  return undefined;
}

export const matchingBuiltins: MetaBuiltins = {
  apply: enumeration("no-triple", CALLS_KEPT, function* (target, [, term, label, assignments]) {
    const { meta, up, down, run } = target;
    const given = downSubstitution(target, assignments);
    const subject = target.reduce(term);
    for (const use of usesOf(target, label, given)) {
      if (down.kindOf(use.rule.left) !== kindOfTerm(subject, run.signature)) continue;
      for (const matched of use.atTop.in(subject, use.givenIn(given))) {
        yield () => {
          const substitution = use.complete(matched, given);
          const result = use.apply(subject, substitution, false);
          return meta.build("triple", target.result(result), up.typeOf(result), up.substitution(substitution));
        };
      }
    }
  }),
  xapply: enumeration("no-quadruple", CALLS_KEPT, function* (target, [, term, label, assignments, from, to]) {
    const { meta, up, run } = target;
    const given = downSubstitution(target, assignments);
    const uses = usesOf(target, label, given);
    const depths = { shallowest: meta.natural(from), deepest: meta.bound(to) };
    for (const site of sitesIn(run, target.reduce(term), depths)) {
      for (const use of uses) {
        const matcher = use.anywhere(site.lazy);
        if (!matcher.mayMatch(site.term)) continue;
        for (const match of matcher.at(site, use.givenIn(given))) {
          yield () => {
            const substitution = use.complete(match.values, given);
            const result = plug(run, match.site, use.apply(site.term, substitution, site.lazy));
            const found = [up.substitution(substitution), up.context(match.site)];
            return meta.build("quadruple", target.result(result), up.typeOf(result), ...found);
          };
        }
      }
    }
  }),
  match: enumeration("no-match", CALLS_KEPT, function* (target, args, reflection) {
    const { meta, up, run } = target;
    const problem = problemOf(target, args, reflection);
    if (problem === undefined) return;
    const matcher = run.matcher(problem.pattern, problem.conditions, { unreduced: true });
    for (const values of matcher.in(problem.subject))
      yield () => meta.join(meta.collectionIn("triple", 2), up.substitution({ variables: matcher.variables, values }));
  }),
  xmatch: enumeration("no-match-pair", CALLS_KEPT, function* (target, args, reflection) {
    const { meta, up, run } = target;
    const options = { shallowest: meta.natural(args[4]), deepest: meta.bound(args[5]), entersFrozen: true };
    const problem = problemOf(target, args, reflection, true);
    if (problem === undefined) return;
    const matcher = new SiteMatcher(run, problem.pattern, problem.conditions, { unreduced: true });
    const { variables } = matcher;
    for (const whole of sitesIn(run, problem.subject, options)) {
      if (!matcher.mayMatch(whole.term)) continue;
      for (const { site, values } of matcher.at(whole))
        yield () => meta.build("match-pair", up.substitution({ variables, values }), up.context(site));
    }
  }),
};
