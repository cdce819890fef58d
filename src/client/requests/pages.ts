import type { DataEvent } from "../../incremental/events.ts";
import type { PageWindow } from "../../plan/types.ts";
import { CONNECTION_LISTS, startOf } from "../../plan/window.ts";
import type { PageIntent } from "../../store/lists/placement.ts";
import type { Operation } from "../../store/operation.ts";
import type { View } from "../../store/read/view.ts";
import type { StoreRecord } from "../../store/records/record.ts";
import { failure } from "../../support/errors.ts";
import type { GraphQLFormattedError, TesseraError } from "../../support/errors.ts";
import { isObject } from "../../support/json.ts";
import type { JsonObject } from "../../support/json.ts";
import type { ClientRequest } from "./request.ts";
import { anchorOf, findRoutes, narrow } from "./routes.ts";
import type { Route } from "./routes.ts";
import type { Sender } from "./sender.ts";
import type { Page } from "../../store/lists/pages.ts";
import { dispatcherOf } from "./dispatcher.ts";

/** A page of a connection that is to be loaded. */
export interface PageOrder {
  /** The operation that reaches the connection, and the way there. */
  readonly owner: Operation;
  readonly route: Route;
  readonly backward: boolean;
  readonly cursor: unknown;
  readonly size: number;
  readonly intent: PageIntent;
}

/** The window of a result object that is a `@connection` field's. */
export function connectionWindow(view: View | undefined): PageWindow | undefined {
  const window = view?.plan.window;
  // A connection's `pageInfo` shares its window.
  const isPageInfo = view?.plan.uses.some(({ node }) => "name" in node && node.name === "pageInfo");
  return window?.by === "cursor" && !isPageInfo ? window : undefined;
}

/** The cursor from which a reader's rows go on, if the list has more in that direction. Null is its very start. */
export function cursorOf(
  operation: Operation,
  connection: StoreRecord,
  window: PageWindow,
  backward: boolean,
): unknown {
  const pages = operation.store.reader.values.spans.ofWrapper(connection, window, operation)?.pages;
  const page = pages?.at(backward ? 0 : -1);
  if (page?.asked.startsWith(backward ? "<" : ">") && isAbandoned(page, operation))
    return JSON.parse(page.asked.slice(1) || "null");
  const end = backward ? page?.front : page?.back;
  return end?.more ? (end.cursor ?? undefined) : undefined;
}

/** Its stream has broken off, so it has to be asked for again. */
function isAbandoned({ unfinished, sentAt }: Page, operation: Operation): boolean {
  return (
    unfinished === true && ![...dispatcherOf(operation).open].some((request) => request.sentAt === sentAt)
  );
}

/** Loads the page after or before those that a connection shows. It sends nothing when there is none. */
export function loadPage(
  sender: Sender | undefined,
  view: View | undefined,
  backward: boolean,
  count?: number,
): Promise<void> {
  return new Promise((resolve, reject) => {
    if (count !== undefined && !(Number.isInteger(count) && count > 0)) {
      throw failure(
        "DOCUMENT",
        `Cannot load ${count} items.`,
        process.env.NODE_ENV !== "production" &&
          "Pass a whole number above 0, or none for the query's own page size.",
      );
    }
    const window = connectionWindow(view);
    const route = window && sender?.operation.document && routeTo(sender.operation, view!, window);
    if (!route) {
      throw failure(
        "DOCUMENT",
        "This object is not a @connection field of any query.",
        process.env.NODE_ENV !== "production" &&
          "Put @connection on the field, and pass the object that a query's result has for it.",
      );
    }
    const owner = sender.operation;
    const cursor = cursorOf(owner, route.at(-1)!.record, window, backward);
    if (cursor === undefined) return resolve();
    const size = count ?? window.size ?? 20;
    const intent = { kind: "extend", start: startOf(window) } as const;
    const request = requestPage(sender, { owner, route, backward, cursor, size, intent });
    const anchored = needsAnchor(owner, route);
    request.observers.add({
      progressed({ ended, error }) {
        if (error) reject(anchored && error.errors ? refusal(error.errors, anchored) : error);
        else if (ended) resolve();
      },
    });
    owner.store.notifier.flush();
  });
}

function routeTo(owner: Operation, view: View, { alias }: PageWindow): Route | undefined {
  const connection = owner.store.identities.search(view.record);
  return findRoutes(owner, ({ record, field }) => record === connection && field.alias === alias, 1).get(
    connection,
  );
}

/** No path picks one item of a list or follows a local field, and a mutation must not be sent again. */
function needsAnchor({ document }: Operation, route: Route): boolean {
  return route.some((step) => step.breaksPath) || document!.kind !== "query";
}

/** Whether there is a way to ask for a page of the connection at the end of a route. */
export function canPage(owner: Operation, route: Route): boolean {
  return !needsAnchor(owner, route) || !!anchorOf(route, route.length - 1);
}

export function requestPage(
  sender: Sender,
  { owner, route, backward, cursor, size, intent }: PageOrder,
): ClientRequest {
  if (!canPage(owner, route)) {
    throw failure("DOCUMENT", "This connection has no id to load its pages by.", ownQueryCure());
  }
  const anchor = needsAnchor(owner, route) ? anchorOf(route, route.length - 1) : undefined;
  const path = route.map((step) => step.field.alias);
  const target = { path, anchor, paging: { index: path.length - 1, backward } };
  const { operation, way } = narrow(owner, target, { count: size, cursor, id: anchor?.id });
  const { plan } = route.at(-1)!.field;
  const lists = plan!
    .shapeOfType(route.at(-1)!.record.typename)
    ?.fields.filter(({ name }) => CONNECTION_LISTS.includes(name));
  // A null in the place of the page is a failure to load it, and no news about the list.
  const accept = ({ data, errors }: DataEvent): void => {
    const page = way.reduce((value, key) => value && (value as JsonObject)[key], data);
    const rowless = isObject(page) && lists?.some(({ alias }) => page[alias] === null) && errors.length > 0;
    if (page === null || rowless) throw refusal(errors, !!anchor);
  };
  const { headers, extensions } = sender.options;
  return sender.fetch(
    {
      reason: "page",
      options: { headers, extensions },
      intent: { pages: intent, further: true, way },
      accept,
    },
    operation,
  );
}

function refusal(errors: readonly GraphQLFormattedError[], anchored: boolean): TesseraError {
  const message = ["The page did not load.", ...errors.map((each) => each.message)].join(" ");
  return failure("GRAPHQL", message, anchored && ownQueryCure(), { errors });
}

function ownQueryCure(): string | false {
  return (
    process.env.NODE_ENV !== "production" &&
    "Below a list a page loads through node(id:), which needs `id` selected and a server that has it. " +
      "Otherwise fetch the page with a query of your own that has the same @connection field: the pages merge."
  );
}
