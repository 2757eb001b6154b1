import { InputError } from "../../diagnostic/errors.js";
import type { Atom, Formula, Query } from "../../property/query.js";
import type { Ltl } from "../../explore/ltl/index.js";
import { withKnowledge } from "../knowledge/index.js";
import { INTERRUPTED } from "../progress.js";
import { checkAtom, checkCount, refuseMeasure, spanIn } from "../search/question.js";
import type { Specification } from "../specification.js";
import { type Invariant, checkInvariants, invariantsOf } from "./invariant.js";
import { type Temporal, checkTemporal } from "./temporal.js";
import type { CheckOptions, CheckResult, Decision, Verdict } from "./verdict.js";

export type { CheckOptions, CheckProgress, CheckResult, Counterexample, Verdict } from "./verdict.js";

type Question = Temporal & { invariants: Invariant[] | undefined };

function prepare(query: Query): Question {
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

async function decide(specification: Specification, question: Question, options: CheckOptions): Promise<Decision> {
  const { text: formula, atoms, invariants } = question;
  const informed = await withKnowledge(await specification.system(atoms), atoms, {
    ...options,
    fair: invariants === undefined,
    onProgress: ({ states }) => options.onProgress?.({ formula, states }),
  });
  if (informed.stop !== undefined)
    return { formula, outcome: "unknown", reduced: false, states: informed.states, stop: informed.stop };
  const { system } = informed;
  return invariants ? checkInvariants(system, formula, invariants, options) : checkTemporal(system, question, options);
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
    const { text } = question;
    if (options.signal?.aborted || interrupted) {
      results.push({ formula: text, outcome: "unknown", states: 0, reduced: false, reason: INTERRUPTED });
      continue;
    }
    const { stop, ...verdict } = await decide(specification, question, options);
    for (const run of [verdict.counterexample, verdict.loop]) if (run?.state.inputs) run.inputs = run.state.inputs;
    results.push(stop === undefined ? verdict : { ...verdict, reason: stop.message });
    interrupted = stop?.kind === "interrupted";
  }
  return { results };
}
