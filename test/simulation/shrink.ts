import { replay } from "./history.ts";
import type { History } from "./history.ts";

/** Takes steps out of a failed history for as long as it fails in the same way. */
export async function shrink(failed: History): Promise<History> {
  let best = failed;
  for (const length of [8, 4, 2, 1]) {
    for (let at = best.steps.length - length; at >= 0; at--) {
      const tried = await replay(best.settings, best.steps.toSpliced(at, length));
      if (tried.violation?.kind !== failed.violation!.kind) continue;
      best = tried;
      at = Math.min(at, best.steps.length - length + 1);
    }
  }
  return best.steps.length < failed.steps.length ? shrink(best) : best;
}

export function report({ world, violation }: History): string {
  const list = world.server.rows.map(({ id }) => id).join(" ");
  return [`${violation!.kind}: ${violation!.message}`, ...world.log, `The server has [${list}].`].join("\n");
}
