// Checks what is left of a model that has syntax errors, so that one slip does not hide every other problem.
import type { Language, Specification } from "../../analysis/specification.js";
import { InputError, type Span } from "../../diagnostic/errors.js";
import { Problems } from "../../diagnostic/problems.js";
import { textOf } from "../../syntax/expression.js";
import type { Parser } from "../../syntax/parser.js";

/** The words of a whole large file could fill the heap. */
const MOST_CHARACTERS = 1_000_000;

const wordsIn = (text: string): string[] => text.normalize("NFC").match(/[\p{L}_][\p{L}\p{M}\p{N}_]*/gu) ?? [];

/** The stretches of a model that could not be read, and why. */
export class Gaps {
  readonly problems = new Problems();
  private readonly words = new Map<string, InputError>();
  private length = 0;
  private explainsAll = false;

  add(span: Span, error: InputError): void {
    this.problems.add(error);
    this.length += span.end - span.start;
    this.explainsAll ||= this.length > MOST_CHARACTERS;
    if (this.explainsAll) return;
    const text = textOf(span);
    for (const word of wordsIn(text)) this.words.set(word, error);
    // A file that it names could declare anything. After a brace too many, earlier lines may be in the wrong block.
    this.explainsAll = /\b(import|data)\b|"/.test(text) || text.split("}").length > text.split("{").length;
  }

  /** The error of a gap that has this word. */
  errorNear(word: string): InputError | undefined {
    return this.words.get(word);
  }

  /**
   * Whether the problem might go once the gaps are filled. Any word in a gap may be declared there, and a problem
   * of the whole file, such as that it has no `run`, may be answered there.
   */
  mayExplain({ span }: InputError, parser: Parser): boolean {
    if (this.explainsAll || span === undefined || span.start === span.end) return true;
    return wordsIn(textOf(span)).some((word) => this.words.has(word) && !parser.isKeyword(word));
  }
}

/** `read` goes on past the gaps that it notes. Their errors come first, and then the problems that they cannot explain. */
export const despiteGaps =
  (parser: Parser, read: (...given: [...Parameters<Language>, Gaps]) => Specification): Language =>
  (source, options, host) => {
    const gaps = new Gaps();
    const { problems } = gaps;
    const warn = (warning: InputError): void => void (problems.any || host.warn(warning));
    let specification: Specification | undefined;
    try {
      specification = read(source, options, { ...host, warn }, gaps);
    } catch (error) {
      if (!problems.any) throw error;
      const found = error instanceof InputError ? error.problems : [];
      for (const problem of found) {
        const { message, span, hint } = problem;
        if (!gaps.mayExplain(problem, parser)) problems.add(new InputError(message, span, hint));
      }
    }
    problems.throwIfAny();
    return specification!;
  };
