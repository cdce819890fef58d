export interface Book {
  slug: string;
  title: string;
  author: string;
  year: number;
  hue: number;
  summary: string;
  copies: { available: number; total: number; shelf: string };
}

export const books: readonly Book[] = [
  {
    slug: "alice",
    title: "Alice’s Adventures in Wonderland",
    author: "Lewis Carroll",
    year: 1865,
    hue: 195,
    summary: "A girl follows a rabbit underground, where every rule is argued over and none holds.",
    copies: { available: 3, total: 4, shelf: "Children’s room" },
  },
  {
    slug: "emma",
    title: "Emma",
    author: "Jane Austen",
    year: 1815,
    hue: 345,
    summary: "A confident matchmaker misreads every heart in her village, her own most of all.",
    copies: { available: 2, total: 5, shelf: "Fiction, bay 1" },
  },
  {
    slug: "frankenstein",
    title: "Frankenstein",
    author: "Mary Shelley",
    year: 1818,
    hue: 150,
    summary: "A student gives life to a creature, abandons it, and is made to hear its side.",
    copies: { available: 0, total: 3, shelf: "Fiction, bay 9" },
  },
  {
    slug: "moby-dick",
    title: "Moby-Dick",
    author: "Herman Melville",
    year: 1851,
    hue: 222,
    summary: "A whaling captain spends his ship and crew on a grudge against one white whale.",
    copies: { available: 1, total: 2, shelf: "Fiction, bay 6" },
  },
  {
    slug: "time-machine",
    title: "The Time Machine",
    author: "H. G. Wells",
    year: 1895,
    hue: 28,
    summary: "An inventor travels to the far future and finds that humanity has split in two.",
    copies: { available: 4, total: 4, shelf: "Fiction, bay 11" },
  },
  {
    slug: "wuthering-heights",
    title: "Wuthering Heights",
    author: "Emily Brontë",
    year: 1847,
    hue: 275,
    summary: "Two households on the moors pay for one thwarted love over two generations.",
    copies: { available: 1, total: 3, shelf: "Fiction, bay 2" },
  },
];

export const events = [
  {
    __typename: "ReadingGroup",
    id: "1",
    title: "Gothic evenings",
    when: "Tuesday, 18:30",
    seatsLeft: 4,
    slug: "frankenstein",
  },
  {
    __typename: "Exhibition",
    id: "2",
    title: "Charts of the whaling years",
    when: "All week",
    room: "Map room",
  },
  {
    __typename: "ReadingGroup",
    id: "3",
    title: "Austen over lunch",
    when: "Thursday, 12:30",
    seatsLeft: 1,
    slug: "emma",
  },
  {
    __typename: "Exhibition",
    id: "4",
    title: "Victorian cloth bindings",
    when: "From Friday",
    room: "Upper gallery",
  },
] as const;
