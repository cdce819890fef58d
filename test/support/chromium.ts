import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";

const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];

const cure =
  "Install it (`apt-get install chromium` on Debian, `npx playwright install chromium` elsewhere), " +
  "then put it on PATH or set CHROMIUM to its executable.";

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Finds Chromium through `CHROMIUM` (a path or a command) or on PATH, or throws with how to get it. */
export function chromiumPath(env: NodeJS.ProcessEnv = process.env): string {
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  const onPath = (name: string) => folders.map((folder) => join(folder, name));
  const wanted = env.CHROMIUM;
  const found = (wanted ? [wanted, ...onPath(wanted)] : names.flatMap(onPath)).find(isExecutable);
  if (found) return found;
  throw new Error(
    wanted
      ? `CHROMIUM is set to "${wanted}", which is not an executable file. Unset it, or point it at Chromium.`
      : `The browser tests need Chromium, and none is on PATH. ${cure}`,
  );
}

/** Playwright's launch options for that Chromium, with its own background traffic turned off. */
export function launchOptions(): { executablePath: string; args: string[] } {
  return {
    executablePath: chromiumPath(),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
      "--no-first-run",
    ],
  };
}
