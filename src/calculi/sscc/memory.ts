// Reading and making the memory of a space: its cells and its mailboxes.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { elementsWith } from "../../term/bag.js";
import { elementsOf, make } from "../../term/build.js";
import { isQid, qid, qidName, toNumber } from "../../term/literal.js";
import { type Node, type Term, argument, isOp } from "../../term/term.js";
import { collectionOf } from "../shared/rules.js";
import type { Values } from "../shared/values.js";
import type { Model } from "./model.js";
import { type Space, pathText, quoteName, showName } from "./space.js";
import type { DataSymbols, Symbols } from "./symbols.js";
import { plainValue } from "../../property/arithmetic.js";

/** The first of the spaces that declare the cell. */
function holderOf(name: string, root: Space): Space | undefined {
  const open = [root];
  for (const space of open) {
    if (space.cells?.has(name)) return space;
    for (const child of space.children.values()) open.push(child);
  }
  return undefined;
}

/** What to do about a cell that the space `path` lacks. */
export function adviceOnCell(name: string, { root }: Model, inQuery = false): string {
  const holder = holderOf(name, root);
  if (holder === undefined) return `No space declares it with these parameters.`;
  const path = pathText(holder);
  if (inQuery) return `It is a cell of ${path}: write value(${path}, ${name}).`;
  return `A space sees only its own cells, and ${name} is one of ${path}. Go there, or carry its value: let v = ${name} -> ….`;
}

export function keyText(model: Model, data: DataSymbols, key: Term): string {
  if (!isOp(key, data.member)) return qidName(key);
  const index = argument(key, 1);
  const text = model.paths.has(index) ? model.paths.show(index) : isQid(index) ? quoteName(index) : showValue(index);
  return `${qidName(argument(key, 0))}[${text}]`;
}

const showValue = (value: Term): string =>
  typeof value !== "object"
    ? String(value)
    : value.op.arity === 1
      ? showValue(argument(value, 0))
      : String(toNumber(value));

export function noSuchCell(model: Model, data: DataSymbols, key: Term, path: Term, span: Span): InputError {
  const name = qidName(isOp(key, data.member) ? argument(key, 0) : key);
  const space = model.paths
    .namesOn(path)
    .reduce<Space | undefined>((outer, each) => outer?.children.get(showName(each)), model.root);
  const indices = [...(space?.cells?.get(name)?.keys() ?? [])];
  const shown = indices.length > 6 ? [...indices.slice(0, 3), "…", indices.at(-1)] : indices;
  const hint = indices.length > 0 ? `The indices of ${name} are ${shown.join(", ")}.` : adviceOnCell(name, model);
  return new InputError(`the space ${model.paths.show(path)} has no cell ${keyText(model, data, key)}`, span, hint);
}

export class Memories {
  constructor(
    private readonly symbols: Symbols,
    readonly data: DataSymbols,
    private readonly values: Values,
  ) {}

  /** The attribute of a space that declares cells. */
  first({ cells }: Space): Term[] {
    const { data, values } = this;
    const entries = [...(cells ?? [])].flatMap(([name, members]) =>
      Array.from(members.values(), ({ index, value }) => make(data.cell, [this.key(name, index), values.wrap(value)])),
    );
    return entries.length === 0 ? [] : [make(data.memory, [collectionOf(data.entries, entries)])];
  }

  key(name: string, index?: Term): Term {
    return index === undefined ? qid(name) : make(this.data.member, [qid(name), this.values.wrap(plainValue(index))]);
  }

  /** In the attributes of an agent. */
  within(attributes: Term | undefined): Term {
    const found = attributes && elementsWith(this.symbols.attributes, attributes, this.data.memory)[0];
    return found ? argument(found as Node, 0) : this.data.entries.unit!;
  }

  of(agent: Node | undefined): Term {
    return this.within(agent && argument(agent, 2));
  }

  cells(memory: Term): Node[] {
    return elementsWith(this.data.entries, memory, this.data.cell);
  }

  /** As a property has it. */
  content(memory: Term, key: Term): Term | undefined {
    const [cell] = elementsWith(this.data.entries, memory, this.data.cell, key);
    return cell && this.values.unwrap(argument(cell, 1));
  }

  /** The term of sort Letters. */
  mailbox(memory: Term, kind: Term): Term {
    const [mailbox] = elementsWith(this.data.entries, memory, this.data.mailbox, kind);
    return mailbox === undefined ? this.data.letters.unit! : argument(mailbox, 1);
  }

  letters(memory: Term, kind: string): Term[] {
    return elementsOf(this.data.letters, this.mailbox(memory, qid(kind)));
  }
}
