import { setTimeout as sleep } from 'node:timers/promises';

export { sleep };

/** Polls until `check` gives something truthy, and returns that. */
export async function eventually<Result>(check: () => Result | Promise<Result>, patienceMs = 60_000) {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await sleep(20)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`this never came true: ${check}`);
}

/** Moves `Date.now()` on for the rest of the test. Timers keep their pace. */
export function skipAhead(ms: number) {
  const now = jest.mocked(Date.now).getMockImplementation?.() ?? Date.now;
  jest.spyOn(Date, 'now').mockImplementation(() => now() + ms);
}

/** Stops `Date.now()` at a moment for the rest of the test. */
export function setClock(moment: string | number) {
  jest.spyOn(Date, 'now').mockReturnValue(new Date(moment).getTime());
}
