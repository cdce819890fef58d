// Loads an example into a page, and prints the page's text before and after the server sends the reviews.
const { pathToFileURL } = require("node:url");
const { JSDOM } = require("jsdom");

const [example, url, mode] = process.argv.slice(2);
const { window } = new JSDOM('<div id="root"></div>', { url });
const { document } = window;
Object.assign(globalThis, { window, document });
globalThis.navigator ??= window.navigator;

const { fetch } = globalThis;
const release = () => fetch(new URL("/release", url));
// Whatever address the example names, the test's server answers.
globalThis.fetch = async (_, init) => {
  const response = await fetch(url, init);
  if (mode !== "no-stream") return response;
  // As React Native's: it resolves once the whole body is there, and has only `text` and `json`.
  await release();
  const text = await response.text();
  const { ok, status, statusText, headers } = response;
  return { ok, status, statusText, headers, text: async () => text, json: async () => JSON.parse(text) };
};

const shows = (text) =>
  new Promise((resolve) => {
    const check = () => document.body.textContent.includes(text) && resolve(document.body.textContent);
    new window.MutationObserver(check).observe(document.body, { subtree: true, childList: true });
    check();
  });

async function main() {
  setTimeout(() => {
    throw new Error(`The page stayed at "${document.body.textContent}".`);
  }, 60_000);
  if (example.endsWith(".cjs")) require(example);
  else await import(pathToFileURL(example).href);
  const before = await shows("Persuasion");
  await release();
  await shows("Witty");
  const after = await shows("Tender");
  console.log(JSON.stringify({ before, after, node: process.version, react: require("react").version }));
  process.exit();
}

void main();
