// The entry of the page. It holds the draft, and the bar that opens, saves and shares one.
import { InputError } from "../diagnostic/errors.js";
import { decode, LARGEST_INPUT, tooLarge } from "../library/decode.js";
import { type LanguageName, languageOf, LANGUAGES } from "../library/language.js";
import { button, type Child, fill, html } from "../report/dom.js";
import { download } from "../report/figure.js";
import { catalogue } from "./catalogue.js";
import { asDraft, type Draft } from "./draft.js";
import { draftIn, fragmentOf } from "./link.js";
import * as storage from "./storage.js";
import { fingerprint, freshId, type StoredDraft } from "./storage.js";
import { Tools } from "./tools.js";
import { byId, Writing } from "./writing.js";

let current: StoredDraft;

const writing = new Writing(change, switchTo);
const tools = new Tools(change, writing);
const menu = byId<HTMLSelectElement>("examples");
const languages = byId<HTMLSelectElement>("language");
const nameField = byId<HTMLInputElement>("name");
const examples = new Map(catalogue.examples.map((draft) => [fingerprint({ draft, rulesAside: {} }), draft.name]));

const titleOf = (language: LanguageName): string => (language === "maude" ? "Maude" : language);
const saveText = (name: string, text: string): void => download(name.replace(/^.*[/\\]/, ""), "text/plain", text);

/** What one action has to say adds up. */
function notify(tone: "plain" | "warn", ...content: Child[]): void {
  const notice = byId("notice");
  const earlier = notice.hidden ? [] : [...byId("notice-text").childNodes];
  if (notice.hidden || tone === "warn") notice.className = tone;
  notice.hidden = false;
  fill(byId("notice-text"), earlier, earlier.length > 0 && " ", content);
}

const clearNotice = (): void => void (byId("notice").hidden = true);

/** The address must not go on naming a draft that has changed. */
function forgetLink(): void {
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
}

function keep(): void {
  const { draft, edited } = current;
  if (!storage.storeDraft(current) && edited) {
    clearNotice();
    notify("warn", "This browser will not store your text, so a reload would lose it. Save it as a file.");
  }
  nameField.value = draft.name;
  document.title = `${draft.name}: sscc playground`;
  languages.value = draft.language;
}

function makeRoom(): void {
  for (const { draft, ...rest } of storage.dropOldDrafts(current.id, new Set(examples.keys()))) {
    const restore = button({ class: "link" }, () => open({ ...rest, draft, time: Date.now() }), "Open it");
    const text = `The browser keeps ${storage.MOST_DRAFTS} drafts, so the oldest, ${draft.name}, has been dropped.`;
    notify(
      "warn",
      text,
      button({ class: "link" }, () => saveText(draft.name, draft.text), "Save it"),
      restore,
    );
  }
}

function change(changes: Partial<Draft>, rulesAside = current.rulesAside): void {
  const before = current;
  const next = { ...current, draft: asDraft({ ...current.draft, ...changes })!, rulesAside, time: Date.now() };
  current = { ...next, edited: fingerprint(next) !== next.origin };
  if (Object.keys(changes).some((key) => key !== "tool")) {
    forgetLink();
    if (byId("notice").className !== "warn") clearNotice();
  }
  keep();
  if (current.edited && !before.edited) makeRoom();
  if (current.edited !== before.edited || current.draft.name !== before.draft.name) fillMenu();
  writing.update(current.draft);
  tools.update(current.draft);
}

function switchTo(language: LanguageName, name = `${current.draft.name.replace(/\.\w+$/, "")}.${language}`): void {
  const { draft } = current;
  const { [language]: rules, ...aside } = { ...current.rulesAside, [draft.language]: draft.rules };
  change({ language, name, rules }, aside);
}

/** A draft that nobody has changed yet. */
function begun(draft: Draft): StoredDraft {
  const origin = fingerprint({ draft, rulesAside: {} });
  return { id: freshId(), draft, rulesAside: {}, time: Date.now(), edited: false, origin };
}

function open(stored: StoredDraft, { linked = false, fromMenu = false } = {}): void {
  current = { ...stored, origin: stored.origin ?? (stored.edited ? undefined : fingerprint(stored)) };
  clearNotice();
  if (!linked) forgetLink();
  keep();
  makeRoom();
  writing.open(current.draft, !linked);
  const stopped = tools.open(current.draft);
  if (stopped.length > 0) notify("plain", `Stopped for the model that was open before: ${stopped.join(", ")}.`);
  // The arrow keys go through the menu by changing it, so its entries stay where they are.
  if (!fromMenu) fillMenu();
}

/** It stays in the menu as it came, whatever becomes of the copy that is opened. */
function openFrom(opened: "link" | "file", draft: Draft): void {
  const copy = begun(draft);
  storage.storeDraft({ ...copy, id: `${opened}-${draft.language}-${copy.origin}`, opened });
  open(copy, { linked: opened === "link" });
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
  const entry = ({ id, draft, time, opened }: StoredDraft): string[] => [
    id,
    [draft.name, opened, when.format(time)].filter(Boolean).join(", "),
  ];
  const stored = storage.storedDrafts();
  const opened = stored.filter((each) => each.opened);
  const examplesOf = (language: LanguageName): string[][] =>
    catalogue.examples.filter((each) => each.language === language).map(({ name }) => [name, name]);
  fill(
    menu,
    html("option", { value: "", hidden: true }, "Examples"),
    group("Your drafts", stored.filter(({ edited }) => edited).map(entry)),
    group("Links and files that you opened", opened.map(entry)),
    LANGUAGES.map((language) => group(titleOf(language), examplesOf(language))),
  );
  const { id, edited, origin = "" } = current;
  menu.value = edited ? id : (opened.find((each) => each.origin === origin)?.id ?? examples.get(origin) ?? "");
}

function complain(error: unknown): void {
  if (!(error instanceof InputError)) throw error;
  clearNotice();
  notify("warn", error.file && `${error.file}: `, error.message, error.hint && `. ${error.hint}`);
}

async function followLink(): Promise<void> {
  const draft = await draftIn(location.hash);
  if (draft === undefined) return;
  openFrom("link", draft);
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
  clearNotice();
  notify("plain", copied ? "Link copied." : "Copy this link.", field);
  field.select();
}

const lastModuleOf = (text: string): string | undefined => [...text.matchAll(/^\s*o?mod\s+(\S+)\s+is/gm)].at(-1)?.[1];

/** The calculus whose rules a file is: by the name that Save gives them, or by the name of their last module. */
function calculusOfRules(name: string, text: string): LanguageName | undefined {
  if (languageOf(name) !== "maude") return undefined;
  return LANGUAGES.find((language) => {
    const stock = catalogue.rules[language];
    return stock !== undefined && (name.startsWith(`edited-${language}`) || lastModuleOf(text) === lastModuleOf(stock));
  });
}

/** What it replaces stays among the drafts. */
function replacing(isLoss: boolean, changes: Partial<Draft>): void {
  if (isLoss) current = { ...current, id: freshId() };
  change(changes);
  if (isLoss) makeRoom();
  fillMenu();
  writing.open(current.draft, true);
}

function useRules(language: LanguageName, asModel: Draft): void {
  if (current.draft.language !== language) open(begun(catalogue.examples.find((each) => each.language === language)!));
  const { rules: old, name } = current.draft;
  const text = asModel.text.replaceAll("\r\n", "\n");
  const rules = text === catalogue.rules[language] ? undefined : text;
  replacing(old !== undefined && old !== rules, { rules });
  writing.show("rules");
  const instead = button({ class: "link" }, () => openFrom("file", asModel), "Open it as a Maude model");
  notify("plain", `${asModel.name} is now the rules of ${name}.`, instead);
}

async function textOf(file: File): Promise<string> {
  if (file.size > LARGEST_INPUT) throw tooLarge(file.name);
  return decode(new Uint8Array(await file.arrayBuffer()), file.name);
}

async function attach(files: readonly File[]): Promise<void> {
  const added = await Promise.all(files.map(async (file) => [file.name, await textOf(file)] as const));
  const old = new Map(Object.entries(current.draft.files ?? {}));
  const isLoss = added.some(([name, text]) => (old.get(name) ?? text) !== text);
  replacing(isLoss, { files: Object.fromEntries([...old, ...added]) });
  writing.show("files", files[0].name);
}

async function openFile(file: File): Promise<void> {
  const { name } = file;
  if (/\.(csv|tsv|json)$/i.test(name)) return attach([file]);
  const text = await textOf(file);
  const draft: Draft = { name, language: languageOf(name) ?? current.draft.language, text, tool: "run", settings: {} };
  const calculus = calculusOfRules(name, text);
  if (calculus === undefined) openFrom("file", draft);
  else useRules(calculus, draft);
}

function onFiles(buttonId: string, inputId: string, take: (files: File[]) => Promise<void>): void {
  const input = byId<HTMLInputElement>(inputId);
  byId(buttonId).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files?.length) take([...input.files]).catch(complain);
    input.value = "";
  });
}

fill(
  languages,
  LANGUAGES.map((value) => html("option", { value }, titleOf(value))),
);
languages.addEventListener("change", () => switchTo(languages.value as LanguageName));
nameField.addEventListener("change", () => {
  const typed = nameField.value.trim() || current.draft.name;
  const language = languageOf(typed);
  switchTo(language ?? current.draft.language, language ? typed : `${typed}.${current.draft.language}`);
});
menu.addEventListener("change", () => {
  const own = storage.storedDraft(menu.value);
  const draft = own?.draft ?? catalogue.examples.find(({ name }) => name === menu.value);
  if (draft !== undefined) open(own?.edited ? own : begun(draft), { fromMenu: true });
});
// Other tabs add drafts too.
addEventListener("focus", () => current && document.activeElement !== menu && fillMenu());
byId("new").addEventListener("click", () => {
  const { language } = current.draft;
  open(begun({ name: `model.${language}`, language, text: "", tool: "run", settings: {} }));
  writing.goTo({ pane: "model", from: 0 });
});
byId("share").addEventListener("click", () => void share());
byId("dismiss").addEventListener("click", clearNotice);
onFiles("open", "file", ([file]) => openFile(file));
onFiles("attach", "attachments", attach);
byId("detach").addEventListener("click", () => {
  const { name, text } = writing.inView;
  const files = current.draft.files ?? {};
  replacing(false, { files: Object.fromEntries(Object.entries(files).filter(([other]) => other !== name)) });
  writing.show("files");
  const undo = (): void => replacing(false, { files: { ...current.draft.files, [name]: text } });
  notify("plain", `${name} is removed.`, button({ class: "link" }, undo, "Undo"));
});
byId("save").addEventListener("click", () => saveText(writing.inView.name, writing.inView.text));
// Two tabs that show one draft part ways as soon as either changes it.
storage.onDraftStored((id) => {
  const theirs = id === current.id ? storage.storedDraft(id) : undefined;
  if (theirs === undefined || fingerprint(theirs) === fingerprint(current)) return;
  current = { ...current, id: freshId() };
  keep();
});
addEventListener("hashchange", () => void followLink().catch(complain));

const failure = await followLink().catch((error: unknown) => error);
if (current! === undefined) open(storage.lastShown() ?? begun(catalogue.examples[0]));
byId("app").hidden = false;
byId("unstarted").remove();
if (failure !== undefined) complain(failure);
