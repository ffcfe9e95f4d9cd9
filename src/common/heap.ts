import { setFlagsFromString } from 'node:v8';

/**
 * Keeps V8 from letting garbage grow to four times the live memory, which it does on a large machine.
 * Call this after the start, because changing a flag makes Node compile its own modules again.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
}
