import { gql } from "tessera-graphql/core";
import type { Store, Watcher } from "tessera-graphql/core";
import { onTestFinished, vi } from "vitest";
import { manualClient, settle } from "../support/manual.ts";

export const Inbox = gql`
  query Inbox {
    emails {
      id
      subject
    }
  }
`;
export const Subject = gql`
  fragment Subject on Email {
    subject
  }
`;
export const Rename = gql`
  mutation Rename {
    rename {
      id
      subject
    }
  }
`;
export const Compose = gql`
  mutation Compose {
    compose {
      id
      subject
    }
  }
`;
export const Archive = gql`
  mutation Archive {
    archive {
      id
    }
  }
`;

export const ref = (id: string) => ({ __typename: "Email", id });
export const email = (id: string, subject = id) => ({ ...ref(id), subject });
export const emails = (ids: string) => ({ emails: ids.split("").map((id) => email(id)) });
export const ids = (data: any): string => data?.emails.map(({ id }: any) => id).join("");
export const subjects = (data: any): string => data?.emails.map(({ subject }: any) => subject).join();

export const appendComposed = (store: Store, data: any) =>
  store.list(store.root, "emails").append(data.compose);
export const removeArchived = (store: Store, data: any) =>
  store.list(store.root, "emails").remove(data.archive);

/** A promise's value or its error, so that a test can leave it pending. */
export const outcome = (promise: Promise<unknown>): Promise<any> => promise.catch((error: unknown) => error);

/** Subscribes until the test ends. `shown` gets an entry whenever `data` is another object. */
export function follow<Shown>(watcher: Watcher<any>, show: (data: any) => Shown) {
  const shown: Shown[] = [];
  let last = watcher.getSnapshot().data;
  const stop = watcher.subscribe(({ data }) => {
    if (data !== last) shown.push(show((last = data)));
  });
  onTestFinished(stop);
  return { shown, stop, now: () => show(watcher.getSnapshot().data), result: () => watcher.getSnapshot() };
}

/** A real client whose `last()` is the latest request. */
export function setup(options: object = {}) {
  const { client, requests } = manualClient(options);
  return { client, store: client.store, requests, last: () => requests.at(-1)! };
}

/** A client that watches an inbox with one email for each letter. No request has been sent. */
export async function inbox(letters = "ab", show = ids, options: object = {}) {
  const parts = setup(options);
  parts.store.writeQuery(Inbox, { data: emails(letters) });
  const watcher = parts.client.watch(Inbox);
  const followed = follow(watcher, show);
  await settle();
  return { ...parts, ...followed, watcher };
}

export function fakeTimers() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

export async function advance(milliseconds: number) {
  await vi.advanceTimersByTimeAsync(milliseconds);
  await settle();
}

export function silence(method: "error" | "warn") {
  const spy = vi.spyOn(console, method).mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy;
}

export const Feed = gql`
  query Feed($first: Int = 2, $after: String, $last: Int, $before: String, $folder: String) {
    feed(first: $first, after: $after, last: $last, before: $before, folder: $folder) @connection {
      edges {
        cursor
        node {
          id
          subject
        }
      }
      pageInfo {
        hasNextPage
        hasPreviousPage
        startCursor
        endCursor
      }
    }
  }
`;

/** A page of a connection, with one email for each letter, which is also its cursor. */
export function page(letters: string, { next = true, previous = false } = {}) {
  return {
    __typename: "EmailConnection",
    edges: letters.split("").map((id) => ({ __typename: "EmailEdge", cursor: id, node: email(id) })),
    pageInfo: {
      __typename: "PageInfo",
      hasNextPage: next,
      hasPreviousPage: previous,
      startCursor: letters[0] ?? null,
      endCursor: letters.at(-1) ?? null,
    },
  };
}

export const nodes = (connection: any): string => connection?.edges.map(({ node }: any) => node.id).join("");
