import type { InputError } from "../diagnostic/errors.js";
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

export interface HostOptions extends Partial<Host> {
  /** For a solver of the host's own, if none is given. */
  readonly solverLimit?: number;
}

export function createHost(options: HostOptions = {}): Host {
  const { shortcuts = shortcutsOf(), poll = () => {}, warn = () => {}, onSource, solverLimit } = options;
  const { solver = new Solver({ limit: solverLimit, slices: shortcuts.slices, poll }) } = options;
  return { solver, shortcuts, poll, warn, onSource };
}
