// Earley's parser ("An efficient context-free parsing algorithm", 1970), with precedences and one token of lookahead.
// Predictions are not stored: a column's context says which productions may start there.
//
// Maude's lists nest to the right, so each element would complete all the lists that end with it, in quadratic time.
// Instead, an item remembers the classes of tokens before which completing it led nowhere, and is not completed before
// them again. That plays the part of Leo's deterministic reduction paths, but needs no determinism.
import {
  type Context,
  END,
  type Goal,
  type Lexeme,
  type Production,
  type Productions,
  type TokenClass,
} from "./productions.js";
import { checkHeap } from "./heap.js";

const USEFUL = -1;
const MASK_BITS = 30;

/** A production, read as far as `dot`. A finished one is a phrase. */
export class Item<Meaning> {
  declare production: Production<Meaning>;
  declare dot: number;
  declare origin: Column<Meaning>;
  /** The index of the token after it. */
  declare end: number;
  /** The last phrase that it took, and the item that took it. */
  declare child: Item<Meaning> | undefined;
  declare previous: Item<Meaning> | undefined;
  /** Another reading of the same tokens. */
  declare alternative: Item<Meaning> | undefined;
  /** The next item that waits in the same column. */
  declare nextWaiting: Item<Meaning> | undefined;
  /** The next item with the same origin and end. */
  declare sibling: Item<Meaning> | undefined;
  /** While it waits, a bit for each class of tokens before which it leads nowhere. For a phrase, 0 or `USEFUL`. */
  declare deadEnds: number;

  constructor(
    production: Production<Meaning>,
    dot: number,
    origin: Column<Meaning>,
    previous?: Item<Meaning>,
    child?: Item<Meaning>,
  ) {
    this.production = production;
    this.dot = dot;
    this.origin = origin;
    this.end = 0;
    this.child = child;
    this.previous = previous;
    this.alternative = undefined;
    this.nextWaiting = undefined;
    this.sibling = undefined;
    this.deadEnds = 0;
  }
}

/** The place before a token. */
class Column<Meaning> {
  /** The items that wait for a phrase that starts here. */
  waiting: Item<Meaning> | undefined = undefined;
  /** The items that start here and end at `latestEnd`. */
  latest: Item<Meaning> | undefined = undefined;
  latestEnd = 0;

  constructor(
    readonly index: number,
    public context: Context,
  ) {}
}

export interface Grammar<Meaning> {
  readonly productions: Productions<Meaning>;
  lexeme(text: string): Lexeme<Meaning>;
  /** Called now and then in a long text. It throws to stop the parse. */
  readonly poll?: () => void;
}

/** The phrase for the whole text, or the index of the first token that none can take. */
export function parse<Meaning>(
  grammar: Grammar<Meaning>,
  root: Production<Meaning>,
  texts: readonly string[],
): Item<Meaning> | number {
  return new Chart(grammar).run(root, texts);
}

class Chart<Meaning> {
  private readonly productions: Productions<Meaning>;
  private readonly bits = new Map<TokenClass<Meaning>, number>();
  private readonly phrases: Item<Meaning>[] = [];
  private phraseCount = 0;
  /** The items that wait for the next token itself. */
  private scanning: Item<Meaning> | undefined = undefined;
  private column: Column<Meaning>;
  /** The runs of tokens that may go on, each with the number of its open brackets. */
  private runs: { production: Production<Meaning>; origin: Column<Meaning>; depth: number }[] = [];

  constructor(private readonly grammar: Grammar<Meaning>) {
    this.productions = grammar.productions;
    this.column = new Column(0, this.productions.empty);
  }

  /** The root's symbols are a goal and `END`. */
  run(root: Production<Meaning>, texts: readonly string[]): Item<Meaning> | number {
    const { grammar, productions } = this;
    let lexeme = grammar.lexeme(texts[0] ?? END);
    if (!productions.admits(root, 0, lexeme.class)) return 0;
    this.place(new Item(root, 0, this.column));
    for (let index = 0; index < texts.length; index++) {
      if ((index & 0xfff) === 0xfff) this.grammar.poll?.();
      if ((index & 0xffff) === 0xffff) checkHeap();
      const following = grammar.lexeme(texts[index + 1] ?? END);
      this.scan(lexeme, following.class);
      if (this.runs.length > 0) this.extendRuns(texts[index]);
      this.completeAll(following.class);
      if (this.scanning === undefined && this.column.waiting === undefined && this.runs.length === 0) return index + 1;
      lexeme = following;
    }
    return this.scanning ?? texts.length;
  }

  private scan(lexeme: Lexeme<Meaning>, next: TokenClass<Meaning>): void {
    const { productions, column: origin } = this;
    let item = this.scanning;
    this.scanning = undefined;
    this.column = new Column(origin.index + 1, productions.empty);
    while (item !== undefined) {
      const following: Item<Meaning> | undefined = item.nextWaiting;
      item.dot += item.production.symbols[item.dot] === lexeme.class.terminal ? 1 : -1;
      if (productions.admits(item.production, item.dot, next)) this.addScanned(item);
      item = following;
    }
    // A parenthesis starts a term of every kind, but after a name no phrase is wanted.
    if (origin.waiting === undefined) return;
    for (const starter of lexeme.starters) {
      if (!origin.context.allows(starter) || !productions.admits(starter, 1, next)) continue;
      if (starter.run === undefined) this.addScanned(new Item(starter, 1, origin));
      else this.runs.push({ production: starter, origin, depth: 0 });
    }
  }

  private extendRuns(text: string): void {
    this.runs = this.runs.filter((each) => {
      const { least, most, open, close, excluded } = each.production.run!;
      const length = this.column.index - each.origin.index;
      if (each.depth === 0 && (excluded.has(text) || text === close)) return false;
      each.depth += text === open ? 1 : text === close ? -1 : 0;
      if (each.depth === 0 && length >= least) this.add(new Item(each.production, 1, each.origin));
      return length < most;
    });
  }

  /** Items that differ still do after a token, unless they end there or go back for one more argument. */
  private addScanned(item: Item<Meaning>): void {
    if (item.dot === item.production.symbols.length || item.production.repeats) return this.add(item);
    item.end = this.column.index;
    this.place(item);
  }

  private completeAll(next: TokenClass<Meaning>): void {
    const { phrases, bits } = this;
    if (this.phraseCount === 0) return;
    let bit = bits.get(next) ?? 0;
    for (let i = 0; i < this.phraseCount; i++) {
      if ((i & 0xff) === 0xff) this.grammar.poll?.();
      this.complete(phrases[i], next, bit);
    }
    for (let i = 0; i < this.phraseCount; i++) {
      const { deadEnds, previous, production } = phrases[i];
      if (deadEnds === USEFUL || previous === undefined || typeof production.symbols.at(-1) === "string") continue;
      if (bit === 0 && bits.size < MASK_BITS) bits.set(next, (bit = 1 << bits.size));
      previous.deadEnds |= bit;
    }
    this.phraseCount = 0;
  }

  private complete(phrase: Item<Meaning>, next: TokenClass<Meaning>, bit: number): void {
    const { productions } = this;
    const { origin } = phrase;
    const { result, precedence } = phrase.production;
    for (let item = origin.waiting; item !== undefined; item = item.nextWaiting) {
      const { production, dot } = item;
      const goal = production.symbols[dot] as Goal;
      if (goal.nonterminal !== result || goal.limit < precedence || (item.deadEnds & bit) !== 0) continue;
      if (productions.admits(production, dot + 1, next))
        this.add(new Item(production, dot + 1, item.origin, item, phrase));
    }
    for (const production of productions.extensions(result, next))
      if ((production.symbols[0] as Goal).limit >= precedence && origin.context.allows(production))
        this.add(new Item(production, 1, origin, undefined, phrase));
  }

  /** Merges the item with one that covers the same tokens in the same way, if there is one. */
  private add(item: Item<Meaning>): void {
    const { origin, production, dot } = item;
    const end = (item.end = this.column.index);
    const finished = dot === production.symbols.length;
    if (origin.latestEnd !== end) {
      origin.latestEnd = end;
      origin.latest = undefined;
    }
    let twin = origin.latest;
    while (
      twin !== undefined &&
      !(finished ? isSamePhrase(twin, production) : twin.production === production && twin.dot === dot)
    )
      twin = twin.sibling;
    if (twin !== undefined || !finished)
      for (let child = item.child; child !== undefined && child.deadEnds !== USEFUL; child = child.child)
        child.deadEnds = USEFUL;
    if (twin !== undefined) {
      // Two readings are enough to report, and all of them would take cubic space.
      twin.alternative ??= item;
      return;
    }
    item.sibling = origin.latest;
    origin.latest = item;
    if (finished) this.phrases[this.phraseCount++] = item;
    else this.place(item);
  }

  private place(item: Item<Meaning>): void {
    const { column } = this;
    const symbol = item.production.symbols[item.dot];
    if (typeof symbol === "string") {
      item.nextWaiting = this.scanning;
      this.scanning = item;
    } else {
      item.nextWaiting = column.waiting;
      column.waiting = item;
      column.context = this.productions.widen(column.context, symbol);
    }
  }
}

function isSamePhrase({ production, dot }: Item<unknown>, { result, precedence }: Production<unknown>): boolean {
  return dot === production.symbols.length && production.result === result && production.precedence === precedence;
}
