// Starts `sscc lsp --stdio` for the documents of its six languages.
import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { LANGUAGES } from "../../src/library/language.js";

let client: LanguageClient | undefined;

async function start(): Promise<void> {
  await deactivate();
  const [command = "sscc", ...args] = workspace.getConfiguration("sscc").get<string[]>("command") ?? [];
  // On Windows npm installs a command as a batch file, which only the shell starts.
  const shell = process.platform === "win32";
  const quoted = (word: string): string => (shell ? `"${word}"` : word);
  const server = {
    command: shell && /\s/.test(command) ? quoted(command) : command,
    args: [...args.map(quoted), "lsp", "--stdio"],
    options: { shell },
  };
  const documentSelector = LANGUAGES.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  client = new LanguageClient("sscc", "sscc", server, { documentSelector });
  await client.start().catch(() => {
    void window.showErrorMessage(
      `${command} could not be started. Install sscc, or give its path in the setting sscc.command.`,
    );
  });
}

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("sscc.restart", start),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("sscc.command") && start()),
  );
  return start();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
  client = undefined;
}
