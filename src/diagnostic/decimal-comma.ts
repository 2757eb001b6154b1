import { InputError, type Source, type Span } from "./errors.js";

/** The digits with commas among them that start the text. */
export const commaNumberAt = (text: string): string | undefined => /^\d+(?:(?:,\d{3}){2,}(?!\d)|,\d+)/.exec(text)?.[0];

export const groupsThousands = (number: string): boolean => /^-?[1-9]\d{0,2}(,\d{3})+$/.test(number);

/** What such digits may stand for, in words that follow "write". */
export function respelt(number: string): string {
  const [whole, decimal] = [number.replaceAll(",", ""), number.replace(",", ".")];
  if (decimal.includes(",")) return `${whole}, with no commas`;
  return groupsThousands(number) ? `${whole}, with no comma, or ${decimal}, with a point` : `${decimal}, with a point`;
}

export function decimalComma(span: Span, hint?: string): InputError {
  const number = span.source.text.slice(span.start, span.end);
  const fault = groupsThousands(number) ? "a comma in it" : "a decimal comma";
  return new InputError(`${number} has ${fault}`, span, hint ?? `Write ${respelt(number)}.`);
}

/** The number around the comma at `offset`, if digits touch that on both sides. */
export function numberAround(source: Source, offset: number): Span | undefined {
  if (source.text[offset] !== ",") return undefined;
  const before = /(?<![\p{L}\d_.])\d+$/u.exec(source.text.slice(Math.max(offset - 40, 0), offset))?.[0];
  const start = offset - (before?.length ?? 0);
  const number = before && commaNumberAt(source.text.slice(start, offset + 40));
  return number && !/^\.\d/.test(source.text.slice(start + number.length, start + number.length + 2))
    ? { source, start, end: start + number.length }
    : undefined;
}
