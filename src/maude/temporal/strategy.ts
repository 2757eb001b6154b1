// `modelCheck` under a strategy, of STRATEGY-MODEL-CHECKER.
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Builtins, Run } from "../../rewrite/run.js";
import { argumentsOf } from "../../term/build.js";
import { isQid, qid, qidName } from "../../term/literal.js";
import { sortOf } from "../../term/sorts.js";
import { isLiteral, type Node, type Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { followedDraws } from "../strategy/language/draws.js";
import { plannerOf } from "../strategy/language/plan.js";
import { mayDraw, partsReachedBy } from "../strategy/language/reach.js";
import { type Move, type State, Steps, isStop, movesOf } from "../strategy/language/steps.js";
import { Viability } from "../strategy/language/viability.js";
import { type StrategyCall, strategyKey } from "../syntax/strategy-tree.js";
import { check } from "./builtins.js";

const LOOKAHEAD = 5_000_000;

function modelCheck(module: FlatModule, run: Run, args: readonly Term[]): Term | undefined {
  const [term, property, name, list, inTurn = true] = args;
  const listed = list === undefined ? [] : isLiteral(list) ? [list] : argumentsOf(list as Node);
  if (sortOf(property, run).isKind || ![name, ...listed].every(isQid) || typeof inTurn !== "boolean") return undefined;
  const call: StrategyCall = { kind: "call", name: qidName(name), domain: [], args: [] };
  const names = [...module.strategies.declared.values()].map((each) => each.name);
  const unknown = module.strategies.declared.has(strategyKey(call))
    ? listed.map(qidName).find((each) => !names.includes(each))
    : call.name;
  if (unknown !== undefined) {
    const which = unknown === call.name ? " without arguments" : "";
    run.host.warn(
      new InputError(`${module.name} has no strategy ${unknown}${which}`, undefined, didYouMean(unknown, names)),
    );
    return undefined;
  }
  if (!inTurn && partsReachedBy(module, call).some((part) => part.kind === "matchrew" && part.using.length > 1))
    throw new Inconclusive("sscc does not interleave the rewrites of the subterms of a matchrew");

  const draws = followedDraws(run);
  const options = { limit: LOOKAHEAD, rulesDraw: mayDraw(module, run, call), opaque: new Set(listed.map(qidName)) };
  const steps = new Steps(run, draws, options);
  const viability = new Viability(steps);
  const states: State[] = [];
  const numbers = new Map<State, number>();
  const numberOf = (state: State): number => numbers.get(state) ?? numbers.set(state, states.push(state) - 1).size - 1;
  const movesFrom = (state: number): Move[] => movesOf(draws.during(() => viability.outcome(states[state])));
  const first = numberOf(steps.start(term, plannerOf(module, run).plan(call)));
  // A strategy that fails has no execution that could break the formula.
  if (movesFrom(first).length === 0) return true;
  return check(run, property, {
    first,
    termOf: (state) => steps.termOf(states[state]),
    successors: (state) => movesFrom(state).map(({ target }) => numberOf(target)),
    nameOf({ state, index }, apply) {
      const move = movesFrom(state)[index];
      if (isStop(move)) return apply("solution");
      if (move.opaque !== undefined) return apply("opaque", qid(move.opaque));
      return move.rule!.label === undefined ? apply("unlabeled") : qid(move.rule!.label);
    },
  });
}

export const strategyCheckBuiltins = (module: FlatModule): Builtins => ({
  "ltl-check-strategy":
    (run) =>
    (...args) =>
      modelCheck(module, run, args),
});
