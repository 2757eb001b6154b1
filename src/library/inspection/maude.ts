// A Maude file in an editor: its mistakes, and what its commands print.
import type { Source } from "../../diagnostic/errors.js";
import { Session } from "../../maude/command/session.js";
import { Loader } from "../../maude/module/loader.js";

export type Complain = (error: unknown, severity: "error" | "warning") => void;

/** Reads the modules, and runs no command. */
export function checkMaude(source: Source, complain: Complain): void {
  for (const { error, severity } of new Loader(complain).load(source)) complain(error, severity);
}

export async function runMaude(source: Source, write: (text: string) => void, complain: Complain): Promise<void> {
  const session = new Session({
    write,
    report: (error) => complain(error, "error"),
    advise: (warning) => complain(warning, "warning"),
  });
  await session.run(source);
}
