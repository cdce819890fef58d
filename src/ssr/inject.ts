import type { ServerPage } from "./server-page.ts";
import { EVENTS } from "./wire.ts";

/**
 * The start of a document, as far as it is sure to be no script's text. The charset and the stylesheets stay ahead
 * of the data. Searching for the end of the head would be unsafe, since an inline script may spell that.
 */
const OPENING =
  /^(<!doctype[^>]*>\s*)?(<html[^>]*>\s*)?(<head(\s[^>]*)?>(<(meta|link)\s[^>]*>|<title>[^<]*<\/title>)*)?/i;
const CLOSING = /<\/body>\s*<\/html>\s*$/i;

/**
 * Puts a page's events into its HTML, ahead of the markup that was made from them. React cuts its output anywhere,
 * even inside a tag, but writes all that is ready in one go. So the text is held until the task is over.
 */
export class Injector {
  readonly #page: ServerPage;
  readonly #send: (bytes: Uint8Array) => void;
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  readonly #encoder = new TextEncoder();
  #held = "";
  #closing = "";
  #state: "unopened" | "open" | "stopped" = "unopened";
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(page: ServerPage, send: (bytes: Uint8Array) => void) {
    this.#page = page;
    this.#send = send;
    page.onEvent = () => this.#state === "open" && this.#schedule();
  }

  write(chunk: Uint8Array | string): void {
    this.#held += typeof chunk === "string" ? chunk : this.#decoder.decode(chunk, { stream: true });
    this.#schedule();
  }

  /** React has finished. The response stays open for the parts that no component waited for. */
  async end(): Promise<void> {
    await this.#page.unfinished();
    this.#flush();
    if (this.#closing && this.#state === "open") this.#send(this.#encoder.encode(this.#closing));
    this.stop();
  }

  stop(): void {
    this.#state = "stopped";
    clearTimeout(this.#timer);
  }

  #schedule(): void {
    this.#timer ??= setTimeout(() => this.#flush(), 0);
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#state === "stopped") return;
    const closing = CLOSING.exec(this.#held)?.[0] ?? "";
    const html = this.#held.slice(0, this.#held.length - closing.length);
    const at = this.#state === "unopened" ? OPENING.exec(html)![0].length : 0;
    this.#held = "";
    this.#closing += closing;
    this.#state = "open";
    this.#send(this.#encoder.encode(html.slice(0, at) + script(this.#page.drain()) + html.slice(at)));
  }
}

/** A script of this type never runs, so it needs no nonce. Single quotes leave JSON's many double ones as they are. */
function script(json: string): string {
  const escaped = json.replace(/[&'<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<script type="application/json" ${EVENTS}='${escaped}'></script>`;
}
