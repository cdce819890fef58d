import { gql } from "tessera-graphql/core";
import { expect, it } from "vitest";
import { Archive, email, outcome, ref, setup, silence, Subject } from "../changes/support.ts";
import { collect, settle } from "../support/manual.ts";

const Body = gql`
  fragment Body on Email {
    body
  }
`;
const row = "id subject ...Body @defer";
const selections = `emails { ${row} } feed(first: 40) @connection { edges { node { ${row} } } }`;
const named = (name: string) => gql<any>(`query ${name} { ${selections} }`, Body);

it.each([1, 2, 3, 4, 5, 6])(
  "shows what a first read would, through mixed changes to long lists (seed %i)",
  async (seed) => {
    silence("warn");
    let state = seed * 7919;
    const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
    const { client, store, requests } = setup({
      masking: seed % 2 === 0,
      maxAge: seed % 3 ? undefined : 1e9,
      gc: { keep: 40 },
    });
    const rows = Array.from({ length: 40 }, (_, at) => ({
      ...email(`${at}`),
      ...(at % 2 && { body: "text" }),
    }));
    const edges = rows.map((node) => ({ __typename: "EmailEdge", node }));
    const Query = named("Watched");
    store.writeQuery(Query, { data: { emails: rows, feed: { __typename: "EmailConnection", edges } } });
    const watched = collect(client.watch(Query, { fetchPolicy: "cache-only" }));
    let delivered = watched.current();
    let snapshot = store.extract();
    const open: typeof requests = [];

    function change(): () => void {
      const item = ref(`${below(44)}`);
      const text = `${below(3)}`;
      const list = store.list(store.root, below(2) ? "emails" : "feed");
      const write = () => store.writeFragment(Subject, item, { subject: text });
      return [
        write,
        write,
        () => (write(), store.writeFragment(Body, item, { body: text })),
        () => (write(), list.append(item)),
        () => (write(), list.prepend(item)),
        () => list.remove(item),
        () => store.evict(item),
      ][below(7)]!;
    }

    for (let turn = 0; turn < 120; turn++) {
      const kind = below(12);
      if (kind < 4) change()();
      else if (kind < 6) {
        const apply = change();
        void outcome(client.mutate(Archive, { optimistic: apply, update: apply }));
        await settle();
        open.push(requests.at(-1)!);
      } else if (kind < 8) {
        const [request] = open.splice(below(open.length || 1), 1);
        await (below(2) ? request?.fail() : request?.respond({ archive: null }));
      } else if (kind === 8) store.gc();
      else if (kind === 9) store.batch(() => [change(), change(), change()].forEach((apply) => apply()));
      else if (kind === 10) store.restore(snapshot);
      else snapshot = store.extract();
      await settle();
      delivered = watched.seen.at(-1) ?? delivered;
      const first = store.readQuery(named(`Read${turn}`));
      expect(first, `turn ${turn}, kind ${kind}`).toBeDefined();
      expect(JSON.stringify(delivered.data), `turn ${turn}, kind ${kind}`).toBe(JSON.stringify(first));
    }
  },
);
