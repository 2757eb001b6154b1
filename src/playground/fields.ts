// The form of each tool. A field is a flag of the command line, or its query.
import { InputError } from "../diagnostic/errors.js";
import type { Quatex } from "../index.js";
import { languageOf } from "../library/language.js";
import { commaAdvice, typedNumber } from "../library/parameters.js";
import { type Draft, readsAlike, rulesName, type Tool } from "./draft.js";

export interface Field {
  /** In a draft's settings: a flag's name, after the tool's name and a dot unless all tools share it. */
  readonly key: string;
  readonly label: string;
  readonly kind: "query" | "queries" | "text" | "number" | "switch";
  /** What holds while it is empty. */
  readonly blank?: string;
}

export interface Form {
  readonly title: string;
  /** On its button. */
  readonly verb: string;
  readonly about: string;
  readonly fields: readonly Field[];
}

function form(
  tool: Tool,
  title: string,
  verb: string,
  about: string,
  rows: [string, string, Field["kind"], string?][],
): Form {
  return {
    title,
    verb,
    about,
    fields: rows.map(([flag, label, kind, blank]) => ({ key: `${tool}.${flag}`, label, kind, blank })),
  };
}

export const FORMS: Readonly<Record<Tool, Form>> = {
  run: form(
    "run",
    "Run",
    "Run",
    "One run, with its random choices drawn from a seed. A slider then goes through its events.",
    [
      ["seed", "Seed", "number", "fresh"],
      ["sample", "Sample", "number", "the first"],
      ["until", "Until time", "number", "the end"],
      ["max-steps", "Max steps", "number", "10,000,000"],
    ],
  ),
  search: form(
    "search",
    "Search",
    "Search",
    "Finds reachable states where a condition holds, over every choice and feasible order of events.",
    [
      ["query", "Condition", "query", "for example: final"],
      ["limit", "Limit", "number", "1"],
      ["depth", "Depth", "number", "any"],
      ["max-states", "Max states", "number", "1,000,000"],
      ["all", "All solutions", "switch"],
      ["weakest", "All inputs", "switch"],
      ["no-reduction", "No reduction", "switch"],
    ],
  ),
  check: form("check", "Check", "Check", "Decides a temporal formula, and shows a counterexample if it fails.", [
    ["query", "Formula", "query", "the model's asserts"],
    ["max-states", "Max states", "number", "1,000,000"],
    ["no-reduction", "No reduction", "switch"],
  ]),
  estimate: form(
    "estimate",
    "Estimate",
    "Estimate",
    "Means and probabilities from many runs, with confidence intervals. A parameter such as n=1..10 is swept.",
    [
      ["query", "Queries, one to a line, or QuaTEx", "queries", "for example: time"],
      ["seed", "Seed", "number", "fresh"],
      ["delta", "Delta", "number", "1%"],
      ["samples", "Samples", "number", "as needed"],
      ["alpha", "Alpha", "number", "0.05"],
      ["split", "Split on", "text", "no level"],
      ["versus", "Versus", "text", "name=value"],
      ["step", "Step of #", "text", "event"],
      ["until", "Until time", "number", "the end"],
      ["max-steps", "Max steps", "number", "10,000,000"],
    ],
  ),
  exact: form(
    "exact",
    "Exact",
    "Compute",
    "A mean or a probability from the state graph, with a proven bound on its error. A parameter such as n=1..10 is swept.",
    [
      ["query", "Query", "query", "for example: steps"],
      ["max-states", "Max states", "number", "1,000,000"],
      ["precision", "Precision", "number", "1e-9"],
    ],
  ),
  step: form("step", "Step", "Start", "Go through the model by hand, picking each event and branch yourself.", []),
  commands: form(
    "commands",
    "Commands",
    "Run commands",
    "Runs the file's own commands, such as reduce, rewrite and search, as Maude would.",
    [],
  ),
};

const PARAM: Field = { key: "param", label: "Parameters", kind: "text", blank: "name=value" };
const FOR_MAUDE: readonly Field[] = [
  { key: "init", label: "First state", kind: "text", blank: "initState" },
  { key: "module", label: "Module", kind: "text", blank: "the last" },
  { key: "reading", label: "Reading", kind: "text", blank: "by its operators" },
  { key: "strategy", label: "Strategy", kind: "text", blank: "any rule" },
  { key: "assign", label: "Assign", kind: "text", blank: "by the reading" },
];

export function fieldsOf({ tool, language }: Draft): Field[] {
  if (tool === "commands") return [];
  return [...FORMS[tool].fields, ...(language === "maude" ? FOR_MAUDE : []), PARAM];
}

const isQuatex = (text = ""): boolean => /\beval\s/.test(text) && text.includes("(");

/** Whether a field of the draft's form has a meaning at present. */
export const applies = ({ key }: Field, { settings }: Draft): boolean =>
  key !== "estimate.step" || isQuatex(settings["estimate.query"]);

/** The two would give the same result. */
export function asksAlike(a: Draft, b: Draft): boolean {
  const [ours, theirs] = [new Settings(a), new Settings({ ...b, tool: a.tool })];
  return readsAlike(a, b) && fieldsOf(a).every(({ key }) => ours.text(key) === theirs.text(key));
}

/** The library's messages name flags and commands. Here those are fields and tools. */
export function inFieldWords(message: string, draft: Draft): string {
  const everywhere = [...fieldsOf(draft), ...Object.values(FORMS).flatMap(({ fields }) => fields), ...FOR_MAUDE, PARAM];
  const labelOf = (flag: string): string | undefined =>
    flag === "rules" ? "Rules" : everywhere.find(({ key }) => key.split(".").at(-1) === flag)?.label;
  const inWords = (text: string): string =>
    text
      .replace(/: sscc estimate .*?(?: --until (\S+))?$/m, (_, until?: string) =>
        until === undefined ? ", use Estimate" : `, use Estimate with “Until time” ${until}`,
      )
      .replace(/(?<=--param \S+(?: --param \S+)*) --param\b/g, "")
      .replace("The flag --dot", "Save DOT")
      .replace(/\bsscc (run|search|check|estimate|exact)\b/g, (_, tool: Tool) => FORMS[tool].title)
      .replace(/(?<![\w-])--([a-z]+(?:-[a-z]+)*)/g, (flag, name: string) =>
        labelOf(name) === undefined ? `${flag} of the sscc command` : `“${labelOf(name)}”`,
      );
  // What follows is the model's own text.
  const [said, ...state] = message.split(/(?=The state: |from the state: )/);
  return inWords(said) + state.join("");
}

/** Whole numbers, in which a comma cannot be a decimal one. */
const COUNTS = ["seed", "max-steps", "max-states", "limit", "depth", "samples", "sample"];

/** Reads a draft's form. Throws `InputError`. */
export class Settings {
  constructor(private readonly draft: Draft) {}

  text(flag: string): string | undefined {
    const field = this.field(flag);
    const text = field && applies(field, this.draft) && this.draft.settings[field.key]?.trim();
    if (!text) return undefined;
    if (field.kind === "number") {
      const grouped = COUNTS.includes(field.key.split(".")[1])
        ? /^[1-9]\d{0,2}(,\d{3})+$/
        : /^[1-9]\d{0,2}(,\d{3}){2,}$/;
      if (grouped.test(text)) return text.replaceAll(",", "");
      const percent = typedNumber(/^(.*)%$/.exec(text)?.[1] ?? "");
      if (!Number.isNaN(percent))
        return field.key.endsWith(".delta") ? text : String(Number((percent / 100).toPrecision(15)));
      if (!Number.isNaN(typedNumber(text))) return text;
    }
    // Typing what an empty field shows means what the empty field does.
    if (text !== field.blank) return text;
    return /^for example: (.*)/.exec(text)?.[1];
  }

  required(flag: string): string {
    const text = this.text(flag);
    if (text === undefined)
      throw new InputError(`${this.draft.tool} needs a question`, undefined, "Type one into the first field.");
    return text;
  }

  number(flag: string): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    const value = typedNumber(text);
    if (!Number.isNaN(value)) return value;
    throw new InputError(
      `${this.field(flag)!.label} must be a number, not ${text}`,
      undefined,
      commaAdvice(text).trim() || "Write one such as 1000, 0.05 or 1e6.",
    );
  }

  /** A number, or a percentage. */
  width(flag: string): number | `${number}%` | undefined {
    const share = typedNumber(/^(.*)%$/.exec(this.text(flag) ?? "")?.[1] ?? "");
    return Number.isNaN(share) ? this.number(flag) : `${share}%`;
  }

  /** Each `name=value`. */
  parameters(flag = "param"): string[] {
    return (this.text(flag) ?? "").split(/[\s,;]+(?=[^\s=,;]+\s*=)/).filter(Boolean);
  }

  /** A QuaTEx program, or else the lines. */
  queries(): string[] | Quatex {
    const text = this.required("query");
    if (!isQuatex(text)) return text.split(/\s*\n\s*/);
    const step = this.text("step") ?? "event";
    if (step === "event" || step === "run") return { quatex: text, step };
    throw new InputError(`the step of # is event or run, not ${step}`);
  }

  /** The command that does the same. `seed` is the one that was used. */
  words(seed: number | undefined): string[] {
    const { draft } = this;
    const operands = [draft.name];
    const flags: string[] = [];
    for (const { key, kind } of fieldsOf(draft)) {
      const flag = key.split(".").at(-1)!;
      const text = flag === "seed" ? String(seed) : this.text(flag);
      if (text === undefined) continue;
      if (flag === "query") {
        const queries = kind === "queries" ? this.queries() : [text];
        if ("quatex" in queries) flags.push("--quatex", text);
        else operands.push(...queries);
      } else if (flag === "param" || flag === "versus")
        flags.push(...this.parameters(flag).flatMap((each) => [`--${flag}`, each]));
      else flags.push(`--${flag}`, ...(kind === "switch" ? [] : [text]));
    }
    if (languageOf(draft.name) !== draft.language) flags.push("--language", draft.language);
    if (draft.rules !== undefined) flags.push("--rules", rulesName(draft));
    const looksLikeFlag = operands.some((word) => word.startsWith("-"));
    return ["sscc", draft.tool, ...(looksLikeFlag ? [...flags, "--", ...operands] : [...operands, ...flags])];
  }

  private field(flag: string): Field | undefined {
    return fieldsOf(this.draft).find(({ key }) => key === flag || key === `${this.draft.tool}.${flag}`);
  }
}
