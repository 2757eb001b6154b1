// A rule on a bag is local if it names some elements, and neither reads nor changes the others. What it does to those
// elements is then the same in every bag that has them.
import { Scope } from "../match/scope.js";
import { fixedTop, hasLazyArgument, isElement, partsOf } from "../match/shape.js";
import { counted, keyPattern, MAUDE_ORDER, nextPart } from "../match/stages.js";
import { application, literal, variable, variablesOf, type Pattern, type Variable } from "../term/pattern.js";
import type { Op, Sort } from "../term/signature.js";
import { boundFor } from "../term/sorts.js";
import type { Program } from "./program.js";
import { readRule, type RuleForm } from "./rule-form.js";
import { greedyIn, passedOn, type MatchProblem } from "./statements.js";
import type { Rule } from "./theory.js";

/** The match of one element. */
export interface Stage {
  readonly problem: MatchProblem;
  /** How many copies it takes. */
  readonly count: number;
  readonly top: Op | undefined;
  /** Its key, if the earlier stages tell that. */
  readonly key: Pattern | undefined;
}

export interface LocalRule {
  /** In the order in which the rule's own code takes them, so that the matches come in the same order. */
  readonly stages: readonly Stage[];
  /** The sort of the variable that takes the other elements, if there is one. */
  readonly collector: Sort | undefined;
  /** It can take them if they all have this sort. */
  readonly others: Sort | undefined;
  /** Whether the bag may have no element beside those of the stages. */
  readonly isExact: boolean;
  /** Given the last stage's variables, and any subject, it gives what takes the place of the elements. */
  readonly conclusion: RuleForm;
}

const holdsLazyArgument = (pattern: Pattern): boolean =>
  pattern.kind === "application" && (hasLazyArgument(pattern.op) || pattern.args.some(holdsLazyArgument));

/** With a `wrapper`, both sides must have that operator of one argument around the bag. */
export function readLocalRule(program: Program, rule: Rule, op: Op, wrapper: Op | undefined): LocalRule | undefined {
  const reading = readRule(program, rule);
  const [left, right] = [reading.left, reading.right].map((side) => {
    if (wrapper === undefined) return side;
    return side.kind === "application" && side.op === wrapper && wrapper.arity === 1 ? side.args[0] : undefined;
  });
  if (left?.kind !== "application" || left.op !== op || right === undefined || holdsLazyArgument(left))
    return undefined;
  const elements = left.args.filter((arg) => isElement(arg, op));
  const collector = passedOn(op, left, { ...rule, right });
  if (elements.length === 0 || elements.length + Number(collector !== undefined) < left.args.length) return undefined;
  const others = collector && (collector.sort.isKind ? collector.sort : boundFor(op, collector.sort));
  if (collector !== undefined && others === undefined) return undefined;
  const products = partsOf(op, right).filter((part) => part.kind !== "variable" || part.key !== collector?.key);
  if (products.length === 0 && op.unit === undefined) return undefined;

  const { rank } = reading;
  const within = { order: { ...MAUDE_ORDER, rank }, isGreedy: greedyIn(rule.conditions, [right]) };
  const stages: Stage[] = [];
  let scope = new Scope<unknown>();
  let given: Variable[] = [];
  for (let parts = counted(elements); parts.length > 0;) {
    const [{ pattern, count }, later] = nextPart(op, parts, scope, within.order, undefined);
    const variables = variablesOf(...given, pattern);
    const top = fixedTop(pattern);
    const key = top !== undefined && pattern.kind === "application" ? keyPattern(pattern, scope) : undefined;
    const problem = { left: pattern, conditions: [], variables, given, extended: undefined, unreduced: false, within };
    stages.push({ problem, count, top, key });
    for (const each of variables.slice(given.length)) scope = scope.bind(each, { code: undefined });
    [parts, given] = [later, variables];
  }
  const made = products.length > 1 ? application(op, ...products) : (products[0] ?? literal(op.unit!));
  const rest = { ...rule, left: variable(" subject", op.kind.top), right: made, weight: undefined };
  return {
    stages,
    others,
    collector: collector?.sort,
    isExact: wrapper !== undefined && collector === undefined,
    conclusion: { rule: rest, lazy: false, rank },
  };
}
