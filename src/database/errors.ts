import {
  ConnectionIsNotSetError,
  QueryFailedError,
  QueryRunnerAlreadyReleasedError,
  QueryRunnerProviderAlreadyReleasedError,
} from 'typeorm';
import { errorCode } from '../common/user-error';

/** The database cannot do the work now, but may later. The message never contains the database's address. */
export class DatabaseUnavailableError extends Error {}

export const AWAY = 'the database does not answer';
export const BUSY = 'the database is busy with other requests';
export const LOCKED = 'the database is locked by other work';
export const TOO_MANY_WRITES = 'too many writes are waiting';
const READ_ONLY = 'the database is read-only for now';
const FULL = 'the database is out of space, or its disk has failed';

const READ_ONLY_CODES =
  /^(SQLITE_READONLY|25006|ER_(OPTION_PREVENTS_STATEMENT|CANT_EXECUTE_IN_READ_ONLY_TRANSACTION|READ_ONLY_MODE|OPEN_AS_READONLY))$/;

// Codes of SQLite, of the network, of PostgreSQL (SQLSTATE) and of MySQL.
const OUTAGES: [RegExp, string][] = [
  [/^(SQLITE_(BUSY|LOCKED|PROTOCOL)|55P03|40P01|40001|ER_LOCK_(WAIT_TIMEOUT|DEADLOCK))$/, LOCKED],
  [/^(SQLITE_(FULL|IOERR)|53100|58030|ER_(DISK_FULL|RECORD_FILE_FULL|ERROR_DURING_COMMIT))$/, FULL],
  [/^(SQLITE_CANTOPEN|E(CONN|HOST|NET)\w+|EPIPE|ETIMEDOUT|PROTOCOL_\w+|(08|53|57)\w{3}|25P03)$/, AWAY],
  [/^ER_(SERVER_SHUTDOWN|CONNECTION_KILLED|QUERY_INTERRUPTED)$/, AWAY],
  [READ_ONLY_CODES, READ_ONLY],
];
// Both server drivers give these without a code.
const LOST_CONNECTION =
  /^(Connection terminated|Client has encountered|Can't add new command|This socket has been)/;
const RACES = /^(23505|23503|ER_(DUP_ENTRY|NO_REFERENCED_ROW_2))$/;
// SQLite has one code for all constraints. Only the message distinguishes a key from a trigger or a NOT NULL.
const SQLITE_RACES = /^SQLITE_CONSTRAINT: (UNIQUE|FOREIGN KEY) constraint failed/;

/** Why the database is unavailable, or undefined if the error is of another kind. */
export function outageOf(error: unknown): string | undefined {
  if (error instanceof DatabaseUnavailableError) return error.message;
  if (error instanceof QueryRunnerAlreadyReleasedError) return AWAY;
  if (error instanceof QueryRunnerProviderAlreadyReleasedError) return AWAY;
  // A request whose client has hung up may outlive the shutdown.
  if (error instanceof ConnectionIsNotSetError) return AWAY;
  if (!(error instanceof QueryFailedError)) return undefined;
  if (error.driverError instanceof DatabaseUnavailableError) return error.driverError.message;
  if (LOST_CONNECTION.test(error.message)) return AWAY;
  const code = errorCode(error) ?? '';
  return OUTAGES.find(([codes]) => codes.test(code))?.[1];
}

/** Whether another transaction inserted or deleted a row first. A retry will see that transaction's result. */
export function isLostRace(error: unknown): boolean {
  return (
    RACES.test(errorCode(error) ?? '') ||
    (error instanceof QueryFailedError && SQLITE_RACES.test(error.message))
  );
}

/** The server has undone the transaction to let another go on. */
export function isDeadlock(error: unknown): boolean {
  return /^(40001|40P01|ER_LOCK_DEADLOCK|ER_CHECKREAD)$/.test(errorCode(error) ?? '');
}

export function isReadOnly(error: unknown): boolean {
  return READ_ONLY_CODES.test(errorCode(error) ?? '');
}

export function isOutOfConnections(error: unknown): boolean {
  return /^(53300|ER_(CON_COUNT_ERROR|TOO_MANY_USER_CONNECTIONS|USER_LIMIT_REACHED))$/.test(
    errorCode(error) ?? '',
  );
}

/** No connection came free, in the server or in the pool of `pg`, whose error has no code. */
export function isPoolExhausted(error: unknown): boolean {
  return isOutOfConnections(error) || (error as Error).message === 'timeout exceeded when trying to connect';
}

export function isLockTimeout(error: unknown): boolean {
  return /^(55P03|ER_LOCK_WAIT_TIMEOUT)$/.test(errorCode(error) ?? '');
}
