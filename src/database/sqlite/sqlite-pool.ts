import { promisify } from 'node:util';
import { LRUCache } from 'lru-cache';
import sqlite3 from 'sqlite3';

// This is the only file that uses the sqlite3 package.

export type Callback = (this: unknown, error: Error | null, rows?: unknown[]) => void;

export interface Statement {
  method: 'run' | 'all';
  text: string;
  values: unknown[];
}

export interface Outcome {
  rows?: unknown[];
  lastID?: number;
  changes?: number;
}

interface Job extends Statement {
  callback: Callback;
}

/** The size is counted in characters of SQL, because a statement's memory grows with its text. */
const STATEMENT_CACHE_SIZE = 300_000;

/** A connection that prepares each statement once. It runs one job at a time. */
class Connection {
  private readonly statements = new LRUCache<string, sqlite3.Statement>({
    maxSize: STATEMENT_CACHE_SIZE,
    sizeCalculation: (_statement, text) => Math.min(text.length + 500, STATEMENT_CACHE_SIZE),
    dispose: (statement) => statement.finalize(),
  });

  private constructor(private readonly database: sqlite3.Database) {}

  static async open(file: string, mode: number, setUp: string): Promise<Connection> {
    const database = await new Promise<sqlite3.Database>((resolve, reject) => {
      const opening: sqlite3.Database = new sqlite3.Database(file, mode, (error) =>
        error ? reject(error) : resolve(opening),
      );
    });
    const connection = new Connection(database);
    try {
      await promisify(database.exec.bind(database))(setUp);
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  execute(job: Job): void {
    const statement = this.statements.get(job.text);
    if (!statement) return this.prepare(job);
    statement[job.method](job.values, function (this: unknown, error: Error | null, rows?: unknown[]) {
      // A statement that stopped halfway keeps its locks until it is reset.
      if (error) statement.reset(() => job.callback.call(this, error));
      else job.callback.call(this, null, rows);
    });
  }

  close(): Promise<void> {
    this.statements.clear();
    return promisify(this.database.close.bind(this.database))();
  }

  private prepare(job: Job): void {
    const statement = this.database.prepare(job.text, (error: Error | null) => {
      if (error) return job.callback.call(undefined, error);
      this.statements.set(job.text, statement);
      this.execute(job);
    });
  }
}

/** Looks to TypeORM like one `sqlite3.Database`, and hands each statement to a free connection. */
export class SqlitePool {
  private readonly jobs: Job[] = [];
  private readonly idle: Connection[];
  private onIdle?: () => void;

  private constructor(private readonly connections: Connection[]) {
    this.idle = [...connections];
  }

  static async open(
    file: string,
    options: { size: number; readOnly: boolean; setUp: string },
  ): Promise<SqlitePool> {
    const mode = (options.readOnly ? sqlite3.OPEN_READONLY : sqlite3.OPEN_READWRITE) | sqlite3.OPEN_FULLMUTEX;
    const opening = Array.from({ length: options.size }, () => Connection.open(file, mode, options.setUp));
    return new SqlitePool(await Promise.all(opening));
  }

  /**
   * Stands in for the sqlite3 package.
   * TypeORM calls `verbose()`, which would record a stack trace for every statement.
   */
  asDriver(): object {
    const open = (_file: string, opened: Callback): SqlitePool => {
      process.nextTick(opened, null);
      return this;
    };
    function Database(file: string, opened: Callback): SqlitePool {
      return open(file, opened);
    }
    return { verbose: () => ({ Database }) };
  }

  run(text: string, values: unknown[] | Callback | undefined, callback?: Callback): void {
    if (typeof values === 'function') this.submit({ method: 'run', text, values: [], callback: values });
    else if (callback) this.submit({ method: 'run', text, values: values ?? [], callback });
  }

  all(text: string, values: unknown[] | undefined, callback: Callback): void {
    this.submit({ method: 'all', text, values: values ?? [], callback });
  }

  perform(statement: Statement): Promise<Outcome> {
    return new Promise((resolve, reject) =>
      this.submit({
        ...statement,
        callback(error, rows) {
          if (error) reject(error);
          else resolve({ rows, lastID: (this as Outcome).lastID, changes: (this as Outcome).changes });
        },
      }),
    );
  }

  end(): Promise<void> {
    return promisify(this.close.bind(this))();
  }

  close(callback: (error?: unknown) => void): void {
    if (this.idle.length < this.connections.length) this.onIdle = () => this.close(callback);
    else
      Promise.all(this.idle.splice(0).map((connection) => connection.close())).then(
        () => callback(),
        callback,
      );
  }

  private submit(job: Job): void {
    const connection = this.idle.pop();
    if (connection) this.execute(connection, job);
    else this.jobs.push(job);
  }

  private execute(connection: Connection, job: Job): void {
    const takeNext = (): void => {
      const next = this.jobs.shift();
      if (next) this.execute(connection, next);
      else if (this.idle.push(connection) === this.connections.length) this.onIdle?.();
    };
    connection.execute({
      ...job,
      callback(error, rows) {
        job.callback.call(this, error, rows);
        takeNext();
      },
    });
  }
}
