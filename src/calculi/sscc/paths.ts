// Paths as values: the terms of sort Path in rules/sscc.maude.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { mismatch } from "../../property/arithmetic.js";
import { excerpt } from "../../syntax/expression.js";
import { make } from "../../term/build.js";
import { isInteger, isQid } from "../../term/literal.js";
import type { Op } from "../../term/signature.js";
import { type Term, argument, isOp } from "../../term/term.js";
import { showName } from "./space.js";

export class Paths {
  constructor(private readonly symbols: { readonly root: Op; readonly inside: Op }) {}

  has(value: Term): boolean {
    return isOp(value, this.symbols.inside) || isOp(value, this.symbols.root);
  }

  /** From the root down. */
  of(names: readonly Term[]): Term {
    const { inside, root } = this.symbols;
    return names.reduce((outer: Term, name) => make(inside, [name, outer]), root.constant!);
  }

  namesOn(path: Term): Term[] {
    const names: Term[] = [];
    for (; isOp(path, this.symbols.inside); path = argument(path, 1)) names.push(argument(path, 0));
    return names.reverse();
  }

  show(path: Term): string {
    return `/${this.namesOn(path).map(showName).join("/")}`;
  }

  /** As `mismatch`, for a value that may be a path. */
  mismatch(wanted: string, value: Term, span: Span, hint?: string): InputError {
    const { message } = this.has(value)
      ? { message: `expected ${wanted}, but ${excerpt(span)} is the path ${this.show(value)}` }
      : mismatch(wanted, value, span);
    return new InputError(message, span, hint);
  }

  asPath(value: Term, span: Span): Term {
    if (this.has(value)) return value;
    const isName = isInteger(value) || isQid(value);
    throw this.mismatch("a path", value, span, isName ? `A path starts with a slash: /(${excerpt(span)}).` : undefined);
  }

  asSpaceName(value: Term, span: Span): Term {
    if (isInteger(value) || isQid(value)) return value;
    const hint = this.has(value) ? `To move along a path, write go ${excerpt(span)} -> ….` : undefined;
    throw this.mismatch("a whole number or a name for the space", value, span, hint);
  }

  /** Inside a path, another path stands for its last name. */
  asItem(value: Term, span: Span): Term {
    return isOp(value, this.symbols.inside) ? argument(value, 0) : this.asSpaceName(value, span);
  }
}
