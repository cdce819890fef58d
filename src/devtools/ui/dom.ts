// A small virtual DOM. Text only ever becomes text nodes, so nothing from a server can be taken for markup.

export interface Props {
  /** Tells it from its siblings across renders, so that it keeps its focus and scroll position. */
  readonly key?: unknown;
  readonly id?: string;
  readonly className?: string;
  readonly css?: string;
  readonly role?: string;
  readonly label?: string;
  readonly title?: string;
  readonly placeholder?: string;
  /** What an input has at first. */
  readonly initial?: string;
  readonly tabIndex?: number;
  /** Further attributes, as names and values. */
  readonly more?: readonly (readonly [name: string, value: string | number | boolean | undefined])[];
  readonly onClick?: () => void;
  readonly onKey?: (event: KeyboardEvent) => void;
  readonly onInput?: (text: string) => void;
  readonly onPointerDown?: (event: PointerEvent) => void;
}

export interface Tag {
  readonly name: string;
  readonly props: Props;
  readonly children: readonly (Tag | string)[];
}

export type Child = Tag | string | false | undefined | readonly Child[];

export function h(name: string, props: Props | string, ...children: readonly Child[]): Tag {
  const flat = (children as unknown[]).flat(Infinity).filter(Boolean) as (Tag | string)[];
  return { name, props: typeof props === "string" ? { className: props } : props, children: flat };
}

const drawn = /* @__PURE__ */ new WeakMap<Node, Tag>();

/** Makes an element's children match, and keeps the nodes that are still wanted. */
export function patch(parent: Element, children: Tag["children"]): void {
  const unused = new Set<ChildNode>(parent.childNodes);
  const nodes = children.map((child) => {
    const node = take(unused, child) ?? create(parent.ownerDocument, child);
    if (typeof child !== "string") update(node as HTMLElement, child);
    else if (node.nodeValue !== child) node.nodeValue = child;
    return node;
  });
  for (const node of unused) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function take(unused: Set<ChildNode>, child: Tag | string): ChildNode | undefined {
  for (const node of unused) {
    const old = drawn.get(node);
    const fits =
      typeof child === "string" ? !old : old?.name === child.name && old.props.key === child.props.key;
    if (fits && unused.delete(node)) return node;
  }
  return undefined;
}

function create(document: Document, child: Tag | string): ChildNode {
  if (typeof child === "string") return document.createTextNode(child);
  const element = document.createElement(child.name);
  if (child.props.initial !== undefined) (element as HTMLInputElement).value = child.props.initial;
  return element;
}

function attributesOf(props: Props): Map<string, string | number | boolean | undefined> {
  return new Map([
    ["id", props.id],
    ["class", props.className || undefined],
    ["role", props.role],
    ["aria-label", props.label],
    ["title", props.title],
    ["placeholder", props.placeholder],
    ["tabindex", props.tabIndex],
    ...(props.more ?? []),
  ]);
}

function update(element: HTMLElement, tag: Tag): void {
  const { props } = tag;
  const old = drawn.get(element)?.props ?? {};
  const [before, after] = [attributesOf(old), attributesOf(props)];
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const value = after.get(name);
    if (value === before.get(name)) continue;
    if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  // A content security policy may forbid the `style` attribute, but not this.
  if (props.css !== old.css) element.style.cssText = props.css ?? "";
  element.onclick = props.onClick ?? null;
  element.onkeydown = props.onKey ?? null;
  element.onpointerdown = props.onPointerDown ?? null;
  element.oninput = props.onInput ? () => props.onInput!((element as HTMLInputElement).value) : null;
  drawn.set(element, tag);
  patch(element, tag.children);
}
