// --samples-out. The rows go to the disk as they come, so that they take no memory.
import type { RunValues, SweepPoint } from "../index.js";
import { csvLine } from "../report/csv.js";
import { type Draft, openDraft } from "./saving.js";

const BUFFER = 1 << 16;

export class SamplesFile {
  private draft?: Draft;
  private text = "";
  private hasHeader = false;

  constructor(private readonly path: string) {}

  readonly hear = ({ run, queries, values, parameters = {} }: RunValues & Partial<SweepPoint>): void => {
    const [names, point] = [Object.keys(parameters), Object.values(parameters)];
    if (!this.hasHeader) this.text = csvLine([...names, "run", ...queries]);
    this.hasHeader = true;
    this.text += csvLine([...point, run, ...values]);
    if (this.text.length >= BUFFER) this.flush();
  };

  finish(): void {
    if (!this.hasHeader) this.text = csvLine(["run"]);
    this.flush();
    this.draft!.finish();
  }

  /** Unless it is finished, the file stays as it was. */
  close(): void {
    this.draft?.close();
  }

  private flush(): void {
    (this.draft ??= openDraft(this.path)).write(this.text);
    this.text = "";
  }
}
