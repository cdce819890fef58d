"use client";

import { useEffect } from "react";
import { useClient } from "../react/provider.ts";
import { probeOf } from "./model/probe.ts";
import { Panel } from "./ui/panel.ts";

/**
 * The props of {@link TesseraDevtools}.
 * @example const props: DevtoolsProps = { open: true };
 */
export interface DevtoolsProps {
  /** Opens the panel when it mounts. Otherwise it is as the developer left it, and at first closed. */
  readonly open?: boolean;
}

/** The panel is plain DOM outside the app's tree, so it causes no render and needs no `act` in tests. */
function Devtools({ open = false }: DevtoolsProps): null {
  const client = useClient();
  // A server may have a `window` of sorts, and React Native has one without a document.
  const hasPage = typeof window !== "undefined" && !!window.document?.body?.attachShadow;
  // Requests set out during the first render, and may have ended before it commits.
  const probe = hasPage ? probeOf(client) : undefined;
  useEffect(() => {
    if (!probe) return undefined;
    const panel = new Panel(probe, open);
    return () => panel.remove();
  }, [probe, open]);
  return null;
}

/**
 * A panel that shows the client's requests, store and fragments, and can hold or fail a deferred fragment.
 * Put it anywhere below the provider. A production build has none of it.
 * @example <TesseraProvider client={client}><App /><TesseraDevtools /></TesseraProvider>
 */
export const TesseraDevtools: (props: DevtoolsProps) => null =
  process.env.NODE_ENV !== "production" ? Devtools : () => null;
