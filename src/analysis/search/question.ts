// What `search` and `check` accept, and the bound on states that they share with `exact`.
import { Inconclusive, InputError, type Span } from "../../diagnostic/errors.js";
import { misplacedFlow } from "../../property/epistemic.js";
import { type Atom, type Query, counterText } from "../../property/query.js";

export const DEFAULT_MAX_STATES = 5_000_000;

export const tooManyStates = (maxStates: number): Inconclusive =>
  new Inconclusive(
    `the limit of ${maxStates} ${maxStates === 1 ? "state" : "states"} was reached; raise --max-states`,
    { kind: "states" },
  );

export function checkCount(flag: string, value: number | undefined, least: number): void {
  if (value === undefined || (value >= least && Math.floor(value) === value)) return;
  throw new InputError(`${flag} must be a whole number of ${least} or more, not ${value}`);
}

/** The place of a part of the query, or else of the whole. */
export function spanIn({ text }: Query, part = text): Span {
  const start = text.indexOf(part);
  const source = { name: "<query>", text };
  return start < 0 ? { source, start: 0, end: text.length } : { source, start, end: start + part.length };
}

export function checkAtom(command: string, query: Query, atom: Atom): void {
  if (atom.flow !== undefined) throw misplacedFlow(spanIn(query, atom.text));
  if (atom.counters.length > 0) {
    const name = counterText(atom.counters[0]);
    throw new InputError(
      `${command} cannot use ${name}, which belongs to a run and not to a state`,
      spanIn(query, query.text.includes(name) ? name : atom.text),
      "Use sscc estimate for a question about time, steps, rules fired or totals.",
    );
  }
  if (atom.type !== "boolean") {
    throw new InputError(
      `${command} needs a condition, but ${atom.text} is a number`,
      spanIn(query, atom.text),
      `Compare it with something, as in (${atom.text}) > 0.`,
    );
  }
}

export function refuseMeasure(command: string, query: Query): InputError {
  if (query.kind === "compound")
    return refuseMeasure(command, { ...query.operands.find(({ kind }) => kind !== "formula")!, text: query.text });
  return new InputError(
    `${command} cannot use "${query.kind}"`,
    spanIn(query),
    "Use sscc estimate or sscc exact for a value.",
  );
}
