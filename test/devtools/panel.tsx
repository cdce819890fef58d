import { fireEvent, render, waitFor, within } from "@testing-library/react";
import { StrictMode, Suspense } from "react";
import type { ReactNode } from "react";
import { TesseraProvider, useFragment, useQuery } from "tessera-graphql";
import type { Client } from "tessera-graphql";
import { TesseraDevtools } from "tessera-graphql/devtools";
import { expect, onTestFinished } from "vitest";
import { Boundary, step, visibleText } from "../support/react.tsx";
import { Blurb, Shelf, Stock, Title } from "./support.ts";

export function Part({ fragment, of, name }: { fragment: any; of: any; name: string }) {
  return (
    <Boundary>
      <Suspense fallback={`[${name}…]`}>
        <Values fragment={fragment} of={of} />
      </Suspense>
    </Boundary>
  );
}

function Values({ fragment, of }: { fragment: any; of: any }) {
  const leaves = (value: any): unknown[] =>
    typeof value === "object" && value
      ? Object.entries(value).flatMap(([key, inner]) => (key === "__typename" ? [] : leaves(inner)))
      : [value];
  return `[${leaves(useFragment(fragment, of)).join(" ")}]`;
}

export function ShelfPage() {
  const { data }: any = useQuery(Shelf);
  return data.books.map((book: any) => (
    <p key={book.id}>
      <Part fragment={Title} of={book} name="title" />
      <Part fragment={Stock} of={book} name="stock" />
      <Part fragment={Blurb} of={book} name="blurb" />
    </p>
  ));
}

/** Drives whichever panel is in the page. It forgets its state when the test ends. */
export function panel() {
  onTestFinished(() => {
    window.localStorage.clear();
    window.sessionStorage.clear();
  });
  const root = () =>
    document.querySelector("tessera-devtools")!.shadowRoot!.querySelector<HTMLElement>(".root")!;
  // Queries by role work out the style of every element, which is slow.
  const find = (selector: string, text: string) =>
    waitFor(() => {
      const found = [...root().querySelectorAll<HTMLElement>(selector)].find((each) =>
        (each.getAttribute("aria-label") ?? each.textContent).includes(text),
      );
      if (!found) throw new Error(`The panel has no ${selector} with "${text}": ${root().textContent}`);
      return found;
    });
  const click = async (selector: string, text: string) => {
    const element = await find(selector, text);
    await step(() => element.click());
  };
  const texts = (selector: string) => [...root().querySelectorAll(selector)].map((each) => each.textContent);
  return {
    root,
    texts,
    press: (name: string) => click("button", name),
    choose: (name: string) => click("[role=option]", name),
    shows: (selector: string, text: string) => find(selector, text),
    lists: (expected: readonly unknown[]) =>
      waitFor(() => expect(texts("[role=option]")).toEqual(expected), { timeout: 20_000 }),
    type: (label: RegExp, value: string) =>
      fireEvent.input(within(root()).getByLabelText(label), { target: { value } }),
  };
}

export async function showWithPanel(client: Client, children: ReactNode, open = true) {
  const tree = (tools: boolean) => (
    <StrictMode>
      <TesseraProvider client={client}>
        <Suspense fallback="…">{children}</Suspense>
        {tools && <TesseraDevtools open={open} />}
      </TesseraProvider>
    </StrictMode>
  );
  let view!: ReturnType<typeof render>;
  await step(() => (view = render(tree(true))));
  return {
    ...panel(),
    page: () => visibleText(view.container),
    removePanel: () => step(() => view.rerender(tree(false))),
    unmount: () => step(() => view.unmount()),
  };
}
