import { fileURLToPath } from "node:url";
import type { StorybookConfig } from "@storybook/react-vite";
import { mergeConfig } from "vite";

const source = (path: string) => fileURLToPath(new URL(`../src/${path}`, import.meta.url));

const config: StorybookConfig = {
  framework: "@storybook/react-vite",
  // The first pattern puts the fixtures at the top of the sidebar.
  stories: ["../stories/fixtures.stories.tsx", "../stories/!(fixtures).stories.tsx"],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  features: { sidebarOnboardingChecklist: false },
  // Stories import the package by its name, as users do, and get the sources.
  viteFinal: (vite) =>
    mergeConfig(vite, {
      resolve: {
        alias: [
          { find: /^tessera-graphql$/, replacement: source("index.ts") },
          { find: /^tessera-graphql\/(\w+)$/, replacement: source("$1/index.ts") },
        ],
      },
    }),
};

export default config;
