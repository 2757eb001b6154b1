// The moves that a strategy allows, made into choices with weights.
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import type { Run } from "../../rewrite/run.js";
import { TermTable } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import type { Rule } from "../../theory/theory.js";
import type { Draws } from "../strategy/language/draws.js";
import type { Plan } from "../strategy/language/plan.js";
import { StrategySearch } from "../strategy/language/solutions.js";
import { type Move, type Outcome, type State, type Steps, isStop, movesOf } from "../strategy/language/steps.js";
import { Viability } from "../strategy/language/viability.js";
import { type Branch, type Choices, type Dynamics, type Vertex, totalOf } from "./controlled.js";

/** What a trace calls the step in which a strategy stops, where it could also go on. Maude's model checker has that name. */
const STOP = "solution";

const labelOf = (move: Move): string => (isStop(move) ? STOP : (move.rule?.label ?? ""));

/** One successor of a state, for a method that weighs each state's successors on their own. */
export interface Successor {
  readonly move: Move;
  readonly term: Term;
}

export type Weighing =
  /** Only `choice`, `sample`, `with weight` and the rules' draws give weights. */
  | { readonly kind: "strategy"; readonly looksAhead: boolean; readonly continuous: boolean }
  /** Each move has a weight of its own. */
  | { readonly kind: "moves"; readonly weight: (move: Move) => number; readonly byLabel: boolean }
  /** Moves to one term are one successor, and the rule that was declared first stands for them. */
  | {
      readonly kind: "successors";
      readonly weights: (from: Term, successors: readonly Successor[]) => number[];
      readonly byLabel: boolean;
      readonly rank: (rule: Rule | undefined) => number;
    };

/** The points of the strategy at which the model may be, all with one term. */
interface Point extends Vertex {
  readonly states: readonly State[];
}

const MOST_OPTIONS = 10_000;

export class StrategyDynamics implements Dynamics {
  private readonly viability: Viability;
  private points = new Map<number | string, Point>();
  private count = 0;
  private readonly firsts = new WeakSet<Vertex>();

  constructor(
    private readonly steps: Steps,
    private readonly plan: Plan,
    private readonly weighing: Weighing,
  ) {
    this.viability = new Viability(steps);
  }

  get size(): number {
    return this.steps.size;
  }

  forget(): void {
    this.steps.forget();
    this.viability.forget();
    this.points = new Map();
  }

  start(term: Term): Vertex {
    const point = this.point([this.steps.start(term, this.plan)]);
    this.firsts.add(point);
    return point;
  }

  choices(vertex: Vertex): Choices {
    const { steps, viability, weighing } = this;
    const looksAhead = weighing.kind !== "strategy" || weighing.looksAhead;
    const outcomes = (vertex as Point).states.map((state) =>
      looksAhead ? viability.outcome(state) : steps.outcome(state),
    );
    const moves: Move[] = [];
    for (const outcome of outcomes) movesOf(outcome, moves);
    if (moves.length === 0 && looksAhead) this.fail(vertex);
    if (moves.every(isStop)) return { options: [], stuck: moves.length === 0 };
    if (weighing.kind === "successors") return this.ofSuccessors(vertex.term, moves, weighing);
    if (weighing.kind === "moves") {
      const branches = this.weighed(outcomes[0]!, weighing.weight, 1);
      return grouped(branches, weighing.byLabel);
    }
    const options = this.optionsOf(outcomes[0]!);
    if (options.length > 1 && weighing.continuous) {
      const hint = "Give each alternative a rate with choice, or use ctmc-metadata.";
      throw new InputError("ctmc-strategy needs a strategy that leaves no choice open", undefined, hint);
    }
    return { options };
  }

  private fail(vertex: Vertex): void {
    const { run, draws } = this.steps;
    const isCertain = draws.foresee(() => [this.steps.outcome((vertex as Point).states[0])]) !== undefined;
    if (this.firsts.has(vertex) && isCertain)
      return run.host.warn(new InputError("the strategy fails on the first state, so the model makes no step"));
    throw new Inconclusive("the strategy has failed after a random draw, which a run cannot take back");
  }

  private point(states: readonly State[]): Point {
    const key = states.length === 1 ? states[0].id : states.map(({ id }) => id).join();
    let point = this.points.get(key);
    if (point === undefined) {
      point = { id: this.count++, term: this.steps.termOf(states[0]), known: undefined, states };
      this.points.set(key, point);
    }
    return point;
  }

  private branch(move: Move, weight: number, states = [move.target]): Branch {
    return { weight, target: this.point(states), label: labelOf(move), subject: move.subject };
  }

  private weighed(outcome: Outcome, weight: (move: Move) => number, share: number): Branch[] {
    if (outcome.kind === "move") return [this.branch(outcome, share * weight(outcome))];
    if (outcome.kind === "either") return outcome.options.flatMap((option) => this.weighed(option, weight, share));
    const total = outcome.weights.reduce((sum, each) => sum + each);
    return outcome.options.flatMap((option, i) => {
      const branches = this.weighed(option, weight, 1);
      const own = totalOf(branches);
      // A rule's draw leaves the rule its weight. A choice of the strategy's shares out what it has as a whole.
      const scale = (share * outcome.weights[i]) / total / (outcome.isOfRule ? 1 : own);
      return own > 0 ? branches.map((branch) => ({ ...branch, weight: scale * branch.weight })) : [];
    });
  }

  /** What is left open under a random choice is settled before it, in each way that it can be. */
  private optionsOf(outcome: Outcome): Branch[][] {
    if (outcome.kind === "move") return [[this.branch(outcome, 1)]];
    if (outcome.kind === "either") {
      const seen = new Set<string>();
      const isNew = ([{ target, label }, other]: Branch[]): boolean =>
        other !== undefined || seen.size < seen.add(`${target.id} ${label}`).size;
      return outcome.options.flatMap((option) => this.optionsOf(option)).filter(isNew);
    }
    let options: Branch[][] = [[]];
    for (const [i, option] of outcome.options.entries()) {
      const ways = this.optionsOf(option).map((branches) => {
        const scale = outcome.weights[i] / totalOf(branches);
        return branches.map((branch) => ({ ...branch, weight: scale * branch.weight }));
      });
      if (options.length * ways.length > MOST_OPTIONS)
        throw new Inconclusive(`the strategy leaves over ${MOST_OPTIONS} choices open in one step`, { kind: "work" });
      if (ways.length > 1) options = options.flatMap((before) => ways.map((way) => [...before, ...way]));
      else for (const before of options) for (const branch of ways[0]) before.push(branch);
    }
    return options;
  }

  private ofSuccessors(
    from: Term,
    moves: readonly Move[],
    weighing: Extract<Weighing, { kind: "successors" }>,
  ): Choices {
    const terms = new TermTable();
    const successors: { move: Move; term: Term; states: State[] }[] = [];
    for (const move of moves) {
      const term = this.steps.termOf(move.target);
      const successor = (successors[terms.intern(term)] ??= { move, term, states: [] });
      if (!successor.states.includes(move.target)) successor.states.push(move.target);
      if (weighing.rank(move.rule) < weighing.rank(successor.move.rule)) successor.move = move;
    }
    const weights = weighing.weights(from, successors);
    return grouped(
      successors.map(({ move, states }, i) => this.branch(move, weights[i], states)),
      weighing.byLabel,
    );
  }
}

function grouped(all: readonly Branch[], byLabel: boolean): Choices {
  const options = new Map<string, Branch[]>();
  for (const branch of all) {
    const key = byLabel ? branch.label : "";
    if (branch.weight > 0 && !options.get(key)?.push(branch)) options.set(key, [branch]);
  }
  return { options: [...options.values()] };
}

/** A step is the first solution of the strategy. Where there is none the term stays, for ever unless a draw was to blame. */
export class WholeStepDynamics implements Dynamics {
  size = 0;

  constructor(
    private readonly run: Run,
    private readonly plan: Plan,
    private readonly draws: Draws,
  ) {}

  forget(): void {
    this.size = 0;
  }

  start(term: Term): Vertex {
    this.size++;
    return { id: 0, term, known: undefined };
  }

  choices({ term }: Vertex): Choices {
    const { run, plan, draws } = this;
    const solve = (): Term | null => new StrategySearch(run, plan, term).next() ?? null;
    const certain = draws.areSampled ? draws.foresee(solve) : undefined;
    const outcomes = certain === undefined ? draws.outcomes(solve) : [{ result: certain, probability: 1 }];
    if (certain === null || (!draws.areSampled && outcomes.every(({ result }) => result === null)))
      return { options: [] };
    const branches = outcomes.map(({ result, probability }) => {
      return { weight: probability, target: this.start(result ?? term), label: "step", subject: term };
    });
    return { options: [branches] };
  }
}
