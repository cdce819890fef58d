import { ClubMotto } from "../../../../club/documents";
import { getClient } from "../../../../lib/server";

/** Only the factory's `cookies()` tells the build that this route is dynamic. */
export default async function Page() {
  const { data } = await getClient().query(ClubMotto);
  return <h1>{data.viewer.name}</h1>;
}
