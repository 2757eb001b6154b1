// What a term of sort Duration means.
import Fraction from "fraction.js";
import { InputError } from "../diagnostic/errors.js";
import { PairCache } from "../solver/memory.js";
import { showConstraint, showNumber } from "../solver/show.js";
import { argumentsOf, make } from "../term/build.js";
import { floatValue, isFloat, isRational, numeratorOf, toNumber } from "../term/literal.js";
import { equal } from "../term/order.js";
import type { Op, Signature } from "../term/signature.js";
import type { Node, Term } from "../term/term.js";
import { checkDistribution, checkLength, fractionOf, termOf, weightOf } from "./distribution-check.js";
import { DISTRIBUTIONS, type Law } from "./distribution-laws.js";

export { type BadParameter, checkDistribution } from "./distribution-check.js";
export { DISTRIBUTIONS } from "./distribution-laws.js";

export interface Outcome {
  readonly probability: number;
  readonly value: Term;
}

/** A duration is `shift` plus a draw. The two are kept apart so that constants can be added exactly. */
export interface Distribution {
  /** A draw, cut at 0, without the shift. */
  sample(random: () => number): number;
  /** A rational. A constant is all shift. */
  readonly shift: Term;
  readonly constant: boolean;
  /** Draws are integers, or come from `outcomes`. */
  readonly discrete: boolean;
  /** Where there are finitely many draws: the distinct ones, as rationals, without the shift. */
  readonly outcomes: readonly Outcome[] | undefined;
  /** The least and greatest durations, as rationals, with the shift. */
  readonly low: Term;
  readonly high: Term | undefined;
  /** After the cut and the shift. It may be infinite. */
  readonly mean: number;
  /** For an exponential with no shift. */
  readonly rate: number | undefined;
  readonly text: string;
}

/** A table holds terms, so it must go when their signature does. Numbers have none. */
const known = new WeakMap<object, PairCache<Distribution>>();

function tableOf(owner: object): PairCache<Distribution> {
  return known.get(owner) ?? known.set(owner, new PairCache(12)).get(owner)!;
}

/** Throws `InputError` if the term is no duration, or has a bad parameter. */
export function distributionOf(term: Term): Distribution {
  const table = tableOf(typeof term === "object" ? term.op.signature : known);
  return table.get(term, 0) ?? table.set(term, 0, interpret(term));
}

/** As `distributionOf`, more quickly, for the terms of one signature. */
export function distributionsIn(signature: Signature): (term: Term) => Distribution {
  const table = tableOf(signature);
  return (term) => table.get(term, 0) ?? table.set(term, 0, interpret(term));
}

/** The term for a distribution that `checkDistribution` has passed, in a signature that includes DURATION. */
export function distributionTerm(signature: Signature, name: string, args: readonly Term[]): Term {
  if (name === "") return args[0];
  const rationals = signature.sort("Rat")!.kind;
  const find = (special: string): Op =>
    signature.ops.find((op) => op.attributes.special === special && op.declarations[0].domain[0].kind === rationals)!;
  if (name !== "Discrete") return make(find(DISTRIBUTIONS.get(name)!.special), args);
  const pair = find("distribution-outcome");
  const outcomes = args.flatMap((each, i) => (i % 2 === 0 ? [make(pair, [each, args[i + 1]])] : []));
  const list = outcomes.length === 1 ? outcomes[0] : make(signature.op("_|_", "Outcomes")!, outcomes);
  return make(signature.companion("distribution-discrete"), [list]);
}

const NAMES = new Map<string | undefined, string>([...DISTRIBUTIONS].map(([name, { special }]) => [special, name]));
const specialOf = (term: Term): string | undefined =>
  typeof term === "object" ? term.op.attributes.special : undefined;
const cut = (value: Term): Term => (numeratorOf(value) < 0 ? 0 : value);
const sum = (left: Term, right: Term): Term => termOf(fractionOf(left).add(fractionOf(right)));

/** Every distribution is made here, so that all have one hidden class. */
function distribution(
  parts: Pick<Distribution, "sample" | "low" | "mean" | "text"> & Partial<Distribution>,
): Distribution {
  const { sample, shift = 0, constant = false, discrete = false, outcomes, low, high, mean, rate, text } = parts;
  const tooLong = checkLength(shift, 0);
  if (tooLong !== undefined) throw new InputError(tooLong.message);
  return { sample, shift, constant, discrete, outcomes, low, high, mean, rate, text };
}

function interpret(term: Term): Distribution {
  if (isRational(term)) return constant(cut(term), showNumber(term));
  const special = specialOf(term);
  const args = typeof term === "object" ? argumentsOf(term) : [];
  if (special === "distribution-shift" && isRational(args[1])) return shifted(distributionOf(args[0]), args[1]);
  const name = special === "distribution-discrete" ? "Discrete" : NAMES.get(special);
  const values = (name === "Discrete" ? pairsOf(args[0]) : args).map(exactValue);
  if (name === undefined || !values.every(isRational))
    throw new InputError(`${showConstraint(term)} is not a duration`);
  const problem = checkDistribution(name, values);
  if (problem !== undefined) throw new InputError(problem.message, undefined, problem.hint);
  if (name === "Discrete") return tabulated(values);
  return named(DISTRIBUTIONS.get(name)!, values, `${name}(${values.map(showNumber).join(", ")})`);
}

function pairsOf(outcomes: Term): Term[] {
  const isList = typeof outcomes === "object" && outcomes.op.shape === "sequence";
  const list = isList ? argumentsOf(outcomes) : [outcomes];
  return list.flatMap((each) => (specialOf(each) === "distribution-outcome" ? argumentsOf(each as Node) : [each]));
}

/** A float stands for the shortest decimal that reads as it. */
function exactValue(term: Term): Term {
  if (!isFloat(term) || !Number.isFinite(floatValue(term))) return term;
  const [digits, exponent] = floatValue(term).toExponential().split("e");
  return termOf(new Fraction(digits).mul(new Fraction(10).pow(Number(exponent))));
}

function constant(value: Term, text: string): Distribution {
  const exact = { shift: value, low: value, high: value, outcomes: [{ probability: 1, value: 0 }] };
  return distribution({ ...exact, sample: () => 0, constant: true, discrete: true, mean: toNumber(value)!, text });
}

function shifted(base: Distribution, by: Term): Distribution {
  if (by === 0) return base;
  const text = `${base.text} + ${showNumber(by)}`;
  if (numeratorOf(by) < 0) throw new InputError(`${text} is not a duration, as what it adds is negative`);
  const [shift, low, high] = [base.shift, base.low, base.high].map((each) =>
    each === undefined ? each : sum(each, by),
  );
  return distribution({ ...base, shift, low: low!, high, mean: base.mean + toNumber(by)!, rate: undefined, text });
}

function named(law: Law, args: readonly Term[], text: string): Distribution {
  const [x, y = 0] = args.map((each) => weightOf(each)!);
  const only = law.degenerate?.(x, y);
  if (only !== undefined) return constant(only === "zero" ? 0 : cut(args[only]), text);
  const low = law.low === undefined ? 0 : cut(args[law.low]);
  const high = law.high === undefined ? undefined : cut(args[law.high]);
  if (high !== undefined && equal(low, high)) return constant(low, text);
  const draw = law.sample;
  const sample = (random: () => number): number => Math.max(0, draw(random, x, y));
  const rate = law.special === "distribution-exponential" ? x : undefined;
  const mean = law.mean(x, y, (parameter, over) => toNumber(sum(args[parameter], -over))!);
  return distribution({ sample, discrete: law.discrete, low, high, mean, rate, text });
}

function tabulated(args: readonly Term[]): Distribution {
  const written: string[] = [];
  const byValue = new Map<string, { weight: Fraction; value: Term }>();
  for (let i = 0; i < args.length; i += 2) {
    written.push(`${showNumber(args[i])}: ${showNumber(args[i + 1])}`);
    const value = cut(args[i + 1]);
    const weight = fractionOf(args[i]).add(byValue.get(showNumber(value))?.weight ?? 0);
    if (args[i] !== 0) byValue.set(showNumber(value), { weight, value });
  }
  const text = `Discrete(${written.join(", ")})`;
  const outcomes = [...byValue.values()]
    .sort((a, b) => fractionOf(a.value).compare(fractionOf(b.value)))
    .map(({ weight, value }) => ({ probability: weightOf(termOf(weight))!, value }));
  const [low, high] = [outcomes[0].value, outcomes[outcomes.length - 1].value];
  if (outcomes.length === 1) return constant(low, text);
  const values = outcomes.map(({ value }) => toNumber(value)!);
  const sample = (random: () => number): number => {
    let i = 0;
    for (let left = random(); i < values.length - 1 && (left -= outcomes[i].probability) >= 0;) i++;
    return values[i];
  };
  const mean = values.reduce((total, value, i) => total + value * outcomes[i].probability, 0);
  return distribution({ sample, discrete: true, outcomes, low, high, mean, text });
}
