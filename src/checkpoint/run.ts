import { Run } from "../build/run.ts";
import { resolveLimits } from "../common/limits.ts";
import { encodeUtf8 } from "../decode/bytes.ts";
import type { Definition } from "../describe/definition.ts";
import type { ReadOptions } from "../describe/options.ts";
import { checksum } from "./fingerprint.ts";
import { noCheckpoint, type Piece, type Surroundings } from "./format.ts";
import { ResumablePlanner, ResumableRoutes } from "./planner.ts";
import { type Link, Skeleton } from "./skeleton.ts";

/** A run's surroundings at one place. It costs little to take, since most never become a checkpoint. */
export interface Snapshot extends Omit<Surroundings, "skeleton"> {
  last: Link | undefined;
}

export function surroundingsOf({ last, counts, captured }: Snapshot): Surroundings {
  const skeleton: Piece[] = [];
  for (let link = last; link; link = link.previous) {
    if (!link.piece)
      throw noCheckpoint("the XML that fields look back to is too large for limits.recordBytes or openBytes");
    skeleton.push(link.piece);
  }
  return { skeleton: skeleton.reverse(), counts, captured };
}

/** A run that can say what it knows between two records, and can start from there. */
export class ResumableRun<T> extends Run<T> {
  declare readonly planner: ResumablePlanner;
  /** The checksum of the selector's paths, and of the options that say what they mean. */
  readonly paths: number;
  /** It reads only a part, so it gives no warnings about the whole document. */
  isPart = false;
  private readonly skeleton: Skeleton;
  /** No warnings are given while a skeleton is replayed, since they belong to the input before the checkpoint. */
  private readonly replay: { isOn: boolean };

  constructor(definition: Definition, options: ReadOptions) {
    const { onWarning, namespaces = {}, documents = "single" } = options;
    const replay = { isOn: false };
    const warn: typeof onWarning = onWarning && ((warning) => replay.isOn || onWarning(warning));
    const planner = new ResumablePlanner(new ResumableRoutes(namespaces));
    super(definition, { ...options, onWarning: warn }, true, planner);
    this.replay = replay;
    this.paths = checksum(encodeUtf8(JSON.stringify([planner.paths, Object.entries(namespaces).sort(), documents])));
    this.skeleton = new Skeleton(this, planner, resolveLimits(options.limits));
    planner.routes.mayHoldRecords = planner.keptGoals.length > 0;
    for (const goal of planner.keptGoals) goal.watcher = this.skeleton;
  }

  /** A muted run follows the paths and keeps what fields look back to, but builds no records. */
  mute(muted: boolean): void {
    for (const goal of this.planner.topGoals) {
      goal.muted = muted;
      for (const check of goal.checks) check.goal.muted = muted;
    }
  }

  /** The run must be at rest. */
  snapshot(): Snapshot {
    const { routes, topGoals } = this.planner;
    const { trail, depth } = this.walk;
    return {
      last: this.skeleton.update(),
      counts: routes.counts(trail.serials, depth),
      captured: topGoals.map((goal) => (goal.reader.topOnly ? goal.captured : 0)),
    };
  }

  /** Brings a new run to the given surroundings. `scan` must pass each piece's tokens to the run. */
  restore({ skeleton, counts, captured }: Surroundings, scan: (piece: Piece) => void): void {
    const { routes, topGoals } = this.planner;
    this.replay.isOn = true;
    this.mute(true);
    for (const piece of skeleton) {
      routes.replayed = piece[1];
      scan(piece);
    }
    routes.replayed = null;
    this.replay.isOn = false;
    this.mute(false);
    routes.restore(counts, this.walk.trail.serials);
    for (const [n, goal] of topGoals.entries()) goal.captured = captured[n];
    this.delivery.serial = 0;
  }

  override end(): void {
    if (!this.isPart) super.end();
  }

  protected override endStretch(): void {
    super.endStretch();
    this.skeleton.endStretch();
  }
}
