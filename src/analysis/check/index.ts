import { InputError } from "../../diagnostic/errors.js";
import type { Atom, Formula, Query } from "../../property/query.js";
import type { Ltl } from "../../explore/ltl/index.js";
import { INTERRUPTED } from "../progress.js";
import { checkAtom, checkCount, refuseMeasure, spanIn } from "../search/question.js";
import type { Specification } from "../specification.js";
import { type Invariant, checkInvariants, invariantsOf } from "./invariant.js";
import { type Temporal, checkTemporal } from "./temporal.js";
import type { CheckOptions, CheckResult, Verdict } from "./verdict.js";

export type { CheckOptions, CheckProgress, CheckResult, Counterexample, Verdict } from "./verdict.js";

function prepare(query: Query): Temporal & { invariants: Invariant[] | undefined } {
  if (query.kind !== "formula") throw refuseMeasure("check", query);
  const atoms: Atom[] = [];
  const translate = (formula: Formula): Ltl => {
    switch (formula.kind) {
      case "atom":
        checkAtom("check", query, formula.atom);
        if (!atoms.includes(formula.atom)) atoms.push(formula.atom);
        return { kind: "atom", index: atoms.indexOf(formula.atom) };
      case "within":
        throw new InputError(
          'check cannot use "within", as its states have no time',
          spanIn(query, "within"),
          "Use sscc estimate or sscc exact for the probability of meeting a deadline.",
        );
      case "and":
      case "or":
      case "until":
        return { kind: formula.kind, left: translate(formula.left), right: translate(formula.right) };
      default:
        return { kind: formula.kind, operand: translate(formula.operand) };
    }
  };
  return { text: query.text, ltl: translate(query.formula), atoms, invariants: invariantsOf(query.formula) };
}

/** Decides whether a temporal formula, or else each of the model's assertions, holds on every fair run. */
export async function check(
  specification: Specification,
  query: Query | undefined,
  options: CheckOptions = {},
): Promise<CheckResult> {
  checkCount("--max-states", options.maxStates, 1);
  const questions = (query === undefined ? specification.assertions : [query]).map(prepare);
  if (questions.length === 0) {
    const hint = "Give a formula, as in 'eventually final', or add an assert to the file.";
    throw new InputError("there is nothing to check", undefined, hint);
  }
  const results: Verdict[] = [];
  let interrupted = false;
  for (const question of questions) {
    const { text, atoms, invariants } = question;
    if (options.signal?.aborted || interrupted) {
      results.push({ formula: text, outcome: "unknown", states: 0, reduced: false, reason: INTERRUPTED });
      continue;
    }
    const system = await specification.system(atoms);
    const checking = invariants
      ? checkInvariants(system, text, invariants, options)
      : checkTemporal(system, question, options);
    const { stop, ...verdict } = await checking;
    results.push(stop === undefined ? verdict : { ...verdict, reason: stop.message });
    interrupted = stop?.kind === "interrupted";
  }
  return { results };
}
