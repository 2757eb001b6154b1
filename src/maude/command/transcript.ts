import type { Substitution } from "../../term/variable.js";
import type { Condition, Rule, Statement } from "../../theory/theory.js";
import type { Kind, Sort } from "../../term/signature.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { asEchoed, asMatched } from "../syntax/arrangement.js";
import type { Settings } from "./settings.js";
import { graphForm } from "./graph-form.js";
import { wrap } from "./wrap.js";

export interface Screen {
  /** What Maude writes on standard output. */
  write(text: string): void;
  /** Where lines are broken. Without it they are not. */
  readonly width?: number;
  /** Milliseconds of processor time. Without it, the clock's. */
  cpuTime?(): number;
}

function conditionInOrder(condition: Condition): Condition {
  if (condition.kind === "equal")
    return { ...condition, left: asEchoed(condition.left), right: asEchoed(condition.right) };
  const subject = asEchoed(condition.subject);
  return condition.kind === "sort"
    ? { ...condition, subject }
    : { ...condition, subject, pattern: asMatched(condition.pattern) };
}

/** Output in Maude's words. */
export class Transcript {
  private startedCpu = 0;
  private startedReal = 0;

  constructor(
    private readonly screen: Screen,
    readonly settings: Settings,
  ) {}

  lines(...lines: string[]): void {
    const { screen } = this;
    if (lines.length === 0) return;
    const text = `${lines.join("\n")}\n`;
    screen.write(screen.width === undefined ? text : wrap(text, screen.width));
  }

  term(module: FlatModule, term: Term, kind?: Kind): string {
    if (this.settings.on["print graph"]) return graphForm(module, term);
    return module.print(term, { kind, ...this.settings.printing });
  }

  /** With the arguments of multisets in order, as Maude keeps them. */
  statement(module: FlatModule, statement: Statement | Rule): string {
    const sides = {
      left: asMatched(statement.left),
      ...("right" in statement && { right: asEchoed(statement.right) }),
    };
    const conditions = statement.conditions.map(conditionInOrder);
    return module.printStatement({ ...statement, ...sides, conditions }, this.settings.printing);
  }

  conditions(module: FlatModule, conditions: readonly Condition[]): string {
    return module.printConditions(conditions.map(conditionInOrder), this.settings.printing);
  }

  substitution(module: FlatModule, { variables, values }: Substitution): string[] {
    if (variables.length === 0) return ["empty substitution"];
    const { printing } = this.settings;
    const shown = (value: Term | undefined, { kind }: Sort): string =>
      value === undefined ? "(unbound)" : this.term(module, value, kind);
    return variables.map((each, i) => `${module.print(each, printing)} --> ${shown(values[i], each.sort)}`);
  }

  /** By `Date`, as the first use of `performance` makes Node load it, which takes longer than most commands. */
  startClock(): void {
    this.startedReal = Date.now();
    this.startedCpu = this.screen.cpuTime?.() ?? this.startedReal;
  }

  private elapsed(): { cpu: number; text: string } {
    const now = Date.now();
    const cpu = (this.screen.cpuTime?.() ?? now) - this.startedCpu;
    return { cpu, text: `${Math.floor(cpu)}ms cpu (${Math.max(now - this.startedReal, 0)}ms real)` };
  }

  /** One line, or none. */
  statistics(rewrites: number, states?: number): string[] {
    const { on } = this.settings;
    if (!on["show stats"]) return [];
    const counts = `${states === undefined ? "" : `states: ${states}  `}rewrites: ${rewrites}`;
    if (!on["show timing"]) return [counts];
    const { cpu, text } = this.elapsed();
    return [`${counts} in ${text} (${cpu < 1 ? "~" : Math.floor((1000 * rewrites) / cpu)} rewrites/second)`];
  }

  decisionTime(): string[] {
    const { on } = this.settings;
    return on["show stats"] && on["show timing"] ? [`Decision time: ${this.elapsed().text}`] : [];
  }
}
