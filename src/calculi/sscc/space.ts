import type { Expression } from "../../syntax/expression.js";
import { isQid, qidName } from "../../term/literal.js";
import type { Term } from "../../term/term.js";
import type { Scoped } from "../shared/definitions.js";
import type { Action, Process } from "./syntax.js";

/** A space as the file declares it. */
export interface Space {
  /** An integer or a quoted identifier. The root has none. */
  readonly name?: Term;
  readonly children: Map<string, Space>;
  readonly constraints: Scoped<{ readonly expression: Expression }>[];
  readonly durations: Partial<Record<Action, Scoped<{ readonly expression: Expression }>>>;
  readonly processes: Scoped<{ readonly process: Process }>[];
}

export const newSpace = (name?: Term): Space => ({
  name,
  children: new Map(),
  constraints: [],
  durations: {},
  processes: [],
});

export const showName = (name: Term): string => (isQid(name) ? qidName(name) : String(name));
