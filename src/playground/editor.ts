import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { LanguageName } from "../library/language.js";
import { colour } from "../report/palette.js";
import { type Assistant, assistance } from "./assistance.js";
import { highlighting, languageSupport } from "./highlight.js";
import type { Problem } from "./protocol.js";

const tinted = (name: Parameters<typeof colour>[0], percent: number): string =>
  `color-mix(in srgb, ${colour(name)} ${percent}%, transparent)`;

const theme = EditorView.theme({
  "&": { height: "100%", color: colour("ink"), fontSize: "12.5px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { padding: "12px 0" },
  // A line that is wrapped hangs, so that it does not pass for two.
  ".cm-line": { padding: "0 12px 0 calc(2px + 4ch)", textIndent: "-4ch" },
  ".cm-cursor": { borderLeftColor: colour("ink") },
  ".cm-gutters": { border: "none", backgroundColor: colour("paper"), color: colour("line") },
  ".cm-lineNumbers .cm-gutterElement": { paddingLeft: "12px" },
  ".cm-foldGutter": { display: "none !important" },
  ".cm-activeLine, .cm-activeLineGutter": { backgroundColor: "transparent" },
  "&.cm-focused .cm-activeLine, &.cm-focused .cm-activeLineGutter": { backgroundColor: tinted("accent", 6) },
  ".cm-selectionBackground": { background: `${tinted("accent", 24)} !important` },
  ".cm-selectionMatch, .cm-searchMatch, &.cm-focused .cm-matchingBracket": { backgroundColor: tinted("warn", 20) },
  ".cm-tooltip, .cm-panels": { borderColor: colour("rule"), backgroundColor: colour("page"), color: colour("ink") },
  ".cm-tooltip": { borderRadius: "6px" },
  ".cm-completionIcon": { display: "none" },
  ".cm-completionDetail": { fontFamily: "var(--sans)", fontStyle: "normal", opacity: "0.7", marginLeft: "1.5ch" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { fontFamily: "var(--mono)", "& > li": { padding: "2px 8px" } },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: colour("accent"),
    color: colour("paper"),
  },
  ".cm-diagnostic": { maxWidth: "36em", fontFamily: "var(--sans)" },
  ".cm-button, .cm-textfield": { minHeight: "0", background: colour("paper"), color: "inherit", fontSize: "12px" },
});

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();

  constructor(
    parent: HTMLElement,
    private readonly label: string,
    private readonly onChange: (text: string) => void,
    private readonly assistant: Assistant,
  ) {
    this.view = new EditorView({ parent });
  }

  /** Another text, with a history of its own. A table has no language. */
  open(text: string, language: LanguageName | undefined): void {
    const extensions = [
      basicSetup,
      lintGutter(),
      theme,
      highlighting,
      language === undefined ? [] : [this.language.of(languageSupport(language)), assistance(this.assistant)],
      // The page takes this key to start the analysis.
      Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": this.label }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && this.onChange(state.doc.toString())),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** As an edit, which can be undone. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  highlightAs(language: LanguageName): void {
    this.view.dispatch({ effects: this.language.reconfigure(languageSupport(language)) });
  }

  mark(problems: readonly Problem[]): void {
    const diagnostics = problems.map(({ severity, message, hint, place }): Diagnostic => ({
      from: this.within(place!.from),
      to: this.within(place!.to),
      severity: severity === "error" ? "error" : "warning",
      message: hint === undefined ? message : `${message}\n${hint}`,
    }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  goTo(offset: number): void {
    this.view.dispatch({ selection: { anchor: this.within(offset) }, scrollIntoView: true });
    this.view.focus();
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }
}
