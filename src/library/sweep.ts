import { InputError } from "../diagnostic/errors.js";

/** One analysis for each value of a `param`. A value is a number, or exact text such as "1/3". */
export interface Sweep {
  readonly name: string;
  readonly values: readonly (number | string)[];
}

export interface SweepPoint {
  /** The value and the name of the first parameter that is swept. */
  parameter: number;
  parameterName: string;
  /** The values of all that are. */
  parameters: Record<string, number>;
}

export type Values = Readonly<Record<string, number | string>>;

export const MOST_POINTS = 10_000;

export function numberOf(value: number | string): number {
  const [numerator, denominator = 1] = String(value).split("/").map(Number);
  return numerator / denominator;
}

/** Every combination of the values. The last parameter changes fastest. */
export function combinations(given: Sweep | readonly Sweep[]): Values[] {
  const sweeps = [given].flat();
  if (sweeps.length === 0) throw new InputError("the sweep has no parameter");
  sweeps.forEach(({ name, values }, index) => {
    if (!(values?.length > 0)) throw new InputError(`the sweep of ${name} has no values`);
    if (sweeps.findIndex((other) => other.name === name) < index) throw new InputError(`${name} is swept twice`);
  });
  const count = sweeps.reduce((product, { values }) => product * values.length, 1);
  if (sweeps.length > 1 && count > MOST_POINTS) {
    throw new InputError(
      `a sweep has at most ${MOST_POINTS} combinations, and this has ${count}`,
      undefined,
      "Take larger steps.",
    );
  }
  return sweeps.reduce<Values[]>(
    (earlier, { name, values }) => earlier.flatMap((each) => values.map((value) => ({ ...each, [name]: value }))),
    [{}],
  );
}

export function pointOf(values: Values): SweepPoint {
  const numbers = Object.entries(values).map(([name, value]) => [name, numberOf(value)] as const);
  return { parameter: numbers[0][1], parameterName: numbers[0][0], parameters: Object.fromEntries(numbers) };
}
