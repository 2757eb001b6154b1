// Finds the traces in the JSON of `run`, `search`, `check` or `test`, or in any part of it.
import { InputError, type Source } from "../diagnostic/errors.js";
import type { Step } from "../property/query.js";
import type { StateDescription } from "./transition-system.js";

export interface SavedTrace {
  readonly steps: readonly Step[];
  /** Where the steps lead. */
  readonly state?: StateDescription;
  readonly cycleFrom?: number;
  /** What repeats a run: its seed, its number of events, and the time at which it was cut off. */
  readonly run?: {
    readonly seed: number;
    readonly sample?: number;
    readonly events: number;
    readonly until?: number;
    readonly traced: boolean;
  };
}

type Fields = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;
const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(test);
const has = (value: unknown, names: readonly string[]): boolean =>
  isObject(value) && names.every((name) => typeof value[name] === "string");

function stepsOf(list: unknown): Step[] {
  if (!Array.isArray(list)) throw new InputError("a trace is a list of steps");
  const bad = list.findIndex((step) => !has(step, ["rule", "space", "process"]));
  if (bad >= 0) throw new InputError(`step ${bad + 1} of the trace needs a rule, a space and a process, as text`);
  return list as Step[];
}

function stateOf(value: unknown): StateDescription | undefined {
  if (!isObject(value) || value.blocked === undefined) return undefined;
  const { blocked, pending = [], spaces = {}, variables = {}, cells = {}, mailboxes = {} } = value;
  const isSound =
    [blocked, pending].every((list) => isListOf(list, isObject)) &&
    [spaces, variables, cells, mailboxes].every(isObject) &&
    Object.values(spaces as Fields).every(Array.isArray);
  if (!isSound) throw new InputError("the state that is saved with the trace is damaged");
  return value as unknown as StateDescription;
}

const CONTAINERS = ["files", "results", "solutions", "solution", "counterexample", "loop"];

function tracesIn(value: unknown, depth = 0): SavedTrace[] {
  if (!isObject(value) || depth > 8) return [];
  if (Array.isArray(value)) {
    const isTrace = depth === 0 && value.some((step) => isObject(step) && "rule" in step);
    return isTrace ? [{ steps: stepsOf(value) }] : value.flatMap((each) => tracesIn(each, depth + 1));
  }
  const { seed, steps: events, limit, time, trace, prefix, cycle = [] } = value;
  if (typeof seed === "number" && typeof events === "number") {
    const sample = typeof value.sample === "number" ? value.sample : undefined;
    const until = limit === "until" && typeof time === "number" ? time : undefined;
    return [
      { steps: stepsOf(trace ?? []), state: stateOf(value), run: { seed, sample, events, until, traced: !!trace } },
    ];
  }
  if (trace !== undefined) return [{ steps: stepsOf(trace), state: stateOf(value) }];
  if (prefix === undefined) return CONTAINERS.flatMap((name) => tracesIn(value[name], depth + 1));
  const [before, loop] = [stepsOf(prefix), stepsOf(cycle)];
  const cycleFrom = loop.length === 0 ? undefined : before.length;
  return [{ steps: [...before, ...loop], state: stateOf(value.state), cycleFrom }];
}

export function parseSaved(source: Source): unknown {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    const start = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? 0);
    const hint = "Save a trace with --json, as in sscc check FILE --json > trace.json.";
    throw new InputError("this is not JSON", { source, start, end: start + 1 }, hint);
  }
}

/** `which` counts from 1. */
export function savedTrace(value: unknown, which: number | undefined, warn: (warning: InputError) => void): SavedTrace {
  const traces = tracesIn(value);
  if (traces.length === 0) {
    const hint = "Save the JSON of a run, of a search that finds a solution, or of a check that fails.";
    throw new InputError("there is no trace to replay", undefined, hint);
  }
  if (which === undefined && traces.length > 1) {
    warn(
      new InputError(`this follows the first of ${traces.length} traces`, undefined, "Pick another with --which N."),
    );
  }
  const trace = traces[(which ?? 1) - 1] as SavedTrace | undefined;
  if (trace === undefined) throw new InputError(`--which must be from 1 to ${traces.length}, not ${which}`);
  return trace;
}
