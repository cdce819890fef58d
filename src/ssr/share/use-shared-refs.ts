"use client";

import { useSyncExternalStore } from "react";
import { NONE } from "../../support/collections.ts";
import { equal, isList } from "../../support/json.ts";
import type { Meeting } from "../contexts.ts";
import { useMeeting } from "../use-snapshot-source.ts";
import { markerOf } from "./marker.ts";
import type { Marker, Share } from "./marker.ts";
import type { SharedObject } from "./shared-object.ts";

const unshared = (): (() => void) => () => {};

function markersIn(value: unknown): readonly Marker[] {
  const marker = markerOf(value);
  if (marker) return [marker];
  return isList(value) ? value.flatMap(markersIn) : NONE;
}

/** Puts refs in the place of shared objects, alone or in lists. */
export function useSharedRefs(
  given: unknown,
  open: (share: Share, meeting: Meeting) => SharedObject,
): unknown {
  const meeting = useMeeting();
  const objects = markersIn(given).map(({ share }) => open(share, meeting));
  const resolve = (value: unknown): unknown => {
    const marker = markerOf(value);
    if (marker) return open(marker.share, meeting).refAt(marker.path);
    return isList(value) ? value.map(resolve) : value;
  };
  const refs = objects.length ? resolve(given) : given;
  const subscribe = objects.length > 1 ? subscribeAll(objects) : (objects[0]?.subscribe ?? unshared);
  const isOutdated = (): boolean => objects.length > 0 && !equal(resolve(given), refs, isList);
  useSyncExternalStore(subscribe, isOutdated, isOutdated);
  return refs;
}

function subscribeAll(objects: readonly SharedObject[]): SharedObject["subscribe"] {
  return (onChange) => {
    const stops = objects.map((object) => object.subscribe(onChange));
    return () => stops.forEach((stop) => stop());
  };
}
