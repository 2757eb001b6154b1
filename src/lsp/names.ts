// The names of a model, and what each stands for. Every language fills in the same index.
import type { Source, Span } from "../diagnostic/errors.js";

/** Something that has a name. */
export interface Entity {
  readonly name: string;
  /** In the manual's words: "process", "parameter", "sort". */
  readonly what: string;
  /** Its name in its declaration, and that whole declaration. A channel or a space may have none. */
  readonly declared?: { readonly name: Span; readonly whole: Span };
  /** Where it can be used, if that is not everywhere. */
  readonly scope?: Span;
  /** Why it cannot be renamed. */
  readonly fixed?: string;
}

export interface Occurrence extends Span {
  /** In Maude a word may belong to several operators. */
  readonly entities: readonly Entity[];
}

export interface Heading {
  readonly name: string;
  readonly what: string;
  readonly whole: Span;
  readonly selection: Span;
  readonly children: Heading[];
}

export interface Suggestion {
  readonly name: string;
  readonly what: string;
  readonly entity?: Entity;
}

export interface Names {
  readonly occurrences: readonly Occurrence[];
  /** The nearest names first. */
  suggestions(source: Source, offset: number): Suggestion[];
  outline(source: Source): Heading[];
  /** Where the word that ends at this offset starts. Undefined in a comment or a string. */
  wordStart(source: Source, offset: number): number | undefined;
  /** Why this cannot be a name, if it cannot. */
  objection(name: string): string | undefined;
}

export const holds = (span: Span, source: Source, offset: number): boolean =>
  span.source.name === source.name && span.start <= offset && offset <= span.end;

export const textAt = ({ source, start, end }: Span): string => source.text.slice(start, end);

export const lineBefore = ({ text }: Source, offset: number): string =>
  text.slice(offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1, offset);

/** The same for one entity in two analyses. */
export const keyOf = ({ name, declared }: Entity): string =>
  declared === undefined ? name : `${name} ${declared.name.start} ${declared.name.source.name}`;

export function occurrenceAt({ occurrences }: Names, source: Source, offset: number): Occurrence | undefined {
  return occurrences.findLast((each) => each.start <= offset && holds(each, source, offset));
}

/** The occurrences of these entities, and of all that share a word with them. It adds those to `keys`. */
export function occurrencesOf({ occurrences }: Names, name: string, keys: Set<string>): Occurrence[] {
  const named = occurrences.filter(({ entities }) => entities[0].name === name);
  for (;;) {
    const { size } = keys;
    const found = named.filter(({ entities }) => entities.some((each) => keys.has(keyOf(each))));
    for (const { entities } of found) for (const each of entities) keys.add(keyOf(each));
    if (keys.size === size) return found;
  }
}
