// Completion and hover in CodeMirror, from the answers of the language service.
import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { EditorState, type Extension } from "@codemirror/state";
import { hoverTooltip, type Tooltip } from "@codemirror/view";
import type { Completions, Hover } from "../lsp/answers.js";
import { html } from "../report/dom.js";

export interface Assistant {
  complete(offset: number): Promise<Completions | undefined>;
  hover(offset: number): Promise<Hover | undefined>;
}

export function assistance(assistant: Assistant): Extension {
  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[\p{L}_][\p{L}\d_]+/u)) return null;
    const found = await assistant.complete(context.pos);
    if (found === undefined) return null;
    const typed = context.state.sliceDoc(found.from, context.pos);
    // Enter after a whole word must start a line, and not accept a longer word.
    if (!context.explicit && found.options.some(({ name }) => name === typed)) return null;
    const options = found.options
      .filter(({ name }) => name.toLowerCase().startsWith(typed.toLowerCase()))
      .map(({ name, what, declaration }) => ({
        label: name,
        detail: what,
        info: declaration,
        boost: declaration ? 1 : 0,
      }));
    return { from: found.from, options };
  }

  async function hover(offset: number): Promise<Tooltip | null> {
    const found = await assistant.hover(offset);
    if (found === undefined) return null;
    const { from, to, title, declaration, comment } = found;
    const parts = [
      declaration && html("pre", "", declaration),
      html("p", "note", title),
      comment && html("p", "", comment),
    ];
    return { pos: from, end: to, above: true, create: () => ({ dom: html("div", "declared", parts) }) };
  }

  const data = [{ autocomplete: complete }];
  return [EditorState.languageData.of(() => data), hoverTooltip((_, offset) => hover(offset), { hideOnChange: true })];
}
