import type { Duplex } from 'node:stream';
import type { QueryRunner } from 'typeorm';
import { withDeadline } from '../../common/deadline';
import {
  AWAY,
  DatabaseUnavailableError,
  isDeadlock,
  isLockTimeout,
  isPoolExhausted,
  isReadOnly,
} from '../errors';
import type { PoolKeeper } from './pool-keeper';

export const ANSWER_TIMEOUT_MS = 8000;

/** The methods of `mysql2` and `pg` that cut a connection. In both cases the pool then drops the connection. */
interface DriverConnection {
  destroy?: () => void;
  connection?: { stream?: Duplex };
}

/** Closes the gaps through which a server's query runner could hang, or report a commit that did not happen. */
export function guardRunner(runner: QueryRunner, pool: PoolKeeper): QueryRunner {
  const query = runner.query.bind(runner) as (text: string, ...rest: unknown[]) => Promise<unknown>;
  const release = runner.release.bind(runner);
  const isPostgres = runner.connection.options.type === 'postgres';
  let isCut = false;
  let isConnected = false;
  /** The error that has ended the open transaction. PostgreSQL would answer its COMMIT with a silent rollback. */
  let fatal: Error | undefined;

  // Neither driver notices a server that goes silent.
  const cut = (): Error => {
    isCut = true;
    runner.connect().then(destroy, () => undefined);
    return isConnected ? new DatabaseUnavailableError(AWAY) : pool.waitedTooLong();
  };
  const send = async (text: string, rest: unknown[]): Promise<unknown> => {
    const connection = await (runner.connect() as Promise<object>).catch((error: unknown) => {
      // During start-up the original error is passed on, so that the operator gets a message about its cause.
      if (!runner.connection.isInitialized) throw error;
      throw isPoolExhausted(error) ? pool.waitedTooLong() : new DatabaseUnavailableError(AWAY);
    });
    isConnected = true;
    if (isCut) throw new DatabaseUnavailableError(AWAY);
    if (fatal && !text.startsWith('ROLLBACK')) throw fatal;
    try {
      const result = await query(text, ...rest);
      pool.noteAnswer();
      if (text.startsWith('ROLLBACK')) fatal = undefined;
      return result;
    } catch (error) {
      if (isLockTimeout(error)) pool.noteAnswer();
      if (isReadOnly(error)) pool.retire(connection);
      if (runner.isTransactionActive && (isPostgres || isDeadlock(error))) fatal ??= error as Error;
      throw error;
    }
  };

  runner.query = ((text: string, ...rest: unknown[]) =>
    isCut
      ? Promise.reject(new DatabaseUnavailableError(AWAY))
      : withDeadline(send(text, rest), ANSWER_TIMEOUT_MS, cut)) as QueryRunner['query'];
  runner.release = async () => {
    // Otherwise the next user of the connection would write into a transaction that nobody commits.
    if (runner.isTransactionActive && !runner.isReleased) await runner.query('ROLLBACK').catch(cut);
    // pg's pool would hand out a cut connection that came back before its socket had closed.
    if (!isCut && !runner.isReleased) await release();
  };
  return runner;
}

function destroy(connection: DriverConnection): void {
  if (connection.destroy) connection.destroy();
  else connection.connection?.stream?.destroy();
}
