import { digest } from '../../common/digest';
import type { Position } from '../../common/listing';
import { MAX_ID } from '../../database/dialect';

const CHECK_LENGTH = 8;

/** The checksum covers the sort order too, so a damaged cursor, or one from another order, does not decode. */
export function encodeCursor(order: string, position: Position): string {
  const values = position.join(',');
  return Buffer.from(`${digest(order, values).slice(0, CHECK_LENGTH)}${values}`).toString('base64url');
}

export function decodeCursor(order: string, cursor: string): Position | undefined {
  const position = Buffer.from(cursor, 'base64url').toString().slice(CHECK_LENGTH).split(',').map(Number);
  const fitsColumns = position.every(
    (value, index) =>
      Number.isSafeInteger(value) && (index < position.length - 1 || Math.abs(value) <= MAX_ID),
  );
  return fitsColumns && encodeCursor(order, position) === cursor ? position : undefined;
}
