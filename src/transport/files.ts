import { isObject } from "../support/json.ts";

/** Where React Native's pickers, camera and file system put a file. Any other `uri` may mean something to the server. */
const ON_DEVICE = /^(file|content|ph|assets?(-library)?|android\.resource|blob):/i;

/** React Native's `FormData` keeps an object, and reads its `uri` later. The standard one makes it a string. */
function formKeeps(value: object): boolean {
  const form = new FormData();
  form.append("file", value as Blob);
  return typeof (form as Partial<FormData>).get?.("file") !== "string";
}

/** Whether a value goes as an upload: a `Blob`, or in React Native a `{ uri, name, type }`. */
export function isFile(value: unknown): value is Blob {
  if (value instanceof Blob) return true;
  if (!isObject(value)) return false;
  const { uri, name, type } = value;
  if (typeof uri !== "string" || typeof name !== "string" || typeof type !== "string") return false;
  return ON_DEVICE.test(uri) && formKeeps(value);
}

/** Looks at the values that would be sent, by letting `JSON.stringify` do the walking. */
export function hasFiles(variables: unknown): boolean {
  let found = false;
  JSON.stringify(variables, (_key, value: unknown) => {
    found ||= isFile(value);
    return found ? undefined : value;
  });
  return found;
}
