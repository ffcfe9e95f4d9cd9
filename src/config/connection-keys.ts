import { UserError } from '../common/user-error';

export type Pairs = [key: string, value: string][];

export type ServerParts = Partial<Record<Part, string>>;

type Part =
  | 'host'
  | 'port'
  | 'database'
  | 'user'
  | 'password'
  | 'sslMode'
  | 'sslCaFile'
  | 'channelBinding'
  | 'searchPath'
  | 'socket';

// The spellings of libpq, of the mysql client and of ADO.NET.
const KEYS: [Part, RegExp][] = [
  ['host', /^(server|host|datasource|address)$/],
  ['port', /^port$/],
  ['database', /^(database|initialcatalog|dbname)$/],
  ['user', /^(user|userid|uid|username)$/],
  ['password', /^(password|pwd)$/],
  ['sslMode', /^sslmode$/],
  ['sslCaFile', /^(sslca|sslrootcert|rootcertificate)$/],
  ['channelBinding', /^channelbinding$/],
  ['searchPath', /^searchpath$/],
  ['socket', /^socket(path)?$/],
];
/** These tune Npgsql itself, and change nothing about where or how safely it connects. */
const NPGSQL_TUNING = new Set([
  'autoprepareminusages',
  'cancellationtimeout',
  'clientencoding',
  'connectionpruninginterval',
  'includeerrordetail',
  'includeerrordetails',
  'internalcommandtimeout',
  'logparameters',
  'maxautoprepare',
  'multiplexing',
  'noresetonclose',
  'servercompatibilitymode',
  'tcpkeepalive',
  'timeout',
  'trustservercertificate',
]);

export const squeeze = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/**
 * Whether only Npgsql knows the key.
 * `Host` and `Username` do not count, because MySQL's drivers take them too.
 */
export function isKeyOfNpgsql(key: string): boolean {
  return (
    NPGSQL_TUNING.has(squeeze(key)) || /^(rootcertificate|channelbinding|searchpath)$/.test(squeeze(key))
  );
}

export function partsOfPairs(pairs: Pairs): ServerParts {
  const parts: ServerParts = {};
  for (const [key, value] of pairs) {
    const part = KEYS.find(([, pattern]) => pattern.test(squeeze(key)))?.[0];
    // A name that does not look like a key is not shown, because it is probably the rest of a password.
    const name = /^[a-z _-]{1,40}$/i.test(key) ? `the unknown key "${key}"` : 'an unknown key';
    if (!part) throw new UserError(`has ${name}; remove it, or put quotes around a value that holds ";"`);
    parts[part] = value;
  }
  return parts;
}

export function withoutNpgsqlTuning(pairs: Pairs): Pairs {
  return pairs.filter(([key]) => !NPGSQL_TUNING.has(squeeze(key)));
}
