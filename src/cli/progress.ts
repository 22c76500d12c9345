import { clearStatus, showStatus } from "./terminal.ts";

/** Work that takes less than this shows no bar. */
const QUIET_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;

function size(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${units[power]}`;
}

function duration(time: number): string {
  const seconds = Math.ceil(time);
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** The bar for `bytes` read in `seconds`. Without a total, there is only the amount and the rate. */
export function progressLine(bytes: number, total: number | undefined, seconds: number, columns: number): string {
  const rate = bytes / seconds;
  if (!total || bytes === 0) return `${size(bytes)}  ${size(rate)}/s`.slice(0, columns - 1);
  const share = Math.min(1, bytes / total);
  const left = duration(Math.max(0, total - bytes) / rate);
  const figures = `${Math.floor(share * 100)}%  ${size(bytes)} of ${size(total)}  ${size(rate)}/s  ${left} left`;
  const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  // A line that wraps could not be erased.
  return (figures.length + BAR_WIDTH + 3 < columns ? `[${bar}] ${figures}` : figures).slice(0, columns - 1);
}

/** One bar for the inputs of a command, on a terminal only. */
export class Progress {
  private readonly start = Date.now();
  private next = this.start + QUIET_MS;
  private bytes = 0;

  /** Without a `total` for all the inputs, the one input's own size is used. */
  constructor(private total?: number) {}

  /** Starts an input, and gives the `onProgress` for it. `position` tells how much of it has been read, if it is packed. */
  follow(size: number | undefined, position?: () => number): ((progress: { bytes: number }) => void) | undefined {
    if (!process.stderr.isTTY || process.env.TERM === "dumb") return undefined;
    const before = this.bytes;
    this.total = size === undefined ? undefined : Math.max(this.total ?? 0, before + size);
    return ({ bytes }) => {
      this.bytes = before + (position?.() ?? bytes);
      const now = Date.now();
      if (now < this.next) return;
      this.next = now + REDRAW_MS;
      showStatus(progressLine(this.bytes, this.total, (now - this.start) / 1000, process.stderr.columns || 80));
    };
  }

  hide(): void {
    clearStatus();
  }
}
