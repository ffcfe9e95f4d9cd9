import { strToU8, zipSync } from 'fflate';

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

/** A number in one of Excel's formats for dates. */
export type Cell = string | number | boolean | { days: number; as: 'date' | 'time' | 'both' };

const STYLES = { date: 1, time: 2, both: 3 };
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function cellXml(cell: Cell, place: string) {
  if (typeof cell === 'object') return `<c r="${place}" s="${STYLES[cell.as]}"><v>${cell.days}</v></c>`;
  if (typeof cell === 'string')
    return `<c r="${place}" t="inlineStr"><is><t>${cell.replaceAll('&', '&amp;')}</t></is></c>`;
  return `<c r="${place}" t="${typeof cell === 'boolean' ? 'b' : 'n'}"><v>${Number(cell)}</v></c>`;
}

/** The XML files of a workbook, by their paths. */
export function partsOf(sheets: Record<string, Cell[][]>, date1904 = false): Record<string, string> {
  const names = Object.keys(sheets);
  const each = (xml: (name: string, number: number) => string) =>
    names.map((name, i) => xml(name, i + 1)).join('');
  const rowXml = (row: Cell[], i: number) =>
    `<row r="${i + 1}">${row.map((cell, j) => cellXml(cell, String.fromCharCode(65 + j) + (i + 1))).join('')}</row>`;
  return {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONS}"><workbookPr date1904="${Number(date1904)}"/><sheets>${each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="rId${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_name, n) => `<Relationship Id="rId${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': `<styleSheet><cellXfs>${[0, 14, 20, 22].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/sheet${i + 1}.xml`,
        `<worksheet><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
      ]),
    ),
  };
}

export const zipOf = (parts: Record<string, string>) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), {
      level: 1,
    }),
  );

export const workbookOf = (...args: Parameters<typeof partsOf>) => zipOf(partsOf(...args));
