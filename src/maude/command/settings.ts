import { InputError, type Span } from "../../diagnostic/errors.js";
import { didYouMean } from "../../diagnostic/suggest.js";
import type { PrintOptions } from "../syntax/printer.js";
import type { Command } from "../syntax/tree.js";

const DEFAULTS = {
  "show command": true,
  "show stats": true,
  "show timing": true,
  "show advisories": true,
  "clear rules": true,
  "clear profile": true,
  profile: false,
  "print attribute": false,
  "print attribute newline": true,
  "print mixfix": true,
  "print flat": true,
  "print with parentheses": false,
  "print with aliases": true,
  "print format": true,
  "print number": true,
  "print rat": true,
  "print conceal": false,
  "print graph": false,
  "print constants with sorts": false,
  trace: false,
  "trace select": false,
  "trace substitution": true,
  "trace condition": true,
  "trace builtin": true,
  "trace body": true,
  "trace rewrite": true,
  "trace eq": true,
  "trace mb": true,
  "trace rl": true,
  "trace sd": true,
};

export type Switch = keyof typeof DEFAULTS;

export const SWITCHES = Object.keys(DEFAULTS);

const SYNONYMS = new Map<string, Switch>([
  ["show advise", "show advisories"],
  ["print attr", "print attribute"],
  ["print attr newline", "print attribute newline"],
  ["print flattened", "print flat"],
  ["print with parens", "print with parentheses"],
  ["print with paren", "print with parentheses"],
  ["print with alias", "print with aliases"],
  ["print const with sorts", "print constants with sorts"],
  ["print rational", "print rat"],
  ["trace cond", "trace condition"],
  ["trace subst", "trace substitution"],
  ["trace eqs", "trace eq"],
  ["trace mbs", "trace mb"],
  ["trace rls", "trace rl"],
  ["trace sds", "trace sd"],
]);

/** Maude's switches for what sscc does not have. They are off, and setting one on gives a warning. */
const ABSENT = new Set([
  ...["break", "verbose", "clear memo", "clear module caches"],
  ...["breakdown", "gc", "loop stats", "loop timing", "resources"].map((name) => `show ${name}`),
  ...["color", "hooks", "latex", "combine vars", "label attribute"].map((name) => `print ${name}`),
  ...["whole"].map((name) => `trace ${name}`),
]);

/** The switches of the `set` command. */
export class Settings {
  readonly on: Record<Switch, boolean> = { ...DEFAULTS };
  /** The labels and operators that `trace select` has named. */
  readonly traced = new Set<string>();
  /** The operators that `print conceal` has named. */
  readonly concealed = new Set<string>();

  /** Returns false for a switch that is accepted but has no effect. */
  set(option: string, on: boolean, span: Span): boolean {
    const name = SYNONYMS.get(option) ?? option;
    if (Object.hasOwn(DEFAULTS, name)) this.on[name as Switch] = on;
    else if (ABSENT.has(name)) return !on;
    else throw new InputError(`there is no switch \`${option}\``, span, didYouMean(option, SWITCHES));
    return true;
  }

  /** Returns false for a list that sscc does not keep. */
  list({ list, action, names }: Extract<Command, { kind: "list" }>): boolean {
    if (list === "break" || action === "exclude" || action === "include") return false;
    const kept = list === "trace" ? this.traced : this.concealed;
    for (const name of names) kept[action === "select" || action === "conceal" ? "add" : "delete"](name);
    return true;
  }

  /** Whether a run must report each step to its tracer. */
  get tracing(): boolean {
    return this.on.trace || this.on.profile;
  }

  get printing(): PrintOptions {
    const { on } = this;
    return {
      mixfix: on["print mixfix"],
      flat: on["print flat"],
      parentheses: on["print with parentheses"],
      aliases: on["print with aliases"],
      format: on["print format"],
      number: on["print number"],
      rational: on["print rat"],
      constantsWithSorts: on["print constants with sorts"],
      concealed: on["print conceal"] ? this.concealed : undefined,
    };
  }
}
