import { expect, it, onTestFinished } from "vitest";
import { examples } from "../testing/examples.ts";
import { appFile } from "./example.ts";
import { install } from "./support.ts";

it.each(["16", "17"])(
  "the testing page works as written in a fresh Vitest app with graphql %s",
  async (graphql) => {
    const app = await install({
      "@testing-library/dom": "10",
      "@testing-library/react": "16",
      graphql,
      jsdom: "31",
      msw: "3",
      react: "19",
      "react-dom": "19",
      vite: "8",
      vitest: "5",
    });
    onTestFinished(() => app.remove());
    await app.write({ ...examples(), "resolvers.test.js": appFile("resolvers.js") });
    const vitest = ["node_modules/vitest/vitest.mjs", "run", "--maxWorkers=1", "--reporter=verbose"];
    const output = await app.run(process.execPath, vitest);
    expect(output).toMatch(/✓.* a schema fills in the rest/);
    expect(output).toMatch(/✓.* a query runs against the schema/);
    expect(output).toMatch(/✓.* resolvers\.test\.js/);
  },
);
