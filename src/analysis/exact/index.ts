import { Inconclusive, InputError } from "../../diagnostic/errors.js";
import { Interrupted } from "../../diagnostic/interrupt.js";
import { needsGraph } from "../../property/epistemic.js";
import { type Query, atomsOf } from "../../property/query.js";
import { memoryIsShort, outOfMemory, Pacer } from "../progress.js";
import { DEFAULT_MAX_STATES } from "../search/question.js";
import type { Specification } from "../specification.js";
import { withWhatGrows } from "../what-grows.js";
import { adviceAfter } from "./advice.js";
import { answer } from "./answer.js";
import { ROUNDOFF, type Work } from "./arrays.js";
import { channelOf } from "./channel.js";
import { Graphs } from "./graphs.js";
import type { Enclosure } from "./mdp.js";
import { objectiveOf } from "./objective.js";
import { prepare } from "./prepare.js";
import type { ExactOptions, ExactProgress, ExactResult } from "./result.js";
import { TOO_STIFF } from "./solve.js";
import type { GraphSource } from "./source.js";

export type * from "./result.js";

/** A value near the middle, with no more digits than the bounds bear out, and how far from it the truth can be. */
function pointOf({ low, high }: Enclosure): { value: number; error: number } {
  if (low === high) return { value: low + 0, error: 0 };
  const middle = low / 2 + high / 2;
  if (!Number.isFinite(middle)) throw new Inconclusive(TOO_STIFF, { kind: "precision" });
  const slack = (high - low) / 16 + 4 * ROUNDOFF * Math.abs(middle);
  let value = 0;
  if (low > 0 || high < 0) {
    for (let digits = 1; Math.abs(value - middle) > slack; digits++) value = Number(middle.toPrecision(digits));
  }
  return { value, error: Math.max(high - value, value - low) };
}

function roundedUp(bound: number): number {
  return Number((bound * 1.06).toPrecision(2));
}

function figures(
  enclosures: readonly Enclosure[],
  precision: number,
): Pick<ExactResult, "min" | "max" | "outcome"> & Partial<ExactResult> {
  const points = enclosures.map(pointOf);
  const [least, greatest = least] = points.map(({ value }) => value);
  // Two enclosures of one number may give its last digits differently.
  const [min, max] = [Math.min(least, greatest), Math.max(least, greatest)];
  const crossed = least > greatest ? least - greatest : 0;
  const relative = Math.max(
    ...points.map(({ value, error }) => (error + crossed === 0 ? 0 : (error + crossed) / Math.abs(value))),
  );
  if (relative <= precision) return { min, max, outcome: "computed", error: Math.min(roundedUp(relative), precision) };
  const absoluteError = roundedUp(Math.max(...points.map(({ error }) => error)) + crossed);
  const close = points.every(({ value, error }) => error <= precision * Math.max(Math.abs(value), 1e-3));
  if (close) return { min, max, outcome: "computed", absoluteError };
  const reason = `rounding leaves the value uncertain by ${absoluteError}; raise --precision`;
  return { min, max, outcome: "unknown", reason, absoluteError };
}

/** The value of a query from the model's state graph, or its least and greatest value where choices are open. */
export async function exact(
  specification: Specification,
  query: Query,
  options: ExactOptions = {},
): Promise<ExactResult> {
  return (await exactAll(specification, [query], options))[0];
}

/** Each result is what `exact` gives for that query alone, but no state's transitions are made twice. */
export async function exactAll(
  specification: Specification,
  queries: readonly Query[],
  options: ExactOptions = {},
): Promise<ExactResult[]> {
  const { maxStates = DEFAULT_MAX_STATES, precision = 1e-9 } = options;
  if (!(precision >= 1e-13 && precision < 1))
    throw new InputError(`--precision must be from 1e-13 to below 1, not ${precision}`);
  if (!(maxStates >= 1)) throw new InputError(`--max-states must be 1 or more, not ${maxStates}`);
  if (queries.length === 0) throw new InputError("exact needs a query");
  const graphs = new Graphs(specification, queries, options);
  const results: ExactResult[] = [];
  for (const query of queries)
    results.push(await resultOf(specification, query, graphs, { ...options, maxStates, precision }));
  return results;
}

async function resultOf(
  specification: Specification,
  query: Query,
  graphs: Graphs,
  options: ExactOptions & { maxStates: number; precision: number },
): Promise<ExactResult> {
  const { maxStates, precision, signal, onProgress } = options;
  let source: GraphSource | undefined;
  let states = 0;
  const pacer = new Pacer();
  const perform = async <Result>(phase: ExactProgress["phase"], work: Work<Result>): Promise<Result> => {
    onProgress?.({ phase, states });
    for (;;) {
      if (signal?.aborted) throw new Interrupted();
      const step = work.next();
      if (step.done) return step.value;
      if (!pacer.due()) continue;
      if (memoryIsShort()) throw outOfMemory();
      onProgress?.({ phase, states: source?.graph.size ?? states });
      await pacer.pause();
    }
  };
  try {
    const informed = await graphs.systemFor(query);
    if (informed.stop !== undefined) {
      states = informed.states;
      throw informed.stop;
    }
    const channel = channelOf(query, informed.system);
    const objective = channel ?? objectiveOf(query);
    source = graphs.sourceFor(query, informed.system, objective);
    const prepared = await perform("exploring", prepare(source, objective, maxStates));
    states = Math.max(prepared.explored.states, prepared.condition?.states ?? 0);
    source = undefined;
    graphs.release(query);
    const solving = channel?.answer(prepared.explored, precision, maxStates) ?? answer(prepared, precision, maxStates);
    const { enclosures, openCause, note } = await perform("solving", solving);
    const { min, max, ...rest } = figures(enclosures, precision);
    const kind = enclosures.length === 1 ? "chain" : openCause === undefined ? "choices" : "orders";
    const remark = kind === "orders" ? openCause : note;
    return { query: query.text, min, max, states, ...rest, kind, ...(remark !== undefined && { note: remark }) };
  } catch (error) {
    const full = error instanceof RangeError && /allocation failed/i.test(error.message);
    if (!(error instanceof Inconclusive) && !full) throw error;
    states = source?.graph.size ?? states;
    const stop = error instanceof Inconclusive ? error : outOfMemory();
    const cause = source === undefined ? stop : withWhatGrows(stop, source.system, source.graph);
    source = undefined;
    graphs.release(query);
    const advice =
      cause.kind === "interrupted" || atomsOf(query).some(needsGraph)
        ? ""
        : await adviceAfter(cause, specification, query, options);
    return { query: query.text, min: null, max: null, states, outcome: "unknown", reason: cause.message + advice };
  }
}
