// The list mounted and updated in Node, over happy-dom.
import assert from "node:assert/strict";
import { createApp, rowText } from "./app.mjs";
import { issue, responseText } from "./data.mjs";
import { cpuOf, createTransport, settle, stopwatch, until } from "./kit.mjs";
import { respond } from "./respond.mjs";

export async function installDom() {
  if (!globalThis.document) {
    const { Window } = await import("happy-dom");
    globalThis.window = new Window();
    globalThis.document = window.document;
  }
  return { ...(await import("react-dom/client")).default, ...(await import("react-dom")).default };
}

async function mounter(adapter, n) {
  const { createRoot, flushSync } = await installDom();
  const { probe, element } = createApp(adapter.react);
  const text = responseText(n);
  const expected = Array.from({ length: n }, (_, i) => rowText(issue(i))).join("");
  return async () => {
    const transport = createTransport();
    const client = adapter.createClient(transport);
    await client.write(JSON.parse(text).data);
    await settle();
    const container = document.createElement("div");
    const root = createRoot(container);
    probe.renders = probe.committed = 0;
    gc();
    const cpu = await cpuOf(async () => {
      flushSync(() => root.render(element(client)));
      await until(() => probe.committed >= n, "the rows to mount");
    });
    assert.ok(container.textContent === expected, "the mounted text is wrong");
    assert.equal(transport.requests, 0);
    return { cpu, probe, root, container, client, transport };
  };
}

export const reactWorkloads = {
  async "react-mount"(adapter, n) {
    const mount = await mounter(adapter, n);
    let last;
    return async () => {
      last?.root.unmount();
      last = await mount();
      return { cpu: last.cpu, renders: last.probe.renders };
    };
  },

  async "react-update"(adapter, n) {
    const { probe, container, client, transport } = await (await mounter(adapter, n))();
    const items = [...container.firstChild.childNodes];
    let turn = 0;
    return async () => {
      const index = (++turn * 7919) % n;
      const variables = { id: `I${index}`, title: `edit ${turn}` };
      client.mutate("SetTitle", variables);
      const sink = await transport.take("SetTitle");
      const payload = { data: { setTitle: { __typename: "Issue", ...variables } } };
      let elapsed, end;
      probe.renders = 0;
      probe.onTitle = (title) => title === variables.title && (end ??= elapsed());
      const cpu = await cpuOf(async () => {
        elapsed = stopwatch();
        respond(sink, payload);
        await until(() => end, "the new title to commit");
      });
      assert.equal(items[index].textContent, rowText({ ...issue(index), title: variables.title }));
      return { ...end, cpu, renders: probe.renders };
    };
  },
};
