/* oxlint-disable react/globals, react/immutability -- The components hand their state out to the test. */
import * as React from "react";
import { gql, TesseraProvider, useFragment, useQuery, useSubscription } from "tessera-graphql";
import type { Client, FetchPolicy } from "tessera-graphql";
import { Boundary } from "../../support/react.tsx";

const { Activity, memo, StrictMode, Suspense, useLayoutEffect, useState } = React;

const Blurb = gql<any>("fragment Blurb on Book { blurb }");
export const queries = {
  plain: gql<any>("query Plain($id: ID!) { book(id: $id) { id title } }"),
  deferred: gql<any>`
    query Deferred($id: ID!) {
      book(id: $id) {
        id
        title
        ...Blurb @defer
      }
    }
    ${Blurb}
  `,
};
export const Rename = gql<any>("mutation Rename($id: ID!) { rename(id: $id) { id title } }");
const Viewers = gql<any>("subscription Viewers($id: ID!) { viewers(id: $id) }");

/** What a reader keeps for as long as it is mounted. */
export interface Habits {
  readonly kind: keyof typeof queries | "subscription";
  readonly fetchPolicy: FetchPolicy;
  readonly suspense: boolean;
  readonly keepPreviousData: boolean;
  readonly throwOnFieldError: boolean;
  /** It puts a new request id in its headers on each render. */
  readonly traced: boolean;
}

/** One place on the page, with boundaries of its own. */
export interface Slot {
  readonly habits: Habits | undefined;
  readonly id: number;
  readonly hidden: boolean;
  /** A new one mounts the reader and its boundaries anew. */
  readonly visit: number;
}

export const EMPTY: Slot = { habits: undefined, id: 1, hidden: false, visit: 0 };

/** The test's hold on the page. */
export interface Controls {
  readonly client: Client;
  readonly setSlot: React.Dispatch<React.SetStateAction<Slot>>[];
  /** By slot, the actions of the reader that is mounted. */
  readonly actions: ({ refetch?: () => unknown; restart?: () => void } | undefined)[];
  setScope(scope: number): void;
}

interface ReaderProps {
  readonly controls: Controls;
  readonly index: number;
  readonly habits: Habits;
  readonly id: number;
}

let requestId = 0;

function useActions({ controls, index }: ReaderProps, actions: Controls["actions"][number]) {
  useLayoutEffect(() => {
    controls.actions[index] = actions;
    return () => void (controls.actions[index] = undefined);
  });
}

const About = ({ item }: any) => useFragment(Blurb, item).blurb;

function Reader(props: ReaderProps) {
  const { kind, traced, ...options } = props.habits;
  const { data, error, errors, refetch } = useQuery(queries[kind as keyof typeof queries], {
    ...options,
    variables: { id: props.id },
    headers: traced ? { "request-id": String(requestId++) } : undefined,
  });
  const title = data ? (data.book.title ?? `${errors.length} error`) : (error?.code ?? "waiting");
  useActions(props, { refetch });
  return (
    <p>
      {title}
      {data && kind === "deferred" && (
        <Boundary>
          <Suspense fallback=" …">
            {" "}
            <About item={data.book} />
          </Suspense>
        </Boundary>
      )}
    </p>
  );
}

function Listener(props: ReaderProps) {
  const { data, status, restart } = useSubscription(Viewers, { variables: { id: props.id } });
  const text = data?.viewers ?? status;
  useActions(props, { restart });
  return <p>{text}</p>;
}

const Place = memo(function Place({ controls, index }: Pick<ReaderProps, "controls" | "index">) {
  const [{ habits, id, hidden, visit }, setSlot] = useState(EMPTY);
  controls.setSlot[index] = setSlot;
  const Component = habits?.kind === "subscription" ? Listener : Reader;
  const content = habits && (
    <div key={visit}>
      <Boundary>
        <Suspense fallback="…">
          <Component controls={controls} index={index} habits={habits} id={id} />
        </Suspense>
      </Boundary>
    </div>
  );
  // React 18 has no Activity, so there a hidden reader is unmounted.
  const mode = hidden ? "hidden" : "visible";
  return <section>{Activity ? <Activity mode={mode}>{content}</Activity> : !hidden && content}</section>;
});

function Scoped({ controls, slots }: { controls: Controls; slots: number }) {
  const [scope, setScope] = useState(0);
  controls.setScope = setScope;
  return (
    <TesseraProvider client={controls.client} scope={scope}>
      {Array.from({ length: slots }, (_, index) => (
        <Place key={index} controls={controls} index={index} />
      ))}
    </TesseraProvider>
  );
}

export const app = (controls: Controls, slots: number) => (
  <StrictMode>
    <Scoped controls={controls} slots={slots} />
  </StrictMode>
);
