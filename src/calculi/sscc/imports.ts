// Reads a file with those that it imports.
import type { LanguageOptions } from "../../analysis/specification.js";
import { InputError, type Source } from "../../diagnostic/errors.js";
import { Problems } from "../../diagnostic/problems.js";
import type { Gaps } from "../shared/gaps.js";
import { parseModel } from "./syntax.js";
import type { FileName, Statement } from "./tree.js";

const DEEPEST_IMPORT = 200;

export function fileNamed({ path, span }: FileName, resolve: LanguageOptions["resolve"], advice = ""): Source {
  const source = resolve?.(path, span.source.name);
  if (source !== undefined) return source;
  throw new InputError(`there is no file ${path}`, span, `The path is relative to ${span.source.name}.${advice}`);
}

const lastName = ({ name }: Source): string => name.replace(/^.*[/\\]/, "");

/** One file can be reached by several paths. */
const areOne = (one: Source, other: Source): boolean => one.text === other.text && lastName(one) === lastName(other);

/** The declarations of an imported file follow its first `import`. */
export function readModel(main: Source, gaps: Gaps, resolve: LanguageOptions["resolve"]): Statement[] {
  const statements: Statement[] = [];
  const problems = new Problems();
  const read: Source[] = [];

  function enter(source: Source, open: readonly Source[]): void {
    read.push(source);
    for (const statement of parseModel(source, gaps)) {
      statements.push(statement);
      if (statement.kind === "import") problems.attempt(() => follow(statement.file, [...open, source]));
    }
  }

  function follow(file: FileName, open: readonly Source[]): void {
    const source = fileNamed(file, resolve);
    const first = open.findIndex((each) => areOne(each, source));
    if (first >= 0) {
      const chain = [...open.slice(first + 1), source].map(lastName).join(", which imports ");
      const message = `the imports form a cycle: ${lastName(open[first])} imports ${chain}`;
      throw new InputError(message, file.span, "Remove this import: a file can use what its importers declare.");
    }
    if (open.length > DEEPEST_IMPORT) throw new InputError(`imports are nested over ${DEEPEST_IMPORT} deep`, file.span);
    if (!read.some((each) => areOne(each, source))) enter(source, open);
  }

  enter(main, []);
  problems.throwIfAny();
  return statements;
}
