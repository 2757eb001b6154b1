// The worker's side of a command: it hears of Ctrl-C, and answers the main thread with the exit code.
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { noRoomForSolver } from "../library/limits.js";
import { reportFailure, reportOutputFailure } from "./failure.js";
import { listenForInterrupts } from "./interruption.js";
import type { Launch } from "./launch.js";
import { stdout } from "./output.js";
import { standardInput } from "./standard-input.js";

async function finish(work: () => Promise<number>): Promise<void> {
  let code: number;
  try {
    code = await work().catch(reportFailure);
    stdout.flush();
  } catch (error) {
    code = reportOutputFailure(error);
  }
  parentPort!.postMessage(code);
}

export function serve(run: (args: readonly string[]) => Promise<number>): Promise<void> {
  const { args, flags, cramped, unread } = workerData as Launch;
  standardInput.unread = unread;
  listenForInterrupts(flags, parentPort!, () => receiveMessageOnPort(parentPort!)?.message as number | undefined);
  process.on("uncaughtException", (error) => void finish(() => Promise.reject(error)));
  return finish(async () => {
    if (cramped) (await import("../library/hooks.js")).forbidSolver(noRoomForSolver());
    return run(args);
  });
}
