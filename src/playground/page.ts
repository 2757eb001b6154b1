// The entry of the page. It holds the draft, and the bar that opens, saves and shares one.
import { InputError } from "../diagnostic/errors.js";
import { decode, LARGEST_INPUT, tooLarge } from "../library/decode.js";
import { type LanguageName, languageOf, LANGUAGES } from "../library/language.js";
import { type Child, fill, html } from "../report/dom.js";
import { download } from "../report/figure.js";
import { catalogue } from "./catalogue.js";
import { asDraft, type Draft, rulesName } from "./draft.js";
import { draftIn, fragmentOf } from "./link.js";
import { freshId, lastShown, onDraftStored, storeDraft, storedDrafts, dropOldDrafts } from "./storage.js";
import { Tools } from "./tools.js";
import { byId, Writing } from "./writing.js";

let current: { id: string; draft: Draft; edited: boolean };
/** Edited rules, kept while another language is chosen. */
const rulesAside = new Map<LanguageName, string | undefined>();

const writing = new Writing(change);
const tools = new Tools(change, writing);
const menu = byId<HTMLSelectElement>("examples");
const languages = byId<HTMLSelectElement>("language");

function notify(tone: "plain" | "warn", ...content: Child[]): void {
  byId("notice").className = tone;
  byId("notice").hidden = false;
  fill(byId("notice-text"), content);
}

/** The address must not go on naming a draft that has changed. */
function forgetLink(): void {
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
  byId("notice").hidden = true;
}

function keep(): void {
  const { draft, edited } = current;
  if (!storeDraft(current) && edited)
    notify("warn", "This browser will not store your text, so a reload would lose it. Save it as a file.");
  byId("name").textContent = draft.name;
  document.title = `${draft.name}: sscc playground`;
  languages.value = draft.language;
}

function change(changes: Partial<Draft>): void {
  const edited = current.edited || "text" in changes || "rules" in changes;
  current = { id: current.id, draft: asDraft({ ...current.draft, ...changes })!, edited };
  if (Object.keys(changes).some((key) => key !== "tool")) forgetLink();
  keep();
  writing.update(current.draft);
  tools.update(current.draft);
}

function open(draft: Draft, { id = freshId(), edited = false, linked = false } = {}): void {
  current = { id, draft, edited };
  rulesAside.clear();
  if (!linked) forgetLink();
  keep();
  dropOldDrafts();
  writing.open(draft, !linked);
  tools.open(draft);
  fillMenu();
}

function fillMenu(): void {
  const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
  const group = (label: string, entries: string[][]): Child =>
    entries.length > 0 &&
    html(
      "optgroup",
      { label },
      entries.map(([value, text]) => html("option", { value }, text)),
    );
  const own = storedDrafts().filter(({ id, edited }) => edited && id !== current.id);
  const examplesOf = (language: LanguageName): string[][] =>
    catalogue.examples.filter((each) => each.language === language).map(({ name }) => [name, name]);
  fill(
    menu,
    html("option", { value: "", hidden: true }, "Examples"),
    group(
      "Your drafts",
      own.map(({ id, draft, time }) => [id, `${draft.name}, ${when.format(time)}`]),
    ),
    LANGUAGES.map((language) => group(language === "maude" ? "Maude" : language, examplesOf(language))),
  );
  menu.value = !current.edited && catalogue.examples.includes(current.draft) ? current.draft.name : "";
}

function complain(error: unknown): void {
  if (!(error instanceof InputError)) throw error;
  notify("warn", error.file && `${error.file}: `, error.message, error.hint && `. ${error.hint}`);
}

async function followLink(): Promise<void> {
  const draft = await draftIn(location.hash);
  if (draft === undefined) return;
  open(draft, { linked: true });
  const rules = draft.rules === undefined ? "" : ", with edited rules";
  notify("plain", `This model came from a link${rules}. Nothing runs until you start it.`);
}

async function share(): Promise<void> {
  history.replaceState(null, "", await fragmentOf(current.draft));
  const field = html("input", { type: "text", readonly: true, value: location.href, "aria-label": "Link" });
  const copied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  notify("plain", copied ? "Link copied." : "Copy this link.", field);
  field.select();
}

async function openFile(file: File): Promise<void> {
  if (file.size > LARGEST_INPUT) throw tooLarge(file.name);
  const text = decode(new Uint8Array(await file.arrayBuffer()), file.name);
  open({ name: file.name, language: languageOf(file.name) ?? current.draft.language, text, tool: "run", settings: {} });
}

fill(
  languages,
  LANGUAGES.map((value) => html("option", { value }, value === "maude" ? "Maude" : value)),
);
languages.addEventListener("change", () => {
  const { draft } = current;
  const language = languages.value as LanguageName;
  rulesAside.set(draft.language, draft.rules);
  const rules = rulesAside.get(language);
  const name = `${draft.name.replace(/\.\w+$/, "")}.${language}`;
  change({ language, name, ...((rules ?? draft.rules) !== undefined && { rules }) });
});
menu.addEventListener("change", () => {
  const own = storedDrafts().find(({ id }) => id === menu.value);
  const draft = own?.draft ?? catalogue.examples.find(({ name }) => name === menu.value);
  if (draft !== undefined) open(draft, own);
});
// An example that has been edited can then be chosen again.
menu.addEventListener("focus", () => current.edited && fillMenu());
byId("share").addEventListener("click", () => void share());
byId("dismiss").addEventListener("click", () => (byId("notice").hidden = true));
byId("open").addEventListener("click", () => byId("file").click());
byId<HTMLInputElement>("file").addEventListener("change", function () {
  for (const file of this.files ?? []) openFile(file).catch(complain);
  this.value = "";
});
byId("save").addEventListener("click", () => {
  const { draft } = current;
  if (byId("rules").hidden) download(draft.name.replace(/^.*[/\\]/, ""), "text/plain", draft.text);
  else download(rulesName(draft), "text/plain", draft.rules ?? catalogue.rules[draft.language] ?? "");
});
// Two tabs that show one draft part ways as soon as either changes it.
onDraftStored((id) => {
  if (id !== current.id || JSON.stringify(lastShown()?.draft) === JSON.stringify(asDraft(current.draft))) return;
  current.id = freshId();
  keep();
});
addEventListener("hashchange", () => void followLink().catch(complain));

const failure = await followLink().catch((error: unknown) => error);
if (current! === undefined) {
  const last = lastShown();
  open(last?.draft ?? catalogue.examples[0], last);
}
byId("app").hidden = false;
byId("unstarted").remove();
if (failure !== undefined) complain(failure);
