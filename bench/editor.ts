// The language server on files of 2,000 lines, through its protocol. Each answer is timed from the edit before it.
import { dirname } from "node:path";
import { Editor } from "../test/lsp/client.js";
import { figure, record, scratchFile, seconds } from "./harness.js";

const LINES = 2000;
const EDITS = 12;

/** Each line of `body` differs, and uses `P` of the next. An edit changes the number in `size`. */
function model(head: string[], body: (i: number, next: string) => string[], tail: string[]): string {
  const count = Math.ceil((LINES - head.length - tail.length) / body(0, "").length);
  const lines = Array.from({ length: count }, (_, i) => body(i, `P${(i + 1) % count}`));
  return [...head, ...lines.flat(), ...tail].join("\n");
}

const FILES: Record<string, string> = {
  sscc: model(
    ["param size = 100", "var X, Y : Int"],
    (i, next) => [`proc P${i}(n) = tell(X > n + ${i})`, `  || ask Y > size -> ${next}(n) in s${i % 20}`],
    ["run P0(1)"],
  ),
  stcc: model(
    ["param size = 100", "var X, Y : Int"],
    (i, next) => [`proc P${i}(n) = tell(X > n + ${i})`, `  || when Y > size do next ${next}(n)`],
    ["run P0(1)"],
  ),
  vpspa: model(
    ["param size = 100"],
    (i, next) => [`proc P${i}(n) = a${i % 20}?(x); wait Exp(size); ${next}(x)`, `  + b!(n + ${i}); stop`],
    ["run P0(1)"],
  ),
  rtpa: model(
    ["param size = 100", "var x : Nat"],
    (i, next) => [`proc P${i}(n) = x := n + ${i}; wait 1;`, `  if x < size then ${next}(x)`],
    ["run P0(1)"],
  ),
  stopa: model(
    ["param size = 100", "var x : Nat"],
    (i, next) => [`proc P${i}(n) = x := n + ${i}; a${i % 20}!; wait Exp(1);`, `  if x < size then ${next}(x)`],
    ["run P0(1)"],
  ),
  maude: model(
    ["fmod BIG is protecting NAT . op size : -> Nat . eq size = 100 .", "vars N M : Nat ."],
    (i, next) => [
      `op P${i} : Nat Nat -> Nat .`,
      `eq P${i}(0, M) = M + ${i} .`,
      `ceq P${i}(s N, M) = ${next}(N, M * 2) if M < size .`,
    ],
    ["endfm"],
  ),
};

const REQUESTS: Record<string, object> = {
  completion: {},
  hover: {},
  definition: {},
  references: { context: { includeDeclaration: true } },
  documentSymbol: {},
  rename: { newName: "Renamed" },
};

const median = (times: number[]): number => 1000 * times.toSorted((a, b) => a - b)[times.length >> 1];

const editor = new Editor("dist/sscc.cjs", dirname(scratchFile("empty", "")));
await editor.initialize();
for (const [language, text] of Object.entries(FILES)) {
  const name = `big.${language}`;
  const clean = async (): Promise<void> => {
    const [first] = await editor.problems(name);
    if (first !== undefined) throw new Error(`${name}: ${JSON.stringify(first)}`);
  };
  const opening = await seconds(() => editor.write(name, text).then(clean));
  const [declared, number, use] = [text.indexOf("size"), text.indexOf("100"), text.lastIndexOf("P500") + 1];
  const times: Record<string, number[]> = { problems: [], slip: [], lost: [] };
  for (let edit = 0; edit < EDITS; edit++) {
    const change = (to: number): Promise<void> => editor.edit(name, number, number + 3, String(to));
    times.problems.push(await seconds(() => change(200 + edit).then(clean)));
    // Every definition uses the parameter that this leaves unread.
    const slip = async (): Promise<void> => {
      await editor.edit(name, number, number + 3, `${edit % 10} *`);
      if ((await editor.problems(name)).length !== 1) throw new Error(`${name}: a slip is not one problem`);
    };
    times.slip.push(await seconds(slip));
    const lose = async (): Promise<void> => {
      await editor.edit(name, declared, declared + 4, "sise");
      if ((await editor.problems(name)).length < 100) throw new Error(`${name}: the uses are not reported`);
    };
    await change(100).then(clean);
    times.lost.push(await seconds(lose));
    await editor.edit(name, declared, declared + 4, "size");
    const methods = Object.keys(REQUESTS);
    const ask = async (method: string): Promise<void> => {
      const answer = await editor.ask<object | null>(method, name, use, REQUESTS[method]);
      if (Object.keys(answer ?? {}).length === 0) throw new Error(`${name}: no answer to ${method}`);
    };
    // Only completion follows a keystroke at once.
    (times.completion ??= []).push(await seconds(() => change(300 + edit).then(() => ask("completion"))));
    await clean();
    for (const method of methods.slice(1)) (times[method] ??= []).push(await seconds(() => ask(method)));
  }
  const { problems, slip, lost, completion, ...others } = times;
  const medians = Object.entries(others).map(([method, each]) => [method, median(each)] as const);
  const [slowest, most] = medians.toSorted((a, b) => b[1] - a[1])[0];
  const target = { atMost: 100 };
  record(`${language}: problems after an edit`, median(problems), "ms", target, `${figure(opening)} s to open`);
  record(`${language}: problems after a slip of syntax`, median(slip), "ms", target);
  record(`${language}: problems when a name that all use is lost`, median(lost), "ms", target);
  record(`${language}: completion after an edit`, median(completion), "ms", target);
  const all = medians.map(([method, time]) => `${method} ${figure(time)}`).join(", ");
  record(`${language}: the slowest other request, ${slowest}`, most, "ms", target, all);
  await editor.close(name);
}
await editor.quit();
