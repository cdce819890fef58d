import type { GetServerSideProps } from "next";
import Head from "next/head";
import { useMemo } from "react";
import { createClient, TesseraProvider, type Snapshot } from "tessera-graphql";
import { ShelfPage } from "../components/shelf-page";
import { makeClient } from "../lib/client";
import { Shelf } from "../lib/documents";

/** The Pages Router: the server waits for the whole response, and the page restores its store. */
export const getServerSideProps: GetServerSideProps<{ snapshot: Snapshot }> = async ({ req }) => {
  const client = createClient({
    url: process.env.NEXT_PUBLIC_GRAPHQL_URL,
    headers: { cookie: req.headers.cookie ?? "" },
    leanText: true,
  });
  await client.query(Shelf, { variables: { id: "novels" } });
  return { props: { snapshot: client.store.extract() } };
};

export default function Classic({ snapshot }: { snapshot: Snapshot }) {
  const client = useMemo(() => {
    const restored = makeClient();
    restored.store.restore(snapshot);
    return restored;
  }, [snapshot]);
  return (
    <TesseraProvider client={client}>
      <Head>
        <title>Tessera with the Pages Router</title>
        <link rel="icon" href="data:," />
      </Head>
      <ShelfPage id="novels" />
    </TesseraProvider>
  );
}
