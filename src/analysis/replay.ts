// Follows a saved trace through a model, and finds the first step that the model cannot take.
import { Inconclusive, InputError } from "../diagnostic/errors.js";
import { Interrupted } from "../diagnostic/interrupt.js";
import type { Step } from "../property/query.js";
import { memoryIsShort, outOfMemory, Pacer } from "./progress.js";
import { run } from "./run.js";
import type { SavedTrace } from "./saved-trace.js";
import type { Specification } from "./specification.js";
import { START, type StateDescription, type StateGraph, type TransitionSystem } from "./transition-system.js";

export interface ReplayOptions {
  /** Of several traces in the saved value, the one to follow, counted from 1. */
  readonly which?: number;
  readonly signal?: AbortSignal;
}

export interface ReplayResult extends StateDescription {
  /** `limit`: the trace ends where the model could go on. */
  outcome: "final" | "stuck" | "limit";
  /** Null for a trace of `search` or `check`, which has an order of events but no times. */
  seed: number | null;
  time: number | null;
  steps: number;
  trace: Step[];
  /** The index in `trace` at which a counterexample's cycle starts. */
  cycleFrom?: number;
}

const keyOf = ({ rule, space, process }: Step): string => JSON.stringify([rule, space, process]);
const shown = ({ rule, space, process }: Step): string => [rule, space, process].filter(Boolean).join(" ");
const sorted = (texts: readonly string[]): string => JSON.stringify(texts.toSorted());

/** What the state consists of, and not what was asked about it. */
function contentsOf(state: StateDescription): string {
  const { spaces = {}, variables = {}, term, pending = [], blocked, cells = {}, mailboxes = {} } = state;
  const stores = Object.entries(spaces).map(([path, store]) => path + sorted(store));
  const processes = [...pending, ...blocked].map(({ space, process }) => `${space} ${process}`);
  const values = [variables, cells, mailboxes].map((each) =>
    sorted(Object.entries(each).map((x) => JSON.stringify(x))),
  );
  return JSON.stringify([sorted(stores), sorted(processes), values, term]);
}

/** A state that the first `done` steps of the trace can lead to. */
interface Place {
  readonly state: number;
  readonly done: number;
  readonly before?: Place;
  readonly steps: readonly Step[];
}

/** The rules of one transition may be listed in any order, as a run and a graph apply those that commute differently. */
function* placesAfter(graph: StateGraph, before: Place, keys: readonly string[]): Generator<Place> {
  const { state, done } = before;
  for (const [index, { target }] of [...graph.successors(state)].entries()) {
    const steps = graph.steps(state, index);
    if (sorted(steps.map(keyOf)) === sorted(keys.slice(done, done + steps.length))) {
      yield { state: target, done: done + steps.length, before, steps };
    }
  }
}

function misfit(graph: StateGraph, { state, done }: Place, { steps: trace }: SavedTrace): InputError {
  const options = [...graph.successors(state)].map((_, index) => graph.steps(state, index));
  const agreed = (steps: readonly Step[]): number => {
    const at = steps.findIndex((step, i) => done + i >= trace.length || keyOf(step) !== keyOf(trace[done + i]));
    return at < 0 ? steps.length : at;
  };
  const most = options.reduce((best, steps) => Math.max(best, agreed(steps)), 0);
  const instead = new Set(
    options.flatMap((steps) => (agreed(steps) === most && steps[most] ? shown(steps[most]) : [])),
  );
  const step = trace[done + most] as Step | undefined;
  const message =
    step === undefined
      ? "the trace ends in the middle of an event"
      : `the model cannot take step ${done + most + 1} of the trace, ${shown(step)}`;
  const there = instead.size === 0 ? "It has ended there." : `It can take: ${[...instead].slice(0, 5).join("; ")}.`;
  return new InputError(message, undefined, `${there}\nGive the model and the flags that the trace was saved with.`);
}

/** Depth first, since steps that read the same can lead to different states. */
async function followIn(
  system: TransitionSystem,
  saved: SavedTrace,
  signal: AbortSignal | undefined,
  warn: (warning: InputError) => void,
): Promise<ReplayResult> {
  const graph = system.graph({ timing: "orders", maxStates: Infinity });
  const keys = saved.steps.map(keyOf);
  const contents = saved.state && contentsOf(saved.state);
  const waiting: Place[] = [{ state: START, done: 0, steps: [] }];
  const seen = new Set<string>();
  const pacer = new Pacer();
  let [furthest] = waiting;
  let end: Place | undefined;
  let isSame = false;
  for (let place; !isSame && (place = waiting.pop()) !== undefined;) {
    if (place.done >= furthest.done) furthest = place;
    if (place.done === keys.length && place.state !== START) {
      isSame = contents === undefined || contentsOf(system.describe(graph.view(place.state))) === contents;
      if (isSame || end === undefined) end = place;
    } else {
      for (const next of [...placesAfter(graph, place, keys)].reverse()) {
        const key = `${next.state} ${next.done}`;
        if (!seen.has(key)) waiting.push(next);
        seen.add(key);
      }
    }
    if (!pacer.due()) continue;
    if (memoryIsShort()) throw outOfMemory();
    await pacer.pause();
    if (signal?.aborted) throw new Interrupted();
  }
  if (end === undefined) throw misfit(graph, furthest, saved);
  if (!isSame)
    warn(new InputError("the model takes every step of the trace, but ends in another state than was saved"));
  const legs: (readonly Step[])[] = [];
  for (let place = end; place.before !== undefined; place = place.before) legs.push(place.steps);
  const trace = legs.reverse().flat();
  const view = graph.view(end.state);
  return {
    outcome: view.final ? (view.stuck ? "stuck" : "final") : "limit",
    ...{ seed: null, time: null, steps: legs.length - 1 },
    ...system.describe(view, trace),
    trace,
    ...(saved.cycleFrom !== undefined && { cycleFrom: saved.cycleFrom }),
  };
}

/** A state that keeps all that the model observes may hold the clock, and then has no graph. */
async function follow(
  specification: Specification,
  saved: SavedTrace,
  signal: AbortSignal | undefined,
  warn: (warning: InputError) => void,
): Promise<ReplayResult> {
  try {
    return await followIn(await specification.system("all"), saved, signal, warn);
  } catch (error) {
    if (!(error instanceof Inconclusive) || error.kind !== "unsupported") throw error;
    return followIn(await specification.system([]), saved, signal, warn);
  }
}

export async function replay(
  specification: Specification,
  saved: SavedTrace,
  { signal }: ReplayOptions,
  warn: (warning: InputError) => void,
): Promise<ReplayResult> {
  if (saved.run === undefined) return follow(specification, saved, signal, warn);
  const { seed, sample, events, until, traced } = saved.run;
  const bound = until === undefined ? { maxSteps: events } : { until, maxSteps: events + 1 };
  const {
    reason,
    limit,
    trace = [],
    ...result
  } = await run(specification, { seed, sample, ...bound, signal, trace: true });
  if (reason !== undefined) throw new Inconclusive(reason, { kind: signal?.aborted ? "interrupted" : "work" });
  const sameSteps = traced
    ? trace.length === saved.steps.length && trace.every((step, i) => keyOf(step) === keyOf(saved.steps[i]))
    : result.steps === events;
  if (sameSteps && (saved.state === undefined || contentsOf(result) === contentsOf(saved.state))) {
    return { ...result, trace };
  }
  if (!traced) {
    const hint = "Save the run with --trace, so that its steps can be followed without its seed.";
    throw new InputError(`the seed ${seed} no longer gives the run that was saved`, undefined, hint);
  }
  const followed = await follow(specification, saved, signal, warn);
  warn(new InputError(`the seed ${seed} no longer gives this run, so its steps are followed without their times`));
  return followed;
}
