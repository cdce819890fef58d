import type { Client } from "../client/types.ts";
import { bindingsOfClient } from "../react/bindings.ts";
import { failure } from "../support/errors.ts";
import { BrowserPage } from "./browser-page.ts";
import { plainHost } from "./host.ts";
import { Injector } from "./inject.ts";
import { isUnusedClient } from "./page.ts";
import type { StreamPage } from "./provider.ts";
import { ServerPage } from "./server-page.ts";

declare global {
  // Merges with Node's own, and lets a project without Node's types read this file.
  namespace NodeJS {
    interface ReadWriteStream {}
  }
}

/**
 * One request's page on the server. Pass its HTML through one of its two streams, ahead of any compression.
 * @example return new Response(html.pipeThrough(page.inject()));
 */
export interface ServerStreamPage extends StreamPage {
  /** Adds the hooks' payloads to the output of `renderToReadableStream`. */
  inject(): TransformStream<Uint8Array, Uint8Array>;
  /** The same for `renderToPipeableStream`, as a Node `Transform`. */
  injectNode(): NodeJS.ReadWriteStream;
}

/**
 * Makes the page for one request, from a client of that request's own, which may carry its cookies.
 * The page's queries are aborted when `signal` fires, or when its stream is cancelled.
 * @example
 * const page = createServerPage(makeClient(request), { signal: request.signal });
 * const html = await renderToReadableStream(<StreamProvider page={page}><App /></StreamProvider>);
 */
export function createServerPage(
  client: Client,
  options: { readonly signal?: AbortSignal } = {},
): ServerStreamPage {
  if (!isUnusedClient(client)) {
    throw failure(
      "DOCUMENT",
      "createServerPage needs a new client for each request, or visitors would share their data.",
      process.env.NODE_ENV !== "production" && "Call `createClient` in the request's handler.",
    );
  }
  const closed = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, closed.signal]) : closed.signal;
  const page = new ServerPage(client, plainHost(signal));
  const close = (injector: Injector): void => {
    injector.stop();
    closed.abort();
  };
  return { client, inject: () => webStream(page, close), injectNode: () => nodeStream(page, close) };
}

function webStream(
  page: ServerPage,
  close: (injector: Injector) => void,
): TransformStream<Uint8Array, Uint8Array> {
  let injector: Injector;
  const transformer: Transformer<Uint8Array, Uint8Array> & { cancel(): void } = {
    start(controller) {
      injector = new Injector(page, (bytes) => {
        try {
          controller.enqueue(bytes);
        } catch {
          // The reader has left, and `cancel` is not called during `flush`, nor by every runtime.
          close(injector);
        }
      });
    },
    transform: (chunk) => injector.write(chunk),
    flush: () => injector.end(),
    cancel: () => close(injector),
  };
  return new TransformStream(transformer);
}

function nodeStream(page: ServerPage, close: (injector: Injector) => void): NodeJS.ReadWriteStream {
  // An import would have to be resolved by the browser's bundler too.
  const { Transform } = process.getBuiltinModule("node:stream");
  const injector = new Injector(page, (bytes) => stream.push(bytes));
  const stream: InstanceType<typeof Transform> = new Transform({
    transform(chunk: Uint8Array, _, done) {
      injector.write(chunk);
      done();
    },
    flush: (done) => void injector.end().then(() => done(), done),
    destroy(error, done) {
      close(injector);
      done(error);
    },
  });
  return stream;
}

/**
 * Makes the browser's one page, which begins at once to store what the HTML brings. Call it before `hydrateRoot`.
 * @example hydrateRoot(document, <StreamProvider page={createBrowserPage(client)}><App /></StreamProvider>);
 */
export function createBrowserPage(client: Client): StreamPage {
  // Hot reloading may run the entry again with the same client.
  bindingsOfClient(client).hydration ??= new BrowserPage(client, plainHost(), document);
  return { client };
}
