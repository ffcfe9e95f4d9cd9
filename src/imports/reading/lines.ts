/** The lines of a text with their numbers, one at a time and without the empty ones. */
export function* numberedLines(text: string): Generator<[line: string, number: number]> {
  const lineEnd = /\r\r?\n|[\r\n]/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    const match = lineEnd.exec(text);
    const end = match?.index ?? text.length;
    if (end > start) yield [text.slice(start, end), number];
    start = match ? lineEnd.lastIndex : text.length;
  }
}

/** No real event comes near this length. Parsing a much longer record would hold the service up. */
export const MAX_RECORD_LENGTH = 1_000_000;
