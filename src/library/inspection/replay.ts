// Goes through a run or a trace again, to film it. A long one keeps its beginning and its end.
import { Pacer } from "../../analysis/progress.js";
import { evenlySpread, randomStream } from "../../analysis/random.js";
import type { RunResult } from "../../analysis/run.js";
import { START, type StateDescription } from "../../analysis/transition-system.js";
import { Inconclusive } from "../../diagnostic/errors.js";
import type { Step } from "../../property/query.js";
import { grouped } from "../figures.js";
import { asLimit } from "../limits.js";
import { Camera, type Film } from "./film.js";
import { type Series, SeriesRecorder } from "./series.js";
import { type Leg, legsOf, transitionAt, type Watcher, withoutTick } from "./watcher.js";

/** Events from all along a run that is too long to draw one by one. Each stands for `weight` events. */
export interface Activity {
  readonly weight: number;
  readonly events: readonly { event: number; time?: number; space: string; rule: string }[];
}

export interface Recording {
  readonly film: Film;
  readonly activity?: Activity;
  readonly series?: readonly Series[];
}

export interface Limits {
  /** Of all that one page may hold, the part that this film gets. */
  readonly share: number;
  /** Once it is aborted, the film soon jumps to its last state. */
  readonly signal?: AbortSignal;
}

interface Tape {
  readonly events: number;
  readonly last: { readonly state: StateDescription; readonly time?: number };
  readonly loopsFrom?: number;
  /** Event 0 reaches the first state. The steps need be right only if `listen`. */
  take(event: number, listen: boolean): readonly Step[];
  time(): number | undefined;
  describe(trace: readonly Step[]): StateDescription;
}

const FIRST_FRAMES = 5000;
const LAST_FRAMES = 500;
const FRAMES_IN_A_HURRY = 300;
/** For each of the two ends. */
const BYTES = 2_000_000;
/** For the beginning. The end gets a quarter as many. */
const LINES_DESCRIBED = 600_000;
const LONGEST_REPLAY = 2_000_000;
const MOST_DRAWN_SINGLY = 1200;
const SAMPLED_STATES = 600;
const SAMPLED_EVENTS = 30_000;

/** About the work of describing a state. A blocked ask costs a query for its witness. */
function weightOf(state: StateDescription): number {
  const { spaces = {}, cells = {}, mailboxes = {}, pending = [], blocked, variables = {}, term = "" } = state;
  const lists = [...Object.values(spaces), ...Object.values(mailboxes), ...Object.values(cells).map(Object.keys)];
  const held = lists.reduce((sum, list) => sum + list.length + 1, 0);
  return 1 + held + pending.length + 20 * blocked.length + Object.keys(variables).length + term.length / 20;
}

async function record(tape: Tape, { share, signal }: Limits): Promise<Recording> {
  const { events, last } = tape;
  const camera = new Camera();
  const pacer = new Pacer();
  const trace: Step[] = [];
  const sampled: Activity["events"][number][] = [];
  const rate = Math.min(1, SAMPLED_EVENTS / events);
  const tail = events - Math.min(LAST_FRAMES, Math.floor((LINES_DESCRIBED * share) / 4 / weightOf(last.state)));
  const recorder = new SeriesRecorder();
  const hasData = last.state.cells !== undefined || last.state.mailboxes !== undefined;
  const stride = Math.ceil(events / Math.min(SAMPLED_STATES, (LINES_DESCRIBED * share) / weightOf(last.state)));
  let [work, gap, event] = [0, false, 0];
  let steps: readonly Step[] = [];
  try {
    for (; event <= events; event++) {
      const inHead: boolean =
        !gap && event <= FIRST_FRAMES && Math.max(work / LINES_DESCRIBED, camera.bytes / BYTES) < share;
      const shot = inHead || (event >= tail && camera.bytes < 2 * BYTES * share);
      gap ||= !shot && event < events;
      if ((gap && events > LONGEST_REPLAY) || (signal?.aborted && event > FRAMES_IN_A_HURRY)) break;
      const counted = event > 0 && evenlySpread(event) < rate;
      steps = tape.take(event, shot || counted || event === events);
      const [first] = counted ? withoutTick(steps) : [];
      if (first) sampled.push({ event, time: tape.time(), space: first.space, rule: first.rule });
      if (shot && event < events) {
        for (const step of steps) trace.push(step);
        const state = tape.describe(trace);
        work += weightOf(state);
        camera.shoot({ event, time: tape.time(), steps, state, origins: !gap });
        recorder.note(event, tape.time(), state);
      } else if (hasData && event < events && event % stride === 0)
        recorder.note(event, tape.time(), tape.describe([]));
      if (!pacer.due()) continue;
      await pacer.pause();
      if (signal?.aborted) break;
    }
  } catch (error) {
    if (!(asLimit(error) instanceof Inconclusive)) throw error;
  }
  const whole = event > events;
  camera.shoot({ event: events, time: last.time, steps: whole ? steps : [], state: last.state, origins: true });
  recorder.note(events, last.time, last.state);
  const series = whole ? recorder.changing() : [];
  const { frames, omissions, ...film } = camera.film(tape.loopsFrom);
  const gaps = frames.flatMap(({ event }, i) => {
    const from = i === 0 ? 0 : frames[i - 1].event + 1;
    return from < event ? [`The states after events ${grouped(from)} to ${grouped(event - 1)} are left out.`] : [];
  });
  const dense = whole && (gaps.length > 0 || events > MOST_DRAWN_SINGLY);
  return {
    film: { ...film, frames, omissions: [...gaps, ...omissions] },
    ...(series.length > 0 && { series }),
    ...(dense && { activity: { weight: 1 / rate, events: sampled } }),
  };
}

export async function recordRun(watcher: Watcher, result: RunResult, limits: Limits): Promise<Recording> {
  const system = await watcher.specification.system("all");
  const simulator = system.simulator();
  const tape: Tape = {
    events: result.steps,
    last: { state: result, time: result.time },
    take(event, listen) {
      const steps: Step[] = [];
      simulator.onStep = listen ? (step) => void steps.push(step) : undefined;
      if (event === 0) simulator.restart(randomStream(result.seed, result.sample ?? 0));
      else simulator.advance(Infinity);
      return steps;
    },
    time: () => simulator.time,
    describe: (trace) => system.describe(simulator, trace),
  };
  return record(tape, limits);
}

/** A path of a state graph: the steps of `prefix`, which lead to `state`, and then those of `cycle`, which return. */
export interface Route {
  readonly prefix: readonly Step[];
  readonly cycle: readonly Step[];
  readonly state: StateDescription;
}

export function recordRoute(watcher: Watcher, { prefix, cycle, state }: Route, limits: Limits): Promise<Recording> {
  const [before, loop] = [legsOf(watcher, prefix), legsOf(watcher, cycle)];
  const start = before[0]?.leg.state === START ? [] : [{ leg: undefined, steps: [] }];
  const legs = [...start, ...before, ...loop];
  const loopsFrom = loop.length === 0 ? undefined : legs.length - loop.length - 1;
  return recordLegs(legs, state, limits, loopsFrom);
}

/** The first leg reaches a first state, and `state` describes the end of the last. */
export function recordLegs(
  legs: readonly { leg?: Pick<Leg, "graph" | "state">; steps: readonly Step[] }[],
  state: StateDescription,
  limits: Limits,
  loopsFrom?: number,
): Promise<Recording> {
  let place = 0;
  const tape: Tape = {
    events: legs.length - 1,
    last: { state },
    loopsFrom,
    take: (event) => legs[(place = event)].steps,
    time: () => undefined,
    describe(trace) {
      const { graph, state } = legs[place + 1].leg!;
      return graph.system.describe(graph.view(state), trace);
    },
  };
  return record(tape, limits);
}

/** The transitions of a route, and the state that its prefix leads to, if it has a step that shows which. */
export function pathOf(watcher: Watcher, { prefix, cycle }: Route): { legs: Leg[]; end?: number } {
  const [before, loop] = [prefix, cycle].map((steps) => legsOf(watcher, steps).map(({ leg }) => leg));
  const last = before.at(-1);
  const end = last ? transitionAt(last.graph.inner, last.state, last.index)?.target : loop[0]?.state;
  return { legs: [...before, ...loop], end };
}
