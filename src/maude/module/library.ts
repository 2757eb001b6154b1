import type { Source } from "../../diagnostic/errors.js";
import { maudeFiles } from "../../generated/maudeFiles.js";
import { BUBBLE } from "../syntax/bubbles.js";
import { Reader } from "../syntax/reader.js";
import type { Item, ModuleSyntax, Name } from "../syntax/tree.js";

/** A module, view or command of a built-in file, found without reading the file. */
export interface LibraryEntry {
  readonly keyword: string;
  readonly name: string;
  /** The offset in its file. */
  readonly start: number;
  read(): Item;
}

/** In the files of theories/ and rules/, each of these starts a line. */
const ENTRY = /^(fmod|mod|omod|fth|th|oth|smod|sth|view|load|set) +([^\s{]+)/gm;

const indexed = new Map<string, LibraryEntry[]>();

/** The path in the package of the file that `load name` means. A folder in the name is ignored. */
export function builtinPath(name: string): string | undefined {
  const file = `${name.replace(/^.*[/\\]/, "").replace(/\.maude$/, "")}.maude`;
  return [`theories/${file}`, `rules/${file}`].find((path) => Object.hasOwn(maudeFiles, path));
}

export const theoryFiles = (): string[] => Object.keys(maudeFiles).filter((path) => path.startsWith("theories/"));

/** Maude's hooks name classes of its C++. Ours are in lower case, but for that of bubbles. */
export const isForeign = (hook: string): boolean => /^[A-Z]/.test(hook) && hook !== BUBBLE;

export function foreignHook({ declarations }: ModuleSyntax): Name | undefined {
  for (const declaration of declarations) {
    const text = declaration.kind === "operators" ? declaration.attributes.special?.[0] : undefined;
    if (text !== undefined && isForeign(text)) return { text, span: declaration.span };
  }
  return undefined;
}

export const builtinSource = (path: string): Source => ({ name: path, text: maudeFiles[path] });

export function entriesOf(path: string): LibraryEntry[] {
  if (!indexed.has(path)) {
    const source = builtinSource(path);
    const entries = [...source.text.matchAll(ENTRY)].map(({ 1: keyword, 2: name, index }) => {
      let item: Item | undefined;
      return { keyword, name, start: index, read: () => (item ??= new Reader(source, index).next()!) };
    });
    indexed.set(path, entries);
  }
  return indexed.get(path)!;
}
