// Numbers as people type them: `name=value`, and the ranges and lists of sweeps.
import Fraction from "fraction.js";
import { InputError } from "../diagnostic/errors.js";
import { MOST_POINTS, type Sweep } from "./sweep.js";

const DECIMAL = /^([+-]?)(\d+(?:\.\d*)?|\.\d+)(?:e([+-]?\d{1,3}))?$/i;

const tidy = (text: string): string =>
  text
    .trim()
    .replaceAll("−", "-")
    .replace(/(?<=\d)_(?=\d)/g, "");

export function commaAdvice(text: string): string {
  if (/^-?\d{1,3}(,\d{3})+$/.test(text) && !text.startsWith("0")) {
    return ` Write it without a comma: ${text.replaceAll(",", "")}${text.split(",").length === 2 ? `, or ${text.replace(",", ".")} if that is a decimal comma` : ""}.`;
  }
  return /^-?\d+,\d+$/.test(text) ? ` Write a decimal point, not a comma: ${text.replace(",", ".")}.` : "";
}

/** NaN for anything but a decimal. */
export function typedNumber(text: string): number {
  return DECIMAL.test(tidy(text)) ? Number(tidy(text)) : NaN;
}

function exactNumber(text: string): Fraction | undefined {
  const parts = tidy(text).split("/");
  const [numerator, denominator = new Fraction(1)] = parts.map((part) => {
    const [, sign, digits, exponent = "0"] = DECIMAL.exec(part.trim()) ?? [];
    if (digits === undefined) return null;
    const [whole, decimals = ""] = digits.split(".");
    return new Fraction(BigInt(sign + whole + decimals)).mul(new Fraction(10).pow(Number(exponent) - decimals.length));
  });
  return parts.length > 2 || !numerator || !denominator || denominator.n === 0n
    ? undefined
    : numerator.div(denominator);
}

/** A flag and its value, as a source that an error can point into. */
class Assignment {
  readonly name: string;
  readonly value: string;

  constructor(
    private readonly flag: string,
    private readonly text: string,
  ) {
    const at = text.indexOf("=");
    this.name = text.slice(0, Math.max(at, 0)).trim().normalize();
    this.value = text.slice(at + 1).trim();
    if (this.name === "") throw this.error(`${flag} takes name=value`, `For example: ${flag} n=4`, 0);
  }

  error(message: string, hint?: string, start = this.text.indexOf("=") + 1): InputError {
    const source = { name: `<${this.flag}>`, text: this.text };
    return new InputError(message, { source, start, end: this.text.length }, hint);
  }

  number(text = this.value): Fraction {
    const value = exactNumber(text);
    if (value !== undefined) return value;
    const hint = commaAdvice(text).trim() || "Write a number such as 4, 0.25 or 1/3.";
    throw this.error(text === "" ? `a number is missing for ${this.name}` : `${text} is not a number`, hint);
  }

  /** Digits that look more like one number, as `0,5` and `1,000` do, need a space after the comma to be a list. */
  list(): string[] {
    const { name, value } = this;
    if (/^-?0,(?!1$)\d+$|,0\d/.test(value)) {
      const advice = commaAdvice(value).trim();
      const asList = `For a list, put a space after each comma: ${this.flag} '${name}=${value.replaceAll(",", ", ")}'.`;
      throw this.error(`${value} is not a number`, `${advice} ${asList}`.trim());
    }
    const items = value.split(",");
    if (items.length > MOST_POINTS) throw this.error(`a sweep has at most ${MOST_POINTS} values`);
    return items.map((item) => exactText(this.number(item.trim())));
  }

  range(): string[] {
    const [, from, to, by = "1"] = /^(.*?)\.\.(?!\.)(.*?)(?::(.*))?$/s.exec(this.value) ?? [];
    const example = `For example: ${this.flag} ${this.name}=1..10, or ${this.name}=0.1..0.9:0.2 with a step.`;
    if (from === undefined || to.includes("..") || from.endsWith(".")) throw this.error("this is not a range", example);
    const [first, last, step] = [from, to, by].map((text) => this.number(text));
    if (step.n === 0n) throw this.error("the step of a sweep cannot be 0", example);
    const steps = last.sub(first).div(step).floor().valueOf();
    if (steps < 0) throw this.error("this range is empty", "Put the smaller end first, or give a negative step.");
    if (steps === 0 && !first.equals(last) && !this.value.includes(":")) {
      throw this.error("with the default step of 1, this range has only its first value", example);
    }
    if (steps >= MOST_POINTS) throw this.error(`a sweep has at most ${MOST_POINTS} values`, "Take a larger step.");
    return Array.from({ length: steps + 1 }, (_, index) => exactText(step.mul(index).add(first)));
  }
}

function exactText(value: Fraction): string {
  return 10n ** 15n % value.d === 0n ? value.toString() : value.toFraction();
}

function assignments(flag: string, texts: readonly string[]): Assignment[] {
  const all = texts.map((text) => new Assignment(flag, text));
  const again = all.find(({ name }, index) => all.findIndex((other) => other.name === name) < index);
  if (again) throw again.error(`${again.name} is given twice`, "To try several values, sweep: n=1..10, or n=2,3,5.", 0);
  return all;
}

export interface Parameters {
  /** A swept parameter has its first value here. */
  readonly params: Record<string, string>;
  /** One for each parameter that is swept, if any is. */
  readonly sweep?: Sweep[];
}

export function parseParameters(texts: readonly string[], maySweep: boolean): Parameters {
  const entries: [string, string][] = [];
  const sweeps: Sweep[] = [];
  for (const assignment of assignments("--param", texts)) {
    const { name, value } = assignment;
    if (!value.includes("..") && !(maySweep && value.includes(","))) {
      entries.push([name, value === "true" || value === "false" ? value : exactText(assignment.number())]);
      continue;
    }
    if (!maySweep)
      throw assignment.error("only search, check, estimate and exact can sweep a parameter", "Give it one value.");
    const values = value.includes("..") ? assignment.range() : assignment.list();
    sweeps.push({ name, values });
    entries.push([name, values[0]]);
  }
  return { params: Object.fromEntries(entries), sweep: sweeps.length > 0 ? sweeps : undefined };
}

export function parseConstants(texts: readonly string[]): Record<string, number> {
  const all = assignments("--define", texts);
  return Object.fromEntries(all.map((each) => [each.name.replace(/^\$/, ""), each.number().valueOf()]));
}

/** The parameters that the second model of a comparison has. */
export function parseVersus(texts: readonly string[]): Record<string, string> | undefined {
  const entries = assignments("--versus", texts).map((each) => [each.name, exactText(each.number())]);
  return entries.length === 0 ? undefined : Object.fromEntries(entries);
}
