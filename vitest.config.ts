import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import type { TestProjectInlineConfiguration } from "vitest/config";
import { launchOptions } from "./test/support/chromium.ts";

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// Tests import the package by its name, as users do, and get the sources.
const alias = [
  { find: /^tessera-graphql$/, replacement: source("index.ts") },
  { find: /^tessera-graphql\/core$/, replacement: source("core.ts") },
  { find: /^tessera-graphql\/(\w+)$/, replacement: source("$1/index.ts") },
];

async function stories(): Promise<TestProjectInlineConfiguration> {
  const { storybookTest } = await import("@storybook/addon-vitest/vitest-plugin");
  const { playwright } = await import("@vitest/browser-playwright");
  return {
    plugins: [storybookTest({ configDir: ".storybook" })],
    server: { host: "127.0.0.1" },
    test: {
      name: "stories",
      api: { host: "127.0.0.1" },
      testTimeout: 60_000,
      browser: {
        enabled: true,
        headless: true,
        instances: [{ browser: "chromium" }],
        provider: playwright({ launchOptions: launchOptions() }),
      },
    },
  };
}

// Vitest sets up every project, chosen or not. This one loads Storybook and needs Chromium.
const wantsStories = process.argv.some((each) => /^(--project=)?stories$/.test(each));

export default defineConfig({
  test: {
    // Vitest would leave one core idle, which on a small machine is half of them.
    maxWorkers: "100%",
    projects: [
      {
        resolve: { alias },
        test: {
          name: "unit",
          include: ["test/**/*.test.{ts,tsx}"],
          exclude: ["test/browser/**", "test/package/**", "test/{next,ssr}/app/**", "**/node_modules/**"],
          // Turns on Testing Library's cleanup.
          globals: true,
          testTimeout: 30_000,
          // Otherwise graphql loads twice, and rejects the other copy's schemas.
          server: { deps: { inline: [/graphql/] } },
        },
      },
      {
        test: {
          name: "package",
          include: ["test/package/**/*.test.ts"],
          globalSetup: "test/package/support.ts",
          testTimeout: 600_000,
          hookTimeout: 600_000,
          server: { deps: { inline: [/graphql/] } },
        },
      },
      {
        test: {
          name: "browser",
          include: ["test/browser/**/*.test.ts"],
          // The files share Vite's dependency cache.
          fileParallelism: false,
          testTimeout: 90_000,
          hookTimeout: 60_000,
          server: { deps: { inline: [/graphql/] } },
        },
      },
      ...(wantsStories ? [stories()] : []),
      // The same type tests, over the documents of each tool.
      ...["tada", "codegen", "codegen-string"].map((tool) => ({
        test: {
          name: `types-${tool}`,
          typecheck: {
            enabled: true,
            only: true,
            include: ["test/types/*.test-d.ts"],
            tsconfig: `test/types/tsconfig${tool === "tada" ? "" : `.${tool}`}.json`,
          },
        },
      })),
      ...["next", "ssr"].map((name) => ({
        test: {
          name,
          include: [`test/${name}/app/*.test.ts`],
          globalSetup: "test/package/support.ts",
          testTimeout: 90_000,
          hookTimeout: 600_000,
          server: { deps: { inline: [/graphql/] } },
        },
      })),
    ],
  },
});
