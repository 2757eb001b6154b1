// Runs every command that the README and the manual show.
//
// - In a `sh` block each line is a command. In a `console` block a command follows `$ `, and then comes its output, in
//   which a line `…` stands for any lines and `…` within a line for any text.
// - A command exits 0, unless it ends in a comment such as `# exit 1`.
// - A block with `title="NAME"` is a file that the page's later commands can use.
// - A `js` block that imports the package is a program, and prints what the comment after each `console.log` says.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { createProgram } from "../src/cli/program.js";
import { isForMaude } from "../src/cli/route.js";
import { type Outcome, root, scratch, shell, sscc } from "./cli/harness.js";

interface Example {
  command: string;
  output?: string[];
  /** The files that the page has defined so far. */
  files: Record<string, string>;
}

function examplesOf(page: string): Example[] {
  const examples: Example[] = [];
  let files: Record<string, string> = {};
  for (const [, indent, kind, info, block] of page.matchAll(/^( *)```(\w*)(.*)\n([^]*?)^\1```/gm)) {
    const body = block.replace(new RegExp(`^${indent}`, "gm"), "");
    const title = /title="(.+?)"/.exec(info)?.[1];
    const lines = body.replaceAll("\\\n", " ").trimEnd().split("\n");
    if (title !== undefined) files = { ...files, [title]: body };
    else if (kind === "js" && body.includes('from "sscc"')) {
      const output = [...body.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, said]) => said);
      examples.push({ command: "node example.mjs", output, files: { ...files, "example.mjs": body } });
    } else if (kind === "sh" || kind === "bash") {
      for (const command of lines) if (/^[^#\s]/.test(command)) examples.push({ command, files });
    } else if (kind === "console") {
      for (const line of lines) {
        if (line.startsWith("$ ")) examples.push({ command: line.slice(2), output: [], files });
        else examples.at(-1)?.output?.push(line);
      }
    }
  }
  return examples;
}

function pattern(output: string[]): RegExp {
  const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const lines = output.join("\n").trimEnd().split("\n");
  const parts = lines.map((line) =>
    line.trim() === "…" ? "(?:.*\\n)*" : `${literal(line).replaceAll("…", ".*")} *\\n`,
  );
  return new RegExp(`^${parts.join("")}$`);
}

/** The words of a command, or nothing if it takes a shell to run it. */
function wordsOf(command: string): string[] | undefined {
  const words = command.match(/(?:'[^']*'|"[^"]*"|[^\s'"])+/g) ?? [];
  if (words.some((word) => /[|&;<>*$`\\]/.test(word.replace(/'[^']*'|"[^"$`\\]*"/g, "")))) return undefined;
  return words.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
}

/** These run until they are stopped, or need a server. Their own tests run them; here their flags must be valid. */
const SERVICE = /^sscc (worker|playground|lsp)\b|^sscc .*--watch|^sscc .*--queue/;

function parseOnly(command: string): void {
  const program = createProgram(() => {});
  let reached = false;
  for (const each of program.commands) each.action(() => void (reached = true));
  program.parse(wordsOf(command.replace(/\s*&$/, ""))!.slice(1), { from: "user" });
  expect(reached).toBe(true);
}

async function execute(command: string, folder: string): Promise<Outcome> {
  const [name, ...args] = wordsOf(command) ?? [];
  process.chdir(folder);
  try {
    const inProcess = name === "sscc" && !isForMaude(args) && !/--max-(memory|stack)/.test(command);
    return await (inProcess ? sscc(...args) : shell(command, folder));
  } finally {
    process.chdir(root);
  }
}

const { scripts } = JSON.parse(readFileSync(join(root, "package.json"), "utf8")) as { scripts: object };
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith(".md") && existsSync(join(root, name)))
  .map((name) => ({ name, text: readFileSync(join(root, name), "utf8") }));

describe.each(pages)("$name", ({ name, text }) => {
  const { folder } = scratch();
  beforeAll(() => {
    for (const part of ["examples", "rules", "theories", "bench"]) {
      cpSync(join(root, part), join(folder, part), { recursive: true });
    }
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(root, join(folder, "node_modules/sscc"));
  });

  test("its links lead to files", () => {
    const prose = text.replace(/^ *```[^]*?^ *```|`[^`\n]*`/gm, "");
    const targets = [...prose.matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(name), target)))).toEqual([]);
  });

  const written: Record<string, string> = {};
  for (const { command: line, output, files } of examplesOf(text)) {
    const command = line.replace(/\s+#[^'"]*$/, "").replace(/^(npm start( --silent| -s)? --|npx sscc)/, "sscc");
    // Getting and installing things is not the product's doing, and the suite cannot run itself.
    if (/^(git|cd|sudo|apt-get|redis-server|valkey-server|dot|npm (install|link|ci))\b/.test(command)) continue;
    test(line, async () => {
      const script = /^npm (?:run )?([\w:-]+)/.exec(command)?.[1];
      if (script !== undefined) return expect(scripts).toHaveProperty([script]);
      if (SERVICE.test(command)) return parseOnly(command);
      for (const [file, content] of Object.entries(files)) {
        if (written[file] !== content) writeFileSync(join(folder, file), (written[file] = content));
      }
      const { code, out, err } = await execute(command, folder);
      expect(code, err).toBe(Number(/# exit (\d)/.exec(line)?.[1] ?? 0));
      const said = `${(out + err).trimEnd()}\n`;
      if (output?.length && !pattern(output).test(said)) expect(said).toBe(`${output.join("\n").trimEnd()}\n`);
    });
  }
});
