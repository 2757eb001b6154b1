// The tables of `data` declarations.
import type { LanguageOptions } from "../../analysis/specification.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { type Expression, type Name, namesIn } from "../../syntax/expression.js";
import { qid } from "../../term/literal.js";
import { TermMap } from "../../term/table.js";
import type { Term } from "../../term/term.js";
import { type Row, readTable } from "../shared/table.js";
import { fileNamed } from "./imports.js";
import type { DataDeclaration, Loop } from "./tree.js";

export class Table {
  readonly rows: readonly Row[];
  /** The names in its fields. */
  readonly names = new Map<string, Term>();
  private readonly name: string;
  private readonly columns: readonly string[];
  private readonly indexes: TermMap<number[]>[] = [];

  constructor({ name, columns, file }: DataDeclaration, { data = {}, resolve }: LanguageOptions) {
    [this.name, this.columns] = [name.name, columns.map((each) => each.name)];
    const given = Object.entries(data).find(([key]) => key.normalize("NFC") === name.name)?.[1];
    const source = given ?? fileNamed(file, resolve, ` To read another, give --data ${name.name}=FILE.`);
    this.rows = readTable(source, this.columns);
    for (const { values } of this.rows)
      for (const value of values)
        if (typeof value === "string" && !this.names.has(value)) this.names.set(value, qid(value));
  }

  placeOf({ name, span }: Name): number {
    const place = this.columns.indexOf(name);
    if (place >= 0) return place;
    const hint = didYouMean(name, this.columns) ?? `Its declaration lists ${this.columns.join(", ")}.`;
    throw new InputError(`the table ${this.name} has no column ${name}`, span, hint);
  }

  field(row: number, place: number): Term {
    const value = this.rows[row].values[place];
    return typeof value === "string" ? this.names.get(value)! : value;
  }

  placeOfRow(row: number): string {
    const { file, line } = new InputError("", this.rows[row].span);
    return `line ${line} of ${file}`;
  }

  allRows(): number[] {
    return this.rows.map((_, row) => row);
  }

  rowsWith(place: number, value: Term): readonly number[] {
    if (this.indexes[place] === undefined) {
      const index = (this.indexes[place] = new TermMap());
      for (const row of this.rows.keys())
        if (!index.get(this.field(row, place))?.push(row)) index.set(this.field(row, place), [row]);
    }
    return this.indexes[place].get(value) ?? [];
  }
}

/** If the filter starts with `l.column == e`, where `e` is the same for every row, only some rows can pass it. */
export function selectorOf({ index, filter }: Loop): { readonly column: Name; readonly value: Expression } | undefined {
  let test = filter;
  while (test?.kind === "binary" && test.operator === "and") test = test.left;
  if (test?.kind !== "binary" || test.operator !== "==") return undefined;
  const mentionsRow = (side: Expression): boolean => namesIn(side).some(({ name }) => name === index.name);
  const [field, value] = mentionsRow(test.left) ? [test.left, test.right] : [test.right, test.left];
  return field.kind === "field" && mentionsRow(field) && !mentionsRow(value)
    ? { column: field.column, value }
    : undefined;
}
