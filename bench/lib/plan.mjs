// What runs, at which sizes and how often.
import { scalingWorkloads } from "./scaling.mjs";

export const PEERS = ["apollo", "relay", "urql"];

export const UNITS = {
  cpu: "CPU ms",
  reach: "CPU ms to value",
  wall: "wall ms to value",
  layout: "wall ms to layout",
  native: "wall ms, native @defer",
  emulated: "wall ms, emulateDefer",
  undeferred: "wall ms, incremental: false",
  load: "CPU ms to load",
  query: "CPU ms to query",
  early: "CPU ms, early step",
  late: "CPU ms, late step",
  growth: "late ÷ early",
  tenfold: "cost of 10 times the size",
  settle: "CPU ms to settle one",
  pause: "ms, longest pause",
  calls: "watcher calls",
  renders: "renders",
  mb: "MB",
  drift: "MB of heap growth",
  min: "min kB",
  gzip: "gzip kB",
};

/** Metrics for which a ratio to a peer says nothing: one is a ratio itself, and one lies around zero. */
export const UNCOMPARED = ["growth", "tenfold", "drift"];

// Per workload: `warmUps` runs at `warmUpSize` come first, `quick` is the size under --quick, `host` is
// where it runs (lib/hosts.mjs), and `only` is its one contender.
// Per size: `discard` drops an extra first round, `slice` is the CPU
// milliseconds of one turn, and `peers` leaves the other peers out.
const peers = ["relay"];
const fresh = { sizes: { 1000: { rounds: 5 }, 10000: { rounds: 3 } }, warmUps: 3 };
const steady = {
  sizes: { 1000: { rounds: 5, discard: true }, 10000: { rounds: 3, slice: 300, discard: true } },
  warmUps: 25,
};
const once = { rounds: 1, slice: 0 };
const chromium = {
  host: "chromium",
  sizes: { 1000: { rounds: 5, discard: true, peers: ["relay", "urql"] } },
  floor: true,
};
const saved = { rounds: 5, discard: true };
const offline = { host: "indexedDb", only: "tessera", sizes: { 5000: saved, 50000: saved } };

const scaling = { only: "tessera", sizes: { 10000: { rounds: 5 } }, warmUps: 2, warmUpSize: 1000 };

export const PLAN = {
  write: { ...fresh, floor: true },
  read: fresh,
  ingest: { ...fresh, sizes: { ...fresh.sizes, 100000: { rounds: 3, peers } }, floor: true },
  rewrite: { ...fresh, floor: true },
  update: steady,
  optimistic: steady,
  "react-mount": { sizes: { 1000: { rounds: 5 } }, warmUps: 3, floor: true },
  "react-update": { sizes: { 1000: { rounds: 7, discard: true } }, floor: true },
  defer: {
    sizes: { 100: { rounds: 3 }, 1000: { rounds: 3 }, 2000: { rounds: 3, peers } },
    warmUps: 1,
    warmUpSize: 50,
  },
  "first-content": { host: "loopback", only: "tessera", sizes: { 100: { rounds: 15, discard: true } } },
  heap: { sizes: { 10000: once, 100000: { ...once, peers } }, floor: true },
  stream: { sizes: { 10000: { rounds: 3, peers } }, warmUps: 5, quick: 400 },
  page: { sizes: { 100: { rounds: 3, peers } }, warmUps: 3, warmUpSize: 10, quick: 10 },
  pending: { sizes: { 100: { rounds: 3, peers } }, warmUps: 2, warmUpSize: 20, quick: 20 },
  ...Object.fromEntries(Object.keys(scalingWorkloads).map((name) => [name, scaling])),
  collect: { sizes: { 100000: { rounds: 3, peers } }, warmUps: 1, warmUpSize: 5000, quick: 5000 },
  soak: { sizes: { 10000: { ...once, peers } } },
  cold: { host: "cold", sizes: { 50: { rounds: 11, discard: true } }, quick: 50 },
  "chromium-mount": chromium,
  "chromium-update": chromium,
  "persist-restore": offline,
  "persist-save": offline,
  bundle: {},
};
