import { readFileSync } from 'node:fs';
import { DataSource, type DataSourceOptions, QueryFailedError, TypeORMError } from 'typeorm';
import { withDeadline } from '../../common/deadline';
import { isLoopback } from '../../common/loopback';
import { errorCode, fileProblem, UserError } from '../../common/user-error';
import { isSocket, type ServerTarget, SYSTEM_CERTIFICATES } from '../../config/database-url';
import { systemCertificates } from '../../config/system-certificates';
import type { Purpose, SchemaOptions } from '../connection-options';
import { isOutOfConnections } from '../errors';
import { retryOn } from '../transactions/retry';
import { ServerDataSource } from './server-data-source';
import { mysqlOptions, postgresOptions, type Tls } from './server-options';

const START_TIMEOUT_MS = 15_000;

// The drivers' own messages name the host and the user, which are secrets here.
const CAUSES: [RegExp, string][] = [
  [
    /^28000 .*no encryption|^ER_SECURE_TRANSPORT_REQUIRED/,
    'the server admits no plain connection from this user and address; try sslmode=require',
  ],
  // PgBouncer reports every failure with the code 08P01.
  [
    /^(28000|28P01|ER_ACCESS_DENIED|08P01 .*(authentication failed|no such user))|password must be a/,
    'access denied; check the user and the password',
  ],
  [/^(3D000|ER_BAD_DB_ERROR|08P01 no such database)/, 'the database does not exist; create it first'],
  [
    /^(53300|ER_CON_COUNT_ERROR|ER_(TOO_MANY_USER_CONNECTIONS|USER_LIMIT_REACHED))/,
    'the server takes no more connections; lower DATABASE_POOL_SIZE on the other instances, or raise its limit',
  ],
  [
    /^ERR_TLS_CERT_ALTNAME_INVALID|does not match certificate/,
    "the server's TLS (SSL) certificate is for another name; use that name as the host",
  ],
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
  poolSize: number,
): Promise<DataSource> {
  const open = async (tls: Tls | undefined): Promise<DataSource> => {
    const driverOptions = await (target.kind === 'postgres' ? postgresOptions : mysqlOptions)(
      target,
      purpose,
      tls,
    );
    const options = { ...schema, ...driverOptions, poolSize } as DataSourceOptions;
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
    return await retryOn(isOutOfConnections, () => open(tls)).catch((error: unknown) => {
      const hasNoTls = /NO_SSL_SUPPORT|does not support SSL/.test(signatureOf(error));
      if (hasNoTls && target.sslMode === 'prefer') return open(undefined);
      throw error;
    });
  } catch (error) {
    // TypeORM's own errors are about the entities, not the connection.
    if (error instanceof TypeORMError && !(error instanceof QueryFailedError)) throw error;
    throw new UserError(`cannot connect to the database of DATABASE_URL: ${causeOf(error, target)}`);
  }
}

function causeOf(error: unknown, { isKindAssumed }: ServerTarget): string {
  if (error instanceof UserError) return error.message;
  const cause =
    CAUSES.find(([pattern]) => pattern.test(signatureOf(error)))?.[1] ??
    `the connection failed (${errorCode(error) ?? 'closed by the server'})`;
  const hasMysqlAnswered = /^(ER|HANDSHAKE)_/.test(signatureOf(error));
  return isKindAssumed && !hasMysqlAnswered
    ? `${cause}. It was taken for MySQL; for PostgreSQL, add Port=5432 or write it as postgres://…`
    : cause;
}

function tlsFor(target: ServerTarget): Tls | undefined {
  const { host, sslMode, sslCaFile, channelBinding } = target;
  const isPlainEnough = sslMode === 'prefer' && isLoopback(host) && channelBinding !== 'require';
  // PostgreSQL has no TLS on a socket, and libpq ignores sslmode there.
  if (sslMode === 'disable' || isSocket(target) || isPlainEnough) return undefined;
  try {
    return {
      ca: sslCaFile ? readCertificates(sslCaFile) : undefined,
      rejectUnauthorized: sslMode.startsWith('verify'),
      verifyIdentity: sslMode === 'verify-full',
    };
  } catch (error) {
    throw new UserError(`cannot read the CA file that DATABASE_URL names: ${fileProblem(error)}`);
  }
}

function readCertificates(file: string): string[] {
  return file === SYSTEM_CERTIFICATES ? systemCertificates() : [readFileSync(file, 'utf8')];
}

/** MySQL's TEXT holds 65,535 bytes, so migrations make MEDIUMTEXT, and the entities must agree with them. */
function widenTextColumns(dataSource: DataSource): void {
  const { driver, entityMetadatas } = dataSource;
  for (const column of entityMetadatas.flatMap((entity) => entity.columns))
    if (column.type === 'text') column.type = 'mediumtext';
  // Types that are stored as text, such as simple-json,
  // need MEDIUMTEXT too, but must keep their own type name.
  const normalise = driver.normalizeType.bind(driver);
  driver.normalizeType = (column) => normalise(column).replace(/^text$/, 'mediumtext');
}

/**
 * A `mysql://` URL may lead to MySQL or MariaDB. TypeORM misreads MariaDB's column defaults unless it knows the server.
 */
async function recogniseMariaDb(dataSource: DataSource): Promise<void> {
  const [{ version }] = await dataSource.query<[{ version: string }]>('SELECT VERSION() AS version');
  if (version.includes('MariaDB')) Object.assign(dataSource.driver.options, { type: 'mariadb' });
}
