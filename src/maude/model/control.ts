// What `--strategy` and `--assign` make of a model.
import type { Reading } from "../../analysis/specification.js";
import { InputError } from "../../diagnostic/errors.js";
import type { Run } from "../../rewrite/run.js";
import { qid, toNumber } from "../../term/literal.js";
import type { Pattern } from "../../term/pattern.js";
import type { Kind } from "../../term/signature.js";
import { fits } from "../../term/sorts.js";

import type { Rule } from "../../theory/theory.js";
import type { FlatModule } from "../module/flat.js";
import { checkedWeight } from "../strategy/language/evaluation.js";
import { Planner } from "../strategy/language/plan.js";
import { mayDraw, partsReachedBy, termsReachedBy } from "../strategy/language/reach.js";
import { type Move, Steps } from "../strategy/language/steps.js";
import type { StrategyExpression } from "../syntax/strategy-tree.js";
import { tokenize } from "../syntax/tokens.js";
import { type ActionWeights, type Assignment, actionWeights, weightTerm } from "./assignment.js";
import type { Control } from "./controlled.js";
import { StrategyDynamics, type Successor, type Weighing, WholeStepDynamics } from "./dynamics.js";
import type { Weights } from "./weights.js";

const EVERY_RULE: StrategyExpression = {
  kind: "!",
  body: { kind: "apply", label: undefined, top: false, substitution: [], strategies: [] },
};

export function parseStrategy(module: FlatModule, text: string): StrategyExpression {
  const tokens = tokenize({ name: "--strategy", text });
  if (tokens.texts.length === 0) throw new InputError("--strategy is empty");
  return module.strategies.parser.expression(tokens);
}

/** Whether it has `choice`, `sample` or `with weight`. */
export const isProbabilistic = (module: FlatModule, strategy: StrategyExpression): boolean =>
  partsReachedBy(module, strategy).some(
    (part) =>
      part.kind === "choice" || part.kind === "sample" || (part.kind === "matchrew" && part.weight !== undefined),
  );

/** Each label gets its share, which its successors divide evenly. Those with a weight divide what the others leave. */
function byAction({ weights, probabilities }: ActionWeights, successors: readonly Successor[]): number[] {
  const counts = new Map<string | undefined, number>();
  for (const { move } of successors) counts.set(move.rule?.label, (counts.get(move.rule?.label) ?? 0) + 1);
  let [fixed, weighed] = [0, 0];
  for (const label of counts.keys()) {
    if (probabilities.has(label)) fixed += probabilities.get(label)!;
    else weighed += weights.get(label) ?? 1;
  }
  if (fixed > 1 + 1e-9) {
    const labels = [...counts.keys()].filter((label) => probabilities.has(label)).join(", ");
    throw new InputError(
      `the rules ${labels} apply in one state, and --assign gives them probabilities that add up to ${fixed}`,
    );
  }
  const scale = fixed > 0 && weighed > 0 ? Math.max(0, 1 - fixed) / weighed : 1;
  return successors.map(({ move }) => {
    const label = move.rule?.label;
    return (probabilities.get(label) ?? scale * (weights.get(label) ?? 1)) / counts.get(label)!;
  });
}

export interface Controlled {
  /** The terms that it may evaluate, besides those of the theory. */
  readonly terms: readonly Pattern[];
  /** Without a method, the reading says how the moves are weighed. */
  control(reading: Reading | undefined): Control;
}

export function controlOf(
  module: FlatModule,
  run: Run,
  kind: Kind,
  written: StrategyExpression | undefined,
  assignment: Assignment | undefined,
  weights: Weights | undefined,
): Controlled {
  const strategy = written ?? EVERY_RULE;
  const rules = weights?.rules ?? module.statements.flatMap((each): Rule[] => (each.kind === "rl" ? [each] : []));
  const terms = termsReachedBy(module, strategy);
  const rulesDraw = mayDraw(module, run, strategy);
  const plan = new Planner(module, run, rules).plan(strategy);
  const continuous = assignment?.form === "ctmc";
  const byLabel = assignment?.form === "mdp";
  const weight = ({ rule, weight }: Move): number => (rule === undefined ? 1 : weights!.of({ rule, weight }));

  function weighingOf(method: Assignment): Weighing | undefined {
    const { name, span } = method;
    if (name === "strategy" || name === "strategy-fast" || name === "step") {
      if (written === undefined)
        throw new InputError("this method needs a strategy", span, "Give one with --strategy.");
      return name === "step" ? undefined : { kind: "strategy", looksAhead: name === "strategy", continuous };
    }
    if (isProbabilistic(module, strategy))
      throw new InputError("the strategy gives probabilities of its own", span, "Use --assign strategy.");
    if (rulesDraw)
      throw new InputError(
        "the rules give probabilities of their own, as they draw at random",
        span,
        "Leave out --assign.",
      );
    const ranks = new Map<Rule | undefined, number>(rules.map((rule, i) => [rule, i]));
    const local = {
      kind: "successors",
      byLabel,
      rank: (rule: Rule | undefined) => ranks.get(rule) ?? Infinity,
    } as const;
    if (name === "uniform") return { ...local, weights: (_, successors) => successors.map(() => 1) };
    if (name === "uaction") {
      const actions = actionWeights(method, module.strategies.labels);
      return { ...local, weights: (_, successors) => byAction(actions, successors) };
    }
    if (name === "metadata") {
      // umaudemc counts each match as soon as one weight is more than a plain number.
      if (rules.some((rule) => rule.weight !== undefined && Number.isNaN(Number(rule.metadata))))
        return { kind: "moves", weight, byLabel };
      return { ...local, weights: (_, successors) => successors.map(({ move }) => weight(move)) };
    }
    const { pattern, variables } = weightTerm(method, module, kind);
    const code = run.function(variables, pattern);
    terms.push(pattern);
    return {
      ...local,
      weights: (from, successors) =>
        successors.map(({ move, term }) => {
          const values = variables.map(({ name }) =>
            name === "A" ? qid(move.rule?.label ?? "unknown") : name === "L" ? from : term,
          );
          const misfit = variables.findIndex(({ sort }, i) => !fits(values[i], sort, run));
          if (misfit >= 0) {
            const { name, sort } = variables[misfit];
            throw new InputError(
              `${name} is ${module.print(values[misfit])}, which is not of the sort ${sort.name}`,
              method.argument,
            );
          }
          const value = code(...values);
          return checkedWeight(toNumber(value), () => module.print(value, { format: false }));
        }),
    };
  }

  const assigned = assignment && weighingOf(assignment);
  return {
    terms,
    control(reading) {
      if (assignment?.name === "step")
        return { continuous, dynamics: (draws) => new WholeStepDynamics(run, plan, draws) };
      const weighing: Weighing =
        assigned ??
        (reading === "weighted"
          ? { kind: "moves", weight, byLabel }
          : { kind: "strategy", looksAhead: true, continuous });
      return {
        continuous,
        dynamics: (draws, limit) => new StrategyDynamics(new Steps(run, draws, { limit, rulesDraw }), plan, weighing),
      };
    },
  };
}
