import { readFileSync } from 'node:fs';
import { DataSource, QueryFailedError, TypeORMError } from 'typeorm';
import { withDeadline } from '../../common/deadline';
import { isLoopback } from '../../common/loopback';
import { errorCode, fileProblem, UserError } from '../../common/user-error';
import type { ServerTarget } from '../../config/database-url';
import type { Purpose, SchemaOptions } from '../connect';
import { ServerDataSource } from './server-data-source';
import { mysqlOptions, postgresOptions, type Tls } from './server-options';

const START_TIMEOUT_MS = 15_000;

// The drivers' own messages name the host and the user, which are secrets here.
const CAUSES: [RegExp, string][] = [
  [/^(28000|28P01|ER_ACCESS_DENIED\w*)/, 'access denied; check the user and the password'],
  [/^(3D000|ER_BAD_DB_ERROR)/, 'the database does not exist; create it first'],
  [/^(42501|ER_DBACCESS_DENIED_ERROR)/, 'the user has no rights to that database, or it does not exist'],
  [/^(ENOTFOUND|EAI_AGAIN)/, "the server's name is unknown; check its spelling"],
  [
    /^(ECONNREFUSED|ENOENT)/,
    'the connection was refused; check the host and the port, and that the server runs',
  ],
  [/^ETIMEDOUT|timeout/i, 'the server does not answer; check the host, the port and any firewall'],
  [
    /^HANDSHAKE_NO_SSL_SUPPORT|does not support SSL/,
    'the server has no TLS (SSL); turn it on there, or lower SslMode',
  ],
  [
    /^HANDSHAKE_SSL_ERROR|certificate/i,
    "the server's TLS (SSL) certificate is not trusted; name its CA with SslCa or sslrootcert",
  ],
];

const signatureOf = (error: unknown): string => `${errorCode(error) ?? ''} ${(error as Error).message}`;

export async function connectToServer(
  target: ServerTarget,
  purpose: Purpose,
  schema: SchemaOptions,
): Promise<DataSource> {
  const open = async (tls: Tls | undefined): Promise<DataSource> => {
    const driverOptions = await (target.kind === 'postgres' ? postgresOptions : mysqlOptions)(
      target,
      purpose,
      tls,
    );
    const options = { ...schema, ...driverOptions };
    const dataSource = purpose === 'serve' ? new ServerDataSource(options) : new DataSource(options);
    await withDeadline(dataSource.initialize(), START_TIMEOUT_MS, () => new Error('timeout'));
    if (target.kind === 'mysql') {
      widenTextColumns(dataSource);
      await recogniseMariaDb(dataSource);
    }
    return dataSource;
  };
  const tls = tlsFor(target);
  try {
    return await open(tls).catch((error: unknown) => {
      const hasNoTls = /NO_SSL_SUPPORT|does not support SSL/.test(signatureOf(error));
      if (hasNoTls && target.sslMode === 'prefer') return open(undefined);
      throw error;
    });
  } catch (error) {
    // TypeORM's own errors are about the entities, not the connection.
    if (error instanceof TypeORMError && !(error instanceof QueryFailedError)) throw error;
    const cause = CAUSES.find(([pattern]) => pattern.test(signatureOf(error)))?.[1];
    const fallback = `the connection failed (${errorCode(error) ?? 'closed by the server'})`;
    throw new UserError(`cannot connect to the database of DATABASE_URL: ${cause ?? fallback}`);
  }
}

function tlsFor({ host, sslMode, sslCaFile }: ServerTarget): Tls | undefined {
  const isLocal = host.startsWith('/') || isLoopback(host);
  if (sslMode === 'disable' || (sslMode === 'prefer' && isLocal)) return undefined;
  try {
    const ca = sslCaFile === undefined ? undefined : readFileSync(sslCaFile, 'utf8');
    return {
      ca,
      rejectUnauthorized: sslMode.startsWith('verify'),
      verifyIdentity: sslMode === 'verify-full',
    };
  } catch (error) {
    throw new UserError(`cannot read the CA file that DATABASE_URL names: ${fileProblem(error)}`);
  }
}

/** MySQL's TEXT holds 65,535 bytes, so migrations make MEDIUMTEXT, and the entities must agree with them. */
function widenTextColumns(dataSource: DataSource): void {
  const { driver, entityMetadatas } = dataSource;
  for (const column of entityMetadatas.flatMap((entity) => entity.columns))
    if (column.type === 'text') column.type = 'mediumtext';
  // The same for types that are kept as text, such as simple-json, whose own name must stay.
  const normalise = driver.normalizeType.bind(driver);
  driver.normalizeType = (column) => normalise(column).replace(/^text$/, 'mediumtext');
}

/** TypeORM misreads MariaDB's column defaults unless it is told, and a `mysql://` URL may lead to either server. */
async function recogniseMariaDb(dataSource: DataSource): Promise<void> {
  const [{ version }] = await dataSource.query<[{ version: string }]>('SELECT VERSION() AS version');
  if (version.includes('MariaDB')) Object.assign(dataSource.driver.options, { type: 'mariadb' });
}
