"use client";

import { useRouter } from "next/navigation";
import { Suspense, useEffect } from "react";
import { useClient, useFragment, useFragmentState, useQuery, type FetchPolicy } from "tessera-graphql";
import { Boundary } from "../../../components/boundary";
import { Blurb, Lab, LabEdit, LabTitle, Price } from "./documents";

export interface Flags {
  run: string;
  mode: "preload" | "hooks" | "awaited" | "prop";
  policy?: FetchPolicy;
  /** Shows everything that changes as parts arrive. */
  details?: string;
  /** Leaves out the components that wait for a part. */
  bare?: string;
  /** Renders differently on the server, for a reason that has nothing to do with data. */
  mismatch?: string;
}

/** Counts each component's committed renders, for the test to read. */
function useCount(name: string) {
  useEffect(() => {
    const { dataset } = document.documentElement;
    dataset[name] = String(Number(dataset[name] ?? 0) + 1);
  });
}

/** Hands the test what an app's own event handlers would use. */
export function Controls({ run }: { run: string }) {
  const client = useClient();
  const router = useRouter();
  useEffect(() => {
    const edit = () => client.mutate(LabEdit, { variables: { run } }).then(() => {});
    Object.assign(window, { lab: { edit, router, reset: () => client.store.reset() } });
  }, [client, router, run]);
  return null;
}

export function LabBook({ flags }: { flags: Flags }) {
  return (
    <Boundary>
      <Book flags={flags} />
    </Boundary>
  );
}

function Book({ flags: { run, policy, details, bare, mismatch } }: { flags: Flags }) {
  const result = useQuery(Lab, { variables: { run }, fetchPolicy: policy });
  const { book } = result.data;
  useCount("book");
  return (
    <article>
      <h1>{book.title}</h1>
      {mismatch && <i>{typeof window}</i>}
      {details && (
        <>
          <p id="details">{[result.status, book.pages ?? "no pages", ...book.tags].join()}</p>
          <PriceState book={book} />
          <CachedTitle run={run} />
        </>
      )}
      {!bare &&
        [BlurbOf, PriceOf].map((Part, index) => (
          <Boundary key={index}>
            <Suspense fallback={<p className="waiting">Loading a part…</p>}>
              <Part book={book} />
            </Suspense>
          </Boundary>
        ))}
    </article>
  );
}

function BlurbOf({ book }: { book: object }) {
  useCount("blurb");
  return <p id="blurb">{useFragment(Blurb, [book], { select: ([only]) => only!.blurb })}</p>;
}

export function PriceOf({ book }: { book: object }) {
  useCount("price");
  return <p id="price">{useFragment(Price, book).price}</p>;
}

function PriceState({ book }: { book: object }) {
  return <p id="state">{useFragmentState(Price, book).status}</p>;
}

function CachedTitle({ run }: { run: string }) {
  return <p id="cached">{useQuery(LabTitle, { variables: { run } }).data.book.title}</p>;
}
