import type { LoggedRequest } from "../model/log.ts";
import { milliseconds, plural } from "../model/preview.ts";
import { h } from "./dom.ts";
import type { Child, Tag } from "./dom.ts";
import { button, columns, empty, listbox, pill, section } from "./widgets.ts";
import type { Option, Shell, Tone } from "./widgets.ts";

/** A request that starts after so many quiet milliseconds begins a new time axis. */
const QUIET = 1000;

/** Requests that share a time axis. On one axis for the whole visit, each bar would be a sliver. */
interface Burst {
  readonly requests: LoggedRequest[];
  readonly start: number;
  end: number;
}

/** The timeline of requests, and all about the one that is chosen. */
export class RequestsView {
  chosen: number | undefined;
  readonly #shell: Shell;

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  tools(): Child {
    return button("Clear", () => {
      this.#shell.probe.log.clear();
      this.#shell.draw();
    });
  }

  render(): Tag {
    const { probe } = this.#shell;
    const held = probe.heldIds();
    const options = burstsOf(probe.log.requests.values()).flatMap((burst) =>
      burst.requests.map((request, index): Option<number> => ({
        value: request.id,
        heading: index === 0 && axis(burst),
        content: row(request, burst, held.has(request.id)),
      })),
    );
    const chosen = probe.log.requests.get(this.chosen ?? 0);
    const choose = (id: number): void => {
      this.chosen = id;
      this.#shell.draw();
    };
    return columns(
      "requests",
      options.length ? listbox("Requests", options, this.chosen, choose) : empty("No requests yet."),
      chosen,
      chosen
        ? details(chosen, held.has(chosen.id))
        : empty("Choose a request to see why it was sent, and what came."),
    );
  }
}

/** Newest first. Subscriptions outlast all else, so they have an axis of their own, at the end. */
function burstsOf(requests: Iterable<LoggedRequest>): Burst[] {
  const bursts: Burst[] = [];
  let live: Burst | undefined;
  for (const request of requests) {
    const { kind, time } = request.opening;
    const fresh = (): Burst => ({ requests: [], start: time, end: time });
    if (kind !== "subscription" && time > (bursts[0]?.end ?? -Infinity) + QUIET) bursts.unshift(fresh());
    const burst = kind === "subscription" ? (live ??= fresh()) : bursts[0]!;
    burst.requests.push(request);
    burst.end = Math.max(burst.end, burst === live && !request.end ? performance.now() : request.latest);
  }
  return live ? [...bursts, live] : bursts;
}

function axis({ requests, start, end }: Burst): Child {
  const clock = new Date(performance.timeOrigin + start).toTimeString().slice(0, 8);
  const title = requests[0]!.opening.kind === "subscription" ? "Subscriptions" : clock;
  return [
    h("span", "", title),
    h("span", "scale", h("span", "", "0"), h("span", "", milliseconds(end - start))),
  ];
}

function statusOf({ end, errors, opening }: LoggedRequest, held: boolean): [Tone, string] {
  if (held) return ["wait", "held"];
  if (!end) return opening.kind === "subscription" ? ["good", "open"] : ["wait", "pending"];
  if (end.outcome === "failed") return ["bad", "failed"];
  if (end.outcome === "cancelled") return ["plain", "cancelled"];
  return errors.size ? ["bad", plural(errors.size, "error")] : ["good", "done"];
}

function row(request: LoggedRequest, { start, end }: Burst, held: boolean): Child {
  const { opening, marks, latest } = request;
  const percent = (time: number): number => ((time - start) / (end - start || 1)) * 100;
  const from = percent(opening.time);
  const to = request.end ? percent(latest) : 100;
  const [tone, status] = statusOf(request, held);
  return [
    h(
      "span",
      "name",
      h("span", `kind ${opening.kind}`, opening.kind[0]!.toUpperCase()),
      h("strong", "", request.name),
    ),
    h("span", { className: "muted clip", title: opening.cause.message }, opening.cause.message),
    h("span", "", pill(tone, status)),
    h(
      "span",
      "track",
      h("span", {
        className: `bar ${request.end ? tone : "running"}`,
        css: `left:${from}%;width:${to - from}%`,
      }),
      marks.map(({ time, kind, text }) =>
        h("span", {
          className: `mark ${kind}`,
          css: `left:${percent(time)}%`,
          title: `${text}, after ${milliseconds(time - opening.time)}`,
        }),
      ),
    ),
    h("span", "time", request.end && !request.earlier && milliseconds(request.end.duration)),
  ];
}

function details(request: LoggedRequest, held: boolean): Child {
  const { opening, marks, payloads, payloadCount, end } = request;
  const after = (time: number): string => milliseconds(time - opening.time);
  const headers = Object.entries(opening.headers).map(([name, value]) => `${name}: ${value}`);
  const failure =
    end?.error && end.error.code !== "GRAPHQL" ? [`${end.error.code}: ${end.error.message}`] : [];
  const errors = [...failure, ...request.errors];
  const dropped = payloadCount - payloads.length;
  return [
    h(
      "header",
      "",
      h("h2", "", request.name),
      h("span", "muted", opening.kind),
      pill(...statusOf(request, held)),
    ),
    section("Why it was sent", h("p", "why", `${opening.cause.message}.`)),
    request.earlier &&
      h("p", "muted", "It ended before the devtools started, so its payloads and times are not known."),
    errors.length > 0 &&
      section(
        "Errors",
        errors.map((error) => h("p", "error", error)),
      ),
    marks.length > 1 &&
      section(
        "Arrivals",
        h(
          "ul",
          "arrivals",
          marks.map(({ time, kind, text }) =>
            h("li", "", h("span", "time", after(time)), h("span", `mark ${kind}`), text),
          ),
        ),
      ),
    request.variables !== "{}" && section("Variables", h("pre", "", request.variables)),
    headers.length > 0 && section("Headers", h("pre", "", headers.join("\n"))),
    section("Text as sent", h("pre", "", opening.query)),
    payloadCount > 0 &&
      section(
        "Payloads",
        dropped > 0 && h("p", "muted", `${dropped} of ${payloadCount} are no longer kept.`),
        payloads.map(({ number, time, text }) =>
          h(
            "details",
            { key: number, more: [["open", number === 1 ? "" : undefined]] },
            h("summary", "", `Payload ${number} `, h("span", "muted", `after ${after(time)}`)),
            h("pre", "", text),
          ),
        ),
      ),
  ];
}
