// A deterministic issue feed: 5 objects of its own per row, plus 200 shared users and 30 shared labels.
const date = (i) => new Date(Date.UTC(2024, 0, 1) + i * 3_607_000).toISOString();
const user = (i) => ({
  __typename: "User",
  id: `U${i}`,
  login: `user-${i}`,
  avatarUrl: `https://example.test/avatars/${i}.png`,
});
const label = (i) => ({
  __typename: "Label",
  id: `L${i}`,
  name: `label-${i}`,
  color: (0x102030 + i * 0x050403).toString(16),
});

export const title = (i) => `Issue ${i}: the list jumps when a row is edited`;
export const details = (i) => ({
  __typename: "Issue",
  id: `I${i}`,
  body: `Steps to reproduce issue ${i}.`,
  timelineCount: i % 41,
});

export const issue = (i) => ({
  __typename: "Issue",
  id: `I${i}`,
  number: i + 1,
  title: title(i),
  state: i % 3 ? "OPEN" : "CLOSED",
  createdAt: date(i),
  updatedAt: date(i + 50),
  locked: i % 17 === 0,
  url: `https://example.test/issues/${i + 1}`,
  author: user((i * 7) % 200),
  labels: [0, 11, 19].map((k) => label((i + k) % 30)),
  stats: { __typename: "Stats", views: (i * 37) % 5000, reactions: i % 23 },
  comments: [0, 1, 2].map((k) => ({
    __typename: "Comment",
    id: `C${i * 3 + k}`,
    body: `Comment ${k} on issue ${i}: seen here as well.`,
    createdAt: date(i + k + 1),
    author: user((i * 13 + k * 31) % 200),
  })),
});

export const issues = (from, count) => Array.from({ length: count }, (_, i) => issue(from + i));

export const responseText = (n, from = 0) => JSON.stringify({ data: { issues: issues(from, n) } });

/** A value as a client would get it from the network, with no object or string shared with the generator. */
export const received = (value) => JSON.parse(JSON.stringify(value));
