import type { Span } from "../../diagnostic/errors.js";
import type { Expression } from "../../syntax/expression.js";
import { isQid, qidName } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { Scoped } from "../shared/definitions.js";
import type { Action, Process } from "./tree.js";

/** A cell, or one member of a family, with its first value. */
export interface FirstValue {
  readonly index?: Term;
  readonly value: Term;
  readonly span: Span;
}

/** A space as the file declares it. */
export interface Space {
  /** An integer or a quoted identifier. The root has none. */
  readonly name?: Term;
  readonly parent?: Space;
  readonly children: Map<string, Space>;
  readonly constraints: Scoped<{ readonly expression: Expression }>[];
  readonly durations: Partial<Record<Action, Scoped<{ readonly expression: Expression }>>>;
  readonly processes: Scoped<{ readonly process: Process }>[];
  /** The paths after its `sees`. */
  sees?: Scoped<{ readonly expression: Expression }>[];
  /** By a cell's name, and then by the text of its index, which is "" for a cell that is no family. */
  cells?: Map<string, Map<string, FirstValue>>;
}

export const newSpace = (name?: Term, parent?: Space): Space => ({
  name,
  parent,
  children: new Map(),
  constraints: [],
  durations: {},
  processes: [],
});

/** As in a path. A name that could be taken for a number, or for several names, has its quotes. */
export function showName(name: Term): string {
  if (!isQid(name)) return String(name);
  return /^(-?\d*|".*)$|\//s.test(qidName(name)) ? JSON.stringify(qidName(name)) : qidName(name);
}

/** As a model writes it. */
export function quoteName(name: Term): string {
  const isPlain = !isQid(name) || /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(qidName(name));
  return isPlain ? showName(name) : JSON.stringify(qidName(name));
}

/** From the root down. */
export const namesOf = ({ name, parent }: Space): Term[] => (parent === undefined ? [] : [...namesOf(parent), name!]);

export const pathText = (space: Space): string => `/${namesOf(space).map(showName).join("/")}`;
