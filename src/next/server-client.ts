import { cache, createElement } from "react";
import type { ReactElement, ReactNode } from "react";
import { dispatcherOfClient } from "../client/client.ts";
import { dispatcherOf } from "../client/requests/dispatcher.ts";
import type { Dispatcher } from "../client/requests/dispatcher.ts";
import type { Client, RequestOptions } from "../client/types.ts";
import type { AnyDocument, Checked, ReadThrough, ResultOf, VariablesOption } from "../document/types.ts";
import { share } from "../ssr/share/share.ts";
import type { PreloadHandle } from "../ssr/wire.ts";
import { failure } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import { LocalPreloaded, NextPreloaded } from "./provider.ts";
import { attend, connection } from "./request.ts";
import { ServerScope } from "./server-scope.ts";

/**
 * The props of `Preload`. Its `headers` and `extensions` stay on the server.
 * @example <Preload query={Shelf} variables={{ id }}>{children}</Preload>
 */
export type PreloadProps<Doc> = VariablesOption<Doc> &
  RequestOptions & { readonly query: Doc; readonly children?: ReactNode };

/**
 * What Server Components, Route Handlers and Server Actions work with.
 * @example export const { getClient, Preload, query, readFragment, share }: ServerClient = createServerClient(makeClient);
 */
export interface ServerClient {
  /**
   * One client for each Server Component render. In a Route Handler or Server Action, each call makes a new one.
   * @example const { data } = await getClient().query(Shelf, { variables: { id } });
   */
  readonly getClient: () => Client;
  /**
   * Starts a query without waiting for it, and streams its parts to the `useQuery` below.
   * It makes the route dynamic.
   * @example <Preload query={Shelf} variables={{ id }}><Suspense><ShelfPage id={id} /></Suspense></Preload>
   */
  readonly Preload: <Doc extends AnyDocument>(props: PreloadProps<Doc>) => Promise<ReactElement>;
  /**
   * As `getClient().query`, but it resolves with the first payload. Deferred parts keep coming.
   * @example const { data } = await query(Shelf, { variables: { id } });
   */
  readonly query: Client["query"];
  /**
   * Reads a fragment from a ref, a list of refs or null. It waits for this part alone, and rejects if that fails.
   * @example const { blurb } = await readFragment(Blurb, data.book);
   */
  readonly readFragment: <Doc extends AnyDocument, Ref>(
    fragment: Doc,
    ref: Checked<Ref, Doc>,
  ) => Promise<ReadThrough<Ref, ResultOf<Doc>>>;
  /**
   * Lets an object of a result, or a list of them, stay a ref in a client component or beyond `"use cache"`.
   * It takes along what is selected on that object, deferred parts too, and nothing else of the response.
   * @example <LikeButton book={share(data.book)} />
   */
  readonly share: <Ref extends object | null | undefined>(ref: Ref) => Ref;
}

/**
 * Sets up the server's side of an App Router app. Call it once, in a module that only the server imports.
 * The factory may differ from the provider's, and its `headers` may read cookies.
 * @example
 * export const { getClient, Preload } = createServerClient(() =>
 *   createClient({ url, headers: async () => ({ cookie: (await cookies()).toString() }) }),
 * );
 */
export function createServerClient(makeClient: () => Client): ServerClient {
  const scopes = new WeakMap<Dispatcher, ServerScope>();
  // Outside a render, `cache` remembers nothing.
  const current = cache((): ServerScope => {
    const client = typeof makeClient === "function" ? makeClient() : undefined;
    const dispatcher = client && dispatcherOfClient(client);
    if (!dispatcher || scopes.has(dispatcher)) {
      throw failure(
        "DOCUMENT",
        "createServerClient needs a function that returns a new client on each call, or visitors would share their data.",
        "Pass `() => createClient(…)`.",
      );
    }
    const scope = new ServerScope(client);
    scopes.set(dispatcher, scope);
    return scope;
  });

  async function Preload<Doc extends AnyDocument>(props: PreloadProps<Doc>): Promise<ReactElement> {
    const { query, variables, headers, extensions, children } = props;
    // Among Server Components, a client component is only a reference to one.
    const isServerComponent = "$$id" in NextPreloaded;
    // Otherwise the build would run the query, and every visitor would get that answer.
    if (isServerComponent) await connection();
    const { dispatcher, recorder } = current();
    const operation = dispatcher.operations.query(query, variables as JsonObject | undefined);
    const start = (): PreloadHandle => recorder.handleOf(operation, { headers, extensions });
    if (!isServerComponent) return createElement(LocalPreloaded, { start }, children);
    const handle = start();
    // `force-static` lets a build pass `connection()`.
    const kept = (await attend(() => {})) !== "visit";
    return createElement(
      NextPreloaded,
      { handle: kept ? { ...handle, sentAt: undefined } : handle },
      children,
    );
  }

  return {
    getClient: () => current().client,
    Preload,
    query: (async (query: AnyDocument, options?: object) => current().query(query, options)) as never,
    readFragment: async (fragment, ref) => current().readFragment(fragment, ref) as never,
    share: (ref) => share(ref, (operation) => scopes.get(dispatcherOf(operation))?.recorder.since) as never,
  };
}
