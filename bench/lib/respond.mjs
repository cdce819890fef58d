/** Answers a request with one payload. It imports nothing, since Chromium runs it too. */
export function respond(sink, payload) {
  sink.next(payload);
  sink.complete();
}
