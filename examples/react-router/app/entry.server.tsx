import { renderToReadableStream } from "react-dom/server";
import { ServerRouter, type EntryContext } from "react-router";
import { createServerPage } from "tessera-graphql/ssr";
import { makeClient, PageContext } from "./client";

/** How many milliseconds a loader's parts may take. */
export const streamTimeout = 30_000;

export default async function handleRequest(
  request: Request,
  status: number,
  headers: Headers,
  context: EntryContext,
) {
  const { signal } = request;
  const page = createServerPage(makeClient(request), { signal });
  const html = await renderToReadableStream(
    <PageContext value={page}>
      <ServerRouter context={context} url={request.url} />
    </PageContext>,
    {
      signal,
      onError(error) {
        if (!signal.aborted) console.error(error);
      },
    },
  );
  headers.set("content-type", "text/html; charset=utf-8");
  return new Response(html.pipeThrough(page.inject()), { status, headers });
}
