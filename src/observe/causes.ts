import { dispatcherOf } from "../client/requests/dispatcher.ts";
import { heldRequests, requestsOf } from "../client/requests/operation-requests.ts";
import type { ReaderOptions } from "../client/requests/operation-requests.ts";
import type { ClientRequest } from "../client/requests/request.ts";
import { FragmentWatcher } from "../client/watchers/fragment-watcher.ts";
import { findFlaws, firstAbsent } from "./flaws.ts";
import type { Flaw } from "./flaws.ts";
import { recordName } from "./names.ts";
import type { RequestCause } from "./types.ts";

export const UNKNOWN_CAUSE: RequestCause = { kind: "unknown", message: "It began before anything observed" };
const CALLED: RequestCause = { kind: "call", message: "The app called it" };

/** Why a request is sent. It reads that off the store, so it must be asked before the first payload. */
export function causeOf(request: ClientRequest): RequestCause {
  const { operation, plan } = request;
  if (plan.intent.fixture) return { kind: "fixture", message: "A fixture was built" };
  if (plan.sentAt !== undefined) return { kind: "server", message: "The server sent it with the page" };
  if (operation.document!.kind !== "query") return CALLED;
  if (request.answered) return UNKNOWN_CAUSE;
  switch (plan.reason) {
    case "poll":
      return { kind: "poll", message: "Its poll interval passed" };
    case "return":
      return { kind: "return", message: "The user or the network came back" };
    case "refetch":
      return { kind: "refetch", message: "A refetch was asked for" };
    case "reset":
      return { kind: "reset", message: "The store was reset" };
    case "page": {
      const again = plan.intent.pages.kind === "reload";
      return {
        kind: "page",
        message: again ? "A loaded page is fetched again" : "Another page was asked for",
      };
    }
    default:
      return causeInStore(request);
  }
}

function causeInStore(request: ClientRequest): RequestCause {
  const { operation, plan } = request;
  const { fetchPolicy = "cache-first" } = plan.options as ReaderOptions;
  const flaws = findFlaws(operation.store, operation.root, operation.plan("full"));
  const byPolicy: RequestCause = { kind: "policy", message: `Its fetch policy is ${fetchPolicy}` };

  if (plan.reason === "invalidation") {
    const path = flaws.get("invalidated")?.path;
    return { kind: "invalidation", path, message: `${path ?? "Its data"} was invalidated` };
  }
  const isNarrowRepair = plan.reason === "repair" && plan.intent.way;
  const absent = (isNarrowRepair ? lackOfFragment(request) : undefined) ?? firstAbsent(flaws);
  if (followsFailure(request, absent)) {
    return {
      kind: "retry",
      path: absent?.path,
      message: `${absent?.path ?? "It"} failed, and is tried again`,
    };
  }
  if (fetchPolicy === "network-only" && plan.reason === "call") return byPolicy;
  if (absent) return { kind: "missing", path: absent.path, message: `The store lacks ${absent.path}` };
  const stale = flaws.get("stale");
  if (stale) return { kind: "stale", path: stale.path, message: `${stale.path} is stale` };
  const failed = flaws.get("failed");
  if (failed) return { kind: "field-error", path: failed.path, message: `${failed.path} has an error` };
  return fetchPolicy === "cache-first" ? CALLED : byPolicy;
}

/** A narrow request has a way of its own to its object, so what counts is what the waiting fragment lacks. */
function lackOfFragment({ operation }: ClientRequest): Flaw | undefined {
  const names = new Set(operation.document!.text.match(/\w+/g));
  for (const requests of heldRequests(dispatcherOf(operation))) {
    for (const watcher of requests.waiting) {
      if (!(watcher instanceof FragmentWatcher) || !names.has(watcher.document.name!)) continue;
      const flaw = lackOf(watcher);
      if (flaw) return { ...flaw, path: [recordName(watcher.record), flaw.path].filter(Boolean).join(".") };
    }
  }
  return undefined;
}

/** The first field of a fragment that the store lacks. */
export function lackOf({ requests: { operation }, record, document }: FragmentWatcher): Flaw | undefined {
  return firstAbsent(findFlaws(operation.store, record, operation.plan("full", document)));
}

function followsFailure(request: ClientRequest, absent: Flaw | undefined): boolean {
  const { latest, dispatcher } = requestsOf(request.operation);
  if (latest?.state.kind === "failed") return true;
  return !!absent && heldRequests(dispatcher).some(({ losses }) => losses.has(absent.record, absent.key));
}
