import { Inconclusive, InputError, type Span } from "../diagnostic/errors.js";
import { asLimit } from "../library/limits.js";
import { type Draft, rulesName } from "./draft.js";
import { inFieldWords } from "./fields.js";
import type { Problem } from "./protocol.js";

const CONTEXT = 80;

function placeOf({ source, start, end }: Span, { line = 1, column = 1 }: InputError, draft: Draft): Problem["place"] {
  const { name, text } = source;
  const lineEnd = (text + "\n").indexOf("\n", start);
  const stop = Math.min(Math.max(end, start + 1), lineEnd, start + CONTEXT);
  return {
    pane:
      name === draft.name
        ? "model"
        : name === rulesName(draft)
          ? "rules"
          : Object.hasOwn(draft.files ?? {}, name)
            ? "files"
            : undefined,
    ...{ file: name, from: start, to: end, line, column },
    excerpt: [
      text.slice(start - Math.min(column - 1, CONTEXT), start),
      text.slice(start, stop),
      text.slice(stop, Math.min(lineEnd, stop + CONTEXT)),
    ],
  };
}

export function problemOf(thrown: unknown, draft: Draft): Problem {
  const error = asLimit(thrown);
  if (error instanceof Inconclusive) return { severity: "inconclusive", message: inFieldWords(error.message, draft) };
  if (!(error instanceof InputError)) {
    return {
      severity: "inconclusive",
      message: `internal error: ${error instanceof Error ? error.message : String(error)}`,
    };
  }
  return {
    severity: "error",
    message: inFieldWords(error.message, draft),
    hint: error.hint && inFieldWords(error.hint, draft),
    place: error.span && placeOf(error.span, error, draft),
  };
}

export const problemsOf = (thrown: unknown, draft: Draft): Problem[] =>
  (thrown instanceof InputError ? thrown.problems : [thrown]).map((each) => problemOf(each, draft));
