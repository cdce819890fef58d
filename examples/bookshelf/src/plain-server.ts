/** The page talks to the server that has no incremental delivery. */
export const isPlainServer = new URLSearchParams(location.search).has("plain");

/** Loads the page again, since a client keeps its transport. */
export function setPlainServer(on: boolean) {
  location.search = on ? "plain" : "";
}
