import { isInteger, isRational } from "../../term/literal.js";
import type { Kind, Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import { classify } from "./literals.js";
import { quotedName } from "./names.js";
import type { Vocabulary } from "./vocabulary.js";

/** How an operator shares its name with others, in other kinds, of as many arguments. */
export interface Overloads {
  readonly atAll: boolean;
  /** Another has the same kinds of arguments, so only the result tells them apart. */
  readonly byRange: boolean;
  /** Another has the same kind of result, so only the arguments tell them apart. */
  readonly byDomain: boolean;
}

/** Says where a printed term needs `(t).Sort` to be read back. */
export class Overloading {
  constructor(private readonly vocabulary: Vocabulary) {}

  of(op: Op): Overloads {
    const { derived, variables } = this.vocabulary;
    const polymorph = derived.get(op);
    if (polymorph !== undefined) {
      const byRange = polymorph.range === undefined && !polymorph.domain.includes(undefined);
      return { atAll: true, byRange, byDomain: polymorph.range !== undefined || polymorph.attributes.special === "if" };
    }
    const { domain } = op.declarations[0];
    const others = op.signature
      .opsNamed(op.name)
      .filter((other) => other !== op && !derived.has(other))
      .filter(
        (other) =>
          other.arity === op.arity ||
          (op.attributes.assoc && other.arity > 2) ||
          (other.attributes.assoc && op.arity > 2),
      );
    const hasSameDomain = (other: Op): boolean =>
      other.arity === op.arity && other.declarations[0].domain.every((sort, i) => sort.kind === domain[i].kind);
    const looksLikeOther = op.arity === 0 && (variables.has(op.name) || this.isLiteral(op.name));
    return {
      atAll: others.length > 0,
      byRange: looksLikeOther || others.some(hasSameDomain),
      byDomain: others.some((other) => other.kind === op.kind),
    };
  }

  private isLiteral(text: string): boolean {
    const { namedLiterals, signature } = this.vocabulary;
    const literalClass = classify(text);
    if (literalClass === undefined || literalClass === "zero") return namedLiterals.has(text);
    return signature.literals[literalClass === "fraction" ? "positiveRational" : literalClass] !== undefined;
  }

  hasConstant(name: string): boolean {
    return this.vocabulary.signature.opsNamed(name).some((op) => op.arity === 0);
  }

  isAmbiguousLiteral(text: string, value: Term): boolean {
    const { smtSorts, sharingLiterals, signature } = this.vocabulary;
    const { integer, real } = smtSorts;
    if (
      sharingLiterals.size > 0 &&
      new Set([...sharingLiterals].map((kind) => sortOf(value, signature, kind))).size > 1
    )
      return true;
    return this.hasConstant(text) || (isRational(value) && (isInteger(value) ? integer : real) !== undefined);
  }

  nameOf(value: boolean | 0, kind: Kind | undefined): string {
    const named = this.vocabulary.allNamedLiterals.filter((each) => each.value === value);
    return quotedName((named.find(({ sort }) => sort.kind === kind) ?? named[0])?.name ?? String(value));
  }
}
