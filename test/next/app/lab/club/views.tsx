import { redirect } from "next/navigation";
import { Suspense } from "react";
import { createClient, emulateDefer, http } from "tessera-graphql";
import { createServerClient } from "tessera-graphql/next";
import { Preload, query, readFragment, share } from "../lib/server";
import { Blurb, ClubBook, ClubMixed, ClubPosts, ClubRoot, ClubViewer, Greeting } from "./documents";
import { Book, Misplaced, OwnBook, OwnMotto, OwnPosts, PostList, RootMotto, Viewer } from "./parts";

const url = process.env.NEXT_PUBLIC_GRAPHQL_URL;

const turnedAway = createServerClient(() =>
  createClient({
    url,
    headers: async () => redirect("/club?view=door"),
    onError: () => console.error("A redirect was taken for a failure."),
  }),
);

const emulating = createServerClient(() =>
  createClient({ transport: emulateDefer(http({ url: `${url}?plain` })), leanText: true }),
);

async function ServerBlurb({ book }: { book: object }) {
  return <p>{`Read on the server: ${(await readFragment(Blurb, book)).blurb}`}</p>;
}

async function ServerGreeting({ viewer }: { viewer: object }) {
  return <p>{(await readFragment(Greeting, viewer)).greeting}</p>;
}

export const views = {
  hall: () => <h1>The hall</h1>,
  door: () => <h1>Members only</h1>,
  viewer: () => (
    <Preload query={ClubViewer}>
      <Viewer />
    </Preload>
  ),
  nested: () => (
    <Preload query={ClubViewer}>
      <Viewer>
        <OwnMotto />
      </Viewer>
    </Preload>
  ),
  browser: () => (
    <Preload query={ClubViewer}>
      <Viewer>
        <OwnMotto ssr={false} />
      </Viewer>
    </Preload>
  ),
  hooks: () => <OwnBook />,
  preload: () => (
    <Preload query={ClubBook}>
      <OwnBook />
    </Preload>
  ),
  share: async () => <Book book={share((await query(ClubBook)).data.book)} />,
  "hooks-posts": () => <OwnPosts />,
  "preload-posts": () => (
    <Preload query={ClubPosts}>
      <OwnPosts />
    </Preload>
  ),
  async mixed() {
    const [{ data }, root] = await Promise.all([
      query(ClubMixed, { variables: { width: 200 } }),
      query(ClubRoot),
    ]);
    return (
      <>
        <Book book={share(data.books[0]!)} />
        <PostList posts={share(data.posts)} />
        <RootMotto root={share(root.data)} />
      </>
    );
  },
  async parts() {
    const { data } = await query(ClubMixed, { variables: { width: 200 } });
    return (
      <>
        <Suspense fallback="Loading the greeting…">
          <ServerGreeting viewer={data.viewer} />
        </Suspense>
        <Suspense fallback="Loading the blurb…">
          <ServerBlurb book={data.books[0]!} />
        </Suspense>
      </>
    );
  },
  async misplaced() {
    const { data } = await query(ClubBook);
    return <p>{await readFragment(Misplaced, data.book).then(String, (error: Error) => error.message)}</p>;
  },
  emulated: () => (
    <emulating.Preload query={ClubBook}>
      <OwnBook />
    </emulating.Preload>
  ),
  "redirect-preload": () => (
    <turnedAway.Preload query={ClubBook}>
      <OwnBook />
    </turnedAway.Preload>
  ),
  "redirect-query": async () => <Book book={(await turnedAway.query(ClubBook)).data.book} />,
  "redirect-client": async () => <Book book={(await turnedAway.getClient().query(ClubBook)).data.book} />,
};
