// A context-free grammar with precedences, indexed for the chart parser: by first token, and by what may follow.

/** A place for a phrase of some nonterminal, with a precedence of at most `limit`. */
export interface Goal {
  readonly id: number;
  readonly nonterminal: number;
  readonly limit: number;
}

/** Any tokens, so many at least and at most. Outside the brackets, which must pair, none of them is `excluded`. */
export interface TokenRun {
  readonly least: number;
  readonly most: number;
  readonly open: string | undefined;
  readonly close: string | undefined;
  readonly excluded: ReadonlySet<string>;
}

export interface Production<Meaning> {
  readonly result: number;
  readonly precedence: number;
  readonly symbols: readonly (string | Goal)[];
  /** Whether the last `, argument` before the closing parenthesis may come again. */
  readonly repeats: boolean;
  readonly meaning: Meaning;
  /** If it is there, the one symbol stands for such a run of tokens. */
  readonly run?: TokenRun;
}

/** The token after the last. */
export const END = "";

/** What may start at one place in a text. */
export class Context {
  /** By goal: this context with that goal added. */
  readonly wider: (Context | undefined)[] = [];

  /** By nonterminal, the highest precedence that is of use there, or -1. */
  constructor(readonly reach: Int16Array) {}

  allows({ result, precedence }: Production<unknown>): boolean {
    return this.reach[result] >= precedence;
  }
}

/** Tokens that the parser cannot tell apart when it looks ahead. */
export class TokenClass<Meaning> {
  /** By goal: whether its phrase can start with such a token. */
  readonly starts: (boolean | undefined)[] = [];
  /** By nonterminal: the productions that start with it and can go on with such a token. */
  readonly extensions: (Production<Meaning>[] | undefined)[] = [];

  constructor(
    /** The token, if some production has it after its first symbol. */
    readonly terminal: string | undefined,
    readonly starters: readonly Production<Meaning>[],
  ) {}
}

export interface Lexeme<Meaning> {
  /** The productions that start with this token. */
  readonly starters: readonly Production<Meaning>[];
  readonly class: TokenClass<Meaning>;
}

export class Productions<Meaning> {
  readonly empty: Context;
  /** The tokens that some production has after its first symbol. */
  readonly terminals = new Set([END, "(", ",", ")"]);
  readonly byFirstToken = new Map<string, Production<Meaning>[]>();
  private readonly byFirstPhrase: Production<Meaning>[][] = [];
  private readonly leftRecursive: Production<Meaning>[][] = [];
  private readonly goals = new Map<number, Goal>();
  private readonly classes = new Map<string, TokenClass<Meaning>>();

  constructor(nonterminals: number) {
    this.empty = new Context(new Int16Array(nonterminals).fill(-1));
  }

  goal(nonterminal: number, limit: number): Goal {
    const key = nonterminal * 128 + limit;
    let goal = this.goals.get(key);
    if (goal === undefined) this.goals.set(key, (goal = { id: this.goals.size, nonterminal, limit }));
    return goal;
  }

  /** Productions that start with a phrase must all be added before the first parse. */
  add(production: Production<Meaning>): void {
    const { symbols, result } = production;
    for (let i = 1; i < symbols.length; i++)
      if (typeof symbols[i] === "string") this.terminals.add(symbols[i] as string);
    const first = symbols[0];
    if (typeof first !== "string") {
      (this.byFirstPhrase[first.nonterminal] ??= []).push(production);
      (this.leftRecursive[result] ??= []).push(production);
    } else if (this.byFirstToken.has(first)) this.byFirstToken.get(first)!.push(production);
    else this.byFirstToken.set(first, [production]);
  }

  lexeme(text: string, starters: readonly Production<Meaning>[]): Lexeme<Meaning> {
    const terminal = this.terminals.has(text) ? text : undefined;
    let key = terminal === undefined ? "" : `${terminal} :`;
    for (const { result, precedence } of starters) key += ` ${result * 128 + precedence}`;
    let tokenClass = this.classes.get(key);
    if (tokenClass === undefined) this.classes.set(key, (tokenClass = new TokenClass(terminal, starters)));
    return { starters, class: tokenClass };
  }

  widen(context: Context, goal: Goal): Context {
    return (context.wider[goal.id] ??= this.closure(context, goal));
  }

  private closure(context: Context, goal: Goal): Context {
    if (context.reach[goal.nonterminal] >= goal.limit) return context;
    const reach = context.reach.slice();
    const open = [goal];
    for (let next = open.pop(); next !== undefined; next = open.pop()) {
      if (reach[next.nonterminal] >= next.limit) continue;
      reach[next.nonterminal] = next.limit;
      for (const { precedence, symbols } of this.leftRecursive[next.nonterminal] ?? [])
        if (precedence <= next.limit) open.push(symbols[0] as Goal);
    }
    return new Context(reach);
  }

  /** Whether a production that has reached `dot` can go on with the next token. At its end, any token may follow. */
  admits(production: Production<Meaning>, dot: number, next: TokenClass<Meaning>): boolean {
    const { symbols } = production;
    if (dot === symbols.length) return true;
    const symbol = symbols[dot];
    if (typeof symbol !== "string") return (next.starts[symbol.id] ??= this.canStart(symbol, next));
    return symbol === next.terminal || (production.repeats && symbol === ")" && next.terminal === ",");
  }

  private canStart(goal: Goal, { starters }: TokenClass<Meaning>): boolean {
    if (starters.length === 0) return false;
    const context = this.widen(this.empty, goal);
    return starters.some((starter) => context.allows(starter));
  }

  extensions(nonterminal: number, next: TokenClass<Meaning>): readonly Production<Meaning>[] {
    return (next.extensions[nonterminal] ??= this.findExtensions(nonterminal, next));
  }

  private findExtensions(nonterminal: number, next: TokenClass<Meaning>): Production<Meaning>[] {
    return (this.byFirstPhrase[nonterminal] ?? []).filter((production) => this.admits(production, 1, next));
  }
}
