// A Maude file in an editor: its mistakes, and what its commands print.
import type { Source } from "../../diagnostic/errors.js";
import { Session } from "../../maude/command/session.js";
import { Loader } from "../../maude/module/loader.js";

export type Report = (error: unknown, severity: "error" | "warning") => void;

/** Reads the modules, and runs no command. */
export function checkMaude(source: Source, report: Report): void {
  for (const { error, severity } of new Loader(report).load(source)) report(error, severity);
}

export async function runMaude(source: Source, write: (text: string) => void, report: Report): Promise<void> {
  const session = new Session({
    write,
    report: (error) => report(error, "error"),
    advise: (warning) => report(warning, "warning"),
  });
  await session.run(source);
}
