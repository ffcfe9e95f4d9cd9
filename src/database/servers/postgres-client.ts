import { Client, type ClientConfig } from 'pg';
import { UserError } from '../../common/user-error';

export interface SessionOptions {
  /** Server settings by name. */
  settings: Record<string, string>;
  searchPath?: string;
  needsChannelBinding: boolean;
}

type Connected = (error: Error | null, client?: Client) => void;

const NOT_BOUND =
  'channel_binding=require needs TLS and a SCRAM password, which the server did not offer; set those up, or remove it';

/**
 * Applies the service's settings without the start-up parameter `options`, which poolers refuse. Behind a
 * pooler another client may get the session next, so there the settings are made again in each transaction.
 */
export class PostgresClient extends Client {
  declare private readonly processID: number;
  private readonly session: SessionOptions;
  private isBound = false;

  constructor(config: ClientConfig & { session: SessionOptions }) {
    super(config);
    this.session = config.session;
    if (this.session.needsChannelBinding) this.watchAuthentication();
  }

  override connect(): Promise<Client>;
  override connect(callback: Connected): void;
  override connect(callback?: Connected): Promise<Client> | void {
    const connecting = this.connectAndSetUp();
    if (!callback) return connecting;
    connecting.then((client) => callback(null, client), callback);
  }

  private async connectAndSetUp(): Promise<Client> {
    // The pool adds its error listener only after connecting.
    // Until then, a failure reaches the pool as a rejection.
    this.on('error', () => undefined);
    try {
      await super.connect();
      if (this.session.needsChannelBinding && !this.isBound) throw new UserError(NOT_BOUND);
      if (!(await this.setUpOwnSession())) this.setUpEachTransaction();
      return this;
    } catch (error) {
      this.connection.stream.destroy();
      throw error;
    }
  }

  /** Returns false behind a pooler, which is recognised by the made-up process id that it gives its clients. */
  private async setUpOwnSession(): Promise<boolean> {
    const { settings, searchPath } = this.session;
    const all = { ...settings, ...(searchPath && { search_path: searchPath }) };
    const { rowCount } = await this.query(
      'SELECT set_config(key, value, false) FROM json_each_text($1) WHERE pg_backend_pid() = $2',
      [JSON.stringify(all), this.processID],
    );
    return Boolean(rowCount);
  }

  private setUpEachTransaction(): void {
    if (this.session.searchPath)
      throw new UserError('Search Path does not last behind a pooler; use ALTER ROLE … SET search_path');
    const settings = Object.entries(this.session.settings).map(
      ([name, value]) => `SET LOCAL ${name} = '${value}'`,
    );
    const start = ['START TRANSACTION ISOLATION LEVEL READ COMMITTED', ...settings].join('; ');
    const query = this.query.bind(this) as (...parts: unknown[]) => unknown;
    this.query = ((text: unknown, ...rest: unknown[]) =>
      query(text === 'START TRANSACTION' ? start : text, ...rest)) as Client['query'];
  }

  /**
   * Enforces channel binding.
   * `pg` only prefers it, and would otherwise send the password to any server that asks.
   */
  private watchAuthentication(): void {
    const { connection } = this;
    const refuse = (): void => void connection.stream.destroy(new UserError(NOT_BOUND));
    connection.on('authenticationCleartextPassword', refuse).on('authenticationMD5Password', refuse);
    connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
      if (!this.ssl || !mechanisms.includes('SCRAM-SHA-256-PLUS')) return refuse();
      // The connection fails if the proof in this message is wrong.
      connection.once('authenticationSASLFinal', () => (this.isBound = true));
    });
  }
}
