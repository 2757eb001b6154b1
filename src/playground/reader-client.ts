// The page's end of the worker that reads the model as it is typed.
import type { Draft } from "./draft.js";
import type { Answers, Question } from "./protocol.js";

const LONGEST_READING_MS = 30_000;

export class ReaderClient {
  private worker: Worker | undefined;
  /** The worker answers in the order of the questions. */
  private readonly waiting: ((answer: unknown) => void)[] = [];

  get busy(): boolean {
    return this.waiting.length > 0;
  }

  /** Undefined if the worker fails or takes too long. */
  ask<Kind extends keyof Answers>(kind: Kind, draft: Draft, at?: Question["at"]): Promise<Answers[Kind] | undefined> {
    const deadline = setTimeout(() => this.abandon(), LONGEST_READING_MS);
    return new Promise<Answers[Kind] | undefined>((resolve) => {
      this.waiting.push(resolve as (answer: unknown) => void);
      try {
        (this.worker ??= this.start()).postMessage({ kind, draft, at } satisfies Question);
      } catch {
        this.abandon();
      }
    }).finally(() => clearTimeout(deadline));
  }

  private abandon(): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const resolve of this.waiting.splice(0)) resolve(undefined);
  }

  private start(): Worker {
    const worker = new Worker(new URL("reader.js", document.baseURI), { type: "module" });
    worker.onmessage = ({ data }) => worker === this.worker && this.waiting.shift()?.(data);
    worker.onerror = () => worker === this.worker && this.abandon();
    return worker;
  }
}
