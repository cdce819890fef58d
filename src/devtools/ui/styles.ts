const CSS = `
:host { all: initial; display: contents; }
.root {
  --page: #faf8f4; --card: #fff; --line: #e2dccf; --wash: #f1ede5; --text: #23211d; --muted: #6b655a;
  --good: #1f6b57; --wait: #8a5705; --bad: #a6352a; --info: #5647a8;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace;
  display: contents; color: var(--text); color-scheme: light; direction: ltr;
  font: 13px/1.45 Inter, system-ui, sans-serif;
}
@media (prefers-color-scheme: dark) {
  .root {
    --page: #191c1a; --card: #1f2321; --line: #383e3a; --wash: #2b302d; --text: #ebe8e1; --muted: #a5a399;
    --good: #72cdb0; --wait: #e8b45a; --bad: #f3a097; --info: #b9aefa; color-scheme: dark;
  }
}
@media print { .root { display: none; } }
* { box-sizing: border-box; }
h2, h3, p, ul, pre { margin: 0; padding: 0; }
li { list-style: none; }
strong { font-weight: 600; }
:focus-visible { outline: 2px solid var(--good); outline-offset: -2px; }
button, input { font: inherit; color: inherit; border: 1px solid var(--line); border-radius: 7px; background: var(--card); }
button { padding: 3px 10px; font-weight: 500; cursor: pointer; white-space: nowrap; }
button:hover { background: var(--wash); }
::placeholder { color: var(--muted); }
input { min-width: 0; flex: 1; padding: 4px 9px; }
.quiet { border-color: transparent; background: none; color: var(--muted); }
.danger { color: var(--bad); }
.link, .link:hover { padding: 0; border: 0; border-radius: 2px; background: none; color: var(--good); text-align: left; white-space: normal; }
.link:hover { text-decoration: underline; }
.link:focus-visible { outline-offset: 1px; }
.mono, pre, .value .link, th .link, .back { font: 12px/1.55 var(--mono); }
.muted { color: var(--muted); }
.clip { min-width: 0; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.spacer { flex: 1; }
.good { --tone: var(--good); } .wait { --tone: var(--wait); } .bad { --tone: var(--bad); }
.info { --tone: var(--info); } .plain { --tone: var(--muted); }
.pill {
  padding: 1px 8px; border: 0; border-radius: 99px; font-size: 11.5px; font-weight: 500; white-space: nowrap;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 13%, transparent);
}

.logo { display: grid; flex: none; grid-template: 7px 7px / 7px 7px; gap: 2px; }
.logo i { border-radius: 2px; background: var(--good); }
.logo i:last-child { background: var(--wait); transform: translate(1px, 1px) rotate(14deg); }
.launcher, .panel { position: fixed; z-index: 2147483000; }
.launcher {
  right: 14px; bottom: 14px; display: flex; align-items: center; gap: 8px; max-width: 60vw; height: 38px;
  padding: 0 10px; border-radius: 12px; color: var(--info); box-shadow: 0 2px 10px #0002;
}
.panel {
  inset: auto 0 0; display: flex; flex-direction: column; max-height: 100vh;
  border-top: 1px solid var(--line); background: var(--card); box-shadow: 0 -6px 24px #0000001a;
}
.handle { position: absolute; z-index: 1; inset: -5px 0 auto; height: 9px; cursor: ns-resize; touch-action: none; }
.handle::after { content: ""; position: absolute; top: 8px; left: calc(50% - 18px); width: 36px; height: 4px; border-radius: 2px; background: var(--line); }
.handle:hover::after { background: var(--good); }
.top { display: flex; flex: none; align-items: center; gap: 8px; height: 40px; padding: 0 8px 0 16px; border-bottom: 1px solid var(--line); }
.brand { display: flex; align-items: center; gap: 9px; margin-right: 10px; font: 700 16px "Iowan Old Style", "Palatino Linotype", Georgia, "Liberation Serif", serif; }
.tabs { display: flex; align-self: stretch; }
.tabs button { padding: 0 12px; border: 0; border-radius: 0; background: none; color: var(--muted); }
.tabs button:hover { color: var(--text); }
.tabs [aria-selected="true"] { color: var(--text); box-shadow: 0 -2px var(--good) inset; }
.close { padding: 0 8px; font-size: 19px; font-weight: 400; }

.view { flex: 1; min-height: 0; }
.columns { display: grid; grid-template: minmax(0, 1fr) / minmax(0, 2fr) minmax(0, 3fr); height: 100%; }
.columns.requests { grid-template-columns: minmax(0, 7fr) minmax(0, 4fr); }
.master { display: flex; flex-direction: column; border-right: 1px solid var(--line); }
.list, .details { overflow: auto; overscroll-behavior: contain; }
.list { flex: 1; }
.details { padding: 12px 16px 20px; background: var(--page); overflow-wrap: anywhere; }
.empty { margin: auto; padding: 36px 24px; color: var(--muted); text-align: center; }
.row { display: flex; align-items: center; gap: 8px; height: 32px; padding: 0 16px; border-bottom: 1px solid var(--wash); cursor: default; }
.row:hover { background: var(--page); }
.row[aria-selected="true"] { background: color-mix(in srgb, var(--good) 9%, transparent); box-shadow: 3px 0 var(--good) inset; }
.store .row .muted { flex: 1; text-align: right; }
.search { display: flex; align-items: center; gap: 12px; padding: 8px 16px; border-bottom: 1px solid var(--line); white-space: nowrap; }
.more { padding: 5px 16px; border-top: 1px solid var(--line); font-size: 12px; }

.requests .row, .heading { display: grid; grid-template-columns: minmax(90px, 4fr) minmax(0, 5fr) 74px minmax(80px, 7fr) 52px; gap: 12px; }
.heading { padding: 7px 16px 2px; color: var(--muted); font-size: 11px; font-variant-numeric: tabular-nums; }
.scale { display: flex; grid-column: -3; justify-content: space-between; }
.name { display: flex; align-items: center; gap: 8px; min-width: 0; }
.name strong { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.kind { flex: none; width: 18px; border-radius: 5px; background: var(--wash); color: var(--muted); font-size: 10px; font-weight: 700; line-height: 18px; text-align: center; }
.kind.mutation { color: var(--info); }
.time { color: var(--muted); font-size: 12px; font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
.track { position: relative; height: 100%; border: solid var(--wash); border-width: 0 1px; }
.bar { position: absolute; top: calc(50% - 4px); min-width: 3px; height: 8px; border-radius: 4px; background: color-mix(in srgb, var(--tone) 28%, transparent); }
.bar.running { background: repeating-linear-gradient(120deg, var(--line) 0 5px, var(--wash) 5px 10px); }
.mark { display: inline-block; flex: none; width: 8px; height: 8px; border-radius: 50%; background: var(--good); }
.mark.data { width: 4px; height: 14px; border-radius: 2px; background: var(--text); }
.mark.stream { border-radius: 2px; background: var(--info); }
.mark.failed { border-radius: 1px; background: var(--bad); rotate: 45deg; }
.track .mark { position: absolute; top: 50%; translate: -50% -50%; box-shadow: 0 0 0 1.5px var(--card); }
.track .failed { z-index: 1; }
.arrivals li { display: grid; grid-template-columns: 48px 10px 1fr; align-items: center; gap: 10px; }
.arrivals .mark { justify-self: center; }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
h2, h2.mono { font-size: 15px; font-weight: 600; }
h3 { margin: 14px 0 5px; color: var(--muted); font-size: 11px; font-weight: 600; letter-spacing: .05em; text-transform: uppercase; }
pre, .why { padding: 7px 10px; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
pre, .json { white-space: pre-wrap; }
.error { color: var(--bad); white-space: pre-wrap; }
summary { padding: 2px 0; cursor: pointer; }
.back { margin-bottom: 4px; }
table { width: 100%; border-collapse: collapse; }
header + table { margin-top: 8px; }
th, td { padding: 4px 12px 4px 0; border-top: 1px solid var(--line); text-align: left; vertical-align: baseline; }
th { width: 26%; font-weight: 400; }
th.mono { color: var(--muted); }
.status { width: 76px; }
.value { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 12px; }
.actions { width: 1%; padding-right: 0; text-align: right; white-space: nowrap; }
.actions button { padding: 0 6px; font-size: 12px; }
.editor { display: flex; gap: 6px; }
del { color: var(--bad); text-decoration: none; }
ins { color: var(--good); text-decoration: none; }
.segments { display: inline-flex; padding: 2px; border-radius: 9px; background: var(--wash); }
.segments button { padding: 3px 14px; border-color: transparent; background: none; color: var(--muted); }
.segments [aria-pressed="true"] { border-color: var(--line); background: var(--card); color: var(--text); }
.segments + p { margin-top: 6px; }

@media (max-width: 820px) {
  .columns, .columns.requests { grid-template: minmax(0, 1fr) minmax(0, 1fr) / minmax(0, 1fr); }
  .master { border-right: 0; border-bottom: 1px solid var(--line); }
  .requests .row, .heading { grid-template-columns: minmax(90px, 1fr) 74px minmax(60px, 1fr) 52px; }
  .requests .row > .muted, .brand > :last-child { display: none; }
  .brand { margin: 0; }
  .tabs button { padding: 0 8px; }
}
`;

/** A content security policy may forbid a `style` element, but not a constructed sheet. jsdom has none of those. */
export function addStyles(shadow: ShadowRoot): void {
  if (shadow.adoptedStyleSheets && "replaceSync" in window.CSSStyleSheet.prototype) {
    const sheet = new window.CSSStyleSheet();
    sheet.replaceSync(CSS);
    shadow.adoptedStyleSheets = [sheet];
    return;
  }
  const style = window.document.createElement("style");
  style.textContent = CSS;
  shadow.append(style);
}
