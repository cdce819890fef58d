import type { Random } from "./random.ts";

// As text, because an object literal's `__proto__` would set its prototype, and JSON's does not.
const VALUES = [
  ...[
    "null",
    "true",
    "false",
    "0",
    "1",
    "2",
    "-1",
    "1.5",
    "4294967296",
    "1e308",
    "[]",
    "{}",
    "[null]",
    "[[]]",
    "[{}]",
  ],
  ...[
    '""',
    '"0"',
    '"A"',
    '"I"',
    '"p"',
    '"Query"',
    '"@"',
    '"A:id"',
    '"__proto__"',
    '"constructor"',
    '"length"',
  ],
  ...['["__proto__","polluted"]', '["constructor","prototype"]', '["p",1000000000]', '["p","length"]'],
  ...['{"__proto__":{"polluted":true}}', '{"constructor":{"prototype":{"polluted":true}}}'],
  ...[
    '{"toString":null}',
    '{"__typename":"A"}',
    '{"link":0}',
    '{"link":1}',
    '{"json":{}}',
    '[{"message":"no"}]',
  ],
  ...['{"json":{"errors":[null]}}', '{"json":{"expires":"soon"}}'],
];

const KEYS = [
  ...[
    "data",
    "errors",
    "path",
    "subPath",
    "items",
    "id",
    "label",
    "hasNext",
    "pending",
    "incremental",
    "completed",
  ],
  ...[
    "extensions",
    "message",
    "__typename",
    "__proto__",
    "constructor",
    "link",
    "json",
    "p",
    "!p",
    "?I",
    "#",
    "$",
    "",
  ],
];

function set(holder: object, key: string, value: unknown): void {
  Object.defineProperty(holder, key, { value, enumerable: true, writable: true, configurable: true });
}

/** A copy of some JSON with one to three values replaced, removed, repeated, moved or added. */
export function damage(json: unknown, random: Random): any {
  const top = { json: structuredClone(json) };
  random.times(1, 3, () => {
    const places: [holder: any, key: string, depth: number][] = [];
    const visit = (holder: any, depth: number): void => {
      for (const key of Object.keys(holder)) {
        places.push([holder, key, depth]);
        if (typeof holder[key] === "object" && holder[key]) visit(holder[key], depth + 1);
      }
    };
    visit(top, 0);
    // Most values are deep in the data, but the structure above them matters as much.
    const reach = random.pick([3, 5, Infinity, Infinity]);
    const [holder, key] = random.pick(places.filter(([, , depth]) => depth <= reach));
    const [otherHolder, otherKey] = random.pick(places);
    const value = random.chance(0.3)
      ? structuredClone(otherHolder[otherKey])
      : JSON.parse(random.pick(VALUES));
    const action = holder === top ? "replace" : random.pick(["replace", "replace", "remove", "add"]);
    if (action === "replace") set(holder, key, value);
    else if (!Array.isArray(holder)) {
      if (action === "remove") delete holder[key];
      else set(holder, random.pick(KEYS), value);
    } else if (action === "remove") holder.splice(Number(key), 1);
    else holder.splice(random.below(holder.length + 1), 0, structuredClone(holder[key as never]));
  });
  return top.json;
}
