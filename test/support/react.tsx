import { act, render } from "@testing-library/react";
import { Component, StrictMode, Suspense, type ReactNode } from "react";
import { TesseraProvider } from "tessera-graphql";
import { onTestFinished, vi } from "vitest";
import { settle } from "./manual.ts";
import { reading } from "./reading.ts";

/** Runs a step, and waits for the client and React to finish with it. */
export const step = (action?: () => unknown) =>
  act(async () => {
    await action?.();
    await settle();
  });

/** Shows a failure's code on a button that tries again. */
export class Boundary extends Component<{ children: ReactNode; onReset?: () => void }, { error?: any }> {
  override state: { error?: any } = {};
  static getDerivedStateFromError = (error: unknown) => ({ error });
  reset = () => {
    this.props.onReset?.();
    this.setState({ error: undefined });
  };
  override render() {
    const { error } = this.state;
    return error ? (
      <button onClick={this.reset}>{`[${error.code ?? error.message}]`}</button>
    ) : (
      this.props.children
    );
  }
}

/** React logs what boundaries catch. This keeps that off the console, and gives whatever else was logged. */
export function captureErrors(): string[] {
  const others: string[] = [];
  const spy = vi.spyOn(console, "error").mockImplementation((...parts) => {
    const text = parts.map((part) => String(part?.detail ?? part)).join(" ");
    if (!/TesseraError|The above error/.test(text)) others.push(text);
  });
  // React 18 also throws each of them at the window.
  const quiet = (event: ErrorEvent) => event.error?.name === "TesseraError" && event.preventDefault();
  window.addEventListener("error", quiet);
  onTestFinished(() => {
    spy.mockRestore();
    window.removeEventListener("error", quiet);
  });
  return others;
}

/** The text that a user sees: React keeps suspended and hidden content in the page. */
export function visibleText(node: Node): string {
  if (node instanceof HTMLElement && node.style.display === "none") return "";
  return node.nodeValue ?? [...node.childNodes].map(visibleText).join("");
}

/** Renders under a provider, an error boundary and the fallback "…". */
export async function show(children: ReactNode, { strict = false, tools = reading() } = {}) {
  const wrap = (content: ReactNode) => {
    const tree = (
      <TesseraProvider client={tools.client}>
        <Boundary onReset={tools.client.resetErrors}>
          <Suspense fallback="…">{content}</Suspense>
        </Boundary>
      </TesseraProvider>
    );
    return strict ? <StrictMode>{tree}</StrictMode> : tree;
  };
  let view!: ReturnType<typeof render>;
  await step(() => (view = render(wrap(children))));
  return {
    ...tools,
    container: view.container,
    text: () => visibleText(view.container),
    replace: (content: ReactNode) => step(() => view.rerender(wrap(content))),
    respond: (data: unknown, rest?: object) => step(() => tools.last().respond(data, rest)),
    send: (payload: unknown) => step(() => tools.last().send(payload)),
    fail: () => step(() => tools.last().fail()),
    retry: () => step(() => view.container.querySelector("button")!.click()),
  };
}

/** Fakes the timers for this test, and gives the function that moves them on. */
export function fakeClock() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  return (milliseconds: number) => step(() => vi.advanceTimersByTimeAsync(milliseconds));
}
