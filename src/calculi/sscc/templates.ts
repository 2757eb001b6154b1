// A generated file repeats a few lines with other numbers, and Ohm takes a fifth of a millisecond for each line.
// So it reads the first of each form, and the trees of the others are copies of that one's.
import type { Span } from "../../diagnostic/errors.js";
import { type Parser, nameAt, numberAt } from "../../syntax/parser.js";

/** No keyword has such digits in it, so changing them turns a number into a number and a name into a name. */
const DIGITS = /[1-9]\d*/g;
const LONGEST = 500;
const MOST_FORMS = 2000;

interface Template {
  readonly tree: unknown;
  /** Where its text starts, and where each run of digits ends. */
  readonly marks: readonly number[];
}

export class Templates {
  private readonly forms = new Map<string, Template>();

  constructor(private readonly parser: Parser) {}

  /** As `Parser.parse`. A tree must hold numbers and names only as expressions, and no function. */
  parse<T>(span: Span, rule: string): T {
    const text = span.source.text.slice(span.start, span.end);
    if (text.length > LONGEST || text.includes('"')) return this.parser.parse<T>(span, rule);
    const marks = [span.start];
    const form = text.replace(DIGITS, (digits, at: number) => (marks.push(span.start + at + digits.length), "1"));
    const key = `${rule} ${form}`;
    const template = this.forms.get(key);
    if (template !== undefined) return copied(template, marks) as T;
    const tree = this.parser.parse<T>(span, rule);
    if (this.forms.size === MOST_FORMS) this.forms.clear();
    this.forms.set(key, { tree, marks });
    return tree;
  }
}

function copied({ tree, marks: from }: Template, to: readonly number[]): unknown {
  function moved(position: number): number {
    let i = from.length - 1;
    while (i > 0 && from[i] > position) i--;
    return position - from[i] + to[i];
  }

  function copy(part: unknown): unknown {
    if (typeof part !== "object" || part === null) return part;
    if (Array.isArray(part)) return part.map(copy);
    const node = part as { kind?: string; value?: unknown; span?: Span };
    const span = node.span && { source: node.span.source, start: moved(node.span.start), end: moved(node.span.end) };
    if (node.kind === "name") return nameAt(span!);
    if (node.kind === "literal" && typeof node.value !== "boolean") return numberAt(span!);
    const fields: Record<string, unknown> = { ...node };
    for (const key in fields) fields[key] = key === "span" ? span : copy(fields[key]);
    return fields;
  }

  return copy(tree);
}
