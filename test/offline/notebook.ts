import { buildSchema, graphql } from "graphql";
import { createClient, type TransportRequest } from "tessera-graphql/core";
import { persist, queueOffline, type PersistStorage, type QueueOptions } from "tessera-graphql/offline";
import { onTestFinished } from "vitest";
import { rest } from "../support/harbour.ts";
import { collect } from "../support/manual.ts";
import { mutations, Notes, type Docs, type Note } from "./notes.ts";

const schema = buildSchema(`
  scalar Day
  type Note { id: ID!, text: String!, due: Day }
  type Query { notes: [Note!]! }
  type Mutation { add(text: String!, due: Day): Note, edit(id: ID!, text: String!): Note }
`);

/** A server that runs each idempotency key once, and refuses the text "bad". */
export function notebook() {
  const notes = [{ id: "1", text: "one" }];
  const answers = new Map<string, object>();
  const accept = (text: string) => {
    if (text === "bad") throw new Error("Refused");
  };
  const rootValue = {
    notes: () => notes,
    add: ({ text }: any) => (accept(text), notes[notes.push({ id: `${notes.length + 1}`, text }) - 1]),
    edit: ({ id, text }: any) => (
      accept(text),
      Object.assign(
        notes.find((note) => note.id === id)!,
        { text },
      )
    ),
  };
  const server = {
    notes,
    /** `lossy` runs a request and drops its answer; `silent` runs it and never answers. */
    network: "up" as "up" | "down" | "lossy" | "silent",
    /** The mutations that have reached it, repeats too. */
    received: [] as TransportRequest[],
    /** The text of each mutation that it has run. */
    ran: [] as unknown[],
    async transport(this: void, request: TransportRequest): Promise<object> {
      const { network } = server;
      if (network === "down") throw new Error("offline");
      const key = request.headers?.["idempotency-key"];
      if (request.kind === "mutation") server.received.push(request);
      let answer = answers.get(key!);
      if (!answer) {
        if (request.kind === "mutation") server.ran.push(request.variables.text);
        answer = await graphql({
          schema,
          source: request.query!,
          variableValues: request.variables,
          rootValue,
        });
        if (key) answers.set(key, answer);
      }
      if (network === "lossy") throw new Error("connection reset");
      return network === "silent" ? new Promise(() => {}) : JSON.parse(JSON.stringify(answer));
    },
  };
  return server;
}

/** A start of an app that persists its notes and queues its edits. */
export async function openNotebook(
  server: Pick<ReturnType<typeof notebook>, "transport">,
  storage: PersistStorage,
  options: Partial<QueueOptions<Docs>> = {},
) {
  const client = createClient({ transport: (request) => server.transport(request) });
  const errors: string[] = [];
  const rejected: string[] = [];
  const onError = ({ message }: Error) => errors.push(message);
  const saving = await persist(client, { storage, onError });
  const queue = await queueOffline(client, {
    storage,
    mutations,
    onError,
    onRejected: ({ code }, { variables }) => rejected.push(`${variables.text} ${code}`),
    ...options,
  });
  const notes = collect(client.watch(Notes));
  await rest();
  function close() {
    notes.stop();
    saving.stop();
    queue.stop();
  }
  onTestFinished(close);
  await saving.flush();
  return {
    client,
    queue,
    saving,
    errors,
    rejected,
    close,
    notes,
    texts: () => notes.current().data?.notes.map(({ text }: Note) => text),
    lastId: (): string => notes.current().data.notes.at(-1).id,
    waiting: () => queue.getSnapshot().map(({ variables }) => variables.text),
    reconnect: () => (queue.retry(), rest()),
  };
}
