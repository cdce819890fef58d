import {
  type DocumentNode,
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  isCompositeType,
  isInputObjectType,
  isUnionType,
  typeFromAST,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { directiveOn } from "./directives.ts";
import { keyOf, objectTypesOf } from "./identity.ts";
import { isRefetchable, parametersOf } from "./parameters.ts";

/** The names of the types, and the `Type.field` coordinates, that the client can meet when it runs the documents. */
export function reachOf(schema: GraphQLSchema, documents: readonly DocumentNode[]): Set<string> {
  const reached = new Set<string>();

  function addField(owner: GraphQLNamedType, name: string): void {
    reached.add(`${owner.name}.${name}`);
  }

  function addType(type: GraphQLNamedType | null | undefined): void {
    if (!type || reached.has(type.name)) return;
    reached.add(type.name);
    if (isInputObjectType(type)) {
      for (const field of Object.values(type.getFields())) {
        addField(type, field.name);
        addType(getNamedType(field.type));
      }
    } else if (isCompositeType(type)) {
      // The client adds key fields by itself, and they may be custom scalars.
      if (!isUnionType(type)) for (const name of keyOf(schema, type)?.fields ?? []) addField(type, name);
      objectTypesOf(schema, type).forEach(addType);
    }
  }

  function addNodeField(): void {
    const query = schema.getQueryType();
    if (!query) return;
    addField(query, "node");
    addType(getNamedType(query.getFields()["node"]?.type));
  }

  const info = new TypeInfo(schema);
  const visitor = visitWithTypeInfo(info, {
    SelectionSet: () => addType(info.getParentType()),
    VariableDefinition: () => addType(getNamedType(info.getInputType())),
    Field(node) {
      const parent = info.getParentType();
      if (!parent) return;
      // Selections are typed by their parent, and scalars are parsed by the object's own type.
      for (const owner of [parent, ...objectTypesOf(schema, parent)]) addField(owner, node.name.value);

      // Further pages may be fetched through `node(id:)`.
      if (directiveOn(node, "connection")) addNodeField();
    },
    FragmentDefinition(node) {
      if (!isRefetchable(node)) return;
      // A refetch is a query, whose variables are the fragment's parameters.
      addType(schema.getQueryType());
      addNodeField();
      for (const { definition } of parametersOf(node)) {
        if (definition) addType(getNamedType(typeFromAST(schema, definition.type)));
      }
    },
  });
  for (const document of documents) visit(document, visitor);
  return reached;
}
