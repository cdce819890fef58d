import * as fc from "fast-check";
import { gql } from "tessera-graphql/core";
import type { Store } from "tessera-graphql/core";
import { expect, it } from "vitest";
import { collect, settle } from "../support/manual.ts";
import type { ManualRequest } from "../support/manual.ts";
import { email, emails, follow, ids, Inbox, outcome, ref, setup, Subject } from "./support.ts";

const settings = { seed: 20_240_611, numRuns: 300 };
const FIELDS = ["x", "y"] as const;
const ROWS = ["a", "b"];

/** One field, as the rules of the write order describe it. */
class Cell {
  value = 0;
  querySent = 0;
  mutationSent = 0;
  landed = 0;
  guesses = new Map<number, { value: number; adds: boolean }>();

  query(value: number, sent: number) {
    if (this.querySent < sent && this.landed < sent) Object.assign(this, { value, querySent: sent });
  }
  mutation(value: number, sent: number, now: number) {
    if (this.mutationSent < sent) Object.assign(this, { value, mutationSent: sent, landed: now });
  }
  local(value: number, now: number) {
    Object.assign(this, { value, landed: now });
  }
  shown() {
    let { value } = this;
    for (const [sent, guess] of this.guesses)
      if (sent > this.mutationSent) value = guess.adds ? value + guess.value : guess.value;
    return value;
  }
}

const fieldStep = fc.record({
  kind: fc.constantFrom(
    "query",
    "deferred",
    "mutation",
    "guess",
    "add",
    "local",
    "event",
    "answer",
    "answer",
    "answer",
    "answer",
    "fail",
    "undone",
    "gc",
  ),
  row: fc.constantFrom(...ROWS),
  field: fc.constantFrom(...FIELDS),
  // Few values, so that writes of an equal value are common.
  value: fc.nat(3),
  pick: fc.nat(7),
});

interface Open {
  request: ManualRequest;
  answer(value: number): Promise<void>;
  drop?(): void;
}

it("every field follows the write order, however operations interleave", async () => {
  const All = gql`
    {
      emails {
        id
        x
        y
      }
    }
  `;
  const property = fc.asyncProperty(fc.array(fieldStep, { maxLength: 40, size: "max" }), async (steps) => {
    const { client, store, last } = setup({ gc: { keep: 0 } });
    const cells = Object.fromEntries(ROWS.map((row) => [row, { x: new Cell(), y: new Cell() }]));
    const model = () => ({
      emails: ROWS.map((row) => ({ ...ref(row), x: cells[row]!.x.shown(), y: cells[row]!.y.shown() })),
    });
    store.writeQuery(All, { data: model() });
    const watched = collect(client.watch(All));
    const live = { x: undefined as never as ManualRequest, y: undefined as never as ManualRequest };
    const stops = [watched.stop];
    for (const field of FIELDS) {
      stops.push(collect(client.subscribe(`subscription { changed { id ${field} } }`)).stop);
      await settle();
      live[field] = last();
    }
    const open: Open[] = [];
    let now = 0;

    for (const { kind, row, field, value, pick } of steps) {
      const sent = ++now;
      const cell = cells[row]![field];
      const other = field === "x" ? "y" : "x";
      const Field = `fragment Field on Email { ${field} }`;
      const answerWith = (answer: number) => ({ one: { ...ref(row), [field]: answer } });
      const before = model();
      watched.seen.length = 0;

      if (kind === "query" || kind === "deferred") {
        const rest = kind === "deferred" ? `... @defer { ${other} }` : "";
        void outcome(
          client.query(`query ($n: Int) { one(n: $n) { id ${field} ${rest} } }`, { variables: { n: sent } }),
        );
        await settle();
        const request = last();
        const second = (answer: number) => {
          cells[row]![other].query(answer, sent);
          return request.send({
            incremental: [{ path: ["one"], data: { [other]: answer } }],
            hasNext: false,
          });
        };
        open.push({
          request,
          answer(answer) {
            cell.query(answer, sent);
            if (rest) open.push({ request, answer: second });
            return request.respond(answerWith(answer), rest ? { hasNext: true } : {});
          },
        });
      } else if (kind === "mutation" || kind === "guess" || kind === "add") {
        const add = (draft: Store) =>
          draft.writeFragment(Field, ref(row), {
            [field]: (draft.readFragment(Field, ref(row)) as any)[field] + value,
          });
        const optimistic = { mutation: undefined, guess: answerWith(value), add }[kind];
        if (optimistic) cell.guesses.set(sent, { value, adds: kind === "add" });
        void outcome(client.mutate(`mutation { one { id ${field} } }`, { optimistic }));
        await settle();
        const request = last();
        const drop = () => cell.guesses.delete(sent);
        open.push({
          request,
          drop,
          answer: (answer) => (drop(), cell.mutation(answer, sent, now), request.respond(answerWith(answer))),
        });
      } else if (kind === "local") {
        cell.local(value, now);
        store.writeFragment(Field, ref(row), { [field]: value });
      } else if (kind === "event") {
        cell.local(value, now);
        await live[field].respond({ changed: answerWith(value).one });
      } else if (kind === "undone") {
        expect(() =>
          store.batch(() => {
            store.writeFragment(Field, ref(row), { [field]: 99 });
            throw new Error("Undone");
          }),
        ).toThrow("Undone");
      } else if (kind === "gc") store.gc();
      else if (open.length) {
        const [chosen] = open.splice(pick % open.length, 1) as [Open];
        if (kind === "answer") await chosen.answer(value);
        else await (chosen.drop?.(), chosen.request.fail());
      }

      await settle();
      const after = model();
      expect(store.readQuery(All)).toEqual(after);
      expect(watched.seen.map(({ data }) => data)).toEqual(
        JSON.stringify(before) === JSON.stringify(after) ? [] : [after],
      );
    }
    for (const stop of stops) stop();
  });
  await fc.assert(property, settings);
});

/** `outer` are the rows that were added at the same end by edits sent later, which stay nearer to that end. */
type Edit = { action: "append" | "prepend" | "remove"; id: string; sent: number; outer?: string };
function edited(list: string, { action, id, outer = "" }: Edit) {
  if (action === "remove") return list.replace(id, "");
  if (list.includes(id)) return list;
  return list.replace(new RegExp(action === "append" ? `(?=[${outer}]*$)` : `^[${outer}]*`), `$&${id}`);
}

const listStep = fc.record({
  kind: fc.constantFrom(
    "query",
    "query",
    "mutation",
    "guess",
    "local",
    "answer",
    "answer",
    "answer",
    "fail",
    "gc",
  ),
  action: fc.constantFrom("append", "prepend", "remove"),
  id: fc.constantFrom("a", "b", "c", "d"),
  list: fc.shuffledSubarray(["a", "b", "c", "d"]).map((letters) => letters.join("")),
  pick: fc.nat(7),
});

it("list edits add up, however operations interleave", async () => {
  const property = fc.asyncProperty(fc.array(listStep, { maxLength: 30, size: "max" }), async (steps) => {
    const { client, store, last } = setup({ gc: { keep: 0 } });
    store.writeQuery(Inbox, { data: emails("ab") });
    const watched = follow(client.watch(Inbox), ids);
    let [stored, querySent, now] = ["ab", 0, 0];
    const landed: (Edit & { at: number })[] = [];
    const guesses = new Set<Edit>();
    // Of two edits of one item, such as an archive and its undo, the one sent last stands.
    const stands = (edit: Edit) => !landed.some(({ id, sent }) => id === edit.id && sent > edit.sent);
    const placed = (edit: Edit) => ({
      ...edit,
      outer: landed
        .flatMap(({ action, id, sent }) => (action === edit.action && sent > edit.sent ? id : []))
        .join(""),
    });
    const model = () => [...guesses].filter(stands).map(placed).reduce(edited, stored);
    const open: { request: ManualRequest; edit?: Edit; sent: number }[] = [];
    const land = (edit: Edit) => {
      if (!stands(edit)) return;
      landed.push({ ...placed(edit), at: now });
      stored = edited(stored, placed(edit));
    };

    for (const { kind, action, id, list, pick } of steps) {
      const sent = ++now;
      const edit: Edit = { action, id, sent };
      const update = (draft: Store) => draft.list(draft.root, "emails")[action](ref(id));
      const before = model();
      watched.shown.length = 0;

      if (kind === "query") {
        void outcome(client.query(Inbox, { fetchPolicy: "network-only", headers: { n: `${sent}` } }));
        await settle();
        open.push({ request: last(), sent });
      } else if (kind === "mutation" || kind === "guess") {
        if (kind === "guess") guesses.add(edit);
        void outcome(
          client.mutate("mutation { one { id subject } }", {
            update,
            optimistic: kind === "guess" ? { one: email(id) } : undefined,
          }),
        );
        await settle();
        open.push({ request: last(), edit, sent });
      } else if (kind === "local") {
        land(edit);
        store.batch(() => (store.writeFragment(Subject, ref(id), { subject: id }), update(store)));
      } else if (kind === "gc") store.gc();
      else if (open.length) {
        const chosen = open.splice(pick % open.length, 1)[0]!;
        guesses.delete(chosen.edit!);
        if (kind === "fail") await chosen.request.fail();
        else if (chosen.edit)
          await (land(chosen.edit), chosen.request.respond({ one: email(chosen.edit.id) }));
        else {
          if (chosen.sent > querySent)
            [querySent, stored] = [
              chosen.sent,
              landed.filter(({ at }) => at > chosen.sent).reduce(edited, list),
            ];
          await chosen.request.respond(emails(list));
        }
      }

      await settle();
      expect(ids(store.readQuery(Inbox))).toBe(model());
      expect(watched.shown).toEqual(model() === before ? [] : [model()]);
    }
    watched.stop();
  });
  await fc.assert(property, settings);
});
