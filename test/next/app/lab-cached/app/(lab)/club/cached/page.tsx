import { connection } from "next/server";
import { createClient } from "tessera-graphql";
import { createServerClient } from "tessera-graphql/next";
import { Blurb, ClubBook } from "../../../../club/documents";
import { Book, Frame } from "../../../../club/parts";

const { query, readFragment, share } = createServerClient(() =>
  createClient({ url: process.env.NEXT_PUBLIC_GRAPHQL_URL, leanText: true }),
);

async function cachedBook() {
  "use cache";
  const { data } = await query(ClubBook);
  return { shared: share(data.book), copy: data.book };
}

export default async function Page() {
  await connection();
  const { shared, copy } = await cachedBook();
  return (
    <Frame>
      <h1>{(await readFragment(Blurb, shared)).blurb}</h1>
      <h2>{await readFragment(Blurb, copy).then(String, (error: Error) => error.message)}</h2>
      <Book book={shared} />
    </Frame>
  );
}
