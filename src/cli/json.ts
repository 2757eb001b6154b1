import type { InputError } from "../diagnostic/errors.js";
import { ClosedPipe, stdout } from "./output.js";

/** `JSON.stringify` would write an infinite mean as null, which stands for unknown. 1e999 reads back as infinity. */
function scalar(value: unknown): string {
  if (value === Infinity || value === -Infinity) return value > 0 ? "1e999" : "-1e999";
  return JSON.stringify(value) ?? "null";
}

const isNested = (value: unknown): value is object => typeof value === "object" && value !== null;

function write(value: unknown, indent: string): void {
  if (!isNested(value)) return stdout.append(scalar(value));
  const list = Array.isArray(value);
  const members = list ? (value as unknown[]) : Object.values(value).filter((member) => member !== undefined);
  const keys = list ? undefined : Object.entries(value).flatMap(([key, member]) => (member === undefined ? [] : key));
  const flat = members.length === 0 || (indent !== "" && !members.some(isNested));
  const inner = `${indent}  `;
  stdout.append(list ? "[" : "{");
  members.forEach((member, index) => {
    const before = flat ? (index === 0 ? "" : ", ") : `${index === 0 ? "" : ","}\n${inner}`;
    stdout.append(keys === undefined ? before : `${before}${JSON.stringify(keys[index])}: `);
    write(member, inner);
  });
  stdout.append((flat ? "" : `\n${indent}`) + (list ? "]" : "}"));
}

/** Piece by piece, since a long trace exceeds the longest string. What has no nested parts stays on one line. */
export function printJson(value: unknown): void {
  write(value, "");
  stdout.write("\n");
}

export interface ErrorJson {
  file: string | null;
  line: number | null;
  column: number | null;
  message: string;
  hint: string | null;
}

export const errorsOf = ({ problems }: InputError): ErrorJson[] =>
  problems.map(({ file = null, line = null, column = null, message, hint = null }) => {
    return { file, line, column, message, hint };
  });

const late = new WeakSet<object>();

/** Marks an error that comes after the result has been printed. A second value would leave the output no JSON. */
export function afterResult(error: unknown): never {
  if (error instanceof Error) late.add(error);
  throw error;
}

export function printErrors(error: InputError): void {
  try {
    if (!late.has(error)) printJson({ errors: errorsOf(error) });
  } catch (failure) {
    // Bad input must not exit 0 because nobody read on.
    if (!(failure instanceof ClosedPipe)) throw failure;
  }
}
