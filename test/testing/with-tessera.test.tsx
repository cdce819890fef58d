// @vitest-environment jsdom
import { act, cleanup, fireEvent, render, screen } from "@testing-library/react";
import { useClient, useQuery } from "tessera-graphql";
import type { Client } from "tessera-graphql";
import { mockTransport, withTessera } from "tessera-graphql/testing";
import { expect, it } from "vitest";
import { forbidWarnings, quietly } from "./library.tsx";

forbidWarnings();

const Viewer = () => String(useQuery("query Viewer { viewer }").data.viewer);
const answering = (viewer: string) => ({ transport: mockTransport({ Viewer: { data: { viewer } } }) });
const text = () => document.body.textContent;
async function show(story: React.ReactNode) {
  cleanup();
  await act(async () => void render(story, quietly));
  return text();
}

it("gives each story a client, which lasts while its args change", () => {
  const clients = new Set<Client>();
  const Story = () => (clients.add(useClient()), null);
  const decorate = withTessera();
  const { rerender } = render(decorate(Story, { id: "a", args: { n: 1 } }));
  rerender(decorate(Story, { id: "a", args: { n: 2 } }));
  expect(clients.size).toBe(1);
  rerender(decorate(Story, { id: "b" }));
  expect(clients.size).toBe(2);
});

it("lets a story override the options", async () => {
  const decorate = withTessera(() => answering("Ada"));
  const withOwn = (tessera: unknown) => show(decorate(Viewer, { parameters: { tessera } }));
  const fetch = async () => Response.json({ data: { viewer: "Over HTTP" } });
  expect(await withOwn(undefined)).toBe("Ada");
  expect(await withOwn(answering("Grace"))).toBe("Grace");
  expect(await withOwn({ transport: mockTransport(), fallback: "Wait" })).toBe("Wait");
  await withOwn({ url: "/graphql", fetch });
  expect(await screen.findByText("Over HTTP")).toBeTruthy();
});

it("shows the request of a story that has no transport", async () => {
  expect(await show(withTessera()(Viewer))).toContain("Unexpected request: query Viewer");
});

it("shows a failure, and tries again", async () => {
  const transport = mockTransport();
  expect(await show(withTessera({ transport })(Viewer))).toBe("Loading…");
  await (await transport.next()).respond(null, { errors: [{ message: "Signed out" }] });
  expect(screen.getByRole("alert").textContent).toContain("Signed out");
  fireEvent.click(screen.getByRole("button"));
  await (await transport.next()).respond({ viewer: "Ada" });
  expect(text()).toBe("Ada");
});

it("recovers when the args that broke a story change", () => {
  const decorate = withTessera({ errorFallback: () => "Broken" });
  const Broken = () => {
    throw new Error("Bad args");
  };
  const { rerender } = render(decorate(Broken, { args: { n: 1 } }), quietly);
  expect(text()).toBe("Broken");
  rerender(decorate(() => "Fine", { args: { n: 2 } }));
  expect(text()).toBe("Fine");
});
