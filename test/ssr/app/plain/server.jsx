import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { pipeline } from "node:stream";
import { renderToPipeableStream } from "react-dom/server";
import { createServerPage } from "tessera-graphql/ssr";
import { makeClient } from "../app/client";
import { Document } from "./document";

const main = readFileSync("plain/out/main.js");

const server = createServer((request, response) => {
  if (request.url === "/main.js")
    return response.writeHead(200, { "content-type": "text/javascript" }).end(main);
  const nonce = btoa(crypto.randomUUID());
  // With no signal, only the end of the pipeline tells the page that the visitor has left.
  const page = createServerPage(makeClient({ headers: new Headers(request.headers) }));
  const html = renderToPipeableStream(<Document page={page} />, {
    nonce,
    bootstrapModules: ["/main.js"],
    onShellReady() {
      response.setHeader("content-type", "text/html");
      response.setHeader("content-security-policy", `script-src 'nonce-${nonce}'; object-src 'none'`);
      pipeline(html.pipe(page.injectNode()), response, () => {});
    },
  });
});

server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
