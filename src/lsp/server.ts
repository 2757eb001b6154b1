// The Language Server Protocol, over any connection.
import {
  CompletionItemKind,
  type Connection,
  type Diagnostic,
  DiagnosticSeverity,
  DidChangeWatchedFilesNotification,
  type DocumentSymbol,
  type Location,
  LSPErrorCodes,
  MarkupKind,
  type Range,
  ResponseError,
  SymbolKind,
  type TextDocumentPositionParams,
  TextDocuments,
  TextDocumentSyncKind,
  type TextEdit,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { InputError, type Source, type Span } from "../diagnostic/errors.js";
import { version } from "../generated/version.js";
import { type LanguageName, languageOf, LANGUAGES } from "../library/language.js";
import { completionsAt, hoverAt } from "./answers.js";
import type { Heading } from "./names.js";
import { type Files, Project } from "./project.js";
import type { Finding } from "./reading.js";

/** The files outside the editor. */
export interface Disk extends Files {
  nameOf(uri: string): string;
  uriOf(name: string): string;
  /** `open` gives the editor's text of a file, which stands in for the one on disk. */
  attach(folders: readonly string[], open: (name: string) => Source | undefined): void;
}

/** A request that follows a keystroke at once is then answered first. */
const PAUSE_MS = 10;

const KINDS: Readonly<Record<string, readonly [SymbolKind, CompletionItemKind]>> = {
  process: [SymbolKind.Function, CompletionItemKind.Function],
  operator: [SymbolKind.Function, CompletionItemKind.Function],
  strategy: [SymbolKind.Method, CompletionItemKind.Method],
  "built-in": [SymbolKind.Function, CompletionItemKind.Function],
  parameter: [SymbolKind.Constant, CompletionItemKind.Constant],
  observation: [SymbolKind.Property, CompletionItemKind.Property],
  space: [SymbolKind.Namespace, CompletionItemKind.Module],
  module: [SymbolKind.Module, CompletionItemKind.Module],
  view: [SymbolKind.Interface, CompletionItemKind.Interface],
  sort: [SymbolKind.Class, CompletionItemKind.Class],
  class: [SymbolKind.Class, CompletionItemKind.Class],
  type: [SymbolKind.Enum, CompletionItemKind.Enum],
  member: [SymbolKind.EnumMember, CompletionItemKind.EnumMember],
  message: [SymbolKind.Struct, CompletionItemKind.Struct],
  table: [SymbolKind.Array, CompletionItemKind.Struct],
  event: [SymbolKind.Event, CompletionItemKind.Event],
  channel: [SymbolKind.Event, CompletionItemKind.Event],
  label: [SymbolKind.Event, CompletionItemKind.Event],
  keyword: [SymbolKind.Key, CompletionItemKind.Keyword],
  ...Object.fromEntries(
    ["run", "assert", "expect", "for", "if"].map((word) => [word, [SymbolKind.Key, CompletionItemKind.Keyword]]),
  ),
};

const kindsOf = (what: string): (typeof KINDS)[string] =>
  KINDS[what] ?? [SymbolKind.Variable, CompletionItemKind.Variable];

const lineTables = new WeakMap<Source, TextDocument>();

function rangeOf({ source, start, end }: Span): Range {
  if (!lineTables.has(source)) lineTables.set(source, TextDocument.create("", "", 0, source.text));
  const lines = lineTables.get(source)!;
  return { start: lines.positionAt(start), end: lines.positionAt(end) };
}

const symbolOf = ({ name, what, whole, selection, children }: Heading): DocumentSymbol => ({
  ...{ name, detail: what, kind: kindsOf(what)[0] },
  ...{ range: rangeOf(whole), selectionRange: rangeOf(selection), children: children.map(symbolOf) },
});

const diagnosticOf = ({ error: { message, hint }, severity }: Finding, span: Span): Diagnostic => ({
  range: rangeOf(span),
  severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
  source: "sscc",
  message: hint === undefined ? message : `${message}\n${hint}`,
});

/** A model's text stays text, whatever marks it has. */
function fenced(text: string, language: string): string {
  const fence = "`".repeat(Math.max(3, ...(text.match(/`+/g) ?? []).map(({ length }) => length + 1)));
  return `${fence}${language}\n${text}\n${fence}`;
}

const escaped = (text: string): string => text.replace(/[\\`*_[\]<>#&|~!]/g, "\\$&");

interface Open {
  readonly source: Source;
  readonly language: LanguageName;
  readonly document: TextDocument;
}

export function serveLanguages(connection: Connection, disk: Disk): void {
  const documents = new TextDocuments(TextDocument);
  const open = new Map<string, Open>();
  const project = new Project(disk);
  /** What was last sent for each address. */
  const published = new Map<string, string>();
  let [edited, watches] = ["", false];
  let timer: ReturnType<typeof setTimeout> | undefined;

  const uriOf = (name: string): string => open.get(name)?.document.uri ?? disk.uriOf(name);
  const locationOf = (span: Span): Location => ({ uri: uriOf(span.source.name), range: rangeOf(span) });

  /** Its own problems, and on each `import` those of the file that it names. */
  async function diagnose({ source, language }: Open, elsewhere: Map<string, Diagnostic[]>): Promise<Diagnostic[]> {
    const reading = await project.readingOf(source, language);
    const isRoot = reading.source.name === source.name;
    const own: Diagnostic[] = [];
    const told = new Set<string>();
    for (const problem of reading.problems) {
      const { span, file, line, message } = problem.error;
      if (file === source.name) own.push(diagnosticOf(problem, span!));
      if (file === source.name || !isRoot) continue;
      const linkTo = (name?: string): Span | undefined =>
        reading.links.find(({ target }) => target.name === name)?.span;
      let link = linkTo(file);
      if (link === undefined) {
        own.push(diagnosticOf(problem, { source, start: 0, end: 0 }));
        continue;
      }
      if (!open.has(file!)) elsewhere.set(file!, [...(elsewhere.get(file!) ?? []), diagnosticOf(problem, span!)]);
      for (let left = reading.links.length; link && link.source.name !== source.name && left > 0; left--) {
        link = linkTo(link.source.name);
      }
      if (link === undefined || problem.severity !== "error" || told.has(file!)) continue;
      told.add(file!);
      const error = new InputError(`${file!.replace(/.*[/\\]/, "")}:${line}: ${message}`);
      own.push({
        ...diagnosticOf({ error, severity: "error" }, link),
        relatedInformation: [{ location: locationOf(span!), message }],
      });
    }
    return own;
  }

  function send(uri: string, diagnostics: Diagnostic[], version?: number): void {
    const sent = JSON.stringify([version, diagnostics]);
    if (published.get(uri) !== sent) void connection.sendDiagnostics({ uri, version, diagnostics });
    published.set(uri, sent);
  }

  async function publish(): Promise<void> {
    const elsewhere = new Map<string, Diagnostic[]>();
    const stale = new Set(published.keys());
    const all = [...open.values()].sort((a, b) => Number(b.source.name === edited) - Number(a.source.name === edited));
    for (const each of all) {
      const { uri, version } = each.document;
      const diagnostics = await diagnose(each, elsewhere);
      if (open.get(each.source.name) === each) send(uri, diagnostics, version);
      stale.delete(uri);
    }
    for (const [name, diagnostics] of elsewhere) {
      send(uriOf(name), [...new Map(diagnostics.map((each) => [JSON.stringify(each), each])).values()]);
      stale.delete(uriOf(name));
    }
    for (const uri of stale) {
      send(uri, []);
      published.delete(uri);
    }
  }

  /** One at a time, so that a request that came first is answered first. */
  let queue: Promise<unknown> = Promise.resolve();
  function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  }

  function publishSoon(): void {
    clearTimeout(timer);
    const complain = (error: unknown): void => connection.console.error(`internal error: ${String(error)}`);
    timer = setTimeout(() => void inTurn(publish).catch(complain), PAUSE_MS);
  }

  /** A request about a place in an open document. For any other document the answer is null. */
  const at =
    <Params extends TextDocumentPositionParams, Result>(
      answer: (source: Source, language: LanguageName, offset: number, params: Params) => Promise<Result>,
    ) =>
    async (params: Params): Promise<Result | null> => {
      const found = open.get(disk.nameOf(params.textDocument.uri));
      if (found === undefined) return null;
      const offset = found.document.offsetAt(params.position);
      try {
        return await inTurn(() => answer(found.source, found.language, offset, params));
      } catch (error) {
        throw error instanceof InputError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
      }
    };

  connection.onInitialize(({ workspaceFolders, rootUri, capabilities }) => {
    const roots = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    disk.attach(roots.map(disk.nameOf), (name) => open.get(name)?.source);
    watches = capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration === true;
    return {
      serverInfo: { name: "sscc", version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        completionProvider: {},
        hoverProvider: true,
        definitionProvider: true,
        referencesProvider: true,
        renameProvider: { prepareProvider: true },
        documentSymbolProvider: true,
      },
    };
  });
  connection.onInitialized(() => {
    const watchers = [{ globPattern: `**/*.{${[...LANGUAGES, "csv", "tsv", "json"].join(",")}}` }];
    if (watches)
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  });
  connection.onDidChangeWatchedFiles(publishSoon);
  documents.onDidSave(publishSoon);
  documents.onDidChangeContent(({ document }) => {
    const name = disk.nameOf(document.uri);
    const language = LANGUAGES.find((each) => each === document.languageId) ?? languageOf(name);
    if (language === undefined) return;
    open.set((edited = name), { source: { name, text: document.getText() }, language, document });
    publishSoon();
  });
  documents.onDidClose(({ document }) => {
    open.delete(disk.nameOf(document.uri));
    publishSoon();
  });

  connection.onCompletion(
    at(async (source, language, offset) => {
      const { from, options } = completionsAt(await project.readingOf(source, language), source, offset);
      // An editor's idea of a word may be narrower than Maude's.
      const range = /\W/.test(source.text.slice(from, offset))
        ? rangeOf({ source, start: from, end: offset })
        : undefined;
      return options.map(({ name, what, declaration }, index) => ({
        ...{ label: name, kind: kindsOf(what)[1], detail: declaration ?? what, sortText: String(1e6 + index) },
        ...(range && { textEdit: { range, newText: name } }),
      }));
    }),
  );
  connection.onHover(
    at(async (source, language, offset) => {
      const hover = hoverAt(await project.readingOf(source, language), source, offset);
      if (hover === undefined) return null;
      const { from: start, to: end, title, declaration, comment } = hover;
      const parts = [declaration && fenced(declaration, language), escaped(title), comment && escaped(comment)];
      const contents = { kind: MarkupKind.Markdown, value: parts.filter(Boolean).join("\n\n") };
      return { contents, range: rangeOf({ source, start, end }) };
    }),
  );
  connection.onDefinition(
    at(async (source, language, offset) => (await project.definitions(source, language, offset)).map(locationOf)),
  );
  connection.onReferences(
    at(async (source, language, offset, { context }) => {
      const all = await project.references(source, language, offset);
      const uses = all.filter(
        ({ source, start, entities }) =>
          context?.includeDeclaration !== false ||
          !entities.some(({ declared }) => declared?.name.start === start && declared.name.source.name === source.name),
      );
      return uses.map(locationOf);
    }),
  );
  connection.onPrepareRename(
    at(async (source, language, offset) => {
      const span = await project.renamable(source, language, offset);
      return span === undefined ? null : rangeOf(span);
    }),
  );
  connection.onRenameRequest(
    at(async (source, language, offset, { newName }) => {
      const changes: Record<string, TextEdit[]> = {};
      for (const { uri, range } of (await project.rename(source, language, offset, newName)).map(locationOf)) {
        (changes[uri] ??= []).push({ range, newText: newName });
      }
      return { changes };
    }),
  );
  connection.onDocumentSymbol(({ textDocument }) =>
    at(async (source, language) => (await project.readingOf(source, language)).names.outline(source).map(symbolOf))({
      textDocument,
      position: { line: 0, character: 0 },
    }),
  );
  documents.listen(connection);
  connection.listen();
}
