import { isDraft } from "./app.ts";
import type { App } from "./app.ts";
import type { Network } from "./network.ts";
import { fieldsOf } from "./screen.ts";
import type { Screen } from "./screen.ts";
import type { Row, Server } from "./server.ts";
import { MIDDLE } from "./views.ts";

/** A broken promise. Shrinking keeps to one `kind`. */
export class Violation extends Error {
  readonly kind: string;

  constructor(kind: string, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** The user's rows are named `my1`, `my2` and so on. */
export const isMine = (id: string): boolean => id.startsWith("my");

/** What must hold at every moment, and what must hold too when no payload is on its way. */
export function checkScreens({ app, server, network }: { app: App; server: Server; network: Network }): void {
  const quiet = !network.busy.length;
  for (const [name, screen] of app.screens) {
    // A screen that shows an error may be behind. Any other has now heard of every change.
    const current = quiet && !screen.troubled;
    if (current) screen.owed = server.rows;
    // One that waits for data keeps its last result, in which a refused deletion cannot be taken back.
    if (screen.result.fetching || screen.troubled)
      screen.owed = screen.owed.filter(({ id }) => !app.everHidden.has(id));
    if (screen.hasList) checkUnbroken(name, screen, server, app);
    if (current) checkCurrent(name, screen, server);
  }
}

/** No row is repeated, out of order or skipped. A row that the server has deleted may linger until it is quiet. */
function checkUnbroken(name: string, screen: Screen, server: Server, app: App): void {
  const { ids, view, data } = screen;
  const repeated = ids.find((id, index) => ids.indexOf(id) !== index);
  if (repeated) throw new Violation("repeat", `${name} shows ${repeated} twice.`);

  const ranks = placedByServer(ids).map((id) => server.ranks.get(id)!);
  if (ranks.some((rank, index) => index > 0 && !(ranks[index - 1]! < rank)))
    throw new Violation("order", `${name} has its rows out of order.`);

  const ends = data?.feed?.pageInfo;
  const fromStart = view.kind === "front" || view.kind === "offset" || ends?.hasPreviousPage === false;
  // A page's info comes before its streamed rows, whichever screen has asked for them.
  const toEnd = view.kind === "back" || (ends?.hasNextPage === false && isSettled(screen));
  const low = fromStart ? -Infinity : (ranks[0] ?? Infinity);
  const high = toEnd ? Infinity : (ranks.at(-1) ?? -Infinity);
  const skipped = screen.owed.find(
    ({ id, rank }) =>
      rank > low && rank < high && !ids.includes(id) && server.find(id) && !app.removing.includes(id),
  );
  if (skipped) throw new Violation("skip", `${name} skips ${skipped.id}.`);
}

/** The app puts its own rows at an end of what is loaded, and there they stay until a page has them. */
function placedByServer(ids: readonly string[]): string[] {
  const isTheirs = (id: string): boolean => !isMine(id) && !isDraft(id);
  return ids.slice(ids.findIndex(isTheirs), ids.findLastIndex(isTheirs) + 1);
}

function isSettled(screen: Screen): boolean {
  return screen.result.status === "complete" && !screen.troubled;
}

/** It has finished loading, and each row that it shows is as the server has it. */
function checkCurrent(name: string, screen: Screen, server: Server): void {
  const { status, fetching } = screen.result;
  if (status !== "complete" || fetching)
    throw new Violation("stuck", `${name} is ${fetching ? "fetching" : status}, with no request open.`);
  const gone = screen.ids.find((id) => !server.find(id));
  if (gone) throw new Violation("ghost", `${name} shows ${gone}, which the server does not have.`);
  const rows = screen.ids.map((id) => server.find(id)!);
  const difference = differenceFrom(rows, screen);
  if (difference) throw new Violation("stale", `${name} ${difference}`);
  checkPageSize(name, screen, server);
}

/** It shows as many rows as it asked for, but for those that have been deleted. */
function checkPageSize(name: string, { options, view, ids }: Screen, { rows, ranks }: Server): void {
  if (!("size" in options.variables) || view.kind === "heading") return;
  const available = view.kind === "middle" ? rows.filter(({ rank }) => rank > MIDDLE).length : rows.length;
  const due = Math.min(options.variables.size, available) - (ranks.size - rows.length);
  if (ids.length < due) throw new Violation("short", `${name} asked for more than ${ids.length} rows.`);
}

/** How a screen differs from all that the server has for it, if it does. */
export function differenceFromServer(screen: Screen, { rows }: Server): string | undefined {
  const { variables } = screen.options;
  if (screen.view.kind === "heading") return undefined;
  return differenceFrom("id" in variables ? rows.filter(({ id }) => id === variables.id) : rows, screen);
}

function differenceFrom(rows: readonly Row[], screen: Screen): string | undefined {
  const expected = rows.map((row) => JSON.stringify(fieldsOf(screen.view, row)));
  const shown = screen.rows.map((row) => JSON.stringify(row));
  const at = [...expected, undefined].findIndex((row, index) => row !== shown[index]);
  return at < 0
    ? undefined
    : `shows ${shown[at] ?? "no more"} where the server has ${expected[at] ?? "no more"}.`;
}
