import type { InputError } from "../diagnostic/errors.js";
import { throwIfInterrupted } from "../diagnostic/interrupt.js";
import { shortcutsOf, type Shortcuts } from "../diagnostic/shortcuts.js";
import { Solver } from "../solver/solver.js";

/** What one command or library call gives to the runs that serve it. */
export interface Host {
  readonly solver: Solver;
  readonly shortcuts: Shortcuts;
  /** Called often in a long computation. It throws to stop it. */
  readonly poll: () => void;
  /** The input is probably not what its author meant. */
  readonly warn: (problem: InputError) => void;
  /** Hears the JavaScript that is generated. */
  readonly onSource?: (source: string) => void;
}

export function createHost(given: Partial<Host> = {}): Host {
  return {
    solver: given.solver ?? new Solver(),
    shortcuts: given.shortcuts ?? shortcutsOf(),
    poll: given.poll ?? throwIfInterrupted,
    warn: given.warn ?? (() => {}),
    onSource: given.onSource ?? defaults.onSource,
  };
}

export const defaults: { onSource?: (source: string) => void } = {};
