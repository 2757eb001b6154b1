// Turns a chart into one of its readings. It uses no recursion, as a list of a million elements is that deep.
import { InputError } from "../../diagnostic/errors.js";
import { denominatorOf, integer, isInteger, rational } from "../../term/literal.js";
import { type Pattern, literal } from "../../term/pattern.js";
import type { Kind, Op, Sort } from "../../term/signature.js";
import { bubbleTerm } from "./bubbles.js";
import type { Item } from "./chart.js";
import { integerOf, literalValue } from "./literals.js";
import type { Meaning } from "./mixfix.js";
import { spanOf } from "./tokens.js";
import type { Tokens } from "./tree.js";
import type { Vocabulary } from "./vocabulary.js";

/** A part of a statement or command that is more than a term. */
export interface Clause {
  readonly kind: "clause";
  readonly connective: string;
  readonly parts: readonly Value[];
}

export type Value = Pattern | Clause | { readonly kind: "sort"; readonly sort: Sort };
export type Phrase = Item<Meaning>;

/** The stated limit, with room for the few operators that stand around a deep term. */
const DEEPEST = 100_000;
export const MAX_DEPTH = DEEPEST + 100;

export const tooDeep = (tokens: Tokens, index: number): InputError =>
  new InputError(
    `this term is nested more than ${DEEPEST.toLocaleString("en")} deep`,
    spanOf(tokens, index, index + 1),
  );

export class TermBuilder {
  /** The places where it had a choice, outermost first. */
  readonly choices: Phrase[] = [];

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly tokens: Tokens,
    /** The one place where it takes the second choice. */
    private readonly deviation?: Phrase,
  ) {}

  /** The first reading that the chart found is, with few exceptions, the one that Maude takes. */
  choose(item: Phrase): Phrase {
    if (item.alternative === undefined) return item;
    this.choices.push(item);
    return item === this.deviation ? item.alternative : item;
  }

  /** The phrases directly in a chosen one, last first. */
  partsOf(phrase: Phrase, into: Phrase[] = []): Phrase[] {
    for (
      let item: Phrase | undefined = phrase;
      item?.child !== undefined;
      item = item.previous && this.choose(item.previous)
    )
      into.push(this.choose(item.child));
    return into;
  }

  value(root: Phrase): Value {
    const values: Value[] = [];
    const work: (Phrase | undefined)[] = [this.choose(root)];
    // The phrases whose parts are being built, each with the place in `values` of its first part.
    const open: Phrase[] = [];
    const firsts: number[] = [];
    let depth = 0;
    while (work.length > 0) {
      const phrase = work.pop();
      if (phrase === undefined) {
        const finished = open.pop()!;
        if (finished.production.meaning.kind !== "first") depth--;
        const first = firsts.pop()!;
        if (finished.production.meaning.kind !== "first" || values.length > first + 1)
          values.push(this.build(finished, values.splice(first)));
      } else if (phrase.child === undefined) values.push(this.build(phrase, []));
      else {
        if (!continuesList(open.at(-1), phrase)) {
          if (phrase.production.meaning.kind !== "first" && ++depth > MAX_DEPTH)
            throw tooDeep(this.tokens, phrase.origin.index);
          open.push(phrase);
          firsts.push(values.length);
          work.push(undefined);
        }
        this.partsOf(phrase, work as Phrase[]);
      }
    }
    return values[0];
  }

  private build({ production: { meaning }, origin: { index }, end }: Phrase, parts: Value[]): Value {
    const { vocabulary } = this;
    // The production may have been made for another module: see shared-grammars.ts.
    const { ops, kinds } = vocabulary.signature;
    const args = parts as Pattern[];
    switch (meaning.kind) {
      case "first":
        return parts[0];
      case "operator":
        return apply(ops[meaning.op.id], args);
      case "bubble": {
        const term = bubbleTerm(meaning.bubble, this.tokens.texts.slice(index, end));
        if (term !== undefined) return term;
        throw new InputError("a bubble of several tokens needs QID-LIST", spanOf(this.tokens, index, end));
      }
      case "elided":
        return apply(
          meaning.op,
          meaning.empty.map((each) => each ?? args.shift()!),
        );
      case "polymorph":
        return apply(vocabulary.instance(vocabulary.polymorphs[meaning.index], kinds[meaning.at.id]), args);
      case "pattern":
        return meaning.pattern;
      case "literal":
        if (meaning.class === "fraction") return this.fraction(this.tokens.texts[index], meaning.sort.kind);
        return vocabulary.literal(literalValue(this.tokens.texts[index], meaning.class), meaning.sort.kind);
      case "smtNumber":
        return apply(vocabulary.smtNumber(smtText(this.tokens.texts[index]), meaning.sort), []);
      case "sort":
        return meaning;
      case "sortTest":
        return apply(vocabulary.sortTest((parts[1] as { sort: Sort }).sort), [args[0]]);
      case "clause":
        return { kind: "clause", connective: meaning.connective, parts };
      case "iteration":
        return this.iterate(meaning.op, meaning.count, args[0], index);
      case "bareObject": {
        const object = ops[meaning.op.id];
        const { kind } = object.declarations[0].domain[2];
        const none = vocabulary.signature.opsNamed("none").find((op) => op.kind === kind && op.arity === 0);
        if (none === undefined)
          throw new InputError("this object needs attributes", spanOf(this.tokens, index, index + 1));
        return apply(object, [...args, apply(none, [])]);
      }
    }
  }

  /** One that is not in lowest terms is a division that is yet to be done. */
  private fraction(text: string, kind: Kind): Pattern {
    const [top, bottom] = text.split("/").map(integerOf);
    const value = rational(top, bottom);
    if (bottom !== 1 && denominatorOf(value) === bottom) return this.vocabulary.literal(value, kind);
    return apply(this.vocabulary.signature.companionIn("divide", kind), [literal(top), literal(bottom)]);
  }

  private iterate(op: Op, count: bigint, base: Pattern, index: number): Pattern {
    if (op.attributes.special === "successor" && base.kind === "literal" && isInteger(base.value) && base.value >= 0)
      return { ...base, value: integer(BigInt(base.value) + count) };
    if (count > MAX_DEPTH) throw tooDeep(this.tokens, index);
    let pattern = base;
    for (let i = 1; i < count; i++) pattern = apply(op, [pattern]);
    return { kind: "application", op, args: [pattern], height: Number(count) };
  }
}

const apply = (op: Op, args: Pattern[]): Pattern => ({ kind: "application", op, args });

/** Whether the phrase's parts are further arguments of the associative operator above it. */
function continuesList(above: Phrase | undefined, { production }: Phrase): boolean {
  if (above?.production !== production) return false;
  const { meaning, symbols } = production;
  const isInfix = typeof symbols[0] !== "string" && typeof symbols[symbols.length - 1] !== "string";
  return isInfix && meaning.kind === "operator" && meaning.op.attributes.assoc === true;
}

/** One text for each value: an integer without leading zeros, a real in lowest terms. */
export function smtText(text: string): string {
  const [top, bottom] = text.split("/").map(BigInt);
  if (bottom === undefined) return String(top);
  let [divisor, rest] = [top < 0n ? -top : top, bottom];
  while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
  return `${top / divisor}/${bottom / divisor}`;
}
