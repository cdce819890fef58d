/** Runs a user's callback, whose failure must not stop the work around it. */
export function guarded<Value>(callback: () => Value): Value | undefined {
  try {
    return callback();
  } catch (error) {
    console.error(error);
    return undefined;
  }
}
