import { type Pattern, variable } from "../../term/pattern.js";
import type { Kind, Op, Sort } from "../../term/signature.js";
import { type Bubble, BUBBLE, bubbleTerm } from "./bubbles.js";
import type { Grammar } from "./chart.js";
import { type LiteralClass, classify } from "./literals.js";
import { lastColon, operatorName, sortName } from "./names.js";
import { END, type Goal, type Lexeme, type Production, Productions } from "./productions.js";
import { ANY, type Notation, PREFIX_GATHER, type Polymorph, type Vocabulary } from "./vocabulary.js";

/** What a production builds from its parts. */
export type Meaning =
  | { readonly kind: "operator"; readonly op: Op }
  | { readonly kind: "bubble"; readonly bubble: Bubble }
  /** `empty` has, for each argument that is a bubble of no tokens, its term. */
  | { readonly kind: "elided"; readonly op: Op; readonly empty: readonly (Pattern | undefined)[] }
  | { readonly kind: "iteration"; readonly op: Op; readonly count: bigint }
  | { readonly kind: "polymorph"; readonly index: number; readonly at: Kind }
  | { readonly kind: "bareObject"; readonly op: Op }
  | { readonly kind: "sortTest" }
  | { readonly kind: "pattern"; readonly pattern: Pattern }
  | { readonly kind: "literal"; readonly class: LiteralClass; readonly sort: Sort }
  | { readonly kind: "smtNumber"; readonly sort: Sort }
  | { readonly kind: "sort"; readonly sort: Sort }
  | { readonly kind: "first" }
  | { readonly kind: "clause"; readonly connective: string };

/** The nonterminals besides those for each kind's terms and sorts. */
const FORMS = [
  ...["term", "eq", "rl", "mb", "ceq", "crl", "cmb", "match", "search", "root"],
  ...["assignment", "subsumption", "reachability", "arrow", "suchThat"],
  ...["fragment", "ruleFragment", "condition", "ruleCondition"],
  ...["strategy", "strategies", "call", "value", "values", "test", "using", "options", "srewrite", "sd", "csd"],
] as const;
export type Form = (typeof FORMS)[number];

/** A relaxed grammar serves to explain why a text does not parse. */
export type Relaxation = "kinds" | "precedence";

/** A polymorph at one kind. */
interface Instance {
  readonly domain: readonly Kind[];
  readonly range: Kind;
  readonly meaning: Meaning;
}

/** Past this many tokens, literals are looked at anew each time. */
const MOST_REMEMBERED = 4096;

const FIRST: Meaning = { kind: "first" };
const ARROWS = ["=>1", "=>+", "=>*", "=>!", "=>#"];

/** The grammar of a module's terms and statements. As in Maude, it tells kinds apart, but not the sorts in a kind. */
export class MixfixGrammar implements Grammar<Meaning> {
  readonly productions: Productions<Meaning>;
  readonly kinds: readonly Kind[];
  private readonly relaxations: Partial<Record<Relaxation, MixfixGrammar>> = {};
  private readonly roots = new Map<Form | Kind, Production<Meaning>>();
  private readonly lexemes = new Map<string, Lexeme<Meaning>>();
  private readonly literalLexemes = new Map<LiteralClass, Lexeme<Meaning>>();

  constructor(
    readonly vocabulary: Vocabulary,
    private readonly relaxation?: Relaxation,
    readonly poll?: () => void,
    /** Those of a module with the same mixfix syntax. Their meanings have its operators and kinds, by the same ids. */
    shared?: Productions<Meaning>,
    /** Adds the productions of a larger language. */
    private readonly extend?: (grammar: MixfixGrammar) => void,
  ) {
    const { signature, derived, polymorphs } = vocabulary;
    this.kinds = relaxation === "kinds" ? signature.kinds.slice(0, 1) : signature.kinds;
    this.productions = shared ?? new Productions(FORMS.length + 3 * this.kinds.length);
    if (shared !== undefined) return;
    for (const op of signature.ops) if (!derived.has(op)) this.addOperator(op);
    for (const polymorph of polymorphs)
      for (const { domain, range, meaning } of this.instances(polymorph))
        this.addMixfix(vocabulary.notation(polymorph), domain, range, meaning);
    for (const kind of this.kinds) this.addKind(kind);
    this.addStatements();
    extend?.(this);
  }

  relaxed(relaxation: Relaxation): MixfixGrammar {
    return (this.relaxations[relaxation] ??= new MixfixGrammar(
      this.vocabulary,
      relaxation,
      this.poll,
      undefined,
      this.extend,
    ));
  }

  root(start: Form | Kind): Production<Meaning> {
    let root = this.roots.get(start);
    if (root !== undefined) return root;
    const goal = typeof start === "string" ? this.form(start) : this.term(start);
    this.roots.set(start, (root = production(FORMS.indexOf("root"), 0, [goal, END], FIRST)));
    return root;
  }

  /** The kind of a phrase, if it is a term. */
  kindOf({ result }: Production<Meaning>): Kind | undefined {
    return (result - FORMS.length) % 3 === 0 ? this.kinds[(result - FORMS.length) / 3] : undefined;
  }

  private terms(kind: Kind): number {
    return FORMS.length + (this.relaxation === "kinds" ? 0 : 3 * kind.id);
  }

  term(kind: Kind, limit = ANY): Goal {
    return this.productions.goal(this.terms(kind), this.relaxation === "precedence" ? ANY : limit);
  }

  private sortIn(kind: Kind): Goal {
    return this.productions.goal(this.terms(kind) + 1, ANY);
  }

  private qualifierIn(kind: Kind): Goal {
    return this.productions.goal(this.terms(kind) + 2, ANY);
  }

  form(form: Form, limit = ANY): Goal {
    return this.productions.goal(FORMS.indexOf(form), this.relaxation === "precedence" ? ANY : limit);
  }

  private addOperator(op: Op): void {
    const notation = this.vocabulary.notation(op);
    if (notation.pieces === undefined) return;
    const domain = op.declarations[0].domain.map((sort) => sort.kind);
    this.addMixfix(notation, domain, op.kind, { kind: "operator", op });
    if (this.vocabulary.bubbles.length > 0) this.addElisions(op, notation);
    if (op.name === "<_:_|_>" && op.attributes.role === "object" && op.signature.opsNamed("<_:_| >").length === 0)
      this.addMixfix({ ...notation, pieces: ["<", "_", ":", "_", "|", ">"] }, domain, op.kind, {
        kind: "bareObject",
        op,
      });
  }

  /** The parser has no empty phrases, so an operator has a form for each choice of its arguments that are empty bubbles. */
  private addElisions(op: Op, { pieces, precedence, gather }: Notation): void {
    const domain = op.declarations[0].domain.map((sort) => sort.kind);
    let choices: (Pattern | undefined)[][] = [[]];
    for (const kind of domain) {
      const bubble = this.vocabulary.bubbles.find((each) => each.least === 0 && each.op.kind === kind);
      const options = bubble === undefined ? [undefined] : [undefined, bubbleTerm(bubble, [])];
      choices = choices.flatMap((start) => [...new Set(options)].map((option) => [...start, option]));
    }
    for (const empty of choices.slice(1)) {
      let hole = 0;
      const isWritten = (_: unknown, i: number): boolean => empty[i] === undefined;
      const left = pieces!.filter((piece) => piece !== "_" || empty[hole++] === undefined);
      const kinds = domain.filter(isWritten);
      // A term that may be its own argument, with no token added, would have readings without end.
      if (left.length === 0 || (left.join() === "_" && kinds[0] === op.kind)) continue;
      const notation = { pieces: left, precedence, gather: gather.filter(isWritten) };
      this.addMixfix(notation, kinds, op.kind, { kind: "elided", op, empty });
    }
  }

  private addMixfix(
    { pieces, precedence, gather }: Notation,
    domain: readonly Kind[],
    range: Kind,
    meaning: Meaning,
  ): void {
    if (pieces === undefined) return;
    let hole = 0;
    const symbols = pieces.map((piece) => (piece === "_" ? this.term(domain[hole], gather[hole++]) : piece));
    this.productions.add(production(this.terms(range), precedence, symbols, meaning));
  }

  /** A polymorph gives way to an operator that the module declares with the same name and kinds. */
  private instances(polymorph: Polymorph): Instance[] {
    const { signature, derived, polymorphs } = this.vocabulary;
    const namesakes = signature.opsNamed(polymorph.name).filter((op) => !derived.has(op));
    const instances = this.kinds.map((at): Instance => ({
      domain: polymorph.domain.map((sort) => sort?.kind ?? at),
      range: polymorph.range?.kind ?? at,
      meaning: { kind: "polymorph", index: polymorphs.indexOf(polymorph), at },
    }));
    const clash = (op: Op, { domain, range }: Instance): boolean =>
      op.kind === range &&
      op.arity === domain.length &&
      domain.every((kind, i) => op.declarations[0].domain[i].kind === kind);
    return namesakes.length === 0 ? instances : instances.filter((each) => !namesakes.some((op) => clash(op, each)));
  }

  private addKind(kind: Kind): void {
    const term = this.term(kind);
    const sort = this.sortIn(kind);
    const result = this.terms(kind);
    // A bubble stands only as an argument, and the parentheses around it are its own tokens.
    const isTerm = !this.vocabulary.bubbles.some(({ op }) => op.kind === kind);
    if (isTerm) this.productions.add(production(result, 0, ["(", term, ")"], FIRST));
    if (isTerm) this.productions.add(production(result, 0, ["(", term, ")", this.qualifierIn(kind)], FIRST));
    this.productions.add(production(result + 2, 0, [".", sort], FIRST));
    const { boolean } = this.vocabulary.signature.literals;
    if (boolean !== undefined) {
      const { precedence, limit } = this.vocabulary.sortTestBinding(kind);
      const symbols = [this.term(kind, limit), "::", sort];
      this.productions.add(production(this.terms(boolean.kind), precedence, symbols, { kind: "sortTest" }));
    }
    if (isTerm) this.addForm("term", [term]);
    this.addForm("eq", [term, "=", term], "=");
    this.addForm("rl", [term, "=>", term], "=>");
    this.addForm("mb", [term, ":", sort], ":");
    this.addForm("assignment", [term, ":=", term], ":=");
    this.addForm("subsumption", [term, "<=?", term], "<=?");
    this.addForm("reachability", [term, this.form("arrow"), term], "search");
  }

  private addStatements(): void {
    const form = this.form.bind(this);
    const { boolean } = this.vocabulary.signature.literals;
    for (const arrow of ARROWS) this.addForm("arrow", [arrow], arrow);
    this.addForm("suchThat", ["such", "that"], "if");
    this.addForm("suchThat", ["s.t."], "if");
    for (const each of ["eq", "assignment", "mb"] as const) this.addForm("fragment", [form(each)]);
    if (boolean !== undefined) this.addForm("fragment", [this.term(boolean.kind)], "holds");
    for (const each of ["fragment", "rl"] as const) this.addForm("ruleFragment", [form(each)]);
    for (const [condition, fragment] of [
      ["condition", "fragment"],
      ["ruleCondition", "ruleFragment"],
    ] as const) {
      this.addForm(condition, [form(fragment)]);
      this.addForm(condition, [form(fragment), "/\\", form(condition)], "/\\");
    }
    this.addForm("ceq", [form("eq"), "if", form("condition")], "if");
    this.addForm("cmb", [form("mb"), "if", form("condition")], "if");
    this.addForm("crl", [form("rl"), "if", form("ruleCondition")], "if");
    for (const [command, pair, condition] of [
      ["match", "subsumption", "condition"],
      ["search", "reachability", "ruleCondition"],
    ] as const) {
      this.addForm(command, [form(pair)]);
      this.addForm(command, [form(pair), form("suchThat"), form(condition)], "if");
    }
  }

  addForm(form: Form, symbols: (string | Goal)[], connective?: string, precedence = 0): void {
    const meaning: Meaning = connective === undefined ? FIRST : { kind: "clause", connective };
    this.productions.add(production(FORMS.indexOf(form), precedence, symbols, meaning));
  }

  lexeme(text: string): Lexeme<Meaning> {
    let lexeme = this.lexemes.get(text);
    if (lexeme !== undefined) return lexeme;
    const literalClass = text === END ? undefined : classify(text);
    // Where a text is ambiguous, Maude tends to take the operator that was declared last.
    const starters = this.starters(text).reverse();
    if (literalClass === undefined) lexeme = this.productions.lexeme(text, starters);
    else if (starters.length > 0 || this.productions.terminals.has(text))
      lexeme = this.productions.lexeme(text, [...starters, ...this.literals(literalClass)]);
    else {
      // Literals of one class share a lexeme, as a text may hold millions of them.
      lexeme = this.literalLexemes.get(literalClass) ?? this.productions.lexeme(text, this.literals(literalClass));
      this.literalLexemes.set(literalClass, lexeme);
      if (this.lexemes.size >= MOST_REMEMBERED) return lexeme;
    }
    this.lexemes.set(text, lexeme);
    return lexeme;
  }

  knows(text: string): boolean {
    const lexeme = this.lexeme(text);
    return lexeme.starters.length > 0 || lexeme.class.terminal !== undefined;
  }

  private leaf(sort: Sort, meaning: Meaning): Production<Meaning> {
    return production(this.terms(sort.kind), 0, ["leaf"], meaning);
  }

  private literals(literalClass: LiteralClass): Production<Meaning>[] {
    const { signature, smtSorts } = this.vocabulary;
    const key = literalClass === "fraction" ? "positiveRational" : literalClass;
    const tables = [signature.literals, ...[...this.vocabulary.sharingLiterals].map((kind) => kind.literals)];
    const sorts = key === "zero" ? [] : [...new Set(tables.flatMap((table) => table[key] ?? []))];
    const isInteger = literalClass === "zero" || literalClass === "positive" || literalClass === "negative";
    const smtSort = literalClass === "fraction" ? smtSorts.real : isInteger ? smtSorts.integer : undefined;
    return [
      ...sorts.map((sort) => this.leaf(sort, { kind: "literal", class: literalClass, sort })),
      ...(smtSort ? [this.leaf(smtSort, { kind: "smtNumber", sort: smtSort })] : []),
    ];
  }

  /** Constants, variables, sorts and prefix forms are looked up by their token, when a text first has it. */
  private starters(text: string): Production<Meaning>[] {
    if (text === END) return [];
    const { vocabulary } = this;
    const { signature } = vocabulary;
    const found = this.productions.byFirstToken.get(text)?.slice() ?? [];
    const name = operatorName([text]);
    for (const { value, sort } of vocabulary.allNamedLiterals.filter((each) => each.name === name))
      found.push(this.leaf(sort, { kind: "pattern", pattern: vocabulary.literal(value, sort.kind) }));
    for (const bubble of vocabulary.bubbles) {
      const leaf = this.leaf(bubble.op.kind.top, { kind: "bubble", bubble });
      if (!bubble.excluded.has(text)) found.push({ ...leaf, run: bubble });
    }
    for (const op of signature.opsNamed(name))
      if (!vocabulary.derived.has(op) && op.attributes.special !== BUBBLE)
        found.push(this.prefixForm(text, op, { kind: "operator", op }));
    for (const polymorph of vocabulary.polymorphs)
      if (polymorph.name === name)
        for (const { domain, range, meaning } of this.instances(polymorph))
          found.push(this.call(text, domain, range, meaning, polymorph.attributes.assoc));
    const declared = vocabulary.variables.get(text);
    if (declared !== undefined) found.push(this.leaf(declared, { kind: "pattern", pattern: variable(text, declared) }));
    const sort = signature.sort(text.includes("`") ? sortName([text]) : text);
    if (sort !== undefined) found.push(production(this.terms(sort.kind) + 1, 0, [text], { kind: "sort", sort }));
    if (/[.:^]/.test(text)) found.push(...this.compoundTokens(text));
    return found;
  }

  /** `.Sort`, `X:Sort` and `f^3`. */
  private compoundTokens(text: string): Production<Meaning>[] {
    const { vocabulary } = this;
    const found: Production<Meaning>[] = [];
    const qualifier = text.startsWith(".") ? vocabulary.type(sortName([text.slice(1)])) : undefined;
    if (qualifier !== undefined)
      found.push(production(this.terms(qualifier.kind) + 2, 0, [text], { kind: "sort", sort: qualifier }));
    const colon = lastColon(text);
    const sort = colon > 0 ? vocabulary.type(sortName([text.slice(colon + 1)])) : undefined;
    if (sort !== undefined)
      found.push(this.leaf(sort, { kind: "pattern", pattern: variable(text.slice(0, colon), sort) }));
    const [, base, count] = /^(.+)\^([1-9]\d*)$/.exec(text) ?? [];
    if (base === undefined) return found;
    const name = operatorName([base]);
    for (const polymorph of vocabulary.polymorphs)
      if (polymorph.name === name && polymorph.attributes.iter)
        for (const kind of this.kinds) vocabulary.instance(polymorph, kind);
    for (const op of vocabulary.signature.opsNamed(name))
      if (op.attributes.iter) found.push(this.prefixForm(text, op, { kind: "iteration", op, count: BigInt(count) }));
    return found;
  }

  private prefixForm(text: string, op: Op, meaning: Meaning): Production<Meaning> {
    const domain = op.declarations[0].domain.map((sort) => sort.kind);
    return this.call(text, domain, op.kind, meaning, op.attributes.assoc);
  }

  private call(
    text: string,
    domain: readonly Kind[],
    range: Kind,
    meaning: Meaning,
    repeats = false,
  ): Production<Meaning> {
    const symbols: (string | Goal)[] = [text];
    for (let i = 0; i < domain.length; i++) symbols.push(i === 0 ? "(" : ",", this.term(domain[i], PREFIX_GATHER));
    if (domain.length > 0) symbols.push(")");
    return production(this.terms(range), 0, symbols, meaning, repeats);
  }
}

function production(
  result: number,
  precedence: number,
  symbols: (string | Goal)[],
  meaning: Meaning,
  repeats = false,
): Production<Meaning> {
  return { result, precedence, symbols, repeats, meaning };
}
