import { gql } from "tessera-graphql";

export const Greeting = gql<{ greeting: string }>`
  fragment Greeting on Member {
    greeting
  }
`;

export const ClubViewer = gql<{ viewer: { name: string } }>`
  query ClubViewer {
    viewer {
      id
      name
      ...Greeting @defer
    }
  }
  ${Greeting}
`;

export const ClubMotto = gql<{ motto: string; viewer: { name: string } }>`
  query ClubMotto {
    motto
    viewer {
      id
      name
    }
  }
`;

export const Likes = gql<{ id: string; likes: number }>`
  fragment Likes on Book {
    id
    likes
  }
`;
export const Blurb = gql<{ blurb: string }>`
  fragment Blurb on Book {
    blurb
  }
`;
export const Cover = gql<{ cover: string }>`
  fragment Cover on Book @argumentDefinitions(size: { type: "Int", defaultValue: 64 }) {
    cover(size: $size)
  }
`;
export const Motto = gql<{ motto: string }>`
  fragment Motto on Query {
    motto
  }
`;
export const Posts = gql<{ edges: { node: { title: string } }[] }>`
  fragment Posts on PostConnection {
    edges {
      node {
        id
        title
      }
    }
  }
`;

export const ClubBook = gql<{ book: object }, { width?: number }>`
  query ClubBook($width: Int) {
    book(id: "1") {
      ...Likes
      ...Cover @arguments(size: $width)
      ...Blurb @defer
    }
  }
  ${Likes}
  ${Cover}
  ${Blurb}
`;

export const ClubPosts = gql<{ posts: object }>`
  query ClubPosts {
    posts(first: 2) @connection {
      ...Posts
    }
  }
  ${Posts}
`;

export const ClubMixed = gql<{ viewer: object; books: object[]; posts: object }, { width: number }>`
  query ClubMixed($width: Int) {
    viewer {
      id
      email
      ...Greeting @defer
    }
    books {
      ...Likes
      ...Cover @arguments(size: $width)
      ...Blurb @defer
    }
    posts(first: 2) @connection {
      ...Posts
    }
  }
  ${Greeting}
  ${Likes}
  ${Cover}
  ${Blurb}
  ${Posts}
`;

export const ClubRoot = gql<object>`
  query ClubRoot {
    ...Motto
  }
  ${Motto}
`;

export const ClubLike = gql<object>`
  mutation ClubLike {
    like(id: "1") {
      id
      likes
    }
  }
`;
