// What the worker does with a draft.
import type { InputError, Model, SearchOptions, Source, Reading } from "../index.js";
import { atPoint, counted, decimal, intervalText } from "../library/figures.js";
import { diagramOf } from "../library/inspection/diagram.js";
import { Stepper } from "../library/inspection/stepper.js";
import { Watcher } from "../library/inspection/watcher.js";
import { loadWith } from "../library/load.js";
import { parseParameters, parseVersus } from "../library/parameters.js";
import { commandLine } from "../diagnostic/command-line.js";
import { explorationsOf, reportDataOf, MOST_DRAWN_STATES, playbackOf } from "../report/data.js";
import { dotOf, MOST_DOT_STATES } from "../report/dot.js";
import type { Finding } from "../report/finding.js";
import { type Draft, resolverOf, rulesName } from "./draft.js";
import { Settings } from "./fields.js";
import { problemOf, problemsOf } from "./problem.js";
import type { Job, News, Outcome, Problem } from "./protocol.js";

export interface Context {
  readonly signal: AbortSignal;
  tell(news: News): void;
  /** Lasts from job to job: the model that was stepped through last, so that each step does not read it again. */
  readonly cache: { walk?: { readonly key: string; readonly stepper: Stepper; readonly problems: Problem[] } };
}

/** A worker cannot see how full its memory is, and takes the page down when it is. */
const MOST_STATES = 1_000_000;
const MOST_PROBLEMS = 50;
const MOST_OUTPUT = 1_000_000;

const sourceOf = ({ name, text }: Draft): Source => ({ name, text });

function open(draft: Draft, watcher: Watcher, maySweep: boolean, problems: Problem[]): Promise<Model> {
  const settings = new Settings(draft);
  const options = {
    language: draft.language,
    params: parseParameters(settings.parameters(), maySweep).params,
    rules: draft.rules === undefined ? undefined : { name: rulesName(draft), text: draft.rules },
    resolve: resolverOf(draft),
    init: settings.text("init"),
    module: settings.text("module"),
    reading: settings.text("reading") as Reading | undefined,
    strategy: settings.text("strategy"),
    assign: settings.text("assign"),
    onWarning: (warning: InputError) => problems.push({ ...problemOf(warning, draft), severity: "warning" }),
  };
  return loadWith(sourceOf(draft), options, { adapt: watcher.adapt, asked: [settings.text("query") ?? ""] });
}

async function find(model: Model, draft: Draft, { signal, tell }: Context, mostStates = Infinity): Promise<Finding> {
  const settings = new Settings(draft);
  const number = (flag: string): number | undefined => settings.number(flag);
  const say = (text: string, fraction?: number): void => tell({ kind: "progress", text, fraction });
  const runs = { signal, seed: number("seed"), until: number("until"), maxSteps: number("max-steps") };
  const graphs = {
    signal,
    maxStates: Math.min(number("max-states") ?? MOST_STATES, mostStates),
    reduction: !settings.text("no-reduction"),
  };
  const { sweep } = parseParameters(settings.parameters(), true);
  switch (draft.tool) {
    case "search": {
      const query = settings.required("query");
      const options: SearchOptions = {
        ...{ ...graphs, all: settings.text("all") !== undefined, limit: number("limit"), depth: number("depth") },
        weakest: settings.text("weakest") !== undefined,
        onProgress: ({ states, solutions }) => say(`${counted(states, "state")}, ${counted(solutions, "solution")}`),
      };
      if (sweep) return { analysis: "sweep", query, result: await model.search(query, { ...options, sweep }) };
      return { analysis: "search", query, result: await model.search(query, options) };
    }
    case "check": {
      const onProgress = ({ states }: { states: number }): void => say(counted(states, "state"));
      if (sweep)
        return {
          analysis: "sweep",
          result: await model.check(settings.text("query"), { ...graphs, onProgress, sweep }),
        };
      return { analysis: "check", result: await model.check(settings.text("query"), { ...graphs, onProgress }) };
    }
    case "estimate": {
      const result = await model.estimate(settings.queries(), {
        ...{
          ...runs,
          sweep,
          workers: 1,
          alpha: number("alpha"),
          delta: settings.width("delta"),
          samples: number("samples"),
        },
        split: settings.text("split"),
        versus: parseVersus(settings.parameters("versus")),
        onProgress: ({ runs, expected, interval, ...point }) =>
          say(
            `${atPoint(point)}${counted(runs, "run")}${interval ? `, ${intervalText(interval)}` : ""}`,
            runs / expected,
          ),
      });
      return { analysis: "estimate", result };
    }
    case "exact": {
      const result = await model.exact(settings.required("query"), {
        ...{ ...graphs, sweep, precision: number("precision") },
        onProgress: ({ phase, states, ...point }) => say(`${atPoint(point)}${phase}, ${counted(states, "state")}`),
      });
      return { analysis: "exact", result };
    }
    default: {
      const result = await model.run({
        ...runs,
        sample: number("sample"),
        onProgress: ({ time, steps }) =>
          say(`${counted(steps, "event")}, time ${decimal(time)}`, runs.until && time / runs.until),
      });
      return { analysis: "run", result };
    }
  }
}

async function analyse(draft: Draft, context: Context, problems: Problem[]): Promise<Outcome> {
  const watcher = new Watcher(MOST_DRAWN_STATES);
  const finding = await find(await open(draft, watcher, draft.tool !== "run", problems), draft, context);
  const { result } = finding;
  context.tell({ kind: "progress", text: "Drawing" });
  const report = await reportDataOf(finding, watcher, context.signal);
  const command = commandLine(new Settings(draft).words("seed" in result ? result.seed : undefined));
  return { problems, analysis: { report, command } };
}

async function dot(draft: Draft, context: Context, problems: Problem[]): Promise<Outcome> {
  const watcher = new Watcher(MOST_DOT_STATES);
  const finding = await find(await open(draft, watcher, true, problems), draft, context, MOST_DOT_STATES);
  const graphs = explorationsOf(finding, watcher).map(({ title, graph, routes }) =>
    dotOf(diagramOf(watcher, graph, routes), title),
  );
  return { problems: [], dot: graphs.join("") };
}

async function step(draft: Draft, path: readonly number[], { cache }: Context, problems: Problem[]): Promise<Outcome> {
  const key = JSON.stringify(draft);
  if (cache.walk?.key !== key) {
    const watcher = new Watcher(0);
    await open(draft, watcher, false, problems);
    cache.walk = { key, stepper: await Stepper.open(watcher), problems };
  }
  const { recording, ...position } = await cache.walk.stepper.at(path);
  return {
    problems: cache.walk.problems,
    stepping: { position, playback: recording && (await playbackOf(recording)) },
  };
}

async function maude(draft: Draft, { tell }: Context): Promise<Outcome> {
  const { runMaude } = await import("../library/inspection/maude.js");
  const problems: Problem[] = [];
  const complain = (error: unknown, severity: string): void => {
    for (const problem of problemsOf(error, draft))
      if (problems.length < MOST_PROBLEMS) problems.push({ ...problem, ...(severity === "warning" && { severity }) });
  };
  let room = MOST_OUTPUT;
  const write = (text: string): void => {
    if (room > 0)
      tell({ kind: "output", text: text.length < room ? text : `${text.slice(0, room)}\n… (the rest is left out)` });
    room -= Math.max(text.length, 40);
  };
  await runMaude(sourceOf(draft), write, complain, resolverOf(draft));
  return { problems };
}

export async function perform(job: Job, context: Context): Promise<Outcome> {
  const { draft } = job;
  const problems: Problem[] = [];
  try {
    if (job.kind === "dot") return await dot(draft, context, problems);
    if (draft.tool === "commands") return await maude(draft, context);
    return await (draft.tool === "step" ? step(draft, job.path, context, problems) : analyse(draft, context, problems));
  } catch (error) {
    return { problems: [...problemsOf(error, draft), ...problems] };
  }
}
