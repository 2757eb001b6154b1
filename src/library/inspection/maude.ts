// A Maude file in an editor: what its commands print.
import type { Source } from "../../diagnostic/errors.js";
import { Session } from "../../maude/command/session.js";
import type { Resolve } from "../../maude/module/loader.js";

export type Report = (error: unknown, severity: "error" | "warning") => void;

export async function runMaude(
  source: Source,
  write: (text: string) => void,
  report: Report,
  resolve: Resolve,
): Promise<void> {
  const session = new Session({
    write,
    resolve,
    report: (error) => report(error, "error"),
    advise: (warning) => report(warning, "warning"),
  });
  await session.run(source);
}
