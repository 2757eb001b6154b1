import { InputError } from "../../diagnostic/errors.js";
import { type Atom, type Query, atomsOf, typeOf } from "../../property/query.js";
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
  readonly monitor: Monitor;
}

export interface QuerySet {
  readonly questions: readonly Question[];
  /** The atoms that the monitors read. */
  readonly atoms: readonly Atom[] | "all";
}

export async function readQuestions(specification: Specification, asked: Questions): Promise<QuerySet> {
  if ("quatex" in asked) {
    const { compileQuatex } = await import("../../property/quatex/index.js");
    const { queries, atoms } = compileQuatex(asked.quatex, specification, asked);
    return { atoms, questions: queries.map((query) => ({ ...query, type: "either" })) };
  }
  if (asked.queries.length === 0) throw new InputError("nothing to estimate", undefined, "Give a query, as in 'time'.");
  return querySetOf(asked.queries.map((source) => specification.parseQuery(source)));
}

export function querySetOf(queries: readonly Query[]): QuerySet {
  return {
    atoms: queries.flatMap(atomsOf),
    questions: queries.map((query) => ({ text: query.text, type: typeOf(query), monitor: monitorOf(query) })),
  };
}
