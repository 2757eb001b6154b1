import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import type { Atom, Query, StateView } from "../query.js";

/** What QuaTEx needs of a model. */
export interface Observable {
  parseQuery(source: Source): Query;
  observation(index: number): Atom | undefined;
  predicate?(index: number): Atom | undefined;
  namedObservation?(name: string): Atom | undefined;
}

export type Reader = (state: StateView) => number;

const MOST_REMEMBERED = 10_000;

const COMPLETED: Atom = {
  text: "completed",
  type: "boolean",
  counters: [],
  value: (state) => state.horizon !== undefined || state.final,
};

/** The error of an observation, at `span`, where the QuaTEx file asks for it. */
function relocated(error: InputError, key: number | string, span: Span): InputError {
  const { span: inner, message, hint } = error;
  if (inner?.source.text === key && span.source.text.slice(span.start + 1, span.end - 1) === key) {
    const inside = { ...span, start: span.start + 1 + inner.start, end: span.start + 1 + inner.end };
    return new InputError(message, inside, hint);
  }
  const isInModel =
    inner !== undefined && inner.end - inner.start < inner.source.text.length && inner.source.text !== key;
  const origin = isInModel ? ` (${error.file}:${error.line}:${error.column})` : "";
  return new InputError(
    `in ${typeof key === "string" ? `"${key}"` : `observation ${key}`}${origin}: ${message}`,
    span,
    hint,
  );
}

/** Turns the arguments of `s.rval` and `s.sat` into readers of the state. */
export class Observations {
  /** The atoms behind the readers, or "all" where some are known only during a run. */
  atoms: Atom[] | "all" = [];

  constructor(private readonly model: Observable) {}

  reader(method: "rval" | "sat", key: number | string, span: Span): Reader {
    if (key === "time") return (state) => state.time;
    if (key === "steps") return (state) => state.steps;
    const atom = typeof key === "string" ? this.named(key, span) : this.numbered(method, key, span);
    if (this.atoms !== "all") this.atoms.push(atom);
    return (state) => {
      try {
        return +atom.value(state);
      } catch (error) {
        throw error instanceof InputError ? relocated(error, key, span) : error;
      }
    };
  }

  /** For an argument that is computed. */
  lookup(method: "rval" | "sat", span: Span): (key: number | string) => Reader {
    this.atoms = "all";
    const known = new Map<number | string, Reader>();
    return (key) => {
      let reader = known.get(key);
      if (reader !== undefined) return reader;
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(key, (reader = this.reader(method, key, span)));
      return reader;
    };
  }

  private numbered(method: "rval" | "sat", index: number, span: Span): Atom {
    const { model } = this;
    const whole = Number.isInteger(index) && index >= 0;
    const atom = whole && (method === "sat" && model.predicate ? model.predicate(index) : model.observation(index));
    if (atom) return atom;
    throw new InputError(
      `the model has no observation ${index}`,
      span,
      `s.${method}(n) is the file's nth observe, counted from 1, or a Maude model's ` +
        `${method === "sat" ? "sat" : "val"}(n, state). The clock is s.rval("time").`,
    );
  }

  /** The model's own meaning of the text comes before MultiVeStA's. */
  private named(text: string, span: Span): Atom {
    let query: Query;
    try {
      query = this.model.parseQuery({ name: span.source.name, text });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const atom = text === COMPLETED.text ? COMPLETED : this.model.namedObservation?.(text);
      if (atom === undefined) throw relocated(error, text, span);
      return atom;
    }
    if (query.kind === "formula" && query.formula.kind === "atom") return query.formula.atom;
    throw new InputError(
      `"${text}" is about a whole run, and an observation is about one state`,
      span,
      "Use # to move on.",
    );
  }
}
