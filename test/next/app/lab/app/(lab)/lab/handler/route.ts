import { connection } from "next/server";
import { Summary } from "../../../../lib/documents";
import { getClient } from "../../../../lib/server";

export async function GET() {
  await connection();
  const { data } = await getClient().query(Summary);
  return Response.json({ shared: getClient() === getClient(), books: data.books.length });
}
