import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { act } from "@testing-library/react";
import { ServerInsertedHTMLContext } from "next/navigation.js";
import type { ReactNode } from "react";
import { hydrateRoot } from "react-dom/client";
import { renderToPipeableStream, renderToStaticMarkup } from "react-dom/server";
import { onTestFinished, vi } from "vitest";

/** Renders to HTML once everything is ready. */
export function renderToHtml(app: ReactNode, onError: (error: unknown) => void = () => {}) {
  return new Promise<string>((resolve, reject) => {
    const stream = renderToPipeableStream(app, {
      onError,
      onShellError: reject,
      onAllReady: () => resolve(text(stream.pipe(new PassThrough()))),
    });
  });
}

/** As the App Router does: with the HTML that components ask to have inserted. */
export async function renderPage(app: ReactNode, onError?: (error: unknown) => void) {
  const inserts: (() => ReactNode)[] = [];
  const body = await renderToHtml(
    <ServerInsertedHTMLContext value={(insert) => inserts.push(insert)}>{app}</ServerInsertedHTMLContext>,
    onError,
  );
  return `${inserts.map((insert) => renderToStaticMarkup(insert())).join("")}<main>${body}</main>`;
}

/** Puts the HTML in the document, and hydrates its `main`. */
export async function hydrate(html: string, app: ReactNode | (() => ReactNode)) {
  const errors: unknown[] = [];
  // Both of React's renderers share each context here. A new render on the server clears the values of the last.
  await renderToHtml(null);
  const logged = vi.spyOn(console, "error").mockImplementation((message) => {
    if (!String(message).startsWith("Detected multiple renderers")) errors.push(message);
  });
  const before = Object.getOwnPropertySymbols(document);
  document.body.innerHTML = html;
  const main = document.querySelector("main")!;
  const root = await act(async () =>
    hydrateRoot(main, typeof app === "function" ? app() : app, {
      onRecoverableError: (error) => errors.push(error),
    }),
  );
  onTestFinished(() => {
    act(() => root.unmount());
    logged.mockRestore();
    // The next test is a new page load.
    for (const key of Object.getOwnPropertySymbols(document)) {
      if (!before.includes(key)) Reflect.deleteProperty(document, key);
    }
  });
  return { main, errors };
}
