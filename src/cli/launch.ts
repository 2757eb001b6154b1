/** What the main thread hands to the worker that runs the command. */
export interface Launch {
  readonly args: readonly string[];
  /** Shared between the two, and indexed by `STOP` and `ACKNOWLEDGED`. */
  readonly flags: Int32Array;
  /** Whether a cap on memory leaves no room for Z3. Even compiling it could then end the process. */
  readonly lacksRoomForSolver: boolean;
  /** The start of standard input, if the main thread has read it. */
  readonly unread?: Uint8Array;
}

/** 1 while the worker is asked to break off a synchronous computation. */
export const STOP = 0;
/** The number of the last Ctrl-C that has reached the worker's event loop. */
export const ACKNOWLEDGED = 1;

export interface Limits {
  args: string[];
  /** In megabytes. */
  memory?: number;
  stack?: number;
}

const LEAST_MB = { memory: 64, stack: 4 };

/** Takes out the two flags that must be known before the worker starts. A string says what is wrong with them. */
export function splitLimits(args: readonly string[]): Limits | string {
  const limits: Limits = { args: [] };
  for (let i = 0; i < args.length; i++) {
    const flag = /^--max-(memory|stack)(?:=(.*))?$/.exec(args[i]);
    if (flag === null) {
      limits.args.push(args[i]);
      continue;
    }
    const name = flag[1] as "memory" | "stack";
    const size = /^(\d{1,7}(?:\.\d+)?) ?(?:(g)b?|mb?)?$/i.exec(flag[2] ?? args[++i] ?? "");
    const megabytes = size === null ? 0 : Math.round(Number(size[1]) * (size[2] ? 1024 : 1));
    if (megabytes < LEAST_MB[name]) return `--max-${name} takes megabytes, at least ${LEAST_MB[name]}, as in 512 or 8G`;
    limits[name] = megabytes;
  }
  return limits;
}

/** What follows `--` is no flag. */
export function hasFlag(args: readonly string[], flag: string): boolean {
  return args.find((arg) => arg === flag || arg === "--") === flag;
}
