// Prints terms with Maude's parentheses, spaces and sort qualifiers, so that scripts which read its output read ours.
import { floatText } from "../../builtin/conversion.js";
import { argumentsOf } from "../../term/build.js";
import { FLOAT, QID, denominatorOf, floatValue, isInteger, numeratorOf, qidName } from "../../term/literal.js";
import { type Application, type Pattern, application, literal } from "../../term/pattern.js";
import type { Kind, Op, Sort } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import { Node, type Term, argument as argumentOf } from "../../term/term.js";
import { asVariable } from "../../term/variable.js";
import { declaredSort } from "./declared-sort.js";
import { type Gap, type Gaps, Layout, gapsOf } from "./layout.js";
import { printString } from "./literals.js";
import { quotedName } from "./names.js";
import { Overloading, type Overloads } from "./overloading.js";
import { ANY, type Notation, PREFIX_GATHER, type Vocabulary } from "./vocabulary.js";

/** Maude's `set print` switches. Those that are left out are as Maude starts with them. */
export interface PrintOptions {
  readonly mixfix?: boolean;
  readonly flat?: boolean;
  readonly parentheses?: boolean;
  readonly format?: boolean;
  readonly number?: boolean;
  readonly rational?: boolean;
  readonly aliases?: boolean;
  /** The variables that are printed without their sorts, in place of those that the module declares. */
  readonly variables?: ReadonlyMap<string, Sort>;
  readonly constantsWithSorts?: boolean;
  /** The names of operators whose arguments are left out. */
  readonly concealed?: ReadonlySet<string>;
  /** Whether the reader knows the term's kind, so that an overloaded constant needs no sort. */
  readonly kindKnown?: boolean;
  /** The term's kind, which a literal does not show where a module has two copies of its sort. */
  readonly kind?: Kind;
}

type Printable = Term | Pattern;

/** An operator just outside a term that would take the term's outer argument, were there no parentheses. */
interface Neighbour {
  readonly precedence: number;
  readonly kind: Kind;
}

/** How an operator is printed, wherever it stands. */
interface Form {
  readonly op: Op;
  readonly name: string;
  readonly overloads: Overloads;
  readonly notation: Notation;
  /** What the operator is to an argument at its very start, and to one at its very end, if it has these. */
  readonly asLeft: Neighbour | undefined;
  readonly asRight: Neighbour | undefined;
  /** Without and with its `format`. A form that is only prefix has its name as the one gap. */
  readonly plainGaps: readonly Gap[];
  readonly formattedGaps: readonly Gap[];
}

/** An application whose arguments are being printed. A term may be millions deep, so these make the stack. */
interface Open {
  readonly outer: Open | undefined;
  readonly form: Form;
  readonly args: readonly Printable[];
  readonly argumentsKnown: boolean;
  /** Undefined for the prefix form. */
  readonly gaps: readonly Gap[] | undefined;
  /** Whether the later arguments of a flattened list open parentheses of their own. */
  readonly nests: boolean;
  readonly left: Neighbour | undefined;
  readonly right: Neighbour | undefined;
  readonly closing: string;
  next: number;
}

const NO_ARGUMENTS: readonly Printable[] = [];

export class Printer {
  private readonly overloading: Overloading;
  private readonly forms = new Map<Op, Form>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly poll?: () => void,
    private readonly gaps: Gaps = (pieces, format) => gapsOf(pieces, format, vocabulary.spacesCommas),
  ) {
    this.overloading = new Overloading(vocabulary);
  }

  print(term: Printable, options: PrintOptions = {}): string {
    return new Printing(this.vocabulary, this.overloading, this.forms, this.gaps, options).run(term, this.poll);
  }
}

class Printing {
  private readonly layout = new Layout();
  private open: Open | undefined = undefined;
  private home: Kind | undefined = undefined;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly overloading: Overloading,
    private readonly forms: Map<Op, Form>,
    private readonly gaps: Gaps,
    private readonly options: PrintOptions,
  ) {}

  run(term: Printable, poll?: () => void): string {
    this.home = typeof term === "object" && "home" in term ? term.home : this.options.kind;
    this.visit(term, this.options.kindKnown === true, ANY, undefined, undefined);
    for (let count = 1; this.open !== undefined; count++) {
      // A small term whose parts are shared may have a text that is exponentially long.
      if (count % 4096 === 0) poll?.();
      const { open } = this;
      if (open.next === open.args.length) this.close(open);
      else if (open.gaps === undefined) this.prefixArgument(open, open.next++);
      else this.mixfixArgument(open, open.gaps, open.next++);
    }
    return this.layout.text();
  }

  private formOf(op: Op): Form {
    let form = this.forms.get(op);
    if (form !== undefined) return form;
    const { vocabulary } = this;
    const { format } = op.attributes;
    const { domain } = op.declarations[0];
    const name = quotedName(op.name);
    const notation = vocabulary.notation(op);
    const { precedence, pieces = [name] } = notation;
    const isMixfix = notation.pieces !== undefined;
    const plainGaps = isMixfix ? this.gaps(pieces, undefined) : [name];
    form = {
      op,
      name,
      overloads: this.overloading.of(op),
      notation,
      asLeft: isMixfix && pieces[0] === "_" ? { precedence, kind: domain[0].kind } : undefined,
      asRight: isMixfix && pieces.at(-1) === "_" ? { precedence, kind: domain[op.arity - 1].kind } : undefined,
      plainGaps,
      formattedGaps: format === undefined ? plainGaps : this.gaps(pieces, format),
    };
    this.forms.set(op, form);
    return form;
  }

  /** `limit` is the highest precedence that needs no parentheses here. */
  private visit(term: Printable, kindKnown: boolean, limit: number, left?: Neighbour, right?: Neighbour): void {
    if (typeof term !== "object") this.literal(term, kindKnown, limit, left, right);
    else if (term instanceof Node) {
      const { op } = term;
      if (op.shape === "literal") this.literal(term, kindKnown, limit, left, right);
      else if (op.isVariable) this.variable(asVariable(term)!.name, op.declarations[0].range, kindKnown);
      else this.application(term, op.arity === 0 ? NO_ARGUMENTS : argumentsOf(term), kindKnown, limit, left, right);
    } else if (term.kind === "application") {
      const number = this.options.number === false ? undefined : numberWritten(term);
      if (number === undefined) this.application(term, term.args, kindKnown, limit, left, right);
      else this.literal(number, kindKnown, limit, left, right);
    } else if (term.kind === "variable") this.variable(term.name, term.sort, kindKnown);
    else this.visit(term.value, kindKnown, limit, left, right);
  }

  private variable(name: string, sort: Sort, kindKnown: boolean): void {
    const { aliases, variables = this.vocabulary.variables } = this.options;
    const isAlias = aliases !== false && variables.get(name) === sort;
    const text = isAlias ? name : `${name}:${sort.name}`;
    this.layout.write(!kindKnown && this.overloading.hasConstant(text) ? `(${text}).${sort.name}` : text);
  }

  private literal(value: Term, kindKnown: boolean, limit: number, left?: Neighbour, right?: Neighbour): void {
    const text = this.spell(value);
    if (typeof text !== "string") this.application(text, text.args, kindKnown, limit, left, right);
    else if (!this.options.constantsWithSorts && (kindKnown || !this.overloading.isAmbiguousLiteral(text, value)))
      this.layout.write(text);
    else this.layout.write(`(${text}).${sortOf(value, this.vocabulary.signature, this.kindHere()).name}`);
  }

  /** The kind of the term that is being visited. */
  private kindHere(): Kind | undefined {
    if (this.open === undefined) return this.home;
    const { domain } = this.open.form.op.declarations[0];
    return (domain[this.open.next - 1] ?? domain[0]).kind;
  }

  /** A literal's token, or the application that the switches ask for in its place. */
  private spell(value: Term): string | Application {
    const { options } = this;
    if (typeof value === "string") return printString(value);
    if (typeof value === "boolean" || value === 0) return this.overloading.nameOf(value, this.kindHere());
    if (isInteger(value)) {
      if (options.number !== false) return String(value);
      if (value < 0) return this.builtOf("negate", -value);
      if (value === 1) return this.builtOf("successor", 0);
      return `${quotedName(this.vocabulary.signature.companionIn("successor", this.kindHere()).name)}^${value}(0)`;
    }
    if (value.op === QID) return `'${qidName(value)}`;
    if (value.op === FLOAT) return floatText(floatValue(value));
    if (options.rational !== false) return `${numeratorOf(value)}/${denominatorOf(value)}`;
    return this.builtOf("divide", numeratorOf(value), denominatorOf(value));
  }

  private builtOf(special: string, ...values: Term[]): Application {
    return application(this.vocabulary.signature.companionIn(special, this.kindHere()), ...values.map(literal));
  }

  private application(
    term: Node | Application,
    args: readonly Printable[],
    kindKnown: boolean,
    limit: number,
    left?: Neighbour,
    right?: Neighbour,
  ): void {
    const { op } = term;
    const { options, layout } = this;
    const { special, iter, testedSort } = op.attributes;
    if (special === "divide" && options.rational !== false && options.number !== false) {
      const fraction = fractionWritten(args);
      if (fraction !== undefined) return layout.write(fraction);
    }
    const form = this.formOf(op);
    const { overloads, notation } = form;
    const qualified = (!kindKnown && overloads.byRange) || (op.arity === 0 && options.constantsWithSorts === true);
    const argumentsKnown = !overloads.atAll || (!overloads.byDomain && (kindKnown || qualified));
    let closing = qualified ? `).${this.qualifier(term).name}` : "";
    if (qualified) layout.write("(");
    const ownGaps = options.format === false ? form.plainGaps : form.formattedGaps;
    const tower = iter ? iterations(op, args[0]) : undefined;
    let gaps: readonly Gap[] | undefined;
    let nests = args.length > op.arity;
    if (tower !== undefined && tower[0] > 1) {
      layout.write(`${form.name}^${tower[0]}`);
      args = [tower[1]];
    } else if (options.concealed?.has(op.name)) {
      return layout.write(form.name + (op.arity > 0 ? "(...)" : "") + closing);
    } else if (notation.pieces === undefined) layout.write(ownGaps[0]);
    else if (options.mixfix === false && testedSort === undefined) layout.write(form.name);
    else gaps = ownGaps;

    if (gaps !== undefined) {
      const always = options.parentheses === true;
      const enclosed = !qualified && (always || needsParentheses(form, limit, left, right));
      if (enclosed) {
        layout.write("(");
        closing = ")";
      }
      if (enclosed || qualified) left = right = undefined;
      nests &&= always || nestsInParentheses(form);
    } else if (args.length === 0) return layout.write(closing);
    else {
      nests &&= options.flat === false;
      layout.write("(");
      closing = (nests ? ")".repeat(args.length - 1) : ")") + closing;
    }
    this.open = { outer: this.open, form, args, argumentsKnown, gaps, nests, left, right, closing, next: 0 };
  }

  private prefixArgument({ form, args, argumentsKnown, nests }: Open, i: number): void {
    if (i > 0) this.layout.write(nests && i < args.length - 1 ? `, ${form.name}(` : ", ");
    this.visit(args[i], argumentsKnown, PREFIX_GATHER, undefined, undefined);
  }

  private mixfixArgument(open: Open, gaps: readonly Gap[], i: number): void {
    const { layout } = this;
    const { args, argumentsKnown } = open;
    const { op, asLeft, asRight, notation } = open.form;
    // In a flattened list, all but the last element are first arguments.
    const position = args.length === op.arity ? i : i === args.length - 1 ? 1 : 0;
    if (i > 0 && position === 0) {
      layout.write(gaps[1]);
      if (open.nests) layout.write("(");
    }
    if (gaps[position] !== "") layout.write(gaps[position]);
    const limit = notation.gather[position];
    if (position === 0 && asLeft) this.visit(args[i], argumentsKnown, limit, open.left, asLeft);
    else if (position === op.arity - 1 && asRight) this.visit(args[i], argumentsKnown, limit, asRight, open.right);
    else this.visit(args[i], argumentsKnown, limit, undefined, undefined);
  }

  private close({ outer, form, args, gaps, nests, closing }: Open): void {
    const { layout } = this;
    const { arity } = form.op;
    if (gaps !== undefined && (nests || gaps[arity] !== "")) {
      layout.write(gaps[arity]);
      for (let i = arity; i < args.length; i++) {
        if (nests) layout.write(")");
        layout.write(gaps[arity]);
      }
    }
    if (closing !== "") layout.write(closing);
    this.open = outer;
  }

  private qualifier(term: Node | Application): Sort {
    const { signature } = this.vocabulary;
    const sort = term instanceof Node ? sortOf(term, signature) : declaredSort(term, signature);
    return sort.isKind ? sort.kind.maximal[0] : sort;
  }
}

/** Whether the neighbour could take an argument that is `own`'s, which takes precedences up to `limit` there. */
const captures = (neighbour: Neighbour | undefined, own: Neighbour | undefined, limit: number): boolean =>
  neighbour !== undefined && neighbour.kind === own?.kind && neighbour.precedence <= limit;

function needsParentheses(form: Form, limit: number, left?: Neighbour, right?: Neighbour): boolean {
  const { precedence, gather } = form.notation;
  if (limit < precedence) return true;
  return gather.length > 0 && (captures(left, form.asLeft, gather[0]) || captures(right, form.asRight, gather.at(-1)!));
}

const nestsInParentheses = ({ notation: { precedence, gather }, asLeft, asRight }: Form): boolean =>
  gather[1] < precedence || (asLeft !== undefined && asRight !== undefined && precedence <= gather[0]);

/** How often the operator is applied, counting the one above `argument`, and to what. */
function iterations(op: Op, argument: Printable): [number, Printable] {
  let count = 1;
  for (let term = argument; ; count++) {
    if (typeof term !== "object" || !("op" in term) || term.op !== op) return [count, term];
    term = term instanceof Node ? argumentOf(term, 0) : term.args[0];
  }
}

/** A quotient of numerals looks like a rational, whether or not it is in lowest terms. */
function fractionWritten(args: readonly Printable[]): string | undefined {
  const [top, bottom] = args.map((arg) =>
    typeof arg !== "object" || arg instanceof Node
      ? arg
      : arg.kind === "application"
        ? numberWritten(arg)
        : arg.kind === "literal"
          ? arg.value
          : undefined,
  );
  if (top === undefined || bottom === undefined || !isInteger(top) || !isInteger(bottom)) return undefined;
  return top !== 0 && bottom > 0 ? `${top}/${bottom}` : undefined;
}

/** The number that a pattern such as `s 2` or `- 1` spells. */
function numberWritten({ op, args }: Application): Term | undefined {
  const { special } = op.attributes;
  if (special !== "successor" && special !== "negate") return undefined;
  const [count, base] = special === "successor" ? iterations(op, args[0]) : [1, args[0]];
  const value = typeof base === "object" && "value" in base ? base.value : undefined;
  if (typeof value !== "number" || value < 0 || !Number.isSafeInteger(value + count)) return undefined;
  return special === "successor" ? value + count : value > 0 ? -value : undefined;
}
