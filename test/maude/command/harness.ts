import { spawnSync } from "node:child_process";
import { InputError } from "../../../src/diagnostic/errors.js";
import { Session, type Console } from "../../../src/maude/command/session.js";

export interface Outcome {
  out: string;
  errors: Error[];
  warnings: InputError[];
}

/** Runs a text, which can load the `files`. */
export async function sscc(
  text: string,
  files: Record<string, string> = {},
  host: Partial<Console> = {},
  poll?: () => void,
): Promise<Outcome> {
  const outcome: Outcome = { out: "", errors: [], warnings: [] };
  await new Session(
    {
      width: 80,
      write: (piece) => (outcome.out += piece),
      report: (error) => outcome.errors.push(error as Error),
      advise: (warning) => outcome.warnings.push(warning),
      resolve: (name) => (Object.hasOwn(files, name) ? { name, text: files[name] } : undefined),
      ...host,
    },
    { poll },
  ).run({ name: "main", text });
  return outcome;
}

export const results = (out: string): string[] => out.replaceAll("\n    ", " ").match(/(?<=^result ).*/gm) ?? [];

/** Without the times and the counts of rewrites, which are each program's own. */
export const withoutStatistics = (out: string): string =>
  out.replace(/^(rewrites: |Decision time|Bye\.).*\n/gm, "").replace(/ {2}rewrites: .*(\n {4}.*)?/g, "");

export const hasMaude = spawnSync("maude", ["--version"]).status === 0;
if (!hasMaude && process.env.CI) throw new Error("maude is needed: apt-get install maude");
if (!hasMaude) console.warn("SKIPPED: the comparisons with Maude, which is not installed (apt-get install maude)");

export function maude(input: string): string {
  const { stdout, stderr } = spawnSync("maude", ["-no-banner", "-no-advise", "-batch"], {
    input,
    encoding: "utf8",
    timeout: 60_000,
    maxBuffer: 2 ** 28,
  });
  if (stderr !== "") throw new Error(`maude says: ${stderr.slice(0, 2000)}`);
  return stdout;
}
