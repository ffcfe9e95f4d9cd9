import type { CheckedRow } from '../checking/checked-row';

/** The expected size of an item. A piece holds fewer items if they are longer. */
const CHARACTERS_PER_ITEM = 500;

/** Stands for the description of the row before, since a series repeats its text for each date. */
const DITTO = 0;

export interface Piece {
  json: Buffer;
  /** The length that the piece would have with every description written out. */
  fullLength: number;
}

type Item = Partial<Pick<CheckedRow, 'fields'>>;

/** Packs a list as several arrays of JSON. */
export function* pack(items: unknown[], maxItems: number): Generator<Piece> {
  for (let next = 0; next < items.length;) {
    const texts: string[] = [];
    let [fullLength, previous] = [0, ''];
    while (next < items.length && texts.length < maxItems && fullLength < maxItems * CHARACTERS_PER_ITEM) {
      const item = items[next++] as Item;
      const description = item.fields?.description ?? '';
      const isRepeated = description !== '' && description === previous;
      const text = JSON.stringify(
        isRepeated ? { ...item, fields: { ...item.fields, description: DITTO } } : item,
      );
      texts.push(text);
      fullLength += text.length + (isRepeated ? description.length : 0);
      previous = description;
    }
    yield { json: Buffer.from(`[${texts.join()}]`), fullLength };
  }
}

export function unpack({ buffer, byteOffset, length }: Uint8Array): unknown[] {
  const items = JSON.parse(Buffer.from(buffer, byteOffset, length).toString()) as Item[];
  for (const [index, { fields }] of items.entries())
    if (fields && (fields.description as unknown) === DITTO)
      fields.description = items[index - 1]?.fields?.description;
  return items;
}
