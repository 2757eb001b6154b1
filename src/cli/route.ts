import { existsSync, statSync } from "node:fs";
import { languageOf } from "../library/language.js";

const COMMANDS = ["run", "search", "check", "estimate", "exact", "test", "worker", "playground", "lsp"] as const;

export type CommandName = (typeof COMMANDS)[number];

/** Whether the arguments are those of `maude`: files and flags with one dash, and no command. */
export function isForMaude(args: readonly string[]): boolean {
  const word = args.find(
    (arg, index) => !arg.startsWith("-") && !/^--(max-memory|max-stack|solver-limit)$/.test(args[index - 1]),
  );
  if (word === "help" || COMMANDS.some((name) => name === word)) return false;
  if (args.some((arg) => ["--help", "-h", "--version", "-V"].includes(arg))) return false;
  if (word === undefined) return !args.some((arg) => /^--(?!max-|show-code|solver-limit)/.test(arg));
  const language = languageOf(word);
  if (language !== undefined) return language === "maude";
  return /[./\\]/.test(word) || existsSync(word) || existsSync(`${word}.maude`);
}

const LARGEST_SHORT_FILE = 8192;

export const filesIn = (args: readonly string[]): string[] => args.filter((arg) => arg === "-" || !arg.startsWith("-"));

/** Whether the arguments are only small Maude files and Maude's flags, so that it is worth reading them to see if they are short. */
export function mayBeShort(args: readonly string[]): boolean {
  const files = filesIn(args);
  if (files.length === 0 || args.some((arg) => arg.startsWith("--") || arg === "-interactive")) return false;
  try {
    return files.every((path) => {
      const found = statSync(path);
      return languageOf(path) === "maude" && found.isFile() && found.size <= LARGEST_SHORT_FILE;
    });
  } catch {
    // The session says what is wrong with a file.
    return false;
  }
}

/** Pictures are drawn by packages that are ES modules, which a cached bundle cannot import. */
export function needsModules(args: readonly string[]): boolean {
  return args.some((arg) => /^(playground$|lsp$|--(report|dot|csv)\b)/.test(arg));
}
