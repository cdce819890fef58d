import { isHidden } from "../../client/page-events.ts";
import { CACHE, decodeSegment, encodeSegment, GENERATION, SEGMENT } from "../format.ts";
import type { Fact } from "../format.ts";
import { randomId, readEntries } from "../storage.ts";
import type { Changes, PersistStorage, Report } from "../storage.ts";
import { atOnce, inSlices } from "./slices.ts";
import type { Steps } from "./slices.ts";
import { reachable, survivors } from "./survivors.ts";

export interface LogSettings {
  readonly storage: PersistStorage;
  readonly stamp: string;
  readonly maxAge: number;
  readonly maxSize: number;
  readonly report: Report;
  /** Facts that no longer count were removed. */
  compacted(): void;
  /** Facts that still count were removed, or soon will be. */
  lost(): void;
}

/** Small enough to parse within a slice, and for any key-value store. */
const SEGMENT_SIZE = 128_000;
/** A log may grow by this much, and by its own size, before it is compacted. */
const SPARE_SIZE = 256_000;
const SPARE_SEGMENTS = 200;
/** The share of `maxSize` that a full log is cut down to. */
const TRIMMED = 0.75;

interface Contents {
  readonly facts: Fact[];
  /** The segments that have those facts, with their sizes. */
  readonly segments: Map<string, number>;
  /** The segments that no tab will read: damaged, void, or of another version. */
  readonly useless: string[];
  readonly hasExpired: boolean;
}

/**
 * One user's facts in a storage. A tab only ever adds segments under new keys, or replaces segments that it has read
 * by what they say. So tabs need no lock, and none can undo another's work.
 */
export class CacheLog {
  readonly #settings: LogSettings;
  #generation = randomId(8);
  readonly #generations = new Set<string>();
  /** The segments that it knows of, with their sizes. */
  #segments = new Map<string, number>();
  /** What a write has yet to bring about. A fact may count only if all before it do, so these go with the next. */
  #unwritten: Changes = new Map();
  #limits = { size: SPARE_SIZE, segments: SPARE_SEGMENTS };
  #hasExpired = false;
  #state: "open" | "failing" | "closed" = "open";

  constructor(settings: LogSettings) {
    this.#settings = settings;
  }

  /** Gives the facts that count. */
  async open(): Promise<Fact[]> {
    const entries = await this.#read();
    const { facts, segments, useless, hasExpired } = atOnce(this.#parse(entries));
    for (const key of entries.keys()) if (key.startsWith(GENERATION)) this.#generations.add(key);
    this.#generation = [...this.#generations][0]?.slice(GENERATION.length) ?? this.#generation;
    this.#segments = segments;
    this.alsoDelete(useless);
    this.#hasExpired = hasExpired;
    const kept = atOnce(survivors(facts));
    const size = sizeOf(segments);
    this.#allow((size * kept.length) / (facts.length || 1));
    if (size > this.#settings.maxSize / 2) this.#settings.lost();
    return kept;
  }

  /** `others` go in the same write, after the facts. It also does what earlier calls have left to do. Never rejects. */
  async append(facts: readonly Fact[], others?: Changes): Promise<void> {
    const { report } = this.#settings;
    const before = sizeOf(this.#segments);
    for (const [key, text] of await inSlices(this.#pack(facts))) this.#add(key, text);
    for (const [key, text] of others ?? []) this.#unwritten.set(key, text);
    // One save has each field about once, so a log that is nearly all new has little to gain from compaction.
    if (sizeOf(this.#segments) > 5 * before) this.#allow(sizeOf(this.#segments));
    try {
      if (this.#isDue()) await this.#compact();
      else await this.#write(this.#unwritten);
    } catch (error) {
      report("The cache could not be saved", error);
      if (this.#state === "open") this.#state = "failing";
      // It may be the cache itself that takes the room.
      else if (this.#state === "failing") await this.#write(this.discard()).catch(() => {});
    }
  }

  /** Gives up all its facts, with the next write. */
  discard(): Changes {
    this.alsoDelete(this.#segments.keys());
    this.#segments.clear();
    this.#settings.lost();
    return this.#unwritten;
  }

  /** With the next write. */
  alsoDelete(keys: Iterable<string>): void {
    for (const key of keys) this.#unwritten.set(key, undefined);
  }

  /** It writes nothing more. Gives every key that it has used. */
  close(): string[] {
    this.#state = "closed";
    return [
      GENERATION + this.#generation,
      ...this.#generations,
      ...this.#segments.keys(),
      ...this.#unwritten.keys(),
    ];
  }

  #add(key: string, text: string): void {
    this.#unwritten.set(key, text);
    this.#segments.set(key, text.length);
    const marker = GENERATION + this.#generation;
    // Written once only: if a sign-out in another tab has deleted it, these segments are to be void.
    if (!this.#generations.has(marker)) this.#unwritten.set(marker, "1");
  }

  async #write(changes: Changes): Promise<void> {
    if (this.#state === "closed" || !changes.size) return;
    await this.#settings.storage.write(new Map(changes));
    for (const [key, value] of changes) if (value && key.startsWith(GENERATION)) this.#generations.add(key);
    this.#unwritten = new Map();
    if (this.#state === "failing") this.#state = "open";
  }

  async #read(): Promise<Map<string, string>> {
    const entries = await readEntries(this.#settings.storage, CACHE);
    for (const [key, text] of this.#unwritten) {
      if (text === undefined) entries.delete(key);
      else entries.set(key, text);
    }
    return entries;
  }

  #allow(size: number): void {
    this.#limits = { size: 2 * size + SPARE_SIZE, segments: size / SEGMENT_SIZE + SPARE_SEGMENTS };
  }

  #isDue(): boolean {
    const size = sizeOf(this.#segments);
    if (size > this.#settings.maxSize) return true;
    // A page that is closing has time for a write, but not for a read before it.
    if (isHidden()) return false;
    return this.#hasExpired || size > this.#limits.size || this.#segments.size > this.#limits.segments;
  }

  async #compact(): Promise<void> {
    const { maxSize } = this.#settings;
    const entries = await this.#read();
    const { facts, segments, useless, hasExpired } = await inSlices(this.#parse(entries));
    const size = sizeOf(segments);
    const kept = await inSlices(reachable(await inSlices(survivors(facts))));
    const packed = await inSlices(this.#pack(kept, size > maxSize ? maxSize * TRIMMED : Infinity));
    const sizes = new Map([...packed].map(([key, text]) => [key, text.length]));
    const gain = size - sizeOf(sizes);
    const isWorthIt = hasExpired || useless.length || gain > size / 5 || segments.size > 2 * packed.size;
    // After a sign-out that this tab has missed, the facts are another user's, and its own segments void.
    const isVoid = !entries.has(GENERATION + this.#generation);
    if (isWorthIt && !isVoid) {
      await this.#write(this.#replacing([...segments.keys(), ...useless], packed));
      this.#segments = sizes;
      this.#settings.compacted();
    } else {
      await this.#write(this.#replacing(useless, new Map()));
      this.#segments = segments;
    }
    this.#hasExpired = false;
    this.#allow(sizeOf(this.#segments));
    if (hasExpired || size > maxSize / 2) this.#settings.lost();
  }

  #replacing(keys: readonly string[], packed: Changes): Changes {
    const changes = new Map([...packed, ...this.#unwritten]);
    for (const key of keys) {
      if (this.#unwritten.get(key)) changes.delete(key);
      else changes.set(key, undefined);
    }
    return changes;
  }

  *#parse(entries: ReadonlyMap<string, string>): Steps<Contents> {
    const { stamp, maxAge, report } = this.#settings;
    const facts: Fact[] = [];
    const segments = new Map<string, number>();
    const keys = [...entries.keys()].filter((key) => key.startsWith(SEGMENT));
    const now = Date.now();
    let hasExpired = false;
    try {
      for (const key of keys) {
        const text = entries.get(key)!;
        const segment = decodeSegment(text);
        yield;
        if (segment?.stamp !== stamp || !entries.has(GENERATION + segment.generation)) continue;
        segments.set(key, text.length);
        for (const fact of segment.facts) {
          // A clock that was wrong may have put it in the future.
          if (Math.abs(now - fact[0]) <= maxAge || fact[1] === "types") facts.push(fact);
          else hasExpired = true;
        }
      }
    } catch (error) {
      // Without one segment, the others might show values that it had replaced.
      report("The saved cache is damaged, and is dropped", error);
      this.#settings.lost();
      return { facts: [], segments: new Map(), useless: keys, hasExpired: false };
    }
    return { facts, segments, useless: keys.filter((key) => !segments.has(key)), hasExpired };
  }

  /** Makes segments of as many of the first facts as fit. */
  *#pack(facts: readonly Fact[], room = Infinity): Steps<Map<string, string>> {
    const segments = new Map<string, string>();
    const seal = (texts: readonly string[]): string =>
      encodeSegment(this.#settings.stamp, this.#generation, texts);
    const overhead = seal([]).length;
    let texts: string[] = [];
    let size = overhead;
    let left = room;
    for (const fact of facts) {
      const text = JSON.stringify(fact);
      if (size + text.length >= left) break;
      texts.push(text);
      size += text.length + 1;
      if (size < SEGMENT_SIZE) continue;
      segments.set(SEGMENT + randomId(8), seal(texts));
      left -= size;
      texts = [];
      size = overhead;
      yield;
    }
    if (texts.length) segments.set(SEGMENT + randomId(8), seal(texts));
    return segments;
  }
}

function sizeOf(segments: ReadonlyMap<string, number>): number {
  let total = 0;
  for (const size of segments.values()) total += size;
  return total;
}
