/**
 * Calls `listener` at each event, until the function that it returns is called.
 * @example const reconnect: EventSubscriber = (listener) => NetInfo.addEventListener((state) => state.isConnected && listener());
 */
export type EventSubscriber = (listener: () => void) => () => void;

/** A server has no page, and React Native has a `window` with no events. */
export function listen(
  target: Partial<EventTarget> | undefined,
  type: string,
  listener: () => void,
): () => void {
  target?.addEventListener?.(type, listener);
  return () => target?.removeEventListener?.(type, listener);
}

export function isHidden(): boolean {
  const page = globalThis.document as Document | undefined;
  return !!page?.hidden || page?.visibilityState === "hidden";
}

/** A browser is sure only of having no network at all. */
export function isOffline(): boolean {
  return (globalThis.navigator as Navigator | undefined)?.onLine === false;
}

/** A window that was beside another one gets the focus with no change in visibility. */
export function onFocus(listener: () => void): () => void {
  const onReturn = (): void => {
    if (!isHidden() && !isOffline()) listener();
  };
  const stops = [
    listen(globalThis.document, "visibilitychange", onReturn),
    listen(globalThis.window, "focus", onReturn),
  ];
  return () => stops.forEach((stop) => stop());
}

export function onReconnect(listener: () => void): () => void {
  return listen(globalThis.window ?? globalThis, "online", listener);
}
