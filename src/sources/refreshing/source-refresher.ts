import { Injectable, Logger, ServiceUnavailableException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { present } from '../../common/collections';
import { redact } from '../../common/redact';
import { plural } from '../../common/text';
import { UserError } from '../../common/user-error';
import { outageOf } from '../../database/errors';
import { DAY_MS } from '../../events/time/event-date';
import { MEBIBYTE } from '../../http/media';
import type { ImportReportDto } from '../../imports/dto/import-report.dto';
import { charsetOf, FETCH_LIMITS, fetchableAddress } from '../../imports/reading/fetched-file';
import { ImportStoppedException } from '../../imports/storing/import-stopped.exception';
import { FileReader } from '../../imports/worker/file-reader';
import { OutboundClient } from '../../outbound/outbound.client';
import { retryAfterMs } from '../../outbound/retry-after';
import type { OutboundResponse } from '../../outbound/send-request';
import { SourceFollower } from '../following/source-follower';
import { SOURCE_FILE } from '../following/source-policy';
import { Source } from '../source.entity';

const MAX_BYTES = 20 * MEBIBYTE;
/** Even an unchanged calendar is read this often, because its series must keep reaching two years ahead. */
const WHOLE_FETCH_MS = 7 * DAY_MS;
const MAX_REPORT_LINES = 100;

/** Fetches one source, and updates its events. */
@Injectable()
export class SourceRefresher {
  private readonly logger = new Logger('Sources');

  constructor(
    private readonly client: OutboundClient,
    private readonly reader: FileReader,
    private readonly follower: SourceFollower,
    @InjectRepository(Source) private readonly sources: Repository<Source>,
  ) {}

  /**
   * Stores the outcome with the source, whether it is a success or a failure. Throws if this service cut the fetch
   * short.
   */
  async refresh(source: Source, signal: AbortSignal): Promise<void> {
    const outcome = await this.attempt(source, signal).catch((error: unknown) => {
      if (signal.aborted)
        throw new ServiceUnavailableException('the fetch was interrupted; try again shortly');
      return this.explain(error, source);
    });
    await this.sources.update(
      { id: source.id, edits: source.edits },
      { error: null, notBefore: 0, ...outcome, checkedAt: new Date().toISOString(), periodStart: Date.now() },
    );
  }

  private async explain(error: unknown, { id }: Source): Promise<Partial<Source>> {
    if (outageOf(error)) throw error;
    if (error instanceof UserError || error instanceof ImportStoppedException)
      return { error: redact(error.message) };
    // If the source is deleted during its fetch, storing fails on a foreign key. That failure is expected.
    if (await this.sources.existsBy({ id }))
      this.logger.error({ msg: 'a source failed', sourceId: id, error });
    return { error: 'the service failed; its log has the details' };
  }

  private async attempt(source: Source, signal: AbortSignal): Promise<Partial<Source>> {
    const url = present(fetchableAddress(source.url));
    const conditions = Date.now() - source.readAt < WHOLE_FETCH_MS ? source.conditions : null;
    const headers = {
      accept: 'text/calendar, */*;q=0.5',
      ...(source.userAgent && { 'user-agent': source.userAgent }),
      ...(JSON.parse(conditions ?? '{}') as object),
    };
    const response = await this.client.send({
      url: url.href,
      headers,
      ...FETCH_LIMITS,
      maxBytes: MAX_BYTES,
      signal,
    });
    if (response.status === 304 && conditions && source.report) return { report: asUnchanged(source.report) };
    if (response.status !== 200)
      return {
        error: `the server answered ${response.status}`,
        notBefore: Date.now() + retryAfterMs(response.headers['retry-after']),
      };

    const file = {
      name: SOURCE_FILE,
      origin: url.origin,
      bytes: response.body,
      charset: charsetOf(response),
    };
    const input = await this.reader
      .read(file, { tags: JSON.parse(source.tags) as string[], isFollowed: true }, signal)
      .catch((error: unknown) => {
        throw error instanceof UserError ? new UserError(`the ${error.message}`) : error;
      });
    // If storing is cut short, the next fetch must get the whole calendar again, and not a 304.
    if (source.conditions) await this.sources.update(source.id, { conditions: null });
    const { report, entries } = await this.follower.follow(source, input, signal);
    // An empty calendar takes effect only when it is fetched twice, so the next fetch must not be conditional.
    return {
      report: shortened(report),
      entries,
      readAt: Date.now(),
      conditions: entries > 0 ? conditionsOf(response) : null,
    };
  }
}

function conditionsOf({ headers: { etag, 'last-modified': modified } }: OutboundResponse): string | null {
  return (etag ?? modified) ? JSON.stringify({ 'if-none-match': etag, 'if-modified-since': modified }) : null;
}

function asUnchanged(stored: string): string {
  const { created, updated, unchanged, ...lists } = JSON.parse(stored) as ImportReportDto;
  return JSON.stringify({ created: 0, updated: 0, unchanged: created + updated + unchanged, ...lists });
}

/** Reports are shortened, because the list of sources includes each of them. */
function shortened({ failed, warnings, ...counts }: ImportReportDto): string {
  const omitted = (lines: unknown[], noun: string): string[] =>
    lines.length > MAX_REPORT_LINES
      ? [`${SOURCE_FILE}: not listed are ${plural(lines.length - MAX_REPORT_LINES, noun)}`]
      : [];
  return JSON.stringify({
    ...counts,
    failed: failed.slice(0, MAX_REPORT_LINES),
    warnings: [
      ...warnings.slice(0, MAX_REPORT_LINES),
      ...omitted(warnings, 'further warning'),
      ...omitted(failed, 'further failed row'),
    ],
  });
}
