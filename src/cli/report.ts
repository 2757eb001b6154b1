// --report, --dot and --csv. A command that has none of them never loads this module.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { Inconclusive, InputError, type LoadOptions, type Model, type Source } from "../index.js";
import { byQuery } from "../library/figures.js";
import { diagramOf } from "../library/inspection/diagram.js";
import { Watcher } from "../library/inspection/watcher.js";
import { loadWith } from "../library/load.js";
import type { Hooks } from "../library/model.js";
import { commandLine } from "../diagnostic/command-line.js";
import { csvOf } from "../report/csv.js";
import { dotOf, MOST_DOT_STATES, shortfallOf } from "../report/dot.js";
import { reportDataOf, explorationsOf, MOST_DRAWN_STATES } from "../report/data.js";
import type { Finding } from "../report/finding.js";
import { printable } from "./failure.js";
import { resolveSource } from "./files.js";
import { interruption } from "./interruption.js";
import { stderr } from "./output.js";
import { checkWritable, writeAtomically } from "./saving.js";

export interface ReportFlags {
  report?: string;
  dot?: string;
  csv?: string;
  samplesOut?: string;
  quatex?: string;
  /** All that follows `sscc` on the command line. */
  words: readonly string[];
}

const OUTPUTS = ["report", "dot", "csv", "samplesOut"] as const;
const spelt = (flag: (typeof OUTPUTS)[number]): string => (flag === "samplesOut" ? "--samples-out" : `--${flag}`);
/** These take a value and change no digit of a result. The address of a queue may hold a password. */
const INCIDENTAL = ["--report", "--dot", "--csv", "--samples-out", "--queue", "--workers"];

/** Equal for two paths of one regular file, whether or not it exists yet. */
function identity(path: string): unknown {
  try {
    const found = statSync(path, { bigint: true });
    return found.isFile() ? `${found.dev}:${found.ino}` : Symbol();
  } catch {
    return resolve(path);
  }
}

function reproduction(args: readonly string[], { result }: Finding): string {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const words: string[] = [];
  for (let index = 0; index < end; index++) {
    if (INCIDENTAL.includes(args[index])) index++;
    else if (!INCIDENTAL.includes(args[index].split("=")[0])) words.push(args[index]);
  }
  if ("seed" in result && !words.some((word) => /^--seed(=|$)/.test(word))) words.push("--seed", String(result.seed));
  return commandLine(["sscc", ...words, ...args.slice(end)]);
}

export class Reporter {
  private readonly watcher: Watcher;
  private readonly sources = new Map<string, Source>();

  /** Throws now, and not after the analysis, if a file cannot be written. */
  constructor(private readonly flags: ReportFlags) {
    this.watcher = new Watcher(flags.dot === undefined ? MOST_DRAWN_STATES : MOST_DOT_STATES);
    const given = OUTPUTS.filter((flag) => flags[flag] !== undefined);
    for (const flag of given) {
      const path = flags[flag]!;
      if (path === "" || path === "-") throw new InputError(`${spelt(flag)} takes the name of a file`);
      checkWritable(path);
      const first = given.find((other) => identity(flags[other]!) === identity(path));
      if (first && first !== flag) throw new InputError(`${spelt(first)} and ${spelt(flag)} both name ${path}`);
    }
  }

  async load(
    model: Source,
    options: LoadOptions & { rules?: Source; data?: Record<string, Source> },
    hooks: Hooks,
  ): Promise<Model> {
    const { quatex } = this.flags;
    for (const source of [
      model,
      options.rules,
      ...Object.values(options.data ?? {}),
      quatex === undefined ? undefined : resolveSource(quatex, "."),
    ])
      this.read(source);
    const resolve = (path: string, from: string): Source | undefined => this.read(resolveSource(path, from));
    const draws = (this.flags.report ?? this.flags.dot) !== undefined;
    return loadWith(model, { ...options, resolve }, { ...hooks, adapt: draws ? this.watcher.adapt : undefined });
  }

  async write(finding: Finding): Promise<void> {
    const { report, dot, csv } = this.flags;
    if (csv !== undefined) writeAtomically(csv, csvOf(finding)!);
    if (dot !== undefined) writeAtomically(dot, this.graphs(finding));
    if (report === undefined) return;
    const [data, { reportPage }, { parseHTML }] = await Promise.all([
      reportDataOf(finding, this.watcher, interruption()),
      import("../report/page.js"),
      import("linkedom"),
    ]);
    const provenance = { command: reproduction(this.flags.words, finding), sources: [...this.sources.values()] };
    writeAtomically(report, reportPage(data, provenance, parseHTML("<!doctype html><html></html>").document));
  }

  private read(source: Source | undefined): Source | undefined {
    if (source === undefined) return undefined;
    const flag = OUTPUTS.find(
      (each) => this.flags[each] !== undefined && identity(this.flags[each]) === identity(source.name),
    );
    if (flag)
      throw new InputError(
        `${spelt(flag)} would overwrite ${source.name}, which is an input`,
        undefined,
        "Name another file.",
      );
    this.sources.set(source.name, source);
    return source;
  }

  private graphs(finding: Finding): string {
    const notify = (text: string): void => stderr.write(`sscc: ${printable(`${this.flags.dot} has ${text}`)}\n`);
    const explorations = explorationsOf(finding, this.watcher);
    const results = "results" in finding.result ? finding.result.results.length : 1;
    // The queries of `exact` share their graphs.
    const sharing =
      finding.analysis === "exact" && "results" in finding.result ? byQuery(finding.result.results).length : 1;
    const answers = Math.ceil(results / sharing);
    if (explorations.length < answers) notify(`only the first ${explorations.length} of ${answers} graphs`);
    const texts = explorations.map(({ title, graph, routes }) => {
      try {
        const diagram = diagramOf(this.watcher, graph, routes);
        const shortfall = shortfallOf(diagram);
        if (shortfall) notify(shortfall);
        return dotOf(diagram, title);
      } catch (error) {
        if (!(error instanceof Inconclusive)) throw error;
        notify(`no graph for ${title}: ${error.message}`);
        return "";
      }
    });
    return texts.join("");
  }
}
