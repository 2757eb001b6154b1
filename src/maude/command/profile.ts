// What `set profile on` counts, and `show profile` prints.
import type { ConjunctEvent } from "../../compile/runtime.js";
import type { Op } from "../../term/signature.js";
import type { Condition, Statement } from "../../theory/theory.js";
import type { FlatModule } from "../module/flat.js";
import type { Transcript } from "./transcript.js";

const EVENTS: readonly ConjunctEvent[] = ["solving", "re-solving", "success", "failure"];

function increment<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

export class Profile {
  private readonly builtins = new Map<Op, number>();
  private readonly rewrites = new Map<Statement, number>();
  private readonly conjuncts = new Map<Condition, Map<ConjunctEvent, number>>();

  builtin(op: Op): void {
    increment(this.builtins, op);
  }

  statement(statement: Statement): void {
    increment(this.rewrites, statement);
  }

  conjunct(event: ConjunctEvent, condition: Condition): void {
    if (!this.conjuncts.has(condition)) this.conjuncts.set(condition, new Map());
    increment(this.conjuncts.get(condition)!, event);
  }

  /** In Maude's layout. Each entry ends with an empty line. */
  lines(module: FlatModule, transcript: Transcript): string[] {
    const { builtins, rewrites, conjuncts } = this;
    const total = [...builtins.values(), ...rewrites.values()].reduce((sum, count) => sum + count, 0);
    const share = (count = 0): string =>
      `rewrites: ${count} (${Number(((100 * count) / (total || 1)).toPrecision(6))}%)`;
    const kinds = ({ declarations: [{ domain }], kind }: Op): string =>
      [...domain.map((sort) => sort.kind.top.name), "->", kind.top.name].join(" ");
    const lines = [...builtins]
      .sort(([one], [other]) => one.id - other.id)
      .flatMap(([op, count]) => [`op ${op.name} : ${kinds(op)} .`, `built-in eq ${share(count)}`, ""]);
    const { memberships, equations, rules } = module.theory;
    for (const statement of [...memberships, ...equations, ...rules]) {
      const table = statement.conditions.map((each) => EVENTS.map((event) => conjuncts.get(each)?.get(event) ?? 0));
      const matches = table[0]?.[0];
      if (!rewrites.has(statement) && !matches) continue;
      lines.push(transcript.statement(module, statement));
      if (matches === undefined) lines.push(share(rewrites.get(statement)));
      else {
        lines.push(`lhs matches: ${matches}\t${share(rewrites.get(statement))}`);
        lines.push("Fragment\tInitial tries\tResolve tries\tSuccesses\tFailures");
        lines.push(...table.map((counts, i) => [i + 1, ...counts].join("\t\t")));
      }
      lines.push("");
    }
    return lines;
  }
}
