// Asks one question for each point of a sweep, or just once.
import type { Executor, Survey } from "../analysis/estimate/batch.js";
import { InputError } from "../diagnostic/errors.js";
import { atPoint } from "./figures.js";
import type { LanguageName } from "./language.js";
import { mentions, withValues } from "./query-parameters.js";
import { packAnswer, spread } from "./spread.js";
import { combinations, pointOf, type Sweep, type SweepPoint, type Values } from "./sweep.js";

/** A point of a sweep, or the only one. */
export interface Case {
  /** What changes in the model. */
  readonly params?: Values;
  /** The parameters that only the queries have, and the queries with their values. */
  readonly constants: Values;
  readonly queries: readonly string[];
  readonly point?: SweepPoint;
}

export interface Subject {
  readonly language: LanguageName;
  /** The parameters that were given at loading, and that only the queries have. */
  readonly constants: Values;
  hasParameter(name: string): boolean;
}

export function casesOf(subject: Subject, queries: readonly string[], sweep?: Sweep | readonly Sweep[]): Case[] {
  const { language } = subject;
  const all = sweep === undefined ? [undefined] : combinations(sweep);
  const ofQueries = Object.keys(all[0] ?? {}).filter(
    (name) => !subject.hasParameter(name) && queries.some((query) => mentions(query, name, language)),
  );
  return all.map((values) => {
    const entries = Object.entries(values ?? {});
    const params = entries.filter(([name]) => !ofQueries.includes(name));
    const constants = {
      ...subject.constants,
      ...Object.fromEntries(entries.filter(([name]) => ofQueries.includes(name))),
    };
    return {
      params: params.length === 0 ? undefined : Object.fromEntries(params),
      constants,
      queries:
        Object.keys(constants).length === 0 ? queries : queries.map((query) => withValues(query, constants, language)),
      point: values && pointOf(values),
    };
  });
}

/** What another thread needs, where the cases may be handed out. */
export interface Delegation {
  readonly executor: Executor;
  readonly analysis: Survey["analysis"];
  readonly options: object;
}

/** A result has several rows, or is one. */
type Rows<Row> = Row | { results: Row[] };

function surveyOf(cases: readonly Case[], { analysis, options }: Delegation): Survey {
  const takesList = analysis === "estimate" || analysis === "exact";
  const points = cases.map(({ params = {}, queries }) => ({ params, asked: takesList ? queries : queries.at(0) }));
  return { analysis, options: packAnswer({ ...options, signal: undefined }), points };
}

/** The rows of all cases in their order, each with its point and with its query as it was asked. */
export async function rowsOf<Row extends { reason?: string }>(
  cases: readonly Case[],
  asked: readonly string[],
  perform: (each: Case) => Promise<Rows<Row>>,
  { signal, delegation }: { signal?: AbortSignal; delegation?: Delegation },
): Promise<(Row & Partial<SweepPoint>)[]> {
  const listed = (answer: Rows<Row>): Row[] => ("results" in answer ? answer.results : [answer]);
  const answers = await spread<Rows<Row>>({
    count: cases.length,
    perform: (index) =>
      perform(cases[index]).catch((error: unknown) => Promise.reject(placed(error, cases[index].point))),
    isCutShort: (answer) => listed(answer).some(({ reason }) => reason !== undefined),
    others: delegation && { executor: delegation.executor, survey: surveyOf(cases, delegation) },
    signal,
  });
  return cases.flatMap(({ queries, point }, index) =>
    (answers.has(index) ? listed(answers.get(index)!) : []).map((row, place) => {
      const label = ["query", "formula"].find((key) => key in row && queries[place] !== asked[place]);
      return { ...row, ...(label && { [label]: asked[place].trim() }), ...point };
    }),
  );
}

function placed(error: unknown, point: SweepPoint | undefined): unknown {
  if (!(error instanceof InputError) || point === undefined) return error;
  const { message, span, hint, problems } = error;
  const place = `The sweep was at ${atPoint(point).slice(0, -2)}.`;
  return new InputError(message, span, hint === undefined ? place : `${hint}\n${place}`, problems.slice(1));
}
