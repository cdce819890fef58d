// The page of one contender in Chromium. With no adapter it measures the floor.
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { createApp, plainProps, rowText } from "./app.mjs";
import { issue, issues, responseText } from "./data.mjs";
import { respond } from "./respond.mjs";

function check(holds, message) {
  if (!holds) throw new Error(message);
}

/** Lets the last change be painted, so that its cost stays out of the next sample. */
async function quiet() {
  for (let i = 0; i < 2; i++)
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}

/** Times `act` until a commit makes `done` hold, and on until the page is laid out. */
async function timed(probe, container, act, done) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const timer = setTimeout(() => reject(new Error("timed out waiting for a commit")), 60_000);
  probe.renders = probe.committed = 0;
  probe.onTitle = (title) => done(title) && resolve();
  const start = performance.now();
  act();
  await promise;
  const wall = performance.now() - start;
  const { height } = container.getBoundingClientRect();
  const layout = performance.now() - start;
  clearTimeout(timer);
  check(height > 0, "the list is not on the page");
  await quiet();
  return { wall, layout, renders: probe.renders };
}

export function serve(adapter) {
  adapter ??= plainProps;
  const { probe, element } = createApp(adapter.react);

  async function mount(n) {
    const requests = [];
    const client = adapter.createClient({ request: (_, sink) => requests.push(sink) });
    await client.write(JSON.parse(responseText(n)).data);
    const container = document.createElement("div");
    document.body.replaceChildren(container);
    const root = createRoot(container);
    await quiet();
    gc();
    const render = () => flushSync(() => root.render(element(client)));
    const sample = await timed(probe, container, render, () => probe.committed >= n);
    check(container.textContent === issues(0, n).map(rowText).join(""), "the mounted text is wrong");
    check(!requests.length, "mounting sent a request");
    return { sample, root, container, client, requests };
  }

  const workloads = {
    async "chromium-mount"(n) {
      let last;
      const sample = async (size) => {
        last?.root.unmount();
        last = await mount(size);
        return last.sample;
      };
      for (let i = 0; i < 3; i++) await sample(Math.min(n, 200));
      return async () => [await sample(n)];
    },

    async "chromium-update"(n) {
      const { container, client, requests } = await mount(n);
      let turn = 0;
      const sample = async () => {
        const index = (++turn * 7919) % n;
        const variables = { id: `I${index}`, title: `edit ${turn}` };
        client.mutate("SetTitle", variables);
        await quiet();
        check(requests.length === 1, "the mutation was not sent exactly once");
        const answer = () =>
          respond(requests.pop(), { data: { setTitle: { __typename: "Issue", ...variables } } });
        const times = await timed(probe, container, answer, (title) => title === variables.title);
        const text = rowText({ ...issue(index), title: variables.title });
        check(container.firstChild.childNodes[index].textContent === text, "the row's text is wrong");
        return times;
      };
      return async () => {
        const samples = [];
        while (samples.length < 8) samples.push(await sample());
        return samples;
      };
    },
  };

  globalThis.prepare = async (name, n) => {
    globalThis.takeTurn = await workloads[name](n);
  };
}
