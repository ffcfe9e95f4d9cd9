import { strToU8, zipSync } from 'fflate';

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

type Format = 'date' | 'time' | 'both';

/** A plain value, a number of days in a format for dates, a date in ISO form, a formula, or a text with a link. */
export type Cell =
  | string
  | number
  | boolean
  | { days: number; as: Format }
  | { iso: string; as: Format }
  | { formula: string; result?: string }
  | { text: string; link: string };

/** `hiddenRows` are counted from 1, and `merges` are ranges such as `A2:A4`. */
type Sheet = Cell[][] | { rows: Cell[][]; state?: string; hiddenRows?: number[]; merges?: string[] };

const STYLES = { date: 1, time: 2, both: 3 };
const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const NAMESPACES = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${RELATIONS}"`;

const escape = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const relationships = (items: string[]) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;

function cellXml(cell: Cell, place: string) {
  if (typeof cell === 'string') return `<c r="${place}" t="inlineStr"><is><t>${escape(cell)}</t></is></c>`;
  if (typeof cell !== 'object')
    return `<c r="${place}" t="${typeof cell === 'boolean' ? 'b' : 'n'}"><v>${Number(cell)}</v></c>`;
  if ('days' in cell) return `<c r="${place}" s="${STYLES[cell.as]}"><v>${cell.days}</v></c>`;
  if ('iso' in cell) return `<c r="${place}" s="${STYLES[cell.as]}" t="d"><v>${cell.iso}</v></c>`;
  if ('link' in cell) return cellXml(cell.text, place);
  const formula = `<f>${escape(cell.formula)}</f>`;
  return cell.result
    ? `<c r="${place}" t="str">${formula}<v>${cell.result}</v></c>`
    : `<c r="${place}">${formula}<v/></c>`;
}

function sheetParts(sheet: Sheet, number: number) {
  const { rows, hiddenRows = [], merges = [] } = Array.isArray(sheet) ? { rows: sheet } : sheet;
  const [links, targets]: string[][] = [[], []];
  const rowsXml = rows.map((row, i) => {
    const cells = row.map((cell, j) => {
      const place = String.fromCharCode(65 + j) + (i + 1);
      if (typeof cell === 'object' && 'link' in cell) {
        // Excel keeps the part after "#" in the sheet, and the rest among the relationships.
        const [target, fragment] = escape(cell.link).split('#');
        links.push(`<hyperlink ref="${place}" r:id="${place}"${fragment ? ` location="${fragment}"` : ''}/>`);
        targets.push(
          `<Relationship Id="${place}" Type="${RELATIONS}/hyperlink" Target="${target}" TargetMode="External"/>`,
        );
      }
      return cellXml(cell, place);
    });
    return `<row r="${i + 1}" hidden="${hiddenRows.includes(i + 1)}">${cells.join('')}</row>`;
  });
  const mergesXml = `<mergeCells>${merges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`;
  return {
    [`xl/worksheets/sheet${number}.xml`]: `<worksheet ${NAMESPACES}><sheetData>${rowsXml.join('')}</sheetData>${mergesXml}<hyperlinks>${links.join('')}</hyperlinks></worksheet>`,
    [`xl/worksheets/_rels/sheet${number}.xml.rels`]: relationships(targets),
  };
}

/** The XML files of a workbook, by their paths. */
export function partsOf(
  sheets: Record<string, Sheet>,
  date1904: boolean | string = false,
): Record<string, string> {
  const each = <Item>(make: (name: string, number: number) => Item) =>
    Object.keys(sheets).map((name, i) => make(name, i + 1));
  const typeXml = (part: string, type: string) =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const sheetXml = (name: string, n: number) =>
    `<sheet name="${name}" sheetId="${n}" state="${sheets[name]['state'] ?? 'visible'}" r:id="rId${n}"/>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${typeXml('workbook', 'sheet.main')}${typeXml('styles', 'styles')}${each((_name, n) => typeXml(`worksheets/sheet${n}`, 'worksheet')).join('')}</Types>`,
    'xl/workbook.xml': `<workbook ${NAMESPACES}><workbookPr date1904="${typeof date1904 === 'string' ? date1904 : Number(date1904)}"/><sheets>${each(sheetXml).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships(
      each(
        (_name, n) =>
          `<Relationship Id="rId${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`,
      ),
    ),
    'xl/styles.xml': `<styleSheet ${NAMESPACES}><cellXfs>${[0, 14, 20, 22].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.assign({}, ...each((name, n) => sheetParts(sheets[name], n))),
  };
}

export const zipOf = (parts: Record<string, string>) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), {
      level: 1,
    }),
  );

export const workbookOf = (...args: Parameters<typeof partsOf>) => zipOf(partsOf(...args));
