// The page's end of a worker, which is started on first use and replaced when it has to be ended.
import type { Job, News, Outcome, Reply, Request } from "./protocol.js";

/** How long a job has to notice `stop`. One that is inside a long computation does not. */
const PATIENCE_MS = 1500;
/** How long it then has to draw what it knows. */
const GRACE_MS = 10_000;

let solverCode: Promise<Blob | string> | undefined;

/** A worker is often replaced, and not every host lets a browser cache 35 MB. A text says why there is no code. */
function fetchSolver(): Promise<Blob | string> {
  return (solverCode ??= fetch("z3-built.wasm")
    .then(async (response) => {
      if (!response.ok) throw new Error(`z3-built.wasm gave status ${response.status}`);
      return new Blob([await response.arrayBuffer()]);
    })
    .catch((error: Error) => {
      solverCode = undefined;
      return error.message;
    }));
}

export class Client {
  private worker: Worker | undefined;
  private job: { onNews?: (news: News) => void; resolve: (outcome: Outcome) => void } | undefined;
  private deadline: ReturnType<typeof setTimeout> | undefined;

  get busy(): boolean {
    return this.job !== undefined;
  }

  /** Ends the job in hand, if there is one. */
  perform(job: Job, onNews?: (news: News) => void): Promise<Outcome> {
    if (this.busy) this.abandon("interrupted");
    return new Promise((resolve) => {
      this.job = { onNews, resolve };
      try {
        this.worker ??= this.start();
        this.worker.postMessage(job satisfies Request);
      } catch (error) {
        this.abandon(`the worker could not start (${(error as Error).message})`);
      }
    });
  }

  /** Asked twice, it does not wait. */
  stop(): void {
    if (!this.busy) return;
    if (this.deadline !== undefined) return this.abandon("interrupted");
    this.worker!.postMessage({ kind: "stop" } satisfies Request);
    this.allow(PATIENCE_MS);
  }

  abandon(message: string): void {
    this.finish({ problems: [{ severity: "inconclusive", message }] }, true);
  }

  private allow(milliseconds: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.abandon("interrupted"), milliseconds);
  }

  private finish(outcome: Outcome, spoilt: boolean): void {
    const { job } = this;
    clearTimeout(this.deadline);
    this.job = this.deadline = undefined;
    if (spoilt) {
      this.worker?.terminate();
      this.worker = undefined;
    }
    job?.resolve(outcome);
  }

  private start(): Worker {
    const worker = new Worker(new URL("worker.js", document.baseURI), { type: "module" });
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if (reply.kind === "done") this.finish(reply.outcome, reply.spoilt);
      else if (reply.kind === "solver") {
        void fetchSolver().then((code) => worker.postMessage({ kind: "solver", code } satisfies Request));
      } else if (reply.kind !== "stopping") this.job?.onNews?.(reply);
      else if (this.deadline !== undefined) this.allow(GRACE_MS);
    };
    worker.onerror = ({ message }) => {
      if (worker === this.worker)
        this.abandon(
          message ? `the worker failed (${message})` : "the worker could not be loaded; is the server still running?",
        );
    };
    return worker;
  }
}
