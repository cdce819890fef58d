// @vitest-environment jsdom
import { composeStories, setProjectAnnotations } from "@storybook/react-vite";
// Loaded here, so that its hooks serve every example and not only the first that imports it.
import "@testing-library/react";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { examples } from "./examples.ts";
import { forbidWarnings } from "./library.tsx";

// The examples become files, under names that Vitest does not collect by itself.
const folder = join(import.meta.dirname, ".build");
const pathOf = (name: string) => join(folder, name.replace(".test.", ".example."));
const files = examples();
mkdirSync(folder, { recursive: true });
for (const [name, code] of Object.entries(files)) writeFileSync(pathOf(name), code);

forbidWarnings();

for (const name of Object.keys(files).filter((each) => each.includes(".test.")))
  describe(`the manual's ${name}`, () => import(pathOf(name)));

it("runs the manual's stories as portable stories", async () => {
  setProjectAnnotations([]);
  const stories: Record<string, { run(): Promise<void> }> = composeStories(
    await import(pathOf("book.stories.tsx")),
  );
  expect(Object.keys(stories)).toEqual(["Waiting", "WholePage"]);
  for (const story of Object.values(stories)) await story.run();
});

it("shows other args in a portable story, as a control would", async () => {
  const { Waiting } = composeStories(await import(pathOf("book.stories.tsx"))) as Record<string, any>;
  await Waiting.run({ args: { title: "Persuasion" } });
  expect(document.querySelector("h1")?.textContent).toBe("Persuasion");
});
