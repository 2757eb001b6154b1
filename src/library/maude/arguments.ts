// JavaScript lets any argument pass, and the call would seem to have heeded it.
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";

export function checkOptions<Options extends object>(
  callee: string,
  options: Options,
  names: (keyof Options & string)[],
): void {
  if (typeof options !== "object" || options === null) throw new InputError(`the options of ${callee} are an object`);
  const [unknown] =
    Object.entries(options).find(([name, value]) => value !== undefined && !(names as string[]).includes(name)) ?? [];
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, names) ?? `Its options are ${names.join(", ")}.`;
  throw new InputError(`${callee} has no option ${unknown}`, undefined, hint);
}

export function countOf(name: string, value: number = Infinity): number {
  if (value === Infinity || (Number.isInteger(value) && value >= 0)) return value;
  throw new InputError(`${name} is a whole number of 0 or more, and not ${String(value)}`);
}

export function textOf(what: string, value: string): string {
  if (typeof value === "string") return value;
  throw new InputError(`${what} is given as a string`);
}
