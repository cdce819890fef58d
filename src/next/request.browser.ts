// package.json puts this file in the place of request.ts, which keeps `next/server` out of browser bundles.

export async function connection(): Promise<void> {}

export function afterResponse(_task: () => void): void {}
