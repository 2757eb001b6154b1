// Finds the cause of a text that does not parse, by asking what small change would let it.
import { decimalComma, groupsThousands, numberAround } from "../../diagnostic/decimal-comma.js";
import { InputError } from "../../diagnostic/errors.js";
import { didYouMean, nearest } from "../../diagnostic/suggest.js";
import { denominatorOf, integer, isInteger, numeratorOf, rational } from "../../term/literal.js";
import { isSubsort, type Kind, type Op, type Sort } from "../../term/signature.js";
import { parse } from "./chart.js";
import { looksLikeComment, missingDot } from "./explain.js";
import { type LiteralClass, classify } from "./literals.js";
import type { Form, MixfixGrammar, Relaxation } from "./mixfix.js";
import { operatorName } from "./names.js";
import { END } from "./productions.js";
import { type Phrase, TermBuilder } from "./term-builder.js";
import { DECLARATION_KEYWORDS, TOP_KEYWORDS } from "./sentences.js";
import { quoted, spanOf, startsLine, unbalanced } from "./tokens.js";
import type { Tokens } from "./tree.js";

/** A relaxed grammar is very ambiguous, and so takes cubic time. */
const LONGEST_RELAXED = 400;

/** Each costs a parse of the whole text. */
const NAMES_TRIED = 20;

const LITERAL_MODULES: Readonly<Record<LiteralClass, string>> = {
  zero: "NAT",
  positive: "NAT",
  negative: "INT",
  fraction: "RAT",
  float: "FLOAT",
  string: "STRING",
  qid: "QID",
};

/** Operators as other languages write them, and as Maude does. */
const SPELLINGS = new Map(
  Object.entries({ "=": "==", "!=": "=/=", "≠": "=/=", "≤": "<=", "≥": ">=", "&&": "and", "||": "or" }),
);

/** Other keywords that a statement may have been meant to have, and what to say if it parses with one. */
const MISTAKEN: Partial<Record<Form, readonly (readonly [Form, string, string])[]>> = {
  eq: [
    ["ceq", "an equation with a condition starts with ceq", "Write ceq for eq."],
    ["rl", "an equation has = between its sides", "Write = for =>, or rl for eq."],
  ],
  rl: [
    ["crl", "a rule with a condition starts with crl", "Write crl for rl."],
    ["eq", "a rule has => between its sides", "Write => for =, or eq for rl."],
  ],
  mb: [["cmb", "a membership with a condition starts with cmb", "Write cmb for mb."]],
  ceq: [["eq", "this ceq has no condition", "Write eq for ceq, or add if and a condition."]],
  crl: [["rl", "this crl has no condition", "Write rl for crl, or add if and a condition."]],
  cmb: [["mb", "this cmb has no condition", "Write mb for cmb, or add if and a condition."]],
  sd: [["csd", "a definition with a condition starts with csd", "Write csd for sd."]],
  csd: [["sd", "this csd has no condition", "Write sd for csd, or add if and a condition."]],
  search: [["rl", "a search has one of the arrows =>1, =>+, =>* and =>!", "=>* finds every reachable state."]],
};

/** `index` is the first token that no reading can take. */
export function explainNoParse(grammar: MixfixGrammar, tokens: Tokens, start: Form | Kind, index: number): InputError {
  const diagnosis = new Diagnosis(grammar, tokens, start, index);
  return (
    diagnosis.runsOn() ??
    unbalanced(tokens) ??
    diagnosis.wrongKeyword() ??
    diagnosis.wrongAttribute() ??
    diagnosis.commaInNumber() ??
    diagnosis.foreignOperator() ??
    diagnosis.unknownToken() ??
    diagnosis.wrongPrecedence() ??
    diagnosis.wrongKind() ??
    diagnosis.wrongCount() ??
    diagnosis.missingToken() ??
    diagnosis.unexpected()
  );
}

/** A name that has lost its declaration is missing at each of its uses. */
const nearNames = new WeakMap<MixfixGrammar, Map<string, string[]>>();

function namesNear(text: string, grammar: MixfixGrammar): string[] {
  const known = nearNames.get(grammar) ?? new Map<string, string[]>();
  nearNames.set(grammar, known);
  if (!known.has(text)) {
    const { variables, signature, namedLiterals } = grammar.vocabulary;
    const operators = signature.ops.map((op) => op.name);
    const names = new Set([
      ...variables.keys(),
      ...operators,
      ...namedLiterals.keys(),
      ...grammar.productions.terminals,
    ]);
    known.set(text, [...names].filter((name) => nearest(text, [name]) !== undefined).slice(0, NAMES_TRIED));
  }
  return known.get(text)!;
}

class Diagnosis {
  private readonly texts: readonly string[];

  constructor(
    private readonly grammar: MixfixGrammar,
    private readonly tokens: Tokens,
    private readonly start: Form | Kind,
    private readonly index: number,
  ) {
    this.texts = tokens.texts;
  }

  private error(message: string, hint?: string, from = this.index, to = from + 1): InputError {
    return new InputError(message, spanOf(this.tokens, from, to), hint);
  }

  private parse(start: Form | Kind, texts = this.texts, grammar = this.grammar): Phrase | undefined {
    const root = parse(grammar, grammar.root(start), texts);
    return typeof root === "number" ? undefined : root;
  }

  private relaxed(relaxation: Relaxation): Phrase | undefined {
    if (this.texts.length > LONGEST_RELAXED) return undefined;
    return this.parse(this.start, this.texts, this.grammar.relaxed(relaxation));
  }

  /** The sentence has run on into the next one. */
  runsOn(): InputError | undefined {
    const { texts, tokens, index } = this;
    const isKeyword = (at: number): boolean => DECLARATION_KEYWORDS.has(texts[at]) || TOP_KEYWORDS.has(texts[at]);
    const next = texts.findIndex(
      (text, at) => at >= index && isKeyword(at) && startsLine(tokens, at) && !this.grammar.knows(text),
    );
    const attributesFollow = texts[index] === "[" && texts[next - 1] === "]";
    if (next > 0 && texts[next - 1] !== "." && (next === index || attributesFollow)) return missingDot(tokens, next);
    const dot = texts[index] === "." ? index : index - 1;
    if (texts[dot] !== "." || dot + 1 >= texts.length || this.parse(this.start, texts.slice(0, dot)) === undefined)
      return undefined;
    const word = texts[dot + 1];
    if (TOP_KEYWORDS.has(word) && !startsLine(tokens, dot + 1))
      return this.error("a command ends at the end of its line", `Start a new line for ${word}.`, dot + 1);
    if (TOP_KEYWORDS.has(word))
      return this.error(`the command ${quoted(word)} is inside a module`, "End the module before it.", dot + 1);
    if (this.grammar.knows(word)) return undefined;
    const hint = looksLikeComment(word) ? "A comment starts with --- or ***." : didYouMean(word, DECLARATION_KEYWORDS);
    return this.error(`${quoted(word)} starts no declaration or command`, hint, dot + 1);
  }

  wrongKeyword(): InputError | undefined {
    const { start, texts } = this;
    for (const [form, message, hint] of (typeof start === "string" && MISTAKEN[start]) || [])
      if (this.parse(form) !== undefined) return this.error(message, hint);
    if ((start === "ceq" || start === "cmb") && texts[this.index] === "=>" && texts.lastIndexOf("if", this.index) > 0)
      return this.error("only a rule may have a rewrite in its condition");
    if (start === "rl" || start === "crl" || start === "eq" || start === "ceq") {
      const unlabelled = texts[0] === "[" && texts[2] === "]" && this.parse(start, texts.slice(3)) !== undefined;
      if (unlabelled) return this.error("a colon is missing after this label", `Write [${texts[1]}] :`, 0, 3);
    }
    return undefined;
  }

  wrongAttribute(): InputError | undefined {
    const { texts, start } = this;
    const open = texts.lastIndexOf("[");
    const word = texts[open + 1];
    if (typeof start !== "string" || !/^c?(eq|rl|mb)$/.test(start) || open < 0 || texts.at(-1) !== "]")
      return undefined;
    if (word === "]" || this.grammar.knows(word) || this.parse(start, texts.slice(0, open)) === undefined)
      return undefined;
    const hint = didYouMean(word, ["owise", "otherwise", "nonexec", "label", "metadata", "print"]);
    return this.error(`${quoted(word)} is not an attribute of statements`, hint, open + 1);
  }

  /**
   * Whether the text parses with `replacement` for the tokens from `from` up to `to`. Reading may instead stop at a later
   * slip that is plainly another one, and will get advice of its own.
   */
  private mends(from: number, to: number, ...replacement: string[]): boolean {
    const { grammar } = this;
    const texts = this.texts.toSpliced(from, to - from, ...replacement);
    const stop = parse(grammar, grammar.root(this.start), texts);
    if (typeof stop !== "number") return true;
    if (stop <= from + replacement.length || stop >= texts.length) return false;
    const isSplitNumber = [stop - 1, stop, stop + 1].some((at) =>
      /^-?\d+,\d+$/.test(texts.slice(at - 1, at + 2).join("")),
    );
    return !grammar.knows(texts[stop]) || SPELLINGS.has(texts[stop]) || isSplitNumber;
  }

  /** The nearest name that can stand in the place of a token. */
  private meant(at: number): string | undefined {
    const text = this.texts[at];
    return didYouMean(
      text,
      namesNear(text, this.grammar).filter((name) => this.mends(at, at + 1, name)),
    );
  }

  commaInNumber(): InputError | undefined {
    const { texts, tokens, index } = this;
    const comma = [index, index + 1, index - 1].find((at) => texts[at] === ",");
    const span = comma === undefined ? undefined : numberAround(tokens.source, tokens.starts[comma]);
    if (span === undefined) return undefined;
    const number = span.source.text.slice(span.start, span.end);
    const [whole, ...rest] = number.split(",");
    const digits = number.replaceAll(",", "");
    const decimals =
      rest.length > 1 ? [] : [`${whole}.${rest[0]}`, fraction(BigInt(digits), 10n ** BigInt(rest[0].length))];
    const spellings = groupsThousands(number) ? [digits, ...decimals.slice(0, 1)] : decimals;
    const fitting = spellings.filter((each) => this.mends(comma! - 1, comma! + 2 * rest.length, each)).join(" or ");
    const count = this.wrongCount();
    if (count !== undefined)
      return fitting
        ? new InputError(count.message, count.span, `If ${number} is one number, write ${fitting}.`)
        : undefined;
    if (fitting) return decimalComma(span, `Write ${fitting}.`);
    if (comma !== index || rest.length > 1) return undefined;
    return decimalComma(span, `Write ${decimals[0]} for a Float, or ${decimals[1]} for a Rat.`);
  }

  foreignOperator(): InputError | undefined {
    const { texts, index } = this;
    const spelling = SPELLINGS.get(texts[index]);
    if (spelling === undefined || !this.mends(index, index + 1, spelling)) return undefined;
    const hint = spelling === "==" ? "In a term, equality is written ==." : `Write ${spelling} for ${texts[index]}.`;
    return this.error(this.unexpected().message, hint);
  }

  unknownToken(): InputError | undefined {
    const { vocabulary } = this.grammar;
    const at = this.texts.findIndex((text) => !this.grammar.knows(text));
    if (at < 0 || (at > this.index && DECLARATION_KEYWORDS.has(this.texts[at]))) return undefined;
    const text = this.texts[at];
    const fail = (message: string, hint?: string): InputError => this.error(message, hint, at);

    const literalClass = classify(text);
    if (literalClass !== undefined)
      return fail(
        `this module has no literal ${quoted(text)}`,
        `Import it with: protecting ${LITERAL_MODULES[literalClass]} .`,
      );
    if (/[“”‘’]/.test(text)) {
      const straight = text.replace(/[“”]/g, '"').replace(/[‘’]/g, "'");
      const hint = this.mends(at, at + 1, straight)
        ? `Write ${straight}`
        : `A string is between two ", and a Qid follows one '.`;
      return fail(`${quoted(text)} has a curly quote`, hint);
    }
    const spaced = this.split(text);
    if (spaced !== undefined && this.mends(at, at + 1, ...spaced))
      return fail(`${quoted(text)} is read as one token`, `Write it with spaces: ${spaced.join(" ")}`);
    const sorts = vocabulary.signature.sorts.map((sort) => sort.name);
    const namesSort = this.texts[at - 1] === "::" || (this.texts[at - 1] === ":" && /^c?mb$/.test(String(this.start)));
    const sort = namesSort ? text : /^(?:.+:|\.)([^:]+)$/.exec(text)?.[1];
    if (sort !== undefined) return fail(`there is no sort ${quoted(sort)}`, didYouMean(sort, sorts));
    const declare = /^\p{Lu}/u.test(text) ? `Declare it with var ${text} : Sort . or write ${text}:Sort.` : undefined;
    const hint = (text.length > 2 ? this.meant(at) : undefined) ?? (this.texts[at + 1] === "(" ? undefined : declare);
    return fail(`there is no operator or variable ${quoted(text)}`, hint);
  }

  /** Known tokens that make up the text, if it breaks into such where a word meets a symbol. */
  private split(text: string): string[] | undefined {
    if (text.length > 80) return undefined;
    const isWordy = (at: number): boolean => /[\p{L}\d]/u.test(text[at]);
    const rests: (string[] | undefined)[] = [];
    rests[text.length] = [];
    for (let from = text.length - 1; from >= 0; from--) {
      if (from > 0 && isWordy(from - 1) && isWordy(from)) continue;
      for (let to = text.length; to > from && rests[from] === undefined; to--)
        if (rests[to] !== undefined && this.grammar.knows(text.slice(from, to)))
          rests[from] = [text.slice(from, to), ...rests[to]!];
    }
    return rests[0];
  }

  /** The kinds that some tokens can have as a term. */
  private kindsOf({ origin, end }: Phrase): Kind[] {
    const texts = this.texts.slice(origin.index, end);
    const term = this.parse("term", texts)?.child;
    if (term?.alternative === undefined)
      return term === undefined ? [] : [this.grammar.kindOf(term.child!.production)!];
    return this.grammar.vocabulary.signature.kinds.filter((kind) => this.parse(kind, texts) !== undefined);
  }

  /** The innermost part that is no term, though its own parts are terms. */
  wrongKind(): InputError | undefined {
    const root = this.relaxed("kinds");
    if (root === undefined) return undefined;
    const builder = new TermBuilder(this.grammar.vocabulary, this.tokens);
    const isTerm = (phrase: Phrase): boolean => this.grammar.kindOf(phrase.production) !== undefined;
    const visit = (phrase: Phrase): InputError | undefined => {
      if (isTerm(phrase) && this.kindsOf(phrase).length > 0) return undefined;
      const parts = builder.partsOf(phrase).reverse();
      for (const part of parts) {
        const error = visit(part);
        if (error !== undefined) return error;
      }
      return this.kindError(phrase, parts, isTerm(phrase));
    };
    const { start } = this;
    const top = builder.choose(root);
    const error = visit(top);
    if (error !== undefined || typeof start === "string") return error;
    return this.error(
      `this term is of ${describe(this.kindsOf(top))}, not of ${describe([start])}`,
      undefined,
      0,
      this.texts.length,
    );
  }

  private kindError(phrase: Phrase, parts: Phrase[], isTerm: boolean): InputError | undefined {
    const { meaning } = phrase.production;
    const fail = (at: Phrase, message: string, hint?: string): InputError =>
      this.error(message, hint, at.origin.index, at.end);
    const terms = parts.filter((part) => this.grammar.kindOf(part.production) !== undefined);
    const kinds = terms.map((term) => this.kindsOf(term));
    const { signature } = this.grammar.vocabulary;
    if (meaning.kind === "operator" || meaning.kind === "iteration" || meaning.kind === "bareObject") {
      const wanted = (op: Op, i: number): Sort =>
        op.declarations.reduce(wider(Math.min(i, op.arity - 1))).domain[Math.min(i, op.arity - 1)];
      const firstMismatch = (op: Op): number => kinds.findIndex((each, i) => !each.includes(wanted(op, i).kind));
      const ops = signature.opsNamed(meaning.op.name).filter((op) => op.arity === meaning.op.arity);
      const op = ops.reduce((best, each) => (firstMismatch(each) > firstMismatch(best) ? each : best));
      const i = firstMismatch(op);
      if (i < 0) return undefined;
      const message = `argument ${i + 1} of ${op.name} is of ${describe(kinds[i])}, but must be of sort ${wanted(op, i).name}`;
      return fail(terms[i], message, ops.length > 1 ? `No other declaration of ${op.name} fits either.` : undefined);
    }
    const boolean = signature.literals.boolean?.kind;
    const isGuard =
      meaning.kind === "polymorph"
        ? this.grammar.vocabulary.polymorphs[meaning.index].attributes.special === "if"
        : meaning.kind === "clause" && meaning.connective === "holds";
    if (isGuard && !kinds[0].includes(boolean!))
      return fail(terms[0], `this condition is of ${describe(kinds[0])}, but must be of sort Bool`);
    const [left, right] = kinds.slice(-2);
    if (right !== undefined && !left.some((kind) => right.includes(kind)))
      return fail(
        terms.at(-1)!,
        `this is of ${describe(right)}, but ${isTerm && isGuard ? "the other branch" : "the left side"} is of ${describe(left)}`,
      );
    let last = parts.at(-1);
    if (last?.production.meaning.kind === "first" && !terms.includes(last)) last = last.child;
    const named = last?.production.meaning;
    if (named?.kind === "sort" && left !== undefined && !left.includes(named.sort.kind))
      return fail(terms[0], `this is of ${describe(left)}, so it cannot have the sort ${named.sort.name}`);
    return undefined;
  }

  wrongPrecedence(): InputError | undefined {
    if (this.index >= this.texts.length || this.relaxed("precedence") === undefined) return undefined;
    return this.error(
      `the precedences of the operators do not allow ${quoted(this.texts[this.index])} here`,
      "Add parentheses, or change the operators' prec and gather.",
    );
  }

  /** A prefix form with too few or too many arguments. */
  wrongCount(): InputError | undefined {
    const { texts, index } = this;
    const { signature } = this.grammar.vocabulary;
    let open = index - 1;
    for (let depth = 0; open >= 0 && (texts[open] !== "(" || depth > 0); open--)
      depth += texts[open] === ")" ? 1 : texts[open] === "(" ? -1 : 0;
    const own = signature.opsNamed(operatorName([texts[index - 1] ?? "_"]));
    const atName = own.length > 0 && own.every((op) => (op.arity === 0) === (texts[index] === "("));
    const at = atName ? index - 1 : open - 1;
    if (at < 0 || !(atName || texts[index] === "," || texts[index] === ")")) return undefined;
    const arities = [...new Set(signature.opsNamed(operatorName([texts[at]])).map((op) => op.arity))].sort(
      (a, b) => a - b,
    );
    if (arities.length === 0 || (!atName && (texts[index - 1] === "," || arities.join() === "0"))) return undefined;
    let count = texts[at + 1] === "(" && texts[at + 2] !== ")" ? 1 : 0;
    for (let i = at + 2, depth = 0; count > 0 && depth >= 0 && i < texts.length; i++) {
      depth += "([{".includes(texts[i]) ? 1 : ")]}".includes(texts[i]) ? -1 : 0;
      if (texts[i] === "," && depth === 0) count++;
    }
    if (arities.includes(count)) return undefined;
    return this.error(
      `${texts[at]} takes ${arities.join(" or ")} argument${arities.join() === "1" ? "" : "s"}, not ${count}`,
      undefined,
      at,
    );
  }

  /** The one token that would mend the text. */
  missingToken(): InputError | undefined {
    const { texts, index } = this;
    if (index === 0 || texts.length > LONGEST_RELAXED) return undefined;
    const mends = (token: string): boolean =>
      token !== END && this.parse(this.start, texts.toSpliced(index, 0, token)) !== undefined;
    const [token, second] = [...this.grammar.productions.terminals].filter(mends);
    if (token === undefined || second !== undefined) return undefined;
    return this.error(`${quoted(token)} is missing after ${quoted(texts[index - 1])}`);
  }

  unexpected(): InputError {
    const { texts, index } = this;
    if (texts.length === 0) return this.error("a term is missing here");
    if (index >= texts.length) return this.error(`something is missing after ${quoted(texts[index - 1])}`);
    const inCondition = texts[index] === "=" && this.start === "term";
    const hint = inCondition ? "In a term, equality is written ==." : undefined;
    return this.error(
      `did not expect ${quoted(texts[index])} ${index > 0 ? `after ${quoted(texts[index - 1])}` : "here"}`,
      hint,
    );
  }
}

function fraction(top: bigint, bottom: bigint): string {
  const value = rational(integer(top), integer(bottom));
  return isInteger(value) ? `${value}` : `${numeratorOf(value)}/${denominatorOf(value)}`;
}

const wider =
  (index: number) =>
  <Each extends { readonly domain: readonly Sort[] }>(best: Each, each: Each): Each =>
    isSubsort(best.domain[index], each.domain[index]) ? each : best;

const describe = (kinds: readonly Kind[]): string =>
  kinds.map((kind) => (kind.sorts.length === 1 ? `sort ${kind.sorts[0].name}` : `kind ${kind.top.name}`)).join(" or ");
