import { render } from "@testing-library/react";
import { StrictMode, Suspense, type ReactNode } from "react";
import type { Client } from "tessera-graphql";
import { createBrowserPage, StreamProvider } from "tessera-graphql/ssr";
import { Boundary, step, visibleText } from "../support/react.tsx";

/** A copy such as a framework makes between server and browser: plain data, with promises and shared objects kept. */
export function overTheWire<Value>(value: Value, copies = new Map<unknown, unknown>()): Value {
  if (typeof value !== "object" || !value) return value;
  const copy = (each: unknown) => overTheWire(each, copies);
  if (!copies.has(value)) {
    if (value instanceof Promise) copies.set(value, value.then(copy));
    else if (Array.isArray(value)) copies.set(value, value.map(copy));
    else copies.set(value, Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copy(each)])));
  }
  return copies.get(value) as Value;
}

/** All the text that a value comes to carry, once its promises have settled. */
export async function wireText(value: unknown): Promise<string> {
  const settled = await value;
  if (typeof settled !== "object" || !settled) return String(settled);
  return (await Promise.all(Object.values(settled).map(wireText))).join(" ");
}

/** A browser's page after a navigation: nothing is hydrated. */
export async function navigate(client: Client, children: ReactNode, scope?: string) {
  const page = createBrowserPage(client);
  const wrap = (content: ReactNode, user = scope) => (
    <StrictMode>
      <StreamProvider page={page} scope={user}>
        <Boundary onReset={client.resetErrors}>
          <Suspense fallback="…">{content}</Suspense>
        </Boundary>
      </StreamProvider>
    </StrictMode>
  );
  let view!: ReturnType<typeof render>;
  await step(() => (view = render(wrap(children))));
  return {
    text: () => visibleText(view.container),
    replace: (content: ReactNode, user?: string) => step(() => view.rerender(wrap(content, user))),
    click: () => step(() => view.container.querySelector("button")!.click()),
  };
}
