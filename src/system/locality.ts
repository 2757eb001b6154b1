import type { TimedRules } from "../schedule/timed-rules.js";
import type { Presentation } from "./presentation.js";

/** Whether an event reads only the partners of the elements that it makes active, and does nothing but lead on. */
export function mayRememberEvents(
  { run, scans, reactions, configuration }: TimedRules,
  presentation: Presentation,
): boolean {
  if (!run.host.shortcuts.moves || run.tracing || run.program.prints || configuration.idempotent) return false;
  return (
    (scans ?? presentation.names ?? presentation.assumptions) === undefined &&
    reactions.every(({ rest }) => rest === undefined)
  );
}
