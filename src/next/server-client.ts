import { cache, createElement } from "react";
import type { ReactElement, ReactNode } from "react";
import { dispatcherOfClient } from "../client/client.ts";
import type { Client, RequestOptions } from "../client/types.ts";
import type { AnyDocument, VariablesOption } from "../document/types.ts";
import { failure } from "../support/errors.ts";
import type { JsonObject } from "../support/json.ts";
import { Preloaded } from "./provider.ts";
import { Recorder } from "./recorder.ts";
import { connection } from "./request.ts";

/**
 * The props of `Preload`. Its `headers` and `extensions` stay on the server.
 * @example <Preload query={Shelf} variables={{ id }}>{children}</Preload>
 */
export type PreloadProps<Doc> = VariablesOption<Doc> &
  RequestOptions & { readonly query: Doc; readonly children?: ReactNode };

/**
 * What Server Components, Route Handlers and Server Actions work with.
 * @example export const { getClient, Preload }: ServerClient = createServerClient(makeClient);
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
  const made = new WeakSet<Client>();
  // Outside a render, `cache` remembers nothing.
  const current = cache((): { client: Client; recorder: Recorder } => {
    const client = typeof makeClient === "function" ? makeClient() : undefined;
    const dispatcher = client && dispatcherOfClient(client);
    if (!dispatcher || made.has(client)) {
      throw failure(
        "DOCUMENT",
        "createServerClient needs a function that returns a new client on each call, or visitors would share their data.",
        "Pass `() => createClient(…)`.",
      );
    }
    made.add(client);
    return { client, recorder: new Recorder(dispatcher) };
  });

  async function Preload<Doc extends AnyDocument>(props: PreloadProps<Doc>): Promise<ReactElement> {
    const { query, variables, headers, extensions, children } = props;
    // Otherwise the build would run the query, and every visitor would get that answer.
    await connection();
    const { client, recorder } = current();
    const operation = dispatcherOfClient(client).operations.query(query, variables as JsonObject | undefined);
    return createElement(
      Preloaded,
      { handle: recorder.handleOf(operation, { headers, extensions }) },
      children,
    );
  }

  return { getClient: () => current().client, Preload };
}
