import { boundBy } from "../../theory/statements.js";
import type { Applied, Run, Tracer } from "../../rewrite/run.js";
import type { Condition } from "../../theory/theory.js";
import { make } from "../../term/build.js";
import { literal, variableKey, type Pattern, type Variable } from "../../term/pattern.js";
import type { Op } from "../../term/signature.js";
import { sortOf } from "../../term/sorts.js";
import type { Term } from "../../term/term.js";
import type { FlatModule } from "../module/flat.js";
import { inMaudeOrder } from "../strategy/matches.js";
import { asEchoed } from "../syntax/arrangement.js";
import { Profile } from "./profile.js";
import type { Transcript } from "./transcript.js";

type Statement = Applied["statement"];

const TITLES = { eq: "equation", rl: "rule", mb: "membership axiom" } as const;
const STARS = "***********";

/** Writes Maude's trace, keeps the profile, and obeys `print` attributes by way of `print`. */
export class Trace implements Tracer {
  profile = new Profile();
  private known: { rules: Set<Statement>; owners: Map<Condition, Statement> } | undefined;
  /** The numbers of the trials under way. */
  private trials: number[] = [];
  private trialCount = 0;
  /** Printing a term may ask for its sort, and so apply memberships, which are not part of the computation. */
  private busy = false;

  constructor(
    private readonly run: Run,
    private readonly module: FlatModule,
    private readonly transcript: Transcript,
    private readonly print: (text: string) => void,
  ) {}

  /** For each command. */
  restart(): void {
    this.trials = [];
    this.trialCount = 0;
  }

  statement(applied: Applied): void {
    const { on } = this.transcript.settings;
    this.alone(() => {
      if (on.profile) this.profile.statement(applied.statement);
      if (applied.statement.prints && on["print attribute"]) this.printAttribute(applied);
      if (this.isTraced(applied.statement)) this.application(applied);
    });
  }

  builtin(op: Op, args: readonly Term[], result: Term): void {
    const { transcript, module } = this;
    const { on, traced } = transcript.settings;
    if (on.profile && !this.busy && !op.name.startsWith("$")) this.profile.builtin(op);
    if (!this.hears() || !on["trace eq"] || !on["trace builtin"] || op.name.startsWith("$")) return;
    if (on["trace select"] && !traced.has(op.name)) return;
    this.alone(() => {
      if (on["trace body"]) transcript.lines(`${STARS} equation`);
      transcript.lines(`(built-in equation for symbol ${op.name})`);
      if (on["trace rewrite"])
        transcript.lines(transcript.term(module, make(op, args)), "--->", transcript.term(module, result));
    });
  }

  conjunct(...[event, condition, variables, values]: Parameters<Tracer["conjunct"]>): void {
    const { transcript, module, trials } = this;
    const statement = this.statements.owners.get(condition);
    if (statement === undefined || this.busy) return;
    if (transcript.settings.on.profile) this.profile.conjunct(event, condition);
    const { conditions } = statement;
    const [isFirst, isLast] = [condition === conditions[0], condition === conditions.at(-1)];
    const opens = (event === "solving" && isFirst) || (event === "re-solving" && isLast);
    const shown = this.isTraced(statement, opens ? 0 : 1);
    if (opens) trials.push(shown ? ++this.trialCount : 0);
    const ends = (event === "failure" && isFirst) || (event === "success" && isLast);
    const trial = ends ? trials.pop() : trials.at(-1);
    if (!shown) return;
    this.alone(() => {
      const substitution = (): string[] => this.substitution(statement, variables, values);
      if (opens)
        transcript.lines(`${STARS} trial #${trial}`, transcript.statement(module, statement), ...substitution());
      const title = event.endsWith("solving") ? event : `${event} for`;
      transcript.lines(`${STARS} ${title} condition fragment`, transcript.conditions(module, [condition]));
      if (event === "success") transcript.lines(...substitution());
      if (ends) transcript.lines(`${STARS} ${event} #${trial}`);
    });
  }

  private alone(write: () => void): void {
    if (this.busy) return;
    this.busy = true;
    try {
      write();
    } finally {
      this.busy = false;
    }
  }

  private get statements(): NonNullable<Trace["known"]> {
    if (this.known === undefined) {
      const { equations, memberships, rules } = this.run.theory;
      const all: Statement[] = [...equations, ...memberships, ...rules];
      const owners = new Map(
        all.flatMap((statement) => statement.conditions.map((each) => [each, statement] as const)),
      );
      const unexecutable = this.module.statements.filter(({ kind, nonexec }) => kind === "rl" && nonexec);
      this.known = { rules: new Set([...rules, ...unexecutable]), owners };
    }
    return this.known;
  }

  private kindOf(statement: Statement): keyof typeof TITLES {
    return "sort" in statement ? "mb" : this.statements.rules.has(statement) ? "rl" : "eq";
  }

  /** Without `trace condition`, nothing is traced inside a condition: that is, within any trial but one's `own`. */
  private hears(own = 0): boolean {
    const { on } = this.transcript.settings;
    return on.trace && (on["trace condition"] || this.trials.length === own);
  }

  private isTraced(statement: Statement, own = 0): boolean {
    const { on, traced } = this.transcript.settings;
    if (!this.hears(own) || !on[`trace ${this.kindOf(statement)}`]) return false;
    const { left, label = "" } = statement;
    return !on["trace select"] || traced.has(label) || (left.kind === "application" && traced.has(left.op.name));
  }

  private substitution(statement: Statement, variables: readonly Variable[], values: readonly Term[]): string[] {
    const { transcript, module } = this;
    if (!transcript.settings.on["trace substitution"]) return [];
    const keys = variables.map(variableKey);
    const all = inMaudeOrder(this.run, statement.left, boundBy(statement));
    const given = all.map((each) => values[keys.indexOf(variableKey(each))]);
    return transcript.substitution(module, { variables: all, values: given });
  }

  private printAttribute({ statement, variables, values }: Applied): void {
    const { transcript, module } = this;
    const keys = variables.map(variableKey);
    const pieces = module.printItems(statement).map((item) => {
      if (typeof item === "string") return item;
      return transcript.term(module, values[keys.indexOf(variableKey(item))] ?? this.run.construct(item));
    });
    this.print(pieces.join("") + (transcript.settings.on["print attribute newline"] ? "\n" : ""));
  }

  private application({ statement, subject, variables, values }: Applied): void {
    const { transcript, module, run } = this;
    const { on, printing } = transcript.settings;
    const title = TITLES[this.kindOf(statement)];
    if (on["trace body"]) {
      transcript.lines(`${STARS} ${title}`, transcript.statement(module, statement));
      transcript.lines(...this.substitution(statement, variables, values));
    } else transcript.lines(statement.label ?? `(unlabeled ${title})`);
    if (!on["trace rewrite"]) return;
    if ("sort" in statement) {
      const sort = sortOf(subject, run.signature);
      transcript.lines(`${sort.name}: ${transcript.term(module, subject)} becomes ${statement.sort.name}`);
      return;
    }
    const keys = variables.map(variableKey);
    const instance = (pattern: Pattern): Pattern => {
      if (pattern.kind === "application") return { ...pattern, args: pattern.args.map(instance) };
      return pattern.kind === "variable" ? literal(values[keys.indexOf(variableKey(pattern))]) : pattern;
    };
    // The left side's instance is the part that is replaced, where the subject is a longer list or multiset.
    const replaced = transcript.term(module, run.construct(statement.left, { variables, values }));
    transcript.lines(replaced, "--->", module.print(instance(asEchoed(statement.right)), printing));
  }
}
