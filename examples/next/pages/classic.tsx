import type { GetServerSideProps } from "next";
import Head from "next/head";
import Link from "next/link";
import { createClient, type Snapshot } from "tessera-graphql";
import { ShelfPage } from "../components/shelf-page";
import { Shelf } from "../lib/documents";

/** The Pages Router: the server waits for the whole response, and `_app` restores its store. */
export const getServerSideProps: GetServerSideProps<{ id: string; snapshot: Snapshot }> = async ({
  req,
  query,
}) => {
  const id = String(query.shelf ?? "novels");
  const client = createClient({
    url: process.env.NEXT_PUBLIC_GRAPHQL_URL,
    headers: { cookie: req.headers.cookie },
    leanText: true,
  });
  await client.query(Shelf, { variables: { id } });
  return { props: { id, snapshot: client.store.extract() } };
};

export default function Classic({ id }: { id: string }) {
  return (
    <>
      <Head>
        <title>Tessera with the Pages Router</title>
        <link rel="icon" href="data:," />
      </Head>
      <nav>
        <Link href="/classic">Novels</Link> <Link href="/classic?shelf=science">Science</Link>
      </nav>
      <ShelfPage id={id} />
    </>
  );
}
