// One component tree for all contenders, in Node and in Chromium; only the hooks differ.
import { createElement as h, memo, Suspense, useLayoutEffect, useState } from "react";

export function createApp({ Provider, useFeed, useSearch, useFragment }) {
  const probe = { renders: 0, committed: 0, onTitle: null };
  const Avatar = memo(({ of }) => {
    probe.renders++;
    return h("b", null, useFragment("Avatar", of).login);
  });
  const Label = memo(({ of }) => {
    probe.renders++;
    return h("i", null, useFragment("Label", of).name);
  });
  const Comment = memo(({ of }) => {
    probe.renders++;
    const comment = useFragment("Comment", of);
    return h("p", null, comment.body, h(Avatar, { of: comment.author }));
  });
  const Row = memo(({ of }) => {
    probe.renders++;
    const row = useFragment("Row", of);
    useLayoutEffect(() => {
      probe.committed++;
      probe.onTitle?.(row.title);
    }, [row.title]);
    return h(
      "li",
      null,
      h("h3", null, `${row.title} ${row.stats.views}`),
      h(Avatar, { of: row.author }),
      row.labels.map((label) => h(Label, { key: label.id, of: label })),
      row.comments.map((comment) => h(Comment, { key: comment.id, of: comment })),
    );
  });
  const Feed = () => {
    probe.renders++;
    return h(
      "ul",
      null,
      useFeed().issues.map((each) => h(Row, { key: each.id, of: each })),
    );
  };
  const Search = ({ state }) =>
    h(
      "ul",
      null,
      useSearch(state).issues.map((each) => h(Row, { key: each.id, of: each })),
    );
  return {
    probe,
    element: (client) => h(Provider, { client }, h(Suspense, null, h(Feed))),
    search: (client, state) => h(Provider, { client }, h(Search, { state })),
  };
}

export const rowText = (row) =>
  `${row.title} ${row.stats.views}${row.author.login}${row.labels.map((each) => each.name).join("")}` +
  row.comments.map((each) => each.body + each.author.login).join("");

/** The React floor: the response is root state, passed down as props. */
let plain;
export const plainProps = {
  createClient: (transport) =>
    (plain = {
      write(data) {
        plain.data = data;
      },
      mutate: (name) =>
        transport.request(name, {
          next: ({ data: { setTitle } }) =>
            plain.set(({ issues }) => ({
              issues: issues.map((row) => (row.id === setTitle.id ? { ...row, ...setTitle } : row)),
            })),
          complete() {},
        }),
    }),
  react: {
    Provider: ({ children }) => children,
    useFeed() {
      const [data, set] = useState(plain.data);
      plain.set = set;
      return data;
    },
    useFragment: (_, value) => value,
  },
};
