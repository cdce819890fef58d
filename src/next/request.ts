import { workUnitAsyncStorage } from "next/dist/server/app-render/work-unit-async-storage.external.js";
import { after } from "next/server.js";

export { connection } from "next/server.js";

/** If this is the render of one visitor's page, runs `task` when that has been sent or they have disconnected. */
export function afterResponse(task: () => void): void {
  // A prerender or a cached function serves later visitors too, and may outlive the response that set it off.
  // Next's public API tells them apart only by making the route dynamic.
  const work = workUnitAsyncStorage.getStore();
  if (work?.type !== "request" || work.phase !== "render") return;
  try {
    after(task);
  } catch {
    // Some hosts do not offer `after`. Requests there run to their end.
  }
}
