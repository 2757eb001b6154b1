import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { Interrupted } from "../diagnostic/interrupt.js";
import type { Atom, Conjunct, Step } from "../property/query.js";
import { type Integral, integralsOn } from "./integrals.js";
import { type Control, memoryIsShort, outOfMemory, Pacer } from "./progress.js";
import { freshSeed, randomStream } from "./random.js";
import { errorInRun, stepsAdvice } from "./run-error.js";
import type { Specification } from "./specification.js";
import type { Simulator, StateDescription, TransitionSystem } from "./transition-system.js";

export interface RunProgress {
  time: number;
  steps: number;
}

export interface RunOptions extends Control<RunProgress> {
  readonly seed?: number;
  /** The run is this run of an estimate with the same seed. Default 0. */
  readonly sample?: number;
  /** Performs the events up to this time. A run that goes on is cut off, and is then at this time. */
  readonly until?: number;
  /** Default ten million, and reaching the default is inconclusive. */
  readonly maxSteps?: number;
  /** Keeps every rule that is applied, as `trace`. */
  readonly trace?: boolean;
  /** Hears of every rule as it is applied, without the memory that a trace takes. */
  readonly onStep?: (step: Step) => void;
}

export interface RunResult extends StateDescription {
  outcome: "final" | "stuck" | "limit";
  seed: number;
  /** Present if it was asked for. */
  sample?: number;
  time: number;
  steps: number;
  /** The bound that stopped the run. */
  limit?: "until" | "max-steps";
  /** Present when the run stopped at no bound of the caller's, and is therefore inconclusive. */
  reason?: string;
  trace?: Step[];
}

type Ending = Pick<RunResult, "outcome" | "limit"> & { stop?: Inconclusive };

const DEFAULT_MAX_STEPS = 10_000_000;
/** Putting a step into words costs more than taking it, so a run that nobody listens to stops doing that here. */
const STEPS_RECORDED = 10_000;

/** The steps that a description's reasons may cite, each once, so that it grows with the state and not with the run. */
class Evidence {
  readonly steps: Step[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly system: TransitionSystem) {}

  hear(step: Step): void {
    if (!this.system.explains?.(step)) return;
    const key = `${step.rule}\n${step.space}\n${step.process}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.steps.push(step);
  }
}

async function advance(
  simulator: Simulator,
  maxSteps: number,
  options: RunOptions,
  integrals: readonly Integral[] = [],
): Promise<Ending> {
  const { until = Infinity, signal, onProgress } = options;
  const pacer = new Pacer();
  while (!signal?.aborted) {
    const outcome = simulator.steps < maxSteps ? simulator.advance(until) : simulator.final ? "final" : "max-steps";
    if (outcome === "final") return { outcome: simulator.stuck ? "stuck" : "final" };
    if (outcome !== "moved") return { outcome: "limit", limit: outcome === "horizon" ? "until" : outcome };
    for (let i = 0; i < integrals.length; i++) integrals[i].see(simulator, simulator.time);
    if (!pacer.due()) continue;
    onProgress?.({ time: simulator.time, steps: simulator.steps });
    if (memoryIsShort()) return { outcome: "limit", stop: outOfMemory() };
    await pacer.pause();
  }
  return { outcome: "limit", stop: new Interrupted() };
}

function inconclusive(error: unknown): Ending {
  if (error instanceof Inconclusive) return { outcome: "limit", stop: error };
  throw error;
}

/** A step that was broken off, or an undecided query, may leave less to say. */
function describeWhatIsKnown(
  system: TransitionSystem,
  simulator: Simulator,
  trace: readonly Step[],
  ending: Ending,
): StateDescription {
  // The state is what has filled the memory, and its text would be larger still.
  if (ending.stop?.kind === "memory") return { blocked: [], observed: {} };
  try {
    return system.describe(simulator, trace);
  } catch (error) {
    if (ending.stop === undefined) Object.assign(ending, inconclusive(error));
  }
  try {
    return system.describe(simulator);
  } catch {
    return { blocked: [], observed: {} };
  }
}

function citations({ reasons = [] }: StateDescription): { space: string; conjunct: Conjunct }[] {
  return reasons.flatMap((reason) =>
    "conjuncts" in reason ? reason.conjuncts.map((conjunct) => ({ space: reason.space, conjunct })) : [],
  );
}

/** Runs again, listening this time, if a reason cites a conjunct that was told after the listening had stopped. */
async function explainByReplay(
  system: TransitionSystem,
  description: StateDescription,
  seed: number,
  maxSteps: number,
  { until, signal, sample = 0 }: RunOptions,
): Promise<StateDescription> {
  const untold = citations(description).filter(({ conjunct }) => conjunct.toldBy === undefined);
  if (untold.length === 0) return description;
  const evidence = new Evidence(system);
  const simulator = system.simulator();
  simulator.onStep = (step) => evidence.hear(step);
  simulator.restart(randomStream(seed, sample));
  const { spaces = {} } = system.describe(simulator);
  // The reason for pooled knowledge names several spaces at once.
  const first = (space: string): string[] => spaces[space] ?? Object.values(spaces).flat();
  if (untold.every(({ space, conjunct }) => first(space).includes(conjunct.text))) return description;
  const { stop } = await advance(simulator, maxSteps, { until, signal });
  if (stop !== undefined) throw stop;
  return { ...system.describe(simulator, evidence.steps), observed: description.observed };
}

function checkOptions({ seed, sample, until = 0, maxSteps = 0 }: RunOptions): void {
  if (sample !== undefined && !(Number.isSafeInteger(sample) && sample >= 0)) {
    throw new InputError(`--sample must be a whole number of 0 or more, not ${sample}`);
  }
  if (sample !== undefined && seed === undefined) {
    throw new InputError("--sample needs the seed of the estimate", undefined, "Give it with --seed.");
  }
  if (!Number.isSafeInteger(seed ?? 0)) throw new InputError(`the seed must be a whole number, not ${seed}`);
  if (!(until >= 0)) throw new InputError(`--until must be a time of 0 or more, not ${until}`);
  if (!(maxSteps >= 0) || Math.floor(maxSteps) !== maxSteps) {
    throw new InputError(`--max-steps must be a whole number of 0 or more, not ${maxSteps}`);
  }
}

/** A Maude model has an observation for every number, and shows none. */
function observationsOf(specification: Specification): Atom[] {
  const atoms: Atom[] = [];
  if (specification.reading !== undefined) return atoms;
  for (let atom; (atom = specification.observation(atoms.length + 1));) atoms.push(atom);
  return atoms;
}

/** One run of a model, to its end or to a bound. */
export async function run(specification: Specification, options: RunOptions = {}): Promise<RunResult> {
  checkOptions(options);
  const { seed = freshSeed(), maxSteps = DEFAULT_MAX_STEPS, onStep, sample } = options;
  const system = await specification.system("all");
  const simulator = system.simulator();
  const integrals = integralsOn(simulator, observationsOf(specification));
  const trace: Step[] | undefined = options.trace ? [] : undefined;
  const evidence = new Evidence(system);
  const attended = trace !== undefined || onStep !== undefined;
  let heardAll = true;
  if (attended || system.explains !== undefined) {
    simulator.onStep = (step) => {
      if (trace === undefined) evidence.hear(step);
      else trace.push(step);
      onStep?.(step);
    };
  }

  let ending: Ending;
  try {
    simulator.restart(randomStream(seed, sample ?? 0));
    for (const integral of integrals) integral.start(simulator);
    ending = await advance(simulator, Math.min(maxSteps, STEPS_RECORDED), options, integrals);
    if (ending.limit === "max-steps" && maxSteps > STEPS_RECORDED) {
      heardAll = attended;
      if (!attended) simulator.onStep = undefined;
      ending = await advance(simulator, maxSteps, options, integrals);
    }
  } catch (error) {
    if (error instanceof InputError) throw errorInRun(error, system, simulator, seed, sample);
    ending = inconclusive(error);
  }

  const { time, steps } = simulator;
  let description: StateDescription;
  try {
    description = describeWhatIsKnown(system, simulator, trace ?? evidence.steps, ending);
  } catch (error) {
    throw error instanceof InputError ? errorInRun(error, system, simulator, seed, sample) : error;
  }
  if (!heardAll) {
    // Without a replay, a conjunct whose step was not heard would pass for one of the first store.
    const { reasons, ...bare } = description;
    description =
      ending.stop === undefined
        ? await explainByReplay(system, description, seed, maxSteps, options).catch((error: unknown) => {
            ending.stop = inconclusive(error).stop;
            return bare;
          })
        : bare;
  }
  // These indices would point into the evidence, which the caller does not see.
  if (trace === undefined) for (const { conjunct } of citations(description)) delete conjunct.step;
  if (ending.limit === "max-steps" && options.maxSteps === undefined) {
    ending.stop ??= new Inconclusive(
      `the run has not ended after ${maxSteps} steps; ${stepsAdvice(time, options.until)}`,
      { kind: "steps" },
    );
  }
  const { outcome, stop, ...bound } = ending;
  const cause = { ...bound, ...(stop && { reason: stop.message }) };
  return {
    outcome,
    seed,
    ...(sample !== undefined && { sample }),
    time,
    steps,
    ...cause,
    ...description,
    ...(trace && { trace }),
  };
}
