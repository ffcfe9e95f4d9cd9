import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CheckedFiles } from '../checking/check-files';
import type { CheckedRow } from '../checking/checked-row';
import type { ListName, Summary } from './messages';
import { unpack } from './pieces';

/** What a reading process has made of the files of a call. It stays packed, and is unpacked a piece at a time. */
export class CheckedInput {
  constructor(
    readonly summary: Summary,
    private readonly pieces: { list: ListName; json: Uint8Array }[],
  ) {}

  batches(): AsyncGenerator<CheckedRow[]> {
    return this.unpack('rows');
  }

  async all<Name extends ListName>(list: Name): Promise<CheckedFiles[Name]> {
    const items: unknown[] = [];
    for await (const piece of this.unpack(list)) items.push(...piece);
    return items as CheckedFiles[Name];
  }

  private async *unpack<Name extends ListName>(name: Name): AsyncGenerator<CheckedFiles[Name]> {
    for (const { list, json } of this.pieces) {
      if (list !== name) continue;
      yield unpack(json) as CheckedFiles[Name];
      await nextTurn();
    }
  }
}
