// An editor's end of the protocol, talking to the built command. The benchmark uses it too.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  createMessageConnection,
  type Diagnostic,
  type MessageConnection,
  type Position,
  type PublishDiagnosticsParams,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

export class Editor {
  readonly server: ChildProcessWithoutNullStreams;
  readonly connection: MessageConnection;
  readonly documents = new Map<string, TextDocument>();
  /** The last that were published, by address. */
  readonly published = new Map<string, PublishDiagnosticsParams>();
  private onPublished = (): void => {};

  constructor(
    main: string,
    private readonly folder: string,
  ) {
    this.server = spawn(process.execPath, [main, "lsp", "--stdio"]);
    this.server.stderr.pipe(process.stderr);
    const { stdout, stdin } = this.server;
    this.connection = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    this.connection.onNotification("textDocument/publishDiagnostics", (params: PublishDiagnosticsParams) => {
      this.published.set(params.uri, params);
      this.onPublished();
    });
    this.connection.listen();
  }

  uri(name: string): string {
    return name.includes(":") ? name : pathToFileURL(join(this.folder, name)).href;
  }

  async initialize(): Promise<void> {
    await this.connection.sendRequest("initialize", { processId: null, rootUri: this.uri(""), capabilities: {} });
    await this.connection.sendNotification("initialized", {});
  }

  /** Opens the document, or replaces its text. */
  async write(name: string, text: string, languageId = "plaintext"): Promise<void> {
    const [uri, old] = [this.uri(name), this.documents.get(name)];
    if (old !== undefined) return this.edit(name, 0, old.getText().length, text);
    this.documents.set(name, TextDocument.create(uri, languageId, 1, text));
    await this.connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri, languageId, version: 1, text },
    });
  }

  async edit(name: string, from: number, to: number, text: string): Promise<void> {
    const document = this.documents.get(name)!;
    const contentChanges = [{ range: { start: document.positionAt(from), end: document.positionAt(to) }, text }];
    const { uri, version } = TextDocument.update(document, contentChanges, document.version + 1);
    await this.connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges,
    });
  }

  async close(name: string): Promise<void> {
    this.documents.delete(name);
    await this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  /** Those of the present text, once they satisfy `wanted`. */
  async problems(name: string, wanted = (_: Diagnostic[]): boolean => true): Promise<Diagnostic[]> {
    for (;;) {
      const last = this.published.get(this.uri(name));
      if (last && last.version === this.documents.get(name)?.version && wanted(last.diagnostics))
        return last.diagnostics;
      await new Promise<void>((resolve) => (this.onPublished = resolve));
    }
  }

  ask<Result>(method: string, name: string, offset: number, more: object = {}): Promise<Result> {
    const position: Position = this.documents.get(name)!.positionAt(offset);
    const textDocument = { uri: this.uri(name) };
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument, position, ...more });
  }

  /** Gives the server's exit code. */
  async quit(): Promise<number | null> {
    const ended = new Promise<number | null>((resolve) => this.server.on("exit", resolve));
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    const code = await ended;
    this.connection.dispose();
    return code;
  }
}
