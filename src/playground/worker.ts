// The entry of a worker for the tools. The page has one for each tool that is at work.
import { useSolverIn } from "../library/inspection/browser-solver.js";
import { perform } from "./jobs.js";
import type { Reply, Request } from "./protocol.js";

const send = (reply: Reply): void => postMessage(reply);

const cache = {};
let controller = new AbortController();
let loadingSolver = false;
let receiveSolver: (code: Blob | string) => void = () => {};

useSolverIn(
  new URL(".", location.href),
  (loading) => {
    loadingSolver = loading;
    send({ kind: "progress", text: loading ? "Loading Z3" : "Working" });
  },
  async () => {
    send({ kind: "solver" });
    const code = await new Promise<Blob | string>((resolve) => (receiveSolver = resolve));
    if (typeof code === "string") throw new Error(code);
    return WebAssembly.compile(await code.arrayBuffer());
  },
);

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
  if (request.kind === "solver") return receiveSolver(request.code);
  if (request.kind === "stop") {
    controller.abort();
    // A download cannot be told to give what it has, so the page is left to end this worker.
    if (!loadingSolver) send({ kind: "stopping" });
    return;
  }
  controller = new AbortController();
  const outcome = await perform(request, { signal: controller.signal, tell: send, cache });
  send({ kind: "done", outcome, spoilt: outcome.problems.some(({ severity }) => severity === "inconclusive") });
});
