import { gql } from "tessera-graphql/core";
import type { QueueOptions } from "tessera-graphql/offline";

export type Note = { __typename: "Note"; id: string; text: string };

export const Notes = gql<{ notes: Note[] }>`
  query Notes {
    notes {
      id
      text
    }
  }
`;
const Add = gql<{ add: Note }, { text: string; due?: unknown }>`
  mutation Add($text: String!, $due: Day) {
    add(text: $text, due: $due) {
      id
      text
    }
  }
`;
const Edit = gql<{ edit: Note }, { id: string; text: string }>`
  mutation Edit($id: ID!, $text: String!) {
    edit(id: $id, text: $text) {
      id
      text
    }
  }
`;

export type Docs = { add: typeof Add; edit: typeof Edit };

export const mutations: QueueOptions<Docs>["mutations"] = {
  add: {
    mutation: Add,
    optimistic: ({ text }, id) => ({ add: { __typename: "Note", id, text } }),
    update: (store, { add }) => store.list(store.root, "notes").append(add),
  },
  edit: { mutation: Edit, optimistic: ({ id, text }) => ({ edit: { __typename: "Note", id, text } }) },
};
