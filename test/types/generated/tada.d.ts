/* eslint-disable */
/* prettier-ignore */

export type introspection_types = {
    'Book': { kind: 'OBJECT'; name: 'Book'; fields: { 'cover': { name: 'cover'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; } }; 'id': { name: 'id'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'ID'; ofType: null; }; } }; 'isbn': { name: 'isbn'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'Isbn'; ofType: null; }; } }; 'notes': { name: 'notes'; type: { kind: 'SCALAR'; name: 'Json'; ofType: null; } }; 'place': { name: 'place'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'Point'; ofType: null; }; } }; 'published': { name: 'published'; type: { kind: 'SCALAR'; name: 'DateTime'; ofType: null; } }; 'reviews': { name: 'reviews'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'LIST'; name: never; ofType: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'Review'; ofType: null; }; }; }; } }; 'selected': { name: 'selected'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'Boolean'; ofType: null; }; } }; 'tags': { name: 'tags'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'LIST'; name: never; ofType: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; }; }; } }; 'title': { name: 'title'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; } }; }; };
    'BookConnection': { kind: 'OBJECT'; name: 'BookConnection'; fields: { 'edges': { name: 'edges'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'LIST'; name: never; ofType: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'BookEdge'; ofType: null; }; }; }; } }; }; };
    'BookEdge': { kind: 'OBJECT'; name: 'BookEdge'; fields: { 'node': { name: 'node'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'Book'; ofType: null; }; } }; }; };
    'Boolean': unknown;
    'Character': { kind: 'INTERFACE'; name: 'Character'; fields: { 'id': { name: 'id'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'ID'; ofType: null; }; } }; 'name': { name: 'name'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; } }; }; possibleTypes: 'Droid' | 'Human'; };
    'DateTime': unknown;
    'Droid': { kind: 'OBJECT'; name: 'Droid'; fields: { 'id': { name: 'id'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'ID'; ofType: null; }; } }; 'name': { name: 'name'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; } }; 'primaryFunction': { name: 'primaryFunction'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; } }; }; };
    'Float': unknown;
    'Found': { kind: 'UNION'; name: 'Found'; fields: {}; possibleTypes: 'Book' | 'Droid' | 'Human'; };
    'Human': { kind: 'OBJECT'; name: 'Human'; fields: { 'height': { name: 'height'; type: { kind: 'SCALAR'; name: 'Float'; ofType: null; } }; 'id': { name: 'id'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'ID'; ofType: null; }; } }; 'name': { name: 'name'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'String'; ofType: null; }; } }; }; };
    'ID': unknown;
    'Int': unknown;
    'Isbn': unknown;
    'Json': unknown;
    'Mutation': { kind: 'OBJECT'; name: 'Mutation'; fields: { 'rename': { name: 'rename'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'Book'; ofType: null; }; } }; 'shuffle': { name: 'shuffle'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'LIST'; name: never; ofType: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'Book'; ofType: null; }; }; }; } }; }; };
    'Point': unknown;
    'Query': { kind: 'OBJECT'; name: 'Query'; fields: { 'book': { name: 'book'; type: { kind: 'OBJECT'; name: 'Book'; ofType: null; } }; 'books': { name: 'books'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'LIST'; name: never; ofType: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'Book'; ofType: null; }; }; }; } }; 'catalog': { name: 'catalog'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'BookConnection'; ofType: null; }; } }; 'hero': { name: 'hero'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'INTERFACE'; name: 'Character'; ofType: null; }; } }; 'lent': { name: 'lent'; type: { kind: 'LIST'; name: never; ofType: { kind: 'OBJECT'; name: 'Book'; ofType: null; }; } }; 'search': { name: 'search'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'LIST'; name: never; ofType: { kind: 'NON_NULL'; name: never; ofType: { kind: 'UNION'; name: 'Found'; ofType: null; }; }; }; } }; }; };
    'Review': { kind: 'OBJECT'; name: 'Review'; fields: { 'id': { name: 'id'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'ID'; ofType: null; }; } }; 'stars': { name: 'stars'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'SCALAR'; name: 'Int'; ofType: null; }; } }; }; };
    'String': unknown;
    'Subscription': { kind: 'OBJECT'; name: 'Subscription'; fields: { 'reviewAdded': { name: 'reviewAdded'; type: { kind: 'NON_NULL'; name: never; ofType: { kind: 'OBJECT'; name: 'Review'; ofType: null; }; } }; }; };
};

/** An IntrospectionQuery representation of your schema.
 *
 * @remarks
 * This is an introspection of your schema saved as a file by GraphQLSP.
 * It will automatically be used by `gql.tada` to infer the types of your GraphQL documents.
 * If you need to reuse this data or update your `scalars`, update `tadaOutputLocation` to
 * instead save to a .ts instead of a .d.ts file.
 */
export type introspection = {
  name: never;
  query: 'Query';
  mutation: 'Mutation';
  subscription: 'Subscription';
  types: introspection_types;
};

import * as gqlTada from 'gql.tada';

declare module 'gql.tada' {
  interface setupSchema {
    introspection: introspection
  }
}