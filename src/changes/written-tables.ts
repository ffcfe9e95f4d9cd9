/** Text in quotes and comments may look like a statement, and may also stand between a statement's words. */
const STRINGS_AND_COMMENTS = /'[^']*(?:'|$)|\/\*[^]*?(?:\*\/|$)|(?:--|# ).*/g;
const PLAIN_READ = /^\s*SELECT\b[^;]*$/i;
const TOKEN = /[\w$]+(?:\.[\w$]+)*|[(;]/g;

const WRITE_VERBS = new Set(['insert', 'replace', 'merge', 'update', 'delete', 'truncate']);
/** In `FOR UPDATE`, `DO UPDATE`, `KEY UPDATE` and `ON DELETE`, the verb does not start a statement. */
const BEFORE_OTHER_USES = new Set(['for', 'do', 'key', 'on']);
/** The words that the three databases allow between a verb and its table. */
const MODIFIERS = new Set(
  'into from table only or ignore replace abort fail rollback low_priority high_priority delayed quick'.split(
    ' ',
  ),
);

/** The tables that the SQL writes, in lower case. This check catches mistakes, but not hostile code. */
export function writtenTables(sql: string): string[] {
  if (PLAIN_READ.test(sql)) return [];
  const words = wordsOf(sql);
  return words.flatMap((word, index) => {
    if (!WRITE_VERBS.has(word) || BEFORE_OTHER_USES.has(words[index - 1] ?? '')) return [];
    let next = index + 1;
    // MySQL can name an alias first, as in `DELETE e FROM events e`.
    if (word === 'delete' && words[next + 1] === 'from') next++;
    while (MODIFIERS.has(words[next] ?? '')) next++;
    // A bracket follows the functions REPLACE() and INSERT().
    return words[next] === '(' ? [] : (words[next]?.split('.').slice(-1) ?? []);
  });
}

/** Whether the SQL only adds rows. An upsert does not count, because it may change a row that exists. */
export function onlyInserts(sql: string): boolean {
  return wordsOf(sql).every((word) => word === 'insert' || !WRITE_VERBS.has(word));
}

function wordsOf(sql: string): string[] {
  const bare = sql.replace(STRINGS_AND_COMMENTS, ' ').replace(/["`[\]]/g, '');
  return bare.toLowerCase().match(TOKEN) ?? [];
}
