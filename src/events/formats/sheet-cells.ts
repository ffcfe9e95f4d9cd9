// A spreadsheet treats a cell that starts with one of these characters as a formula, unless an apostrophe comes first.
// Text that already has such apostrophes gets one more, so that removing one always restores the original text.
const FORMULA = /^'*[=+\-@\t\r]/;

export function guardCell(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardCell(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

/** A name that holds a separator or a quote is quoted, as in CSV. */
export function joinNames(names: string[]): string {
  return names.map((name) => (/[",;]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)).join(', ');
}

export function splitNames(cell: string): string[] {
  const names: string[] = [];
  for (let start = 0; start < cell.length;) {
    const [name, end] = quotedName(cell, start) ?? bareName(cell, start);
    if (name.trim()) names.push(name.trim());
    start = end + 1;
  }
  return names;
}

/** Returns a name, and the index of the separator after it. */
type Name = [name: string, end: number];

function bareName(cell: string, start: number): Name {
  let end = start;
  while (end < cell.length && cell[end] !== ',' && cell[end] !== ';') end++;
  return [cell.slice(start, end), end];
}

function quotedName(cell: string, start: number): Name | undefined {
  if (!bareName(cell, start)[0].trimStart().startsWith('"')) return undefined;
  const open = cell.indexOf('"', start);
  let close = cell.indexOf('"', open + 1);
  while (close >= 0 && cell[close + 1] === '"') close = cell.indexOf('"', close + 2);
  const [rest, end] = bareName(cell, close < 0 ? cell.length : close + 1);
  return close < 0 || rest.trim() ? undefined : [cell.slice(open + 1, close).replaceAll('""', '"'), end];
}
