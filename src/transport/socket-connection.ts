/** What an operation wants to know about the connection under it. */
export interface ConnectionListener {
  /** The server has accepted a connection. The client now sends every unfinished operation, even a second time. */
  connected(): void;
  /** `cause` is the close event, or the error before it. */
  lost(cause: unknown): void;
}

/** The state of a graphql-ws client's connection, as far as its events tell. */
export interface Connection {
  readonly listeners: Set<ConnectionListener>;
  /** Whether an operation given to the client now goes out at once. Nothing if no event has told yet. */
  isOpen(): boolean | undefined;
}

interface Socket {
  readonly readyState?: number;
}

type On = (event: string, listener: (detail: unknown) => void) => unknown;

const OPEN = 1;

/** Follows a client for as long as it lives. One with no `on`, or with other events, tells nothing. */
export function followConnection(client: object): Connection {
  const listeners = new Set<ConnectionListener>();
  let socket: Socket | "none" | "unknown" = "unknown";

  function forget(): void {
    socket = "none";
  }

  function lose(cause: unknown): void {
    forget();
    for (const listener of listeners) listener.lost(cause);
  }

  const events = client as { on?: On };
  if (typeof events.on === "function") {
    events.on("connecting", forget);
    events.on("opened", forget);
    events.on("connected", (opened) => {
      socket = Object(opened) as Socket;
      for (const listener of listeners) listener.connected();
    });
    events.on("error", lose);
    events.on("closed", lose);
  }

  return {
    listeners,
    isOpen() {
      if (socket === "unknown") return undefined;
      // A lazy client starts to close its socket after the last operation, and has no event for that.
      return socket !== "none" && (socket.readyState ?? OPEN) === OPEN;
    },
  };
}
