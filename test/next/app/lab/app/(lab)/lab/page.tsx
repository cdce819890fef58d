import { Suspense } from "react";
import { getClient, Preload } from "../../../lib/server";
import { Lab } from "./documents";
import { Controls, LabBook, PriceOf, type Flags } from "./parts";

const headers = { "x-api-key": "server-secret" };

export default async function Page({ searchParams }: { searchParams: Promise<Flags> }) {
  const flags = { ...(await searchParams) };
  const { run, mode } = flags;
  let content = <LabBook flags={flags} />;
  if (mode === "awaited" || mode === "prop") {
    const { data } = await getClient().query(Lab, { variables: { run }, headers });
    content = <PriceOf book={data.book} />;
  }
  if (mode === "preload" || mode === "awaited") {
    content = (
      <Preload query={Lab} variables={{ run }} headers={headers}>
        {content}
      </Preload>
    );
  }
  return (
    <>
      <Controls run={run} />
      <Suspense fallback={<p className="waiting">Loading the book…</p>}>{content}</Suspense>
    </>
  );
}
