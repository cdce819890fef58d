"use client";

import { useRouter } from "next/navigation";
import { startTransition, Suspense, useEffect, useOptimistic, useState, type ReactNode } from "react";
import { gql, useClient, useFragment, usePagination, useQuery, type UseQueryOptions } from "tessera-graphql";
import { Boundary } from "../components/boundary";
import { like, signIn } from "./actions";
import {
  Blurb,
  ClubBook,
  ClubLike,
  ClubMotto,
  ClubPosts,
  ClubViewer,
  Cover,
  Greeting,
  Likes,
  Motto,
  Posts,
} from "./documents";

export const Misplaced = gql`
  fragment Misplaced on Book {
    title
  }
`;

/** Hands the test what an app's own event handlers would use. */
export function Frame({ children }: { children: ReactNode }) {
  const client = useClient();
  const router = useRouter();
  useEffect(() => {
    const club = {
      router,
      store: client.store,
      mutate: () => client.mutate(ClubLike).then(() => {}),
      act: () => startTransition(like),
      signIn: (name: string) => startTransition(() => signIn(name)),
    };
    Object.assign(window, { club });
  }, [client, router]);
  return (
    <Boundary>
      <Suspense fallback={<p className="waiting">Loading…</p>}>{children}</Suspense>
    </Boundary>
  );
}

export function Viewer({ children }: { children?: ReactNode }) {
  const { viewer } = useQuery(ClubViewer).data;
  return (
    <>
      <h1>{viewer.name}</h1>
      <Suspense fallback={<p className="waiting">Loading the greeting…</p>}>
        <GreetingOf viewer={viewer} />
      </Suspense>
      <Suspense fallback={<p className="waiting">Loading the motto…</p>}>{children}</Suspense>
    </>
  );
}

function GreetingOf({ viewer }: { viewer: object }) {
  return <p id="greeting">{useFragment(Greeting, viewer).greeting}</p>;
}

export function OwnMotto(options: Pick<UseQueryOptions<never>, "ssr" | "fetchPolicy">) {
  const { motto, viewer } = useQuery(ClubMotto, options).data;
  return <p id="motto">{`${motto}, ${viewer.name}`}</p>;
}

export function OwnBook() {
  return <Book book={useQuery(ClubBook).data.book} />;
}

export function Book({ book }: { book: object }) {
  const { likes } = useFragment(Likes, book);
  const [shown, add] = useOptimistic(likes, (count) => count + 1);
  const [settled, setSettled] = useState(0);
  const onClick = () =>
    startTransition(async () => {
      add(undefined);
      setSettled(settled + 1);
      await like();
    });
  return (
    <>
      <button id="likes" data-settled={settled} onClick={onClick}>{`${shown} likes`}</button>
      <p id="cover">{useFragment(Cover, book).cover}</p>
      <Suspense fallback={<p className="waiting">Loading the blurb…</p>}>
        <BlurbOf book={book} />
      </Suspense>
    </>
  );
}

function BlurbOf({ book }: { book: object }) {
  return <p id="blurb">{useFragment(Blurb, book).blurb}</p>;
}

export function OwnPosts() {
  return <PostList posts={useQuery(ClubPosts).data.posts} />;
}

export function PostList({ posts }: { posts: object }) {
  const { edges } = useFragment(Posts, posts);
  const { loadNext } = usePagination(posts);
  return (
    <button id="posts" onClick={() => loadNext(2)}>
      {edges.map(({ node }) => node.title).join()}
    </button>
  );
}

export function RootMotto({ root }: { root: object }) {
  return <p id="motto">{useFragment(Motto, root).motto}</p>;
}
