import { execSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { buildSchema, printSchema } from "graphql";
import { typeDefs } from "./server/type-defs.ts";

const local = readFileSync(new URL("src/local.graphql", import.meta.url), "utf8");
writeFileSync(
  new URL("generated/schema.graphql", import.meta.url),
  `${printSchema(buildSchema(typeDefs + local))}\n`,
);
execSync("gql-tada generate output", { cwd: import.meta.dirname, stdio: "inherit" });
