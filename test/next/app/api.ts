import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { createApi } from "../../../examples/next/api/api.js";
import { createClub } from "./club-api.ts";

export interface Call {
  name: string;
  run: string | undefined;
  headers: IncomingHttpHeaders;
  fromBrowser: boolean;
  /** The caller hung up before the end. */
  aborted: boolean;
  /** For the lab's operations: sends payloads, and ends after one without `hasNext`. */
  send(...payloads: object[]): void;
  /** Answers with a status and a body of the test's choice. */
  refuse(status: number, type: string, body: string): void;
  cut(): void;
}

/** The example's API, with its reviews held back at will. The lab's operations are answered by hand, and the club's by its own server. */
export async function startApi(port = 0) {
  const calls: Call[] = [];
  let gate = Promise.resolve();
  const yoga = createApi(() => gate);
  const club = createClub();
  const server = createServer(async (request, response) => {
    const { method, headers } = request;
    const body = method === "POST" ? await text(request) : undefined;
    const { operationName: name, variables } = JSON.parse(body ?? "{}");
    const cors = {
      "access-control-allow-origin": headers.origin ?? "*",
      "access-control-allow-credentials": "true",
    };
    const call: Call = {
      name,
      run: variables?.run,
      headers,
      fromBrowser: !!headers.origin,
      aborted: false,
      send(...payloads) {
        for (const payload of payloads) {
          if (!response.headersSent) {
            response
              .writeHead(200, { ...cors, "content-type": 'multipart/mixed; boundary="-"' })
              .write("\r\n---");
          }
          response.write(`\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(payload)}\r\n---`);
          if (!("hasNext" in payload && payload.hasNext)) response.end("--\r\n");
        }
      },
      refuse: (status, type, content) =>
        response
          .writeHead(status, { ...cors, "content-type": type, "x-upstream": "header-secret" })
          .end(content),
      cut: () => response.destroy(),
    };
    response.on("close", () => (call.aborted = !response.writableEnded));
    if (name) calls.push(call);
    if (name?.startsWith("Lab")) return;
    const inClub = name?.startsWith("Club");
    if (inClub && club.state.down) return call.refuse(503, "text/plain", "Down");
    const api = inClub ? club[request.url!.endsWith("?plain") ? "plain" : "incremental"] : yoga;
    const answer = await api.fetch("http://127.0.0.1/graphql", { method, headers: headers as never, body });
    response.writeHead(answer.status, Object.fromEntries(answer.headers));
    for await (const chunk of answer.body ?? []) response.write(chunk);
    response.end();
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`,
    calls,
    club,
    requests: () =>
      calls.map(({ name, fromBrowser }) => `${name} from ${fromBrowser ? "browser" : "server"}`),
    reset() {
      calls.length = 0;
      gate = Promise.resolve();
      club.reset();
    },
    /** Holds every book's reviews until the returned function is called. */
    holdReviews() {
      let release!: () => void;
      gate = new Promise((resolve) => (release = resolve));
      return release;
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
