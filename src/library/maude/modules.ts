// The modules of a file, with the operators that the program computes.
import { OUT_OF_MEMORY, memoryIsShort } from "../../analysis/progress.js";
import { randomStream } from "../../analysis/random.js";
import { drawsOf, mersenneTwister } from "../../builtin/random.js";
import { Inconclusive, InputError, type Source } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import { Warnings } from "../../diagnostic/warnings.js";
import { createHost } from "../../host/host.js";
import { Workspace } from "../../maude/command/workspace.js";
import type { FlatModule } from "../../maude/module/flat.js";
import { throwErrors } from "../../maude/module/loader.js";
import { operatorName } from "../../maude/syntax/names.js";
import { Sampling } from "../../rewrite/chance.js";
import { prepareSolver } from "../../solver/index.js";
import { sourceOf } from "../decode.js";
import { checkOptions, textOf } from "./arguments.js";
import { OpenModule } from "./terms.js";
import type { Maude, MaudeOptions } from "./types.js";

const POLLS_BETWEEN_MEMORY_CHECKS = 16;

/** A name that fits no operator would leave the program's function unused. */
function checkOperator(name: string, modules: readonly FlatModule[]): void {
  const ops = modules.flatMap(({ signature }) => signature.opsNamed(name));
  const isOurs = ({ attributes }: (typeof ops)[number]): boolean => attributes.special === undefined;
  if (ops.length === 0) {
    const known = modules.flatMap(({ signature }) => signature.ops.filter(isOurs).map((op) => op.name));
    throw new InputError(`no module declares an operator ${name}`, undefined, didYouMean(name, known));
  }
  if (!ops.some(isOurs))
    throw new InputError(`the operator ${name} is built in`, undefined, "Declare one of another name.");
  if (ops.some((op) => isOurs(op) && op.attributes.assoc)) {
    const hint = "Declare an operator that takes the list or multiset as its argument.";
    throw new InputError(`the operator ${name} is associative, so a function cannot compute it`, undefined, hint);
  }
}

export async function openModules(source: Source, options: MaudeOptions): Promise<Maude> {
  checkOptions("loadMaude", options, ["operators", "resolve", "seed", "poll", "solverLimit", "solverUrl", "onWarning"]);
  const { seed = 0, solverLimit } = options;
  if (!Number.isSafeInteger(seed) || seed < 0) throw new InputError("seed is a whole number of 0 or more");
  const warn = new Warnings(options.onWarning).add;
  let polls = 0;
  const poll = (): void => {
    options.poll?.();
    if (++polls % POLLS_BETWEEN_MEMORY_CHECKS === 0 && memoryIsShort())
      throw new Inconclusive(OUT_OF_MEMORY, { kind: "memory" });
  };
  const workspace = new Workspace(
    (error, severity) => (severity === "error" ? throwErrors(error, severity) : warn(error)),
    (path, from) => {
      const found = options.resolve?.(path, from);
      return found === undefined ? undefined : sourceOf(found, path);
    },
    createHost({ poll, warn, solverLimit }),
  );
  const { database } = workspace;
  const prelude = new Set(database.moduleNames());
  workspace.require(source, warn);
  await prepareSolver(() => ["STORE", "BOOLEAN"].some((name) => database.has(name)));

  const chance = new Sampling(randomStream(seed, 0));
  const opened = new WeakMap<FlatModule, OpenModule>();
  const open = (flat: FlatModule): OpenModule =>
    opened.get(flat) ?? opened.set(flat, new OpenModule(flat, workspace.runOf(flat), chance)).get(flat)!;
  workspace.onRun = (run) => {
    if (seed !== 0) drawsOf(run).sequence = mersenneTwister(seed, poll);
  };
  const own = (): string[] => database.moduleNames().filter((name) => !prelude.has(name) || name === workspace.latest);
  for (const [written, compute] of Object.entries(options.operators ?? {})) {
    const name = operatorName(written.normalize("NFC").split(/\s+/));
    if (typeof compute !== "function") throw new InputError(`the operator ${name} needs a function`);
    checkOperator(
      name,
      own().map((each) => database.flat(each)),
    );
    workspace.operators.set(name, (flat) => (_, op) => open(flat).bind(op, compute));
  }
  return { module: (name = workspace.current) => open(database.flat(textOf("the name of a module", name))) };
}
