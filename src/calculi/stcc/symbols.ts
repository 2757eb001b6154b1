import { make } from "../../term/build.js";
import type { Op } from "../../term/signature.js";
import { type Term, isOp, argument } from "../../term/term.js";
import { SYMBOLIC_SYMBOLS } from "../shared/symbolic.js";
import { VALUE_SYMBOLS } from "../shared/symbols.js";

/** The operators of rules/stcc.maude that the language builds and reads: each one's name, sort and arity. */
export const SYMBOLS = {
  skip: ["skip", "Process", 0],
  parallel: ["_||_", "Process", 2],
  tell: ["tell", "Process", 1],
  when: ["when_do_", "Process", 2],
  replicate: ["!_", "Process", 1],
  input: ["input", "Process", 2],
  next: ["next_", "Process", 1],
  unless: ["unless_next_", "Process", 2],
  ratedTell: ["ratedTell", "Process", 2],
  ratedUnless: ["ratedUnless", "Process", 3],
  choice: ["choice", "Process", 1],
  delay: ["delay", "Process", 2],
  ended: ["ended", "Process", 1],
  local: ["local", "Process", 3],
  call: ["call", "Process", 2],
  fixed: ["fixed", "Rate", 1],
  option: ["option", "Options", 4],
  argument: ["argument", "Arguments", 2],
  noArguments: ["noArguments", "Arguments", 0],
  conjunction: ["_&_", "Store", 2],
  configuration: ["__", "Configuration", 2],
  store: ["store", "Msg", 1],
  resume: ["resume", "Msg", 1],
  wake: ["wake", "Configuration", 2],
  after: ["after", "Delay", 2],
} as const;

export type Symbols = Readonly<Record<keyof typeof SYMBOLS, Op>>;

/** Those of its module STCC-BINDING. */
export const TEMPLATE_SYMBOLS = {
  ...VALUE_SYMBOLS,
  ...SYMBOLIC_SYMBOLS,
  instance: ["instance", "Process", 2],
  skip: ["idle", "Template", 0],
  parallel: ["_||_", "Template", 2],
  tell: ["tell", "Template", 1],
  when: ["when_do_", "Template", 2],
  replicate: ["!_", "Template", 1],
  next: ["next_", "Template", 1],
  unless: ["unless_next_", "Template", 2],
  ratedTell: ["ratedTell", "Template", 2],
  ratedUnless: ["ratedUnless", "Template", 3],
  choice: ["choice", "Template", 1],
  local: ["local", "Template", 3],
  use: ["use", "Template", 2],
  guarded: ["guarded", "Template", 1],
  rate: ["rateAt", "RateTemplate", 2],
  option: ["option", "OptionTemplates", 4],
  noOptions: ["noOptionTemplates", "OptionTemplates", 0],
} as const;

export type TemplateSymbols = Readonly<Record<keyof typeof TEMPLATE_SYMBOLS, Op>>;

/** The operands of a parallel composition, from left to right, without any `skip`. */
export function operandsOf(process: Term, { parallel, skip }: Symbols): Term[] {
  const operands: Term[] = [];
  const open = [process];
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (isOp(next, parallel)) open.push(argument(next, 1), argument(next, 0));
    else if (!isOp(next, skip)) operands.push(next);
  }
  return operands;
}

/** As the rules keep processes: `P || Q || skip`. */
export const listOf = (processes: readonly Term[], { parallel, skip }: Symbols): Term =>
  processes.reduceRight((rest: Term, process) => make(parallel, [process, rest]), skip.constant!);
