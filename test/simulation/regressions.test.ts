import { afterAll, beforeAll, describe, it, vi } from "vitest";
import { theirAdd, theirDelete, theirEdit } from "./moves.ts";
import type { Action } from "./moves.ts";
import {
  add,
  arrives,
  collect,
  expectExact,
  fails,
  lull,
  mount,
  next,
  outage,
  POLLED,
  previous,
  refetch,
  refetchAll,
  remove,
  restore,
  save,
  shows,
  tick,
} from "./script.ts";
import { useWorldTimers } from "./world.ts";

beforeAll(useWorldTimers);
afterAll(() => void vi.useRealTimers());

const NETWORK = { fetchPolicy: "network-only" } as const;
const likeOfA: Action = ["someone likes a", ({ server, network }) => network.publish(server.find("a")!)];
const listen: Action = ["the app subscribes", ({ app }) => app.listen()];

// prettier-ignore
describe("an invalidation", () => {
  it("is made up for when a page was sent after the response that it outdated", () =>
    expectExact(mount("Blurbs", 3), theirAdd("new", "front"), arrives("#1.1"), next("Blurbs")));

  it("reaches a row that is not stored yet, through a collection", () =>
    expectExact(mount("Detail", "f"), theirEdit("f"), collect));

  it("reaches a row that a slow mutation brings", () =>
    expectExact(mount("Grid", 2), add("my", "front"), theirEdit("my")));

  it("covers the list edit of a slow mutation", () =>
    expectExact(mount("Likes", 3), add("my", "front"), theirDelete("my")));

  it("is not undone by an edit that is made again for a dropped response", () =>
    expectExact(mount("Middle", 4), lull, add("my", "back"), theirDelete("my"), arrives("#3.1"), arrives("#5.1")));

  it("reaches a row that another query's page brings back into view", () =>
    expectExact(
      mount("Blurbs", 2), mount("Titles", 2), lull, next("Blurbs"), lull, refetch("Titles"), lull,
      theirEdit("c"), lull, next("Titles"), lull, shows("Blurbs", "a b c d")));

  it("reaches a row that its reload was meant to renew, but lost to a refetch", () =>
    expectExact(
      mount("Blurbs", 2), mount("Titles", 2), lull, next("Blurbs", 4), lull, theirEdit("f"), refetch("Titles"),
      arrives("#7.1"), lull, next("Titles", 4)));

  it("keeps its error while the rows are old", () =>
    expectExact(mount("Likes", 2), mount("Heading", 3), lull, outage("a", "title"), theirAdd("new", 15)));

  it("shows the error of a part on a later page", () =>
    expectExact(mount("Blurbs", 1), lull, next("Blurbs"), theirEdit("b"), outage("b", "blurb"), lull));

  it("loses no offset page when it overtakes a reload", () =>
    expectExact(
      mount("Table", 2), lull, next("Table"), lull, refetchAll("Table"), theirAdd("new", 5), arrives("#5.1"),
      arrives("#7.1"), shows("Table", "a b c d")));

  it("is acted on when a snapshot brings it", () =>
    expectExact(mount("Titles", 2), lull, theirDelete("a"), fails("#3.1"), save, refetch("Titles"), lull, restore));
});

// prettier-ignore
describe("readers of one list", () => {
  it("both stay live when a repair gives one more rows than it has the fields for", () =>
    expectExact(mount("Likes", 3), mount("Cards", 1), arrives("#2.1"), lull, shows("Cards", "a b c")));

  it("get their fields though a poll came after a failed repair", () =>
    expectExact(
      mount("Cards", 1, POLLED), lull, mount("Titles", 2, NETWORK), arrives("#3.1"), arrives("#4.1"), fails("#5.1"), tick));

  it("ask again when a shorter refetch has overtaken their repair", () =>
    expectExact(
      mount("Likes", 2), mount("Titles", 3), lull, refetch("Likes"), arrives("#4.1"), refetch("Likes"),
      arrives("#6.1"), lull, remove("a", "unlist"), shows("Titles", "b c")));

  it("do not take turns for ever when a stream keeps failing", () =>
    expectExact(
      outage("f", "title"), mount("Likes", 1), remove("c", "unlist"), mount("Streamed", 4, NETWORK), remove("a", "evict"), lull));

  it("get no warning when a failing field makes them take each other's rows", () =>
    expectExact(mount("Titles", 1, POLLED), mount("Streamed", 2, POLLED), lull, outage("b", "title"), tick, lull));

  it("keep their first page whole when the other pages from the far end", () =>
    expectExact(mount("Cards", 4), mount("Latest", 2)));

  it("can page back from a page that the other brought without its start", () =>
    expectExact(mount("Titles", 4), lull, mount("Middle", 1), next("Titles", 1)));

  it("stay live while the other's next page is streaming", () =>
    expectExact(
      mount("Streamed", 3), mount("Titles", 3), lull, next("Streamed", 2), remove("a", "unlist", "refused"),
      arrives("#4.1"), arrives("#5.1"), shows("Titles", "a b c")));

  it("get no warning about an added row whose fields are on their way", () =>
    expectExact(
      mount("Blurbs", 4), theirAdd("new", "back"), lull, mount("Cards", 1, NETWORK), arrives("#4.1"),
      add("my", "front"), refetch("Blurbs"), arrives("#7.1")));

  it("learn that it has grown from a page that they cannot show", () =>
    expectExact(
      mount("Middle", 5), lull, add("my", "back"), lull, mount("Streamed", 9), lull, next("Streamed"), arrives("#7.1")));

  it("ask again when their repair has failed, and a newer answer has hidden that", () =>
    expectExact(
      listen, outage("b", "title"), mount("Heading", 1), mount("Cards", 1), likeOfA, mount("Likes", 3, NETWORK),
      mount("Latest", 4, POLLED), arrives("#7.1"), arrives("#6.1"), refetchAll("Heading"), arrives("#10.1"), tick));

  it("see the error of a list that fails twice, with an older answer between", () =>
    expectExact(mount("Table", 3), outage("b", "title"), mount("Table2", 2), arrives("#3.1"), refetchAll("Table2")));
});

// prettier-ignore
describe("a reload", () => {
  it("ends when the user has deleted its whole first page", () =>
    expectExact(mount("Table", 1), lull, refetchAll("Table"), next("Table"), arrives("#4.1"), remove("a", "unlist")));

  it("stays stale while it has an added row from before an invalidation", () =>
    expectExact(
      mount("Table", 1), lull, next("Table"), lull, add("my", "back"), theirDelete("my"), remove("a", "unlist", "refused")));

  it("keeps the old rows when a later offset page is null", () =>
    expectExact(
      mount("Table", 2), lull, next("Table"), lull, outage("d", "title"), refetchAll("Table"), lull, shows("Table", "a b c d")));

  it("counts a row that the user added after the last page", () =>
    expectExact(mount("Titles", 4), lull, next("Titles", 5), lull, add("my", "back")));

  it("counts a row that the user added in front of the previous pages", () =>
    expectExact(mount("Middle", 4), lull, previous("Middle"), add("my", "front")));
});

// prettier-ignore
describe("two rows that the user puts in front of offset pages", () => {
  it("are not taken for the next page", () =>
    expectExact(mount("Table", 1), lull, add("my1", "front"), add("my2", "front"), next("Table")));

  it("keep their order when the first page has only the later one", () =>
    expectExact(add("my1", "front"), add("my2", "front"), mount("Table", 1)));

  it("keep it too when the answers come the other way round", () =>
    expectExact(add("my1", "front"), add("my2", "front"), mount("Table", 1), arrives("#3.1"), arrives("#2.1")));
});

// prettier-ignore
describe("a poll from the middle of a list", () => {
  it("keeps the previous pages when its page ends the list", () => expectExact(mount("Middle", 5, POLLED)));

  it("keeps them when its page ends on a row that the user added", () =>
    expectExact(mount("Middle", 6, POLLED), lull, add("my1", "back"), add("my2", "back")));
});

// prettier-ignore
describe("a late response", () => {
  it("does not list an evicted row that an event has stored again", () =>
    expectExact(listen, mount("Titles", 3), likeOfA, remove("a", "evict"), arrives("#4.1")));

  it("is not counted on to offset pages that have moved since", () =>
    expectExact(mount("Table", 4), lull, next("Table"), add("my", "front"), theirEdit("c"), arrives("#5.1")));
});
