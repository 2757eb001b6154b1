import { InputError, type Source } from "../../diagnostic/errors.js";
import { type Atom, type Query, atomsOf, operandsOf, typeOf } from "../../property/query.js";
import { reachabilityOf } from "../reachability.js";
import { spanIn } from "../search/question.js";
import type { Specification } from "../specification.js";
import { monitorOf, type Monitor } from "./monitor.js";
import type { Questions } from "./result.js";

export interface Question {
  readonly text: string;
  readonly parameter?: { readonly name: string; readonly value: number };
  /** Its own half-width. */
  readonly delta?: number;
  /** QuaTEx has numbers only: `either` is a probability if its samples are all 0 or 1. */
  readonly type: "boolean" | "number" | "either";
  /** The text after its `given`. */
  readonly condition?: string;
  /** For a quantile. */
  readonly share?: number;
  /** It has a monitor if a run of finite length gives its value, and else a limit. */
  readonly monitor?: Monitor;
  readonly limit?: Limit;
}

/** A query about the long run, or about what runs record. */
export interface Limit {
  /** What each run gives: the query without its `given` and its `quantile`. A quantile of a record has its average here. */
  readonly value: Query;
  readonly condition?: Query;
  /** The record whose values it pools, if all runs end. */
  readonly record?: string;
}

export interface QuerySet {
  readonly questions: readonly Question[];
  /** The atoms that the monitors read. */
  readonly atoms: readonly Atom[] | "all";
  /** That of splitting. */
  readonly level?: Atom;
}

export async function readQuestions(specification: Specification, asked: Questions, split?: Source): Promise<QuerySet> {
  if ("quatex" in asked) {
    if (split !== undefined) throw new InputError("--split takes no QuaTEx", undefined, "Ask for 'eventually F'.");
    const { compileQuatex } = await import("../../property/quatex/index.js");
    const { queries, atoms } = compileQuatex(asked.quatex, specification, asked);
    const questions = queries.map(({ steady, ...query }): Question => {
      if (steady === undefined) return { ...query, type: "either" };
      return { ...query, type: "number", limit: { value: { kind: "longrun", text: query.text, value: steady } } };
    });
    return { atoms, questions };
  }
  if (asked.queries.length === 0) throw new InputError("nothing to estimate", undefined, "Give a query, as in 'time'.");
  const queries = asked.queries.map((source) => specification.parseQuery(source));
  if (split === undefined) return querySetOf(queries);
  queries.forEach(checkSplittable);
  const level = levelOf(specification, split);
  return { ...querySetOf(queries), atoms: [...queries.flatMap(atomsOf), level], level };
}

function checkSplittable(query: Query): void {
  if (query.kind === "formula" && reachabilityOf(query.formula)?.negated === false) return;
  const hint = "For always F, split eventually not F. Ask other queries in a command of their own.";
  throw new InputError("--split takes eventually F, eventually within T F or G until F", spanIn(query), hint);
}

function levelOf(specification: Specification, source: Source): Atom {
  const query = specification.parseQuery(source);
  if (query.kind === "formula" && query.formula.kind === "atom") return query.formula.atom;
  const span = { source, start: 0, end: source.text.length };
  throw new InputError("the level of --split is a state expression, such as the length of a queue", span);
}

export const isLimit = (query: Query): boolean =>
  query.kind === "longrun" ||
  query.kind === "rate" ||
  query.kind === "average" ||
  (query.kind === "quantile" && query.of.kind === "record") ||
  operandsOf(query).some(isLimit);

function questionOf(query: Query): Question {
  const { text } = query;
  const [asked, condition] = query.kind === "given" ? [query.query, query.condition] : [query];
  const question = {
    text,
    type: typeOf(query),
    condition: condition?.text,
    share: asked.kind === "quantile" ? asked.share : undefined,
  };
  if (!isLimit(query)) return { ...question, monitor: monitorOf(query) };
  const of = asked.kind === "quantile" ? asked.of : asked;
  const value: Query = of.kind === "record" ? { kind: "average", text, record: of.name } : of;
  const record = value.kind === "average" && (of.kind === "record" || of === asked) ? value.record : undefined;
  return { ...question, limit: { value, condition, record } };
}

export const querySetOf = (queries: readonly Query[]): QuerySet => ({
  atoms: queries.flatMap(atomsOf),
  questions: queries.map(questionOf),
});
