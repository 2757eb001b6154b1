// Reads a document as its language would, for its problems and its names. No command, rule or solver is run.
import { languages } from "../calculi/index.js";
import { Gaps } from "../calculi/shared/gaps.js";
import { Inconclusive, InputError, type Source, type Span } from "../diagnostic/errors.js";
import { createHost } from "../host/host.js";
import type { LanguageOptions } from "../analysis/specification.js";
import { type LanguageName, languageOf } from "../library/language.js";
import { asLimit } from "../library/limits.js";
import { builtinPath, builtinSource } from "../maude/module/library.js";
import { Loader } from "../maude/module/loader.js";
import type { Item } from "../maude/syntax/tree.js";
import { STATE_NAMES } from "../property/compile.js";
import { DISTRIBUTIONS } from "../builtin/distribution.js";
import { type Parser, remembering } from "../syntax/parser.js";
import { CalculusNames, type Lexicon } from "./calculus-names.js";
import { DeclarationCache } from "./declarations.js";
import { type Entered, MaudeNames } from "./maude-names.js";
import type { Names } from "./names.js";

export interface Finding {
  readonly error: InputError;
  readonly severity: "error" | "warning";
}

/** Where a file names another. */
export interface Link {
  readonly span: Span;
  readonly target: Source;
}

/** The problems and the names are each worked out when first asked for, so that completion need not wait for the checks. */
export interface Reading {
  readonly source: Source;
  readonly problems: readonly Finding[];
  readonly names: Names;
  /** To the files that it imports, and once `problems` has been asked for, to its tables too. */
  readonly links: readonly Link[];
}

export type ReadOptions = Pick<LanguageOptions, "params" | "rules" | "resolve">;
export type Reader = (source: Source, options: ReadOptions) => Reading;

type Calculus = Exclude<LanguageName, "maude">;
type Report = (error: unknown, severity: Finding["severity"]) => void;

interface Syntax {
  readonly parser: Parser;
  /** Parses a file with those that it imports, past its syntax errors. Throws `InputError` for a faulty import. */
  parseModel(source: Source, gaps: Gaps, resolve: ReadOptions["resolve"]): unknown;
}

async function withThreads(syntax: Promise<{ parser: Parser; STARTERS: string[] }>): Promise<Syntax> {
  const [{ parser, STARTERS }, { readModel }] = await Promise.all([syntax, import("../calculi/rtpa/model.js")]);
  return { parser, parseModel: (source, gaps) => readModel(source, parser, STARTERS, {}, gaps) };
}

export const SYNTAX: Readonly<Record<Calculus, () => Promise<Syntax>>> = {
  sscc: async () => ({
    parser: (await import("../calculi/sscc/syntax.js")).parser,
    parseModel: (await import("../calculi/sscc/imports.js")).readModel,
  }),
  stcc: () => import("../calculi/stcc/syntax.js"),
  vpspa: () => import("../calculi/vpspa/syntax.js"),
  rtpa: () => withThreads(import("../calculi/rtpa/syntax.js")),
  stopa: () => withThreads(import("../calculi/stopa/syntax.js")),
};

/** A model of which the calculus can say what functions its queries have. */
const LEAST_MODEL = { sscc: "run 0", stcc: "run skip", vpspa: "run stop", rtpa: "run skip", stopa: "run skip" };
const OF_LISTS = "head tail len none";
const OF_MEMORY = `${OF_LISTS} now mem port addr Nat Int Real Bool Byte Hex Ptr Time Date DateTime String Any
  AddressError AssignmentTypeError ValueOutOfRange`;
/** The sorts, and the names that expressions in processes have. */
const BUILT_IN = {
  sscc: "Int Real Bool Constraint Process abs min max size now here",
  stcc: "Int Real Bool",
  vpspa: OF_LISTS,
  rtpa: OF_MEMORY,
  stopa: OF_MEMORY,
};
const LONGEST_READING_MS = 20_000;
const MOST_PROBLEMS = 500;

/** One pass over a document, which with `checks` finds its problems too. It gives a function that makes the names. */
type Pass = (
  checks: boolean,
  options: ReadOptions,
  report: Report,
  poll: () => void,
  imports: () => Source[],
) => () => Names;

function readingOf(source: Source, given: ReadOptions, pass: Pass): Reading {
  const problems: Finding[] = [];
  const told = new Set<string>();
  const links = new Map<string, Link>();
  const known = new Map([[source.name, source]]);
  const resolve: ReadOptions["resolve"] = (path, from) => {
    const target = given.resolve?.(path, from);
    const source = known.get(from);
    if (target === undefined || source === undefined) return target;
    known.set(target.name, target);
    const written = new RegExp(`(?<="|(?:load|in)\\s+)${path.replace(/[^\w\s]/g, "\\$&")}(?=["\\s]|$)`);
    const start = Math.max(source.text.search(written), 0);
    links.set(`${from}\n${path}`, { span: { source, start, end: start + path.length }, target });
    return target;
  };
  const report: Report = (thrown, severity) => {
    const cause = asLimit(thrown);
    if (cause instanceof Inconclusive) return report(new InputError(`not all is checked: ${cause.message}`), "warning");
    if (!(cause instanceof InputError)) return report(new InputError(`internal error: ${String(cause)}`), "warning");
    for (const { message, span, hint } of cause.problems.slice(0, MOST_PROBLEMS - problems.length)) {
      const key = `${span?.start} ${span?.source.name} ${message}`;
      // The next reading moves the spans of the trees.
      if (!told.has(key)) problems.push({ error: new InputError(message, span && { ...span }, hint), severity });
      told.add(key);
    }
  };
  let deadline = 0;
  const poll = (): void => {
    if (performance.now() > deadline)
      throw new Inconclusive("reading takes too long to do as you type", { kind: "work" });
  };
  const read = (checks: boolean): (() => Names) => {
    deadline = performance.now() + LONGEST_READING_MS;
    return pass(checks, { ...given, resolve }, checks ? report : () => {}, poll, () => [...known.values()]);
  };
  let [make, names, checked]: [(() => Names)?, Names?, boolean?] = [];
  return {
    source,
    get problems() {
      if (!checked) [make, checked] = [read(true), true];
      return problems;
    },
    get names() {
      return (names ??= (make ??= read(false))());
    },
    get links() {
      make ??= read(false);
      return [...links.values()];
    },
  };
}

const keptRules = new Map<string, unknown>();
const lexicons = new Map<Calculus, Lexicon>();

async function calculusReader(calculus: Calculus): Promise<Reader> {
  const [language, { parser, parseModel }] = await Promise.all([languages[calculus](), SYNTAX[calculus]()]);
  const cache = new DeclarationCache();
  const lexicon = (): Lexicon => {
    if (!lexicons.has(calculus)) {
      const { functions = [] } = language({ name: "", text: LEAST_MODEL[calculus] }, { keptRules }, createHost());
      const builtins = [...functions, ...STATE_NAMES, ...DISTRIBUTIONS.keys(), ...BUILT_IN[calculus].split(/\s+/)];
      lexicons.set(calculus, { reserved: parser.keywords, keywords: parser.vocabulary, builtins });
    }
    return lexicons.get(calculus)!;
  };
  return (source, given) =>
    readingOf(source, given, (checks, options, report, poll, files) => {
      cache.begin();
      try {
        const host = createHost({ poll, warn: (warning) => report(warning, "warning") });
        remembering(cache, () =>
          checks ? language(source, { ...options, keptRules }, host) : parseModel(source, new Gaps(), options.resolve),
        );
      } catch (error) {
        report(error, "error");
      }
      const { pieces } = cache;
      const parsed = new Set(pieces.map(({ span }) => span.source.name));
      // A table has no names, and an imported file may have no declaration that parses yet.
      const sources = files().filter(
        ({ name }) => name === source.name || parsed.has(name) || languageOf(name) === calculus,
      );
      return () => new CalculusNames(sources, pieces, lexicon());
    });
}

function isBuiltIn(source: Source): boolean {
  return builtinPath(source.name) === source.name && builtinSource(source.name).text === source.text;
}

/** The terms of a command are parsed, and that is all. */
function checkCommand(item: Item, module: string | undefined, loader: Loader): void {
  if (!("body" in item) || module === undefined) return;
  const flat = loader.database.flat(module, item.module?.span ?? item.span);
  if (item.kind.endsWith("search")) flat.parseSearch(item.body);
  else if (item.kind.endsWith("srewrite")) flat.strategies.parser.command(item.body);
  else if (item.kind.endsWith("match")) flat.parseMatch(item.body);
  else if (/^(reduce|[fe]?rewrite|parse|check)$/.test(item.kind)) flat.parseTerm(item.body);
}

const maudeReader: Reader = (source, given) =>
  readingOf(source, given, (checks, { resolve }, report, poll) => {
    const loader = new Loader(report, resolve, poll);
    const entered: Entered[] = [];
    let current: string | undefined;
    try {
      for (const item of loader.items(source)) {
        if (item.kind === "quit") break;
        // As in a session, a command that names its module also selects it.
        if ("body" in item) current = item.module?.text ?? current;
        entered.push({ item, module: current });
        try {
          const { latest } = loader;
          if (checks && !loader.enter(item)) checkCommand(item, current, loader);
          if (!checks && item.kind !== "module" && item.kind !== "view") loader.enter(item);
          if (item.kind === "module") current = item.name.text;
          else if (item.kind === "select" || loader.latest !== latest) current = loader.latest;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          report(error, "error");
        }
      }
    } catch (error) {
      report(error, "error");
    }
    return () => new MaudeNames(entered, loader.database, isBuiltIn);
  });

/** A reader is for one document, as it keeps what it has parsed. */
export const readerFor = async (language: LanguageName): Promise<Reader> =>
  language === "maude" ? maudeReader : calculusReader(language);
