import { useLayoutEffect, useRef } from "react";

/** Shows how many renders of its parent have reached the screen. */
export function RenderCount() {
  const badge = useRef<HTMLSpanElement>(null);
  const seen = useRef({ count: 0, render: {} });
  // StrictMode runs an effect twice for one render, so each render has a token.
  const render = {};

  // State would cause renders of its own, so the number goes straight into the DOM.
  useLayoutEffect(() => {
    if (seen.current.render === render) return;
    const count = seen.current.count + 1;
    seen.current = { count, render };
    badge.current!.textContent = count === 1 ? "1 render" : `${count} renders`;
  });

  return <span ref={badge} className="render-count" title="How often this row has rendered" />;
}
