// The names of a model in a calculus: each use is tied to the nearest declaration around it.
import type { Source, Span } from "../diagnostic/errors.js";
import { excerpt } from "../syntax/expression.js";
import { isWord, skipBlanks, tokenAt } from "../syntax/scan.js";
import type { Piece } from "./declarations.js";
import type { Mark } from "./marks.js";
import { type Entity, type Heading, holds, lineBefore, type Names, type Occurrence, type Suggestion } from "./names.js";

/** The words that a calculus brings along. */
export interface Lexicon {
  /** Those that cannot be names, and all that its grammar has. */
  readonly reserved: readonly string[];
  readonly keywords: readonly string[];
  readonly builtins: readonly string[];
}

interface Placed extends Piece {
  /** With its block or its other parts, if it has any. */
  whole: Span;
}

/** What a name is if nothing declares it, by the rule that it stands in. */
const UNDECLARED: Readonly<Record<string, string>> = {
  Channel: "channel",
  Call: "function",
  Sort: "sort",
  Action_record: "record",
};

const WORD_BEFORE = /[\p{L}\p{M}\p{N}_]*$/u;

function* tokensIn({ source: { text }, start, end }: Span): Generator<[text: string, start: number]> {
  for (let at = skipBlanks(text, start); at < end;) {
    const token = tokenAt(text, at);
    yield [token, at];
    at = skipBlanks(text, at + token.length);
  }
}

function withBlock(span: Span): Span {
  const { text } = span.source;
  if (text[skipBlanks(text, span.end)] !== "{") return span;
  let depth = 0;
  for (const [token, at] of tokensIn({ ...span, start: span.end, end: text.length })) {
    depth += Number(token === "{") - Number(token === "}");
    if (depth === 0) return { ...span, end: at + 1 };
  }
  return { ...span, end: text.length };
}

/** What has not been parsed is still being typed. Its words are uses, but for one that follows a word like `proc`. */
function sketch(gap: Span, reserved: readonly string[]): Piece[] {
  const words = [...tokensIn(gap)].filter(([text]) => isWord(text));
  if (words.length === 0) return [];
  const [[, first], [last, lastStart]] = [words[0], words.at(-1)!];
  const marks = words.flatMap(([name, at], index): Mark[] => {
    const declares = SKETCHED.get(words[index - 1]?.[0]);
    return reserved.includes(name)
      ? []
      : [{ name, start: at - first, end: at - first + name.length, rule: "", declares }];
  });
  return [{ span: { ...gap, start: first, end: lastStart + last.length }, rule: "", marks }];
}

const SKETCHED = new Map(
  Object.entries({
    proc: "process",
    param: "parameter",
    var: "variable",
    observe: "observation",
    cell: "cell",
    message: "message",
    type: "type",
    data: "table",
  }),
);

function piecesOf(source: Source, all: readonly Piece[], reserved: readonly string[]): Placed[] {
  const own = all.filter(({ span }) => span.source.name === source.name).sort((a, b) => a.span.start - b.span.start);
  const placed: Placed[] = [];
  let done = 0;
  const fill = (end: number): void => {
    if (skipBlanks(source.text, done) >= end) return;
    for (const piece of sketch({ source, start: done, end }, reserved)) placed.push({ ...piece, whole: piece.span });
  };
  for (const { span, rule, marks } of own) {
    if (span.start < done) continue;
    fill(span.start);
    // A long declaration is parsed in parts.
    const first = rule === "Process" ? placed.findLast((piece) => piece.rule === "Declaration") : undefined;
    if (first !== undefined) first.whole = { ...first.span, end: span.end };
    placed.push({ span, rule, marks, whole: rule === "Head" ? withBlock(span) : span });
    done = span.end;
  }
  fill(source.text.length);
  return placed;
}

const spanOf = ({ span }: Piece, { start, end }: Mark): Span => ({
  source: span.source,
  start: span.start + start,
  end: span.start + end,
});

const namesSpace = ({ span, marks }: Piece): boolean =>
  marks.length === 1 && span.source.text.startsWith("space", span.start) && marks[0].rule === "Bare";

export class CalculusNames implements Names {
  readonly occurrences: Occurrence[] = [];
  private readonly pieces: Placed[];
  private readonly globals = new Map<string, Entity[]>();
  private readonly undeclared = new Map<string, Entity[]>();
  private readonly locals: Entity[] = [];

  constructor(
    sources: readonly Source[],
    pieces: readonly Piece[],
    private readonly lexicon: Lexicon,
  ) {
    this.pieces = sources.flatMap((source) => piecesOf(source, pieces, lexicon.reserved));
    for (const piece of this.pieces) {
      for (const mark of piece.marks) if (mark.declares && !mark.reach) this.declare(piece, mark, mark.declares);
    }
    let open: Entity[] = [];
    for (const piece of this.pieces) {
      open = open.filter(({ scope }) => holds(scope!, piece.span.source, piece.span.start));
      this.resolve(piece, open);
    }
    // The first block of a space declares it, unless its name is an index or a parameter.
    for (const piece of this.pieces.filter(namesSpace).reverse()) {
      const [entity] = this.undeclared.get(piece.marks[0].name) ?? [];
      const declared = { name: spanOf(piece, piece.marks[0]), whole: piece.whole };
      if (entity !== undefined) Object.assign(entity, { what: "space", declared });
    }
  }

  suggestions(source: Source, offset: number): Suggestion[] {
    const of = (entity: Entity): Suggestion => ({ name: entity.name, what: entity.what, entity });
    const typed = this.occurrences.find((each) => each.start <= offset && holds(each, source, offset));
    const isElsewhere = (entity: Entity): boolean =>
      entity !== typed?.entities[0] || this.occurrences.some((each) => each !== typed && each.entities[0] === entity);
    const implied = [...this.undeclared.values()].flat().filter((each) => !each.fixed && isElsewhere(each));
    const { keywords, builtins } = this.lexicon;
    return [
      ...this.locals
        .filter(({ scope }) => holds(scope!, source, offset))
        .reverse()
        .map(of),
      ...[...this.globals.values()].map(([first]) => of(first)),
      ...builtins.map((name) => ({ name, what: "built-in" })),
      ...keywords.map((name) => ({ name, what: "keyword" })),
      ...implied.map(of),
    ];
  }

  outline(source: Source): Heading[] {
    const top: Heading[] = [];
    const blocks: Heading[] = [];
    for (const piece of this.pieces.filter(({ span }) => span.source.name === source.name)) {
      const { span, whole, marks, rule } = piece;
      while (blocks.length > 0 && blocks.at(-1)!.whole.end <= span.start) blocks.pop();
      const siblings = blocks.at(-1)?.children ?? top;
      const declared = marks.filter(({ declares, reach }) => declares && !reach);
      for (const mark of declared) {
        siblings.push({ name: mark.name, what: mark.declares!, whole, selection: spanOf(piece, mark), children: [] });
      }
      const word = tokenAt(source.text, span.start);
      if (rule === "" || (rule !== "Head" && !["run", "assert", "expect"].includes(word))) continue;
      const name = word === "space" ? excerpt({ ...span, start: span.start + word.length }) : excerpt(span);
      const heading = { name, what: word, whole, selection: span, children: [] };
      siblings.push(heading);
      if (rule === "Head") blocks.push(heading);
    }
    return top;
  }

  wordStart(source: Source, offset: number): number | undefined {
    const line = lineBefore(source, offset);
    if (/"|\/\//.test(line.replace(/"(?:\\.|[^"\\])*"/g, ""))) return undefined;
    return offset - WORD_BEFORE.exec(line.slice(-200))![0].length;
  }

  objection(name: string): string | undefined {
    if (!/^[\p{L}_][\p{L}\p{M}\d_]*$/u.test(name)) return "a name is a letter or _, and then letters, digits and _";
    return this.lexicon.reserved.includes(name) ? `${name} is a keyword` : undefined;
  }

  private declare(piece: Placed, mark: Mark, what: string): void {
    const entity = { name: mark.name, what, declared: { name: spanOf(piece, mark), whole: piece.whole } };
    if (!this.globals.get(mark.name)?.push(entity)) this.globals.set(mark.name, [entity]);
  }

  /** `open` has the local names of the blocks around the piece, and gets its own. */
  private resolve(piece: Placed, open: Entity[]): void {
    const { source, start: base } = piece.span;
    const bound = new Map<Mark, Entity>();
    for (const mark of piece.marks) {
      if (mark.reach === undefined) continue;
      const scope = { source, start: base + mark.reach[0], end: Math.min(base + mark.reach[1], piece.whole.end) };
      const declared = { name: spanOf(piece, mark), whole: piece.span };
      bound.set(mark, { name: mark.name, what: mark.declares!, declared, scope });
      open.push(bound.get(mark)!);
      this.locals.push(bound.get(mark)!);
    }
    for (const mark of piece.marks) {
      const { name, rule } = mark;
      const start = base + mark.start;
      const mayBeLocal = !mark.declares && rule !== "Channel" && rule !== "Call" && rule !== "Sort";
      const local = mayBeLocal
        ? open.findLast(({ name: other, scope }) => other === name && scope!.start <= start && start < scope!.end)
        : bound.get(mark);
      const entities = local ? [local] : (rule !== "Channel" && this.global(mark)) || this.implied(mark);
      this.occurrences.push({ source, start, end: base + mark.end, entities });
    }
  }

  /** Before a bracket in an expression, a built-in function wins over a name of the model's. */
  private global({ name, rule }: Mark): Entity[] | undefined {
    const found = this.globals.get(name);
    return rule === "Call" && found?.[0].what !== "process" ? undefined : found;
  }

  private implied({ name, rule }: Mark): Entity[] {
    const isBuiltIn =
      rule === "Call" || rule === "Sort" || (rule !== "Channel" && this.lexicon.builtins.includes(name));
    const key = isBuiltIn ? `${name}()` : name;
    if (!this.undeclared.has(key)) {
      const what = UNDECLARED[rule] ?? (isBuiltIn ? "built-in" : "name");
      this.undeclared.set(key, [{ name, what, fixed: isBuiltIn ? "it is built in" : undefined }]);
    }
    return this.undeclared.get(key)!;
  }
}
