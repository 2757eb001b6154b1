export const LANGUAGES = ["sscc", "stcc", "vpspa", "rtpa", "stopa", "maude"] as const;

export type LanguageName = (typeof LANGUAGES)[number];

/** The language that a file's extension stands for, in upper or lower case. */
export function languageOf(fileName: string): LanguageName | undefined {
  return LANGUAGES.find((language) => fileName.toLowerCase().endsWith(`.${language}`));
}

export { READINGS } from "../analysis/specification.js";
