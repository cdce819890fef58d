import { gql } from "tessera-graphql/core";
import type { Store } from "tessera-graphql/core";
import { describe, expect, it } from "vitest";
import { collect, settle } from "../support/manual.ts";
import {
  appendComposed,
  Archive,
  Compose,
  email,
  emails,
  ids,
  Inbox,
  outcome,
  ref,
  removeArchived,
  Rename,
  setup,
  subjects,
} from "./support.ts";

const FIVE = [0, 1, 2, 3, 4];
const orders = (items: number[]): number[][] =>
  items.length
    ? items.flatMap((item) => orders(items.filter((other) => other !== item)).map((rest) => [item, ...rest]))
    : [[]];

/** Where the five mutations stand. `written` is in the order of arrival. */
interface Moment {
  pending: number[];
  written: number[];
  failing: number;
}

interface Scenario {
  query: any;
  initial: object;
  show(data: any): unknown;
  send(index: number): [mutation: any, options: object];
  /** The server runs them in the order sent, so each answer is stale with respect to the later ones. */
  answer(index: number, failing: number): object;
  expected(moment: Moment): unknown;
}

const Likes = gql`
  fragment Likes on Email {
    likes
  }
`;
const likesAfter = (index: number, failing: number) =>
  FIVE.filter((other) => other <= index && other !== failing).length;
const newest = (indexes: number[]) => Math.max(-1, ...indexes);
const without = (letters: string, gone: number[]) =>
  letters
    .split("")
    .filter((_, index) => !gone.includes(index))
    .join("");

const scenarios: Record<string, Scenario> = {
  "set a field": {
    query: Inbox,
    initial: emails("a"),
    show: subjects,
    send: (index) => [Rename, { optimistic: { rename: email("a", `guess ${index}`) } }],
    answer: (index) => ({ rename: email("a", `real ${index}`) }),
    expected: ({ pending, written }) =>
      newest(pending) > newest(written)
        ? `guess ${newest(pending)}`
        : written.length
          ? `real ${newest(written)}`
          : "a",
  },
  "increment a field": {
    query: gql`
      {
        top {
          id
          likes
        }
      }
    `,
    initial: { top: { ...ref("a"), likes: 0 } },
    show: (data) => data.top.likes,
    send: () => [
      gql`
        mutation {
          like {
            id
            likes
          }
        }
      `,
      {
        optimistic: (store: Store) =>
          store.writeFragment(Likes, ref("a"), {
            likes: (store.readFragment(Likes, ref("a")) as any).likes + 1,
          }),
      },
    ],
    answer: (index, failing) => ({ like: { ...ref("a"), likes: likesAfter(index, failing) } }),
    expected: ({ pending, written, failing }) =>
      likesAfter(newest(written), failing) + pending.filter((index) => index > newest(written)).length,
  },
  "remove rows": {
    query: Inbox,
    initial: emails("abcdef"),
    show: ids,
    send: (index) => [Archive, { optimistic: { archive: ref("abcde"[index]!) }, update: removeArchived }],
    answer: (index) => ({ archive: ref("abcde"[index]!) }),
    expected: ({ pending, written }) => without("abcdef", [...pending, ...written]),
  },
  "evict rows": {
    query: Inbox,
    initial: emails("abcdef"),
    show: ids,
    send: (index) => [
      Archive,
      {
        optimistic: { archive: ref("abcde"[index]!) },
        update: (store: Store, data: any) => store.evict(data.archive),
      },
    ],
    answer: (index) => ({ archive: ref("abcde"[index]!) }),
    expected: ({ pending, written }) => without("abcdef", [...pending, ...written]),
  },
  "remove rows, and answer with the whole stale list": {
    query: gql`
      {
        folder {
          id
          emails {
            id
          }
        }
      }
    `,
    initial: { folder: { __typename: "Folder", id: "f", ...emails("abcdef") } },
    show: (data) => ids(data.folder),
    send: (index) => [
      gql`
        mutation {
          archive {
            id
            emails {
              id
            }
          }
        }
      `,
      {
        optimistic: (store: Store) =>
          store.list({ __typename: "Folder", id: "f" }, "emails").remove(ref("abcde"[index]!)),
      },
    ],
    answer: (index, failing) => ({
      archive: {
        __typename: "Folder",
        id: "f",
        ...emails(
          without(
            "abcdef",
            FIVE.filter((other) => other <= index && other !== failing),
          ),
        ),
      },
    }),
    // A later answer has the last word on the list, so it already tells what became of the earlier mutations.
    expected: ({ pending, written, failing }) =>
      without(
        "abcdef",
        FIVE.filter((index) => (index <= newest(written) ? index !== failing : pending.includes(index))),
      ),
  },
  "remove rows by reading the list and writing it back": {
    query: Inbox,
    initial: emails("abcdef"),
    show: ids,
    send: (index) => [
      Archive,
      {
        optimistic: { archive: ref("abcde"[index]!) },
        update(store: Store, { archive }: any) {
          const rows = (store.readQuery(Inbox) as any).emails;
          store.writeQuery(Inbox, { data: { emails: rows.filter(({ id }: any) => id !== archive.id) } });
        },
      },
    ],
    answer: (index) => ({ archive: ref("abcde"[index]!) }),
    expected: ({ pending, written }) => without("abcdef", [...pending, ...written]),
  },
  "add rows": {
    query: Inbox,
    initial: emails("z"),
    show: ids,
    send: (index) => [Compose, { optimistic: { compose: email("abcde"[index]!) }, update: appendComposed }],
    answer: (index) => ({ compose: email("ABCDE"[index]!) }),
    // Saved or not, the rows stand in the order in which their mutations were sent.
    expected: ({ pending, written }) =>
      [
        "z",
        ...FIVE.map((index) =>
          written.includes(index) ? "ABCDE"[index] : pending.includes(index) ? "abcde"[index] : "",
        ),
      ].join(""),
  },
};

async function play(scenario: Scenario, order: number[], failing: number) {
  const { client, store, requests } = setup({ gc: false });
  store.writeQuery(scenario.query, { data: scenario.initial });
  const { seen, stop } = collect(client.watch(scenario.query));
  const moment: Moment = { pending: [], written: [], failing };
  const expected = [scenario.expected(moment)];
  const note = () => {
    const value = scenario.expected(moment);
    if (value !== expected.at(-1)) expected.push(value);
  };
  const outcomes = [];
  for (const index of FIVE) {
    outcomes.push(outcome(client.mutate(...scenario.send(index))));
    await settle();
    moment.pending.push(index);
    note();
  }
  for (const index of order) {
    if (index === failing) await requests[index]!.fail();
    else await requests[index]!.respond(scenario.answer(index, failing));
    moment.pending = moment.pending.filter((other) => other !== index);
    if (index !== failing) moment.written.push(index);
    note();
  }
  stop();
  const label = `order ${order.join("")}`;
  expect(
    seen.map(({ data }) => scenario.show(data)),
    label,
  ).toEqual(expected.slice(1));
  expect(
    (await Promise.all(outcomes)).map((result) => result.code ?? result.status),
    label,
  ).toEqual(FIVE.map((index) => (index === failing ? "NETWORK" : "complete")));
  expect(requests, label).toHaveLength(5);
}

describe.each(Object.entries(scenarios))("five overlapping mutations that %s", (_, scenario) => {
  it("show exactly the right values in all 120 orders of response", async () => {
    expect(orders(FIVE)).toHaveLength(120);
    for (const order of orders(FIVE)) await play(scenario, order, -1);
  });

  it.each(FIVE)("undo only mutation %i when it fails, in all 120 orders", async (failing) => {
    for (const order of orders(FIVE)) await play(scenario, order, failing);
  });
});
