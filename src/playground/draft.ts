// All that the user has typed. Links and the browser's storage hold it as JSON, so its shape is a stored format.
import type { Source } from "../diagnostic/errors.js";
import { type LanguageName, LANGUAGES } from "../library/language.js";

export const TOOLS = ["run", "search", "check", "estimate", "exact", "step", "commands"] as const;

export type Tool = (typeof TOOLS)[number];

export interface Draft {
  /** A file's name. */
  readonly name: string;
  readonly language: LanguageName;
  readonly text: string;
  /** The calculus's rules, if they were edited. */
  readonly rules?: string;
  /** What the model imports, loads or takes tables from, by the paths from its folder. */
  readonly files?: Readonly<Record<string, string>>;
  readonly tool: Tool;
  /** The forms' fields as typed, by the keys in fields.ts. */
  readonly settings: Readonly<Record<string, string>>;
}

export const textsIn = (value: unknown): Record<string, string> =>
  Object.fromEntries(
    Object.entries(typeof value === "object" ? (value ?? {}) : {}).filter(([, each]) => typeof each === "string"),
  );

/** Takes what it knows from a value of unknown origin. */
export function asDraft(value: unknown): Draft | undefined {
  const { name, language, text, rules, files, tool, settings } = Object(value) as Record<string, unknown>;
  const known = LANGUAGES.find((each) => each === language);
  if (known === undefined || typeof text !== "string") return undefined;
  return {
    name: typeof name === "string" && name !== "" ? name.slice(0, 200) : `model.${known}`,
    language: known,
    text,
    ...(typeof rules === "string" && known !== "maude" && { rules }),
    ...(Object.keys(textsIn(files)).length > 0 && { files: textsIn(files) }),
    tool: TOOLS.find((each) => each === tool && (each !== "commands" || known === "maude")) ?? "run",
    settings: textsIn(settings),
  };
}

/** The name by which messages and the command line know the edited rules. */
export const rulesName = ({ language }: Draft): string => `edited-${language}.maude`;

/** The two are the same model, whatever is asked of them. */
export function readsAlike(a: Draft, b: Draft): boolean {
  const [ours, theirs] = [Object.entries(a.files ?? {}), new Map(Object.entries(b.files ?? {}))];
  const sameFiles = ours.length === theirs.size && ours.every(([name, text]) => theirs.get(name) === text);
  return (
    sameFiles &&
    a.text === b.text &&
    a.rules === b.rules &&
    a.language === b.language &&
    a.settings.param === b.settings.param
  );
}

/** The path from the model's folder of what the file `from` calls `path`. */
export function pathFrom(from: string, path: string): string {
  const parts = from.split("/").slice(0, -1);
  for (const part of path.split(/[/\\]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/** A browser does not tell the folder of an attached file, so its bare name will do. */
export function resolverOf({
  name: model,
  text,
  files = {},
}: Draft): (path: string, from: string) => Source | undefined {
  return (path, from) => {
    const whole = pathFrom(Object.hasOwn(files, from) ? from : "", path);
    const names = [whole, whole.replace(/.*\//, "")].flatMap((name) => [name, `${name}.maude`]);
    const name = names.find((each) => Object.hasOwn(files, each));
    if (name !== undefined) return { name, text: files[name] };
    return names.slice(0, 2).includes(model.replace(/.*\//, "")) ? { name: model, text } : undefined;
  };
}
