import type { LanguageOptions } from "../../analysis/specification.js";
import { builtins } from "../../builtin/index.js";
import { InputError, type Source } from "../../diagnostic/errors.js";
import type { Host } from "../../host/host.js";
import { builtinPath, builtinSource, entriesOf } from "../../maude/module/library.js";
import { type LoadedTheory, loadTheory } from "../../maude/module/load.js";
import { type Builtins, Run } from "../../rewrite/run.js";
import { Program } from "../../theory/program.js";
import { make } from "../../term/build.js";
import type { Op, Signature } from "../../term/signature.js";
import type { Term } from "../../term/term.js";

/** The rewrites whose results `memo` may hold. A long run meets ever new calls, as in P(i + 1). */
const MEMO_BUDGET = 2_000_000;

/** Any number of elements under an associative operator that has an identity. */
export const collectionOf = (op: Op, elements: readonly Term[]): Term =>
  elements.length > 1 ? make(op, elements) : (elements[0] ?? op.unit);

/** Whether the text is that of a built-in file, but for its line ends, and so is each file that it loads. */
function isCopyOf(own: Source, copy: Source, resolve: LanguageOptions["resolve"]): boolean {
  if (copy.text.replaceAll("\r\n", "\n") !== own.text) return false;
  return entriesOf(own.name).every(({ keyword, name }) => {
    const loaded = keyword === "load" ? resolve?.(name, copy.name) : undefined;
    return loaded === undefined || isCopyOf(builtinSource(builtinPath(name)!), loaded, resolve);
  });
}

/** A calculus's file in rules/, or the user's copy of it. */
export class Rules {
  readonly loaded: LoadedTheory;
  readonly signature: Signature;
  /** Whether they are the calculus's own or an unedited copy, so that what is known about the calculus holds of them. */
  readonly stock: boolean;
  private readonly source: Source;
  running: Run | undefined;

  /** `module` is the part of the calculus's own rules that the model needs. By default it is the last. */
  constructor(
    private readonly calculus: string,
    { rules, resolve, keptRules }: LanguageOptions,
    /** It may be replaced until `run` is called. */
    public host: Host,
    module?: string,
  ) {
    const own = builtinSource(`rules/${calculus}.maude`);
    this.stock = rules === undefined || isCopyOf(own, rules, resolve);
    this.source = this.stock ? own : rules!;
    const kept = this.stock ? (keptRules as Map<string, LoadedTheory> | undefined) : undefined;
    const key = module ?? calculus;
    this.loaded =
      kept?.get(key) ?? loadTheory(this.source, { ...(this.stock ? { module } : { resolve }), warn: host.warn });
    kept?.set(key, this.loaded);
    this.signature = this.loaded.theory.signature;
  }

  /** An operator that the translation relies on. An edited copy that lacks it is bad input. */
  op(name: string, range: string, arity?: number): Op {
    const op = this.signature.op(name, range, arity);
    if (op !== undefined) return op;
    throw new InputError(
      `the last module of these rules has no operator ${name} of sort ${range}`,
      { source: this.source, start: 0, end: 0 },
      `Start from a copy of rules/${this.calculus}.maude, and keep its sorts and operators.`,
    );
  }

  /** Looks up a table of names, sorts and arities. */
  ops<K extends string>(table: Readonly<Record<K, readonly [string, string, number]>>): Record<K, Op> {
    const entries = Object.entries<readonly [string, string, number]>(table);
    return Object.fromEntries(entries.map(([key, entry]) => [key, this.op(...entry)])) as Record<K, Op>;
  }

  /** Call it once, before making any term: the engine lays out the associative operators. */
  run(own: Builtins, memoBudget = MEMO_BUDGET): Run {
    return (this.running = new Run(
      new Program({ ...this.loaded.theory, memoBudget }, { ...builtins, ...own }),
      this.host,
    ));
  }

  /** A translation builds terms without equations. The stock rules have none on processes, but a copy may. */
  normal<T extends Term | undefined>(process: T): T | Term {
    return this.stock || process === undefined ? process : this.running!.reduce(process);
  }

  labels(): string[] {
    return [...new Set(this.loaded.theory.rules.flatMap((rule) => rule.label ?? []))];
  }
}
