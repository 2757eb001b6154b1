// The entry of the worker that reads the model as it is typed, with the language server's service. It has no Z3.
import { parseParameters } from "../library/parameters.js";
import { mentions } from "../library/query-parameters.js";
import { completionsAt, hoverAt } from "../lsp/answers.js";
import { type Reader, readerFor, type Reading } from "../lsp/reading.js";
import { type Draft, readsAlike, resolverOf, rulesName } from "./draft.js";
import { Settings } from "./fields.js";
import { problemOf, problemsOf } from "./problem.js";
import type { Answers, Question } from "./protocol.js";

let last: { readonly draft: Draft; readonly reader: Reader; readonly reading: Reading } | undefined;

/** One that a query has may be the query's alone, and the tool then tells. */
function paramsOf(draft: Draft): Record<string, string> {
  const queries = Object.entries(draft.settings).flatMap(([key, text]) => (key.endsWith(".query") ? text : []));
  const given = Object.entries(parseParameters(new Settings(draft).parameters(), true).params);
  return Object.fromEntries(given.filter(([name]) => !queries.some((text) => mentions(text, name, draft.language))));
}

/** A mistake in the field of parameters is reported by itself, and keeps nothing else from being read. */
function mistakeInFields(draft: Draft): unknown {
  try {
    return void paramsOf(draft);
  } catch (error) {
    return error;
  }
}

async function readingOf(draft: Draft): Promise<Reading> {
  if (last && readsAlike(last.draft, draft) && last.draft.name === draft.name) return last.reading;
  const reader = last?.draft.language === draft.language ? last.reader : await readerFor(draft.language);
  const reading = reader(
    { name: draft.name, text: draft.text },
    {
      params: mistakeInFields(draft) ? {} : paramsOf(draft),
      rules: draft.rules === undefined ? undefined : { name: rulesName(draft), text: draft.rules },
      resolve: resolverOf(draft),
    },
  );
  last = { draft, reader, reading };
  return reading;
}

async function answer({ kind, draft, at }: Question): Promise<Answers[keyof Answers]> {
  if (kind === "read" || at === undefined) {
    const mistake = mistakeInFields(draft);
    const { problems } = await readingOf(draft);
    return [
      ...(mistake ? problemsOf(mistake, draft) : []),
      ...problems.map(({ error, severity }) => ({ ...problemOf(error, draft), severity })),
    ];
  }
  const { source, offset } = at;
  const reading =
    source.name === rulesName(draft)
      ? (await readerFor("maude"))(source, { resolve: resolverOf(draft) })
      : await readingOf(draft);
  return (kind === "hover" ? hoverAt : completionsAt)(reading, source, offset);
}

let queue = Promise.resolve();
addEventListener("message", ({ data }: MessageEvent<Question>) => {
  queue = queue.then(async () => postMessage(await answer(data).catch(() => undefined)));
});
