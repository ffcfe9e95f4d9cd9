export const LINE_ENDS = ['\r\r\n', '\r\n', '\n', '\r'];

/**
 * Splits a text in which every quote is where RFC 4180 puts it, as csv-parse would but several times faster.
 * Undefined for any other text.
 */
export function splitRegularCsv(text: string, delimiter: string): string[][] | undefined {
  const bare = new RegExp(`[^"\\r\\n${delimiter}]*`, 'y');
  const rows: string[][] = [];
  let cells: string[] = [];
  for (let start = 0; start < text.length || cells.length > 0;) {
    let end: number;
    if (text[start] === '"') {
      end = text.indexOf('"', start + 1) + 1;
      while (end > 0 && text[end] === '"') end = text.indexOf('"', end + 1) + 1;
      if (end === 0) return undefined;
      cells.push(text.slice(start + 1, end - 1).replaceAll('""', '"'));
    } else {
      bare.lastIndex = start;
      end = bare.test(text) ? bare.lastIndex : start;
      cells.push(text.slice(start, end).trim());
    }
    start = end + 1;
    if (text[end] === delimiter) continue;
    const lineEnd = LINE_ENDS.find((one) => text.startsWith(one, end)) ?? '';
    if (!lineEnd && end < text.length) return undefined;
    start = end + lineEnd.length;
    rows.push(cells);
    cells = [];
  }
  return rows;
}
