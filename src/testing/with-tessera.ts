import { Component, createElement, Suspense, useMemo, useState } from "react";
import type { ComponentType, ReactElement, ReactNode } from "react";
import { createClient } from "../client/client.ts";
import type { ClientBehavior, ClientOptions } from "../client/types.ts";
import { TesseraDevtools } from "../devtools/devtools.ts";
import type { DevtoolsProps } from "../devtools/devtools.ts";
import type { StoreOptions } from "../plan/options.ts";
import { TesseraProvider } from "../react/provider.ts";
import { messageOf } from "../support/errors.ts";
import type { HttpOptions } from "../transport/http.ts";
import type { Transport } from "../transport/types.ts";
import { mockTransport } from "./mock-transport.ts";
import { Story, RenderContext } from "./story.ts";

/**
 * The options of `withTessera` and of `parameters.tessera`: those of `createClient`, and what the boundaries show.
 * @example const tessera: StoryOptions = { transport: schemaTransport(schema), fallback: "Loading…" };
 */
export interface StoryOptions extends StoreOptions, ClientBehavior, Partial<HttpOptions> {
  /** With neither this nor `url`, a request fails with a message that shows it. */
  readonly transport?: Transport;
  /** Shown while the story suspends. */
  readonly fallback?: ReactNode;
  /** Shown when the story throws. `retry` forgets the failures, and renders it again. */
  readonly errorFallback?: (error: unknown, retry: () => void) => ReactNode;
  /** Adds the devtools to the story: `true`, or their props. */
  readonly devtools?: boolean | DevtoolsProps;
}

/** What the decorator reads of Storybook's story context. */
interface StoryContext {
  readonly id?: string;
  readonly args?: Readonly<Record<string, unknown>>;
  readonly parameters?: Readonly<Record<string, unknown>>;
}

type OptionsSource = StoryOptions | ((context: StoryContext) => StoryOptions);

/**
 * A Storybook decorator that gives each story a fresh client, a Suspense boundary and an error boundary.
 * A fixture that is built while the story renders is written into that client, so its mutations reach it.
 * A story overrides the options through `parameters.tessera`. Either may be a function, which runs each time
 * a story mounts: use one for a transport that has state.
 * @example
 * export default { decorators: [withTessera(() => ({ transport: schemaTransport(makeSchema()) }))] };
 */
export function withTessera(
  options: OptionsSource = {},
): (Story: ComponentType, context?: StoryContext) => ReactElement {
  return (Content, context = {}) =>
    createElement(StoryRoot, { key: context.id, options, context }, createElement(Content));
}

interface RootProps {
  readonly options: OptionsSource;
  readonly context: StoryContext;
  readonly children?: ReactNode;
}

function StoryRoot({ options, context, children }: RootProps): ReactElement {
  const [{ story, fallback, errorFallback, devtools }] = useState(() => {
    const resolve = (source: OptionsSource = {}): StoryOptions =>
      typeof source === "function" ? source(context) : source;
    const [shared, ofStory] = [resolve(options), resolve(context.parameters?.tessera as OptionsSource)];
    const {
      fallback = createElement("p", { role: "status" }, "Loading…"),
      errorFallback = showError,
      devtools,
      ...rest
    } = { ...shared, ...ofStory };
    // A story's `url` must win over the decorator's `transport`.
    const chosen = "url" in ofStory ? ofStory.transport : rest.transport;
    const transport = chosen ?? ("url" in rest ? undefined : mockTransport({}));
    const client = createClient({ ...rest, transport } as ClientOptions);
    return { story: new Story(client), fallback, errorFallback, devtools };
  });
  const { client } = story;
  const { args } = context;
  const render = useMemo(() => ({ story, args }), [story, args]);
  return createElement(
    TesseraProvider,
    { client },
    devtools && createElement(TesseraDevtools, devtools === true ? {} : devtools),
    createElement(
      Boundary,
      { args, errorFallback, onRetry: client.resetErrors },
      createElement(
        Suspense,
        { fallback },
        createElement(RenderContext.Provider, { value: render }, children),
      ),
    ),
  );
}

function showError(error: unknown, retry: () => void): ReactNode {
  return createElement(
    "div",
    { role: "alert" },
    createElement("pre", { style: { whiteSpace: "pre-wrap" } }, messageOf(error)),
    createElement("button", { type: "button", onClick: retry }, "Try again"),
  );
}

interface BoundaryProps {
  readonly args: unknown;
  readonly errorFallback: NonNullable<StoryOptions["errorFallback"]>;
  readonly onRetry: () => void;
  readonly children?: ReactNode;
}

interface BoundaryState {
  readonly caught: { readonly error: unknown } | undefined;
}

class Boundary extends Component<BoundaryProps, BoundaryState> {
  override state: BoundaryState = { caught: undefined };

  static getDerivedStateFromError(error: unknown): BoundaryState {
    return { caught: { error } };
  }

  /** A control that was set to a bad value can be set back. */
  override componentDidUpdate(props: BoundaryProps, state: BoundaryState): void {
    if (state.caught && this.state.caught && props.args !== this.props.args) this.#retry();
  }

  readonly #retry = (): void => {
    this.props.onRetry();
    this.setState({ caught: undefined });
  };

  override render(): ReactNode {
    const { caught } = this.state;
    return caught ? this.props.errorFallback(caught.error, this.#retry) : this.props.children;
  }
}
