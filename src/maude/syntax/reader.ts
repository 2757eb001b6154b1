import { InputError, type Source, type Span } from "../../diagnostic/errors.js";
import { commandOf } from "./commands.js";
import { declarationOf, expressionOf, mappingOf, parametersOf, variablesOf } from "./declarations.js";
import { explainMismatch, looksLikeComment, missingDot, unknownKeyword } from "./explain.js";
import { refuseKeyword } from "./refusals.js";
import {
  DECLARATION_KEYWORDS,
  END_KEYWORDS,
  LINE_COMMANDS,
  MODULE_KEYWORDS,
  STATEMENT_KEYWORDS,
  type Sentence,
  TOP_KEYWORDS,
  VIEW_KEYWORDS,
  readCommand,
  readDeclaration,
  readHeader,
} from "./sentences.js";
import { type Phrase, SyntaxMismatch, parseSentence } from "./skeleton.js";
import { Lexer, quoted, sliceTokens, spanOf, startsLine, unbalanced, unclosedComment, withDot } from "./tokens.js";
import type { Declaration, Item, Mapping, ModuleKeyword, Tokens, Unreadable, ViewSyntax } from "./tree.js";

const withoutDot = (text: string): string => (text.endsWith(".") ? text.slice(0, -1) : text);

const endOf = (keyword: string): string => (keyword === "view" ? "endv" : `end${keyword.replace("mod", "m")}`);

/** Reads modules, views and commands, one at a time, so that nothing after a `quit` is looked at. */
export class Reader {
  private readonly lexer: Lexer;
  /** An item that has been read, and comes after the echoes that were met on the way. */
  private waiting: Item | undefined;
  /** Where the item being read starts. */
  private start = 0;

  constructor(
    private readonly source: Source,
    offset?: number,
    poll?: () => void,
  ) {
    this.lexer = new Lexer(source, poll);
    if (offset !== undefined) this.lexer.rewind(offset);
  }

  next(): Item | undefined {
    const { echoes } = this.lexer;
    if (echoes.length === 0) {
      const item = this.waiting ?? this.read();
      this.waiting = echoes.length === 0 ? undefined : item;
      if (echoes.length === 0) return item;
      echoes.reverse();
    }
    const span = echoes.pop()!;
    return { kind: "echo", text: this.source.text.slice(span.start, span.end), span };
  }

  private get span(): Span {
    return { source: this.source, start: this.start, end: this.lexer.position };
  }

  private failure(error: InputError, incomplete = false): Unreadable {
    const { openComment } = this.lexer;
    this.lexer.openComment = undefined;
    if (openComment === undefined) return { kind: "error", error, incomplete, span: this.span };
    return { kind: "error", error: unclosedComment(openComment), incomplete: true, span: this.span };
  }

  private read(): Item | undefined {
    const { lexer } = this;
    lexer.passed = 0;
    let first = lexer.next();
    while (first === ".") first = lexer.next();
    this.start = lexer.start;
    if (first === undefined) return lexer.openComment && this.failure(unclosedComment(lexer.openComment));
    const keyword = withoutDot(first);
    try {
      if (MODULE_KEYWORDS.has(first)) return this.module(first);
      if (first === "view") return this.view();
      if (LINE_COMMANDS.has(keyword)) return this.lineCommand(keyword);
      if (!TOP_KEYWORDS.has(keyword)) return this.skip(first);
      const { tokens, closed, refusal } = readCommand(lexer, first);
      if (refusal !== undefined) return this.failure(refusal, !closed);
      return closed ? commandOf(tokens) : this.failure(unbalanced(tokens) ?? missingDot(tokens), true);
    } catch (error) {
      if (error instanceof InputError) return this.failure(error);
      throw error;
    }
  }

  private lineCommand(keyword: string): Item {
    if (keyword === "quit" || keyword === "q") return { kind: "quit", span: this.span };
    if (keyword === "eof") return { kind: "eof", span: this.span };
    const line = this.lexer.restOfLine().trim();
    const path = /^"([^"]*)"/.exec(line)?.[1] ?? line.replace(/\s+(\*\*\*|---).*/, "").replace(/\s+\.$/, "");
    const { span } = this;
    if (keyword !== "load" && keyword !== "sload" && keyword !== "in")
      return { kind: "directory", command: keyword === "ll" ? "ls" : (keyword as "cd"), path, span };
    if (path === "") throw new InputError(`${keyword} needs the name of a file`, span);
    return { kind: keyword, path, span };
  }

  /** Passes over what starts with no known keyword, up to the next line that starts with one. */
  private skip(first: string): Unreadable {
    const { lexer } = this;
    const error = refuseKeyword(first, this.span) ?? unknownKeyword(first, this.span, TOP_KEYWORDS);
    const isModule = first === "obj";
    let depth = first === "(" ? 1 : 0;
    for (;;) {
      const { position } = lexer;
      const atLineStart = lexer.atEndOfLine();
      const text = lexer.next();
      if (text === undefined) return this.failure(error, isModule || depth > 0);
      if (first === "(") {
        depth += text === "(" ? 1 : text === ")" ? -1 : 0;
        if (depth === 0) break;
      } else if (END_KEYWORDS.has(text)) break;
      else if (!isModule && atLineStart && TOP_KEYWORDS.has(text)) {
        lexer.rewind(position);
        break;
      }
    }
    return this.failure(error);
  }

  private module(keyword: string): Item {
    const declarations: Declaration[] = [];
    const read = (tokens: Tokens): void => void declarations.push(declarationOf(tokens));
    return this.unit(keyword, DECLARATION_KEYWORDS, read, (header, errors) => ({
      kind: "module",
      keyword: keyword as ModuleKeyword,
      name: header.part("word").name,
      parameters: parametersOf(header),
      declarations,
      errors,
      span: this.span,
    }));
  }

  private view(): Item {
    const variables: ViewSyntax["variables"][number][] = [];
    const mappings: Mapping[] = [];
    const read = (tokens: Tokens): void => {
      const phrase = parseSentence("ViewDeclaration", tokens).part();
      if (phrase.rule === "Variables") variables.push(variablesOf(phrase));
      else mappings.push(mappingOf(phrase));
    };
    return this.unit("view", VIEW_KEYWORDS, read, (header, errors) => {
      const [from, to] = header.parts("ModuleExpression").map(expressionOf);
      const { name } = header.part("word");
      const parameters = parametersOf(header);
      return { kind: "view", name, parameters, from, to, variables, mappings, errors, span: this.span };
    });
  }

  /** A module or view: its header, then declarations up to its end. */
  private unit(
    keyword: string,
    keywords: ReadonlySet<string>,
    read: (tokens: Tokens) => void,
    build: (header: Phrase, errors: InputError[]) => Item,
  ): Item {
    const { lexer } = this;
    const { tokens: header, refusal } = readHeader(lexer, keyword);
    const errors: InputError[] = [];
    let refused = refusal;
    const unended = (): InputError =>
      new InputError(
        `this ${keyword} has no ${endOf(keyword)}`,
        spanOf(header, 0, 2),
        `End it with ${endOf(keyword)}.`,
      );
    for (;;) {
      const { position } = lexer;
      const first = lexer.next();
      if (first === undefined) return this.failure(refused ?? unended(), true);
      const span = { source: this.source, start: lexer.start, end: lexer.position };
      if (END_KEYWORDS.has(withoutDot(first))) {
        if (withoutDot(first) !== endOf(keyword))
          errors.push(new InputError(`this ${keyword} ends with ${endOf(keyword)}, not ${quoted(first)}`, span));
        break;
      }
      if (MODULE_KEYWORDS.has(first) || first === "view") {
        lexer.rewind(position);
        errors.push(unended());
        break;
      }
      if (first === ".") continue;
      if (looksLikeComment(first)) {
        errors.push(unknownKeyword(first, span, keywords));
        lexer.restOfLine();
        continue;
      }
      const sentence = readDeclaration(lexer, first, keywords);
      if (sentence.refusal !== undefined) errors.push((refused = sentence.refusal));
      else if (!keywords.has(first)) errors.push(unknownKeyword(first, span, keywords));
      else this.declaration(sentence, keywords, read, errors);
    }
    if (refusal !== undefined) throw refusal;
    try {
      return build(parseSentence("Header", header).part(), errors);
    } catch (error) {
      throw error instanceof SyntaxMismatch ? explainMismatch(error, header, "Header") : error;
    }
  }

  /** Where only the dot is missing, the declaration is read as if it were there, so that no other error follows. */
  private declaration(
    { tokens, closed }: Sentence,
    keywords: ReadonlySet<string>,
    read: (tokens: Tokens) => void,
    errors: InputError[],
  ): void {
    const attempt = (sentence: Tokens): InputError | undefined => {
      try {
        read(sentence);
        return undefined;
      } catch (error) {
        if (error instanceof InputError) return error;
        throw error;
      }
    };
    const error = closed ? attempt(tokens) : (unbalanced(tokens) ?? missingDot(tokens));
    if (error === undefined) return;
    const hasTerms = STATEMENT_KEYWORDS.has(tokens.texts[0]);
    const next = hasTerms ? -1 : tokens.texts.findIndex((text, i) => keywords.has(text) && startsLine(tokens, i));
    if (next > 0 || !closed) {
      const length = next > 0 ? next : tokens.texts.length;
      if (attempt(withDot(sliceTokens(tokens, 0, length))) === undefined) {
        errors.push(missingDot(tokens, length));
        this.lexer.rewind(tokens.ends[length - 1]);
        return;
      }
    }
    const inModule = tokens.texts[0].startsWith("strat") ? "Strategies" : "Declaration";
    const rule = keywords === VIEW_KEYWORDS ? "ViewDeclaration" : inModule;
    errors.push(error instanceof SyntaxMismatch ? explainMismatch(error, tokens, rule) : error);
  }
}
