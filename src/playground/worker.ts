// The entry of a worker. The page has one for the tools, and one that reads the model as it is typed.
import { useSolverIn } from "../library/inspection/browser-solver.js";
import { perform } from "./jobs.js";
import type { Reply, Request } from "./protocol.js";

const send = (reply: Reply): void => postMessage(reply);

const cache = {};
let controller = new AbortController();
let loadingSolver = false;

useSolverIn(new URL(".", location.href), (loading) => {
  loadingSolver = loading;
  send({ kind: "progress", text: loading ? "Loading Z3" : "Working" });
});

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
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
