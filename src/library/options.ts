// The names of the library's options. JavaScript lets any other pass, and the call would seem to have heeded it.
import type { ReplayOptions } from "../analysis/replay.js";
import type { RunOptions } from "../analysis/run.js";
import { InputError } from "../diagnostic/errors.js";
import { didYouMean } from "../diagnostic/suggest.js";
import type { LoadOptions } from "./load.js";
import type { CheckSweepOptions, EstimateOptions, ExactOptions, Quatex, SearchSweepOptions } from "./model.js";
import type { InitialOptions } from "./states.js";
import type { TestOptions } from "./testing.js";

/** The compiler sees to it that none is missing. */
const namesOf = <Options>(names: Record<keyof Options, 0>): string[] => Object.keys(names);

const ANALYSIS = { signal: 0, onProgress: 0 } as const;
const RUNS = { ...ANALYSIS, seed: 0, until: 0, maxSteps: 0 } as const;
const SWEEPS = { sweep: 0, workers: 0, queue: 0, onNotice: 0 } as const;
const GRAPHS = { ...ANALYSIS, maxStates: 0, reduction: 0 } as const;

const NAMES = {
  load: namesOf<LoadOptions>({
    ...{ language: 0, params: 0, rules: 0, data: 0, init: 0, module: 0, reading: 0, resolve: 0 },
    ...{ strategy: 0, assign: 0, solverLimit: 0, solverUrl: 0, onWarning: 0 },
  }),
  run: namesOf<RunOptions>({ ...RUNS, sample: 0, trace: 0, onStep: 0 }),
  search: namesOf<SearchSweepOptions>({ ...GRAPHS, ...SWEEPS, all: 0, weakest: 0, limit: 0, depth: 0, onSolution: 0 }),
  check: namesOf<CheckSweepOptions>({ ...GRAPHS, ...SWEEPS }),
  estimate: namesOf<EstimateOptions>({
    ...{ ...RUNS, alpha: 0, delta: 0, samples: 0, sweep: 0, split: 0, versus: 0, onSample: 0 },
    ...{ workers: 0, queue: 0, onNotice: 0 },
  }),
  exact: namesOf<ExactOptions>({ ...GRAPHS, ...SWEEPS, precision: 0 }),
  test: namesOf<TestOptions>({ ...RUNS, maxStates: 0, workers: 0, onResult: 0 }),
  replay: namesOf<ReplayOptions>({ which: 0, signal: 0 }),
  initial: namesOf<InitialOptions>({ track: 0 }),
  "a QuaTEx query": namesOf<Quatex>({ quatex: 0, step: 0, constants: 0 }),
};

export type Callee = keyof typeof NAMES;

export function unknownOptions(callee: Callee, options: object): InputError[] {
  const unknown = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !NAMES[callee].includes(name),
  );
  return unknown.map(([name]) => {
    const takers = Object.entries(NAMES).flatMap(([other, names]) => (names.includes(name) ? other : []));
    const hint =
      takers.length > 0
        ? `It is an option of ${takers.join(" and of ")}.`
        : (didYouMean(name, NAMES[callee]) ?? `Its options are ${NAMES[callee].join(", ")}.`);
    return new InputError(`${callee} has no option ${name}, and ignores it`, undefined, hint);
  });
}
