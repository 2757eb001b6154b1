// The types, messages, tables and cells that a model declares.
import type { LanguageOptions } from "../../analysis/specification.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { Scope } from "../../property/scope.js";
import type { Field, Name } from "../../syntax/expression.js";
import type { ValueSort } from "../../solver/index.js";
import { SORTS, sortNamed } from "../shared/constraints.js";
import { type Definitions, refuseDecimalComma } from "../shared/definitions.js";
import { boundIn } from "./bindings.js";
import type { Lexicon } from "./lexicon.js";
import { Table } from "./tables.js";
import type { DataDeclaration, Posting, Process } from "./tree.js";

/** A variable of an enumeration is an Int with these members. */
export interface VariableSort {
  readonly sort: ValueSort;
  readonly members?: readonly string[];
}

export function refuseRepeats(names: readonly Name[]): void {
  const seen = new Set<string>();
  for (const { name, span } of names) {
    if (seen.has(name)) throw new InputError(`${name} is listed twice`, span);
    seen.add(name);
  }
}

const MEMBER = "a member of a type";

export class DeclaredData {
  readonly types = new Map<string, readonly string[]>();
  /** With their fields, in the order of the file. */
  readonly messages = new Map<string, readonly string[]>();
  readonly tables = new Map<string, Table>();

  constructor(
    private readonly definitions: Definitions<Process>,
    private readonly lexicon: Lexicon,
    private readonly options: LanguageOptions,
  ) {}

  get rows(): number {
    return [...this.tables.values()].reduce((sum, { rows }) => sum + rows.length, 0);
  }

  addType(name: Name, members: readonly Name[]): void {
    if (["Int", "Real", "Bool", "Constraint", "Process"].includes(name.name))
      throw new InputError(`${name.name} is built in, so it cannot name a type`, name.span, "Choose another name.");
    this.definitions.declare(name, "a type");
    refuseRepeats(members);
    for (const member of members)
      if (this.definitions.whatIs(member.name) !== MEMBER) this.definitions.declare(member, MEMBER);
    this.types.set(
      name.name,
      members.map((member) => member.name),
    );
  }

  addMessage(name: Name, fields: readonly Name[]): void {
    this.definitions.declare(name, "a message");
    refuseRepeats(fields);
    this.messages.set(
      name.name,
      fields.map((field) => field.name),
    );
  }

  addTable(declaration: DataDeclaration): void {
    const { name, columns } = declaration;
    refuseRepeats(columns);
    if (columns.length === 0) throw new InputError(`the table ${name.name} needs a column`, name.span);
    const table = new Table(declaration, this.options);
    this.definitions.declare(name, "a table");
    this.tables.set(name.name, table);
  }

  /** Refuses a `--data` for a table that the file does not declare. */
  close(): void {
    const names = [...this.lexicon.declarations.keys()].filter((name) => this.lexicon.isTable(name));
    const odd = Object.keys(this.options.data ?? {}).find((name) => !names.includes(name.normalize("NFC")));
    if (odd === undefined) return;
    const all = names.length === 0 ? "It declares none." : `Its tables are ${names.join(", ")}.`;
    throw new InputError(`the model has no table ${odd}`, undefined, didYouMean(odd, names) ?? all);
  }

  sortNamed(name: Name): VariableSort {
    const members = this.types.get(name.name);
    if (members !== undefined) return { sort: "Int", members };
    if (SORTS.includes(name.name)) return { sort: sortNamed(name) };
    const hint = didYouMean(name.name, this.types.keys());
    if (hint === undefined && !this.definitions.failureOf(name.name)) return { sort: sortNamed(name) };
    throw this.definitions.failureOf(name.name) ?? new InputError(`there is no sort ${name.name}`, name.span, hint);
  }

  /** The table or the members that a `for` names. */
  domainNamed(name: Name): Table | readonly string[] {
    const found = this.tables.get(name.name) ?? this.types.get(name.name);
    if (found !== undefined) return found;
    const advice = `Write a range, as in 1..${name.name}, or a list in square brackets.`;
    throw this.missing(name, "type or table", [...this.types.keys(), ...this.tables.keys()], advice);
  }

  /** The table of the row, and the place of the column. */
  columnOf({ row, column }: Field, scope: Scope): [Table, number] {
    const binding = boundIn(scope, row.name);
    if (binding?.role !== "row") {
      const hint = `A row is bound by a for over a table, as in for ${row.name} in Links.`;
      throw new InputError(`${row.name} is no row of a table`, row.span, hint);
    }
    const table = this.domainNamed(binding.of!) as Table;
    return [table, table.placeOf(column)];
  }

  fieldsOf(message: Name, example = ""): readonly string[] {
    const fields = this.messages.get(message.name);
    if (fields !== undefined) return fields;
    throw this.missing(message, "message", this.messages.keys(), `Declare it: message ${message.name}${example}.`);
  }

  checkFields({ message, fields, span }: Pick<Posting, "message" | "fields" | "span">): void {
    const declared = this.fieldsOf(message, fields.length === 0 ? "" : "(…)");
    if (declared.length === fields.length) return;
    if (fields.length > declared.length) refuseDecimalComma(fields);
    const count = declared.length === 0 ? "no fields" : declared.length === 1 ? "1 field" : `${declared.length} fields`;
    const form = message.name + (declared.length === 0 ? "" : `(${declared.join(", ")})`);
    throw new InputError(`${message.name} has ${count}, not ${fields.length}`, span, `It is declared as ${form}.`);
  }

  /** Refuses a name that is no cell, and one that is used with an index but has none, or the other way round. */
  checkCell(name: Name, isIndexed: boolean, scope: Scope): void {
    if (boundIn(scope, name.name)) {
      const hint = "A bound name keeps its value. Only a cell can change.";
      throw new InputError(`${name.name} is bound here, so it is no cell`, name.span, hint);
    }
    if (!this.lexicon.isCell(name, scope)) {
      const advice = `Declare it in the space where it is used: cell ${name.name}${isIndexed ? "[1..n]" : ""} = 0.`;
      throw this.missing(name, "cell", this.lexicon.cells.keys(), advice);
    }
    const isFamily = this.lexicon.cells.get(name.name)![0].domain !== undefined;
    if (isFamily === isIndexed) return;
    const [what, hint] = isFamily
      ? ["is a family of cells", `Name one, as in ${name.name}[1].`]
      : ["is not a family", `Declare it as cell ${name.name}[1..n] = ….`];
    throw new InputError(`${name.name} ${what}`, name.span, hint);
  }

  private missing(
    { name, span }: { name: string; span: Span },
    sort: string,
    known: Iterable<string>,
    advice: string,
  ): InputError {
    const what = this.definitions.whatIs(name);
    const message = what === undefined ? `there is no ${sort} ${name}` : `${name} is ${what}, not a ${sort}`;
    const hint =
      what === "a variable" && sort === "cell" ? `Write tell(${name} == …).` : (didYouMean(name, known) ?? advice);
    return this.definitions.failureOf(name) ?? new InputError(message, span, hint);
  }
}
