import type { LoggerService } from '@nestjs/common';
import pino, { type DestinationStream, type Level, type Logger } from 'pino';
import { redact } from './redact';

type Fields = Record<string, unknown>;

/**
 * Lines with this context are written at any log level, because a setting asks for them.
 * They need no redacting.
 */
export const ACCESS_LOG_CONTEXT = 'Access';

const STANDARD_ERROR = 2;
/** Nest's start-up messages are left out, because the start prints its own message for success and for failure. */
const FRAMEWORK_CHATTER = new Set(['InstanceLoader', 'NestApplication', 'RouterExplorer', 'RoutesResolver']);

/** The logger behind Nest's `Logger`. An entry is a text, an error, or an object of fields with a `msg`. */
export class RedactingLogger implements LoggerService {
  private constructor(
    private readonly lines: Logger,
    private readonly accessLines: Logger,
  ) {}

  static async create(level: string, secrets: readonly string[]): Promise<RedactingLogger> {
    const clean = (value: unknown): unknown => {
      if (value instanceof Error) return redact(value.stack ?? value.message, secrets);
      return typeof value === 'string' ? redact(value, secrets) : value;
    };
    const formatters = {
      level: (label: string): object => ({ level: label }),
      log: (fields: Fields): Fields =>
        JSON.parse(JSON.stringify(fields, (_key, value) => clean(value))) as Fields,
    };
    const options = { level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters };
    const destination = await openDestination();
    const access = {
      ...options,
      level: level === 'silent' ? level : 'info',
      formatters: { level: formatters.level },
    };
    return new RedactingLogger(pino(options, destination), pino(access, destination));
  }

  log(entry: unknown, ...rest: unknown[]): void {
    this.write('info', entry, rest);
  }

  fatal(entry: unknown, ...rest: unknown[]): void {
    this.write('fatal', entry, rest);
  }

  error(entry: unknown, ...rest: unknown[]): void {
    this.write('error', entry, rest);
  }

  warn(entry: unknown, ...rest: unknown[]): void {
    this.write('warn', entry, rest);
  }

  debug(entry: unknown, ...rest: unknown[]): void {
    this.write('debug', entry, rest);
  }

  verbose(entry: unknown, ...rest: unknown[]): void {
    this.write('trace', entry, rest);
  }

  private write(level: Level, entry: unknown, rest: unknown[]): void {
    if (FRAMEWORK_CHATTER.has(rest.at(-1) as string)) return;
    const hasFields = typeof entry === 'object' && !(entry instanceof Error);
    const detail = rest.length > 1 ? rest[0] : undefined;
    const lines = rest.at(-1) === ACCESS_LOG_CONTEXT ? this.accessLines : this.lines;
    lines[level]({ context: rest.at(-1), detail, ...(hasFields ? entry : { msg: entry }) });
  }
}

async function openDestination(): Promise<DestinationStream> {
  if (process.stderr.isTTY) {
    const { default: pretty } = await import('pino-pretty');
    return pretty({ destination: STANDARD_ERROR, sync: true, singleLine: true });
  }
  // A log that cannot be written, as on a full disk, must not take the service down.
  return pino
    .destination({ dest: STANDARD_ERROR, sync: true, maxLength: 1 << 20 })
    .on('error', () => undefined);
}
