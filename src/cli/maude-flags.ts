import { InputError } from "../diagnostic/errors.js";
import { didYouMean } from "../diagnostic/suggest.js";

export interface Flags {
  files: string[];
  banner: boolean;
  advise: boolean;
  wrap: boolean;
  mixfix: boolean;
  editing: boolean;
  printToStderr: boolean;
  /** Whether to prompt for commands after the files, even through a pipe. */
  interactive: boolean;
  seed: number;
  showCode?: boolean;
  solverLimit?: number;
}

const EFFECTS = new Map<string, Partial<Flags>>([
  ["-no-banner", { banner: false }],
  ["-no-advise", { advise: false }],
  ["-always-advise", { advise: true }],
  ["-no-wrap", { wrap: false }],
  ["-no-mixfix", { mixfix: false }],
  ["-tecla", { editing: true }],
  ["-no-tecla", { editing: false }],
  ["-batch", { interactive: false }],
  ["-interactive", { interactive: true }],
  ["--show-code", { showCode: true }],
  ["-print-to-stderr", { printToStderr: true }],
  // These permit, or switch off, what sscc does not do in any case.
  ...["-no-prelude", "-ansi-color", "-no-ansi-color", "-trust", "-allow-files", "-allow-processes", "-allow-dir"].map(
    (flag) => [flag, {}] as const,
  ),
]);

export function parseFlags(args: readonly string[]): Flags {
  const flags: Flags = {
    files: [],
    banner: true,
    advise: true,
    wrap: true,
    mixfix: true,
    editing: true,
    printToStderr: false,
    interactive: false,
    seed: 0,
  };
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (arg === "-" || !arg.startsWith("-")) flags.files.push(arg);
    else if (EFFECTS.has(arg)) Object.assign(flags, EFFECTS.get(arg));
    else if (/^--solver-limit(=|$)/.test(arg)) {
      const value = arg.includes("=") ? arg.slice(arg.indexOf("=") + 1) : (args[++i] ?? "");
      flags.solverLimit = Number(value);
      if (!(flags.solverLimit >= 1)) throw new InputError("--solver-limit takes a whole number, as in 50000000");
    } else if (arg.startsWith("-random-seed")) {
      flags.seed = Number(/^-random-seed=(\d+)$/.exec(arg)?.[1]);
      if (!(flags.seed < 2 ** 32)) throw new InputError(`${arg}: write -random-seed=N, with N from 0 to 4294967295`);
    } else {
      const hint = didYouMean(arg, [...EFFECTS.keys(), "-random-seed="]) ?? "docs/maude.md lists the flags.";
      throw new InputError(`there is no flag ${arg} for running Maude files`, undefined, hint);
    }
  }
  return flags;
}
