import { beforeAll, describe } from "vitest";
import { exampleCases } from "./example-cases.ts";
import { serverComponentCases } from "./server-component-cases.ts";
import { sessionCases } from "./session-cases.ts";
import { serve } from "./site.ts";
import { setUpWorld } from "./world.ts";

// Next 15 checks types through the compiler's API, which TypeScript 7 lacks.
const world = setUpWorld({ next: "15", typescript: "5" });

describe("Next 15, built with webpack", () => {
  beforeAll(async () => {
    world.site = await serve(await world.example.build(false));
    return world.site.stop;
  });
  exampleCases(world);
  sessionCases(world, false);
  serverComponentCases(world, false);
});
