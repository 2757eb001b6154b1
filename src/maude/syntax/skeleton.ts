// Ohm takes a millisecond for a sentence, and longer to load than a small file takes to run. So it is given only the
// skeleton of a sentence: its keywords, with one symbol for a term, a sort or a run of like things. Most files have a few
// dozen skeletons, and the build stores Ohm's answers for the usual ones. This is our one way round Ohm's speed.
import { InputError, type Span } from "../../diagnostic/errors.js";
import { knownShapes } from "../../generated/knownShapes.js";
import { type Mismatch, type Shape, matchSkeleton } from "./shape.js";
import { quoted, sliceTokens, spanOf, unbalanced } from "./tokens.js";
import type { Name, Tokens } from "./tree.js";

export type StartRule =
  "Header" | "Declaration" | "ViewDeclaration" | "Strategies" | "Statement" | "TermCommand" | "Command";

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const BRACKETS = "( ) [ ] { } , . :";
const FLAGS = `associative assoc commutative comm idempotent idem iterated iter constructor ctor configuration config
  object obj message msg portal memo ditto pconst`;
const IS_FLAG = wordSet(FLAGS);
const ATTRIBUTES = `${FLAGS} left right id: precedence prec gather format strategy strat frozen poly metadata special
  latex rpo`;
const EXPRESSIONS = `${BRACKETS} ${ATTRIBUTES} + * -> ~> @ sort class label attr op to`;
const STATEMENT_ATTRIBUTES = wordSet("owise otherwise nonexec variant narrowing dnt label metadata print");

/** The tokens that each part of the grammar tells apart. */
export const KEYWORDS: Readonly<Record<StartRule, ReadonlySet<string>>> = {
  Header: wordSet(`${EXPRESSIONS} fmod mod omod fth th oth smod sth view from is ::`),
  Declaration: wordSet(`${EXPRESSIONS} < | protecting pr extending ex including inc generated-by gb using us sorts
    subsort subsorts ops msgs var vars subclass subclasses`),
  ViewDeclaration: wordSet(`${BRACKETS} -> ~> sort class attr op msg to term var vars strat expr @`),
  Strategies: wordSet(`${BRACKETS} @ metadata`),
  Statement: wordSet(`${BRACKETS} ${[...STATEMENT_ATTRIBUTES].join(" ")}`),
  TermCommand: wordSet("[ ] , : in"),
  Command: wordSet(". continue cont on off select deselect exclude include conceal reveal clear memo"),
};

/** `[ 1 , 2 ]`. */
const LONGEST_BOUNDS = 5;

/** An editor meets new skeletons for as long as it runs. */
const MOST_SHAPES = 10_000;

/** Sentences with one skeleton have one shape, and Ohm is slow, so it sees each skeleton once. */
export const shapes = new Map<string, Shape | Mismatch>();

/** The rules that the grammar repeats, and so the ones that match a symbol for a run. */
const REPEATED = wordSet("Type Sort Attribute word number");

/** A sentence, or a part of it that a rule of the grammar has matched. */
export class Phrase {
  constructor(
    private readonly sentence: Tokens,
    /** Symbol `i` of the skeleton stands for the tokens from `bounds[i]` up to `bounds[i + 1]`. */
    private readonly bounds: readonly number[],
    private readonly shape: Shape,
    /** For a symbol that stands for a run, where each of its elements starts. */
    private readonly runs?: ReadonlyMap<number, readonly number[]>,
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
    for (let i = 0; i < shapes.length; i++) {
      const shape = shapes[i];
      if (rule !== undefined && shape[0] !== rule) continue;
      const at = shape[1];
      const run = shape[2] === at + 1 && REPEATED.has(shape[0]) ? this.runs?.get(at) : undefined;
      if (run === undefined) parts.push(new Phrase(this.sentence, this.bounds, shape, this.runs));
      else {
        for (const [k, from] of run.entries()) {
          const bounds = this.bounds.with(at, from).with(at + 1, run[k + 1] ?? this.bounds[at + 1]);
          parts.push(new Phrase(this.sentence, bounds, shape));
        }
      }
    }
    return parts;
  }

  optional(rule?: string): Phrase | undefined {
    const shapes = this.shape[3];
    for (let i = 0; i < shapes.length; i++) {
      if (rule !== undefined && shapes[i][0] !== rule) continue;
      return this.runs?.has(shapes[i][1])
        ? this.parts(rule)[0]
        : new Phrase(this.sentence, this.bounds, shapes[i], this.runs);
    }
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

function shapeOf(rule: string, skeleton: string): Shape | Mismatch {
  const key = `${rule} ${skeleton}`;
  let shape = shapes.get(key);
  if (shape !== undefined) return shape;
  shape = Object.hasOwn(knownShapes, key) ? (JSON.parse(knownShapes[key]) as Shape) : matchSkeleton(rule, skeleton);
  if (shapes.size >= MOST_SHAPES) shapes.clear();
  shapes.set(key, shape);
  return shape;
}

function symbolOf(text: string): string {
  if (text[0] === '"') return /^".*"$/s.test(text) ? '" ' : "w ";
  return text[0] <= "9" && /^\d+$/.test(text) ? "0 " : "w ";
}

interface Skeleton {
  /** A space follows each symbol. */
  readonly text: string;
  readonly bounds: readonly number[];
  readonly runs?: ReadonlyMap<number, readonly number[]>;
}

function skeletonOf(rule: StartRule, texts: readonly string[], condenses: boolean): Skeleton {
  const keywords = KEYWORDS[rule];
  const { from, to } = termStretch(rule, texts);
  const head = condenses && (rule === "Declaration" || rule === "ViewDeclaration") ? texts[0] : "";
  const listsSorts = rule === "Declaration" && /^(sort|subsort|subclass)/.test(head);
  const hasProfile = rule === "Declaration" && /^(op|msg)/.test(head) && to > from;
  const arrow = hasProfile ? texts.findIndex((text, i) => i > to && (text === "->" || text === "~>")) : -1;
  const attributes = arrow < 0 ? -1 : texts.indexOf("[", arrow + 2);
  let namesSorts = listsSorts || hasProfile || head.startsWith("var");
  const bounds: number[] = [];
  const symbols: string[] = [];
  let runs: Map<number, number[]> | undefined;
  for (let i = 0, next; i < texts.length; i = next) {
    const text = texts[i];
    const inAttributes = attributes >= 0 && i >= attributes;
    const isKeyword = i === 0 || (i === 1 && texts[0] === "debug") || keywords.has(text) || isLastDot(texts, i);
    let symbol = isKeyword ? `${text} ` : symbolOf(text);
    next = i + 1;
    if (i === from && to > from) {
      symbol = "w ";
      next = to;
    } else if (i === 0 && head !== "" && rule === "Declaration") symbol = SYNONYMS.get(text) ?? symbol;
    else if (inAttributes && IS_FLAG.has(text) && texts[i - 1] !== "id:") symbol = "ctor ";
    else if (!inAttributes && namesSorts && symbol === "w ") next = endOfSort(texts, i, keywords);
    else if (head !== "" && isKeyword && MAPPINGS.has(text) && !listsSorts && !hasProfile) namesSorts = text === "sort";
    const last = symbols.length - 1;
    const before = last > 0 ? symbols[last - 1] : "";
    // Only where the grammar repeats a rule: in a list of sorts, of flags, or of the words of an attribute.
    const repeats =
      last >= 0 &&
      symbol === symbols[last] &&
      (inAttributes
        ? (symbol === "ctor " && before !== "id: ") || ((symbol === "w " || symbol === "0 ") && before === "( ")
        : symbol === "w " && (listsSorts || (i > to && i < arrow)) && !/^[[{,]/.test(before));
    if (!repeats) {
      symbols.push(symbol);
      bounds.push(i);
    } else if (!(runs ??= new Map()).get(last)?.push(i)) runs.set(last, [bounds[last], i]);
  }
  bounds.push(texts.length);
  return { text: symbols.join(""), bounds, runs };
}

/** Without `condenses`, sorts and runs are spelt out in the skeleton. That is slower, and gives the same phrases. */
export function parseSentence(rule: StartRule, tokens: Tokens, condenses = true): Phrase {
  const { text, bounds, runs } = skeletonOf(rule, tokens.texts, condenses);
  const shape = shapeOf(rule, text);
  if (!("expected" in shape)) return new Phrase(tokens, bounds, shape, runs);
  if (shape.tooDeep) throw new InputError("the brackets here are nested too deeply", spanOf(tokens, 0, 1));
  throw unbalanced(tokens) ?? new SyntaxMismatch(tokens, bounds[shape.at], shape.expected);
}

/** Keywords that the grammar takes in the same places. */
const SYNONYMS = new Map(
  ["pr protecting ex extending inc including", "op ops msg msgs", "sort sorts", "subsort subsorts", "var vars"]
    .map((words) => words.split(" "))
    .flatMap(([first, ...others]) => others.map((other) => [other, `${first} `])),
);

/** What starts a part of a renaming or a view, and what ends a renaming. */
const MAPPINGS = wordSet("sort class label attr op msg strat )");

/** The token after a sort's name with its parameters, as in `Map{A,List{B}}`; or after the name, if those are amiss. */
function endOfSort(texts: readonly string[], start: number, keywords: ReadonlySet<string>): number {
  let at = start + 1;
  for (let depth = 0; depth > 0 || texts[at] === "{"; at++) {
    if (texts[at] === "}") depth--;
    else if (texts[at] !== "{" && texts[at] !== ",") return start + 1;
    else {
      if (texts[at++] === "{") depth++;
      if (at >= texts.length || keywords.has(texts[at]) || symbolOf(texts[at]) !== "w ") return start + 1;
    }
  }
  return at;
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
  if (rule === "Strategies") return { from: 1, to: texts.findIndex((text, i) => i > 1 && /^[:@]$/.test(text)) };
  if (rule === "ViewDeclaration" && /^(op term|strat expr)$/.test(`${texts[0]} ${texts[texts.indexOf("to", 2) + 1]}`))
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
