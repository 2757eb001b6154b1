// A theory without the scheduler: each rewrite, anywhere in the term, is a step that takes one unit of time.
import type { GraphOptions, Simulator, Transition } from "../analysis/transition-system.js";
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { START } from "../explore/graph.js";
import type { Step } from "../property/query.js";
import { Branching, Sampling } from "../rewrite/chance.js";
import type { Run } from "../rewrite/run.js";
import type { Rule } from "../theory/theory.js";
import type { Term } from "../term/term.js";
import type { First } from "./index.js";
import { type Firing, type Presentation, stepOf } from "./presentation.js";
import { SystemGraph } from "./system-graph.js";

interface Redex {
  readonly rule: Rule;
  readonly subject: Term;
  readonly weight: number;
  readonly rewrite: () => Term;
}

function redexesOf(run: Run, term: Term, presentation: Presentation): Redex[] {
  const found: Redex[] = [];
  for (const redex of run.redexes(term)) {
    const { rule, subject, rewrite } = redex;
    const weight = presentation.weight?.(redex) ?? 1;
    if (weight > 0) found.push({ rule, subject, weight, rewrite });
  }
  return found;
}

/** A built-in that is given a bad value does not know where it was called. */
function resultOf({ rule, rewrite }: Redex): Term {
  try {
    return rewrite();
  } catch (error) {
    if (!(error instanceof InputError) || error.span !== undefined) throw error;
    throw new InputError(error.message, rule.span, error.hint);
  }
}

const totalWeight = (redexes: readonly Redex[]): number => redexes.reduce((sum, { weight }) => sum + weight, 0);

const firingOf = ({ rule: { label = "" }, subject }: Redex): Firing => ({ label, subject });

export class PlainSimulator implements Simulator {
  term: Term = 0;
  steps = 0;
  horizon: number | undefined = undefined;
  onStep: ((step: Step) => void) | undefined = undefined;
  private readonly sampling = new Sampling(Math.random);
  private readonly handlers = { chance: this.sampling };
  private counts = new Map<string | undefined, number>();
  private redexes: Redex[] | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly first: First,
    private readonly presentation: Presentation,
  ) {}

  get time(): number {
    return this.horizon ?? this.steps;
  }

  get final(): boolean {
    return this.enabled().length === 0;
  }

  get stuck(): boolean {
    return this.final && this.presentation.stuck(this.term);
  }

  fired(label: string): number {
    return this.counts.get(label) ?? 0;
  }

  inRun<T>(compute: () => T): T {
    return this.run.using(this.handlers, compute);
  }

  restart(random: () => number): void {
    this.sampling.random = random;
    this.term = typeof this.first === "function" ? this.run.using(this.handlers, this.first) : this.first;
    this.steps = 0;
    this.horizon = undefined;
    this.counts.clear();
    this.redexes = undefined;
  }

  advance(until: number): "moved" | "final" | "horizon" {
    this.horizon = undefined;
    const redexes = this.enabled();
    if (redexes.length === 0) return "final";
    if (this.steps + 1 > until) {
      this.horizon = until;
      return "horizon";
    }
    const weights = redexes.map(({ weight }) => weight);
    const redex = redexes[redexes.length === 1 ? 0 : this.sampling.weighted(weights, totalWeight(redexes))];
    this.term = this.run.using(this.handlers, () => resultOf(redex));
    this.redexes = undefined;
    this.steps++;
    this.counts.set(redex.rule.label, (this.counts.get(redex.rule.label) ?? 0) + 1);
    this.onStep?.(stepOf(this.presentation, firingOf(redex), this.time));
    return "moved";
  }

  save(): (random: () => number) => void {
    const { term, steps } = this;
    const counts = [...this.counts];
    return (random) => {
      this.sampling.random = random;
      this.term = term;
      this.steps = steps;
      this.counts = new Map(counts);
      this.horizon = this.redexes = undefined;
    };
  }

  private enabled(): Redex[] {
    return (this.redexes ??= this.run.using(this.handlers, () => redexesOf(this.run, this.term, this.presentation)));
  }
}

interface Rewrite extends Transition {
  readonly redex: Redex | undefined;
}

export class PlainGraph extends SystemGraph {
  constructor(
    private readonly run: Run,
    private readonly first: First,
    presentation: Presentation,
    options: GraphOptions,
  ) {
    super(run, presentation, options);
  }

  protected *labels(state: number): Generator<Firing[]> {
    for (const { redex } of this.transitions(state)) yield redex === undefined ? [] : [firingOf(redex)];
  }

  protected *transitions(state: number): Generator<Rewrite> {
    const { run, first, presentation } = this;
    if (state === START) {
      yield* this.branches(() => (typeof first === "function" ? first() : first), undefined, 0, 1);
      return;
    }
    const inConditions = new Branching();
    do {
      const redexes = run.using({ chance: inConditions }, () =>
        redexesOf(run, this.states.termOf(state), presentation),
      );
      const weighted = presentation.weight !== undefined;
      const drawn = inConditions.probability < 1;
      if (drawn && (redexes.length === 0 || (!weighted && redexes.length > 1))) {
        throw new Inconclusive("a random draw in a condition decides which rules apply; move it to the right side");
      }
      const total = totalWeight(redexes);
      for (const [index, redex] of redexes.entries()) {
        const share = inConditions.probability * (weighted ? redex.weight / total : 1);
        yield* this.branches(() => resultOf(redex), redex, weighted ? 0 : index, share);
      }
    } while (inConditions.next());
  }

  private *branches(compute: () => Term, redex: Redex | undefined, choice: number, share: number): Generator<Rewrite> {
    const fired = this.options.counters?.map((each) =>
      Number(each.kind === "fired" && each.label === redex?.rule.label),
    );
    for (const { result, probability } of this.run.branches(compute)) {
      yield { target: this.states.intern(result), choice, probability: share * probability, event: -1, fired, redex };
    }
  }

  protected isFinal(state: number): boolean {
    const { run, presentation } = this;
    return run.using({ chance: new Branching() }, () => {
      for (const redex of run.redexes(this.states.termOf(state)))
        if ((presentation.weight?.(redex) ?? 1) > 0) return false;
      return true;
    });
  }
}
