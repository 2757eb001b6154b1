import { InputError, type Span } from "../../diagnostic/errors.js";
import { knownShapes } from "../../generated/knownShapes.js";
import { assemble } from "./assemble.js";
import { type Mismatch, type Shape, matchSkeleton } from "./shape.js";
import { quoted, sliceTokens, spanOf, unbalanced } from "./tokens.js";
import type { Name, Tokens } from "./tree.js";

export type StartRule = "Header" | "Declaration" | "ViewDeclaration" | "Statement" | "TermCommand" | "Command";

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const BRACKETS = "( ) [ ] { } , . :";
const ATTRIBUTES = `associative assoc commutative comm idempotent idem iterated iter constructor ctor configuration config
  object obj message msg portal memo ditto pconst left right id: precedence prec gather format strategy strat frozen poly
  metadata special latex rpo`;
const EXPRESSIONS = `${BRACKETS} ${ATTRIBUTES} + * -> ~> sort class label attr op to`;
const STATEMENT_ATTRIBUTES = wordSet("owise otherwise nonexec variant narrowing dnt label metadata print");

/** The tokens that each part of the grammar tells apart. */
export const KEYWORDS: Readonly<Record<StartRule, ReadonlySet<string>>> = {
  Header: wordSet(`${EXPRESSIONS} fmod mod omod fth th oth view from is ::`),
  Declaration: wordSet(`${EXPRESSIONS} < | protecting pr extending ex including inc generated-by gb using us sorts
    subsort subsorts ops msgs var vars subclass subclasses`),
  ViewDeclaration: wordSet(`${BRACKETS} -> ~> sort class attr op msg to term var vars`),
  Statement: wordSet(`${BRACKETS} ${[...STATEMENT_ATTRIBUTES].join(" ")}`),
  TermCommand: wordSet("[ ] , : in"),
  Command: wordSet(". continue cont on off select deselect exclude include conceal reveal clear memo"),
};

/** `[ 1 , 2 ]`. */
const LONGEST_BOUNDS = 5;

/** Sentences with one skeleton have one shape, and Ohm is slow, so it sees each skeleton once. */
export const shapes = new Map<string, Shape | Mismatch>();

/** A sentence, or a part of it that a rule of the grammar has matched. */
export class Phrase {
  constructor(
    private readonly sentence: Tokens,
    /** Symbol `i` of the skeleton stands for the tokens from `bounds[i]` up to `bounds[i + 1]`. */
    private readonly bounds: readonly number[],
    private readonly shape: Shape,
  ) {}

  get rule(): string {
    return this.shape[0];
  }

  get from(): number {
    return this.bounds[this.shape[1]];
  }

  get to(): number {
    return this.bounds[this.shape[2]];
  }

  get texts(): string[] {
    return this.sentence.texts.slice(this.from, this.to);
  }

  /** The first token. */
  get text(): string {
    return this.sentence.texts[this.from];
  }

  get tokens(): Tokens {
    return sliceTokens(this.sentence, this.from, this.to);
  }

  get span(): Span {
    return spanOf(this.sentence, this.from, this.to);
  }

  get name(): Name {
    return { text: this.text, span: this.span };
  }

  /** The direct parts, or those that one rule matched. */
  parts(rule?: string): Phrase[] {
    const shapes = this.shape[3];
    const parts: Phrase[] = [];
    for (let i = 0; i < shapes.length; i++)
      if (rule === undefined || shapes[i][0] === rule) parts.push(new Phrase(this.sentence, this.bounds, shapes[i]));
    return parts;
  }

  optional(rule?: string): Phrase | undefined {
    const shapes = this.shape[3];
    for (let i = 0; i < shapes.length; i++)
      if (rule === undefined || shapes[i][0] === rule) return new Phrase(this.sentence, this.bounds, shapes[i]);
    return undefined;
  }

  part(rule?: string): Phrase {
    return this.optional(rule)!;
  }
}

/** A sentence that does not fit the grammar. */
export class SyntaxMismatch extends InputError {
  constructor(
    tokens: Tokens,
    /** The token where it stops fitting. */
    readonly index: number,
    readonly expected: readonly string[],
  ) {
    const found = index < tokens.texts.length ? quoted(tokens.texts[index]) : "nothing";
    const choices = expected
      .filter((each) => expected.length === 1 || (each !== "{" && each !== "("))
      .map((each) => (/^an? /.test(each) ? each : quoted(each)));
    const list = choices.length > 1 ? `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}` : choices[0];
    const message = list === undefined || choices.length > 6 ? `did not expect ${found} here` : undefined;
    super(message ?? `expected ${list}, but found ${found}`, spanOf(tokens, index, index + 1));
  }
}

/** Lists within lists, and lists one after another, that are taken apart. */
const MOST_LISTS = 32;

function shapeOf(rule: string, skeleton: string, depth = 0): Shape | Mismatch {
  const key = `${rule} ${skeleton}`;
  let shape = shapes.get(key);
  if (shape !== undefined) return shape;
  if (Object.hasOwn(knownShapes, key)) shape = JSON.parse(knownShapes[key]) as Shape;
  shape ??= assemble(rule, skeleton, (innerRule, inner) => {
    const found = depth < MOST_LISTS ? shapeOf(innerRule, inner, depth + 1) : undefined;
    return found === undefined || "expected" in found ? undefined : found;
  });
  // The build stores this table, which has no need of the steps between a sentence and its elements.
  if (shape === undefined || depth === 0) shapes.set(key, (shape ??= matchSkeleton(rule, skeleton)));
  return shape;
}

function symbolOf(text: string): string {
  if (text[0] === '"') return /^".*"$/s.test(text) ? '" ' : "w ";
  return text[0] <= "9" && /^\d+$/.test(text) ? "0 " : "w ";
}

export function parseSentence(rule: StartRule, tokens: Tokens): Phrase {
  const { texts } = tokens;
  const keywords = KEYWORDS[rule];
  const { from, to } = termStretch(rule, texts);
  const bounds: number[] = [];
  let skeleton = "";
  for (let i = 0; i < texts.length; i++) {
    bounds.push(i);
    const text = texts[i];
    if (i === from && to > from) {
      skeleton += "w ";
      i = to - 1;
    } else if (i === 0 || (i === 1 && texts[0] === "debug") || keywords.has(text) || isLastDot(texts, i)) {
      skeleton += `${text} `;
    } else skeleton += symbolOf(text);
  }
  bounds.push(texts.length);
  const shape = shapeOf(rule, skeleton);
  if (!("expected" in shape)) return new Phrase(tokens, bounds, shape);
  if (shape.tooDeep) throw new InputError("the brackets here are nested too deeply", spanOf(tokens, 0, 1));
  throw unbalanced(tokens) ?? new SyntaxMismatch(tokens, bounds[shape.at], shape.expected);
}

const isLastDot = (texts: readonly string[], index: number): boolean =>
  index === texts.length - 1 && texts[index] === ".";

/** The tokens that can only belong to a term or to a list of names, which the skeleton shows as one symbol. */
function termStretch(rule: StartRule, texts: readonly string[]): { from: number; to: number } {
  const dot = texts.length - 1;
  if (rule === "TermCommand") {
    let head = texts[0] === "debug" ? 2 : 1;
    if (texts[head] === "[") head += 1 + texts.slice(head, head + LONGEST_BOUNDS).indexOf("]");
    return { from: texts[head] === "in" && texts[head + 2] === ":" ? head + 3 : head, to: dot };
  }
  if (rule === "Declaration" && /^(op|msg|var)/.test(texts[0])) return { from: 1, to: endOfNames(texts) };
  if (rule === "ViewDeclaration" && texts[0] === "op" && texts[texts.indexOf("to", 2) + 1] === "term")
    return { from: texts.indexOf("to", 2) + 2, to: dot };
  if (rule === "ViewDeclaration" && texts[0].startsWith("var")) return { from: 1, to: endOfNames(texts) };
  if (rule !== "Statement") return { from: 0, to: 0 };
  const from = texts[1] === "[" && texts[3] === "]" && texts[4] === ":" && dot > 5 && !isMembershipOfBox(texts) ? 5 : 1;
  if (texts[dot - 1] !== "]") return { from, to: dot };
  let open = dot - 1;
  for (let depth = 1; depth > 0 && open > from;) {
    open--;
    depth += texts[open] === "]" ? 1 : texts[open] === "[" ? -1 : 0;
  }
  const first = texts[open + 1];
  const lacksValue = (first === "label" || first === "metadata") && texts[open + 2] === "]";
  return { from, to: open > from && STATEMENT_ATTRIBUTES.has(first) && !lacksValue ? open : dot };
}

/** The colon after the names that a declaration declares, or 0. The first name may itself be a colon. */
function endOfNames(texts: readonly string[]): number {
  for (let at = 1, depth = 0; at < texts.length && depth >= 0; at++) {
    if (texts[at] === ":" && depth === 0 && at > 1) return at;
    depth += texts[at] === "(" ? 1 : texts[at] === ")" ? -1 : 0;
  }
  return 0;
}

/** `mb [X] : S .` has no label: a membership with one has a second colon before its condition. */
function isMembershipOfBox(texts: readonly string[]): boolean {
  if (texts[0] !== "mb" && texts[0] !== "cmb") return false;
  return !texts.includes(":", 5) || (texts[0] === "cmb" && texts[6] === "if");
}
