const YES = /^(?:true|yes|[y1x]|ja|wahr|waar|ein|oui|vrai|s[ií]|sim|vero|verdadei?ro)$/i;
const NO = /^(?:false|no|[n0]|nein|nee|falsch|onwaar|aus|non|faux|n[aã]o|falso)$/i;

/** As spreadsheets and Outlook write it in several languages. Undefined for any other word. */
export function yesOrNo(text = 'no'): boolean | undefined {
  return YES.test(text) || (NO.test(text) ? false : undefined);
}
