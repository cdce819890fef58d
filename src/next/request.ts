import { after } from "next/server.js";

export { connection } from "next/server.js";

/** Runs `task` when the page's response has been sent, or the visitor has disconnected. */
export function afterResponse(task: () => void): void {
  try {
    after(task);
  } catch {
    // Some hosts do not offer `after`. Requests there run to their end.
  }
}
