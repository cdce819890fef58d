import type { FragmentWatcher } from "../../client/watchers/fragment-watcher.ts";
import { recordName } from "../../observe/names.ts";
import type { Rule } from "../model/faults.ts";
import type { FragmentUse, Update } from "../model/fragments.ts";
import { plural } from "../model/preview.ts";
import { h } from "./dom.ts";
import type { Child, Tag } from "./dom.ts";
import { button, columns, empty, link, listbox, pill, section } from "./widgets.ts";
import type { Shell } from "./widgets.ts";

const MAX_OBJECTS = 50;
const TONES = { ready: "good", pending: "wait", failed: "bad" } as const;

/** The fragments that are mounted: what each waits for, and what last changed in it. */
export class FragmentsView {
  chosen: string | undefined;
  readonly #shell: Shell;

  constructor(shell: Shell) {
    this.#shell = shell;
  }

  render(): Tag {
    const { fragments, faults } = this.#shell.probe;
    const uses = fragments.list([...fragments.deferred, ...faults.rules.keys()]);
    const options = uses.map((use) => ({ value: use.name, content: this.#row(use) }));
    const chosen = uses.find(({ name }) => name === this.chosen);
    const choose = (name: string): void => {
      this.chosen = name;
      this.#shell.draw();
    };
    return columns(
      "fragments",
      uses.length ? listbox("Fragments", options, this.chosen, choose) : empty("No fragment is mounted."),
      chosen?.name,
      chosen
        ? this.#details(chosen)
        : empty(
            "Choose a fragment to see what it waits for and what changed, or to hold or fail a deferred one.",
          ),
    );
  }

  #isDeferred(name: string): boolean {
    const { fragments, faults } = this.#shell.probe;
    return fragments.deferred.has(name) || faults.rules.has(name);
  }

  #row(use: FragmentUse): Child {
    const { name } = use;
    const { faults, fragments } = this.#shell.probe;
    const rule = faults.rules.get(name);
    const changed = fragments.lastUpdates.get(name)?.changes.map(({ path }) => path);
    const count = (status: keyof typeof TONES): Child =>
      use[status].length > 0 && pill(TONES[status], `${use[status].length} ${status}`);
    return [
      h("strong", "clip", name),
      this.#isDeferred(name) && h("span", "mono muted", "@defer"),
      rule && pill("info", rule === "hold" ? "held" : "set to fail"),
      h("span", "muted clip spacer", !!changed?.length && `changed ${changed.join(", ")}`),
      count("failed"),
      count("pending"),
      count("ready"),
    ];
  }

  #details({ name, ready, pending, failed }: FragmentUse): Child {
    const update = this.#shell.probe.fragments.lastUpdates.get(name);
    const watchers = [...failed, ...pending, ...ready];
    return [
      h("header", "", h("h2", "", name), watchers[0] && h("span", "muted", `on ${watchers[0].document.on}`)),
      this.#isDeferred(name) && this.#rules(name),
      section(
        "Last update",
        update ? changes(update) : h("p", "muted", "No field has changed since it was first read."),
      ),
      section(
        "Objects",
        watchers.length
          ? h(
              "table",
              "",
              h(
                "tbody",
                "",
                watchers.slice(0, MAX_OBJECTS).map((watcher) => this.#object(watcher)),
              ),
            )
          : h("p", "muted", "No component reads a fragment of this name now."),
        watchers.length > MAX_OBJECTS && h("p", "muted", `And ${watchers.length - MAX_OBJECTS} more.`),
      ),
    ];
  }

  #rules(name: string): Child {
    const { faults, dispatcher } = this.#shell.probe;
    const current = faults.rules.get(name);
    const choice = (text: string, rule: Rule | undefined): Tag =>
      button(
        text,
        () => {
          faults.set(name, rule);
          this.#shell.draw();
        },
        { more: [["aria-pressed", current === rule]] },
      );
    return section(
      "When its part arrives",
      h(
        "div",
        { className: "segments", role: "group", label: "When its part arrives" },
        choice("Deliver", undefined),
        choice("Hold", "hold"),
        choice("Fail", "fail"),
      ),
      current &&
        h(
          "p",
          "muted",
          "Data that has come already stays. To see it from the start, reload the page or ",
          link("reset the store", () => dispatcher.store.reset()),
          ".",
        ),
    );
  }

  #object(watcher: FragmentWatcher): Child {
    const { fragments } = this.#shell.probe;
    const { status, error, errors } = fragments.stateOf(watcher);
    const reasons = errors.length ? errors.slice(0, 3) : [error];
    const updates = fragments.updatesOf(watcher);
    return h(
      "tr",
      { key: watcher },
      h(
        "th",
        "",
        link(recordName(watcher.record), () => this.#shell.showRecord(watcher.record)),
      ),
      h("td", "status", pill(TONES[status], status)),
      h(
        "td",
        "",
        status === "pending" && this.#wait(watcher),
        status === "ready" && updates > 0 && h("span", "muted", plural(updates, "update")),
        reasons.map((reason) => reason && h("p", "error", reason.message)),
      ),
    );
  }

  #wait(watcher: FragmentWatcher): Child {
    const { fragments, faults } = this.#shell.probe;
    const { path, part, request } = fragments.waitOf(watcher);
    const id = request && this.#shell.probe.idOf(request);
    const name = request?.operation.document!.name ?? "its request";
    return [
      !!path && ["Lacks ", h("span", "mono", path), ". "],
      request
        ? [
            part ? `Waits for the deferred part ${part} of ` : "Waits for ",
            id === undefined ? name : link(name, () => this.#shell.showRequest(id)),
            part && faults.rules.get(part) === "hold" ? ", which is held." : ".",
          ]
        : "No request of its own query is under way.",
    ];
  }
}

function changes({ record, changes: all }: Update): Child {
  const rows = all.map(({ path, before, after }) =>
    h("tr", "mono", h("th", "", path), h("td", "", h("del", "", before), " → ", h("ins", "", after))),
  );
  return [h("p", "muted", "On ", h("span", "mono", record)), h("table", "", h("tbody", "", rows))];
}
