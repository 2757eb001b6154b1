// Models in the style of PMaude, which resolve all their choices themselves and are run by Maude's `rewrite`.
import type { GraphOptions, Pace, Simulator, Transition, TransitionSystem } from "../../analysis/transition-system.js";
import { drawsOf, freshSequence } from "../../builtin/random.js";
import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { START } from "../../explore/graph.js";
import type { Step } from "../../property/query.js";
import { Sampling } from "../../rewrite/chance.js";
import type { Run } from "../../rewrite/run.js";
import { type Firing, type Presentation, stepOf } from "../../system/presentation.js";
import { SystemGraph } from "../../system/system-graph.js";
import { toNumber } from "../../term/literal.js";
import { equal } from "../../term/order.js";
import { application, type Pattern } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import { isOp, type Term } from "../../term/term.js";
import { Rotation, TopDown } from "../strategy/rewrite.js";

export interface TickingModel {
  readonly run: Run;
  readonly first: Pattern;
  /** PVeStA's `tick`: a step rewrites `tick(state)` until no rule applies. Without it, a step is one rewrite. */
  readonly tick: Op | undefined;
  /** PVeStA's `getTime`. Without it, each step takes one unit. */
  readonly clock: Op | undefined;
  /** Whether it draws through `random`, which no graph can follow. */
  readonly seeded: boolean;
  readonly presentation: Presentation;
}

const MOST_REWRITES_IN_A_STEP = 20_000_000;

/** A state, and the labels of the rules that led to it. */
interface Move {
  readonly term: Term;
  readonly labels: readonly (string | undefined)[];
}

/** Without `tick`, a step goes on only while the term has no sort, as it has none while `counter` is in it. */
function settle(model: TickingModel, start: Term, rotation: Rotation, atLeast: number): Move {
  const { run, tick } = model;
  const strategy = new TopDown(run, start, rotation);
  const labels: (string | undefined)[] = [];
  const isOver = (): boolean => !tick && labels.length >= atLeast && !sortOf(strategy.term, run).isKind;
  while (!isOver() && strategy.step()) {
    if (labels.push(rotation.rule!.label) < MOST_REWRITES_IN_A_STEP) continue;
    throw new Inconclusive(`one step takes over ${MOST_REWRITES_IN_A_STEP} rewrites, and may never end`, {
      kind: "work",
    });
  }
  return { term: strategy.term, labels };
}

/** None where the run has ended. `drew` says whether the step has made a random choice so far. */
function moveFrom(model: TickingModel, term: Term, rotation: Rotation, drew: () => boolean): Move | undefined {
  const { run, tick } = model;
  const move = settle(model, tick ? run.apply(tick, [term]) : term, rotation, 1);
  if (tick === undefined) return move.labels.length > 0 ? move : undefined;
  if (isOp(move.term, tick)) return undefined;
  return equal(move.term, term) && !drew() ? undefined : move;
}

function timeOf({ run, clock }: TickingModel, term: Term, steps: number): number {
  const time = clock === undefined ? steps : toNumber(run.apply(clock, [term]));
  if (time !== undefined) return time;
  throw new InputError("getTime does not reduce to a number in some state", undefined, "Give an equation for it.");
}

const firingsOf = ({ term, labels }: Move): Firing[] => labels.map((label = "") => ({ label, subject: term }));

class TickingSimulator implements Simulator {
  term: Term = 0;
  steps = 0;
  horizon: number | undefined = undefined;
  readonly stuck = false;
  onStep: ((step: Step) => void) | undefined = undefined;
  private rotation!: Rotation;
  private sampling!: Sampling;
  private samples = 0;
  private counts = new Map<string | undefined, number>();
  /** The step after this state, once it has been needed to tell whether there is one. */
  private ahead: { move: Move | undefined } | undefined;

  /** The `memo` operators that draw, whose tables must not outlast a run. */
  private readonly remembering: readonly Op[];

  constructor(private readonly model: TickingModel) {
    const { signature, program } = model.run;
    this.remembering = signature.ops.filter((op) => op.attributes.memo && program.effects.occurIn(application(op)));
  }

  get time(): number {
    return this.horizon ?? timeOf(this.model, this.term, this.steps);
  }

  get final(): boolean {
    return this.next() === undefined;
  }

  fired(label: string): number {
    return this.counts.get(label) ?? 0;
  }

  inRun<T>(compute: () => T): T {
    return this.model.run.using({ chance: this.sampling }, compute);
  }

  restart(random: () => number): void {
    const { run, first } = this.model;
    Object.assign(drawsOf(run), { sequence: freshSequence(random), count: 0 });
    const chance = (this.sampling = new Sampling(() => (this.samples++, random())));
    if (this.remembering.length > 0) run.forgetMemo((op) => this.remembering.includes(op));
    this.rotation = new Rotation();
    this.steps = 0;
    this.horizon = undefined;
    this.counts.clear();
    this.arrive(run.using({ chance }, () => settle(this.model, run.evaluate(first), this.rotation, 0)));
  }

  advance(until: number): "moved" | "final" | "horizon" {
    this.horizon = undefined;
    const move = this.next();
    if (move === undefined) return "final";
    if (until < Infinity && timeOf(this.model, move.term, this.steps + 1) > until) {
      // The model's own clock may start after the horizon.
      this.horizon = Math.max(until, this.time);
      return "horizon";
    }
    this.steps++;
    this.arrive(move);
    return "moved";
  }

  save(): (random: () => number) => void {
    const { term, steps, ahead } = this;
    const draws = drawsOf(this.model.run);
    const [counts, rotation, { count, sequence }] = [[...this.counts], this.rotation.copy(), draws];
    if (this.remembering.length > 0) {
      throw new Inconclusive(`${this.remembering[0].name} remembers its draws with memo, so a run cannot be split`);
    }
    return (random) => {
      // The state may keep an index that was used, and expect the same number of it.
      const fresh = freshSequence(random);
      Object.assign(draws, { count, sequence: (index: number) => (index < count! ? sequence! : fresh)(index) });
      this.sampling = new Sampling(() => (this.samples++, random()));
      this.term = term;
      this.steps = steps;
      this.ahead = ahead;
      this.horizon = undefined;
      this.counts = new Map(counts);
      this.rotation = rotation.copy();
    };
  }

  private arrive(move: Move): void {
    this.term = move.term;
    this.ahead = undefined;
    for (const label of move.labels) this.counts.set(label, (this.counts.get(label) ?? 0) + 1);
    if (this.onStep !== undefined)
      for (const firing of firingsOf(move)) this.onStep(stepOf(this.model.presentation, firing, this.time));
  }

  private next(): Move | undefined {
    if (this.ahead === undefined) {
      const { run } = this.model;
      const draws = drawsOf(run);
      const used = (): number => draws.count! + this.samples;
      const before = used();
      const move = (): Move | undefined => moveFrom(this.model, this.term, this.rotation, () => used() > before);
      this.ahead = { move: run.using({ chance: this.sampling }, move) };
    }
    return this.ahead.move;
  }
}

class TickingGraph extends SystemGraph {
  constructor(
    private readonly model: TickingModel,
    options: GraphOptions,
  ) {
    super(model.run, model.presentation, options);
    if (!model.seeded) return;
    throw new Inconclusive(
      "the model draws through random or counter, which only run and estimate can follow; " +
        "for the other analyses, draw with flip, uniform or sample (load chance)",
    );
  }

  protected *transitions(state: number): Generator<Transition> {
    for (const { term, labels, probability } of this.moves(state)) {
      const fired = this.options.counters?.map(
        (each) => labels.filter((label) => each.kind === "fired" && label === each.label).length,
      );
      yield { target: this.states.intern(term), choice: 0, probability, event: -1, fired };
    }
  }

  protected *labels(state: number): Generator<Firing[]> {
    for (const move of this.moves(state)) yield firingsOf(move);
  }

  protected isFinal(state: number): boolean {
    return this.moves(state).next().done === true;
  }

  override pace(state: number): Pace {
    if (this.model.clock === undefined || this.isFinal(state)) return super.pace(state);
    return { kind: "open", cause: "the model keeps its own clock; ask for getTime(S) in place of time" };
  }

  private *moves(state: number): Generator<Move & { probability: number }> {
    const { model } = this;
    const branches = model.run.branches((branching) =>
      state === START
        ? settle(model, model.run.evaluate(model.first), new Rotation(), 0)
        : moveFrom(model, this.states.termOf(state), new Rotation(), () => branching.probability < 1),
    );
    for (const { result, probability } of branches) if (result !== undefined) yield { ...result, probability };
  }
}

export function tickingSystem(model: TickingModel): TransitionSystem {
  return {
    simulator: () => new TickingSimulator(model),
    graph: (options) => new TickingGraph(model, options),
    describe: (state, trace) => model.presentation.describe(state, trace),
  };
}
