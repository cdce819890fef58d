/**
 * Makes a scanner for one text that arrives in pieces. Given each piece in turn, it tells how far into
 * that piece the text's first JSON object ends, or nothing if it goes on. Only `JSON.parse` checks the object.
 */
export function objectEndScanner(): (piece: string) => number | undefined {
  let depth = 0;
  let inString = false;
  let escaped = false;
  return (piece) => {
    for (let index = 0; index < piece.length; index++) {
      const character = piece[index];
      if (escaped) {
        escaped = false;
      } else if (inString) {
        escaped = character === "\\";
        inString = character !== '"';
      } else if (character === "{") {
        depth++;
      } else if (depth > 0 && character === '"') {
        inString = true;
      } else if (depth > 0 && character === "}") {
        depth--;
        if (depth === 0) return index + 1;
      }
    }
    return undefined;
  };
}
