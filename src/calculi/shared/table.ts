// Reads the file of a `data` declaration: CSV as spreadsheets save it, or a JSON array of objects.
import Papa from "papaparse";
import { respelt } from "../../diagnostic/decimal-comma.js";
import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { nearest } from "../../diagnostic/suggest.js";
import { parseNumber } from "../../syntax/number.js";
import type { Term } from "../../term/term.js";

export interface Row {
  /** Its place in the table's file. */
  readonly span: Span;
  /** For each column that was asked for: an exact number, a string that is a name, or a Boolean of JSON's. */
  readonly values: readonly Term[];
}

/** The rows in the file's order. Throws `InputError` at the first bad one. */
export function readTable(source: Source, columns: readonly string[]): Row[] {
  const isJson = /\.json$/i.test(source.name) || /^\s*\[\s*[{\]]/.test(source.text);
  return isJson ? readJson(source, columns) : readCsv(source, columns);
}

const folded = (header: string): string => header.trim().normalize().toLowerCase();

/** Where each column is among the headers. */
function placesOf(columns: readonly string[], headers: readonly string[], span: Span, holder: string): number[] {
  const names = headers.map(folded);
  return columns.map((column) => {
    const place = names.indexOf(folded(column));
    if (place !== names.lastIndexOf(folded(column))) {
      throw new InputError(`${holder} has the column ${column} twice`, span, "Rename or remove one of the two.");
    }
    if (place >= 0) return place;
    const [near, present] = [nearest(column, headers), headers.filter((header) => header !== "").join(", ")];
    const hint = near === undefined ? `Its columns are ${present || "none"}.` : `Did you mean ${near}?`;
    throw new InputError(`${holder} has no column ${column}`, span, hint);
  });
}

/** Numbers as a spreadsheet formats them. Each could also be a name, or another number in another country. */
const DOUBTFUL: readonly [pattern: RegExp, fault: string, fix: (text: string) => string][] = [
  [/^[+-]?\d+(,\d+)+$/, "a comma in it, which may be a decimal comma", (text) => `Write ${respelt(text)}.`],
  [
    /^[+-]?\d{1,3}(([\s'’,]\d{3})+([.,]\d+)?|(\.\d{3})+,\d+)$/,
    "its digits in groups",
    () => "Write it without groups, and with a decimal point.",
  ],
  [
    /^[+-]?\d*[.,]?\d+[eE][+-]?\d+$/,
    "a decimal comma, or too large an exponent",
    () => "Write it as 1.5e3 is written.",
  ],
  [/^[+-]?\d[\d.,]*\s*%$/, "a percent sign", () => "Write a plain number, such as 0.05 for 5%."],
  [/^[+-]?(\p{Sc}\s*-?\d[\d.,\s]*|\d[\d.,\s]*\p{Sc})$/u, "a currency sign", () => "Write a plain number."],
  [/^(\(\d[\d.,]*\)|\d[\d.,]*-)$/, "an accountant's minus", () => "Put a minus sign before the number."],
];

function valueOf(field: string, column: string, span: Span): Term {
  if (field === "") throw new InputError(`this row has no ${column}`, span, "Fill it in, or remove the row.");
  if (!/\d/.test(field)) return field.normalize();
  const text = field.replace(/^−/, "-");
  const number = parseNumber(text);
  if (number !== undefined) return number;
  const doubt = DOUBTFUL.find(([pattern]) => pattern.test(text));
  if (doubt === undefined) return field.normalize();
  throw new InputError(`the ${column} ${field} has ${doubt[1]}`, span, doubt[2](text));
}

interface Line {
  readonly span: Span;
  readonly fields: readonly string[];
  readonly isMisquoted: boolean;
}

/** Visits the rows that are not empty, until `visit` gives false. */
function forEachLine(source: Source, delimiter: string, visit: (line: Line) => boolean): void {
  let start = 0;
  Papa.parse<string[]>(source.text, {
    delimiter,
    newline: "\n",
    step({ data, errors, meta: { cursor } }, parser) {
      const span = { source, start, end: source.text[cursor - 1] === "\n" ? cursor - 1 : cursor };
      start = cursor;
      // Quotes that follow a blank, as in `a, "b"`, are left in the field.
      const fields = data.map((field) => field.replace(/^\s+"(.*)"\s*$/, "$1").trim());
      if (fields.some((field) => field !== "") && !visit({ span, fields, isMisquoted: errors.length > 0 }))
        parser.abort();
    },
  });
}

const MOST_TITLE_ROWS = 100;

/** The first row that has the most of the columns, under the delimiter that splits it best. */
function headerOf(source: Source, columns: readonly string[]): (Line & { readonly delimiter: string }) | undefined {
  const wanted = columns.map(folded);
  let best: (Line & { delimiter: string; found: number }) | undefined;
  for (const delimiter of [",", ";", "\t"]) {
    let rows = 0;
    forEachLine(source, delimiter, (line) => {
      const found = wanted.filter((column) => line.fields.some((field) => folded(field) === column)).length;
      const isWider =
        found === best?.found && line.span.start === best.span.start && line.fields.length > best.fields.length;
      if (best === undefined || found > best.found || isWider) best = { ...line, delimiter, found };
      return found < wanted.length && ++rows <= MOST_TITLE_ROWS;
    });
  }
  return best;
}

function readCsv(source: Source, columns: readonly string[]): Row[] {
  const header = headerOf(source, columns);
  if (header === undefined) {
    throw new InputError("this table is empty", { source, start: 0, end: 0 }, `Give it the header ${columns}.`);
  }
  const places = placesOf(columns, header.fields, header.span, "this table");
  const width = header.fields.length;
  const rows: Row[] = [];
  forEachLine(source, header.delimiter, ({ span, fields, isMisquoted }) => {
    if (span.start <= header.span.start) return true;
    if (isMisquoted) {
      const hint = 'Put quotes around the whole field, and write a quote inside it as "".';
      throw new InputError("a quote in this row is not closed where its field ends", span, hint);
    }
    if (fields.some((field, place) => place >= width && field !== "")) {
      const hint = "Write numbers with a decimal point, and put quotes around a field that has the separator in it.";
      throw new InputError(`this row has ${fields.length} fields, but the header has ${width}`, span, hint);
    }
    // Two files that were joined have the header twice.
    if (header.fields.every((name, place) => name === fields[place])) return true;
    rows.push({ span, values: places.map((place, i) => valueOf(fields[place] ?? "", columns[i], span)) });
    return true;
  });
  return rows;
}

function readJson(source: Source, columns: readonly string[]): Row[] {
  const at = (start: number): Span => ({ source, start, end: start + 1 });
  try {
    JSON.parse(source.text);
  } catch (error) {
    const { message } = error as SyntaxError;
    throw new InputError("this is not JSON", at(Number(/position (\d+)/.exec(message)?.[1] ?? 0)), `${message}.`);
  }
  // Numbers are put in quotes, as JSON.parse would round them.
  const starts: number[] = [];
  let depth = 0;
  const quoted = source.text.replace(/"(?:[^"\\]|\\.)*"|[[\]{}]|[^\s"[\]{},:]+/g, (token, start: number) => {
    if (token === "]" || token === "}") depth--;
    else if (depth === 1) starts.push(start);
    if (token === "[" || token === "{") depth++;
    return /^[-\d]/.test(token) ? `"${token}"` : token;
  });
  const table: unknown = JSON.parse(quoted);
  const shape = `Write it as [{${columns.map((column) => `"${column}": …`).join(", ")}}, …].`;
  if (!Array.isArray(table)) throw new InputError("this JSON is not an array of objects", at(0), shape);
  return table.map((row: unknown, index) => {
    const span = at(starts[index]);
    if (source.text[span.start] !== "{") throw new InputError("this row is not an object", span, shape);
    const fields: unknown[] = Object.values(row as object);
    const values = placesOf(columns, Object.keys(row as object), span, "this row").map((place, i) => {
      const field = fields[place] ?? "";
      if (typeof field === "boolean") return field;
      if (typeof field === "string") return valueOf(field.trim(), columns[i], span);
      throw new InputError(`the ${columns[i]} of this row is no number, text or Boolean`, span);
    });
    return { span, values };
  });
}
